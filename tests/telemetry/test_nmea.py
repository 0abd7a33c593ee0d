"""OB-5, OB-7: NMEA 0183 from receivers of every habit."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splitting import CUTS, fed
from strilka.telemetry.fix import Flaw
from strilka.telemetry.logs import Log
from strilka.telemetry.nmea import NmeaReader, sentence

PLACE = "5027.0000,N,03030.0000,E"


def rmc(clock="120000", day="010326", place=PLACE, status="A", mode="A", talker="GN"):
    return sentence(f"{talker}RMC,{clock},{status},{place},10.0,90.0,{day},,,{mode}")


def gga(clock="120000", place=PLACE, quality=1):
    return sentence(f"GPGGA,{clock},{place},{quality},08,0.9,170.0,M,25.0,M,,")


def fixes(*sentences):
    return [fix for _, fix in Log(b"".join(sentences), "log").fixes()]


def times(*sentences):
    return [fix.iso_time for fix in fixes(*sentences)]


@pytest.mark.parametrize("talker", ["GP", "GL", "GN", "GA", "BD", "II"])
def test_the_sentences_of_a_moment_make_one_fix(talker):
    fix = NmeaReader().burst(gga("120000.00") + rmc(talker=talker) + sentence("GPGSV,1,1,00"))
    assert (fix.iso_time, fix.lat_deg, fix.lon_deg) == ("2026-03-01T12:00:00Z", 50.45, 30.5)
    assert (fix.valid, fix.course_deg, fix.satellites, fix.hdop) == (True, 90, 8, 0.9)
    assert fix.speed_kmh == pytest.approx(18.52)


def test_south_and_west_are_negative_even_within_a_degree_of_zero():
    (fix,) = fixes(rmc(place="0030.000,S,6.0,W"))
    assert (fix.lat_deg, fix.lon_deg) == (-0.5, -0.1)


def test_no_date_is_made_up():
    assert times(gga("120000.2"), gga("120000.4")) == ["12:00:00.200Z", "12:00:00.400Z"]


@pytest.mark.parametrize("at", range(5))
@pytest.mark.parametrize("zda", ["235959,31,12,2025", "000000,01,01,2026"])
def test_one_date_dates_the_log_on_both_sides_of_midnight(zda, at):
    log = [gga("235958"), gga("235959"), gga("000000"), gga("000001")]
    log.insert(at, sentence(f"GPZDA,{zda},,"))
    assert times(*log) == [
        "2025-12-31T23:59:58Z",
        "2025-12-31T23:59:59Z",
        "2026-01-01T00:00:00Z",
        "2026-01-01T00:00:01Z",
    ]


def test_a_leap_second_keeps_its_place():
    assert times(rmc("235960", "311216"), gga("000000")) == [
        "2016-12-31T23:59:59.999Z",
        "2017-01-01T00:00:00Z",
    ]


def test_speed_comes_from_vtg_and_position_from_gns_or_gll():
    one, two = fixes(
        sentence(f"GNGNS,120000,{PLACE},AN,09,1.0,170,25,,"),
        sentence("GPGNS,120000,,,,,,05,,,,3.0,0001"),
        sentence("GNVTG,45.0,T,,M,10.0,N,18.5,K,A"),
        sentence(f"GNGLL,{PLACE},120001,A,A"),
    )
    assert (one.valid, one.speed_kmh, one.course_deg, one.satellites) == (True, 18.5, 45, 9)
    assert (two.valid, two.lat_deg, two.speed_kmh) == (True, 50.45, None)


@pytest.mark.parametrize(
    "log",
    [
        rmc(status="V"),
        rmc(mode="N"),
        rmc(mode="E"),
        rmc(place=",,,"),
        rmc(status="V", place="9999.9,,0,"),
        gga(quality=0),
        gga(quality=6),
        gga(quality=0) + rmc(),
    ],
)
def test_a_fix_that_was_not_measured_is_void(log):
    assert [fix.valid for fix in fixes(log)] == [False]


def test_a_constellation_without_a_fix_does_not_void_the_others():
    (fix,) = fixes(rmc(talker="GL", status="V", place="0000.0,N,00000.0,E"), rmc(talker="GP"))
    assert (fix.valid, fix.lat_deg) == (True, 50.45)


@pytest.mark.parametrize(
    ("bad", "flaw"),
    [
        (rmc("120001").replace(b"5027", b"5028"), Flaw.CHECKSUM),
        (rmc("120001")[:40], Flaw.CUT),
        (rmc("120001")[:-3] + b"\r\n", Flaw.CUT),
        (rmc("120001")[:-5] + b"\r\n", Flaw.CUT),
        (rmc("250001"), Flaw.MALFORMED),
        (rmc("120001", "310226"), Flaw.MALFORMED),
        (rmc("120001", place="9127.0,N,03030.0,E"), Flaw.MALFORMED),
        (rmc("120001", place="5077.0,N,03030.0,E"), Flaw.MALFORMED),
        (rmc("120001", place="5027.0,,03030.0,E"), Flaw.MALFORMED),
        (rmc("120001", place="nan,N,1e3,E"), Flaw.MALFORMED),
        (sentence("GPRMC,120001,A"), Flaw.MALFORMED),
    ],
)
def test_a_bad_sentence_is_skipped_and_counted(bad, flaw):
    log = Log(rmc() + bad + rmc("120002"), "log")
    assert [fix.clock.second for _, fix in log.fixes()] == [0, 2]
    assert log.skipped == {flaw: 1}


def test_comments_makers_sentences_and_binary_are_passed_over():
    noise = b"\xb5b\x01\x07$\x00#\xff" * 400
    log = Log(b"# As in " + rmc("110000") + sentence("PGRMC,A,218.8") + noise + rmc(), "log")
    assert [fix.clock.hour for _, fix in log.fixes()] == [12]
    assert not log.skipped


def test_a_log_with_no_checksum_at_all_is_read_but_a_stream_is_not():
    bare = rmc()[:-5] + b"\r\n"
    assert times(bare, bare[:30]) == ["2026-03-01T12:00:00Z"]
    assert NmeaReader().burst(bare) is None


def test_a_pause_in_mid_fix_does_not_make_two():
    reader = NmeaReader()
    found = reader.feed(rmc() + gga()[:20]) + reader.pause() + reader.feed(gga()[20:])
    assert len(found + reader.flush()) == 1
    assert not reader.skipped


FIELDS = st.sampled_from(["", "A", "N", "E", "1", "120000", "010326", "5027.5", "-1", ".", "inf"])
SENTENCES = st.builds(
    lambda kind, fields: sentence(",".join([f"GN{kind}", *fields])),
    st.sampled_from(["RMC", "GGA", "GNS", "GLL", "VTG", "ZDA"]),
    st.lists(FIELDS, max_size=14),
)


@given(st.lists(SENTENCES | st.binary(max_size=30) | st.sampled_from([rmc(), gga()])), CUTS)
def test_any_input_in_any_pieces_reads_alike_and_the_stream_goes_on(parts, cuts):
    data = b"".join(parts) + b"\n" + rmc("130000")
    whole, split = NmeaReader(), NmeaReader()
    found = whole.feed(data) + whole.flush()
    assert fed(split, data, cuts) + split.flush() == found
    assert found[-1].iso_time == "2026-03-01T13:00:00Z"
