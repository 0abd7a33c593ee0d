"""Which terminals may report, and what they have reported that is not yet on the bus."""

import secrets
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from strilka.bus.core import Metric
from strilka.bus.timing import LONG_AGO
from strilka.telemetry.fix import Fix, Flaw, Protocol
from strilka.wire.v1.telemetry_pb2 import TelemetryReport, TelemetryReports

MOST_WAITING = 4000
_MOST_IN_A_MESSAGE = 400
_SEND_EVERY_MS = 500
_LONGEST_NAME = 64


@dataclass(frozen=True)
class Terminal:
    name: str
    train: str = ""
    password: str | None = field(default=None, repr=False)

    def takes(self, password: str) -> bool:
        return self.password is None or _same(self.password, password)


@dataclass
class Reporter:
    """A terminal for as long as it is logged in, or a receiver for as long as it is open."""

    terminal: Terminal
    protocol: Protocol
    latest: datetime | None = None


class Register:
    def __init__(self) -> None:
        self.simulated_password = secrets.token_hex(16)
        """Whoever knows it may log in as the terminal of any simulated train."""
        self.skipped: Counter[Flaw] = Counter()
        self.refused = 0
        self._allowed: dict[str, Terminal] = {}
        self._waiting: deque[TelemetryReport] = deque()
        self._sent_ms = LONG_AGO
        self._reports: Counter[bool] = Counter()
        self._put_off = 0

    def allow(self, terminals: Iterable[Terminal]) -> None:
        self._allowed = {terminal.name: terminal for terminal in terminals}

    def listed(self, names: Iterable[str]) -> Terminal | None:
        return next((self._allowed[name] for name in names if name in self._allowed), None)

    def simulated(self, train: str, password: str) -> Terminal | None:
        if not _same(self.simulated_password, password):
            return None
        return Terminal(f"{train[:_LONGEST_NAME]} (simulated)", train[:_LONGEST_NAME])

    def note(self, reporter: Reporter, fixes: Sequence[Fix]) -> bool:
        """Takes all of them, or none if there is no room. The terminal then still has them."""
        if len(self._waiting) + len(fixes) > MOST_WAITING:
            self._put_off += len(fixes)
            return False
        for fix in fixes:
            moment, latest = fix.moment, reporter.latest
            current = not fix.old and (moment is None or latest is None or moment > latest)
            if fix.valid and moment:
                reporter.latest = max(moment, latest or moment)
            self._reports[current] += 1
            self._waiting.append(
                TelemetryReport(
                    terminal=reporter.terminal.name,
                    train=reporter.terminal.train,
                    protocol=reporter.protocol.value,
                    time_ms=round(1000 * moment.timestamp()) if moment else None,
                    lat_deg=fix.lat_deg,
                    lon_deg=fix.lon_deg,
                    valid=fix.valid,
                    speed_kmh=fix.speed_kmh,
                    course_deg=fix.course_deg,
                    inputs=fix.inputs,
                    current=current,
                )
            )
        return True

    def take(self, now_ms: int) -> TelemetryReports | None:
        """The next message for the bus, if one is due."""
        if not self._waiting or now_ms - self._sent_ms < _SEND_EVERY_MS:
            return None
        self._sent_ms, count = now_ms, min(len(self._waiting), _MOST_IN_A_MESSAGE)
        return TelemetryReports(reports=[self._waiting.popleft() for _ in range(count)])

    def metrics(self) -> Iterator[Metric]:
        for age, current in (("current", True), ("old", False)):
            text = "Reports taken from terminals and receivers."
            yield Metric("telemetry_reports_total", text, self._reports[current], {"age": age})
        for flaw in Flaw:
            text, labels = "Frames skipped, by their flaw.", {"flaw": flaw.name.lower()}
            yield Metric("telemetry_skipped_total", text, self.skipped[flaw], labels)
        yield Metric("telemetry_refused_total", "Connections turned away.", self.refused)
        text = "Reports not taken for want of room."
        yield Metric("telemetry_put_off_total", text, self._put_off)


def _same(password: str, given: str) -> bool:
    return secrets.compare_digest(password.encode(), given.encode())
