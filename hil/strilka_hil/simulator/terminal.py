"""The locomotive's telematics terminal (OB-7), which speaks EGTS, and stores and forwards."""

import contextlib
import re
import socket
from collections import deque
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import count
from typing import Protocol

from strilka.bus.timing import LONG_AGO
from strilka.telemetry import egts
from strilka.telemetry.egts import Part, Service
from strilka.telemetry.egts_frames import Frame, FrameReader, Kind, Result
from strilka.telemetry.fix import Fix
from strilka.telemetry.nmea import NmeaReader
from strilka.telemetry.register import Register
from strilka.telemetry.session import Session

REPORT_EVERY_S = 5
MOST_STORED = 10_000
"""Beyond this the oldest report gives way."""

_MOST_UNANSWERED = 50
_ANSWER_WITHIN_MS = 5000
_REDIAL_MS = 2000
_READ_BYTES = 2**16
_DAY_S = 86_400
_CLOCK = re.compile(rb"RMC,(\d\d)(\d\d)(\d\d)")


class Line(Protocol):
    """A connection to the server, which never waits."""

    password: str

    def exchange(self, data: bytes) -> bytes:
        """Sends, and returns whatever has arrived. Raises OSError once it is broken."""

    def close(self) -> None: ...


Dial = Callable[[], Line | None]


class TcpLine:
    def __init__(self, host: str, port: int, password: str) -> None:
        self.password = password
        self._unsent = b""
        self._socket = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.connect_ex((host, port))

    def exchange(self, data: bytes) -> bytes:
        self._unsent += data
        with contextlib.suppress(BlockingIOError):
            if self._unsent:
                self._unsent = self._unsent[self._socket.send(self._unsent) :]
        try:
            if answer := self._socket.recv(_READ_BYTES):
                return answer
        except BlockingIOError:
            return b""
        raise ConnectionResetError

    def close(self) -> None:
        self._socket.close()


class _DirectLine:
    def __init__(self, register: Register, present: Callable[[], Register | None]) -> None:
        self.password = register.simulated_password
        self._register, self._present, self._session = register, present, Session(register)

    def exchange(self, data: bytes) -> bytes:
        if self._present() is not self._register or self._session.refusal:
            raise ConnectionResetError
        return self._session.receive(data) if data else b""

    def close(self) -> None:
        self._session.end()


def direct_dial(present: Callable[[], Register | None]) -> Dial:
    """On a virtual clock the same bytes reach the same server's session, with no socket."""
    return lambda: _DirectLine(register, present) if (register := present()) else None


class _Call:
    """One connection: its log-in, and the reports that it has yet to see acknowledged."""

    def __init__(self, line: Line, number: int, train: str, now_ms: int) -> None:
        self.line, self.logged_in = line, False
        self.unanswered: dict[int, Fix] = {}
        self._reader, self._writer = FrameReader(), egts.Writer(terminal=True)
        self._asked_ms = now_ms
        parts = egts.identity(number), egts.password(train, line.password)
        self._unsent = self._writer.data(self._writer.record(Service.LOG_IN, *parts))

    def send(self, fixes: list[Fix], now_ms: int) -> None:
        if not self.unanswered:
            self._asked_ms = now_ms
        records = [self._writer.record(Service.TELEDATA, egts.position(fix)) for fix in fixes]
        self.unanswered |= {record.number: fix for record, fix in zip(records, fixes, strict=True)}
        self._unsent += self._writer.data(*records)

    def exchange(self, now_ms: int) -> None:
        """Raises OSError if the call has failed."""
        data, self._unsent = self._unsent, b""
        for frame in self._reader.feed(self.line.exchange(data)):
            self._asked_ms = now_ms
            self._hear(frame)
        waiting = self.unanswered or not self.logged_in
        if waiting and now_ms - self._asked_ms > _ANSWER_WITHIN_MS:
            raise TimeoutError

    def _hear(self, frame: Frame) -> None:
        try:
            records = egts.read_records(frame)
            answers = [egts.read_answer(a) for each in records for a in each.each(Part.ANSWER)]
        except ValueError:
            raise ConnectionAbortedError from None
        for number, result in answers:
            if result != Result.OK:
                raise ConnectionRefusedError
            self.unanswered.pop(number, None)
        for verdict in (verdict for each in records for verdict in each.each(Part.VERDICT)):
            if verdict != bytes([Result.OK]):
                raise ConnectionRefusedError
            self.logged_in = True
        if frame.kind is not Kind.RESPONSE:
            taken = [(record, Result.OK) for record in records]
            self._unsent += self._writer.response(frame, Result.OK, *taken)


