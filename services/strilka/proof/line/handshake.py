"""Visits every state that the two ends of a line and their link can reach (BL-3, BL-4).

No length of run or of delay is set. The handshake itself keeps the backlogs short, and the line is
proved only if the search runs out of new states.
"""

from collections.abc import Callable, Iterator
from enum import StrEnum
from functools import cache, partial
from typing import NamedTuple

from strilka.proof.line.end import WORDS, Shape, Stage, Up, moves
from strilka.proof.line.link import Backlog

MOST_STATES = 100_000

_CONSENT, _SENDING, _RECEIVING = map(int, (Up.CONSENT, Up.SENDING, Up.RECEIVING))


class Breach(StrEnum):
    BOTH_SEND = "both ends have the right to send trains"
    BOTH_RECEIVE = "both ends are set to receive trains"
    BOTH_WAYS = "an end is set to receive trains while it has the right to send them"
    NO_CONSENT = "an end takes the right to send without a consent that is still unused"


class End(NamedTuple):
    relays: int = 0
    started: bool = False
    restored: bool = False
    unsettled: bool = False
    """There has been no lull since its cold start."""
    backlog: Backlog = Backlog()
    holds: bool = False
    """It has been sending and has not consented since, so a train of its may be on the line."""
    owes: bool = False
    """It has given a consent that the other has not used."""


State = tuple[End, End]


class Cycle(NamedTuple):
    end: int
    cold_start: bool
    stage: Stage
    hears: int
    relays: int


class Finding(NamedTuple):
    states: int
    complete: bool
    breach: Breach | None = None
    run: tuple[Cycle, ...] = ()
    """A shortest one that ends in the breach."""


Steps = Iterator[tuple[State, tuple[Cycle, ...]]]


@cache
def explore(shapes: tuple[Shape, Shape], in_one_station: bool) -> Finding:
    """A breach counts only if it is found again with no bag, on a link that keeps order."""
    if in_one_station:
        return _search(partial(_together, shapes))
    found = _search(partial(_apart, shapes, False))
    return _search(partial(_apart, shapes, True)) if found.breach else found


def _search(step: Callable[[State], Steps]) -> Finding:
    """States that differ only in their bags are kept as one, with all that is in any of them."""
    first = (End(), End())
    widest, waiting = {first: first}, {first: None}
    came_by: dict[State, tuple[State, tuple[Cycle, ...]]] = {}
    while waiting:
        batch, waiting = waiting, {}
        for key in batch:
            if len(widest) > MOST_STATES:
                return Finding(len(widest), False)
            waiting.pop(key, None)
            for after, cycles in step(state := widest[key]):
                if breach := _breach(state, after, cycles):
                    while key != first:
                        key, cycles = came_by[key][0], (*came_by[key][1], *cycles)
                    return Finding(len(widest), False, breach, cycles)
                next_key = _without_bag(after[0]), _without_bag(after[1])
                if (known := widest.get(next_key)) is None:
                    widest[next_key], waiting[next_key] = after, None
                    came_by[next_key] = key, cycles
                elif known != after and (wider := _joined(known, after)) != known:
                    widest[next_key], waiting[next_key] = wider, None
    return Finding(len(widest), True)


@cache
def _without_bag(end: End) -> End:
    return end._replace(backlog=Backlog(end.backlog.in_order))


def _joined(known: State, new: State) -> State:
    return _with_bag(known[0], new[0].backlog.bag), _with_bag(known[1], new[1].backlog.bag)


def _with_bag(end: End, bag: frozenset[int]) -> End:
    in_order, ours = end.backlog
    return end if bag <= ours else end._replace(backlog=Backlog(in_order, ours | bag))


def _breach(before: State, after: State, cycles: tuple[Cycle, ...]) -> Breach | None:
    one, other = after
    if one.holds and other.holds:
        return Breach.BOTH_SEND
    if one.relays & other.relays & _RECEIVING:
        return Breach.BOTH_RECEIVE
    for cycle in cycles:
        if after[cycle.end].holds and cycle.relays & _RECEIVING:
            return Breach.BOTH_WAYS
        was = 0 if cycle.cold_start else before[cycle.end].relays
        takes = cycle.relays & ~was & _SENDING and cycle.stage is not Stage.KNOWN_EMPTY
        if takes and not before[1 - cycle.end].owes:
            return Breach.NO_CONSENT
    return None


def _stages(end: End) -> Iterator[tuple[bool, Stage]]:
    """Whether the next cycle is a cold start, and its stage."""
    yield True, Stage.LOCKED
    if not end.started:
        yield True, Stage.KNOWN_EMPTY
    elif end.restored:
        yield False, Stage.RELEASED
    else:
        yield False, Stage.LOCKED
        if not end.unsettled:
            yield False, Stage.RELEASED_NOW


def _run(state: State, cycle: Cycle, out: Backlog, back: Backlog, unsettled: bool) -> State:
    ours, theirs, relays = state[cycle.end], state[1 - cycle.end], cycle.relays
    risen = relays if cycle.cold_start else relays & ~ours.relays
    consents = bool(risen & _CONSENT)
    holds = bool(relays & _SENDING) or (ours.holds and not consents)
    restored = cycle.stage is not Stage.LOCKED
    ours = End(relays, True, restored, unsettled, out, holds, ours.owes or consents)
    theirs = End(*theirs[:4], back, theirs.holds, theirs.owes and not risen & _SENDING)
    return (theirs, ours) if cycle.end else (ours, theirs)


def _apart(shapes: tuple[Shape, Shape], exact: bool, state: State) -> Steps:
    """Either end runs a cycle and hears what the link chooses, or else there is a lull."""
    for at, end in enumerate(state):
        far = state[1 - at]
        for cold, stage in _stages(end):
            unsettled = end.unsettled or (cold and stage is Stage.LOCKED)
            into_bag = (unsettled or far.unsettled) and not exact
            back = far.backlog.jumbled() if unsettled and not exact else far.backlog
            for hears, left in back.hearings():
                for relays in moves(shapes[at], 0 if cold else end.relays, hears, stage):
                    cycle = Cycle(at, cold, stage, hears, relays)
                    sent = end.backlog.said(relays & WORDS, into_bag)
                    yield _run(state, cycle, sent, left, unsettled), (cycle,)
    if state[0].unsettled or state[1].unsettled:
        yield (_after_lull(state[0]), _after_lull(state[1])), ()


def _after_lull(end: End) -> End:
    """All has arrived or expired, but for what is being said now."""
    return end._replace(unsettled=False, backlog=Backlog((end.relays & WORDS,) * end.started))


def _together(shapes: tuple[Shape, Shape], state: State) -> Steps:
    """Both ends run in the same cycle, and each hears the other's last."""
    cycles = [
        [
            Cycle(at, cold, stage, hears, relays)
            for cold, stage in _stages(end)
            for hears in [0 if cold else state[1 - at].relays & WORDS]
            for relays in moves(shapes[at], 0 if cold else end.relays, hears, stage)
        ]
        for at, end in enumerate(state)
    ]
    for one in cycles[0]:
        for other in cycles[1]:
            if one.cold_start == other.cold_start and (
                not one.cold_start or one.stage is other.stage
            ):
                halfway = _run(state, one, Backlog(), Backlog(), False)
                yield _run(halfway, other, Backlog(), Backlog(), False), (one, other)
