"""Goes through a list of questions in order, on several cores. Each answer helps the next."""

from collections.abc import Generator, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from strilka.proof.crew import Crew, cores
from strilka.proof.solver import Deadline
from strilka.proof.step import Step

WORTH_SHARING = 5000
"""Fewer questions are answered in one process."""
_TURN = 16
"""So many in a row go to one process, since neighbours have much in common."""
_CALM = 300
"""After a doubt, workers are started again once so many questions have raised none."""


class Question(NamedTuple):
    when: Sequence[int]
    then: Sequence[int]
    is_lemma: bool
    """What holds of it is worth telling the solver."""


def doubts(step: Step, questions: Sequence[Question], deadline: Deadline) -> Generator[set[int]]:
    """For each question in turn, the conclusions that do not follow.

    A worker takes all earlier lemmas on trust. So its yes is read only once they have all been
    shown, and at the first doubt the workers are dismissed. Nothing else of theirs is believed.
    """
    processes = cores() if len(questions) >= WORTH_SHARING else 1
    hire_at = 0
    with Crew(deadline) as crew:
        for place, (when, then, is_lemma) in enumerate(questions):
            if place == hire_at:
                crew.hire(processes - 1, partial(_share, step, questions, place, processes))
            lost = set() if crew.says_yes(_turn(place, processes)) else step.doubtful(when, then)
            if lost:
                crew.dismiss()
                hire_at = place + _CALM
            if is_lemma:
                step.assume(when, [each for each in then if each not in lost])
            yield lost


def _turn(place: int, processes: int) -> int:
    return place // _TURN % processes


def _share(
    step: Step, questions: Sequence[Question], start: int, processes: int, number: int
) -> Iterator[bool]:
    for place, (when, then, is_lemma) in enumerate(questions[start:], start):
        if _turn(place, processes) == number:
            yield not step.doubtful(when, then)
        if is_lemma:
            step.assume(when, then)
