"""What a station owes to a line with a limit at each end (BL-3, BL-4).

The line's own proof shows that the right to send is never at both ends. These show that no signal
opens without it, and that it is given away only when the line is safe to turn.
"""

from collections.abc import Iterator

from strilka.logic.expr import FALSE, Expr, Relay, all_of, any_of
from strilka.plan.model import LineEnd
from strilka.plan.track import Way
from strilka.proof.properties.model import Demand, Kind, Property
from strilka.proof.properties.movements import Movement, Movements
from strilka.proof.properties.signals import steady
from strilka.proof.properties.watch import Watch

OVERLOOK_S = 120
"""The longest that an auxiliary command may stand."""


class End:
    """The ghosts of one end."""

    def __init__(self, watch: Watch, end: LineEnd, departures: list[Movement]) -> None:
        io, name = watch.io, end.name
        self.end = end
        self.departures = departures
        claim, consent = io.says(end, "claim"), io.says(end, "consent")
        self.claims = watch.ghost("claims", "end", name, claim & ~claim.was)
        self.consents = watch.ghost("consents", "end", name, consent & ~consent.was)
        self.excused = watch.ghost("excused", "end", name)
        """The auxiliary command stands: for a time, for one turn, and until a train may come."""
        self.as_it_was = ~any_of(map(watch.becomes_occupied, end.sections)) & ~any_of(
            io.route_locked(route).was for movement in departures for route in movement.routes
        )
        ordered = watch.done("end", name, "auxiliary")
        timer = io.timer("end", name, "overlook_limit")
        self.limit = watch.span(self.excused.was & ~ordered, timer, 0)
        turned = consent | claim.was & io.hears(end, "consent")
        self.excused.when((ordered | self.limit.within(OVERLOOK_S) & ~turned) & self.as_it_was)
        self.train = OneTrain(watch, end, self.consents) if end.semi_automatic else None


class OneTrain:
    """BL-4, at the receiving end."""

    def __init__(self, watch: Watch, end: LineEnd, consents: Relay) -> None:
        io, name = watch.io, end.name
        self.offered = watch.ghost("offered", "end", name)
        """The duty officer has given a consent, which has not yet gone out."""
        self.offered.when((io.asked("end", name, "consent") | self.offered.was) & ~consents)
        self.arrived = watch.ghost("arrived", "end", name)
        self.left = watch.ghost("left", "end", name)
        self.came = watch.ghost("came", "end", name)
        awaited = ~self.arrived.was
        self.left.when(awaited & (self.left.was | watch.becomes_occupied(end.sections[-1])))
        enters = watch.becomes_occupied(end.inside) & ~watch.steady[end.sections[0]]
        self.came.when(awaited & (self.came.was | self.left.was & enters))
        complete = self.came & all_of(watch.steady[each] for each in end.sections)
        given = io.asked("end", name, "arrival") & complete | watch.done("end", name, "artificial")
        self.may_send = watch.ghost("far_may_send", "end", name)
        """The far end holds a consent or, if it is not heard, may have got one."""
        silent = ~io.heard(end) if end.far_station != end.station else FALSE
        granted = self.may_send.was | io.says(end, "consent").was
        self.may_send.when(io.hears(end, "sending") | granted & silent)
        self.sent_off = self.may_send.was & ~self.may_send & ~io.hears(end, "consent")
        """A train is awaited again if it leaves after its arrival was given artificially."""
        self.arrived.when((self.arrived.was | given | io.known_empty) & ~consents & ~self.sent_off)


class Ends:
    def __init__(self, watch: Watch, movements: Movements) -> None:
        self._watch = watch
        self._movements = movements
        onto: dict[LineEnd, list[Movement]] = {end: [] for end in watch.plan.ends}
        for movement in movements.all:
            if movement.path.line and (need := watch.lines.need(movement.path.line)):
                onto[need.end].append(movement)
        self.all = [End(watch, end, departures) for end, departures in onto.items()]

    def direction_for(self, movement: Movement) -> list[Demand]:
        """A route goes by the cycle before. The end cannot consent while that route stands."""
        return self.direction(movement.path.line, late=True) if movement.path.line else []

    def direction(self, way: Way, late: bool = False) -> list[Demand]:
        watch = self._watch
        holds: Expr = FALSE
        if need := watch.lines.need(way):
            relay = watch.io.says(need.end, need.role)
            holds = relay.was if late else relay
        elif way not in watch.lines.closed:
            return []
        words = "the line at {} is not set for it"
        return [Demand(holds, words, "section", watch.track.section(way))]

    def properties(self) -> Iterator[Property]:
        for each in self.all:
            at = f"the end of the line at {each.end.limit}"
            for when, deed in ((each.claims, "claims it"), (each.consents, "gives it up")):
                yield Property(Kind.DIRECTION, when, f"{at} {deed}", self._fit_to_turn(each))
                if each.train:
                    arrived = each.train.arrived.was & ~each.train.sent_off
                    demands = [Demand(arrived, "arrival has not been given")]
                    if when is each.consents:
                        demands.append(Demand(each.train.offered.was, "nobody has consented"))
                    yield Property(Kind.ONE_TRAIN, when, f"{at} {deed}", demands)
            yield self._one_answer(each, at)
            if each.train:
                yield self._used_up(each, at)

    def _one_answer(self, each: End, at: str) -> Property:
        """A stray refusal would let the far end claim again while a consent is on its way."""
        io, end = self._watch.io, each.end
        consent, refusal = io.says(end, "consent"), io.says(end, "refusal")
        when = self._watch.ghost("answers", "end", end.name, each.consents | refusal & ~refusal.was)
        demands = [
            Demand(io.hears(end, "claim"), "it hears no claim"),
            Demand(~(consent & refusal), "it both consents and refuses"),
        ]
        return Property(Kind.DIRECTION, when, f"{at} answers", demands)

    def _fit_to_turn(self, each: End) -> list[Demand]:
        watch, inside = self._watch, each.end.inside
        excused = each.excused.was & each.as_it_was
        demands = [steady(watch, name, unless=excused) for name in each.end.sections]
        for movement in each.departures:
            given = movement.claims[-1].held if movement.claims else movement.standing
            locked = any_of(watch.io.route_locked(route) for route in movement.routes)
            words, name = "a departure from {} is locked", movement.path.signal.name
            demands.append(Demand(~given & ~locked, words, "signal", name))
        words = "section {} has not been released since the cold start"
        return [
            *demands,
            Demand(self._movements.release.restored[inside], words, "section", inside),
        ]

    def _used_up(self, each: End, at: str) -> Property:
        watch, sending = self._watch, self._watch.io.says(each.end, "sending")
        goes = watch.becomes_occupied(each.end.sections[0]) | any_of(
            watch.io.route_whole(route).was & watch.becomes_occupied(movement.path.signal.into)
            for movement in each.departures
            for route in movement.routes
        )
        when = watch.ghost("departs", "end", each.end.name, sending.was & goes)
        demand = Demand(~sending, "the consent is not used up")
        return Property(Kind.ONE_TRAIN, when, f"a train departs from {at}", [demand])
