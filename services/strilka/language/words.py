"""Commands and the causes of their refusal, in words."""

from collections.abc import Sequence

from strilka import wire
from strilka.logic.causes import Cause, CauseKind
from strilka.routes.model import Route, RouteKind, RouteTable

_Verb = wire.Verb
_COMMANDS: dict[int, str] = {
    _Verb.VERB_CANCEL: "Cancelling {}",
    _Verb.VERB_OPEN: "Opening {}",
    _Verb.VERB_THROW_PLUS: "Throwing point {} to plus",
    _Verb.VERB_THROW_MINUS: "Throwing point {} to minus",
    _Verb.VERB_BLOCK_POINT: "Blocking point {}",
    _Verb.VERB_UNBLOCK_POINT: "Unblocking point {}",
    _Verb.VERB_ACKNOWLEDGE_POINT: "Acknowledging point {}",
    _Verb.VERB_RELEASE: "Preparing the artificial release of {}",
    _Verb.VERB_CONFIRM: "Confirmation",
}
_CAUSES: dict[tuple[str, str], str] = {
    (CauseKind.OCCUPIED, ""): "{} is occupied",
    (CauseKind.OCCUPIED, "recently"): "{} has only just cleared",
    (CauseKind.OCCUPIED, "unreported"): "{} is not reported, and so counts as occupied",
    (CauseKind.UNDETECTED, ""): "point {} is not detected in position",
    (CauseKind.MOVING, ""): "point {} is still moving",
    (CauseKind.BLOCKED, ""): "point {} is blocked",
    (CauseKind.LOCKED, "+"): "point {} is locked in plus",
    (CauseKind.LOCKED, "-"): "point {} is locked in minus",
    (CauseKind.LOCKED, ""): "{} is locked since a cold start, until it is released artificially",
    (CauseKind.NO_ROUTE, ""): "no route stands whole from signal {}",
    (CauseKind.DIRECTION, ""): "the line at {} runs the other way, and is not free to be turned",
    (CauseKind.RELEASING, ""): "{} is being released artificially",
    (CauseKind.LAMP, ""): "a lamp of signal {} has failed",
    (CauseKind.NO_CONTROL, ""): "the object controller is not in control of the field",
    (CauseKind.NOT_LOCKED, ""): "{} is not locked",
    (CauseKind.NOT_PREPARED, ""): "no command of yours is prepared, or its time has run out",
    (CauseKind.TOO_SOON, ""): "it came too soon after the first step, so confirm again",
    (CauseKind.UNKNOWN, ""): "the station has no such command or object",
}
_MOST_LISTED = 8


def route_words(route: Route) -> str:
    return f"{route.start} → {route.to}"


def command_words(command: wire.Command, table: RouteTable) -> str:
    objects = list(command.objects)
    if command.verb in (_Verb.VERB_ROUTE, _Verb.VERB_LOCK):
        if len(objects) == 1 and (route := table.by_id.get(objects[0])):
            kind = "Route" if route.kind is RouteKind.TRAIN else "Shunt"
            return f"{kind} {route_words(route)}{'' if route.main else ' (a variant)'}"
        return f"Route {' → '.join(objects)}"
    listed = ", ".join(objects[:_MOST_LISTED])
    if len(objects) > _MOST_LISTED:
        listed += f" and {len(objects) - _MOST_LISTED} more"
    return _COMMANDS.get(command.verb, "An unknown command").format(listed)


def cause_words(cause: Cause | wire.Cause, table: RouteTable) -> str:
    name = cause.object
    if cause.kind == CauseKind.HOSTILE:
        route = table.by_id.get(cause.detail)
        holder = route_words(route) if route else "another route"
        if cause.object_kind == "route":
            return f"the hostile route {holder} is set"
        return f"{'point ' if cause.object_kind == 'point' else ''}{name} is held by {holder}"
    if cause.kind == CauseKind.NO_ROUTE and cause.detail:
        return f"the table has no such route from {name} to {cause.detail}"
    return _CAUSES.get((cause.kind, cause.detail), f"{cause.kind} {{}}").format(name)


def refusal_words(causes: Sequence[Cause | wire.Cause], table: RouteTable) -> str:
    if len(causes) > _MOST_LISTED and all(each.kind == CauseKind.NOT_LOCKED for each in causes):
        return "none of them is locked"
    return "; ".join(dict.fromkeys(cause_words(cause, table) for cause in causes))
