"""`strilka run`: one service in this process, with its log, its metrics and its post."""

import asyncio
import contextlib
import gc
import importlib
import re
import secrets
import signal
import socket
import sys
import time
from collections.abc import Callable, Coroutine, Iterable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import structlog
import typer

from strilka.bus.address import BrokerAddress
from strilka.bus.logs import start_logging
from strilka.bus.metrics import Monitored, serve_metrics
from strilka.bus.site import EVERY_PARTY, Site
from strilka.bus.tasks import until_one_ends
from strilka.bus.topics import Role
from strilka.cli.up import stop_signals
from strilka.errors import InputError
from strilka.runtime.folder import DataFolder
from strilka.runtime.lifeline import Orders, await_start, take_orders
from strilka.runtime.ports import LOOPBACK, Reservations, bind, http_url
from strilka.runtime.posts import BROKER, ONBOARD, UP, WORKSTATION, Post, holder

if TYPE_CHECKING:
    from strilka.bus.core import Core
    from strilka.bus.shell import Shell
    from strilka.logic.circuit import Logic
    from strilka.runtime.station import Station

BANNER = "UNPROVED LOGIC. For simulation only."
_NEED_LOGIC = (Role.INTERLOCKING, Role.WORKSTATION, Role.BLACKBOX)
_SLOW_TO_LOAD = {
    ONBOARD: "strilka.cli.telemetry",
    "blackbox": "strilka.blackbox.recorder",
    WORKSTATION: "strilka.workstation.web.server",
    BROKER: "strilka.bus.broker",
}


@dataclass(frozen=True)
class Wishes:
    name: str
    data: Path
    plan: str | None
    table: Path | None
    broker_url: str | None
    host: str
    port: int | None
    metrics_port: int
    unproved: bool
    retain_days: float
    traffic: bool
    telemetry: Path | None = None


def run(wishes: Wishes, supervised: bool) -> None:
    if re.sub(r"^[a-z0-9-]+\.", "", wishes.name) not in EVERY_PARTY and wishes.name != BROKER:
        raise _no_such_service(wishes.name, EVERY_PARTY)
    if wishes.traffic and wishes.name != WORKSTATION:
        raise InputError.of("Only the workstation takes --traffic.")
    if wishes.telemetry and wishes.name != ONBOARD:
        raise InputError.of("Only the onboard service takes --telemetry.")
    if wishes.table and wishes.plan is None:
        raise InputError.of("--table needs the plan that it belongs to. Add --plan.")
    if wishes.host != LOOPBACK and wishes.name != WORKSTATION:
        raise InputError.of("Only the workstation takes --host. The rest listen on loopback alone.")
    if wishes.port is not None and wishes.name not in (WORKSTATION, BROKER):
        raise InputError.of("Only the workstation and the broker take --port. Try --metrics-port.")
    start_logging(wishes.name)
    gc.disable()  # Until the service starts, nearly all that is made is kept.
    try:
        with contextlib.ExitStack() as endings:
            _Service(wishes, supervised, endings).run()
    except (InputError, typer.Exit):
        raise
    except Exception as error:
        structlog.get_logger().error("stopped by a fault", cause=repr(error), exc_info=error)
        raise typer.Exit(1) from None


def _no_such_service(name: str, names: Iterable[str]) -> InputError:
    listed = ", ".join((*names, BROKER))
    return InputError.of(f"There is no service {name!r}. Choose one of: {listed}.")


