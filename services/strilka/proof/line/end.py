"""One end of a line, cut out of its station's logic.

Only the five relays of the handshake keep their memory. But for the release after a cold start,
whatever else they read may take any value in any cycle, so
 every run of the real station is also a run of the cut-out.
"""

from collections.abc import Iterable
from enum import IntEnum, IntFlag
from functools import cache
from typing import NamedTuple

from strilka.logic.circuit import Logic
from strilka.logic.expr import All, AnyOf, Expr, Needs, Not, Relay, Was
from strilka.plan.model import LineEnd


class Up(IntFlag):
    """The relays of the handshake. All but the last are told to the far end."""

    CLAIM = 1
    CONSENT = 2
    REFUSAL = 4
    SENDING = 8
    RECEIVING = 16


WORDS = 15
SILENCE = 16
"""Stands for the far end's words when it is not heard."""

_ROLES = ("claim", "consent", "refusal", "sending", "receiving")
_TOLD = _ROLES[:4]
_GIVEN = (
    *_ROLES,
    *(f"far_{r}" for r in _TOLD),
    "silence",
    "known_empty",
    "restored",
    "was_restored",
)


class Stage(IntEnum):
    """How a cycle stands to the release of the section at the limit, which is once and for good."""

    LOCKED = 0b000
    KNOWN_EMPTY = 0b011
    RELEASED_NOW = 0b010
    RELEASED = 0b110


Term = tuple[str, "int | tuple[Term, ...]"]
"""`given` or `free` with a number, or `all`, `any` or `not` with its terms."""


class Shape(NamedTuple):
    """The five equations with no name left in them, so that like ends are proved once."""

    equations: tuple[Term, ...]
    free_count: int


def shape_of(logic: Logic, end: LineEnd, far: LineEnd) -> Shape:
    cut = _Cut(logic, end, far)
    terms = [cut.bound([logic.relay("end", end.name, role)], "all") for role in _ROLES]
    return Shape(tuple(terms), len(cut.free))


@cache
def moves(shape: Shape, relays: int, hears: int, stage: Stage) -> list[int]:
    """Each state that one cycle can lead to. Every choice of the free terms has a bit's lane."""
    given = relays | hears << 5 | stage << 10
    lanes, free = 1, list[int]()
    for count in range(shape.free_count):
        width = 1 << count
        free = [*(each | each << width for each in free), lanes << width]
        lanes |= lanes << width

    def value(term: Term) -> int:
        gate, parts = term
        if isinstance(parts, int):
            return free[parts] if gate == "free" else lanes * (given >> parts & 1)
        bits = lanes
        for part in parts:
            bits &= value(part) if gate == "all" else ~value(part)
        return lanes ^ bits if gate == "any" else bits

    states = {0: lanes}
    for place, bits in enumerate(map(value, shape.equations)):
        halves = (
            half
            for state, among in states.items()
            for half in ((state, among & ~bits), (state | 1 << place, among & bits))
        )
        states = {state: among for state, among in halves if among}
    return list(states)


class _Cut:
    def __init__(self, logic: Logic, end: LineEnd, far: LineEnd) -> None:
        self._name = end.name
        self.free: dict[object, int] = {}
        given: dict[str, Expr] = {role: logic.relay("end", end.name, role).was for role in _ROLES}
        given["known_empty"] = logic.relay("station", "", "known_empty")
        given["restored"] = restored = logic.relay("section", end.inside, "restored")
        given["was_restored"] = restored.was
        self._terms: dict[Expr, Term | None] = {}
        if far.station == end.station:
            given |= {f"far_{role}": logic.relay("end", far.name, role).was for role in _TOLD}
        else:
            given |= {f"far_{role}": logic.relay("end", end.name, f"far_{role}") for role in _TOLD}
            self._terms[logic.relay("end", end.name, "heard")] = ("not", (_given("silence"),))
        self._terms |= {expr: _given(role) for role, expr in given.items()}

    def bound(self, parts: Iterable[Expr], gate: str) -> Term:
        """Those of a gate's terms that are wholly free become one."""
        terms = {part: self._term(part) for part in parts}
        loose = frozenset(part for part, term in terms.items() if term is None)
        rest = [self._free((gate, loose))] if loose else []
        return gate, (*filter(None, terms.values()), *rest)

    def _free(self, key: object) -> Term:
        return "free", self.free.setdefault(key, len(self.free))

    def _term(self, expr: Expr) -> Term | None:
        """None for what reads nothing of the handshake."""
        if expr not in self._terms:
            self._terms[expr] = self._translate(expr)
        return self._terms[expr]

    def _translate(self, expr: Expr) -> Term | None:
        match expr:
            case Relay():
                is_ours = expr.name[:2] == ("end", self._name)
                return self._term(expr.equation) if is_ours and expr.equation is not None else None
            case Was():
                return None
            case Needs():
                return self._term(expr.term)
            case Not():
                term = self._term(expr.term)
                return ("not", (term,)) if term else None
            case All() | AnyOf():
                if expr.terms and not any(map(self._term, expr.terms)):
                    return None
                return self.bound(expr.terms, "all" if isinstance(expr, All) else "any")
        raise TypeError(expr)


def _given(role: str) -> Term:
    return "given", _GIVEN.index(role)
