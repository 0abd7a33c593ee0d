"""Holds what the object controller drove against what the channels had agreed."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from strilka import wire
from strilka.blackbox.station import Station
from strilka.bus.lamps import lamps_of
from strilka.bus.timing import HEARTBEAT_MS, LAPSE_MS

_REACH_MS = LAPSE_MS + HEARTBEAT_MS
"""An entry may be acted on until it lapses, and the recorder may hear the two out of order."""
_WAIT_MS = 2 * _REACH_MS
"""By then, any gap that bears on a command has been noted."""
_MOST_KEPT = 2**14

Orders = frozenset[tuple[str, str, int, int]]


class Judged(NamedTuple):
    time_ms: int
    agrees: bool | None
    """None if the recording around it is too broken to tell."""
    text: str = ""


class Driven:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._waiting: deque[tuple[int, wire.Letter]] = deque()
        self._agreed: deque[tuple[int, Orders]] = deque(maxlen=_MOST_KEPT)
        self._heard: deque[tuple[int, str, int]] = deque(maxlen=_MOST_KEPT)
        self._gaps: deque[tuple[int, int]] = deque(maxlen=64)

    def result(self, time_ms: int, letter: wire.Letter) -> None:
        self._heard.append((time_ms, letter.sender, letter.incarnation))

    def agreed(self, time_ms: int, outputs: wire.Outputs) -> None:
        signals = self._station.signals
        points = zip(self._station.points, outputs.points, strict=False)
        orders = {
            ("signal", signals[place], *lamps)
            for place, lamps in lamps_of(outputs)
            if place < len(signals)
        } | {("point", name, drive, 0) for name, drive in points if drive}
        self._agreed.append((time_ms, frozenset(orders)))

    def gap(self, from_ms: int, to_ms: int) -> None:
        self._gaps.append((min(from_ms, to_ms), max(from_ms, to_ms)))

    def command(self, time_ms: int, letter: wire.Letter) -> None:
        self._waiting.append((time_ms, letter))

    def judge(self, time_ms: int) -> Iterator[Judged]:
        """The commands that are far enough from this time for all about them to be known."""
        while self._waiting and abs(time_ms - self._waiting[0][0]) > _WAIT_MS:
            yield self._judge(*self._waiting.popleft())
        for recent in (self._agreed, self._heard):
            while recent and abs(time_ms - recent[0][0]) > _WAIT_MS + 2 * _REACH_MS:
                recent.popleft()

    def _judge(self, time_ms: int, letter: wire.Letter) -> Judged:
        command = letter.device_command
        orders = frozenset(
            {("signal", each.signal, each.steady, each.flashing) for each in command.signals}
            | {("point", each.point, each.drive, 0) for each in command.motors}
        )
        near = [each for heard_ms, each in self._agreed if abs(heard_ms - time_ms) <= _REACH_MS]
        if orders in near or not (orders or command.valid_ms):
            return Judged(time_ms, True)
        if not self._is_whole(time_ms, letter):
            return Judged(time_ms, None)
        nearest = min((orders ^ each for each in near), key=len, default=orders)
        names = ", ".join(sorted({f"{kind} {name}" for kind, name, _, _ in nearest}))
        text = f"the object controller drove what no two channels had agreed: {names or 'nothing'}"
        return Judged(time_ms, False, text)

    def _is_whole(self, time_ms: int, letter: wire.Letter) -> bool:
        """No gap is near, and two channels that the controller heard were recorded throughout."""
        if any(start - _REACH_MS <= time_ms <= end + _REACH_MS for start, end in self._gaps):
            return False
        echoed = {echo.incarnation for echo in letter.echoes}
        heard = [(at_ms - time_ms, name) for at_ms, name, run in self._heard if run in echoed]
        before = {name for after_ms, name in heard if -_REACH_MS <= after_ms <= -HEARTBEAT_MS}
        after = {name for after_ms, name in heard if HEARTBEAT_MS <= after_ms <= _REACH_MS}
        return len(before & after) >= 2
