"""What an aspect may promise (SG-1, SG-3, BL-1, BL-2), here and across a border."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from strilka.logic.expr import FALSE, TRUE, Expr, Relay, all_of, any_of
from strilka.plan.aspects import LAMPS, Aspect, Lamp
from strilka.plan.model import LineEnd, Position, Signal, SignalId, SignalKind
from strilka.plan.track import Way
from strilka.proof.properties.blocks import block_from
from strilka.proof.properties.model import Demand, Kind, Property
from strilka.proof.properties.movements import Movement, Movements
from strilka.proof.properties.signals import is_open, of_movement, steady
from strilka.proof.properties.watch import Watch

_SLOW = (Aspect.TWO_YELLOWS, Aspect.TWO_YELLOWS_FLASHING)
_PROMISE_NOTHING = (Aspect.YELLOW, Aspect.TWO_YELLOWS, Aspect.WHITE)
_EXPECT_STRAIGHT = (Aspect.GREEN, Aspect.YELLOW_GREEN)
_GREEN_CODE = (Aspect.GREEN, Aspect.YELLOW_GREEN, Aspect.FLASHING_YELLOW)


class Ahead(NamedTuple):
    open: Expr
    diverging: Expr
    two_open: Expr
    green: Expr
    """It warrants a green cab code."""
    dark: Expr
    """It was closed, and cannot show red."""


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
        self.far_dark: dict[LineEnd, Relay] = {}
        """When the neighbour was last heard, its first signal could not show red."""
        for end in watch.plan.ends:
            if end.far_station != end.station:
                dark = self.far_dark[end] = watch.ghost("far_dark", "end", end.name)
                dark.when(watch.io.hears(end, "signal_dark") | dark.was & ~watch.io.heard(end))

    def properties(self) -> Iterator[Property]:
        watch = self._watch
        yield from map(self._told, self.far_dark)
        for name, signal in watch.plan.signals.items():
            yield self._lit(name)
            yield from self._stripe(name)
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
        demands = self._promises(name, self.beyond(movement), follows_block)
        if path.diverges and not follows_block:
            demands += [
                Demand(~relay, f"it shows {aspect} over a point in minus", "signal", name)
                for aspect, relay in self._watch.io.shows(name).items()
                if aspect not in _SLOW
            ]
        yield of_movement(Kind.ASPECT, movement, demands)
        if path.line:
            end = self._watch.lines.border(path.line)
            escorted = self._watch.io.escorted(name, end) if end else FALSE
            yield of_movement(Kind.BLOCK, movement, self._first_block(path.line, escorted))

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

    def _promises(self, name: SignalId, ahead: Ahead, follows_block: bool) -> list[Demand]:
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

    def _stripe(self, name: SignalId) -> Iterator[Property]:
        io, points = self._watch.io, self._watch.plan.points
        if (stripe := io.output("signal", name, "stripe")) is None:
            return
        fast = any_of(
            each.open
            for each in self._trains[name]
            if all(points[p].fast for p, lie in each.path.points if lie is Position.MINUS)
        )
        slow = any_of(relay for aspect, relay in io.shows(name).items() if aspect in _SLOW)
        demands = [
            Demand(fast, "its path has a point in minus that is no 1/18 turnout", "signal", name),
            Demand(slow, "it does not show two yellows", "signal", name),
            Demand(io.lamp(name, Lamp.STRIPE), "that lamp is dark", "signal", name),
        ]
        yield Property(Kind.ASPECT, stripe, f"signal {name} shows the green stripe", demands)

    def _told(self, end: LineEnd) -> Property:
        """The neighbour's aspects follow what we say of the first signal that its trains meet."""
        watch = self._watch
        first = self.at(block_from(watch.track, watch.lines.ways[end][-1].back).next_signal)
        is_open, green, diverging, two_open, dark = (
            watch.io.says(end, f"signal_{word}")
            for word in ("open", "green", "diverging", "next_open", "dark")
        )
        demands = [
            Demand(~is_open | first.open, "it is said to be open, and is not"),
            Demand(~green | first.green, "it is said to be green, and is not"),
            Demand(~is_open | diverging | ~first.diverging, "it is not said to be diverging"),
            Demand(
                ~(is_open & two_open) | diverging | first.two_open, "it tells of one block only"
            ),
            Demand(dark | ~first.dark, "it is not said to be dark"),
        ]
        situation = f"the neighbour beyond {end.limit} is told of the first signal"
        return Property(Kind.ASPECT, TRUE, situation, demands)

    def _first_block(self, way: Way, unless: Expr = FALSE) -> list[Demand]:
        sections = self._watch.lines.block(way).sections
        clear = [steady(self._watch, each, unless) for each in sections]
        return [*clear, Demand(~self._on_line(way).dark, "the next signal cannot show red")]

    def beyond(self, movement: Movement) -> Ahead:
        path = movement.path
        if path.line is None:
            return self.at(path.end_signal)
        ahead, track = self._on_line(path.line), self._watch.track
        at_limit = track.signal_ahead(track.onward(path.line.back)[0].way.back)
        if at_limit and at_limit.kind is SignalKind.BLOCK:
            first = self.at(at_limit)
            return ahead._replace(open=ahead.open & first.open, green=ahead.green & first.green)
        return ahead

    def at(self, signal: Signal | None) -> Ahead:
        if signal is None:
            return Ahead(FALSE, FALSE, FALSE, FALSE, FALSE)
        name, io = signal.name, self._watch.io
        shows, is_open = io.shows(name).items(), self._watch.open[name, False]
        more = any_of(relay for aspect, relay in shows if aspect not in _PROMISE_NOTHING)
        green = any_of(relay for aspect, relay in shows if aspect in _GREEN_CODE)
        dark = ~io.lamp(name, Lamp.RED) & ~is_open.was
        return Ahead(is_open, self._diverging[name], more, green, dark)

    def _on_line(self, way: Way) -> Ahead:
        watch = self._watch
        if end := watch.lines.border(way):
            words = ("open", "diverging", "next_open", "green")
            is_open, diverging, more, green = (watch.io.hears(end, f"signal_{w}") for w in words)
            if end.moving:  # BL-6: no signal is open to a train that has another before it.
                is_open &= all_of(watch.steady[each] for each in end.sections)
            return Ahead(is_open, diverging, more, green, self.far_dark[end])
        block = block_from(watch.track, way)
        if block.next_signal:
            return self.at(block.next_signal)
        clear = [*(watch.steady[each] for each in block.further), FALSE, FALSE]
        return Ahead(clear[0], FALSE, clear[0] & clear[1], clear[0] & clear[1], FALSE)
