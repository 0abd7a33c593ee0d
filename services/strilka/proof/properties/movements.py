"""Ghost relays that follow each movement which a signal has admitted.

An open signal gives its movement a claim to each section of the path. A claim ends only as RT-13,
RT-14, RT-15 or RT-16 allows, and the properties say that whatever is claimed stays locked.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from strilka.logic.expr import FALSE, TRUE, Expr, Relay, all_of, any_of
from strilka.plan.model import SectionId, Signal, SignalId, SignalKind
from strilka.plan.track import Way
from strilka.proof.properties.flanks import FlankPoint, required_flanks
from strilka.proof.properties.paths import Path, Setting, path_over
from strilka.proof.properties.terminals import Offer
from strilka.proof.properties.watch import ArtificialRelease, Watch


class Step(NamedTuple):
    """One way of running over one section. Paths that do so alike share its ghosts."""

    shunt: bool
    section: SectionId
    signal: SignalId | None
    """For a path's first section, the signal that admits to it."""
    before: SectionId | None
    after: SectionId | None
    last: bool
    is_berth: bool
    before_berth: bool
    locks: tuple[Setting, ...]
    """Its points, those that protect it, and the partners of both."""
    shared_by: Way | None
    """RT-6: how a shunt enters a track that another may enter from the far end."""


class Movement:
    """The ghosts of one path."""

    def __init__(self, watch: Watch, path: Path, flanks: list[FlankPoint]) -> None:
        self.path = path
        self.flanks = flanks
        self.routes: list[str] = []
        self.claims: list[Claim] = []
        name = path.signal.name
        lying = all_of(watch.detected[setting] for setting in path.points)
        self.open = watch.ghost("open_for", "signal", name, watch.open[name, path.shunt] & lying)
        self.standing = watch.ghost("standing", "signal", name)
        """The signal has opened for it, and none of it has been released since."""
        self.cancelled = watch.ghost("cancelled", "signal", name)
        """RT-14 lets it go in this cycle."""


class Claim:
    """The ghosts of one step."""

    def __init__(self, watch: Watch, step: Step) -> None:
        self.step = step
        self.movements: list[Movement] = []
        self.open = watch.ghost("open_over", "section", step.section)
        self.held = watch.ghost("claimed", "section", step.section)
        self.behind = watch.ghost("behind", "section", step.section)
        """The section before has stayed locked since the signal was open."""
        self.came = watch.ghost("came", "section", step.section)
        """The section was occupied in its turn, and has not been steadily clear since."""
        self.went = watch.ghost("went", "section", step.section)
        """And then the movement was seen to go on."""


class Approach:
    """The ghosts of one station signal."""

    def __init__(self, watch: Watch, signal: Signal, movements: list[Movement]) -> None:
        io, name, timings = watch.io, signal.name, watch.plan.timings
        self.movements = movements
        self.standing = watch.ghost(
            "any_standing", "signal", name, any_of(m.standing for m in movements)
        )
        self.passed = watch.ghost("passed", "signal", name)
        """Something has run from the approach section into the first, and is still there."""
        self.passed.when(
            watch.becomes_occupied(signal.into) & ~watch.steady[signal.approach]
            | self.passed.was & ~watch.steady[signal.into]
        )
        self.near = watch.ghost("near", "signal", name)
        """RT-12: the locking is full."""
        full = self.near.was | ~io.clear(signal.approach)
        self.near.when(self.standing & full)
        self.cancelling = watch.ghost("cancelling", "signal", name)
        self.cancelling.when(
            (io.asked("signal", name, "cancel") | self.cancelling.was)
            & ~watch.is_open(name)
            & any_of(
                m.standing.was & all_of(watch.steady[each] for each in m.path.to_be_clear)
                for m in movements
            )
        )
        self.delays = short, for_train, for_shunt = [
            watch.span(self.cancelling, io.timer("signal", name, role), seconds)
            for role, seconds in (
                ("short_delay", timings.cancel_s),
                ("train_delay", timings.cancel_train_s),
                ("shunt_delay", timings.cancel_shunt_s),
            )
        ]
        due = {
            False: short.over & ~full | for_train.over,
            True: short.over & ~full | for_shunt.over,
        }
        for movement in movements:
            movement.cancelled.when(movement.standing.was & due[movement.path.shunt])


