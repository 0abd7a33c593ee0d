"""TD-1, TD-2, TD-3: the simulated track circuits and axle counters."""

import pytest

from strilka.plan.model import Circuit, Section, SectionKind, Tone
from strilka.plan.rails import DROP, PICK_UP, RAIL_OHM_PER_KM, TOO_HIGH, longest_m
from strilka.plan.reader import parse_plan
from strilka_hil.simulator.circuit import TrackCircuit
from strilka_hil.simulator.faults import Refusal
from strilka_hil.simulator.placing import Order
from strilka_hil.simulator.railway import Railway
from support import site_of


def level(circuit, axle_m=None, *faults):
    circuit.sense(axle_m, faults)
    return circuit.heard[0][1]


@pytest.mark.parametrize("length_m", [0.1, 2, 300, 2700, 2701, 20_000, 100_000])
@pytest.mark.parametrize("hertz", RAIL_OHM_PER_KM)
def test_a_circuit_of_any_length_is_sound_dry_and_wet(hertz, length_m):
    plan = parse_plan(
        f"strilka: 1\ntrack: [{{from: a, to: b, section: S, length: {length_m}}}]\n"
        f"sections: {{S: {{frequency: {hertz}}}}}"
    )
    circuit = Railway(plan).detectors.circuits["S"]
    for weather in ((), ("wet",)):
        assert PICK_UP < level(circuit, None, *weather) < TOO_HIGH
        assert level(circuit, None, "rail", *weather) < DROP
        assert all(level(circuit, length_m * n / 23, *weather) < DROP for n in range(24))


def test_a_circuit_far_too_long_would_not_work_uncut():
    section = Section("S", SectionKind.BLOCK, (), 2 * longest_m(25), plain=True)
    circuit = TrackCircuit(section, Circuit(Tone(25, 1600), 1, "a"), None)
    assert level(circuit, 0) > DROP


def test_a_failed_joint_lets_in_a_neighbours_tone_strong_enough_to_pick_up():
    railway = Railway(site_of("lisova").plan)
    railway.fault_section("2ЧН", "joint")
    railway.shunt("2ЧН", True)
    (_, own), (tone, foreign) = railway.detectors.circuits["2ЧН"].heard
    assert own < DROP and foreign > PICK_UP
    assert tone == site_of("lisova").plan.sections["1ЧН"].circuit.tone


def test_heads_give_the_direction_and_the_count():
    railway = Railway(site_of("detection").plan)
    railway.add_train(Order("1", "Л3", "Л2", 140, 180, "asleep"))
    while railway.advance(110):
        pass
    heads = railway.detectors.heads["Л2"]
    assert (heads.entered, heads.left) == ({"d": 40}, {"c": 40})


def test_a_track_circuit_cannot_miscount():
    with pytest.raises(Refusal, match="counts no axles"):
        Railway(site_of("detection").plan).fault_section("Л1", "miscount")
