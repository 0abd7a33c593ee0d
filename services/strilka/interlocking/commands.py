"""Which inputs of the logic a command raises, and which relay tells whether it was accepted."""

from typing import NamedTuple

from strilka import wire
from strilka.logic.causes import Cause, CauseKind
from strilka.logic.circuit import Logic
from strilka.logic.expr import Relay

_Verb = wire.Verb
_FOR_ONE_OBJECT: dict[int, tuple[str, str, str | None]] = {
    _Verb.VERB_ROUTE: ("route", "asked", "accepted"),
    _Verb.VERB_LOCK: ("route", "asked", "accepted"),
    _Verb.VERB_CANCEL: ("signal", "cancel_asked", "cancel_accepted"),
    _Verb.VERB_OPEN: ("signal", "open_asked", "open_accepted"),
    _Verb.VERB_THROW_PLUS: ("point", "plus_asked", "throw_accepted"),
    _Verb.VERB_THROW_MINUS: ("point", "minus_asked", "throw_accepted"),
    _Verb.VERB_BLOCK_POINT: ("point", "block_asked", None),
    _Verb.VERB_UNBLOCK_POINT: ("point", "unblock_asked", None),
    _Verb.VERB_ACKNOWLEDGE_POINT: ("point", "acknowledge_asked", None),
}


class Press(NamedTuple):
    """A command as the logic sees it. Just one input is an `asked`, as the proof assumes."""

    inputs: tuple[Relay, ...]
    accepted: Relay | None
    """None for a command that is always accepted."""


def press(logic: Logic, command: wire.Command, prepared: wire.Prepared) -> Press | Cause:
    """The cause comes instead if the command cannot even be put to the logic."""
    try:
        return _press(logic, command, prepared)
    except (KeyError, ValueError):
        return Cause(CauseKind.UNKNOWN)


def _press(logic: Logic, command: wire.Command, prepared: wire.Prepared) -> Press | Cause:
    def station(role: str) -> Relay:
        return logic.relay("station", "", role)

    if command.verb == _Verb.VERB_RELEASE:
        named = [logic.relay("section", name, "named") for name in command.objects]
        return Press((station("prepare_asked"), *named), station("prepare_accepted"))
    if command.verb == _Verb.VERB_CONFIRM:
        # DC-4: only that very command, and only from the operator who prepared it.
        same = (command.ticket, command.operator) == (prepared.ticket, prepared.operator)
        if not (prepared.ticket and same):
            return Cause(CauseKind.NOT_PREPARED)
        return Press((station("confirm_asked"),), station("confirm_accepted"))
    if command.verb in (_Verb.VERB_ROUTE, _Verb.VERB_LOCK) and len(command.objects) == 2:
        return Cause(CauseKind.NO_ROUTE, "signal", *command.objects)
    kind, asked, accepted = _FOR_ONE_OBJECT[command.verb]
    (name,) = command.objects
    closed = (station("keep_closed"),) if command.verb == _Verb.VERB_LOCK else ()
    return Press(
        (logic.relay(kind, name, asked), *closed),
        logic.relay(kind, name, accepted) if accepted else None,
    )
