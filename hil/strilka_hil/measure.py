"""The figures in docs/performance.md and docs/safety.md.

python -m strilka_hil.measure start|virtual|faults PLAN
"""

import itertools
import os
import random
import signal
import statistics
import sys
import time
from pathlib import Path

from strilka.bus.site import CHANNELS, Site
from strilka.plan.reader import read_plan
from strilka.routes.derive import derive_routes
from strilka_hil.live import LiveSystem, until
from strilka_hil.packaged import DEFAULT
from strilka_hil.rig import Rig
from strilka_hil.traffic import route_line, travel
from strilka_hil.wiretap import Wiretap

_IDLE_S = 30
_TRIALS = 10


def _site(plan_path: Path) -> Site:
    plan = read_plan(plan_path)
    return Site(plan, derive_routes(plan))


def _spread(values: list[float]) -> str:
    return f"median {statistics.median(values):.0f} ms, most {max(values):.0f} ms of {len(values)}"


def start(plan_path: Path) -> None:
    """Time to be ready with no proof cached and with one, then memory and CPU while idle.

    The demonstration line is measured as `up` starts it, with its trains running.
    """
    import psutil

    began_s = time.monotonic()
    with LiveSystem(None if plan_path.stem == DEFAULT else plan_path) as system:
        print(f"ready, proof included: {time.monotonic() - began_s:.1f} s")
        system.stop()
        began_s = time.monotonic()
        system.start()
        print(f"ready, proof cached: {time.monotonic() - began_s:.1f} s")
        processes = [up := psutil.Process(system.process.pid), *up.children()]
        before_s = sum(sum(each.cpu_times()[:2]) for each in processes)
        time.sleep(_IDLE_S)
        used_s = sum(sum(each.cpu_times()[:2]) for each in processes) - before_s
        print(f"idle: {100 * used_s / _IDLE_S:.1f} % of one core")
        sizes = [each.memory_info().rss / 1e6 for each in processes]
        print(f"memory: largest process {max(sizes):.0f} MB, all {sum(sizes):.0f} MB")


def virtual(plan_path: Path) -> None:
    """How many times faster than real time the virtual clock runs, idle and with a train."""
    rig = Rig(_site(plan_path))
    routes = rig.site.table.routes[:3]
    for what, work in (
        ("idle", lambda: [rig.do("wait 600")]),
        ("with a train", lambda: [travel(rig, route) for route in routes]),
    ):
        began_s, began_ms = time.perf_counter(), rig.network.now_ms
        work()
        railway_s = (rig.network.now_ms - began_ms) / 1000
        print(f"{what}: {railway_s / (time.perf_counter() - began_s):.0f} times real time")


def faults(plan_path: Path) -> None:
    """The pause in the outputs when the proposer is killed, and the lapse when two channels are."""
    site, chance = _site(plan_path), random.Random(0)
    route = site.table.routes[0]
    place = list(site.plan.signals).index(route.start)
    pauses, lapses = [], []
    with (
        LiveSystem(plan_path) as system,
        Wiretap(system.status()["broker"], "result", "simulator/state") as tap,
    ):

        def kill(names: list[str]) -> float:
            until(lambda: system.do(f"expect signal {route.start} open")["ok"])
            pids = [system.service(name)["pid"] for name in names]
            time.sleep(1 + chance.random())
            tap.heard.clear()
            time.sleep(0.5)
            for pid in pids:
                os.kill(pid, signal.SIGKILL)
            killed_s = time.monotonic()
            time.sleep(2)
            until(lambda: system.status()["ready"])
            return killed_s

        system.do(route_line(route))
        for _ in range(_TRIALS):
            kill([name for name, each in system.state()["channels"].items() if each["proposer"]])
            first_s: dict[int, float] = {}
            for time_s, letter, _ in list(tap.heard):
                if number := letter.result.agreed.number:
                    first_s.setdefault(number, time_s)
            pauses.append(
                1000 * max(b - a for a, b in itertools.pairwise(sorted(first_s.values())))
            )
        for _ in range(_TRIALS):
            killed_s = kill(chance.sample(CHANNELS, 2))
            closed_s = next(
                time_s
                for time_s, letter, _ in list(tap.heard)
                if letter.simulator_state.aspects[place : place + 1] == ["red"]
            )
            lapses.append(1000 * (closed_s - killed_s))
            until(lambda: system.do(f"open {route.start}")["ok"])
    print(f"between two agreed entries, over a takeover: {_spread(pauses)}")
    print(f"from killing two channels to the red lamp: {_spread(lapses)}")


if __name__ == "__main__":
    measures = {each.__name__: each for each in (start, virtual, faults)}
    if len(sys.argv) != 3 or sys.argv[1] not in measures:
        sys.exit(__doc__)
    measures[sys.argv[1]](Path(sys.argv[2]))
