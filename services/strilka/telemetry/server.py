"""The TCP server for terminals. It shares a process with vital work, and so is kept on a lead."""

import asyncio
import contextlib
import socket
import time
from dataclasses import dataclass

import structlog

from strilka.telemetry.register import Register
from strilka.telemetry.session import Session

_READ_BYTES = 4096
_REST_FOR_EACH_WORK = 4
"""So that terminals get a fifth of the process at most, however much they send."""
_LEAST_REST_S = 0.005
_LOG_EVERY_S = 1.0
_LONGEST_CAUSE = 200


@dataclass(frozen=True)
class Limits:
    connections: int = 500
    log_in_s: float = 10
    idle_s: float = 600


class TerminalServer:
    def __init__(self, register: Register, limits: Limits) -> None:
        self._register, self._limits = register, limits
        self._open: dict[Session, asyncio.Task[None]] = {}
        self._turn = asyncio.Lock()
        self._rest_owed_s = 0.0
        self._quiet_until_s = 0.0

    async def run(self, listener: socket.socket) -> None:
        """Serves until cancelled."""
        listener.listen(self._limits.connections)
        listener.setblocking(False)
        try:
            while True:
                try:
                    connection, peer = await asyncio.get_running_loop().sock_accept(listener)
                except OSError as error:
                    self._warn("cannot accept a terminal", cause=error.strerror)
                    await asyncio.sleep(_LOG_EVERY_S)
                    continue
                self._admit(connection, peer[0])
                await asyncio.sleep(0.001)
        finally:
            tasks = list(self._open.values())
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)

    def _admit(self, connection: socket.socket, peer: str) -> None:
        session = Session(self._register)
        if len(self._open) >= self._limits.connections:
            # Those that never log in must not keep out those that would.
            loser = next((each for each in self._open if each.reporter is None), session)
            loser.refuse("there are too many connections")
            if loser is session:
                self._close(session, connection, peer)
                return
            self._open.pop(loser).cancel()
        task = self._open[session] = asyncio.create_task(self._serve(session, connection))
        task.add_done_callback(lambda _: self._close(session, connection, peer))

    async def _serve(self, session: Session, connection: socket.socket) -> None:
        loop = asyncio.get_running_loop()
        with contextlib.suppress(OSError):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            async with asyncio.timeout(self._limits.log_in_s) as deadline:
                while not session.refusal and (
                    data := await loop.sock_recv(connection, _READ_BYTES)
                ):
                    answer = await self._take_turn(session, data)
                    await loop.sock_sendall(connection, answer)
                    if session.reporter and answer:
                        deadline.reschedule(loop.time() + self._limits.idle_s)
            return
        if session.reporter is None:
            session.refuse("it did not log in")

    async def _take_turn(self, session: Session, data: bytes) -> bytes:
        async with self._turn:
            if self._rest_owed_s >= _LEAST_REST_S:
                await asyncio.sleep(self._rest_owed_s)
                self._rest_owed_s = 0
            began_s, before = time.thread_time(), session.reporter
            answer = session.receive(data)
            if session.reporter and session.reporter is not before:
                self._supersede(session, session.reporter.terminal.name)
            self._rest_owed_s += _REST_FOR_EACH_WORK * (time.thread_time() - began_s)
        return answer

    def _supersede(self, session: Session, name: str) -> None:
        """A terminal that lost coverage calls again, and its old connection is never closed."""
        for other, task in self._open.items():
            if other is not session and other.reporter and other.reporter.terminal.name == name:
                task.cancel()

    def _close(self, session: Session, connection: socket.socket, peer: str) -> None:
        self._open.pop(session, None)
        connection.close()
        session.end()
        if session.refusal:
            self._warn("terminal refused", peer=peer, cause=session.refusal[:_LONGEST_CAUSE])

    def _warn(self, event: str, **details: object) -> None:
        if (now_s := time.monotonic()) >= self._quiet_until_s:
            self._quiet_until_s = now_s + _LOG_EVERY_S
            structlog.get_logger().warning(event, **details)
