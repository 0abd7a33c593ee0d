"""Puts a core on MQTT and on the real clock."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Iterator

import aiomqtt
import prometheus_client as prometheus
import structlog

from strilka.bus.address import BrokerAddress
from strilka.bus.connection import Connection, Drop
from strilka.bus.core import Core, Metric
from strilka.bus.link import Threat
from strilka.bus.metrics import families
from strilka.bus.tasks import until_one_ends
from strilka.bus.timing import LONG_AGO

_RECONNECT_S = 0.1
_SLOWEST_RECONNECT_S = 0.5
_STALL_MS = 50
_WARN_EVERY_MS = 10_000
_TICK_BUCKETS_S = (0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 1)
# Linux's monotonic clock stands still while the machine sleeps, which would keep old letters fresh.
_CLOCK = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)


class Shell:
    def __init__(self, core: Core, broker_url: str) -> None:
        self.core = core
        self.broker = BrokerAddress.parse(broker_url)
        self.after_tick: list[Callable[[], None]] = []
        self.drops: Counter[Drop] = Counter()
        self._tick_seconds = prometheus.Histogram(
            "strilka_tick_seconds",
            "Time taken to hear a batch of messages, work and send.",
            buckets=_TICK_BUCKETS_S,
            registry=None,
        )
        self._connection: Connection | None = None
        self._due = asyncio.Event()
        self._log = structlog.get_logger(service=core.name)
        self._warned: Counter[str] = Counter()
        self._warned_ms = LONG_AGO

    @property
    def connected(self) -> bool:
        return self._connection is not None

    def now_ms(self) -> int:
        return time.clock_gettime_ns(_CLOCK) // 1_000_000

    def poke(self) -> None:
        """Has the core tick soon, because something outside the bus gave it work."""
        self._due.set()

    def healthy(self) -> bool:
        return self.connected and self.core.healthy(self.now_ms())

    def collect(self) -> Iterator[prometheus.Metric]:
        yield from families(self.core.metrics(self.now_ms()))
        text = "Messages dropped between the broker and the core."
        drops = [Metric("messages_dropped_total", text, self.drops[d], {"cause": d}) for d in Drop]
        text = "1 while the broker is connected."
        yield from families([*drops, Metric("broker_connected", text, self.connected)])
        yield from self._tick_seconds.collect()

    async def run(self) -> None:
        """Runs until cancelled. An exception in the core ends it, and is raised here."""
        await until_one_ends(self._keep_connected(), self._keep_ticking())

    async def _keep_ticking(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            self._due.clear()
            self._tick()
            timer = loop.call_later(max(1, self.core.wake_ms - self.now_ms()) / 1000, self.poke)
            try:
                await (asyncio.sleep(0) if self._due.is_set() else self._due.wait())
            finally:
                timer.cancel()

    def _tick(self) -> None:
        core, connection = self.core, self._connection
        began_s, began_ms = time.perf_counter(), self.now_ms()
        messages = connection.take() if connection else []
        # The clock is read after the socket, so that no letter seems to arrive before it did.
        now_ms = self.now_ms()
        if connection and now_ms - began_ms > _STALL_MS:
            messages += connection.take()
            now_ms = self.now_ms()
        try:
            for address, payload in messages:
                core.receive(address, payload, now_ms)
            for packet in core.tick(now_ms):
                if connection:
                    connection.send(*packet)
                else:
                    self.drops[Drop.DISCONNECTED] += 1
        finally:
            self._log_events()
        self._tick_seconds.observe(time.perf_counter() - began_s)
        if now_ms - self._warned_ms >= _WARN_EVERY_MS:
            self._warn_of_refusals(now_ms)
        for listener in self.after_tick:
            listener()

    def _log_events(self) -> None:
        for level, name, details in self.core.events:
            getattr(self._log.bind(**details), level)(name)
        self.core.events.clear()

    def _warn_of_refusals(self, now_ms: int) -> None:
        if not ((threats := self.core.threats()) or self.drops):
            return
        counts = Counter({str(threat): count for threat, count in threats.items()})
        counts.update({str(drop): count for drop, count in self.drops.items()})
        # Every start brings a few of these two, and a lost broker has a warning of its own.
        del counts[Threat.UNPROVEN], counts[Drop.DISCONNECTED]
        if news := counts - self._warned:
            self._log.warning("messages refused or lost", **news)
            self._warned, self._warned_ms = counts, now_ms

    async def _keep_connected(self) -> None:
        pause_s, told = _RECONNECT_S, ""
        while True:
            try:
                async with Connection(self.broker, self.drops, self.poke).opened() as connection:
                    await self._subscribe(connection)
                    self._log.info("broker connected", broker=str(self.broker))
                    pause_s, told = _RECONNECT_S, ""
                    self._connection = connection
                    self.poke()
                    try:
                        await connection.lost()
                    finally:
                        self._connection = None
                cause = "the connection was lost"
            except aiomqtt.MqttError as error:
                cause = str(error)
            if cause != told:
                self._log.warning("no broker", broker=str(self.broker), cause=cause)
                told = cause
            await asyncio.sleep(pause_s)
            pause_s = min(1.5 * pause_s, _SLOWEST_RECONNECT_S)

    async def _subscribe(self, connection: Connection) -> None:
        if addresses := self.core.subscriptions():
            codes = await connection.subscribe([(address, 0) for address in addresses])
            for address, code in zip(addresses, codes, strict=False):
                if getattr(code, "is_failure", False):
                    self._log.error("the broker refused a subscription", topic=address)
