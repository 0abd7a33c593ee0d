"""OB-7: the EGTS codec."""

from dataclasses import replace
from datetime import date, datetime, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splitting import CUTS, fed
from strilka.telemetry import egts
from strilka.telemetry.egts_frames import Frame, FrameReader, Kind, Result, crc8
from strilka.telemetry.fix import Fix, Flaw
from support import outside

FRAMES = st.builds(Frame, st.integers(0, 65535), st.sampled_from(Kind), st.binary(max_size=60))
FIRST, MIDDLE, LAST = (Frame(n, Kind.DATA, bytes(range(40, 40 + 30 * n))) for n in (1, 3, 2))


def sound(frames):
    return [frame for frame in frames if frame.result is Result.OK]


def test_the_checksums_are_those_of_the_catalogue():
    """CRC-8/NRSC-5 and CRC-16/CCITT-FALSE, by their check values."""
    assert crc8(b"123456789") == 0xF7
    assert bytes(Frame(0, Kind.DATA, b"123456789"))[-2:] == b"\xb1\x29"


def test_a_position_is_laid_out_as_the_standard_says():
    fix = Fix(date(2010, 1, 1), time(0, 4, 16), -90, -180, True, 160, 300, inputs=5, old=True)
    laid_out = bytes.fromhex("00010000 ffffffff ffffffff 79 4086 2c 000000 05 00")
    assert egts.position(fix) == (16, laid_out)
    assert egts.Record(1, 2, ((16, laid_out),)).fixes() == [fix]


def test_our_frames_are_byte_for_byte_those_of_another_maker():
    lines = outside("data/telematics/egts.hex").read_text().split()
    plain = [data for data in map(bytes.fromhex, lines) if data[2] == 0]
    assert len(plain) >= 4
    assert [bytes(frame) for frame in FrameReader().feed(b"".join(plain))] == plain


@given(
    st.datetimes(datetime(2010, 1, 1), datetime(2140, 1, 1)),
    st.floats(-90, 90),
    st.floats(-180, 180),
    st.integers(0, 4000),
    st.integers(0, 359),
    st.integers(0, 255),
    st.booleans(),
)
def test_a_fix_survives_the_journey(moment, lat, lon, speed, course, inputs, old):
    clock = moment.time().replace(microsecond=0)
    sent = Fix(moment.date(), clock, lat, lon, True, speed / 10, course, inputs=inputs, old=old)
    writer = egts.Writer(terminal=True)
    (frame,) = FrameReader().feed(writer.data(writer.record(2, egts.position(sent))))
    (fix,) = egts.read_records(frame)[0].fixes()
    assert (fix.lat_deg, fix.lon_deg) == pytest.approx((lat, lon), abs=1e-7)
    assert replace(fix, lat_deg=lat, lon_deg=lon) == sent


@given(st.lists(st.tuples(st.binary(max_size=20), FRAMES), max_size=6), CUTS)
def test_frames_are_found_among_any_noise_in_any_pieces(parts, cuts):
    data = b"".join(noise + bytes(frame) for noise, frame in parts)
    assert sound(fed(FrameReader(), data, cuts)) == [frame for _, frame in parts]


@given(st.lists(st.binary(max_size=30) | st.tuples(FRAMES, st.integers(0, 80)), max_size=8), CUTS)
def test_any_input_reads_and_counts_alike_in_any_pieces(parts, cuts):
    data = b"".join(p if isinstance(p, bytes) else bytes(p[0])[: p[1]] for p in parts)
    whole, split = FrameReader(), FrameReader()
    assert fed(split, data, cuts) == whole.feed(data)
    assert split.skipped == whole.skipped


@given(st.sampled_from(Kind), st.binary(max_size=60))
def test_any_body_is_read_or_refused(kind, body):
    try:
        records = egts.read_records(Frame(0, kind, body))
    except ValueError:
        return
    assert sum(7 + sum(3 + len(data) for _, data in r.parts) for r in records) <= len(body)


@pytest.mark.parametrize("cuts", [(), range(400)])
def test_a_frame_cut_or_damaged_at_any_byte_costs_that_frame_alone(cuts):
    data = bytes(MIDDLE)
    for at in range(1, len(data)):
        for bad in (data[:at], data[:at] + bytes([data[at] ^ 0x40]) + data[at + 1 :]):
            reader = FrameReader()
            assert sound(fed(reader, bytes(FIRST) + bad + bytes(LAST), cuts)) == [FIRST, LAST]
            assert reader.skipped.total() == 1


def test_a_frame_cut_by_the_end_is_counted():
    reader = FrameReader()
    assert reader.feed(bytes(FIRST) + bytes(LAST)[:-1]) == [FIRST]
    reader.flush()
    assert reader.skipped == {Flaw.CUT: 1}


def with_header(header, frame):
    header = bytes.fromhex(header)
    return header + bytes([crc8(header)]) + bytes(frame)[11:]


def test_a_routed_frame_is_read_and_an_encrypted_one_is_not():
    reader = FrameReader()
    assert reader.feed(with_header("01 00 20 10 00 1e00 0100 01 0100 0200 09", FIRST)) == [FIRST]
    (secret,) = reader.feed(with_header("01 07 08 0b 00 1e00 0100 01", FIRST))
    assert (secret.result, reader.skipped) == (Result.CANNOT_DECRYPT, {Flaw.UNSUPPORTED: 1})
