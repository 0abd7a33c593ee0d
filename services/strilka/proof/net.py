"""One cycle of the logic as a net of AND gates: what the SAT solver and AIGER are given.

A literal is a variable's number, negative for its complement. Variable 1 is always true.
"""

from collections.abc import Iterable, Mapping, Sequence

from strilka.logic.circuit import Logic
from strilka.logic.expr import All, AnyOf, Expr, Needs, Not, Relay, Was

TRUE = 1


def is_command(relay: Relay) -> bool:
    return relay.name.role.endswith("asked")


class Net:
    def __init__(self, logic: Logic) -> None:
        self.size = TRUE
        self.gates: dict[tuple[int, ...], int] = {}
        """The variable of each gate by what it joins. Each comes after all that it reads."""
        self.inputs = {relay: self._variable() for relay in logic.relays[: logic.input_count]}
        self.latches: dict[Relay, int] = {}
        """The variable that holds a relay as it was in the cycle before."""
        self._now: dict[Expr, int] = dict(self.inputs.items())
        self._before: dict[Expr, int] = {}
        for relay, equation in logic.equations():
            self._now[relay] = self.now(equation)

    def now(self, expr: Expr) -> int:
        """An expression's value in this cycle."""
        if (known := self._now.get(expr)) is not None:
            return known
        if type(expr) is Not:
            return -self.now(expr.term)
        if type(expr) is All:
            literal = self.all_of(map(self.now, expr.terms))
        elif type(expr) is AnyOf:
            literal = -self.all_of([-self.now(term) for term in expr.terms])
        elif type(expr) is Was:
            literal = self.before(expr.relay)
        elif type(expr) is Needs:
            literal = self.now(expr.term)
        else:
            raise ValueError(f"{expr!r} is read before it is set")
        self._now[expr] = literal
        return literal

    def before(self, expr: Expr) -> int:
        """An expression's value in the cycle before. It must not itself look back."""
        if (known := self._before.get(expr)) is not None:
            return known
        if type(expr) is Not:
            return -self.before(expr.term)
        if type(expr) is All:
            literal = self.all_of(map(self.before, expr.terms))
        elif type(expr) is AnyOf:
            literal = -self.all_of([-self.before(term) for term in expr.terms])
        elif type(expr) is Relay:
            literal = self.latches[expr] = self._variable()
        else:
            raise ValueError(f"{expr!r} cannot be taken back a cycle")
        self._before[expr] = literal
        return literal

    def all_of(self, literals: Iterable[int]) -> int:
        joined = set(literals)
        joined.discard(TRUE)
        if -TRUE in joined:
            return -TRUE
        if len(joined) < 2:
            return joined.pop() if joined else TRUE
        key = tuple(sorted(joined))
        if (gate := self.gates.get(key)) is None:
            gate = self.gates[key] = self._variable()
        return gate

    def at_most_one(self, literals: Sequence[int]) -> int:
        """By rows and columns, so that one literal that comes up stirs few gates."""
        if len(literals) < 7:
            pairs = ((a, b) for place, a in enumerate(literals) for b in literals[:place])
            return self.all_of([-self.all_of(pair) for pair in pairs])
        width = int(len(literals) ** 0.5) + 1
        rows = [literals[start : start + width] for start in range(0, len(literals), width)]
        columns = [literals[start::width] for start in range(width)]
        return self.all_of(
            self.at_most_one([-self.all_of(-each for each in group) for group in groups])
            for groups in (rows, columns)
        )

    def evaluate(self, given: Mapping[int, int], lanes: int = 1) -> list[int]:
        """Every literal's value, from those of the inputs and latches; any not given is down.

        Each bit of `lanes` is a run of its own. A negative literal indexes the list from its end.
        """
        values = [0] * (self.size + 1) + [lanes] * self.size
        for variable, bits in (*given.items(), (TRUE, lanes)):
            values[variable], values[-variable] = bits, bits ^ lanes
        for joined, gate in self.gates.items():
            bits = lanes
            for each in joined:
                if not (bits := bits & values[each]):
                    break
            else:
                values[gate], values[-gate] = bits, bits ^ lanes
        return values

    def _variable(self) -> int:
        self.size += 1
        return self.size
