"""A real satellite receiver: on a serial port, behind a TCP port, or recorded in a file."""

import asyncio
import contextlib
import os
from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from strilka.telemetry.fix import Fix
from strilka.telemetry.nmea import NmeaReader

USUAL_BAUD = 9600
LEAST_BAUD, MOST_BAUD = 300, 921_600

_READ_BYTES = 4096
_QUIET_S = 0.3
_CONNECT_S = 5
_SILENCE_S = 30
_REST_S = 0.01
"""After each read, so that a flood cannot take the process."""

_Read = Callable[[], Awaitable[bytes]]


@dataclass(frozen=True)
class TcpSource:
    host: str
    port: int

    @contextlib.asynccontextmanager
    async def opened(self) -> AsyncIterator[_Read]:
        async with asyncio.timeout(_CONNECT_S):
            reader, writer = await asyncio.open_connection(self.host, self.port)
        with contextlib.closing(writer):
            yield lambda: reader.read(_READ_BYTES)


@dataclass(frozen=True)
class SerialSource:
    device: Path
    baud: int

    @contextlib.asynccontextmanager
    async def opened(self) -> AsyncIterator[_Read]:
        import serial

        try:
            port = serial.Serial(str(self.device), self.baud, timeout=0, exclusive=True)
        except ValueError as error:
            raise OSError(str(error)) from None
        loop, ready = asyncio.get_running_loop(), asyncio.Event()

        async def read() -> bytes:
            ready.clear()
            loop.add_reader(port.fileno(), ready.set)
            try:
                await ready.wait()
            finally:
                loop.remove_reader(port.fileno())
            return port.read(_READ_BYTES)

        with port:
            yield read


Source = TcpSource | SerialSource


def parse_source(text: str, baud: int, folder: Path = Path()) -> Source | Path:
    """A path stands for a log. Raises ValueError, with words for the user."""
    if "://" not in text:
        path = folder / text
        # A receiver that is not plugged in yet has no device file.
        absent_device = path.is_relative_to("/dev") and not os.path.exists(path)  # noqa: PTH110
        with contextlib.suppress(OSError):
            if absent_device or path.is_char_device():
                return SerialSource(path, baud)
        return path
    with contextlib.suppress(ValueError):
        parts = urlsplit(text)
        if parts.scheme == "tcp" and parts.hostname and parts.port and not parts.path.strip("/"):
            parts.hostname.encode("idna")
            return TcpSource(parts.hostname, parts.port)
    raise ValueError("Write an address as tcp://HOST:PORT.")


async def listen(source: Source, reader: NmeaReader, hear: Callable[[Fix], None]) -> None:
    """Hands over each fix until the source ends. Raises OSError if it fails or falls silent."""
    async with source.opened() as read:
        silent_s = 0.0
        try:
            while silent_s < _SILENCE_S:
                try:
                    async with asyncio.timeout(_QUIET_S):
                        data = await read()
                except TimeoutError:
                    silent_s, fixes = silent_s + _QUIET_S, reader.pause()
                else:
                    if not data:
                        return
                    silent_s, fixes = 0, reader.feed(data)
                for fix in fixes:
                    hear(fix)
                await asyncio.sleep(_REST_S)
            raise OSError(f"it has sent nothing for {_SILENCE_S} s")
        finally:
            for fix in reader.flush():
                hear(fix)


def trouble(error: OSError) -> str:
    if error.errno and error.errno > 0:
        return os.strerror(error.errno)
    return error.strerror or str(error) or "it does not answer"
