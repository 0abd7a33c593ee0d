"""Lines that read well, but that no state of the plan's railway could ever carry out."""

from strilka.language.steps import Instruct, Step
from strilka.plan.aspects import fitted_lamps
from strilka.plan.model import SectionId, SignalId
from strilka.plan.track import Track


def impossibility(step: Step | None, track: Track) -> str | None:
    if not isinstance(step, Instruct):
        return None
    failure, train = step.instruction.fail, step.instruction.train
    if failure.kind == "signal":
        return _missing_lamp(track, SignalId(failure.object), failure.fault.removesuffix("-main"))
    if step.instruction.HasField("train"):
        return _no_way(track, SectionId(train.on), SectionId(train.toward))
    return None


def _missing_lamp(track: Track, signal: SignalId, lamp: str) -> str | None:
    lamps = fitted_lamps(track.plan.signals[signal])
    if lamp == "stuck" or lamp in lamps:
        return None
    return f"signal {signal} has no {lamp} lamp. Choose from {', '.join(sorted(lamps))}."


def _no_way(track: Track, on: SectionId, toward: SectionId) -> str | None:
    own = [way for way in track.ways if track.section(way) == on]
    queue, seen = list(own), set(own)
    for way in queue:
        if track.section(way) == toward != on:
            return None
        fresh = [turn.way for turn in track.onward(way) if turn.way not in seen]
        seen.update(fresh)
        queue += fresh
    beside = sorted({track.section(turn.way) for way in own for turn in track.onward(way)} - {on})
    hint = f"Did you mean {' or '.join(beside)}?" if beside else f"Nothing joins {on}."
    if on == toward:
        return f"a train on {on} must face another section. {hint}"
    return f"no track leads from {on} to {toward} without reversing. {hint}"
