"""What is out of use: blocked, fenced or under local control (RT-17, RT-5)."""

from collections.abc import Iterator

from strilka.logic.expr import Relay
from strilka.plan.model import PointId, SectionKind, SignalId
from strilka.proof.properties.model import Demand
from strilka.proof.properties.movements import Movement
from strilka.proof.properties.paths import Path
from strilka.proof.properties.watch import Watch

_WORDS = {"blocked": "is blocked", "fenced": "is fenced", "local": "is under local control"}


class Protection:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        plan = watch.plan
        self.latches: dict[tuple[str, str, str], Relay] = {}
        for signal in plan.signals:
            self._latch("signal", signal, "blocked", "block", "unblock")
        for name, section in plan.sections.items():
            if section.kind is not SectionKind.BLOCK:
                self._latch("section", name, "blocked", "block", "unblock")
            if section.kind is SectionKind.TRACK:
                self._latch("section", name, "fenced", "fence", "unfence")
        for pair in dict.fromkeys(map(plan.pair, plan.points)):
            self._latch("pair", pair[0], "local", "give", "take")

    def of_signal(self, name: SignalId) -> list[Demand]:
        return self._not(("signal", name, "blocked"))

    def of_movement(self, movement: Movement) -> list[Demand]:
        path, pair = movement.path, self._watch.plan.pair
        points = (*path.locks, *(flank.point for flank in movement.flanks), *self.far_throat(path))
        return self._not(
            ("signal", path.signal.name, "blocked"),
            ("section", path.signal.approach, "fenced"),
            *(("section", name, role) for name in path.sections for role in ("blocked", "fenced")),
            *(("pair", pair(point)[0], "local") for point in points),
        )

    def far_throat(self, path: Path) -> Iterator[PointId]:
        """RT-5: the points that lead onto a reception's track from its other end."""
        track, sections = self._watch.track, self._watch.plan.sections
        if path.shunt or not path.end_signal or not path.berth:
            return
        if sections[path.berth].kind is not SectionKind.TRACK:
            return
        ways = [track.before(path.end_signal.name)]
        for way in ways:
            for turn in track.onward(way):
                if turn.point:
                    yield turn.point
                in_throat = sections[track.section(turn.way)].kind is SectionKind.THROAT
                if in_throat and turn.way not in ways:
                    ways.append(turn.way)

    def _latch(self, kind: str, name: str, role: str, on: str, off: str) -> None:
        """Blocking is never refused. The others count once the station has accepted them."""
        io = self._watch.io
        latch = self.latches[kind, name, role] = self._watch.ghost(role, kind, name)
        asked = io.asked(kind, name, on)
        put_on = asked if role == "blocked" else asked & io.accepted(kind, name, on)
        latch.when(put_on | latch.was & ~io.asked(kind, name, off))

    def _not(self, *keys: tuple[str, str, str]) -> list[Demand]:
        return [
            Demand(~self.latches[kind, name, role], f"{noun} {{}} {_WORDS[role]}", noun, name)
            for kind, name, role in dict.fromkeys(keys)
            for noun in ["point" if kind == "pair" else kind]
            if (kind, name, role) in self.latches
        ]
