"""TD-4 in the whole system: what the workstation is told, and what the channels are spared."""

import pytest

from strilka import wire
from strilka.errors import InputError
from strilka_hil.rig import Rig
from support import holds, site_of


@pytest.fixture
def rig():
    return Rig(site_of("detection"))


def shown(rig, section):
    return rig.state()["sections"][section]["detection"]


def test_a_moving_train_is_followed_with_no_change_of_the_track_report(rig):
    holds(rig, "train 1 on Л3 toward БП length 200 speed 36", "wait 2")
    reports = set()

    def tap(sender, packet):
        if "/skhidna/track/" in packet.address:
            reports.add(
                tuple(wire.Envelope.FromString(packet.payload).letter.track_report.sections)
            )

    rig.network.taps.append(tap)
    for _ in range(3):
        holds(rig, "wait 4")
        [train] = rig.state()["simulation"]["trains"]
        true_m = 2000 - train["stretches"][0]["front_m"]
        assert shown(rig, "Л3")["distance_m"] == pytest.approx(true_m, abs=15)
    assert len(reports) == 1


def test_the_view_shows_ballast_foreign_tones_and_counts(rig):
    holds(rig, "fail section Л1 wet", "fail section Л3 joint", "occupy Л2", "wait 1")
    assert shown(rig, "Л1") == {
        "method": "coded", "frequency_hz": 25, "feed": "c", "level": 1.0, "foreign": False,
        "ballast_ohm_km": 1.0, "location": None, "distance_m": None,
    }  # fmt: skip
    assert shown(rig, "Л3")["foreign"]
    assert shown(rig, "Л2") == {"method": "axles", "axles": 2, "disturbed": False}
    service = rig.network.nodes["skhidna.track-circuit"].core
    metrics = {each.name: each.value for each in service.metrics(0)}
    assert metrics["least_ballast_ohm_km"] == pytest.approx(1, rel=0.01)
    assert (metrics["foreign_tones"], metrics["sections_located"]) == (1, 0)


def test_a_wrong_distance_fails_and_says_what_is_measured(rig):
    holds(rig, "occupy ІП")
    for line in ("expect distance ІП 450", "expect distance ІП unknown"):
        outcome = rig.do(line)
        assert not outcome.ok and "425 m from its feed at a" in outcome.text
    assert not rig.do("expect distance Л1 0").ok
    with pytest.raises(InputError, match="counts axles"):
        rig.do("expect distance Л2 100")


def test_nothing_is_told_from_stale_readings_or_before_the_ballast_is_learnt(rig):
    holds(rig, "occupy ІП")
    rig.network.kill("zakhidna.track-circuit")
    holds(rig, "wait 6")
    assert "level" not in shown(rig, "ІП") and not rig.do("expect distance ІП unknown").ok
    rig.start("zakhidna.track-circuit")
    holds(rig, "wait 5")
    assert shown(rig, "ІП")["location"] == "unlearnt"
