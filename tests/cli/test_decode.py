"""OB-7: `strilka decode`, beside gpsd and Traccar, and on files as people save them."""

import json
import socket
import threading
from datetime import date, datetime, time, timedelta

import pytest
from typer.testing import CliRunner

from strilka.cli import app
from strilka.errors import InputError
from strilka.telemetry import egts
from strilka.telemetry.fix import Fix
from strilka.telemetry.nmea import sentence
from support import outside

GPS_WEEK_ROLLOVER = timedelta(weeks=1024)
NMEA = sentence("GNRMC,120000,A,5027.0,N,03030.0,E,0.0,90.0,010326,,,A")
WIALON = b"#SD#010326;120000;5027.0;N;03030.0;E;0;90;170;9\r\n"
_WRITER, _FIX = egts.Writer(terminal=True), Fix(date(2026, 3, 1), time(12), 50.45, 30.5, True)
EGTS = _WRITER.data(_WRITER.record(2, egts.position(_FIX)))
HEX = EGTS.hex().encode() + b"\n"


def decode(path, *options):
    result = CliRunner().invoke(app, ["decode", str(path), "--json", *options])
    if result.exception:
        raise result.exception
    return [json.loads(line) for line in result.stdout.splitlines()], result.stderr


@pytest.mark.parametrize("name", ["bu353-glonass", "ch-4711", "neo-m8n", "sl869"])
def test_it_agrees_with_gpsd(name):
    """gpsd holds back the last cycle of neo-m8n, and moves its dates on by 1024 weeks."""
    ours, summary = decode(outside(f"data/nmea/{name}.log"), "--all")
    lines = outside(f"data/nmea/{name}.log.chk").read_text().splitlines()
    theirs = [json.loads(line) for line in lines if '"TPV"' in line]
    by_time = {datetime.fromisoformat(fix["time"]): fix for fix in ours}
    assert len(by_time) == len(ours)
    for each in (each for each in theirs if "time" in each):
        shift = GPS_WEEK_ROLLOVER * (name == "neo-m8n")
        fix = by_time[datetime.fromisoformat(each["time"]) - shift]
        assert fix["valid"] == (each["mode"] >= 2)
        if fix["valid"]:
            assert (fix["lat"], fix["lon"]) == pytest.approx((each["lat"], each["lon"]), abs=2e-9)
            assert fix["speed_kmh"] == pytest.approx(3.6 * each["speed"], abs=0.002)
    valid = [fix for fix in ours if fix["valid"]][: -1 if name == "neo-m8n" else None]
    places = {(round(each["lat"], 7), round(each["lon"], 7)) for each in theirs if "lat" in each}
    assert {(round(fix["lat"], 7), round(fix["lon"], 7)) for fix in valid} == places
    assert f"skipped: {int(name == 'sl869')}" in summary


@pytest.mark.parametrize(
    ("name", "counts", "moment", "place"),
    [
        ("egts.hex", "read: 17, skipped: 0", "2018-03-21T05:38:19Z", (51.67569, 55.59189)),
        ("wialon-ips.txt", "read: 26, skipped: 1", "2013-04-27T20:56:01Z", (55.74338, 37.66139)),
    ],
)
def test_it_reads_what_traccar_reads(name, counts, moment, place):
    fixes, summary = decode(outside(f"data/telematics/{name}"))
    fix = next(fix for fix in fixes if fix["time"] == moment)
    assert (fix["lat"], fix["lon"]) == pytest.approx(place, abs=1e-5)
    assert counts in summary


def saved_ways():
    for text in (NMEA.decode(), WIALON.decode(), HEX.decode()):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1251"):
            yield f"# Поїздка\r\n\r\n{text}{text}".encode(encoding)
        yield (2 * f"  {text.strip()} \r").encode()
        yield f"10:00:01 {text}10:00:02 {text.strip()}".encode()
    yield 2 * EGTS
    yield 3 * b"\x01#D#\x99" + 2 * NMEA
    yield b"\xff\xfe" + bytes(999) + 2 * EGTS
    yield b"\xff\xfe" + bytes(999) + 2 * NMEA
    yield 2 * (EGTS.hex(" ").upper() + "\n").encode()
    yield (2 * EGTS).hex("\n", -30).encode()


@pytest.mark.parametrize("data", [*saved_ways()], ids=lambda data: str(len(data)))
def test_the_format_is_told_by_the_content(tmp_path, data):
    (tmp_path / "log.txt").write_bytes(data)
    fixes, _ = decode(tmp_path / "log.txt")
    assert [fix["time"] for fix in fixes] == ["2026-03-01T12:00:00Z"] * 2
    assert (fixes[1]["lat"], fixes[1]["lon"]) == pytest.approx((50.45, 30.5), abs=1e-7)
    assert (fixes[1]["speed_kmh"], fixes[1]["valid"]) == (0, True)


@pytest.mark.parametrize(
    ("good", "end"), [(NMEA, b"\n"), (WIALON, b"\n"), (HEX, b"\n"), (EGTS, b"")]
)
def test_cut_frames_are_skipped_and_counted(tmp_path, good, end):
    (tmp_path / "log").write_bytes(good + good[:31] + end + good + good[:25])
    fixes, summary = decode(tmp_path / "log")
    assert len(fixes) == 2
    assert "skipped: 2" in summary


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "is empty"), (b"strilka: 1\n", "holds no"), (None, "cannot be read")]
)
def test_what_is_no_log_is_bad_input(tmp_path, data, cause):
    if data is not None:
        (tmp_path / "log").write_bytes(data)
    with pytest.raises(InputError, match=f"log: {cause}"):
        decode(tmp_path / "log")


def test_it_follows_a_receiver_on_tcp():
    def speak():
        with listener.accept()[0] as connection:
            connection.sendall(NMEA)

    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
        with pytest.raises(InputError, match="refused"):
            decode(address)
        listener.listen()
        threading.Thread(target=speak, daemon=True).start()
        assert [fix["lat"] for fix in decode(address)[0]] == [50.45]
