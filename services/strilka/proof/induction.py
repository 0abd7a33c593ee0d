"""Induction over one cycle, with hints that are dropped until the rest prove each other.

A round assumes every hint of the cycle before, and asks whether each hint and each property then
holds in this one. Nothing is proved until a round drops no hint (the Houdini algorithm).
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

from strilka.logic.expr import TRUE, Expr
from strilka.proof.districts import Districts
from strilka.proof.hints.model import Hint
from strilka.proof.properties.model import Property
from strilka.proof.questions import Question, doubts
from strilka.proof.solver import Deadline, Solver
from strilka.proof.step import Gates, Step
from strilka.proof.system import Implication, System

SMALL_NET = 15_000
"""One of fewer variables goes straight to a solver that knows everything."""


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
        together: dict[Expr, list[Property]] = {}
        for each in system.properties:
            subject = each.demands[0].holds if each.when is TRUE else each.when
            together.setdefault(subject, []).append(each)
        questions = [
            ((*each.hint.when, *each.hint.then)[0], _part(each.now, each.kept))
            for each in self.candidates
        ]
        for subject, group in together.items():
            (when,) = {system.properties[each].when for each in group}
            then = tuple(literal for each in group for literal in system.properties[each].then)
            questions.append((subject, Implication(when, then)))
        lost = self._doubts(questions, progress)
        for candidate, doubted in zip(self.candidates, lost, strict=False):
            if gone := [place for place in candidate.kept if candidate.now.then[place] in doubted]:
                candidate.kept = [place for place in candidate.kept if place not in gone]
                if candidate.before:
                    found.lost.append(_part(candidate.before, gone))
                    found.dropped.append(candidate.hint)
        for group, doubted in zip(together.values(), lost[len(self.candidates) :], strict=True):
            found.failed += (p for p in group if doubted.intersection(system.properties[p].then))
        return found

    def _doubts(
        self, questions: Sequence[tuple[Expr, Implication]], progress: Callable[[int, int], None]
    ) -> list[set[int]]:
        """For each question, the conclusions that do not follow.

        What a district doubts is asked again of a solver that knows everything.
        """
        system, assumed = self._system, [each.before for each in self.invariants()]
        lost = [set(implication.then) for _, implication in questions]
        done = 0

        def ask(places: Sequence[int], gates: Gates, facts: Iterable[Implication]) -> None:
            nonlocal done
            asked = []
            for place in places:
                when, then = questions[place][1]
                left = [each for each in then if each in lost[place]]
                asked.append(Question(when, left, is_lemma=place < len(self.candidates)))
            with Solver(self._deadline, many_easy_questions=True) as solver:
                step = Step(solver, gates)
                step.assume((), [system.assumed])
                for fact in facts:
                    step.assume(*fact)
                with closing(doubts(step, asked, self._deadline)) as answers:
                    for place, answer in zip(places, answers, strict=True):
                        progress(min(done, len(questions) - 1), len(questions))
                        lost[place] = answer
                        done += 1

        if system.net.size > SMALL_NET:
            districts = Districts(system)
            for places, facts in districts.share_out(questions, assumed):
                ask(places, districts.gates, facts)
        if left := [place for place, doubted in enumerate(lost) if doubted]:
            ask(left, {gate: joined for joined, gate in system.net.gates.items()}, assumed)
        return lost


def _part(whole: Implication, places: list[int]) -> Implication:
    return Implication(whole.when, tuple(whole.then[place] for place in places))
