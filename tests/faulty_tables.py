"""Route tables with the slips that an engineer might make."""

from dataclasses import replace

from strilka.routes.model import RouteTable


def omissions(route):
    """Each way of leaving one thing out of a route: its name, and the route without it."""
    for section in route.sections:
        yield section, replace(route, sections=tuple(s for s in route.sections if s != section))
    for column in ("points", "flank"):
        settings = getattr(route, column)
        for point in settings:
            rest = {name: lie for name, lie in settings.items() if name != point}
            yield point, replace(route, **{column: rest})


def without(route, name):
    return dict(omissions(route))[name]


def with_routes(table, *routes):
    """The table with these in place of the routes of the same ids."""
    changed = {route.id: route for route in routes}
    return RouteTable(tuple(changed.get(route.id, route) for route in table.routes))