class Movements:
    def __init__(self, watch: Watch, offers: Sequence[Offer]) -> None:
        self._watch = watch
        plan = watch.plan
        self.offers: dict[SignalId, list[Offer]] = {name: [] for name in plan.signals}
        self.walked: dict[tuple[SignalId, bool], list[Path]] = {key: [] for key in watch.open}
        """The paths that are watched, with those that turned out to be no route."""
        routes = self._walk(offers)
        flanks = required_flanks(watch.track, [path for path in routes if path.legal])
        self.all = [Movement(watch, path, points) for path, points in flanks.items()]
        self.claims: dict[Step, Claim] = {}
        self.on: dict[SectionId, list[Claim]] = {name: [] for name in plan.sections}
        self.of: dict[SignalId, list[Movement]] = {name: [] for name in plan.signals}
        for movement in self.all:
            movement.routes = routes[movement.path]
            self._add(movement)
        self.approaches = {
            name: Approach(watch, signal, self.of[name])
            for name, signal in plan.signals.items()
            if signal.kind is not SignalKind.BLOCK
        }
        open_over = {name: any_of(c.open for c in claims) for name, claims in self.on.items()}
        self.release = ArtificialRelease(watch, open_over)
        self.turned: dict[tuple[SectionId, SectionId], Relay] = {}
        """RT-15: a shunt that was to run from the one section into the other has reversed."""
        self._reversals()
        for claim in self.claims.values():
            self._follow(claim)
        for movement in self.all:
            self._stand(movement)

    def _walk(self, offers: Sequence[Offer]) -> dict[Path, list[str]]:
        routes: dict[Path, list[str]] = {}
        for offer in offers:
            self.offers[offer.signal].append(offer)
            if path := path_over(self._watch.track, offer.signal, offer.shunt, offer.lying):
                walked = self.walked[offer.signal, offer.shunt]
                path = next((each for each in walked if each.points == path.points), path)
                if path not in routes:
                    walked.append(path)
                routes.setdefault(path, []).append(offer.route)
        return routes

    def _add(self, movement: Movement) -> None:
        self.of[movement.path.signal.name].append(movement)
        for step in self._steps(movement):
            if step not in self.claims:
                self.claims[step] = Claim(self._watch, step)
                self.on[step.section].append(self.claims[step])
            self.claims[step].movements.append(movement)
            movement.claims.append(self.claims[step])

    def _steps(self, movement: Movement) -> Iterator[Step]:
        plan, path = self._watch.plan, movement.path
        locks: dict[SectionId, set[Setting]] = {name: set() for name in path.sections}
        for point, lie, protects in (*((p, lie, p) for p, lie in path.points), *movement.flanks):
            locks[plan.points[protects].section].update((each, lie) for each in plan.pair(point))
        around = (None, *path.sections, path.beyond)
        for place, section in enumerate(path.sections):
            last = section == path.sections[-1]
            yield Step(
                shunt=path.shunt,
                section=section,
                signal=None if place else path.signal.name,
                before=around[place],
                after=around[place + 2],
                last=last,
                is_berth=section == path.berth,
                before_berth=not last and around[place + 2] == path.berth,
                locks=tuple(sorted(locks[section])),
                shared_by=path.last_entry if last and path.shares_track else None,
            )

    def _reversals(self) -> None:
        """It goes back past a signal that it stood behind, and that holds for the track beyond."""
        watch, io = self._watch, self._watch.io
        over: dict[tuple[SectionId, SectionId], list[Claim]] = {}
        for step, claim in self.claims.items():
            if step.shunt and step.before and not step.is_berth:
                over.setdefault((step.before, step.section), []).append(claim)
        self.turned = {joint: watch.ghost("turned", "section", joint[1]) for joint in over}
        causes: dict[tuple[SectionId, SectionId | None], list[Expr]] = {}
        for name, approach in self.approaches.items():
            if (signal := watch.plan.signals[name]).shunts:
                goes_back = approach.passed.was & ~watch.steady[signal.approach].was
                causes.setdefault((signal.into, signal.approach), []).append(goes_back)
        for joint, claims in over.items():
            for step in (claim.step for claim in claims if not claim.step.last):
                own = [
                    (p, lie) for p, lie in step.locks if watch.plan.points[p].section == joint[1]
                ]
                leads_on = all_of(io.held(*setting).was for setting in own)
                causes.setdefault((joint[1], step.after), []).append(
                    self.turned[joint].was & leads_on
                )
        for joint, turned in self.turned.items():
            afresh = any_of(claim.open for claim in over[joint])
            turned.when(
                io.locked(joint[1]).was & ~afresh & (turned.was | any_of(causes.get(joint, ())))
            )

    def _follow(self, claim: Claim) -> None:
        watch, step = self._watch, claim.step
        steady = watch.steady[step.section]
        claim.open.when(any_of(movement.open for movement in claim.movements))
        in_turn: Expr = TRUE
        if step.before is None:
            claim.behind.when(FALSE)
        else:
            claim.behind.when(claim.open | claim.behind.was & watch.io.locked(step.before))
            in_turn = ~watch.steady[step.before] | ~claim.behind.was
        claim.came.when(~steady & (claim.came.was | watch.becomes_occupied(step.section) & in_turn))
        opens = claim.open & ~claim.open.was
        claim.went.when(claim.went.was & ~opens | claim.came.was & ~steady & self._goes_on(step))
        claim.held.when(
            claim.open
            | claim.held.was
            & ~self._left_behind(claim)
            & ~any_of(movement.cancelled for movement in claim.movements)
            & ~self.release.delay[step.section].over
        )

    def _goes_on(self, step: Step) -> Expr:
        """RT-13: the next section is occupied after this one, where there is one to be seen."""
        watch = self._watch
        # With no later section to vouch for a movement, a first section needs the approach to.
        real = self.approaches[step.signal].passed.was if step.signal else TRUE
        if step.after is None or (step.shunt and step.last):
            return FALSE if step.is_berth else real
        if step.shunt and step.before_berth:
            return watch.becomes_occupied(step.after) | real & watch.occupied(step.after)
        return watch.becomes_occupied(step.after)

    def _left_behind(self, claim: Claim) -> Expr:
        """RT-13, RT-15. A berth goes with the section before it, which may be the approach."""
        watch, step = self._watch, claim.step
        steady = watch.steady[step.section]
        if not step.is_berth:
            unused = self.turned[step.before, step.section] if step.shunt and step.before else FALSE
            return ~claim.behind & (claim.went | unused) & steady
        if step.signal is None:
            return ~claim.behind
        passed = self.approaches[step.signal].passed
        approach_clear = watch.steady[watch.plan.signals[step.signal].approach]
        if step.shunt:
            return passed.was & steady | watch.occupied(step.section) & approach_clear
        return claim.went & steady | passed & approach_clear

    def _stand(self, movement: Movement) -> None:
        watch, path = self._watch, movement.path
        if path.sections:
            locked = all_of(watch.io.locked(section) for section in path.sections)
            stays = locked & any_of(claim.held for claim in movement.claims)
        else:
            stays = ~movement.cancelled & ~watch.becomes_occupied(path.signal.into)
        movement.standing.when(movement.open | movement.standing.was & stays)
