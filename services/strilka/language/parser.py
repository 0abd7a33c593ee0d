"""Reads one line, and checks its names against the plan."""

from collections.abc import Callable

from strilka import wire
from strilka.errors import InputError
from strilka.language.steps import Expect, ExpectVerdict, Instruct, Order, SetRoute, Step, Wait
from strilka.language.tokens import Words, find, split
from strilka.logic.causes import CauseKind
from strilka.names import Names, fold
from strilka.plan.aspects import Aspect, Lamp
from strilka.plan.model import Plan, PointId, Position
from strilka.routes.model import RouteKind

LONGEST_WAIT_S = 7 * 24 * 3600

FAULTS = {
    "point": ("detection", "jam", "leakage", "trailed"),
    "signal": (*(lamp.value for lamp in Lamp), *(f"{lamp}-main" for lamp in Lamp), "stuck"),
    "section": ("rail", "shunt"),
    "channel": ("result", "inputs", "clock"),
}
_STATES = {
    "signal": ("open", "closed", *(aspect.value for aspect in Aspect)),
    "point": ("plus", "minus", "undetected", "alarm", "no-alarm"),
    "section": ("locked", "unlocked", "occupied", "clear"),
}
_NOT_YET = {"crossing": "level crossings", "cab": "cab signals"}
_Verb = wire.Verb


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


def _route(kind: RouteKind, keep_closed: bool) -> Callable[[Words, Plan], Step]:
    def read(words: Words, plan: Plan) -> Step:
        signal = words.name("signal", plan.signal_names)
        typed = words.text("the route's end")
        ends: Names[str] = Names([*plan.signals, *plan.sections])
        to = find("section or signal", typed, ends)
        via: dict[PointId, Position] = {}
        if words.takes("via"):
            while words.left or not via:
                point, lie = _setting(words, plan)
                if via.setdefault(point, lie) is not lie:
                    raise InputError.of(f"point {point} cannot be both plus and minus.")
        return SetRoute(kind, signal, to, via, keep_closed)

    return read


def _setting(words: Words, plan: Plan) -> tuple[PointId, Position]:
    typed = words.text("a point, such as +2 or -6,")
    if fold(typed[:1]) not in ("+", "-"):
        raise words.error(f"{typed[:64]} needs + or - before it.")
    return find("point", typed[1:], plan.point_names), Position(fold(typed[:1]))


def _for_signal(verb: wire.Verb) -> Callable[[Words, Plan], Step]:
    return lambda words, plan: Order(verb, (words.name("signal", plan.signal_names),))


def _for_point(verb: wire.Verb) -> Callable[[Words, Plan], Step]:
    def read(words: Words, plan: Plan) -> Step:
        words.keyword("point")
        return Order(verb, (words.name("point", plan.point_names),))

    return read


def _throw(words: Words, plan: Plan) -> Step:
    point = words.name("point", plan.point_names)
    plus = words.choice("the position", ("plus", "minus")) == "plus"
    return Order(_Verb.VERB_THROW_PLUS if plus else _Verb.VERB_THROW_MINUS, (point,))


def _release(words: Words, plan: Plan) -> Step:
    if "*" not in plan.sections and words.takes("*"):
        return Order(_Verb.VERB_RELEASE, tuple(plan.sections))
    sections = [words.name("section", plan.section_names)]
    while words.left:
        sections.append(words.name("section", plan.section_names))
    return Order(_Verb.VERB_RELEASE, tuple(dict.fromkeys(sections)))


def _occupy(words: Words, plan: Plan) -> Step:
    return Instruct(wire.Instruction(occupy=words.name("section", plan.section_names)))


def _clear(words: Words, plan: Plan) -> Step:
    return Instruct(wire.Instruction(clear=words.name("section", plan.section_names)))


def _kind(words: Words, kinds: list[str]) -> str:
    for word, what in _NOT_YET.items():
        if words.takes(word):
            raise InputError.of(f"this version of Strilka does not work {what}.")
    return words.choice("the kind of object", kinds)


