from dataclasses import replace

import pytest

from strilka.blackbox.station import Station
from strilka.interlocking.cycle import Executor
from strilka.logic.build import build_logic
from strilka.logic.stored import store
from strilka.object_controller.halves import Half
from support import site_of, station_path


def test_a_shift_replays_without_a_difference(shift, log):
    """SY-4."""
    status, found = log(shift, "replay", "--json")
    assert (status, found["differences"]) == (0, [])
    assert found["frames"] >= 80 and found["drives"] >= 80
    assert found["frames_unchecked"] <= 1
    status, part = log(shift, "replay", "--json", "--since", "2027-01-15T08:00:18")
    assert status == 0 and 10 < part["frames"] < found["frames"] / 2


def test_replay_goes_on_through_faults_gaps_and_a_new_era(bench, log):
    """SY-1, SY-4."""
    weather = bench.network.weather
    bench.record().run(1)
    weather.loss, weather.jitter_ms = 0.05, 20
    bench.rig.do("route Ч 4П")
    bench.rig.do("fail channel A result")
    bench.run(6)
    bench.kill(), bench.run(2), bench.record().run(2)
    for name in ("interlocking-a", "interlocking-b"):
        bench.rig.start(name)
    bench.run(12)
    bench.stop()
    assert "proposes to start the interlocking" in log(bench, "show")[1]
    status, found = log(bench, "replay", "--json")
    assert (status, found["differences"]) == (0, [])
    assert found["frames"] > 40 and found["frames_unchecked"]


def test_a_wrong_output_that_all_channels_agreed_on_is_found(bench, log, monkeypatch):
    """SY-4."""
    bench.record().run(2)
    execute = Executor.execute

    def wrongly(self, parent, frame):
        entry = execute(self, parent, frame)
        entry.outputs.signals[bench.station.signals.index("Ч")] = 7
        return entry

    with monkeypatch.context() as patch:
        patch.setattr(Executor, "execute", wrongly)
        bench.run(1)
    bench.stop()
    status, text = log(bench, "replay")
    assert status == 1 and "differs in the output to signal Ч" in text


@pytest.mark.parametrize("signals", [{"Н": (8, 0)}, {}])
def test_a_controller_that_drove_something_else_is_found(bench, log, monkeypatch, signals):
    """SY-4: a signal that it opened by itself, or one that it left closed."""
    bench.rig.do("route Ч 4П")
    bench.run(6)
    bench.record().run(3)
    orders = Half.orders
    monkeypatch.setattr(Half, "orders", lambda self: orders(self)._replace(signals=signals))
    bench.run(2)
    bench.stop()
    status, text = log(bench, "replay")
    assert status == 1 and "drove what no two channels had agreed: signal" in text


def test_channels_that_the_recorder_cannot_hear_are_no_difference(bench, log):
    bench.record().run(2)
    bench.network.weather.cut |= {(f"interlocking-{each}", "blackbox") for each in "ab"}
    bench.rig.do("route Ч 4П")
    bench.run(6)
    bench.stop()
    status, found = log(bench, "replay", "--json")
    assert status == 0 and found["drives_unchecked"] > 10


def test_other_logic_is_said_and_is_no_difference(bench, log):
    bench.station = replace(bench.station, logic_hash="ab" * 32, strilka="0.0.1")
    bench.record().run(2)
    status, found = log(bench, "replay", "--json")
    assert (status, found["frames"], found["differences"]) == (1, 0, [])
    assert "ran logic abababababababab" in found["obstacles"][0]
    assert "Strilka 0.0.1" in found["obstacles"][0]


def test_a_recording_outlives_a_change_of_plan(bench, log, monkeypatch):
    bench.record().run(3)
    bench.stop()
    before = log(bench, "replay", "--json")[1]["frames"]
    later = type(bench)(bench.data, monkeypatch, "lisova")
    later.clock_step_ms = 60_000
    later.record().run(3)
    later.stop()
    status, found = log(bench, "replay", "--json")
    assert status == 0 and found["frames"] > before + 8 > 16
    assert bench.problems() == []


@pytest.mark.parametrize("name", ["stepova", "lisova", "seven-blocks", "crossing-163"])
def test_the_stored_station_holds_the_same_logic(name):
    site = site_of(name)
    logic = build_logic(site.plan, site.table)
    stored = Station.of(site, station_path(name).read_text(), logic, {}).encode()
    again = Station.decode(stored).site()
    assert again.plan_hash == site.plan_hash
    assert Station.decode(stored).logic().digest == logic.digest
    assert store(Station.decode(stored).logic()) == store(logic)
