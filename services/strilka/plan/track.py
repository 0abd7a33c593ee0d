"""The track as a graph that can be walked."""

from typing import NamedTuple

from strilka.plan.model import End, Leg, Piece, Plan, PointId, Position, SectionId, Signal, SignalId


class Way(NamedTuple):
    """A piece of track and a direction along it; `forward` is from its start to its end."""

    piece: int
    forward: bool

    @property
    def back(self) -> "Way":
        return Way(self.piece, not self.forward)


class Turn(NamedTuple):
    """A step onto the next piece, with the point that it runs over and how that must lie."""

    way: Way
    point: PointId | None = None
    position: Position | None = None


class Track:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._leaving: dict[End, list[Way]] = {}
        for index, piece in enumerate(plan.pieces):
            self._leaving.setdefault(piece.start, []).append(Way(index, True))
            self._leaving.setdefault(piece.end, []).append(Way(index, False))
        self.ways = [way for ways in self._leaving.values() for way in ways]
        self._onward = {way: self._turns(way) for way in self.ways}
        self._beyond: dict[SignalId, Way] = {}
        self._ahead: dict[Way, Signal] = {}
        for signal in plan.signals.values():
            one, other = self._leaving[End(signal.at)]
            beyond, before = (one, other) if self.section(one) == signal.into else (other, one)
            self._beyond[signal.name] = beyond
            self._ahead[before.back] = signal

    def piece(self, way: Way) -> Piece:
        return self.plan.pieces[way.piece]

    def section(self, way: Way) -> SectionId:
        return self.plan.pieces[way.piece].section

    def head(self, way: Way) -> End:
        """The end that a movement along `way` comes to."""
        piece = self.plan.pieces[way.piece]
        return piece.end if way.forward else piece.start

    def onward(self, way: Way) -> tuple[Turn, ...]:
        """Where one can go next: nowhere at a buffer stop or an edge, two ways at a toe."""
        return self._onward[way]

    def leaving(self, point: PointId, leg: Leg) -> Way:
        """The way out from a point along one of its legs."""
        return self._leaving[End(point, leg)][0]

    def beyond(self, signal: SignalId) -> Way:
        """The first way past a signal."""
        return self._beyond[signal]

    def before(self, signal: SignalId) -> Way:
        """The way that leads up to a signal."""
        return self._onward[self._beyond[signal].back][0].way.back

    def signal_ahead(self, way: Way) -> Signal | None:
        """The signal at the head of `way` that speaks to a movement along it."""
        return self._ahead.get(way)

    def _turns(self, way: Way) -> tuple[Turn, ...]:
        head = self.head(way)
        if head.leg is None:
            return tuple(Turn(each) for each in self._leaving[head] if each != way.back)
        point = PointId(head.name)
        if head.leg is Leg.TOE:
            return tuple(Turn(self.leaving(point, lie.leg), point, lie) for lie in Position)
        position = Position.PLUS if head.leg is Leg.PLUS else Position.MINUS
        return (Turn(self.leaving(point, Leg.TOE), point, position),)
