"""BL-5."""

import json
import sys

import pytest

from strilka.cli import main


@pytest.fixture
def headway(monkeypatch, capsys):
    def run(*flags, **given):
        values = {"aspects": 3, "block": 2000, "train": 1000, "speed": 70} | given
        options = [f"--{name}={value}" for name, value in values.items()]
        monkeypatch.setattr(sys, "argv", ["strilka", "calc", "headway", *options, *flags])
        with pytest.raises(SystemExit) as exited:
            main()
        return exited.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(("aspects", "block", "minutes"), [(3, 2000, 6), (4, 625, 3)])
def test_headway_as_json(headway, aspects, block, minutes):
    code, out, err = headway("--json", aspects=aspects, block=block)
    assert (code, err) == (0, "")
    assert json.loads(out) == {"headway_min": pytest.approx(minutes), "warnings": []}


def test_it_shows_its_working(headway):
    assert headway()[1].splitlines() == [
        "Spacing: 3 blocks of 2000 m + a train of 1000 m = 7000 m",
        "Headway: 0.06 * 7000 m / 70 km/h = 6.00 min",
    ]


@pytest.mark.parametrize(("speed", "least_m"), [(60, 500), (160, 988)])
def test_it_warns_of_four_aspect_blocks_that_are_too_short(headway, speed, least_m):
    code, out, err = headway("--json", aspects=4, block=least_m - 1, speed=speed)
    assert (code, len(json.loads(out)["warnings"])) == (0, 1)
    assert f"at least {least_m} m" in err
    assert headway(aspects=4, block=least_m, speed=speed)[2] == ""


@pytest.mark.parametrize("value", [0, -3, "nan", "inf", "1e400", "1e-320", 10**9, "x", ""])
@pytest.mark.parametrize("name", ["aspects", "block", "train", "speed"])
def test_a_bad_number_is_refused_by_name(headway, name, value):
    code, out, err = headway("--json", **{name: value})
    assert (code, out, f"--{name}" in err) == (2, "", True)