class _Terminal:
    def __init__(self, train: str, number: int, dial: Dial) -> None:
        self._train, self._number, self._dial = train, number, dial
        self._receiver = NmeaReader()
        self._store: deque[Fix] = deque(maxlen=MOST_STORED)
        self._second = 0
        self._inputs: int | None = None
        self._call: _Call | None = None
        self._dialled_ms = LONG_AGO

    @property
    def stored(self) -> int:
        return len(self._store) + (len(self._call.unanswered) if self._call else 0)

    def step(self, nmea: bytes, inputs: int, covered: bool, now_ms: int) -> None:
        report = self._report(nmea, inputs)
        if covered:
            self._exchange(now_ms)
        else:
            self.hang_up()
        call = self._call
        room = _MOST_UNANSWERED - len(call.unanswered) if call and call.logged_in else 0
        batch = [self._store.popleft() for _ in range(min(room, len(self._store)))]
        if report and len(batch) < room:
            batch.append(report)
        elif report:
            self._store.append(replace(report, old=True))
        if call and batch:
            call.send(batch, now_ms)
            self._exchange(now_ms)

    def hang_up(self) -> None:
        if call := self._call:
            self._call = None
            call.line.close()
            # Nobody knows whether these arrived, so they are sent again.
            again = [replace(fix, old=True) for fix in call.unanswered.values()]
            self._store = deque([*again, *self._store], maxlen=MOST_STORED)

    def _report(self, nmea: bytes, inputs: int) -> Fix | None:
        # A glance at the time spares reading the four bursts in five that are not reported.
        if not (clock := _CLOCK.search(nmea)):
            return None
        second = 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3])
        if inputs == self._inputs and (second - self._second) % _DAY_S < REPORT_EVERY_S:
            return None
        if (fix := self._receiver.burst(nmea)) is None or fix.moment is None:
            return None
        self._second, self._inputs = second, inputs
        return replace(fix, inputs=inputs)

    def _exchange(self, now_ms: int) -> None:
        try:
            if self._call is None and now_ms - self._dialled_ms >= _REDIAL_MS:
                self._dialled_ms = now_ms
                if line := self._dial():
                    self._call = _Call(line, self._number, self._train, now_ms)
            if self._call:
                self._call.exchange(now_ms)
        except OSError:
            self.hang_up()


class Terminals:
    """One for each fitted train."""

    def __init__(self, dial: Dial) -> None:
        self._dial, self._numbers = dial, count(1)
        self._terminals: dict[str, _Terminal] = {}

    def step(self, train: str, nmea: bytes, inputs: int, covered: bool, now_ms: int) -> None:
        """`nmea` is one second's sentences. `now_ms` times the connection, not the reports."""
        if train not in self._terminals:
            self._terminals[train] = _Terminal(train, next(self._numbers), self._dial)
        self._terminals[train].step(nmea, inputs, covered, now_ms)

    def keep(self, trains: Collection[str]) -> None:
        for train in [each for each in self._terminals if each not in trains]:
            self._terminals.pop(train).hang_up()

    def stored(self, train: str) -> int:
        """The reports that the server has not acknowledged."""
        return self._terminals[train].stored if train in self._terminals else 0
