"""Reads one line, and checks its names against the plan."""

from strilka import wire
from strilka.errors import InputError
from strilka.language.expects import read_expect
from strilka.language.objects import kind_of, named
from strilka.language.orders import ORDERS, Reader
from strilka.language.steps import Instruct, Step, Wait
from strilka.language.tokens import Words, split
from strilka.language.trains import TRAINS
from strilka.plan.aspects import Lamp
from strilka.plan.model import Plan

LONGEST_WAIT_S = 7 * 24 * 3600

FAULTS = {
    "point": ("detection", "jam", "leakage", "trailed"),
    "signal": (*(lamp.value for lamp in Lamp), *(f"{lamp}-main" for lamp in Lamp), "stuck"),
    "section": ("rail", "receiver", "wet", "flooded", "joint", "shunt", "poor-shunt", "miscount"),
    "channel": ("result", "inputs", "clock"),
    "train": ("unit", "code", "satellites", "slip", "marks", "radio", "rolling"),
}


def parse_line(line: str, plan: Plan) -> Step | None:
    """None for a line with nothing but a comment."""
    if not (found := split(line)):
        return None
    words = Words(found)
    if words.takes("plan") or words.takes("table"):
        raise InputError.of(f"'{found[0]}' belongs at the top of a scenario file, once.")
    words.usage, read = VERBS[words.choice("the first word", VERBS)]
    step = read(words, plan)
    words.end()
    return step


def _occupy(words: Words, plan: Plan) -> Step:
    return Instruct(wire.Instruction(occupy=words.name("section", plan.section_names)))


def _clear(words: Words, plan: Plan) -> Step:
    return Instruct(wire.Instruction(clear=words.name("section", plan.section_names)))


def _fail(words: Words, plan: Plan) -> Step:
    kind = kind_of(words, list(FAULTS))
    name = named(words, plan, kind)
    failure = wire.Failure(kind=kind, object=name, fault=words.choice("the fault", FAULTS[kind]))
    return Instruct(wire.Instruction(fail=failure))


def _repair(words: Words, plan: Plan) -> Step:
    kind = kind_of(words, list(FAULTS))
    failure = wire.Failure(kind=kind, object=named(words, plan, kind))
    return Instruct(wire.Instruction(repair=failure))


VERBS: dict[str, tuple[str, Reader]] = {
    usage.split()[0]: (usage, read)
    for usage, read in (
        *ORDERS,
        ("occupy SECTION", _occupy),
        ("clear SECTION", _clear),
        ("fail KIND NAME FAULT", _fail),
        ("repair KIND NAME", _repair),
        *TRAINS,
        ("wait SECONDS", lambda words, plan: Wait(words.number("the time", 0, LONGEST_WAIT_S))),
        ("expect accepted | refused [CAUSE] | KIND NAME STATE", read_expect),
    )
}
"""How each verb's line reads, and what reads it."""
