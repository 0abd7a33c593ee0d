"""The server's side of one terminal's connection: bytes in, answers out, and no socket."""

from strilka.telemetry import egts, wialon
from strilka.telemetry.egts import Part, Record, Service
from strilka.telemetry.egts_frames import Frame, FrameReader, Kind, Result
from strilka.telemetry.fix import Flaw, Protocol
from strilka.telemetry.register import Register, Reporter, Terminal

MOST_BYTES_BEFORE_LOG_IN = 4096


class Session:
    """The first sound header or packet settles the protocol."""

    def __init__(self, register: Register) -> None:
        self.reporter: Reporter | None = None
        """None until a terminal has logged in."""
        self.refusal: str | None = None
        """Why the connection is to be closed, once the last answer has been sent."""
        self._register = register
        self._protocol: Protocol | None = None
        self._frames, self._lines = FrameReader(), wialon.WialonReader(one_terminal=True)
        self._writer = egts.Writer(terminal=False)
        self._names: list[str] = []
        self._strange_bytes = 0

    def receive(self, data: bytes) -> bytes:
        answers = []
        if self._protocol is not Protocol.WIALON:
            for frame in self._frames.feed(data):
                self._protocol = Protocol.EGTS
                answers.append(b"" if self.refusal else self._answer_frame(frame))
        if self._protocol is not Protocol.EGTS:
            for packet in self._lines.feed(data):
                self._protocol = Protocol.WIALON
                answers.append(b"" if self.refusal else self._answer_packet(packet))
        self._count_flaws()
        if self.reporter is None:
            self._strange_bytes += len(data)
            if self._strange_bytes > MOST_BYTES_BEFORE_LOG_IN:
                self.refuse("it sent no log-in of EGTS or Wialon IPS")
        return b"".join(answers)

    def refuse(self, why: str) -> None:
        if self.refusal is None:
            self._register.refused += 1
            self.reporter, self.refusal = None, why

    def end(self) -> None:
        """The connection has closed, perhaps in the middle of a frame."""
        self._frames.flush()
        self._lines.abandon()
        self._count_flaws()

    def _count_flaws(self) -> None:
        reader = self._frames if self._protocol is Protocol.EGTS else self._lines
        if self._protocol and reader.skipped:
            self._register.skipped += reader.skipped
            reader.skipped.clear()

    def _log_in(self, terminal: Terminal | None, password: str, protocol: Protocol) -> bool:
        if terminal is None:
            self.refuse(f"{' or '.join(self._names) or 'it'} is not in the list of terminals")
        elif not terminal.takes(password):
            self.refuse(f"{terminal.name} gave a wrong password")
        else:
            self.reporter = Reporter(terminal, protocol)
        return self.reporter is not None

    def _answer_packet(self, packet: wialon.Packet) -> bytes:
        kind = packet.kind
        if packet.error is not None or kind == "P":
            return wialon.answer(kind, packet.error or "")
        if kind == "L":
            self._names = [packet.terminal]
            terminal = self._register.listed(self._names)
            if self._log_in(terminal, packet.password, Protocol.WIALON):
                return wialon.answer(kind, "1")
            return wialon.answer(kind, "01" if terminal else "0")
        if self.reporter is None:
            self.refuse("it sent data before logging in")
            return wialon.answer("L", "0")
        if not self._register.note(self.reporter, packet.fixes):
            # The protocol has no word for "later", but a terminal repeats what is not answered.
            return b""
        return wialon.answer(kind, str(len(packet.fixes)) if kind == "B" else "1")

    def _answer_frame(self, frame: Frame) -> bytes:
        writer = self._writer
        if frame.kind is Kind.RESPONSE:
            return b""
        if frame.result is not Result.OK:
            return writer.response(frame, frame.result)
        try:
            records = egts.read_records(frame)
        except ValueError:
            self._register.skipped[Flaw.MALFORMED] += 1
            return writer.response(frame, Result.BAD_FORM)
        log_ins = [record for record in records if record.service == Service.LOG_IN]
        try:
            verdict, logged = self._read_log_in(log_ins), Result.OK
        except ValueError:
            self._register.skipped[Flaw.MALFORMED] += 1
            verdict, logged = None, Result.BAD_FORM
        answers = [(r, logged if r.service == Service.LOG_IN else self._take(r)) for r in records]
        response = writer.response(frame, Result.OK, *answers)
        return response + (writer.data(writer.record(Service.LOG_IN, verdict)) if verdict else b"")

    def _read_log_in(self, records: list[Record]) -> tuple[Part, bytes] | None:
        """What the terminal is told in return, if anything."""
        identities = [each for record in records for each in record.each(Part.IDENTITY)]
        passwords = [each for record in records for each in record.each(Part.PASSWORD)]
        if not identities and not passwords:
            return None
        if identities:
            self.reporter, self._names = None, egts.read_identity(identities[0])
        user, password = egts.read_password(passwords[0]) if passwords else ("", "")
        register, self._names = self._register, self._names or [user]
        terminal = register.simulated(user, password) or register.listed(self._names)
        if terminal and terminal.password is not None and not passwords:
            # No flag is set: the password is to come unencrypted.
            return Part.PASSWORD_WANTED, b"\0"
        admitted = self._log_in(terminal, password, Protocol.EGTS)
        return Part.VERDICT, bytes([Result.OK if admitted else Result.DENIED])

    def _take(self, record: Record) -> Result:
        if self.reporter is None:
            self.refuse("it sent data before logging in")
            return Result.DENIED
        if record.service != Service.TELEDATA:
            return Result.NO_SUCH_SERVICE
        try:
            fixes = record.fixes()
        except ValueError:
            self._register.skipped[Flaw.MALFORMED] += 1
            return Result.BAD_FORM
        return Result.OK if self._register.note(self.reporter, fixes) else Result.NO_ROOM
