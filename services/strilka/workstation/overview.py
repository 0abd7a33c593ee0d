"""The pictures of all the plan's stations, and of the simulated field, as one."""

from collections.abc import Iterable

from strilka import wire
from strilka.bus import topics
from strilka.logic.relays import FAR_WORDS
from strilka.plan.aspects import Aspect
from strilka.plan.model import LineEnd, PointId, SignalId
from strilka.workstation.picture import Picture

_SIDES = {wire.Detection.DETECTION_PLUS: "plus", wire.Detection.DETECTION_MINUS: "minus"}


class Overview:
    def __init__(self, pictures: Iterable[Picture]) -> None:
        self.stations = list(pictures)
        self.site = self.stations[0].site.whole
        self._showing: dict[tuple[str, str], list[Picture]] = {}
        for picture in self.stations:
            owners = {(kind, owner) for kind, owner, _ in picture.logic.by_name}
            for key in (*owners, ("station", picture.name)):
                self._showing.setdefault(key, []).append(picture)

    def showing(self, kind: str, name: str) -> list[Picture]:
        """The station that works an object. Two watch a section of the line between them."""
        return self._showing[kind, name]

    def is_up(self, kind: str, owner: str, role: str) -> bool:
        """At every station that has the relay."""
        return all(picture.is_up(kind, owner, role) for picture in self._showing[kind, owner])

    def is_stale(self, now_ms: int) -> bool:
        return any(picture.is_stale(now_ms) for picture in self.stations)

    def detection(self, point: PointId) -> str:
        return self._showing["point", point][0].detection(point)

    def says(self, end: LineEnd, word: str) -> bool:
        return self.is_up("end", end.name, word)

    def sender(self, line: str) -> str | None:
        """The station from which a line is set."""
        ends = (end for end in self.site.plan.ends if end.line == line)
        return next((end.station for end in ends if self.says(end, "sending")), None)

    def simulation(self, now_ms: int) -> wire.SimulatorState | None:
        letter = self.stations[0].latest(topics.SIMULATION, now_ms)
        return letter.simulator_state if letter else None

    def lit(self, now_ms: int) -> dict[SignalId, Aspect] | None:
        """What the lamps in the field show, as far as can be known."""
        if simulation := self.simulation(now_ms):
            return dict(zip(self.site.plan.signals, map(Aspect, simulation.aspects), strict=True))
        return None

    def has_caught_up(self, now_ms: int) -> bool:
        """Each station sees the simulated field and its neighbours as they are, and is obeyed."""
        simulation, lit = self.simulation(now_ms), self.lit(now_ms)
        if simulation is None or lit is None:
            return True
        sides = dict(zip(self.site.plan.points, simulation.points, strict=True))
        return all(
            picture.is_stale(now_ms)
            or (
                _sees(picture, set(simulation.occupied), sides)
                and _is_obeyed(picture, simulation, lit)
                and all(self._hears_neighbour(end) for end in picture.site.plan.ends)
            )
            for picture in self.stations
        )

    def _hears_neighbour(self, end: LineEnd) -> bool:
        if any(self.says(end, word) for word in ("claim", "consent", "refusal")):
            return False
        far = next(each for each in self.site.plan.ends if each.line == end.line and each != end)
        return not self.says(end, "heard") or all(
            self.says(end, f"far_{word}") == self.says(far, word) for word in FAR_WORDS
        )


def _sees(picture: Picture, occupied: set[str], sides: dict[PointId, wire.Detection]) -> bool:
    plan = picture.site.plan
    return all(
        picture.is_up("section", name, "clear") != (name in occupied) for name in plan.sections
    ) and all(
        picture.is_up("point", name, f"{word}_contact") == (sides[name] == side)
        for name in plan.points
        for side, word in _SIDES.items()
    )


def _is_obeyed(
    picture: Picture, simulation: wire.SimulatorState, lit: dict[SignalId, Aspect]
) -> bool:
    sections, outputs = list(picture.site.plan.sections), picture.entry.outputs
    codes = {(sections[each.section], sections[each.toward], each.code) for each in outputs.codes}
    return codes <= {(each.section, each.toward, each.code) for each in simulation.codes} and all(
        lit[name] is aspect or not (lit[name].is_open or aspect.is_open)
        for name, aspect in picture.commanded().items()
    )
