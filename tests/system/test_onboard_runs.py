"""Seeded runs of the whole system, with drivers who cannot be trusted and with one who can."""

import random

import pytest

from strilka.bus.site import Site
from strilka.plan.model import SignalKind
from strilka.routes.model import RouteKind
from strilka_hil.random_station import random_station
from strilka_hil.rig import Rig
from support import holds, site_from, site_of

# On Lisova: the routes that are set, and the last section before the signal at stop.
RECEPTIONS = [
    ([], "1ЧН"),
    (["route Ч ІІП"], "ІІП"),
    (["route Ч 3П"], "3П"),
    (["route Ч 4П"], "4П"),
]


def random_blocks(chance):
    """The first is long enough to stop in, since a train is put there at speed."""
    aspects = chance.choice([3, 4])
    shortest_m = chance.choice([200, 1000]) if aspects == 3 else 1000
    lengths_m = [2000, *(chance.randint(shortest_m, 2 * shortest_m) for _ in range(6))]
    lines = ["strilka: 1", "name: Blocks", f"aspects: {aspects}", "track:"]
    for i, length_m in enumerate(lengths_m):
        lines.append(f"  - {{from: j{i}, to: j{i + 1}, section: B{i}, length: {length_m}}}")
    lines += ["sections:", *(f"  B{i}: {{kind: block}}" for i in range(7)), "signals:"]
    lines += [f"  S{i}: {{kind: block, at: j{i}, into: B{i}}}" for i in range(1, 7)]
    return site_from("\n".join(lines))


def rig_of(site, seed):
    """Most runs are at ten times real pace, where the unit's sensors are read less often."""
    return Rig(Site(site.plan, site.table, 1 if seed % 10 > 7 else 10), seed)


def start(seed, driver):
    """Returns the rig, and the section in which the train must stop at the latest."""
    chance = random.Random(seed)
    if seed % 2:
        routes, last = chance.choice(RECEPTIONS)
        rig, place = rig_of(site_of("lisova"), seed), "2ЧН toward 1ЧН"
        holds(rig, *routes)
    else:
        closed = chance.randint(1, 5)
        rig, place, last = rig_of(random_blocks(chance), seed), "B0 toward B1", f"B{closed - 1}"
        holds(rig, f"occupy B{closed}")
    kmh, length_m = chance.choice([160, chance.randint(40, 160)]), chance.randint(20, 200)
    holds(rig, "wait 6", f"train 1 on {place} length {length_m} speed {kmh} driver {driver}")
    for fault in ("satellites", "slip"):
        if driver != "alert" and chance.random() < 0.25:
            holds(rig, f"fail train 1 {fault}")
    return rig, last


def run_to_rest(rig):
    """Until it has stood for 10 s. Returns the causes for which it was braked."""
    causes, stood = set(), 0
    for _ in range(1000):
        holds(rig, "wait 2")
        state = rig.state()
        assert state["simulation"]["findings"] == []
        if brake := state["cabs"]["1"]["brake"]:
            causes.add(brake["cause"])
        stood = 0 if state["simulation"]["trains"][0]["speed_kmh"] else stood + 1
        if stood == 5:
            return causes
    pytest.fail("the train never came to rest")


def seeds(quick, count):
    return [pytest.param(n, marks=[] if n in quick else pytest.mark.long) for n in range(count)]


@pytest.mark.parametrize("driver", ["asleep", "reckless"])
@pytest.mark.parametrize("seed", seeds([1], 50))
def test_no_signal_is_passed_at_stop(seed, driver):
    """OB-3, OB-4. The referee judges from physics alone."""
    rig, _ = start(seed, driver)
    assert run_to_rest(rig)
    assert "emergency-brake" in [alarm["kind"] for alarm in rig.state()["alarms"]]


@pytest.mark.parametrize("seed", seeds([], 30))
def test_an_alert_driver_reaches_the_signal_unbraked(seed):
    """OB-3, OB-4."""
    rig, last = start(seed, "alert")
    assert run_to_rest(rig) == set()
    holds(rig, f"expect train 1 on {last}")


@pytest.mark.parametrize("driver", ["reckless", "alert"])
@pytest.mark.parametrize("seed", seeds([], 30))
def test_a_reception_at_a_random_station(seed, driver):
    """OB-4. It ends at a closed signal or a buffer stop, among legs of other lengths."""
    chance, site = random.Random(seed), site_from(random_station(seed))
    signals = site.plan.signals
    entering = [each for each in site.table.routes if signals[each.start].kind is SignalKind.ENTRY]
    route = chance.choice([r for r in entering if r.kind is RouteKind.TRAIN and r.main])
    rig, entry = rig_of(site, seed), signals[route.start]
    holds(rig, f"route {route.start} {route.to}", "wait 15", f"expect signal {route.start} open")
    kmh = min(160, round(3.6 * site.plan.sections[entry.approach].length_m ** 0.5))
    place = f"{entry.approach} toward {entry.into}"
    holds(rig, f"train 1 on {place} length 30 speed {kmh} driver {driver}")
    assert bool(run_to_rest(rig)) == (driver == "reckless")
    # A closed signal on the leg not taken can hold a driver who does not look out.
    reached = route.sections if driver == "reckless" else [route.to]
    assert rig.state()["simulation"]["trains"][0]["section"] in reached


def test_without_a_unit_the_same_referee_sees_the_signal_passed():
    rig = Rig(site_of("lisova"))
    holds(rig, "train 1 on 1ЧН toward ЧП length 1300 speed 160 driver asleep unfitted", "wait 6")
    holds(rig, "expect cab 1 dark", "expect cab 1 no-brake")
    assert [each["kind"] for each in rig.state()["simulation"]["findings"]] == ["signal-passed"]
