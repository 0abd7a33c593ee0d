"""Induction over one cycle, with hints that are dropped until the rest prove each other.

A round assumes every hint of the cycle before, and asks whether each hint and each property then
holds in this one. Nothing is proved until a round drops no hint (the Houdini algorithm).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from strilka.proof.hints.model import Hint
from strilka.proof.properties.model import Property
from strilka.proof.solver import Deadline, Solver
from strilka.proof.system import Implication, System


class Invariant(NamedTuple):
    """One statement, as it speaks of the cycle before and of this one."""

    before: Implication
    now: Implication


@dataclass(eq=False)
class Candidate:
    hint: Hint
    now: Implication
    before: Implication | None
    kept: list[int]
    """The places, in `then`, of the conclusions that still stand."""


@dataclass
class Round:
    dropped: list[Hint] = field(default_factory=list)
    """Hints that had been assumed, and lost a conclusion."""
    lost: list[Implication] = field(default_factory=list)
    """Those conclusions, as they speak of the cycle before."""
    failed: list[Property] = field(default_factory=list)


class Induction:
    def __init__(self, system: System, hints: Sequence[Hint], deadline: Deadline) -> None:
        self._system = system
        self._deadline = deadline
        net = system.net
        self.candidates = [
            Candidate(
                hint,
                Implication(tuple(map(net.now, hint.when)), tuple(map(net.now, hint.then))),
                None
                if hint.shortcut
                else Implication(
                    tuple(map(net.before, hint.when)), tuple(map(net.before, hint.then))
                ),
                list(range(len(hint.then))),
            )
            for hint in hints
        ]
        at_first = net.evaluate({})
        for each in self.candidates:
            if each.before and all(at_first[literal] for literal in each.before.when):
                each.kept = [place for place in each.kept if at_first[each.before.then[place]]]

    def invariants(self) -> list[Invariant]:
        """The hints that still stand."""
        return [
            Invariant(_part(each.before, each.kept), _part(each.now, each.kept))
            for each in self.candidates
            if each.before and each.kept
        ]

    def run_round(self, progress: Callable[[int, int], None]) -> Round:
        system, found = self._system, Round()
        together: dict[tuple[int, ...], list[Property]] = {}
        for each, implication in system.properties.items():
            together.setdefault(implication.when, []).append(each)
        total = len(self.candidates) + len(together)
        with Solver(self._deadline) as solver:
            solver.add(system.net.clauses())
            solver.add([[system.assumed]])
            for (when, then), _ in self.invariants():
                unless = [-literal for literal in when]
                solver.add([*unless, literal] for literal in then)
            step = _Step(solver, system.net.size)
            for done, candidate in enumerate(self.candidates):
                progress(done, total)
                when, then = candidate.now
                if lost := step.doubtful(when, [then[place] for place in candidate.kept]):
                    if before := candidate.before:
                        gone = [place for place in candidate.kept if then[place] in lost]
                        found.lost.append(_part(before, gone))
                        found.dropped.append(candidate.hint)
                    candidate.kept = [place for place in candidate.kept if then[place] not in lost]
            for done, (when, group) in enumerate(together.items(), len(self.candidates)):
                progress(done, total)
                demands = {each: system.properties[each].then for each in group}
                if lost := step.doubtful(when, [d for some in demands.values() for d in some]):
                    found.failed += (each for each in group if lost.intersection(demands[each]))
        return found


def _part(whole: Implication, places: list[int]) -> Implication:
    return Implication(whole.when, tuple(whole.then[place] for place in places))


class _Step:
    def __init__(self, solver: Solver, last_variable: int) -> None:
        self._solver = solver
        self._switch = last_variable

    def doubtful(self, when: Sequence[int], then: Sequence[int]) -> set[int]:
        """Those of `then` that do not follow from `when`. The solver is told of those that do."""
        solver, left, lost = self._solver, dict.fromkeys(then), set[int]()
        while left:
            self._switch += 1
            solver.add([[-self._switch, *[-literal for literal in left]]])
            fails = solver.allows([*when, self._switch])
            solver.add([[-self._switch]])
            if not fails:
                unless = [-literal for literal in when]
                solver.add([*unless, literal] for literal in left)
                break
            lost.update(literal for literal in left if not solver.holds(literal))
            left = {literal: None for literal in left if literal not in lost}
        return lost
