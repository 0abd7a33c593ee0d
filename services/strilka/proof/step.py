"""Asks a solver what follows within one cycle, and keeps it to the matter in hand."""

from collections.abc import Iterable, Mapping, Sequence

from strilka.proof.net import TRUE
from strilka.proof.solver import Solver

Gates = Mapping[int, Sequence[int]]
"""What each gate joins. A gate that is left out may take any value."""

_QUICK_DECISIONS = 8
_LONGEST_PAUSE = 32
_LEADS = 24
_WIDE_GATE = 12


class Step:
    """A gate reaches the solver only when it is needed, and only in the direction that is needed.

    So an assumption does not ripple through parts of the station that nothing has asked about.
    """

    def __init__(self, solver: Solver, gates: Gates) -> None:
        self._solver = solver
        self._gates = gates
        self._size = 0
        self._skips = self._pause = 0
        self._given: dict[int, int] = {}
        """The solver's literal for each of the net's that, if true there, has its consequences."""
        self.assume((), [TRUE])

    def assume(self, when: Sequence[int], then: Iterable[int]) -> None:
        unless = self._give([-each for each in when])
        self._solver.add([[*unless, each] for each in self._give(then)])

    def doubtful(self, when: Sequence[int], then: Sequence[int]) -> set[int]:
        """Those of `then` that do not follow from `when`."""
        lost, left = set[int](), list(dict.fromkeys(then))
        while left and self._may_fail(when, left):
            lost.update(each for each in left if self._solver.holds(self._given[-each]))
            left = [each for each in left if each not in lost]
        return lost

    def _may_fail(self, when: Sequence[int], then: Sequence[int]) -> bool:
        solver, denied = self._solver, [-each for each in then]
        case, failures = self._give(when), self._give(denied)
        switch = self._size = self._size + 1
        solver.add([[-switch, *failures]])
        case.append(switch)
        fails = not self._is_soon_ruled_out(case) and self._search(case, self._leads(when, denied))
        solver.add([[-switch]])
        return fails

    def _search(self, case: Sequence[int], leads: Sequence[int]) -> bool:
        """The solver tries its newest variables first, as false, so each lead gets a new one.

        Left to itself it would go through all that earlier questions were about. A lead's clause
        can always be met by its own variable, so it changes no answer.
        """
        given = self._give(reversed(leads))
        clauses = [[own, lead] for own, lead in enumerate(given, self._size + 1)]
        self._size += len(clauses)
        self._solver.add(clauses)
        found = self._solver.allows(case)
        self._solver.add([[own] for own, _ in clauses])
        return found

    def _is_soon_ruled_out(self, case: Sequence[int]) -> bool:
        """Many questions need no search. Like ones come in a row, so a miss earns a pause."""
        if self._skips:
            self._skips -= 1
            return False
        if self._solver.soon_rules_out(case, _QUICK_DECISIONS):
            self._pause //= 2
            return True
        self._skips = self._pause = min(2 * self._pause + 4, _LONGEST_PAUSE)
        return False

    def _leads(self, when: Sequence[int], denied: Sequence[int]) -> list[int]:
        """The nearest literals that could bring a failure about, worth trying one by one."""
        leads = list(denied) if len(denied) > 1 else []
        enough, queue = len(leads) + _LEADS, [*when, *denied[:3]]
        seen = set(queue)
        for literal in queue:
            if len(leads) >= enough or len(queue) > 4 * _LEADS:
                break
            if len(joined := self._gates.get(abs(literal), ())) <= _WIDE_GATE:
                causes = joined if literal > 0 else [-each for each in joined]
                fresh = [each for each in causes if each not in seen]
                seen.update(fresh)
                queue += fresh
                if literal < 0:
                    leads += fresh
        return leads

    def _give(self, literals: Iterable[int]) -> list[int]:
        given = self._given
        return [given.get(each) or self._define(each) for each in literals]

    def _define(self, literal: int) -> int:
        given, gates, clauses = self._given, self._gates, list[list[int]]()
        waiting: list[int] = []

        def number(new: int) -> int:
            if not (own := -given.get(-new, 0)):
                own = self._size = self._size + 1
                own = own if new > 0 else -own
            given[new] = own
            waiting.append(new)
            return own

        number(literal)
        while waiting:
            if joined := gates.get(abs(gate := waiting.pop())):
                unless = -given[gate]
                if gate > 0:
                    clauses += [[unless, given.get(each) or number(each)] for each in joined]
                else:
                    clauses.append(
                        [unless, *[given.get(-each) or number(-each) for each in joined]]
                    )
        self._solver.add(clauses)
        return given[literal]
