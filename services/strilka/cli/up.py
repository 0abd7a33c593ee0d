"""`strilka up`: checks all that can go wrong, then starts the services and keeps them running."""

import contextlib
import os
import secrets
import signal
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import typer

from strilka.bus.address import BrokerAddress
from strilka.bus.roster import Roster
from strilka.bus.topics import Role
from strilka.errors import InputError
from strilka.runtime.folder import DataFolder
from strilka.runtime.lifeline import STOP_WITHIN_S, Orders
from strilka.runtime.ports import LOOPBACK, Reservations, http_url
from strilka.runtime.posts import BROKER, ONBOARD, UP, WORKSTATION, Post, holder
from strilka.runtime.supervisor import Child, stop

SLOWEST, FASTEST = 0.01, 100.0
_LOOK_EVERY_S = 0.1
_LATE_S = 60
_MOST_FALSE_STARTS = 3


@dataclass(frozen=True)
class Wishes:
    plan: str | None
    table: Path | None
    data: Path
    host: str
    port: int
    broker_url: str | None
    speed: float
    unproved: bool
    retain_days: float
    telemetry: Path | None = None


def stop_signals() -> list[signal.Signals]:
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM, *([] if under_nohup else [signal.SIGHUP])]


@contextlib.contextmanager
def stopping_quietly() -> Iterator[None]:
    """A stop that comes during the preparations is as good as any other."""
    for number in stop_signals():
        signal.signal(number, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        yield


def hide_password(url: str | None, variable: str) -> None:
    """Starts this command again with the URL in the environment, which others cannot list."""
    if url is None or BrokerAddress.parse(url).password is None:
        return
    words, typed = [], iter(sys.orig_argv[1:])
    for word in typed:
        if word == "--broker":
            next(typed, None)
        elif not word.startswith("--broker="):
            words.append(word)
    if words != sys.orig_argv[1:]:
        os.execve(sys.executable, [sys.executable, *words], {**os.environ, variable: url})


def up(wishes: Wishes) -> None:
    from strilka.cli.prove import require_proof
    from strilka.cli.running import find_plan
    from strilka.runtime.station import Station

    if not SLOWEST <= wishes.speed <= FASTEST:
        raise InputError.of(f"--speed must be between {SLOWEST:g} and {FASTEST:g}.")
    folder = DataFolder(wishes.data)
    if holder(folder, UP) is not None:
        raise _taken(folder, UP)
    station = Station.read(find_plan(wishes.plan), wishes.table, wishes.speed)
    roster = station.roster
    if wishes.telemetry:
        from strilka.cli.telemetry import check_telemetry

        check_telemetry(wishes.telemetry)
    with contextlib.closing(Reservations()) as ports:
        launch = _Launch(wishes, folder, ports, roster)
        if wishes.broker_url is not None:
            _try_broker(BrokerAddress.parse(wishes.broker_url))
        folder.create()
        if (post := Post.take(folder, UP)) is None:
            raise _taken(folder, UP)
        with contextlib.closing(post):
            _await_vacancy(folder)
            launch.tell(post)
            folder.make_keys(roster.services)
            station.keep(folder)
            with launch.processes():
                if not wishes.unproved:
                    launch.logic_hash = require_proof(station.site, folder.proofs)
                launch.supervise()
            _say("Stopped.", error=True)


def _taken(folder: DataFolder, name: str) -> InputError:
    facts = holder(folder, name) or {}
    who = "`strilka up`" if name == UP else name
    where = f" at {facts['url']}" if "url" in facts else ""
    message = f"{who} is already running here{where} (process {facts.get('pid', 'unknown')})."
    return InputError.of(f"{message} Stop it, or use another --data.", folder.root)


def _await_vacancy(folder: DataFolder) -> None:
    """The services of an `up` that was killed need a moment to stop."""
    deadline_s = time.monotonic() + STOP_WITHIN_S + 1
    for name in set(folder.posts()) - {UP}:
        while (facts := holder(folder, name)) is not None:
            if facts.get("supervised") is False or time.monotonic() > deadline_s:
                raise _taken(folder, name)
            time.sleep(_LOOK_EVERY_S)


def _try_broker(broker: BrokerAddress) -> None:
    import asyncio

    from strilka.bus.connection import trouble_with

    if cause := asyncio.run(trouble_with(broker)):
        raise InputError.of(
            f"Cannot connect to the broker at {broker}: {cause}. "
            "Check it, or leave out --broker to use the embedded one."
        )


def _say(text: str, *, error: bool = False) -> None:
    """A reader that has gone, as in `strilka up | head -1`, does not stop the railway."""
    stream = sys.stderr if error else sys.stdout
    with contextlib.suppress(OSError):
        os.write(stream.fileno(), f"{text}\n".encode(stream.encoding, "backslashreplace"))


class _Launch:
    def __init__(
        self, wishes: Wishes, folder: DataFolder, ports: Reservations, roster: Roster
    ) -> None:
        self.logic_hash = ""
        self._folder = folder
        self._title = roster.whole.plan.name
        self._services = list(roster.services)
        self._unproved = wishes.unproved
        port = ports.reserve(wishes.host, wishes.port)
        self._url = http_url(wishes.host, port)
        options: dict[str, list[str]] = {
            name: [f"--retain-days={wishes.retain_days}"] * (service.role is Role.BLACKBOX)
            for name, service in roster.services.items()
        }
        options[WORKSTATION] = [f"--host={wishes.host}", f"--port={port}"]
        options[WORKSTATION] += ["--traffic"] * (wishes.plan is None)
        if wishes.telemetry:
            options[ONBOARD] = [f"--telemetry={wishes.telemetry.absolute()}"]
        if wishes.broker_url is None:
            broker_port = ports.reserve()
            self._broker_url = str(BrokerAddress(LOOPBACK, broker_port))
            options = {BROKER: [f"--port={broker_port}"], **options}
        else:
            self._broker_url = wishes.broker_url
        self._metrics_ports = {name: ports.reserve() for name in options}
        self._children = [self._child(name, more) for name, more in options.items()]
        self._link_token = ""
        self._link_is_told = False
        self._stopping = False

    def tell(self, post: Post) -> None:
        metrics = {n: f"{http_url(LOOPBACK, p)}/metrics" for n, p in self._metrics_ports.items()}
        post.tell(
            url=self._url,
            broker=str(BrokerAddress.parse(self._broker_url)),
            metrics=metrics,
            services=self._services,
        )

    @contextlib.contextmanager
    def processes(self) -> Iterator[None]:
        """They make ready while the prover works, and start only at the word of `supervise`."""
        try:
            for child in self._children:
                child.launch(time.monotonic())
            yield
        finally:
            self._defer_stops()
            stop([child for child in self._children if child.name != BROKER])
            stop(self._children)

    def supervise(self) -> None:
        self._defer_stops()
        late_s, started = time.monotonic() + _LATE_S, False
        while not self._stopping:
            for child in self._children:
                if (status := child.tend(time.monotonic())) is not None:
                    self._mourn(child, status, started)
            if not self._link_is_told:
                self._tell_link(started, patient=not started and time.monotonic() < late_s)
                started |= self._link_is_told
            time.sleep(_LOOK_EVERY_S)

    def _defer_stops(self) -> None:
        for number in stop_signals():
            signal.signal(number, self._ask_to_stop)

    def _ask_to_stop(self, *_: object) -> None:
        self._stopping = True

    def _child(self, name: str, options: list[str]) -> Child:
        command = [
            *(sys.executable, "-P", "-m", "strilka", "run", name, "--supervised"),
            f"--data={self._folder.root.absolute()}",
            f"--metrics-port={self._metrics_ports[name]}",
            *(["--unproved"] if self._unproved else []),
            *options,
        ]
        orders = partial(self._orders, name)
        return Child(name, command, self._folder.log(name), orders, lambda: self.logic_hash)

    def _orders(self, name: str, first: bool) -> Orders:
        if name != WORKSTATION:
            # SY-3: only beside a simulator that is new too is the railway known to be empty.
            return Orders(self._broker_url, known_empty=first)
        # A new workstation does not know which links were used, so it never gets an old one.
        self._link_token, self._link_is_told = secrets.token_urlsafe(32), False
        return Orders(self._broker_url, link_token=self._link_token)

    def _mourn(self, child: Child, status: int, started: bool) -> None:
        if not started and (status == 2 or (status > 0 and child.launches >= _MOST_FALSE_STARTS)):
            _say(f"{child.name} cannot start: {child.last_words()} See {child.log}.", error=True)
            raise typer.Exit(2 if status == 2 else 1)
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        _say(f"{child.name} {how}, and will be restarted. See {child.log}.", error=True)

    def _tell_link(self, started: bool, patient: bool) -> None:
        from strilka.runtime.status import health, read_status

        if not (facts := holder(self._folder, WORKSTATION)) or health(facts.get("metrics")) is None:
            return
        ill = [s["name"] for s in read_status(self._folder)["services"] if not s["healthy"]]
        if started:
            news = "The workstation has restarted."
        elif not ill:
            news = f"{self._title} is ready{', on UNPROVED logic' * self._unproved}."
        elif patient:
            return
        else:
            news = f"Still unhealthy: {', '.join(ill)}. See {self._folder.log(ill[0]).parent}."
        link = f"{self._url}/signin?token={self._link_token}"
        _say(f"{news} This link signs you in, once:\n\n    {link}\n\nCtrl-C stops the station.")
        self._link_is_told = True
