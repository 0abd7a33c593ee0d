"""The lines that work and judge a cab, at the desk."""

import pytest

from strilka.errors import InputError
from strilka.language.parser import parse_line
from strilka.language.script import read_script
from strilka_hil.rig import Rig
from support import holds, site_of, station_path

START = "train Т1 on Б0 toward Б1 length 100 speed 40"


def test_what_is_untrue_of_a_cab_fails_and_says_what_is_so():
    """OB-2, OB-4."""
    rig = Rig(site_of("seven-blocks"))
    assert rig.do("expect cab Т1 dark").text == "There is no train Т1."
    holds(rig, START)
    for state in ("dark", "yellow", "lamp", "whistle", "brake", "brake signal"):
        outcome = rig.do(f"expect cab t1 {state}")
        assert (outcome.ok, outcome.text) == (
            False,
            "Cab t1: green, no-lamp, no-whistle, no-brake.",
        )
    assert [rig.do(f"expect train Т1 {side} 41").ok for side in ("below", "above")] == [True, False]

    holds(rig, "fail train Т1 unit", "wait 2")
    assert not rig.do("expect cab Т1 green").ok
    state = rig.state()
    assert state["cabs"] == {}
    assert ("onboard", "Т1") in [(alarm["kind"], alarm["object"]) for alarm in state["alarms"]]


def test_a_person_takes_a_train_over():
    rig = Rig(site_of("seven-blocks"))
    holds(rig, START, "drive Т1 brake 100", "wait 4", "expect train Т1 below 34")
    holds(rig, "drive Т1 power 100", "wait 3", "expect train Т1 above 35", "drive Т1 coast")
    [train] = rig.state()["simulation"]["trains"]
    assert (train["driver"], train["power_percent"], train["brake_percent"]) == ("person", 0, 0)


@pytest.mark.parametrize("crew", ["driver asleep unfitted", "unfitted driver asleep"])
def test_a_train_without_a_unit(crew):
    train = parse_line(f"{START} {crew}", site_of("seven-blocks").plan).instruction.train
    assert (train.driver, train.unfitted) == ("asleep", True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("drive 1 power 101", "from 0 to 100"),
        ("press 1 uper", "Did you mean upper?"),
        ("expect cab 1 blue", "the cab's state cannot be blue"),
        ("expect cab 1 brake vigilence", "Did you mean vigilance?"),
        ("expect cab 2 green", "no earlier line starts train 2"),
        ("press 2 lower", "no earlier line starts train 2"),
        ("fail train 2 unit", "no earlier line starts train 2"),
    ],
)
def test_slips_are_found_before_a_scenario_runs(tmp_path, line, message):
    path = tmp_path / "slip.scn"
    path.write_text(f'plan "{station_path("seven-blocks")}"\n{START}\n{line}\n', encoding="utf-8")
    with pytest.raises(InputError) as caught:
        read_script(path)
    assert message in str(caught.value)
