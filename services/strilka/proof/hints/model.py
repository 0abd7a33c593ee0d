"""What a hint is."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from strilka.logic.expr import Expr
from strilka.proof.properties.watch import Span


class Hint(NamedTuple):
    """At the end of any cycle in which all of `when` hold, so does each of `then`."""

    when: Sequence[Expr]
    then: Sequence[Expr]
    routes: Sequence[str] = ()
    """Where to look for a refutation if it fails."""
    shortcut: bool = False
    """It only saves the solver work within a cycle. It may look back, and is never assumed."""


def alike(one: Expr, other: Expr) -> Iterator[Hint]:
    yield Hint([one], [other])
    yield Hint([other], [one])


def in_step(span: Span) -> Iterator[Hint]:
    yield Hint([span.timer.done], [span.timer.coil])
    yield from alike(span.timer.coil, span.covered)
    yield from alike(span.timer.done, span.over)
