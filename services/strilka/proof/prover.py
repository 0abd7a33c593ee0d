"""Proves a logic safe by induction, or else looks for a run that refutes it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from strilka.logic.circuit import Logic
from strilka.plan.model import Plan
from strilka.proof.hints.ghosts import hints_for
from strilka.proof.hints.model import Hint
from strilka.proof.induction import Induction, Invariant, Round
from strilka.proof.properties.model import Kind, Property
from strilka.proof.properties.model import Result as Result
from strilka.proof.refutation import Examiner, Refutation
from strilka.proof.search import Lore, shortest_breach
from strilka.proof.solver import Deadline, OutOfTimeError
from strilka.proof.system import System
from strilka.routes.model import RouteTable

TIME_LIMIT_S = 600.0
SEARCH_CYCLES = 20

Progress = Callable[[str, int, int], None]
"""Hears what is being done, how much of it is done, and how much there is."""


@dataclass
class Verdict:
    system: System
    refutations: list[Refutation] = field(default_factory=list)
    unproved: list[Property] = field(default_factory=list)
    """Every property that was not proved, the refuted ones included."""
    invariants: list[Invariant] = field(default_factory=list)
    """The hints that were proved."""
    out_of_time: bool = False

    @property
    def result(self) -> Result:
        if self.refutations:
            return Result.REFUTED
        return Result.UNKNOWN if self.unproved or self.out_of_time else Result.PROVED

    def result_of(self, kind: Kind) -> Result:
        if any(each.property.kind is kind for each in self.refutations):
            return Result.REFUTED
        # Each property speaks of the watched paths, and so rests on there being no others.
        doubts = (each.kind in (kind, Kind.WATCHED) for each in self.unproved)
        return Result.UNKNOWN if any(doubts) else Result.PROVED


def prove(
    plan: Plan,
    table: RouteTable,
    logic: Logic,
    *,
    first_failure: bool = False,
    time_limit_s: float = TIME_LIMIT_S,
    search_cycles: int = SEARCH_CYCLES,
    hints: Callable[[System], Sequence[Hint]] = lambda system: hints_for(system.spec, system.table),
    progress: Progress = lambda doing, done, total: None,
) -> Verdict:
    """`table` says which signal each command is for, and gives hints. It is never believed.

    With `first_failure`, one refutation is enough, and it is not tidied.
    """
    deadline = Deadline(time_limit_s)
    system = System(plan, table, logic)
    verdict = Verdict(system, unproved=list(system.properties))
    inquiry = _Inquiry(verdict, deadline, first_failure, progress)
    try:
        induction = Induction(system, hints(system), deadline)
        found = induction.run_round(lambda done, total: progress("proving", done, total))
        inquiry.examine(found)
        first_to_fail, until_then = found.lost, induction.invariants()
        while found.dropped and not verdict.refutations:
            found = induction.run_round(lambda done, total: progress("proving again", done, total))
        if not found.dropped:
            verdict.unproved, verdict.invariants = found.failed, induction.invariants()
        if not verdict.refutations:
            lore = Lore(verdict.invariants, first_to_fail, until_then if first_to_fail else ())
            inquiry.search(found.failed, lore, search_cycles)
    except OutOfTimeError:
        verdict.out_of_time = True
    return verdict


class _Inquiry:
    def __init__(
        self, verdict: Verdict, deadline: Deadline, first_failure: bool, progress: Progress
    ) -> None:
        self._verdict = verdict
        self._system = verdict.system
        self._deadline = deadline
        self._first_failure = first_failure
        self._progress = progress
        self._examiner = Examiner(self._system, deadline)

    def examine(self, found: Round) -> None:
        """Tests each route that a failure points to, those most clearly pointed to first."""
        doubts: list[Property | Hint] = [*found.failed, *found.dropped]
        groups = sorted((each.routes for each in doubts), key=len)
        routes = list(dict.fromkeys(route for group in groups for route in group))
        refutations = self._verdict.refutations
        for done, name in enumerate(routes):
            self._progress("testing doubtful routes", done, len(routes))
            if refutation := self._examiner.test_route(self._system.table.by_id[name]):
                refutations.append(refutation)
                if self._first_failure:
                    return
        places = {route: place for place, route in enumerate(self._system.table.routes)}
        refutations.sort(key=lambda each: places[each.route] if each.route else 0)

    def search(self, suspects: Sequence[Property], lore: Lore, cycles: int) -> None:
        if suspects := [each for each in suspects if each.kind is not Kind.WATCHED]:
            self._progress("searching for a counterexample", 0, 1)
            tidy = not self._first_failure
            if trace := shortest_breach(self._system, suspects, lore, cycles, self._deadline, tidy):
                self._verdict.refutations.append(self._examiner.confirm(trace))
