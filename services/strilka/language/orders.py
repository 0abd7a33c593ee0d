"""The lines that command an interlocking."""

from collections.abc import Callable

from strilka import wire
from strilka.errors import InputError
from strilka.language.objects import kind_of, line_end, named, station
from strilka.language.steps import Order, SetRoute, Step
from strilka.language.tokens import Words, find
from strilka.names import Names, fold
from strilka.plan.model import (
    Plan,
    PointId,
    Position,
    SectionId,
    SectionKind,
    Signal,
    SignalId,
    SignalKind,
)
from strilka.routes.model import RouteKind

Reader = Callable[[Words, Plan], Step]
_Verb = wire.Verb


def _verb(*words: str) -> wire.Verb:
    verb: wire.Verb = getattr(_Verb, "_".join(("VERB", *words)).upper())
    return verb


def _route(kind: RouteKind, verb: wire.Verb) -> Reader:
    def read(words: Words, plan: Plan) -> Step:
        signal = words.name("signal", plan.signal_names)
        if verb == _Verb.VERB_CALLING_ON and not words.left:
            return SetRoute(kind, signal, "", {}, verb)
        ends: Names[str] = Names([*plan.signals, *plan.sections])
        to = find("section or signal", words.text("the route's end"), ends)
        if kind is RouteKind.TRAIN and plan.section_names.find(to) is None:
            to = _departure_past(plan.signals[SignalId(to)], plan) or to
        via: dict[PointId, Position] = {}
        if words.takes("via"):
            while words.left or not via:
                point, lie = _setting(words, plan)
                if via.setdefault(point, lie) is not lie:
                    raise InputError.of(f"point {point} cannot be both plus and minus.")
        return SetRoute(kind, signal, to, via, verb)

    return read


def _departure_past(signal: Signal, plan: Plan) -> SectionId | None:
    """A block signal at the very limit ends a departure, which is known by the section beyond."""
    inside = plan.sections[signal.approach].kind is not SectionKind.BLOCK
    return signal.into if inside and signal.kind is SignalKind.BLOCK else None


def _setting(words: Words, plan: Plan) -> tuple[PointId, Position]:
    typed = words.text("a point, such as +2 or -6,")
    if fold(typed[:1]) not in ("+", "-"):
        raise words.error(f"{typed[:64]} needs + or - before it.")
    return find("point", typed[1:], plan.point_names), Position(fold(typed[:1]))


def _for(kind: str, verb: wire.Verb) -> Reader:
    return lambda words, plan: Order(verb, (name := named(words, plan, kind),), (kind, name))


def _for_point(verb: wire.Verb) -> Reader:
    def read(words: Words, plan: Plan) -> Step:
        words.keyword("point")
        return _for("point", verb)(words, plan)

    return read


def _in_station(words: Words, plan: Plan, kind: str) -> str:
    name = named(words, plan, kind)
    if kind == "section" and plan.sections[SectionId(name)].kind is SectionKind.BLOCK:
        raise InputError.of(f"{name} is on the line, and this is for a station's sections.")
    return name


def _blocking(word: str) -> Reader:
    def read(words: Words, plan: Plan) -> Step:
        kind = kind_of(words, ["point", "signal", "section"])
        name = _in_station(words, plan, kind)
        return Order(_verb(word, kind), (name,), (kind, name))

    return read


def _fencing(word: str) -> Reader:
    def read(words: Words, plan: Plan) -> Step:
        name = words.name("section", plan.section_names)
        if plan.sections[name].kind is not SectionKind.TRACK:
            raise InputError.of(
                f"{name} is not a station track. Did you mean: block section {name}?"
            )
        return Order(_verb(word), (name,), ("section", name))

    return read


def _throw(words: Words, plan: Plan) -> Step:
    point = words.name("point", plan.point_names)
    lie = words.choice("the position", ("plus", "minus"))
    return Order(
        _verb("local" if words.takes("local") else "throw", lie), (point,), ("point", point)
    )


def _lamps(words: Words, plan: Plan) -> Step:
    supply = words.choice("the supply", ("day", "night", "blackout"))
    return Order(_verb(supply), (), ("station", station(words, plan)))


def _for_end(verb: wire.Verb, semi_automatic: bool = False) -> Reader:
    def read(words: Words, plan: Plan) -> Step:
        end = line_end(words, plan)
        if semi_automatic and not end.semi_automatic:
            raise InputError.of(f"line {end.line} is not under semi-automatic block.")
        return Order(verb, (end.name,), ("station", end.station))

    return read


