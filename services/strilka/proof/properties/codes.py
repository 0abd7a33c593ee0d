"""No cab code promises more than the signal ahead (OB-1)."""

from collections.abc import Iterator

from strilka.logic.expr import Expr, Relay, any_of
from strilka.plan.model import SectionId, Signal, SignalKind
from strilka.plan.track import Way
from strilka.proof.properties.aspects import Ahead, Aspects
from strilka.proof.properties.blocks import block_from
from strilka.proof.properties.model import Demand, Kind, Property
from strilka.proof.properties.movements import Movement, Movements
from strilka.proof.properties.paths import on_line
from strilka.proof.properties.watch import Watch

Joint = tuple[SectionId, SectionId]


class Codes:
    def __init__(self, watch: Watch, movements: Movements, aspects: Aspects) -> None:
        self._watch = watch
        self._aspects = aspects
        self.under_way: dict[Movement, Relay] = {}
        """Its signal has opened, and the end of its route has stayed locked since."""
        self._through: dict[Joint, list[Movement]] = {}
        for movement in movements.all:
            path = movement.path
            if path.sections and not path.shunt:
                ghost = watch.ghost("under_way", "signal", path.signal.name)
                locked = any_of(map(watch.io.route_locked, movement.routes))
                ghost.when(movement.open | ghost.was & locked)
                self.under_way[movement] = ghost
                for step in (claim.step for claim in movement.claims):
                    if step.after:
                        self._through.setdefault((step.section, step.after), []).append(movement)
        self._signals: dict[Joint, list[Signal | None]] = {}
        """For each way over a joint, the next signal if no point lies before it."""
        track = watch.track
        for way in track.ways:
            for turn in track.onward(way):
                joint = track.section(way), track.section(turn.way)
                if joint[0] != joint[1]:
                    self._signals.setdefault(joint, []).append(self._next_signal(way))

    def properties(self) -> Iterator[Property]:
        for joint, (fed, yellow, green) in self._watch.io.codes().items():
            if joint not in self._signals:
                continue  # The two do not touch, so no train reads it.
            sources = list(self._sources(joint))
            demands = [
                Demand(self._watch.io.live, "the field is not under control"),
                Demand(any_of(given for given, _ in sources), "no train has been admitted to it"),
                *_no_more(yellow, green, sources),
            ]
            routes = []
            if not any(self._signals[joint]):
                for movement in self._through.get(joint, ()):
                    routes += movement.routes
                    ahead = self._aspects.beyond(movement)
                    demands += _no_more(yellow, green, [(fed, ahead)], ~movement.standing)
            situation = f"a cab code is fed to {joint[0]} for a train towards {joint[1]}"
            yield Property(Kind.CODE, fed, situation, demands, routes)

    def _sources(self, joint: Joint) -> Iterator[tuple[Expr, Ahead]]:
        signals = self._signals[joint]
        for signal in filter(None, signals):
            yield self._watch.io.live, self._aspects.at(signal)
        if None in signals:
            for movement in self._through.get(joint, ()):
                yield self.under_way[movement], self._aspects.beyond(movement)

    def _next_signal(self, way: Way) -> Signal | None:
        track = self._watch.track
        if on_line(track, way):
            return block_from(track, way).next_signal
        signal = track.signal_ahead(way)
        return signal if signal and signal.kind is not SignalKind.SHUNT else None


def _no_more(
    yellow: Relay, green: Relay, sources: list[tuple[Expr, Ahead]], *unless: Expr
) -> list[Demand]:
    is_open = any_of(given & ahead.open for given, ahead in sources)
    is_green = any_of(given & ahead.open & ahead.green for given, ahead in sources)
    return [
        Demand(any_of((~yellow, is_open, *unless)), "it is yellow with the signal ahead closed"),
        Demand(any_of((~green, is_green, *unless)), "it is green, which the signal ahead is not"),
    ]
