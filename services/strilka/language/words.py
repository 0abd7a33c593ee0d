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
    _Verb.VERB_BLOCK_SIGNAL: "Blocking signal {}",
    _Verb.VERB_UNBLOCK_SIGNAL: "Unblocking signal {}",
    _Verb.VERB_BLOCK_SECTION: "Blocking {}",
    _Verb.VERB_UNBLOCK_SECTION: "Unblocking {}",
    _Verb.VERB_FENCE: "Fencing {}",
    _Verb.VERB_UNFENCE: "Unfencing {}",
    _Verb.VERB_GIVE_LOCAL: "Giving point {} to local control",
    _Verb.VERB_TAKE_BACK: "Taking point {} back",
    _Verb.VERB_LOCAL_PLUS: "Throwing point {} to plus from the post",
    _Verb.VERB_LOCAL_MINUS: "Throwing point {} to minus from the post",
    _Verb.VERB_DAY: "Day supply",
    _Verb.VERB_NIGHT: "Night supply",
    _Verb.VERB_BLACKOUT: "Blackout supply",
    _Verb.VERB_TURN: "Turning line {}",
    _Verb.VERB_CONSENT: "Consent to a train on line {}",
    _Verb.VERB_ARRIVAL: "Giving arrival on line {}",
    _Verb.VERB_AUXILIARY_THROW: "Preparing the auxiliary throw of point {}",
    _Verb.VERB_AUXILIARY_TURN: "Preparing the auxiliary turn of line {}",
    _Verb.VERB_ARTIFICIAL_ARRIVAL: "Preparing the artificial arrival on line {}",
    _Verb.VERB_AXLE_RESET: "Preparing the reset of the axle counter of {}",
    _Verb.VERB_DUMMY: "Preparing the dummy of {}",
}
_FOR_AN_END = (
    _Verb.VERB_TURN, _Verb.VERB_CONSENT, _Verb.VERB_ARRIVAL, _Verb.VERB_AUXILIARY_TURN,
    _Verb.VERB_ARTIFICIAL_ARRIVAL,
)  # fmt: skip
_CAUSES: dict[tuple[str, str], str] = {
    (CauseKind.OCCUPIED, ""): "{} is occupied",
    (CauseKind.OCCUPIED, "recently"): "{} has only just cleared",
    (CauseKind.OCCUPIED, "unreported"): "{} is not reported, and so counts as occupied",
    (CauseKind.UNDETECTED, ""): "point {} is not detected in position",
    (CauseKind.MOVING, ""): "point {} is still moving",
    (CauseKind.OCCUPIED, "dummy"): "{} is on a dummy, and is not entered as clear",
    (CauseKind.BLOCKED, ""): "{kind} {} is blocked",
    (CauseKind.FENCED, ""): "{} is fenced",
    (CauseKind.LOCAL, ""): "point {} is under local control",
    (CauseKind.LOCAL, "not"): "point {} has not been given to local control",
    (CauseKind.DUMMY, ""): "{kind} {} is on a dummy",
    (CauseKind.DUMMY, "not"): "{kind} {} is not on a dummy",
    (CauseKind.DUMMY, "unentered"): "point {} is on a dummy, and needs its position entered anew",
    (CauseKind.OPEN, ""): "signal {} is open already",
    (CauseKind.NO_LINK, ""): "the station beyond {} is not heard",
    (CauseKind.TURNING, ""): "the line at {} is being turned",
    (CauseKind.NO_CONSENT, ""): "the station beyond {} does not give the line",
    (CauseKind.NOT_ARRIVED, ""): "the train on the line at {} is not known to have arrived",
    (CauseKind.NOT_ARRIVED, "none"): "no train is awaited on the line at {}",
    (CauseKind.NOT_OCCUPIED, ""): "the counter of {} does not show it occupied",
    (CauseKind.LOCKED, "+"): "point {} is locked in plus",
    (CauseKind.LOCKED, "-"): "point {} is locked in minus",
    (CauseKind.LOCKED, ""): "{} is locked since a cold start, until it is released artificially",
    (CauseKind.NO_ROUTE, ""): "no route stands whole from signal {}",
    (CauseKind.DIRECTION, ""): "the line at {} is not set this way",
    (CauseKind.RELEASING, ""): "{kind} {} is being released",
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
    if command.verb == _Verb.VERB_CALLING_ON:
        route = table.by_id.get(objects[0]) if objects else None
        return f"Preparing calling-on {route_words(route) if route else ' → '.join(objects)}"
    if command.verb in _FOR_AN_END:
        objects = [name.rpartition("@")[0] for name in objects]
    elif command.verb in (_Verb.VERB_AUXILIARY_THROW, _Verb.VERB_DUMMY):
        objects = [f"{' '.join(objects[:-1])}: {' '.join(objects[-1:])},"]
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
        if cause.object_kind == "signal":
            return f"a route is set from signal {name}"
        return f"{'point ' if cause.object_kind == 'point' else ''}{name} is held by {holder}"
    if (cause.kind, cause.object_kind) == (CauseKind.LAMP, "section"):
        return f"the signal beyond {name} cannot show red"
    if cause.kind == CauseKind.NO_ROUTE and cause.detail:
        return f"the table has no such route from {name} to {cause.detail}"
    return _CAUSES.get((cause.kind, cause.detail), f"{cause.kind} {{}}").format(
        name, kind=cause.object_kind
    )


def refusal_words(causes: Sequence[Cause | wire.Cause], table: RouteTable) -> str:
    if len(causes) > _MOST_LISTED and all(each.kind == CauseKind.NOT_LOCKED for each in causes):
        return "none of them is locked"
    return "; ".join(dict.fromkeys(cause_words(cause, table) for cause in causes))