def _force(words: Words, plan: Plan) -> Step:
    what = words.choice("what is forced", ("throw", "turn", "arrival"))
    if what == "turn":
        return _for_end(_Verb.VERB_AUXILIARY_TURN)(words, plan)
    if what == "arrival":
        return _for_end(_Verb.VERB_ARTIFICIAL_ARRIVAL, semi_automatic=True)(words, plan)
    point = words.name("point", plan.point_names)
    lie = words.choice("the position", ("plus", "minus"))
    return Order(_Verb.VERB_AUXILIARY_THROW, (point, lie), ("point", point))


def _reset(words: Words, plan: Plan) -> Step:
    name = words.name("section", plan.section_names)
    if not plan.sections[name].counts_axles:
        raise InputError.of(f"{name} has a track circuit, and no axle counter to reset.")
    return Order(_Verb.VERB_AXLE_RESET, (name,), ("section", name))


def _dummy(words: Words, plan: Plan) -> Step:
    kind = kind_of(words, ["point", "section"])
    name = _in_station(words, plan, kind)
    states = ("plus", "minus") if kind == "point" else ("clear",)
    state = words.choice("the dummy's state", ("on", "off", *states))
    return Order(_Verb.VERB_DUMMY, (kind, name, state), (kind, name))


def _release(words: Words, plan: Plan) -> Step:
    if "*" not in plan.sections and words.takes("*"):
        place = station(words, plan)
        return Order(_Verb.VERB_RELEASE, plan.stations[place], ("station", place))
    sections = {words.name("section", plan.section_names): None}
    while words.left:
        sections[words.name("section", plan.section_names)] = None
    places = [name for name, own in plan.stations.items() if not sections.keys().isdisjoint(own)]
    if len(places) > 1:
        raise InputError.of(f"these lie in both {places[0]} and {places[1]}. Release each apart.")
    where = ("station", places[0]) if places else ("section", next(iter(sections)))
    return Order(_Verb.VERB_RELEASE, tuple(sections), where)


def _confirm(words: Words, plan: Plan) -> Step:
    return Order(_Verb.VERB_CONFIRM, (), ("station", station(words, plan) if words.left else ""))


ORDERS: tuple[tuple[str, Reader], ...] = (
    ("route SIGNAL TO [via +P -P ...]", _route(RouteKind.TRAIN, _Verb.VERB_ROUTE)),
    ("shunt SIGNAL TO [via +P -P ...]", _route(RouteKind.SHUNT, _Verb.VERB_ROUTE)),
    ("lock SIGNAL TO [via +P -P ...]", _route(RouteKind.TRAIN, _Verb.VERB_LOCK)),
    ("call SIGNAL [TO [via +P -P ...]]", _route(RouteKind.TRAIN, _Verb.VERB_CALLING_ON)),
    ("cancel SIGNAL", _for("signal", _Verb.VERB_CANCEL)),
    ("open SIGNAL", _for("signal", _Verb.VERB_OPEN)),
    ("throw POINT plus|minus [local]", _throw),
    ("block point|signal|section NAME", _blocking("block")),
    ("unblock point|signal|section NAME", _blocking("unblock")),
    ("fence SECTION", _fencing("fence")),
    ("unfence SECTION", _fencing("unfence")),
    ("give point POINT", _for_point(_Verb.VERB_GIVE_LOCAL)),
    ("take point POINT", _for_point(_Verb.VERB_TAKE_BACK)),
    ("acknowledge point POINT", _for_point(_Verb.VERB_ACKNOWLEDGE_POINT)),
    ("lamps day|night|blackout [at STATION]", _lamps),
    ("turn SECTION [at STATION]", _for_end(_Verb.VERB_TURN)),
    ("consent SECTION [at STATION]", _for_end(_Verb.VERB_CONSENT, semi_automatic=True)),
    ("arrival SECTION [at STATION]", _for_end(_Verb.VERB_ARRIVAL, semi_automatic=True)),
    ("release SECTION ...", _release),
    ("force throw POINT plus|minus, or force turn|arrival SECTION [at STATION]", _force),
    ("reset SECTION", _reset),
    ("dummy point POINT on|off|plus|minus, or dummy section SECTION on|off|clear", _dummy),
    ("confirm [at STATION]", _confirm),
)
