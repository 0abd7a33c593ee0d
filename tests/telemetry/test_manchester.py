"""OB-7: the short-range radio's line code."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splitting import CUTS, fed
from strilka.telemetry.manchester import LONGEST_FRAME, ManchesterReader, decode, encode, frame

LEVELS = st.lists(st.integers(0, 1), max_size=80).map(bytes)
DATA = st.binary(min_size=1, max_size=12)


def test_a_one_rises_at_mid_bit_and_the_lowest_bit_goes_first():
    assert list(encode(b"\x01")) == [0, 1] + [1, 0] * 7


@given(DATA, st.integers(0))
def test_data_survives_and_any_one_wrong_level_is_noticed(data, at):
    levels = bytearray(encode(data))
    assert decode(bytes(levels)) == data
    levels[at % len(levels)] ^= 1
    with pytest.raises(ValueError, match=f"bit {at % len(levels) // 2} "):
        decode(bytes(levels))


@given(LEVELS | st.binary())
def test_any_levels_are_refused_or_are_the_code_of_what_they_give(levels):
    try:
        data = decode(levels)
    except ValueError:
        return
    assert encode(data) == levels


@given(st.lists(st.tuples(LEVELS, DATA), max_size=4), CUTS)
def test_frames_are_found_after_any_noise_in_any_pieces(parts, cuts):
    levels = b"".join(noise + frame(data) for noise, data in parts)
    assert fed(ManchesterReader(), levels, cuts) == [data for _, data in parts]


def test_a_damaged_frame_is_counted_and_the_next_is_read():
    levels, reader = bytearray(frame(b"crossing")), ManchesterReader()
    levels[150] ^= 1
    assert reader.feed(levels + frame(b"clear")) == [b"clear"]
    assert reader.skipped == 1


def test_a_frame_has_a_greatest_length():
    longest, reader = frame(bytes(LONGEST_FRAME)), ManchesterReader()
    assert reader.feed(longest) == [bytes(LONGEST_FRAME)]
    assert reader.feed(longest[:-4] + encode(b"more") + longest[-4:]) == []
    with pytest.raises(ValueError, match="from 1 to"):
        frame(bytes(LONGEST_FRAME + 1))
