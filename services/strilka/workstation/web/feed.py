"""Carries the desk's state and its answers out to those who wait for them."""

import asyncio
import json
from collections.abc import AsyncIterator

from strilka.bus.shell import Shell
from strilka.workstation.desk import Desk

_LOOK_EVERY_S = 0.1
_HEARTBEAT_MS = 1000


class Feed:
    def __init__(self, desk: Desk, shell: Shell) -> None:
        self._desk, self._shell = desk, shell
        self._ticked = asyncio.Event()
        self._view, self._looked_ms = "", 0

    def after_tick(self) -> None:
        self._ticked.set()
        self._ticked = asyncio.Event()

    async def do(self, line: str, operator: str) -> object:
        """The outcome of a line, as JSON."""
        request = self._desk.submit(line, operator, self._shell.now_ms())
        self._shell.poke()
        while request.outcome is None:
            await self._ticked.wait()
        return request.outcome.to_json()

    async def views(self) -> AsyncIterator[str]:
        """The state on each change, and every second. A slow reader skips to the latest."""
        sent, sent_ms = "", 0
        while True:
            now_ms = self._shell.now_ms()
            if not self._view or now_ms - self._looked_ms >= _LOOK_EVERY_S * 1000:
                self._view = json.dumps(self._desk.view(now_ms), separators=(",", ":"))
                self._looked_ms = now_ms
            if self._view != sent or now_ms - sent_ms >= _HEARTBEAT_MS:
                sent, sent_ms = self._view, now_ms
                yield sent
            await asyncio.sleep(_LOOK_EVERY_S)
