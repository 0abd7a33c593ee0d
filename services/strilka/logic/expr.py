"""Boolean expressions over relays, written with &, | and ~."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from strilka.logic.causes import Cause


class Expr:
    __slots__ = ()

    def __and__(self, other: "Expr") -> "Expr":
        return all_of((self, other))

    def __or__(self, other: "Expr") -> "Expr":
        return any_of((self, other))

    def __invert__(self) -> "Expr":
        return Not(self)

    def __bool__(self) -> bool:
        raise TypeError("an expression has no truth value: use &, | and ~")


class RelayName(NamedTuple):
    kind: str
    """`station`, `section`, `point`, `pair`, `signal`, `route`, `passage`, `end` or `code`."""
    owner: str
    role: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))


class Relay(Expr):
    """A relay as it stands in this cycle. Without an equation it is an input."""

    __slots__ = ("_text", "equation", "index", "name", "was")

    def __init__(self, name: RelayName) -> None:
        self.name = name
        self.equation: Expr | None = None
        self.index = -1
        self.was = Was(self)
        self._text = f"[{name}]"

    def when(self, equation: Expr) -> None:
        """The relay is up in exactly those cycles in which `equation` holds."""
        if self.equation is not None:
            raise ValueError(f"{self.name} has two equations")
        self.equation = equation

    def __repr__(self) -> str:
        return self._text


class Was(Expr):
    """A relay as it stood at the end of the cycle before. Before the first cycle all are down."""

    __slots__ = ("relay",)

    def __init__(self, relay: Relay) -> None:
        self.relay = relay

    def __repr__(self) -> str:
        return f"was{self.relay!r}"


class Not(Expr):
    __slots__ = ("term",)

    def __init__(self, term: Expr) -> None:
        self.term = term

    def __repr__(self) -> str:
        return f"~{self.term!r}"


class All(Expr):
    __slots__ = ("terms",)

    def __init__(self, terms: tuple[Expr, ...]) -> None:
        self.terms = terms

    def __repr__(self) -> str:
        return f"({' & '.join(map(repr, self.terms))})" if self.terms else "true"


class AnyOf(Expr):
    __slots__ = ("terms",)

    def __init__(self, terms: tuple[Expr, ...]) -> None:
        self.terms = terms

    def __repr__(self) -> str:
        return f"({' | '.join(map(repr, self.terms))})" if self.terms else "false"


class Needs(Expr):
    """Has the value of `term`, and names the cause of a refusal when that is false."""

    __slots__ = ("cause", "term")

    def __init__(self, term: Expr, cause: Cause) -> None:
        self.term = term
        self.cause = cause

    def __repr__(self) -> str:
        return repr(self.term)


TRUE = All(())
FALSE = AnyOf(())


def all_of(terms: Iterable[Expr]) -> Expr:
    flat = _flatten(terms, All)
    if FALSE in flat:
        return FALSE
    return flat[0] if len(flat) == 1 else All(flat) if flat else TRUE


def any_of(terms: Iterable[Expr]) -> Expr:
    flat = _flatten(terms, AnyOf)
    if TRUE in flat:
        return TRUE
    return flat[0] if len(flat) == 1 else AnyOf(flat) if flat else FALSE


def _flatten(terms: Iterable[Expr], gate: type[All] | type[AnyOf]) -> tuple[Expr, ...]:
    flat: list[Expr] = []
    for term in terms:
        if isinstance(term, gate):
            flat += term.terms
        else:
            flat.append(term)
    return tuple(dict.fromkeys(flat))


def contacts(expr: Expr) -> Iterator[Relay | Was]:
    """The relays that an expression reads."""
    stack = [expr]
    while stack:
        term = stack.pop()
        if type(term) is Relay or type(term) is Was:
            yield term
        elif type(term) is All or type(term) is AnyOf:
            stack += term.terms
        elif type(term) is Not or type(term) is Needs:
            stack.append(term.term)


def value(expr: Expr, now: bytes, before: bytes) -> bool:
    """The plain meaning of an expression, given one byte for each relay in two cycles."""
    match expr:
        case Relay():
            return bool(now[expr.index])
        case Was():
            return bool(before[expr.relay.index])
        case Not():
            return not value(expr.term, now, before)
        case Needs():
            return value(expr.term, now, before)
        case All():
            return all(value(term, now, before) for term in expr.terms)
        case AnyOf():
            return any(value(term, now, before) for term in expr.terms)
    raise TypeError(expr)
