"""CaDiCaL, with a time limit."""

import time
from collections.abc import Iterable, Sequence

from pysat.solvers import Cadical195

_CONFLICTS_BETWEEN_LOOKS = 2000
_OPTIONS = {"inprocessing": 0, "lucky": 0, "stabilize": 0, "phase": 0, "chrono": 0}
"""Thousands of easy questions are asked of one formula, and simplifying it does not pay."""
_FOR_EASY_QUESTIONS = {"reduceint": 20_000, "restartint": 200, "rephase": 0, "compact": 0}
"""Tidying up takes longer than hundreds of them."""


class OutOfTimeError(Exception):
    pass


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise OutOfTimeError


class Solver:
    def __init__(self, deadline: Deadline, *, many_easy_questions: bool = False) -> None:
        self._deadline = deadline
        self._solver = Cadical195()
        self._solver.configure(_OPTIONS | (_FOR_EASY_QUESTIONS if many_easy_questions else {}))
        self._model: list[int] = []

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        add_clause = self._solver.add_clause
        for clause in clauses:
            add_clause(clause)

    def allows(self, literals: Sequence[int]) -> bool:
        """Whether the clauses can hold with these literals true. If so, `holds` tells how."""
        while True:
            self._deadline.check()
            self._solver.conf_budget(_CONFLICTS_BETWEEN_LOOKS)
            if (answer := self._solver.solve_limited(literals)) is not None:
                self._model = self._solver.get_model() if answer else []
                return bool(answer)

    def soon_rules_out(self, literals: Sequence[int], decisions: int) -> bool:
        """True only if these literals cannot all hold. False says nothing."""
        self._deadline.check()
        self._solver.conf_budget(_CONFLICTS_BETWEEN_LOOKS)
        self._solver.dec_budget(decisions)
        return self._solver.solve_limited(literals) is False

    def holds(self, literal: int) -> bool:
        variable = abs(literal)
        is_up = variable <= len(self._model) and self._model[variable - 1] > 0
        return is_up == (literal > 0)

    def to_blame(self) -> list[int]:
        """After `allows` said no: some of its literals that cannot all be true."""
        return list(self._solver.get_core() or ())
