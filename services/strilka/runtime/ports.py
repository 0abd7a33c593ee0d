"""Listening ports, and plain words for those that cannot be had."""

import errno
import socket
import sys

from strilka.bus.address import host_and_port
from strilka.errors import InputError

LOOPBACK = "127.0.0.1"
_EVERYWHERE = {"0.0.0.0": LOOPBACK, "::": "::1"}


def bind(host: str, port: int, option: str = "--port") -> socket.socket:
    try:
        if not host:
            raise socket.gaierror
        family, kind, protocol, _, address = socket.getaddrinfo(
            host, port, type=socket.SOCK_STREAM
        )[0]
    except (OSError, UnicodeError):
        raise InputError.of(f"--host {host!r} is not an address. Try {LOOPBACK}.") from None
    sock = socket.socket(family, kind, protocol)
    try:
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.bind(address)
    except OSError as error:
        sock.close()
        if error.errno == errno.EADDRINUSE:
            message = f"Port {port} is in use. Choose another with {option}, or 0 for any free one."
        else:
            place = host_and_port(host, port)
            message = f"Cannot listen on {place}: {error.strerror}. Check --host and {option}."
        raise InputError.of(message) from None
    return sock


class Reservations:
    """Ports kept for services, from before their first start and across their restarts."""

    def __init__(self) -> None:
        self._held: list[socket.socket] = []

    def reserve(self, host: str = LOOPBACK, port: int = 0) -> int:
        sock = bind(host, port)
        number: int = sock.getsockname()[1]
        # Only Linux lets a service listen on a port that we hold without listening.
        if sys.platform == "linux":
            self._held.append(sock)
        else:
            sock.close()
        return number

    def close(self) -> None:
        while self._held:
            self._held.pop().close()


def http_url(host: str, port: int) -> str:
    """Where this machine reaches a server that listens on `host`."""
    return f"http://{host_and_port(_EVERYWHERE.get(host, host), port)}"
