"""The logic as plain data, so that a recording can be replayed after the templates have changed.

In an expression a number is a relay, and a list is an operator followed by its operands.
"""

from typing import Any

from strilka.logic.causes import Cause, CauseKind
from strilka.logic.circuit import Logic, Timer
from strilka.logic.expr import All, AnyOf, Expr, Needs, Not, Relay, RelayName, Was


def store(logic: Logic) -> dict[str, Any]:
    """All but the relays' names, which `restore` takes apart from it."""
    return {
        "equations": [_store(equation) for _, equation in logic.equations()],
        "timers": [
            [timer.coil.index, timer.expired.index, timer.done.index, timer.duration_ms]
            for timer in logic.timers
        ],
        "passages": {name: [r.index for r in relays] for name, relays in logic.passages.items()},
    }


def restore(names: list[list[str]], stored: dict[str, Any]) -> Logic:
    relays = [Relay(RelayName(*name)) for name in names]
    for index, relay in enumerate(relays):
        relay.index = index
    input_count = len(relays) - len(stored["equations"])
    for relay, equation in zip(relays[input_count:], stored["equations"], strict=True):
        relay.when(_restore(equation, relays))
    timers = [Timer(relays[a], relays[b], relays[c], int(ms)) for a, b, c, ms in stored["timers"]]
    passages = {name: [relays[i] for i in indexes] for name, indexes in stored["passages"].items()}
    return Logic(relays, input_count, timers, passages)


def _store(expr: Expr) -> object:
    match expr:
        case Relay():
            return expr.index
        case Was():
            return ["was", expr.relay.index]
        case Not():
            return ["not", _store(expr.term)]
        case Needs():
            return ["needs", _store(expr.term), *map(str, expr.cause)]
        case All() | AnyOf():
            return ["all" if isinstance(expr, All) else "any", *map(_store, expr.terms)]
    raise TypeError(expr)


def _restore(stored: object, relays: list[Relay]) -> Expr:
    match stored:
        case int(index):
            return relays[index]
        case ["was", int(index)]:
            return relays[index].was
        case ["not", term]:
            return Not(_restore(term, relays))
        case ["needs", term, str(kind), *about]:
            return Needs(_restore(term, relays), Cause(CauseKind(kind), *map(str, about)))
        case ["all" | "any" as gate, *terms]:
            return (All if gate == "all" else AnyOf)(tuple(_restore(t, relays) for t in terms))
    raise ValueError("not an expression")
