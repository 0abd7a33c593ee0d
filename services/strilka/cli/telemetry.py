"""Puts the terminal server and real receivers beside the onboard service."""

import asyncio
import secrets
import socket
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Self

import structlog

from strilka.bus.address import host_and_port
from strilka.bus.tasks import until_one_ends
from strilka.errors import InputError
from strilka.runtime.folder import DataFolder
from strilka.runtime.ports import LOOPBACK, bind
from strilka.runtime.posts import ONBOARD, holder
from strilka.telemetry.fix import Fix, Protocol
from strilka.telemetry.logs import Log
from strilka.telemetry.nmea import NmeaReader
from strilka.telemetry.receiver import Source, listen, trouble
from strilka.telemetry.register import Register, Reporter, Terminal
from strilka.telemetry.server import TerminalServer
from strilka.telemetry.settings import Receiver, Settings, read_settings

if TYPE_CHECKING:
    from strilka.bus.shell import Shell
    from strilka_hil.simulator.terminal import Dial, Line

_REOPEN_S = 2
_LEAST_GAP_S, _LONGEST_GAP_S = 0.01, 10


def check_telemetry(path: Path) -> None:
    """Raises whatever would keep the onboard service from starting."""
    with Ground(path):
        pass


class Ground:
    """The ground's end of the telemetry."""

    def __init__(self, path: Path | None) -> None:
        self._settings = settings = read_settings(path) if path else Settings()
        self._password = secrets.token_hex(16)
        try:
            self._listener: socket.socket = bind(settings.host, settings.port)
        except InputError as error:
            message = str(error).replace("--host", "`host`").replace("--port", "`port`")
            raise InputError.of(message, path or "") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._listener.close()

    @property
    def facts(self) -> dict[str, object]:
        """For the service's post, which only the folder's owner can read."""
        address = host_and_port(*self._listener.getsockname()[:2])
        return {"terminals": address, "terminal_password": self._password}

    async def run(
        self, shell: "Shell", register: Register, hear_receiver: Callable[[str, Fix], None]
    ) -> None:
        """Runs until cancelled."""
        register.allow(self._settings.terminals)
        register.simulated_password = self._password
        structlog.get_logger().info("listening for terminals", address=self.facts["terminals"])

        async def attend(receiver: Receiver) -> None:
            reporter = Reporter(Terminal(receiver.name, receiver.train), Protocol.NMEA)

            def hear(fix: Fix) -> None:
                register.note(reporter, [fix])
                if receiver.train:
                    hear_receiver(receiver.train, fix)
                    shell.poke()

            if isinstance(receiver.source, Log):
                await _replay(receiver.source, hear)
                structlog.get_logger().info("the receiver's log has ended", receiver=receiver.name)
                await asyncio.Event().wait()
            else:
                await _keep_listening(receiver.name, receiver.source, register, hear)

        server = TerminalServer(register, self._settings.limits)
        await until_one_ends(server.run(self._listener), *map(attend, self._settings.receivers))


async def _replay(log: Log, hear: Callable[[Fix], None]) -> None:
    """At the pace of the log's own times."""
    last: datetime | None = None
    for _, fix in log.fixes():
        moment = datetime.combine(date.min, fix.clock) if fix.clock else None
        gap_s = (moment - last).total_seconds() % 86_400 if moment and last else 0
        await asyncio.sleep(min(max(gap_s, _LEAST_GAP_S), _LONGEST_GAP_S))
        hear(fix)
        last = moment


async def _keep_listening(
    name: str, source: Source, register: Register, hear: Callable[[Fix], None]
) -> None:
    reader, told = NmeaReader(), None
    reader.skipped = register.skipped
    while True:
        try:
            await listen(source, reader, hear)
            cause = "it hung up"
        except OSError as error:
            cause = trouble(error)
        if told != (told := (cause, reader.frames)):
            structlog.get_logger().warning("no receiver", receiver=name, cause=cause)
        await asyncio.sleep(_REOPEN_S)


def tcp_dial(folder: DataFolder) -> "Dial":
    """For simulated terminals, which find the server by the onboard service's post."""
    from strilka_hil.simulator.terminal import TcpLine

    def dial() -> "Line | None":
        facts = holder(folder, ONBOARD) or {}
        if "terminals" not in facts:
            return None
        host, _, port = facts["terminals"].rpartition(":")
        host = {"0.0.0.0": LOOPBACK, "[::]": "::1"}.get(host, host.strip("[]"))
        return TcpLine(host, int(port), facts["terminal_password"])

    return dial
