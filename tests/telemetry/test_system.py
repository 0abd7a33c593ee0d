"""OB-7 in the whole system: from a terminal to the workstation."""

import socket

import pytest

from strilka.telemetry.nmea import sentence
from strilka_hil.live import LiveSystem, until
from strilka_hil.rig import Rig
from support import holds, site_of, station_path

TRAIN = "train 2002 on Б0 toward Б1 length 600 speed 40"


def row(system, name):
    return next((each for each in system.state()["terminals"] if each["terminal"] == name), {})


def test_a_train_out_of_coverage_is_silent_and_then_catches_up():
    rig, name = Rig(site_of("seven-blocks")), "2002 (simulated)"
    holds(rig, TRAIN, "wait 12", "fail train 2002 radio", "wait 2")
    before = row(rig, name)
    assert (before["train"], before["valid"], before["old"]) == ("2002", True, False)
    assert before["speed_kmh"] == pytest.approx(40, abs=2)
    holds(rig, "wait 30")
    assert row(rig, name)["reports"] == before["reports"]
    holds(rig, "repair train 2002", "wait 8")
    after = row(rig, name)
    assert after["old_reports"] - before["old_reports"] in (6, 7)
    assert after["time"] > before["time"]
    assert not after["old"]


@pytest.mark.live
def test_terminals_and_receivers_reach_the_workstation(tmp_path):
    (tmp_path / "trip.nmea").write_bytes(
        b"".join(
            sentence(f"GNRMC,12{s // 60:02}{s % 60:02},A,5027.0,S,03030.0,W,0,0,010326,,,A")
            for s in range(600)
        )
    )
    settings = tmp_path / "telemetry.yaml"
    settings.write_text("telemetry: 1\nterminals: {7: }\nreceivers: {trip: {source: trip.nmea}}")
    with LiveSystem(station_path("seven-blocks"), telemetry=settings) as system:
        host, port = system.status()["terminals"].split(":")
        with socket.create_connection((host, int(port)), timeout=30) as terminal:
            terminal.sendall(b"#L#7;NA\r\n#SD#010326;120000;5027.0;N;03030.0;E;72;90;170;9\r\n")
            with terminal.makefile("rb") as answers:
                assert [answers.readline(), answers.readline()] == [b"#AL#1\r\n", b"#ASD#1\r\n"]
        assert until(lambda: row(system, "7"), 30, "the terminal")["lat"] == 50.45
        assert until(lambda: row(system, "trip"), 30, "the receiver")["lat"] == -50.45
        outcome = system.do(TRAIN)
        assert outcome["ok"], outcome
        until(lambda: row(system, "2002 (simulated)").get("old") is False, what="the train")
