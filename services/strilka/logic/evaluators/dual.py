"""Channel B: the dual equations on inverted state, so that a stuck bit errs the other way."""

from strilka.logic.circuit import Logic
from strilka.logic.evaluators.program import compile_statements
from strilka.logic.expr import All, AnyOf, Expr, Needs, Not, Relay, Was

_INVERT = bytes.maketrans(b"\0\1", b"\1\0")


class Dual:
    def __init__(self, logic: Logic) -> None:
        self._rest = [1] * (len(logic.relays) - logic.input_count)
        self._parts = compile_statements(
            [f"v[{relay.index}] = {_is(equation, False)}" for relay, equation in logic.equations()]
        )

    def step(self, before: bytes, inputs: bytes) -> bytes:
        down = [*inputs.translate(_INVERT), *self._rest]
        were_down = before.translate(_INVERT)
        for part in self._parts:
            part(down, were_down)
        return bytes(down).translate(_INVERT)


def _is(expr: Expr, truth: bool) -> str:
    """Code for "`expr` has this truth value", where a stored 1 means that a relay is down."""
    if isinstance(expr, Not | Needs):
        return _is(expr.term, truth != isinstance(expr, Not))
    if isinstance(expr, Relay | Was):
        cell = f"v[{expr.index}]" if isinstance(expr, Relay) else f"w[{expr.relay.index}]"
        return f"not {cell}" if truth else cell
    if isinstance(expr, All | AnyOf):
        needs_every = isinstance(expr, All) == truth
        terms = [_is(term, truth) for term in expr.terms] or [str(int(needs_every))]
        return f"({(' and ' if needs_every else ' or ').join(terms)})"
    raise TypeError(expr)
