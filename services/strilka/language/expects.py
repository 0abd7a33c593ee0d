"""The `expect` lines."""

from strilka.errors import InputError
from strilka.language.objects import kind_of, line_of, named, station
from strilka.language.steps import Expect, ExpectVerdict, Step
from strilka.language.tokens import Words
from strilka.language.trains import expect_cab, expect_train
from strilka.logic.causes import CauseKind
from strilka.names import Names
from strilka.plan.aspects import Aspect
from strilka.plan.model import Plan

_STATES = {
    "signal": ("open", "closed", *(aspect.value for aspect in Aspect), "stripe", "no-stripe"),
    "point": ("plus", "minus", "undetected", "alarm", "no-alarm"),
    "section": ("locked", "unlocked", "occupied", "clear"),
}


def read_expect(words: Words, plan: Plan) -> Step:
    kind = kind_of(
        words,
        ["accepted", "refused", *_STATES, "train", "cab", "code", "line", "lamps", "distance"],
    )
    match kind:
        case "accepted":
            return ExpectVerdict(True)
        case "refused":
            cause = words.choice("the cause", [c.value for c in CauseKind]) if words.left else ""
            names: Names[str] = Names([*plan.sections, *plan.points, *plan.signals])
            return ExpectVerdict(False, cause, words.name("object", names) if words.left else "")
        case "train":
            return expect_train(words, plan)
        case "cab":
            return expect_cab(words)
        case "code":
            section = words.name("section", plan.section_names)
            words.keyword("toward")
            toward = words.name("section", plan.section_names)
            code = words.choice("the code", ("none", "red-yellow", "yellow", "green"))
            return Expect(kind, section, code, toward)
        case "line":
            _, ends = line_of(words, plan)
            state = words.choice("the line's state", ("from", "unset"))
            if state == "from":
                state = f"from {words.name('station', Names(end.station for end in ends))}"
            return Expect(kind, ends[0].line, state)
        case "distance":
            section = words.name("section", plan.section_names)
            if (circuit := plan.sections[section].circuit) is None or not circuit.feed:
                why = "is not one plain stretch" if circuit else "counts axles"
                raise InputError.of(f"section {section} {why}, so it measures no distance.")
            if words.takes("unknown"):
                return Expect(kind, section, "unknown")
            return Expect(kind, section, str(words.number("the distance, in metres,", 0, 100_000)))
        case "lamps":
            supply = words.choice("the supply", ("day", "night", "blackout"))
            return Expect(kind, station(words, plan), supply)
    name = named(words, plan, kind)
    return Expect(kind, name, words.choice(f"the {kind}'s state", _STATES[kind]))
