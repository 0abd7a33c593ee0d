"""A route table as plain values, exactly as it is, for Strilka's own files."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from strilka.plan.model import Position
from strilka.routes.model import Route, RouteKind, RouteTable


def store_table(table: RouteTable) -> dict[str, Any]:
    names = [field.name for field in fields(Route)]
    return {
        "routes": [{name: getattr(route, name) for name in names} for route in table.routes],
        "also_hostile": {name: list(each) for name, each in table.also_hostile.items()},
    }


def restore_table(facts: Mapping[str, Any]) -> RouteTable:
    hostile = {name: tuple(each) for name, each in facts["also_hostile"].items()}
    return RouteTable(tuple(map(_route, facts["routes"])), hostile)


def _route(facts: Mapping[str, Any]) -> Route:
    typed: dict[str, Any] = {
        key: tuple(each) if isinstance(each, list) else each for key, each in facts.items()
    }
    for key in ("points", "flank"):
        typed[key] = {point: Position(lie) for point, lie in facts[key].items()}
    typed["kind"] = RouteKind(facts["kind"])
    return Route(**typed)
