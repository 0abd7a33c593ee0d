"""From a step to a command, and the station that it is for."""

from strilka import wire
from strilka.language.steps import Order, SetRoute
from strilka.plan.model import LineEnd
from strilka.routes.choice import choose_route
from strilka.routes.model import Route
from strilka.workstation.overview import Overview
from strilka.workstation.picture import Picture


def for_order(step: Order, operator: str, overview: Overview) -> tuple[Picture, wire.Command]:
    command = wire.Command(operator=operator, verb=step.verb, objects=step.objects)
    if step.verb == wire.Verb.VERB_CONFIRM:
        theirs = [p for p in overview.stations if p.entry.state.prepared.operator == operator]
        # Of two that wait, the later is meant, and that has more of its time left.
        theirs.sort(key=lambda each: -(each.seconds_left("station", "", "too_late") or 1e9))
        named = overview.showing(*step.where) if step.where[1] else []
        picture = (named or theirs or overview.stations)[0]
        command.ticket = picture.entry.state.prepared.ticket
        return picture, command
    pictures = overview.showing(*step.where)
    if step.where[0] == "section":
        # Of two stations that watch it, one that shows it occupied.
        pictures = sorted(pictures, key=lambda each: each.is_up(*step.where, "clear"))
    if step.verb == wire.Verb.VERB_RELEASE:
        own = [name for name in step.objects if name in pictures[0].site.plan.sections]
        command.objects[:] = own
    return pictures[0], command


def for_route(step: SetRoute, operator: str, picture: Picture) -> tuple[Route | None, wire.Command]:
    table = picture.site.table
    if step.to:
        route = choose_route(table, step.kind, step.signal, step.to, step.via)
    else:
        routes = [each for each in table.by_start.get(step.signal, ()) if each.kind is step.kind]
        standing = [each for each in routes if picture.is_up("route", each.id, "set")]
        lying = [
            each
            for each in routes
            if all(picture.detection(point) == lie.leg for point, lie in each.points.items())
        ]
        route = next(iter(standing + lying), None)
    objects = [route.id] if route else [step.signal, step.to or "where the points lead"]
    return route, wire.Command(operator=operator, verb=step.verb, objects=objects)


def end_of(route: Route, picture: Picture) -> LineEnd | None:
    """The end of a line from which a departure leaves."""
    inside = (
        route.sections[-1] if route.sections else picture.site.plan.signals[route.start].approach
    )
    ends = picture.site.plan.ends
    return next((e for e in ends if (e.inside, e.sections[0]) == (inside, route.to)), None)
