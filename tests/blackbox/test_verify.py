import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strilka.blackbox.film import ALWAYS, film
from strilka.blackbox.records import MAGIC, OPEN_TAIL, split
from strilka.blackbox.seals import START, Seal, link
from strilka.blackbox.segment import Damage, Segment
from strilka.blackbox.story import story
from strilka.bus.site import PARTIES
from strilka.runtime.folder import DataFolder


def flipped(data, at, mask=1):
    return data[:at] + bytes([data[at] ^ mask]) + data[at + 1 :]


def seal_ends(recording, path):
    segment = Segment(path, recording.check)
    list(segment.read())
    return list(segment.seals)


def test_an_untouched_box_passes(shift, log):
    status, found = log(shift, "verify", "--json")
    assert (status, found["segments"], found["gaps"], found["problems"]) == (0, 4, [], [])


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_change_in_any_kind_of_position_is_found(bench, ending):
    """SY-4: each record's opcode, length, start, middle and end, and both ends of the file."""
    bench.record().run(2)
    getattr(bench, ending)()
    [path] = bench.segments
    data = path.read_bytes()
    places = {*range(len(MAGIC)), *range(len(data) - 170, len(data))}
    for at, _, body in split(data[: -len(MAGIC)]):
        places |= {at, at + 1, at + 8, at + 9, at + 9 + len(body) // 2, at + 8 + len(body)}
    for at in sorted(places):
        path.write_bytes(flipped(data, at, 1 << at % 8))
        problems = bench.problems()
        assert problems and path.name in problems[0], at


@pytest.mark.long
def test_every_single_byte_is_covered(bench):
    bench.record().run(1)
    bench.stop()
    [path] = bench.segments
    data = path.read_bytes()
    for at in range(len(data)):
        path.write_bytes(flipped(data, at, 1 << at % 8))
        assert bench.problems(), at


def test_a_change_in_the_head_is_found(shift):
    path = shift.folder / "head"
    data = path.read_bytes()
    for at in [*range(0, len(data), 9), len(data) - 1]:
        path.write_bytes(flipped(data, at, 0x20))
        assert "head: has been changed" in shift.problems()[0]


def test_the_place_is_named_and_the_rest_is_still_read(shift, log):
    path, whole = shift.segments[1], len(shift.letters())
    start, end = seal_ends(shift, path)[2:4]
    path.write_bytes(flipped(path.read_bytes(), start + 3))
    status, text = log(shift, "verify")
    assert status == 1
    assert f"{path} at byte {start}: something between here and byte {end}" in text
    assert whole - 60 < len(shift.letters()) < whole
    status, text = log(shift, "show")
    assert status == 1 and "damage" in text and "the recorder stops" in text
    assert log(shift, "replay")[0] == 1


@pytest.mark.parametrize("gone", [[0], [1], [3], [2, 3], [0, 1, 2, 3]])
def test_missing_segments_are_found(shift, log, gone):
    """SY-4."""
    for path in [shift.segments[each] for each in gone]:
        path.unlink()
    status, text = log(shift, "verify")
    assert status == 1 and f"{gone[0] + 1:08}" in text and "missing" in text


def test_an_emptied_folder_fails_and_a_missing_one_is_bad_input(shift, log):
    shutil.rmtree(shift.folder)
    for command in ("verify", "show", "replay"):
        status, text = log(shift, command)
        assert status == 2 and "no black box" in text
    shift.folder.mkdir()
    assert log(shift, "verify")[0] == 1


def test_swapped_renamed_and_stray_segments_are_found(shift):
    one, other = shift.segments[1:3]
    first, second = one.read_bytes(), other.read_bytes()
    one.write_bytes(second), other.write_bytes(first)
    assert any("swapped" in each for each in shift.problems())
    one.write_bytes(first), other.write_bytes(second)
    assert shift.problems() == []
    (shift.folder / "more.mcap").write_bytes(first)
    assert "more.mcap: is not a segment" in shift.problems()[0]


@pytest.mark.parametrize("which", [1, -1])
def test_a_cut_end_is_found_even_exactly_at_a_seal(shift, which):
    """SY-4."""
    path = shift.segments[which]
    data, ends = path.read_bytes(), seal_ends(shift, path)
    cuts = [data[:end] + tail for end in ends for tail in (b"", OPEN_TAIL)]
    for cut in [*cuts, b"", data[:-1], data[: len(data) // 2], data + b"\0"]:
        path.write_bytes(cut)
        assert any(path.name in each for each in shift.problems()), len(cut)


@pytest.mark.parametrize("harm", ["cut", "last segment", "head", "head and last segment", "byte"])
def test_a_restart_does_not_hide_harm(bench, harm):
    bench.record(segment_ms=3000).run(6)
    bench.kill()
    path = bench.segments[-1]
    data, ends = path.read_bytes(), seal_ends(bench, path)
    if harm == "cut":
        path.write_bytes(data[: ends[-2]] + OPEN_TAIL)
    if harm == "byte":
        path.write_bytes(flipped(data, ends[-1] - 200))
    if "last segment" in harm:
        path.unlink()
    if "head" in harm:
        (bench.folder / "head").unlink()
    assert bench.problems()
    bench.record().run(2)
    bench.stop()
    assert bench.problems()
    assert bench.letters()[-1].time_ms > bench.wall_ms() - 500


def test_removing_the_open_segment_is_found_and_recording_goes_on(bench):
    bench.record().run(2)
    bench.segments[0].unlink()
    bench.run(2)
    assert ["00000001 is missing" in each for each in bench.problems()] == [True]
    assert bench.letters()


def test_the_key_is_the_data_folders_and_not_the_files_own(shift, log):
    shutil.rmtree(shift.data / "keys")
    assert log(shift, "verify")[0] == 2
    DataFolder(shift.data).create()
    DataFolder(shift.data).make_keys(PARTIES)
    status, text = log(shift, "verify")
    assert status == 1 and "not signed with this data folder's key" in text


def test_arbitrary_bytes_give_messages(shift):
    for path in shift.segments[:-1]:
        path.unlink()
    [path], check = shift.segments, shift.check
    data = path.read_bytes()

    @settings(max_examples=150)
    @given(st.integers(0, len(data)), st.integers(0, len(data)), st.binary(max_size=60))
    def spliced(start, end, junk):
        path.write_bytes(changed := data[:start] + junk + data[end:])
        kinds = {line.kind for line in story(film(shift.folder, check), ALWAYS)}
        # Only a cut exactly at a seal, followed by an open tail, would be left to the head.
        assert ("damage" in kinds) == (changed != data)

    spliced()


def test_arbitrary_records_under_a_good_seal_give_messages(shift):
    path, sign, check = shift.segments[0], shift.signer().sign, shift.check

    @given(st.sampled_from([3, 4, 6, 9, 12]), st.binary(max_size=80))
    def sealed(opcode, body):
        data = MAGIC + bytes([opcode]) + len(body).to_bytes(8, "little") + body
        path.write_bytes(data + Seal(link(START, data), 0).encode(sign) + OPEN_TAIL)
        assert all(isinstance(item, Damage) for item in Segment(path, check).read())

    sealed()
