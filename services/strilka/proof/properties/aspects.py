"""What an aspect may promise (SG-1, SG-3, BL-1), and the direction of a line (BL-3)."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from strilka.logic.expr import FALSE, TRUE, Expr, Relay, all_of, any_of
from strilka.plan.aspects import LAMPS, Aspect, Lamp
from strilka.plan.model import Signal, SignalId, SignalKind
from strilka.plan.track import Way
from strilka.proof.properties.blocks import block_from, closed_lines, sections_of
from strilka.proof.properties.model import Demand, Kind, Property
from strilka.proof.properties.movements import Movement, Movements
from strilka.proof.properties.signals import is_open, of_movement, steady
from strilka.proof.properties.watch import Watch

_SLOW = (Aspect.TWO_YELLOWS, Aspect.TWO_YELLOWS_FLASHING)
_PROMISE_NOTHING = (Aspect.YELLOW, Aspect.TWO_YELLOWS, Aspect.WHITE)
_EXPECT_STRAIGHT = (Aspect.GREEN, Aspect.YELLOW_GREEN)


class _Ahead(NamedTuple):
    open: Expr
    diverging: Expr
    two_open: Expr


class Aspects:
    def __init__(self, watch: Watch, movements: Movements) -> None:
        self._watch = watch
        self._trains = {
            name: [each for each in of if not each.path.shunt] for name, of in movements.of.items()
        }
        self._diverging = {
            name: any_of(each.open for each in trains if each.path.diverges)
            for name, trains in self._trains.items()
        }

    def properties(self) -> Iterator[Property]:
        watch = self._watch
        for name, signal in watch.plan.signals.items():
            yield self._lit(name)
            if signal.kind is SignalKind.BLOCK:
                when, way = watch.open[name, False], watch.track.beyond(name)
                ahead = self._on_line(way)
                situation = is_open(name, False)
                yield Property(Kind.BLOCK, when, situation, self._first_block(way))
                yield Property(Kind.ASPECT, when, situation, self._promises(name, ahead, True))
            else:
                for movement in self._trains[name]:
                    yield from self._of_train(movement)

    def _of_train(self, movement: Movement) -> Iterator[Property]:
        path, name = movement.path, movement.path.signal.name
        follows_block = path.line is not None and path.signal.kind is SignalKind.EXIT
        demands = self._promises(name, self._beyond(movement), follows_block)
        if path.diverges and not follows_block:
            demands += [
                Demand(~relay, f"it shows {aspect} over a point in minus", "signal", name)
                for aspect, relay in self._watch.io.shows(name).items()
                if aspect not in _SLOW
            ]
        yield of_movement(Kind.ASPECT, movement, demands)
        if path.line:
            yield of_movement(Kind.BLOCK, movement, self._first_block(path.line))

    def _lit(self, name: SignalId) -> Property:
        io = self._watch.io
        shows = io.shows(name)
        demands = [
            Demand(~(shows[one] & shows[other]), f"it shows both {one} and {other}")
            for one, other in combinations(shows, 2)
        ]
        demands += [
            Demand(~relay | io.lamp(name, lamp), f"it shows {aspect} with its {lamp} lamp dark")
            for aspect, relay in shows.items()
            for lamp in Lamp
            if any(lamp in lamps for lamps in LAMPS[aspect])
        ]
        return Property(Kind.ASPECT, self._watch.is_open(name), f"signal {name} is open", demands)

    def _promises(self, name: SignalId, ahead: _Ahead, follows_block: bool) -> list[Demand]:
        demands = []
        for aspect, relay in self._watch.io.shows(name).items():
            needs: list[tuple[Expr, str]] = []
            if aspect not in _PROMISE_NOTHING:
                needs.append((ahead.open, "the way is not open beyond its end"))
            if aspect in _EXPECT_STRAIGHT:
                needs.append((~ahead.diverging, "the next signal is open for a diverging move"))
            if aspect is Aspect.GREEN and follows_block and self._watch.plan.aspects == 4:
                needs.append((ahead.two_open, "the next signal tells of one block only"))
            demands += [
                Demand(~relay | holds, f"it shows {aspect} while {words}", "signal", name)
                for holds, words in needs
            ]
        return demands

    def _first_block(self, way: Way) -> list[Demand]:
        return [steady(self._watch, each) for each in block_from(self._watch.track, way).sections]

    def _beyond(self, movement: Movement) -> _Ahead:
        path = movement.path
        if path.line is None:
            return self._at(path.end_signal)
        ahead, track = self._on_line(path.line), self._watch.track
        at_limit = track.signal_ahead(track.onward(path.line.back)[0].way.back)
        if at_limit and at_limit.kind is SignalKind.BLOCK:
            return ahead._replace(open=ahead.open & self._watch.open[at_limit.name, False])
        return ahead

    def _at(self, signal: Signal | None) -> _Ahead:
        if signal is None:
            return _Ahead(FALSE, FALSE, FALSE)
        name = signal.name
        shows = self._watch.io.shows(name).items()
        more = any_of(relay for aspect, relay in shows if aspect not in _PROMISE_NOTHING)
        return _Ahead(self._watch.open[name, False], self._diverging[name], more)

    def _on_line(self, way: Way) -> _Ahead:
        block = block_from(self._watch.track, way)
        if block.next_signal:
            return self._at(block.next_signal)
        clear = [*(self._watch.steady[each] for each in block.further), FALSE, FALSE]
        return _Ahead(clear[0], FALSE, clear[0] & clear[1])


class Direction:
    """One direction of a line with both its ends on the plan."""

    def __init__(self, watch: Watch, movements: Movements, ways: list[Way]) -> None:
        track, along = watch.track, set(ways)
        self.sections = sections_of(track, ways)
        self.departures = [each for each in movements.all if each.path.line in along]
        self.block_signals = [
            name
            for name, signal in watch.plan.signals.items()
            if signal.kind is SignalKind.BLOCK and track.beyond(name) in along
        ]
        coming = any_of(m.claims[-1].held if m.claims else m.standing for m in self.departures)
        self.in_use: Relay = watch.ghost("in_use", "section", self.sections[0])
        self.in_use.when(
            coming
            | any_of(watch.open[name, False] for name in self.block_signals)
            | self.in_use.was & ~all_of(watch.steady[each] for each in self.sections)
        )


def directions(watch: Watch, movements: Movements) -> list[tuple[Direction, Direction]]:
    return [
        (Direction(watch, movements, ways), Direction(watch, movements, [w.back for w in ways]))
        for ways in closed_lines(watch.track)
    ]


def one_way(there: Direction, back: Direction) -> Property:
    first, last = there.sections[0], there.sections[-1]
    demand = Demand(~(there.in_use & back.in_use), "trains are admitted to it from both ends")
    routes = [route for m in (*there.departures, *back.departures) for route in m.routes]
    situation = f"the line from {first} to {last} takes one direction at a time"
    return Property(Kind.DIRECTION, TRUE, situation, [demand], routes)
