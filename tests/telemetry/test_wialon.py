"""OB-7: the Wialon IPS codec."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splitting import CUTS, fed
from strilka.telemetry.fix import Flaw
from strilka.telemetry.wialon import LONGEST_LINE, WialonReader, crc16

SHORT = "010326;120000;5027.0000;S;03030.0000;W;72.5;270;-4;9"
LONG = f"{SHORT};0.8;5;0;12.1,0.2;NA;паливо:2:45.8"


def plain(kind, body):
    return f"#{kind}#{body}\r\n".encode()


def checked(kind, body):
    body += "|" if kind == "B" else ";"
    return plain(kind, f"{body}{crc16(body.encode()):04X}")


def read(data, one_terminal=False):
    reader = WialonReader(one_terminal=one_terminal)
    return reader.feed(data), reader.skipped


def test_the_checksum_is_that_of_the_catalogue():
    """CRC-16/ARC, by its check value."""
    assert crc16(b"123456789") == 0xBB3D


@pytest.mark.parametrize("version", [plain, checked])
@pytest.mark.parametrize(
    ("kind", "body", "inputs"),
    [("SD", SHORT, [None]), ("D", LONG, [5]), ("B", f"{SHORT}|{LONG}", [None, 5])],
)
def test_both_versions_give_the_same_fixes(version, kind, body, inputs):
    (packet,), skipped = read(version(kind, body))
    assert not skipped
    assert [fix.inputs for fix in packet.fixes] == inputs
    for fix in packet.fixes:
        assert (fix.iso_time, fix.lat_deg, fix.lon_deg) == ("2026-03-01T12:00:00Z", -50.45, -30.5)
        assert (fix.speed_kmh, fix.course_deg, fix.valid, fix.old) == (72.5, 270, True, kind == "B")


@pytest.mark.parametrize(
    ("old", "new"), [("5027.0000;S;03030.0000;W", "NA;NA;NA;NA"), (";9", ";0"), ("5027", "5064")]
)
def test_a_doubtful_position_is_void(old, new):
    (packet,), _ = read(plain("SD", SHORT.replace(old, new)))
    assert not packet.fixes[0].valid


@pytest.mark.parametrize(
    ("bad", "code", "flaw"),
    [
        (checked("L", "2.0;7;NA").replace(b";7", b";8"), "10", Flaw.CHECKSUM),
        (checked("SD", SHORT).replace(b"72", b"27"), "13", Flaw.CHECKSUM),
        (checked("D", LONG).replace(b"72", b"27"), "16", Flaw.CHECKSUM),
        (checked("B", SHORT).replace(b"72", b"27"), "", Flaw.CHECKSUM),
        (plain("D", SHORT), "-1", Flaw.CUT),
        (plain("SD", SHORT.replace("120000", "129900")), "0", Flaw.MALFORMED),
        (plain("SD", SHORT.replace(";S;", ";E;")), "10", Flaw.MALFORMED),
        (plain("SD", SHORT.replace("72.5", "inf")), "11", Flaw.MALFORMED),
    ],
)
def test_a_bad_packet_earns_its_code_and_the_stream_goes_on(bad, code, flaw):
    (refused, good), skipped = read(bad + plain("SD", SHORT))
    assert (refused.error, refused.fixes, skipped) == (code, (), {flaw: 1})
    assert good.fixes[0].valid


def test_a_terminal_that_logged_in_with_a_checksum_must_keep_to_it():
    (_, packet), _ = read(checked("L", "2.0;7;NA") + plain("SD", SHORT), one_terminal=True)
    assert packet.error == "13"


@pytest.mark.parametrize("bad", [plain("D", LONG)[:30], b"#D#" + b"9" * LONGEST_LINE + b"\n"])
def test_a_cut_or_endless_line_is_counted_once(bad):
    (packet,), skipped = read(bad + plain("SD", SHORT))
    assert (len(packet.fixes), skipped.total()) == (1, 1)


FIELDS = st.sampled_from(["", "NA", "N", "E", "-1", "120000", "010326", "5027.5", "|", "9" * 30])
PACKETS = st.builds(
    lambda version, kind, fields: version(kind, ";".join(fields)),
    st.sampled_from([plain, checked]),
    st.sampled_from(["L", "SD", "D", "B", "P", "M"]),
    st.sampled_from([2, 3, 10, 16]).flatmap(lambda n: st.lists(FIELDS, min_size=n, max_size=n)),
)


@given(st.lists(PACKETS | st.binary(max_size=30), max_size=6), st.booleans(), CUTS)
def test_any_input_in_any_pieces_reads_alike_and_the_stream_goes_on(parts, one_terminal, cuts):
    data = b"".join(parts) + b"\r\n" + checked("D", LONG)
    reader = WialonReader(one_terminal=one_terminal)
    packets = fed(reader, data, cuts)
    assert (packets, reader.skipped) == read(data, one_terminal)
    assert packets[-1].fixes[0].lat_deg == -50.45
