"""Commands, verdicts and the recorder's notes, put into words."""

from collections.abc import Iterable, Iterator
from typing import Any

from strilka import wire
from strilka.blackbox.film import time_words
from strilka.blackbox.records import Note

_V = wire.Verb
_COMMANDS = {
    _V.VERB_THROW_PLUS: "throw {} plus",
    _V.VERB_THROW_MINUS: "throw {} minus",
}
_GAPS = {
    "stopped": "the recorder was stopped",
    "killed": "the recorder was killed, or lost its power",
    "silence": "nothing was heard, so the broker or the railway was away",
}


def enum_words(enum: Any, number: int) -> str:
    """The name of a protobuf value without its type's prefix. A later release may know more."""
    if number not in enum.values():
        return f"number {number}"
    prefix = enum.Name(0).removesuffix("UNSPECIFIED")
    return str(enum.Name(number)).removeprefix(prefix).lower().replace("_", " ")


def command_words(command: wire.Command) -> str:
    form = _COMMANDS.get(command.verb, enum_words(_V, command.verb) + " {}")
    return form.format(" ".join(command.objects)).strip()


def verdict_words(verdict: wire.Verdict) -> str:
    if verdict.accepted:
        return "accepted"
    causes = "; ".join(map(_cause_words, verdict.causes))
    return f"refused: {causes}" if causes else "refused"


def _cause_words(cause: wire.Cause) -> str:
    """Led by the cause's own name, as a scenario would expect it."""
    what = f"{cause.object_kind} {cause.object}".strip()
    detail = {"+": "in plus", "-": "in minus"}.get(cause.detail, cause.detail)
    if cause.kind == "hostile" and detail:
        detail = f"held by {detail}"
    about = " ".join(filter(None, (what, detail)))
    return f"{cause.kind} ({about})" if about else cause.kind


def instruction_words(instruction: wire.Instruction, action: str) -> tuple[str, list[str]]:
    """The instruction as a line of a scenario, and the objects that it names."""
    what = getattr(instruction, action)
    if isinstance(what, wire.Failure):
        return f"{action} {what.kind} {what.object} {what.fault}".strip(), [what.object]
    if isinstance(what, wire.NewTrain):
        line = (
            f"train {what.id} on {what.on} toward {what.toward} "
            f"length {what.length_m:g} speed {what.speed_kmh:g}"
        )
        line += (what.driver and f" driver {what.driver}") + " unfitted" * what.unfitted
        return line, [what.id, what.on]
    if isinstance(what, wire.Controls):
        return f"train {what.train}: {', '.join(_controls_words(what))}", [what.train]
    return f"{action} {what}", [what] if isinstance(what, str) else []


def _controls_words(controls: wire.Controls) -> Iterator[str]:
    if controls.HasField("power_percent"):
        yield f"power {controls.power_percent} %"
    if controls.HasField("brake_percent"):
        yield f"brake {controls.brake_percent} %"
    if controls.HasField("without_als"):
        yield f'"without ALS" {"on" if controls.without_als else "off"}'
    if controls.lower_handle:
        yield "lower handle"
    if controls.upper_handle:
        yield "upper handle"


def note_words(note: Note) -> str:
    """Nothing for a note that concerns only the files."""
    facts = note.facts
    match note.kind:
        case "start":
            return "the recorder starts"
        case "stop":
            return "the recorder stops"
        case "gap":
            seconds = (note.time_ms - facts["from_ms"]) / 1000
            return f"gap of {seconds:.1f} s from {time_words(facts['from_ms'])}: {_cause(note)}"
        case "refused":
            return f"letters not kept: {_counts(facts['counts'].items())}"
        case "clock":
            return f"the recorder's clock was stepped by {facts['step_ms'] / 1000:+.1f} s"
        case "expiry":
            return (
                f"all before {time_words(facts['before_ms'])} has expired after "
                f"{facts['retain_days']:g} days: segments {facts['first']} to {facts['last']}"
            )
        case "merge":
            return (
                f"{facts['letters']} letters from here to {time_words(facts['until_ms'])} "
                "were merged from another recorder"
            )
    return ""


def printable(text: str) -> str:
    """An operator's name must neither forge a line nor steer a terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def _cause(gap: Note) -> str:
    cause = gap.facts["cause"]
    if cause == "missed":
        topics = gap.facts["topics"].items()
        return f"letters never came: {_counts((t.split('/', 3)[-1], n) for t, n in topics)}"
    if cause == "disk":
        return f"{gap.facts['letters']} letters were lost ({gap.facts['trouble']})"
    return _GAPS.get(cause, str(cause))


def _counts(counts: Iterable[tuple[str, int]]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts)
