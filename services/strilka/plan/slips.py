"""What a plan may say, but seldom means."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from strilka.errors import Problem
from strilka.names import fold
from strilka.plan.lines import along_line, ways_onto_line
from strilka.plan.model import (
    Leg,
    Plan,
    PointId,
    SectionId,
    SectionKind,
    Signal,
    SignalId,
    SignalKind,
)
from strilka.plan.rails import longest_m
from strilka.plan.track import Track, Way

_Slips = Iterator[tuple[int, str]]
_LEAST_TWO_BLOCKS_M = 1000
_LINE_SPEED_KMH = 120
_BRAKE_M_S2 = 0.5


@dataclass(frozen=True)
class Places:
    """The lines of the file on which things stand."""

    source: str
    pieces: list[int]
    signals: dict[SignalId, int] = field(default_factory=dict)
    crossings: dict[str, int] = field(default_factory=dict)
    circuits: dict[SectionId, int] = field(default_factory=dict)
    """Of the sections whose track circuit the plan chooses."""


def slips(plan: Plan, places: Places, starting: Collection[SignalId]) -> list[Problem]:
    """`starting` holds the signals from which some route starts."""
    track = Track(plan)
    found = [
        *_idle_signals(plan, places, starting),
        *_loose_ends(track, places),
        *_unguarded_lines(track, places),
        *_long_circuits(plan, places),
        *_short_blocks(track, places),
        *(
            (line, f"crossing {name} is read, but not yet worked: no train closes it.")
            for name, line in places.crossings.items()
        ),
    ]
    return [Problem(places.source, line, message) for line, message in sorted(found)]


def look_alike(one: str, other: str) -> bool:
    """Two names that one letter added, dropped, changed or moved would make the same."""
    return one != other and not _near(one).isdisjoint(_near(other))


def _near(name: str) -> set[str]:
    name = fold(name)
    return {name[:at] + name[at + 1 :] for at in range(len(name) + 1)} - {""}


def _idle_signals(plan: Plan, places: Places, starting: Collection[SignalId]) -> _Slips:
    for signal in plan.signals.values():
        if signal.kind is not SignalKind.BLOCK and signal.name not in starting:
            message = f"no route starts from signal {signal.name}, so it can never open."
            yield places.signals[signal.name], f"{message} Check 'into', and the points beyond."


def _loose_ends(track: Track, places: Places) -> _Slips:
    """A node with one piece is a buffer stop, and so is each half of a misspelt node."""
    loose = sorted(way for way in track.ways if not track.onward(way))
    spelt: dict[str, list[Way]] = defaultdict(list)
    for way in loose:
        name, keys = track.head(way).name, sorted(_near(track.head(way).name))
        for other in (other for key in keys for other in spelt[key][-20:]):
            if _should_meet(track, way, other):
                message = (
                    f"{name} and {track.head(other).name} on line {places.pieces[other.piece]} "
                    f"each end the track. If they are one node, spell them alike."
                )
                yield places.pieces[way.piece], message
                break
        for key in keys:
            spelt[key].append(way)


def _should_meet(track: Track, one: Way, other: Way) -> bool:
    kinds = {track.plan.sections[track.section(way)].kind for way in (one, other)}
    if one.piece == other.piece or SectionKind.THROAT not in kinds:
        return False
    # Buffer stops are often numbered in a series, such as stop1 and stop2, and then are meant.
    first, second = (fold(track.head(way).name) for way in (one, other))
    letters = [[c for c in name if not c.isdigit()] for name in (first, second)]
    series = letters[0] == letters[1] and sorted(first) != sorted(second)
    at_points = all(track.head(way.back).leg for way in (one, other))
    return not series or (at_points and (_is_needed(track, one) or _is_needed(track, other)))


def _is_needed(track: Track, way: Way) -> bool:
    """Track from a point that is seldom a stub: at its toe, or on a leg of a crossover."""
    tail = track.head(way.back)
    return tail.leg is Leg.TOE or track.plan.points[PointId(tail.name)].partner is not None


def _unguarded_lines(track: Track, places: Places) -> _Slips:
    sections = track.plan.sections
    for way in track.ways:
        if sections[track.section(way)].kind is not SectionKind.BLOCK:
            continue
        for turn in track.onward(way):
            signal, into = track.signal_ahead(way), track.section(turn.way)
            if sections[into].kind is not SectionKind.BLOCK and not (
                signal and signal.starts_trains
            ):
                message = (
                    f"line {track.section(way)} enters the station at {track.head(way)} with no "
                    f"entry signal. Add one into {into}, unless trains only leave here."
                )
                yield places.pieces[way.piece], message


def _long_circuits(plan: Plan, places: Places) -> _Slips:
    for name, line in places.circuits.items():
        section = plan.sections[name]
        if section.circuit and section.circuit.parts > 1:
            hertz = section.circuit.tone.frequency_hz
            message = (
                f"section {name} is {section.length_m:g} m long, and a circuit at {hertz} Hz works "
                f"up to {longest_m(hertz)} m, so it is cut into {section.circuit.parts}. To avoid "
                f"that, {'lower the frequency or ' if hertz > 25 else ''}count axles."
            )
            yield line, message


def _short_blocks(track: Track, places: Places) -> _Slips:
    """BL-5: under four aspects a train has two blocks in which to stop."""
    if track.plan.aspects != 4:
        return
    signals = [each for each in track.plan.signals.values() if each.kind is SignalKind.BLOCK]
    starts = [way for _, way in ways_onto_line(track)] + [track.beyond(s.name) for s in signals]
    for start in dict.fromkeys(starts):
        speed_kmh = track.piece(start).speed_kmh
        speed_kmh = speed_kmh if speed_kmh < math.inf else _LINE_SPEED_KMH
        braking_m = (speed_kmh / 3.6) ** 2 / (2 * _BRAKE_M_S2)
        first_m, middle = _block(track, start)
        if middle is None or middle.kind is not SignalKind.BLOCK:
            continue
        second_m, last = _block(track, track.beyond(middle.name))
        if last is None or (both_m := first_m + second_m) >= max(braking_m, _LEAST_TWO_BLOCKS_M):
            continue
        need = f"at least {_LEAST_TWO_BLOCKS_M} m"
        if both_m >= _LEAST_TWO_BLOCKS_M:
            need = f"the braking distance, which is {braking_m:.0f} m from {speed_kmh:g} km/h"
        message = f"the blocks on both sides of signal {middle.name} make {both_m:g} m."
        yield places.signals[middle.name], f"{message} Four aspects need {need}. Lengthen one."


def _block(track: Track, first: Way) -> tuple[float, Signal | None]:
    """How far it is along the line to the next signal for trains, and which that is."""
    length_m = 0.0
    for way in along_line(track, first):
        length_m += track.piece(way).length_m
        if (signal := track.signal_ahead(way)) and signal.kind is not SignalKind.SHUNT:
            return length_m, signal
    return length_m, None
