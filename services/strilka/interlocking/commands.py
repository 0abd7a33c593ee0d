"""Which inputs of the logic a command raises, and which relay tells whether it was accepted."""

from collections.abc import Sequence
from typing import NamedTuple

from strilka import wire
from strilka.logic.causes import Cause, CauseKind
from strilka.logic.circuit import Logic
from strilka.logic.expr import Relay
from strilka.plan.model import Plan, PointId

_Verb = wire.Verb
_PLAIN: dict[int, tuple[str, str, str | None]] = {
    _Verb.VERB_ROUTE: ("route", "asked", "accepted"),
    _Verb.VERB_LOCK: ("route", "asked", "accepted"),
    _Verb.VERB_CANCEL: ("signal", "cancel_asked", "cancel_accepted"),
    _Verb.VERB_OPEN: ("signal", "open_asked", "open_accepted"),
    _Verb.VERB_BLOCK_SIGNAL: ("signal", "block_asked", None),
    _Verb.VERB_UNBLOCK_SIGNAL: ("signal", "unblock_asked", None),
    _Verb.VERB_THROW_PLUS: ("point", "plus_asked", "throw_accepted"),
    _Verb.VERB_THROW_MINUS: ("point", "minus_asked", "throw_accepted"),
    _Verb.VERB_BLOCK_POINT: ("point", "block_asked", None),
    _Verb.VERB_UNBLOCK_POINT: ("point", "unblock_asked", None),
    _Verb.VERB_ACKNOWLEDGE_POINT: ("point", "acknowledge_asked", None),
    _Verb.VERB_GIVE_LOCAL: ("pair", "give_asked", "give_accepted"),
    _Verb.VERB_TAKE_BACK: ("pair", "take_asked", None),
    _Verb.VERB_LOCAL_PLUS: ("pair", "local_plus_asked", "local_accepted"),
    _Verb.VERB_LOCAL_MINUS: ("pair", "local_minus_asked", "local_accepted"),
    _Verb.VERB_BLOCK_SECTION: ("section", "block_asked", None),
    _Verb.VERB_UNBLOCK_SECTION: ("section", "unblock_asked", None),
    _Verb.VERB_FENCE: ("section", "fence_asked", "fence_accepted"),
    _Verb.VERB_UNFENCE: ("section", "unfence_asked", None),
    _Verb.VERB_DAY: ("station", "day_asked", None),
    _Verb.VERB_NIGHT: ("station", "night_asked", None),
    _Verb.VERB_BLACKOUT: ("station", "blackout_asked", None),
    _Verb.VERB_TURN: ("end", "turn_asked", "turn_accepted"),
    _Verb.VERB_CONSENT: ("end", "consent_asked", "consent_accepted"),
    _Verb.VERB_ARRIVAL: ("end", "arrival_asked", "arrival_accepted"),
}
_DUTIES: dict[int, tuple[str, str]] = {
    _Verb.VERB_CALLING_ON: ("route", "call"),
    _Verb.VERB_AUXILIARY_TURN: ("end", "auxiliary"),
    _Verb.VERB_ARTIFICIAL_ARRIVAL: ("end", "artificial"),
    _Verb.VERB_AXLE_RESET: ("section", "reset"),
}
_FOR_A_ROUTE = (_Verb.VERB_ROUTE, _Verb.VERB_LOCK, _Verb.VERB_CALLING_ON)
RESPONSIBLE = (_Verb.VERB_RELEASE, _Verb.VERB_AUXILIARY_THROW, _Verb.VERB_DUMMY, *_DUTIES)


class Press(NamedTuple):
    """A command as the logic sees it.

    As the proof assumes, just one input is an `asked`, and at most one duty is named.
    """

    inputs: tuple[Relay, ...]
    accepted: Relay | None
    """None for a command that is always accepted."""


def press(
    logic: Logic, plan: Plan, command: wire.Command, prepared: wire.Prepared
) -> Press | Cause:
    """The cause comes instead if the command cannot even be put to the logic."""
    try:
        return _Keyboard(logic, plan).press(command, prepared)
    except (KeyError, ValueError):
        return Cause(CauseKind.UNKNOWN)


class _Keyboard:
    def __init__(self, logic: Logic, plan: Plan) -> None:
        self._logic, self._plan = logic, plan

    def press(self, command: wire.Command, prepared: wire.Prepared) -> Press | Cause:
        verb, objects = command.verb, list(command.objects)
        if verb == _Verb.VERB_RELEASE:
            named = [self._relay("section", name, "named") for name in objects]
            return self._step("prepare", named)
        if verb in _FOR_A_ROUTE and len(objects) == 2:
            return Cause(CauseKind.NO_ROUTE, "signal", *objects)
        if verb in RESPONSIBLE:
            return self._step("prepare", [self._duty(verb, objects)])
        if verb == _Verb.VERB_CONFIRM:
            # DC-4: only that very command, and only from the operator who prepared it.
            same = (command.ticket, command.operator) == (prepared.ticket, prepared.operator)
            if not (prepared.ticket and same):
                return Cause(CauseKind.NOT_PREPARED)
            release = prepared.verb == _Verb.VERB_RELEASE
            duty = [] if release else [self._duty(prepared.verb, prepared.objects)]
            return self._step("confirm", duty)
        kind, asked, accepted = _PLAIN[verb]
        (name,) = objects or [""]
        closed = [self._relay("station", "", "keep_closed")] if verb == _Verb.VERB_LOCK else []
        return Press(
            (self._relay(kind, name, asked), *closed),
            self._relay(kind, name, accepted) if accepted else None,
        )

    def _step(self, step: str, named: list[Relay]) -> Press:
        asked = self._relay("station", "", f"{step}_asked")
        return Press((asked, *named), self._relay("station", "", f"{step}_accepted"))

    def _duty(self, verb: int, objects: Sequence[str]) -> Relay:
        if verb == _Verb.VERB_AUXILIARY_THROW:
            point, lie = objects
            return self._relay("pair", point, f"force_{lie}_named")
        if verb == _Verb.VERB_DUMMY:
            kind, name, state = objects
            return self._relay({"point": "pair"}.get(kind, kind), name, f"dummy_{state}_named")
        (kind, role), (name,) = _DUTIES[verb], objects
        return self._relay(kind, name, f"{role}_named")

    def _relay(self, kind: str, name: str, role: str) -> Relay:
        owner = self._plan.pair(PointId(name))[0] if kind == "pair" else name
        return self._logic.relay(kind, owner, role)
