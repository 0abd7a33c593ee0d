"""Channel A: the equations as straight-line code."""

from strilka.logic.circuit import Logic
from strilka.logic.evaluators.program import compile_statements
from strilka.logic.expr import All, AnyOf, Expr, Needs, Not, Relay, Was


class Compiled:
    def __init__(self, logic: Logic) -> None:
        self._rest = bytes(len(logic.relays) - logic.input_count)
        self._parts = compile_statements(
            [f"v[{relay.index}] = {_code(equation)}" for relay, equation in logic.equations()]
        )

    def step(self, before: bytes, inputs: bytes) -> bytes:
        now = list(inputs + self._rest)
        for part in self._parts:
            part(now, before)
        return bytes(now)


def _code(expr: Expr) -> str:
    match expr:
        case Relay():
            return f"v[{expr.index}]"
        case Was():
            return f"w[{expr.relay.index}]"
        case Not():
            return f"(not {_code(expr.term)})"
        case Needs():
            return _code(expr.term)
        case All():
            return f"({' and '.join(map(_code, expr.terms)) or 1})"
        case AnyOf():
            return f"({' or '.join(map(_code, expr.terms)) or 0})"
    raise TypeError(expr)