class _Service:
    def __init__(self, wishes: Wishes, supervised: bool, endings: contextlib.ExitStack) -> None:
        self._wishes, self._endings = wishes, endings
        self._folder = folder = DataFolder(wishes.data)
        self._supervised = supervised
        self._facts: dict[str, object] = {"supervised": self._supervised}
        folder.create()
        if (post := Post.take(folder, wishes.name)) is None:
            message = f"{wishes.name} is already running here. Stop it, or use another --data."
            raise InputError.of(message, folder.root)
        self._post = endings.enter_context(contextlib.closing(post))
        self._monitor = endings.enter_context(bind(LOOPBACK, wishes.metrics_port, "--metrics-port"))
        self._tell(metrics=f"{http_url(*self._monitor.getsockname())}/metrics")

    def run(self) -> None:
        wishes = self._wishes
        # All that is slow comes before the word to start, which `up` gives once it has the proof.
        if module := _SLOW_TO_LOAD.get(wishes.name.rpartition(".")[2]):
            importlib.import_module(module)
        if wishes.name == BROKER:
            if self._supervised:
                take_orders()
                await_start()
            port = BrokerAddress.port if wishes.port is None else wishes.port
            with bind(LOOPBACK, port) as listener:
                asyncio.run(self._run_broker(listener))
            return
        importlib.import_module("strilka.bus.shell")
        station = self._station()
        service, logic = station.roster.services[wishes.name], cache(_build_logic)
        seats = service.seats if service.role in _NEED_LOGIC else ()
        hashes = {logic(site).digest.hex() for site, _ in seats}
        proved = "" if self._supervised else self._own_proof(station)
        orders = take_orders() if self._supervised else self._own_orders(station)
        make_core = partial(self._core, station, logic, orders)
        # A core does nothing without its shell, but the black box opens its record when it is made.
        core = None if service.role is Role.BLACKBOX else make_core()
        if self._supervised:
            proved = await_start()
        if proved and not hashes.issubset(proved.split()):
            raise InputError.of("The logic is no longer the one that was proved. Restart Strilka.")
        self._tell(broker=str(BrokerAddress.parse(orders.broker_url)))
        asyncio.run(self._run_core(core or make_core(), orders))

    def _tell(self, **facts: object) -> None:
        self._facts |= facts
        self._post.tell(**self._facts)

    def _station(self) -> "Station":
        from strilka.cli.running import find_plan
        from strilka.runtime.station import Station, kept_speed

        wishes, folder = self._wishes, self._folder
        if wishes.plan is None:
            station = Station.kept(folder)
        else:
            station = Station.read(find_plan(wishes.plan), wishes.table, kept_speed(folder))
        if wishes.name not in station.roster.services:
            raise _no_such_service(wishes.name, station.roster.services)
        self._tell(services=list(station.roster.services))
        return station

    def _own_proof(self, station: "Station") -> str:
        from strilka.cli.prove import require_proof

        if self._wishes.unproved:
            return ""
        with self._folder.proving() as proofs:
            return require_proof(station.site, proofs)

    def _own_orders(self, station: "Station") -> Orders:
        url = self._wishes.broker_url
        self._folder.make_keys(station.roster.services)
        return Orders(_usual_broker(self._folder) if url is None else url)

    def _core(self, station: "Station", logic: Callable[[Site], "Logic"], orders: Orders) -> "Core":
        from strilka.bus.link import Link
        from strilka.bus.signing import Ed25519Signer

        name, folder = self._wishes.name, self._folder
        folder.check_keys(name)
        service = station.roster.services[name]
        private_key, links = folder.private_key(name), []
        for site, party in service.seats:
            keys = folder.public_keys(map(site.service, site.parties))
            public_keys = dict(zip(site.parties, keys.values(), strict=True))
            signer = Ed25519Signer(private_key, public_keys)
            links.append(Link(site, party, signer, secrets.randbits(63) + 1))
        link = links[0]
        match service.role:
            case Role.INTERLOCKING:
                from strilka.interlocking.counters import CounterFile
                from strilka_hil.faulty import FaultyChannel

                return FaultyChannel(
                    link,
                    logic(link.site),
                    CounterFile(folder.counters(name)),
                    known_empty=orders.known_empty,
                    era_floor=time.time_ns() // 1_000_000,
                )
            case Role.OBJECT_CONTROLLER:
                from strilka.object_controller.controller import ObjectController

                return ObjectController(*links)
            case Role.TRACK_CIRCUIT:
                from strilka.track_circuit.service import TrackCircuits

                return TrackCircuits(link, known_empty=orders.known_empty)
            case Role.WORKSTATION:
                from strilka.workstation.desk import Desk

                return Desk(link, logic(link.site), *((x, logic(x.site)) for x in links[1:]))
            case Role.BLACKBOX:
                from strilka.blackbox.recorder import Recorder

                recorder = Recorder.on_disk(
                    link,
                    signer,
                    folder.blackbox_of(name),
                    plan_text=station.plan_text,
                    logic=logic(link.site),
                    public_keys=public_keys,
                    retain_days=self._wishes.retain_days,
                )
                self._endings.callback(recorder.close)
                return recorder
            case Role.ONBOARD:
                from strilka.onboard.service import Onboard

                return Onboard(link, secret=private_key)
            case Role.BLOCK_CENTRE:
                from strilka.block_centre.service import BlockCentre

                return BlockCentre(*links)
            case _:
                from strilka.cli.telemetry import tcp_dial
                from strilka_hil.simulator.service import Simulator
                from strilka_hil.simulator.terminal import Terminals

                return Simulator(*links, terminals=Terminals(tcp_dial(folder)))

    async def _run_broker(self, listener: socket.socket) -> None:
        from strilka.bus.broker import EmbeddedBroker

        self._tell(broker=str(BrokerAddress(*listener.getsockname())))
        broker = EmbeddedBroker()
        await self._serve(broker, broker.serve(listener))

    async def _run_core(self, core: "Core", orders: Orders) -> None:
        from strilka.bus.shell import Shell

        shell = Shell(core, orders.broker_url)
        if self._wishes.name == ONBOARD:
            return await self._run_onboard(core, shell)
        if self._wishes.name != WORKSTATION:
            return await self._serve(shell, shell.run())
        from strilka.workstation.desk import Desk
        from strilka.workstation.web.server import serve

        assert isinstance(core, Desk)
        if self._wishes.traffic:
            from strilka_hil.demonstration import Demonstration

            demonstration = Demonstration(core)

            def work_the_line() -> None:
                if demonstration.step(shell.now_ms()):
                    shell.poke()

            shell.after_tick.append(work_the_line)
        host, ports = self._wishes.host, Reservations()
        self._endings.callback(ports.close)
        port = ports.reserve(host, self._wishes.port or 0)
        url, token = http_url(host, port), orders.link_token or secrets.token_urlsafe(32)
        web = serve(
            core,
            shell,
            host=host,
            port=port,
            owner_token=self._folder.owner_token(),
            link_token=token,
            banner=BANNER if self._wishes.unproved else "",
        )
        return await self._serve(shell, web, shell.run(), self._announce(url, token))

    async def _run_onboard(self, core: "Core", shell: "Shell") -> None:
        from strilka.cli.telemetry import Ground
        from strilka.onboard.service import Onboard

        assert isinstance(core, Onboard)
        with Ground(self._wishes.telemetry) as ground:
            self._tell(**ground.facts)
            await self._serve(
                shell, shell.run(), ground.run(shell, core.terminals, core.hear_receiver)
            )

    async def _announce(self, url: str, token: str) -> None:
        """Comes after the web server's first step, by which it listens or has failed."""
        await asyncio.sleep(0.01)
        self._tell(url=url)
        if not self._supervised and sys.stdout.isatty():
            print(f"This link signs you in, once: {url}/signin?token={token}", flush=True)
        await asyncio.Future()

    async def _serve(self, service: Monitored, *jobs: Coroutine[Any, Any, None]) -> None:
        stopping, loop = asyncio.Event(), asyncio.get_running_loop()
        numbers = stop_signals()
        for number in numbers:
            loop.add_signal_handler(number, stopping.set)
        # All that exists now lives for good, and a walk over it would delay a tick.
        gc.freeze()
        gc.enable()
        log = structlog.get_logger()
        log.info("started", **{k: v for k, v in self._facts.items() if "password" not in k})
        try:
            await until_one_ends(*jobs, serve_metrics(service, self._monitor), stopping.wait())
        finally:
            # A second Ctrl-C must not cut the black box short while it seals its segment.
            for number in numbers:
                loop.remove_signal_handler(number)
                signal.signal(number, signal.SIG_IGN)
        log.info("stopped")


def _build_logic(site: Site) -> "Logic":
    from strilka.logic.build import build_logic

    return build_logic(site.plan, site.table)


def _usual_broker(folder: DataFolder) -> str:
    facts = holder(folder, UP) or holder(folder, BROKER) or {}
    return str(facts.get("broker", BrokerAddress(LOOPBACK)))
