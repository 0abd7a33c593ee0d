import shutil

import pytest
from google.protobuf.message import DecodeError

from strilka.blackbox.box import Batch, Box, Keeping
from strilka.blackbox.chain import STATION, Chain
from strilka.blackbox.records import Kept


@pytest.fixture
def other(bench, tmp_path, request):
    """Our recorder is dead while a route is set. The other, with a fast clock, is not."""
    bench.record()
    bench.rig.start("track-circuit")
    other = bench.second_recorder(tmp_path / "other", ahead_ms=getattr(request, "param", 60_000))
    bench.run(4)
    bench.kill()
    assert bench.rig.do("route Ч 4П", "Olena").ok
    bench.run(6)
    bench.record(retain_days=12 / 86_400).run(2)
    other.stop()
    bench.run(1)
    return other


@pytest.mark.parametrize("running", [False, True])
def test_a_gap_is_filled_once_and_nothing_sealed_changes(bench, other, log, running):
    """SY-4."""
    if not running:
        bench.stop()
    before = {path: path.read_bytes() for path in bench.segments}
    assert "Olena" not in log(bench, "show")[1]
    status, found = log(bench, "merge", other.data, "--json")
    assert status == 0 and found["added"] > 200
    assert log(bench, "merge", other.data, "--json")[1]["added"] == 0
    assert before == {path: path.read_bytes() for path in bench.segments}
    letters = bench.letters()
    payloads = [each.payload for each in letters]
    assert len(payloads) == len(set(payloads))
    assert {each.payload for each in other.letters()} <= set(payloads)
    assert [each.time_ms for each in letters] == sorted(each.time_ms for each in letters)
    assert letters[-1].time_ms <= bench.wall_ms()
    assert "Olena: route Ч-4П: accepted" in log(bench, "show")[1]
    status, replayed = log(bench, "replay", "--json")
    assert status == 0 and replayed["frames_unchecked"] <= 1
    bench.run(1)
    assert bench.problems() == []
    shutil.rmtree(bench.folder / "merged")
    assert bench.problems()
    log(bench, "merge", other.data)
    assert bench.problems()


@pytest.mark.parametrize("other", [0], indirect=True)
def test_merged_letters_expire_with_the_rest_and_stay_expired(bench, other, log):
    log(bench, "merge", other.data)
    bench.run(18)
    assert list((bench.folder / "merged").glob("*.mcap")) == []
    assert bench.problems() == []
    assert log(bench, "merge", other.data, "--json")[1]["added"] == 0


def test_forged_letters_are_refused_even_under_the_others_seal(bench, other, log):
    """SY-2."""
    held = {each.payload for each in bench.letters()}
    lacking = [each for each in other.letters() if each.payload not in held]
    forged = Kept(lacking[0].time_ms, lacking[0].address, lacking[0].payload[:-64] + bytes(64))
    misplaced = lacking[1]._replace(address="strilka/v1/elsewhere")
    shutil.rmtree(other.folder)
    box = Box(other.folder, bench.station, other.signer(), Keeping(31))
    box.write(Batch([forged, misplaced], forged.time_ms, forged.time_ms, 0))
    box.close()
    status, found = log(bench, "merge", other.data, "--json")
    assert (status, found["added"], found["refused"]) == (1, 0, 2)


def test_junk_under_the_others_seal_is_left_out(bench, other, log):
    shutil.rmtree(other.folder)
    chain = Chain(other.folder, other.signer().sign, other.check, bench.disk)
    chain.begin(bench.wall_ms(), {STATION: bench.station.encode()})
    with pytest.raises(DecodeError):  # The writer notices, but only once it has written.
        chain.append([Kept(bench.wall_ms(), "junk", b"\xff")], bench.wall_ms())
    chain.release()
    status, text = log(bench, "merge", other.data)
    assert status == 1 and "is not an envelope" in text


def test_the_other_must_be_a_black_box_with_its_key(bench, other, log, tmp_path):
    assert log(bench, "merge", tmp_path / "nothing")[0] == 2
    status, found = log(bench, "merge", other.folder, "--json")
    assert (status, found["added"]) == (1, 0) and found["damage"]
    assert log(bench, "merge", bench.data, "--json") == (
        0,
        {"ok": True, "added": 0, "refused": 0, "damage": []},
    )
