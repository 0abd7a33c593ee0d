"""The verdict on each line of a plan, in railway words."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from strilka.logic.circuit import Logic
from strilka.plan.model import LineEnd, Plan
from strilka.proof.line.end import SILENCE, Shape, Stage, Up, shape_of
from strilka.proof.line.handshake import Cycle, Finding, explore
from strilka.proof.properties.model import Result

ASSUMPTIONS = (
    "An end of a line never hears an older state of the other after a newer.",
    "Between an end's cold start and the release of its section at the limit, there is a moment at "
    "which all has arrived or expired but what the two ends are saying then.",
)

_STAGE_WORDS = {
    Stage.KNOWN_EMPTY: "starts on an empty railway",
    Stage.RELEASED_NOW: "has its section at the limit released",
}


class Line(NamedTuple):
    """With the equations of its two ends."""

    ends: tuple[LineEnd, LineEnd]
    shapes: tuple[Shape, Shape]

    @property
    def name(self) -> str:
        return self.ends[0].line

    @property
    def in_one_station(self) -> bool:
        return self.ends[0].station == self.ends[1].station


class LineVerdict(NamedTuple):
    line: Line
    finding: Finding

    @property
    def result(self) -> Result:
        if self.finding.breach:
            return Result.REFUTED
        return Result.PROVED if self.finding.complete else Result.UNKNOWN

    @property
    def text(self) -> str:
        """Why it is not proved."""
        why = self.finding.breach or "the search of its states was not finished"
        return f"Line {self.line.name}: {why}."

    def story(self) -> Iterator[str]:
        return (_told(self.line.ends[cycle.end], cycle) for cycle in self.finding.run)


def lines_of(plan: Plan, logics: Sequence[Logic]) -> list[Line]:
    """`logics` are those of all the plan's stations."""

    def shape(end: LineEnd, far: LineEnd) -> Shape:
        (logic,) = (each for each in logics if ("end", end.name, "claim") in each.by_name)
        return shape_of(logic, end, far)

    ends: dict[str, list[LineEnd]] = {}
    for end in sorted(plan.ends, key=lambda end: not end.usual):
        ends.setdefault(end.line, []).append(end)
    return [Line((a, b), (shape(a, b), shape(b, a))) for a, b in ends.values()]


def prove_line(line: Line) -> LineVerdict:
    return LineVerdict(line, explore(line.shapes, line.in_one_station))


def _told(end: LineEnd, cycle: Cycle) -> str:
    events: Iterable[str | None] = (
        _STAGE_WORDS.get(cycle.stage, "starts cold" if cycle.cold_start else None),
        None if cycle.hears == SILENCE else f"hears {_words(cycle.hears)}",
        f"has {_words(cycle.relays)} up",
    )
    return f"{end.station} at {end.limit} {', '.join(filter(None, events))}"


def _words(relays: int) -> str:
    return (
        " and ".join(name.lower() for name, up in Up.__members__.items() if relays & up)
        or "nothing"
    )
