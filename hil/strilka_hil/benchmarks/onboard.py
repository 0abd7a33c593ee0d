"""The share of a core that the onboard service takes for many moving locomotives.

Each train has a copy of one line to itself, so that the simulator's work grows no faster than they
do. Only the service's own work is timed: its envelopes with Ed25519, every unit, their signed
position reports, and the terminal server's side of EGTS. Its sockets are left out.
"""

import contextlib
import random
import time
from collections.abc import Iterator
from typing import Any

from nacl.signing import SigningKey

from strilka import wire
from strilka.bus.link import Link
from strilka.bus.signing import Ed25519Signer
from strilka.bus.site import Site
from strilka.bus.timing import HEARTBEAT_MS
from strilka.bus.topics import CABS, LOCOMOTIVES, POSITIONS
from strilka.onboard.service import Onboard
from strilka.plan.aspects import LAMPS, Aspect
from strilka.plan.model import Plan
from strilka.plan.reader import parse_plan
from strilka.routes.model import RouteTable
from strilka_hil.simulator.fleet import Fleet
from strilka_hil.simulator.placing import Order
from strilka_hil.simulator.railway import Railway
from strilka_hil.simulator.terminal import Line, Terminals, direct_dial

_BLOCKS, _BLOCK_M = 12, 1500
_FASTEST_KMH = 160
_WARM_UP_MS = 10_000


class _Stopwatch:
    seconds = 0.0

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        began_s = time.process_time()
        try:
            yield
        finally:
            self.seconds += time.process_time() - began_s


class _TimedLine:
    """The far end of a direct line is the terminal server."""

    def __init__(self, line: Line, watch: _Stopwatch) -> None:
        self.password, self._line, self._watch = line.password, line, watch

    def exchange(self, data: bytes) -> bytes:
        with self._watch.running():
            return self._line.exchange(data)

    def close(self) -> None:
        self._line.close()


def measure(locomotives: int = 100, seconds: float = 60) -> dict[str, Any]:
    plan = _line(_BLOCKS + int(seconds * _FASTEST_KMH / 3.6 / _BLOCK_M))
    driver, link = _links(Site(plan, RouteTable((), {})))
    onboard, watch = Onboard(link, secret=b"benchmark"), _Stopwatch()
    dial = direct_dial(lambda: onboard.terminals)

    def timed_dial() -> Line | None:
        return _TimedLine(line, watch) if (line := dial()) else None

    trains = {str(n): _train(plan, n, Terminals(timed_dial)) for n in range(1, locomotives + 1)}
    positions, steps = 0, max(1, round(seconds * 1000 / HEARTBEAT_MS))
    for now_ms in range(0, _WARM_UP_MS + steps * HEARTBEAT_MS, HEARTBEAT_MS):
        if now_ms == _WARM_UP_MS:
            watch.seconds, positions = 0.0, 0
        report = wire.LocomotiveReport()
        for railway, fleet in trains.values():
            while railway.advance(now_ms / 1000):
                pass
            fleet.lapse(now_ms)
            report.MergeFrom(fleet.report(now_ms))
        packet = driver.seal(LOCOMOTIVES, report, now_ms)
        with watch.running():
            onboard.receive(*packet, now_ms)
            answers = onboard.tick(now_ms)
        for heard in filter(None, (driver.open(*each, now_ms) for each in answers)):
            if heard.topic is POSITIONS:
                positions += len(heard.letter.position_reports.reports)
            elif heard.topic is CABS:
                command = heard.letter.cab_command
                for cab in command.cabs:
                    own = wire.CabCommand(valid_ms=command.valid_ms, cabs=[cab])
                    trains[cab.train][1].obey(own, heard.born_ms, now_ms)
    seconds = steps * HEARTBEAT_MS / 1000
    return {
        "locomotives": locomotives,
        "seconds": seconds,
        "moving": sum(railway.trains[name].moving for name, (railway, _) in trains.items()),
        "reports_hz": round(positions / locomotives / seconds, 2),
        "core_share": round(watch.seconds / seconds, 4),
    }


def describe(result: dict[str, Any]) -> str:
    return (
        f"{result['locomotives']} locomotives ({result['moving']} moving), each reporting at "
        f"{result['reports_hz']:g} Hz: {100 * result['core_share']:.1f} % of one core, "
        f"over {result['seconds']:g} s."
    )


def _line(blocks: int) -> Plan:
    lines = ["strilka: 1", "name: Benchmark", "track:"]
    piece = "  - {{from: j{0}, to: j{1}, section: B{0}, length: {2}}}"
    lines += [piece.format(n, n + 1, _BLOCK_M) for n in range(blocks)]
    lines += ["sections:", *(f"  B{n}: {{kind: block}}" for n in range(blocks)), "signals:"]
    lines += [f"  S{n}: {{kind: block, at: j{n}, into: B{n}}}" for n in range(1, blocks)]
    return parse_plan("\n".join(lines))


def _links(site: Site) -> tuple[Link, Link]:
    keys = {name: SigningKey.generate() for name in ("simulator", "onboard")}
    public = {name: bytes(key.verify_key) for name, key in keys.items()}
    driver, service = (
        Link(site, name, Ed25519Signer(bytes(key), public), number)
        for number, (name, key) in enumerate(keys.items(), 1)
    )
    return driver, service


def _train(plan: Plan, number: int, terminals: Terminals) -> tuple[Railway, Fleet]:
    railway, chance = Railway(plan), random.Random(number)
    fleet = Fleet(railway, terminals, number)
    railway.drive({}, dict.fromkeys(plan.signals, LAMPS[Aspect.GREEN]))
    fleet.feed(
        wire.CodeCommand(section=each.approach, toward=each.into, code=wire.Code.CODE_GREEN)
        for each in plan.signals.values()
    )
    on, toward = list(plan.sections)[:2]
    length_m, speed_kmh = chance.uniform(100, 1200), chance.uniform(40, _FASTEST_KMH)
    railway.add_train(Order(str(number), on, toward, length_m, speed_kmh, fitted=True))
    fleet.muster(0)
    return railway, fleet
