"""Everything that is fixed to the ground: the track, its points and its signals."""

from collections.abc import Iterator

from strilka.plan.model import Plan, SectionKind
from strilka.plan.track import Track, Turn, Way
from strilka_hil.simulator.fouling import fouling_zones
from strilka_hil.simulator.point_machine import PointMachine
from strilka_hil.simulator.signal_head import SignalHead


class Field:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.track = Track(plan)
        self.points = {name: PointMachine(plan.timings.throw_s) for name in plan.points}
        self.signals = {name: SignalHead(signal) for name, signal in plan.signals.items()}
        self.zones = fouling_zones(self.track)
        self.kinds = [plan.sections[piece.section].kind for piece in plan.pieces]
        """Of each piece's section."""

    def on_line(self, way: Way) -> bool:
        return self.kinds[way.piece] is SectionKind.BLOCK

    def turn(self, way: Way) -> Turn | None:
        """Where wheels go at the end of a way, be the point safe for them or not."""
        turns = self.track.onward(way)
        if len(turns) < 2 or turns[0].point is None:
            return turns[0] if turns else None
        nearer = self.points[turns[0].point].nearer
        return turns[0] if turns[0].position is nearer else turns[1]

    def lies_for(self, turn: Turn) -> bool:
        return turn.point is None or self.points[turn.point].lie is turn.position

    def set_for(self, turn: Turn) -> bool:
        """It lies so, and its blades are at rest."""
        return self.lies_for(turn) and not (turn.point and self.points[turn.point].moving)

    def ahead(self, way: Way) -> Iterator[tuple[Way, Turn | None]]:
        """Each way from this one on, as the points lie, with the turn at its end."""
        for _ in self.track.ways:  # A ring of track has no end.
            turn = self.turn(way)
            yield way, turn
            if turn is None:
                return
            way = turn.way
