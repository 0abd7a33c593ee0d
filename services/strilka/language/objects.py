"""The words that name an object, a station or an end of a line."""

from strilka.errors import InputError
from strilka.language.tokens import Words
from strilka.names import Names
from strilka.plan.model import LineEnd, Plan, SectionId

_NOT_YET = {"crossing": "level crossings"}


def kind_of(words: Words, kinds: list[str]) -> str:
    for word, what in _NOT_YET.items():
        if words.takes(word):
            raise InputError.of(f"this version of Strilka does not work {what}.")
    return words.choice("the kind of object", kinds)


def named(words: Words, plan: Plan, kind: str) -> str:
    if kind == "channel":
        return words.choice("the channel", ("A", "B", "C"))
    if kind == "train":
        return train_id(words)
    if kind == "point":
        return words.name(kind, plan.point_names)
    if kind == "signal":
        return words.name(kind, plan.signal_names)
    return words.name(kind, plan.section_names)


def train_id(words: Words) -> str:
    if not 0 < len(name := words.text("the train's id")) <= 64:
        raise words.error("a train's id has 1 to 64 characters.")
    return name


def station(words: Words, plan: Plan) -> str:
    """`at STATION`, which a plan of one station does without."""
    if words.takes("at"):
        return words.name("station", Names(plan.stations))
    if len(plan.stations) > 1:
        raise InputError.of(f"say where. Add 'at' and one of: {', '.join(plan.stations)}.")
    return next(iter(plan.stations))


def line_of(words: Words, plan: Plan) -> tuple[SectionId, list[LineEnd]]:
    """A block section, and the two ends of its line."""
    section = words.name("section", plan.section_names)
    if not (ends := [end for end in plan.ends if section in end.sections]):
        raise InputError.of(f"{section} is not on a line that has a station limit at both ends.")
    return section, ends


def line_end(words: Words, plan: Plan) -> LineEnd:
    """`SECTION [at STATION]`. With no station it is the end that the section lies next to."""
    section, both = line_of(words, plan)
    ends = both
    if words.takes("at"):
        name = words.name("station", Names(end.station for end in both))
        ends = [end for end in both if end.station == name]
    if len(ends) > 1:
        ends = [end for end in ends if end.sections[0] == section]
    if len(ends) != 1:
        either = " or ".join(f"{end.sections[0]} at {end.station}" for end in both)
        raise InputError.of(f"say which end of the line: {either}.")
    return ends[0]
