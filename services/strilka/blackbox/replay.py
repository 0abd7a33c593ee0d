"""`log replay`: runs each recorded frame again, and compares the outcome byte for byte."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from google.protobuf.message import DecodeError

from strilka import wire
from strilka.blackbox.agreement import Agreement, Signed, remember
from strilka.blackbox.driven import Driven
from strilka.blackbox.film import ALWAYS, Period, Shot
from strilka.blackbox.records import Kept, Note, release
from strilka.blackbox.segment import UNDECODABLE, Damage
from strilka.blackbox.station import Station
from strilka.bus.site import Site
from strilka.bus.timing import NEVER
from strilka.bus.voter import Place, digest
from strilka.errors import InputError
from strilka.logic.circuit import Logic
from strilka.logic.machine import unpack

Execute = Callable[[wire.Entry | None, bytes], wire.Entry]
Executors = Callable[[Site, Logic], Execute]

_MOST_LISTED = 100
_MOST_WAITING = 32
_MOST_NAMED = 5


class Difference(NamedTuple):
    time_ms: int
    text: str


@dataclass
class Replay:
    frames: int = 0
    """Agreed entries that were computed again."""
    frames_unchecked: int = 0
    """Those whose frame, or the entry before it, is not in the recording."""
    frames_other_logic: int = 0
    drives: int = 0
    drives_unchecked: int = 0
    difference_count: int = 0
    differences: list[Difference] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)
    """Why parts could not be replayed: damage, or logic that this release cannot read."""

    @property
    def ok(self) -> bool:
        return not (self.difference_count or self.obstacles)

    def differ(self, time_ms: int, text: str) -> None:
        self.difference_count += 1
        if len(self.differences) < _MOST_LISTED:
            self.differences.append(Difference(time_ms, text))

    def obstruct(self, text: str) -> None:
        if len(self.obstacles) < _MOST_LISTED and text not in self.obstacles:
            self.obstacles.append(text)


def replay(shots: Iterable[Shot], executors: Executors, period: Period = ALWAYS) -> Replay:
    found = Replay()
    run: _Run | None = None
    for time_ms, item, station, letter in shots:
        if isinstance(item, Damage):
            found.obstruct(str(item))
            if run:
                run.driven.gap(time_ms, time_ms)
        elif isinstance(item, Note):
            if run and item.kind in ("gap", "clock"):
                run.driven.gap(item.facts.get("from_ms", time_ms), time_ms)
        elif station:
            if run is None or not run.station.runs_as(station):
                if run:
                    run.finish()
                run = _Run(station, executors, period, found)
            run.hear(item, letter)
    if run:
        run.finish()
    return found


class _Run:
    """A stretch of the recording under one plan and one logic."""

    def __init__(
        self, station: Station, executors: Executors, period: Period, found: Replay
    ) -> None:
        self.station = station
        self.driven = Driven(station)
        self._period, self._found = period, found
        self._agreement = Agreement()
        self._frames: dict[bytes, bytes] = {}
        self._agreed: dict[Place, bytes] = {}
        self._waiting: list[tuple[int, Signed]] = []
        self._execute = _executor(station, executors)

    def hear(self, kept: Kept, letter: wire.Letter) -> None:
        time_ms = kept.time_ms
        self._judge_drives(time_ms)
        if letter.HasField("device_command") and time_ms in self._period:
            if kept.late:
                self._found.drives_unchecked += 1
            else:
                self.driven.command(time_ms, letter)
        elif letter.HasField("result"):
            self.driven.result(time_ms, letter)
            if frame := letter.result.frame:
                remember(self._frames, digest(frame), frame)
            if signed := self._agreement.hear(letter):
                self._take(time_ms, signed)
            self._waiting = [each for each in self._waiting if not self._compare(*each)]
            if len(self._waiting) > _MOST_WAITING:
                del self._waiting[0]
                self._found.frames_unchecked += 1

    def finish(self) -> None:
        self._judge_drives(NEVER)
        self._found.frames_unchecked += len(self._waiting)

    def _judge_drives(self, time_ms: int) -> None:
        for judged in self.driven.judge(time_ms):
            if judged.agrees is None:
                self._found.drives_unchecked += 1
                continue
            self._found.drives += 1
            if not judged.agrees:
                self._found.differ(judged.time_ms, judged.text)

    def _take(self, time_ms: int, signed: Signed) -> None:
        self.driven.agreed(time_ms, signed.entry.outputs)
        first = remember(self._agreed, signed.place, signed.digest)
        if time_ms not in self._period:
            return
        if first != signed.digest:
            self._found.differ(time_ms, f"{_name(signed)} was agreed in two forms")
        if isinstance(self._execute, str):
            self._found.frames_other_logic += 1
            self._found.obstruct(self._execute)
        else:
            self._waiting.append((time_ms, signed))

    def _compare(self, time_ms: int, signed: Signed) -> bool:
        """False while its frame or its parent has not been heard."""
        assert not isinstance(self._execute, str)
        if (frame_bytes := self._frames.get(signed.entry.frame_digest)) is None:
            return False
        try:
            frame, parent = wire.Frame.FromString(frame_bytes), None
            if not frame.HasField("founding"):
                if (before := self._agreement.signed.get(frame.parent)) is None:
                    return False
                parent = before.entry
                place = Place(signed.place.era, signed.place.number - 1)
                if before.place != place or self._agreed.get(place, frame.parent) != frame.parent:
                    text = f"{_name(signed)} does not follow the agreed entry before it"
                    self._found.differ(time_ms, text)
            again = self._execute(parent, frame_bytes)
        except (DecodeError, IndexError, ValueError):
            self._found.differ(time_ms, f"{_name(signed)} has a frame that cannot be executed")
            return True
        self._found.frames += 1
        if again.SerializeToString() != signed.content:
            parts = list(_contrast(self.station, signed.entry, again))
            more = f", and {len(parts) - _MOST_NAMED} more" if len(parts) > _MOST_NAMED else ""
            text = ", ".join(parts[:_MOST_NAMED]) or "its time, timers, verdicts or counters"
            self._found.differ(time_ms, f"{_name(signed)} differs in {text}{more}")
            if self.station.strilka != release():
                self._found.obstruct(
                    f"Strilka {self.station.strilka} made this recording, and this is "
                    f"{release()}. Confirm the differences with that release."
                )
        return True


def _executor(station: Station, executors: Executors) -> Execute | str:
    """The recorded logic, or why it is not to be had."""
    advice = (
        f"Replay it with Strilka {station.strilka}, which recorded it, or leave it out by time."
    )
    try:
        site, logic = station.site(), station.logic()
    except (InputError, IndexError, *UNDECODABLE):
        return f"Not replayed: this release cannot read the plan of {station.name}. {advice}"
    if logic.digest.hex() != station.logic_hash:
        return (
            f"Not replayed: {station.name} ran logic {station.logic_hash[:16]}, but its recorded "
            f"equations read as {logic.digest.hex()[:16]}. {advice}"
        )
    return executors(site, logic)


def _name(signed: Signed) -> str:
    return f"entry {signed.place.number} of era {signed.place.era}"


def _contrast(station: Station, recorded: wire.Entry, again: wire.Entry) -> Iterator[str]:
    for kind, names, one, other in (
        ("signal", station.signals, recorded.outputs.signals, again.outputs.signals),
        ("point", station.points, recorded.outputs.points, again.outputs.points),
    ):
        for name, was, now in zip(names, one, other, strict=False):
            if was != now:
                yield f"the output to {kind} {name}"
    count = len(station.relays)
    bits = (unpack(entry.state.relays, count) for entry in (recorded, again))
    for relay, up, up_again in zip(station.relays, *bits, strict=True):
        if up != up_again:
            yield f"relay [{' '.join(filter(None, relay))}]"
