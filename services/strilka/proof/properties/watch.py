"""Ghost relays that remember what the field and the operator have done."""

from collections.abc import Mapping
from typing import NamedTuple

from strilka.logic.circuit import Circuit, Logic, Timer
from strilka.logic.expr import FALSE, TRUE, Expr, Relay, any_of
from strilka.plan.aspects import Aspect
from strilka.plan.model import Plan, PointId, Position, SectionId, SignalId
from strilka.plan.track import Track
from strilka.proof.properties.blocks import Lines
from strilka.proof.properties.terminals import Terminals


class Span(NamedTuple):
    """Tells that a condition has held for some time, by borrowing one of the logic's clocks."""

    timer: Timer
    covered: Relay
    """The condition has held ever since the timer's coil came up."""
    over: Relay
    """The condition has held for long enough, and still does."""

    def within(self, seconds: float) -> Expr:
        """The condition holds, and has not yet held for that long."""
        short_enough = TRUE if self.timer.duration_ms <= round(seconds * 1000) else FALSE
        return self.covered & ~self.over & short_enough


class Watch:
    def __init__(self, plan: Plan, logic: Logic) -> None:
        self.plan = plan
        self.track = Track(plan)
        self.lines = Lines(self.track)
        self.io = io = Terminals(plan, logic)
        self.circuit = Circuit()
        self.circuit.inputs += logic.relays
        self.started = self.ghost("started", "station", "", TRUE)
        self.clear_span: dict[SectionId, Span] = {}
        self.steady = {name: self._steady(name) for name in plan.sections}
        """TD-1: clear for longer than a loss of shunt lasts."""
        self.blocked = {name: self._blocked(name) for name in plan.points}
        self.open = {
            (name, shunt): self.ghost("open", "signal", name, self._open(name, shunt))
            for name in plan.signals
            for shunt in (False, True)
        }
        self.detected = {
            (name, lie): io.shown(name, lie) for name in plan.points for lie in Position
        }
        self.at_rest = {name: ~io.driven(name) for name in plan.points}
        self.steps = TwoSteps(self)

    def done(self, kind: str, owner: str, duty: str) -> Expr:
        """That responsible command takes effect in this cycle."""
        return self.steps.confirms & self.io.duty(kind, owner, duty)

    def ghost(self, role: str, kind: str, owner: str, equation: Expr | None = None) -> Relay:
        relay = self.circuit.shelf(kind, owner).relay(f"ghost_{role}")
        if equation is not None:
            relay.when(equation)
        return relay

    def span(self, condition: Expr, timer: Timer, seconds: float) -> Span:
        """Sound for any timer: one that is too short, or that starts too soon, never counts."""
        (kind, owner, role), coil = timer.done.name, timer.coil
        covered, over = (self.ghost(f"{role}_{what}", kind, owner) for what in ("covered", "over"))
        covered.when(condition & coil & (covered.was | ~coil.was))
        long_enough = TRUE if timer.duration_ms >= round(seconds * 1000) else FALSE
        over.when(condition & (over.was | covered & covered.was & timer.expired & long_enough))
        return Span(timer, covered, over)

    def occupied(self, section: SectionId) -> Expr:
        return self.io.reported(section) & ~self.io.clear(section)

    def becomes_occupied(self, section: SectionId) -> Expr:
        return self.occupied(section) & self.io.clear(section).was

    def is_open(self, signal: SignalId) -> Expr:
        return self.open[signal, False] | self.open[signal, True]

    def _open(self, signal: SignalId, shunt: bool) -> Expr:
        shows = self.io.shows(signal).items()
        return any_of(relay for aspect, relay in shows if (aspect is Aspect.WHITE) == shunt)

    def _steady(self, section: SectionId) -> Relay:
        clear, timer = self.io.clear(section), self.io.timer("section", section, "clear_delay")
        span = self.clear_span[section] = self.span(clear, timer, self.plan.timings.clear_s)
        steady = self.ghost("steady", "section", section)
        steady.when(clear & (steady.was | span.over | self.io.known_empty))
        return steady

    def _blocked(self, point: PointId) -> Relay:
        block, unblock = (self.io.asked("point", point, what) for what in ("block", "unblock"))
        blocked = self.ghost("blocked", "point", point)
        blocked.when(block | blocked.was & ~unblock)
        return blocked


class TwoSteps:
    """DC-4: prepared, answered as ready, and confirmed once, neither too soon nor too late."""

    def __init__(self, watch: Watch) -> None:
        io, timings = watch.io, watch.plan.timings
        prepare, confirm = (
            io.station(f"{step}_asked") & io.accepted("station", "", step)
            for step in ("prepare", "confirm")
        )
        self.prepares = watch.ghost("prepares", "station", "", prepare)
        self.prepared = watch.ghost("prepared", "station", "")
        waiting = watch.ghost("waiting", "station", "", self.prepared.was & ~self.prepares)
        self.ripe = watch.span(waiting, io.timer("station", "", "ripe"), timings.confirm_after_s)
        self.late = watch.span(waiting, io.timer("station", "", "too_late"), 0)
        in_time = self.late.within(timings.confirm_within_s)
        self.confirms = watch.ghost("confirms", "station", "", confirm & in_time & self.ripe.over)
        self.prepared.when(self.prepares | in_time & ~self.confirms)


class ArtificialRelease:
    """RT-16, DC-4: named, confirmed in time, and then delayed with no signal open over it."""

    def __init__(self, watch: Watch, open_over: Mapping[SectionId, Expr]) -> None:
        io, timings, sections = watch.io, watch.plan.timings, watch.plan.sections
        prepares, confirms = watch.steps.prepares, watch.steps.confirms
        self.chosen = {name: watch.ghost("chosen", "section", name) for name in sections}
        self.ordered = {name: watch.ghost("ordered", "section", name) for name in sections}
        self.delay: dict[SectionId, Span] = {}
        self.restored = {name: watch.ghost("restored", "section", name) for name in sections}
        """SY-3: released since the cold start, or known to be empty then."""
        for name in sections:
            chosen, ordered, locked = self.chosen[name], self.ordered[name], io.locked(name).was
            chosen.when(locked & (prepares & io.named(name) | ~prepares & chosen.was))
            ordered.when(locked & (confirms & chosen.was | ordered.was))
            timer = io.timer("section", name, "release_delay")
            self.delay[name] = watch.span(ordered & ~open_over[name], timer, timings.release_s)
            restored = self.restored[name]
            restored.when(restored.was | self.delay[name].over | io.known_empty)
