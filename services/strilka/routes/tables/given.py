"""A route table that was read from a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from strilka.errors import Problem
from strilka.routes.model import RouteTable


@dataclass(frozen=True, eq=False)
class GivenTable(RouteTable):
    """With what the file says besides, which `differences` reports and the logic never uses."""

    listed_hostile: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """For each route whose hostile routes the file lists, that list."""
    silent_on_signals_alone: frozenset[str] = frozenset()
    remarks: tuple[Problem, ...] = ()
    """What the file holds that does not count."""