def _object(words: Words, plan: Plan, kind: str) -> str:
    if kind == "channel":
        return words.choice("the channel", ("A", "B", "C"))
    if kind == "point":
        return words.name(kind, plan.point_names)
    if kind == "signal":
        return words.name(kind, plan.signal_names)
    return words.name(kind, plan.section_names)


def _fail(words: Words, plan: Plan) -> Step:
    kind = _kind(words, list(FAULTS))
    name = _object(words, plan, kind)
    failure = wire.Failure(kind=kind, object=name, fault=words.choice("the fault", FAULTS[kind]))
    return Instruct(wire.Instruction(fail=failure))


def _repair(words: Words, plan: Plan) -> Step:
    kind = _kind(words, list(FAULTS))
    failure = wire.Failure(kind=kind, object=_object(words, plan, kind))
    return Instruct(wire.Instruction(repair=failure))


def _train_id(words: Words) -> str:
    if not 0 < len(name := words.text("the train's id")) <= 64:
        raise words.error("a train's id has 1 to 64 characters.")
    return name


def _train(words: Words, plan: Plan) -> Step:
    train = wire.NewTrain(id=_train_id(words), driver="alert")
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


def _expect(words: Words, plan: Plan) -> Step:
    kind = _kind(words, ["accepted", "refused", *_STATES, "train"])
    if kind == "accepted":
        return ExpectVerdict(True)
    if kind == "refused":
        cause = words.choice("the cause", [c.value for c in CauseKind]) if words.left else ""
        names: Names[str] = Names([*plan.sections, *plan.points, *plan.signals])
        return ExpectVerdict(False, cause, words.name("object", names) if words.left else "")
    if kind == "train":
        name = _train_id(words)
        state = words.choice("the train's state", ("stopped", "moving", "on", "gone"))
        if state == "on":
            state = f"on {words.name('section', plan.section_names)}"
        return Expect(kind, name, state)
    name = _object(words, plan, kind)
    return Expect(kind, name, words.choice(f"the {kind}'s state", _STATES[kind]))


VERBS: dict[str, tuple[str, Callable[[Words, Plan], Step]]] = {
    usage.split()[0]: (usage, read)
    for usage, read in (
        ("route SIGNAL TO [via +P -P ...]", _route(RouteKind.TRAIN, keep_closed=False)),
        ("shunt SIGNAL TO [via +P -P ...]", _route(RouteKind.SHUNT, keep_closed=False)),
        ("lock SIGNAL TO [via +P -P ...]", _route(RouteKind.TRAIN, keep_closed=True)),
        ("cancel SIGNAL", _for_signal(_Verb.VERB_CANCEL)),
        ("open SIGNAL", _for_signal(_Verb.VERB_OPEN)),
        ("throw POINT plus|minus", _throw),
        ("block point POINT", _for_point(_Verb.VERB_BLOCK_POINT)),
        ("unblock point POINT", _for_point(_Verb.VERB_UNBLOCK_POINT)),
        ("acknowledge point POINT", _for_point(_Verb.VERB_ACKNOWLEDGE_POINT)),
        ("release SECTION ...", _release),
        ("confirm", lambda words, plan: Order(_Verb.VERB_CONFIRM)),
        ("occupy SECTION", _occupy),
        ("clear SECTION", _clear),
        ("fail KIND NAME FAULT", _fail),
        ("repair KIND NAME", _repair),
        ("train ID on SECTION toward SECTION length M speed KMH [driver alert|asleep]", _train),
        ("remove TRAIN", lambda words, plan: Instruct(wire.Instruction(remove=_train_id(words)))),
        ("wait SECONDS", lambda words, plan: Wait(words.number("the time", 0, LONGEST_WAIT_S))),
        ("expect accepted | refused [CAUSE] | KIND NAME STATE", _expect),
    )
}
"""How each verb's line reads, and what reads it."""
