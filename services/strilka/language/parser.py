"""Reads one line, and checks its names against the plan."""

from strilka import wire
from strilka.errors import InputError
from strilka.language.expects import read_expect
from strilka.language.objects import kind_of, named, train_id
from strilka.language.orders import ORDERS, Reader
from strilka.language.steps import Instruct, Step, Wait
from strilka.language.tokens import Words, split
from strilka.plan.aspects import Lamp
from strilka.plan.model import Plan

LONGEST_WAIT_S = 7 * 24 * 3600

FAULTS = {
    "point": ("detection", "jam", "leakage", "trailed"),
    "signal": (*(lamp.value for lamp in Lamp), *(f"{lamp}-main" for lamp in Lamp), "stuck"),
    "section": ("rail", "receiver", "wet", "flooded", "joint", "shunt", "poor-shunt", "miscount"),
    "channel": ("result", "inputs", "clock"),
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


def _train(words: Words, plan: Plan) -> Step:
    train = wire.NewTrain(id=train_id(words), driver="alert")
    words.keyword("on")
    train.on = words.name("section", plan.section_names)
    words.keyword("toward")
    train.toward = words.name("section", plan.section_names)
    words.keyword("length")
    train.length_m = words.number("the length, in metres,", 1, 5000)
    words.keyword("speed")
    train.speed_kmh = words.number("the speed, in km/h,", 0, 250)
    if words.takes("driver"):
        train.driver = words.choice("the driver", ("alert", "asleep"))
    return Instruct(wire.Instruction(train=train))


VERBS: dict[str, tuple[str, Reader]] = {
    usage.split()[0]: (usage, read)
    for usage, read in (
        *ORDERS,
        ("occupy SECTION", _occupy),
        ("clear SECTION", _clear),
        ("fail KIND NAME FAULT", _fail),
        ("repair KIND NAME", _repair),
        ("train ID on SECTION toward SECTION length M speed KMH [driver alert|asleep]", _train),
        ("remove TRAIN", lambda words, plan: Instruct(wire.Instruction(remove=train_id(words)))),
        ("reverse TRAIN", lambda words, _: Instruct(wire.Instruction(reverse=train_id(words)))),
        ("wait SECONDS", lambda words, plan: Wait(words.number("the time", 0, LONGEST_WAIT_S))),
        ("expect accepted | refused [CAUSE] | KIND NAME STATE", read_expect),
    )
}
"""How each verb's line reads, and what reads it."""
