"""OB-7: real receivers on a serial port, on TCP and in a file, and the settings that name them."""

import asyncio
import os
import socket
from types import SimpleNamespace

import pytest

from strilka.cli import telemetry
from strilka.cli.telemetry import Ground, check_telemetry
from strilka.errors import InputError
from strilka.telemetry.nmea import sentence
from strilka.telemetry.register import Register
from strilka.telemetry.settings import read_settings

FIX = sentence("GLRMC,120000,A,5027.0,N,03030.0,E,10.0,90.0,010326,,,A")


def settings(tmp_path, text):
    path = tmp_path / "telemetry.yaml"
    path.write_text(f"telemetry: 1\n{text}\n", encoding="utf-8")
    return path


async def attached(tmp_path, source, count=1, meanwhile=lambda: None):
    path = settings(tmp_path, f"receivers: {{roof: {{source: '{source}', train: 2001}}}}")
    register, heard = Register(), []
    with Ground(path) as ground:
        shell = SimpleNamespace(poke=lambda: None)
        task = asyncio.create_task(ground.run(shell, register, lambda *each: heard.append(each)))
        async with asyncio.timeout(20):
            while len(heard) < count:
                meanwhile()
                await asyncio.sleep(0.01)
        task.cancel()
        await asyncio.wait([task])
    assert {(train, fix.lat_deg) for train, fix in heard} == {("2001", 50.45)}
    report = register.take(0).reports[0]
    assert (report.terminal, report.train, report.protocol) == ("roof", "2001", "NMEA")


def test_a_receiver_on_a_serial_port(tmp_path):
    ours, theirs = os.openpty()
    try:
        asyncio.run(attached(tmp_path, os.ttyname(theirs), meanwhile=lambda: os.write(ours, FIX)))
    finally:
        os.close(ours)
        os.close(theirs)


def test_a_receiver_on_tcp_is_called_again_when_it_hangs_up(tmp_path, monkeypatch):
    monkeypatch.setattr(telemetry, "_REOPEN_S", 0.01)

    def speak(_, writer):
        writer.write(FIX)
        writer.close()

    async def run():
        async with await asyncio.start_server(speak, "127.0.0.1", 0) as server:
            await attached(tmp_path, f"tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}", 2)

    asyncio.run(run())


def test_a_receiver_s_log_lies_beside_the_settings(tmp_path):
    (tmp_path / "trip.nmea").write_bytes(FIX)
    asyncio.run(attached(tmp_path, "trip.nmea"))


def test_names_and_passwords_stay_text(tmp_path):
    path = settings(tmp_path, "terminals:\n  007: {password: 0123}\n  8:")
    found = read_settings(path)
    assert [(t.name, t.password) for t in found.terminals] == [("007", "0123"), ("8", None)]
    assert found.host == "127.0.0.1"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("port: 70000", "port is 70000"),
        ("terminal: {7: {}}", "Did you mean terminals?"),
        ("terminals: {7: {password: ''}}", "empty password"),
        ("terminals: {7: {pasword: x}}", "Did you mean password?"),
        ("receivers: {a: {}}", "lacks source"),
        ("receivers: {a: {source: 'udp://x:1'}}", "tcp://HOST:PORT"),
        ("receivers: {a: {source: absent.nmea}}", "cannot be read"),
        ("receivers: {a: {source: telemetry.yaml}}", "holds no NMEA"),
    ],
)
def test_bad_settings_are_told_with_their_line(tmp_path, text, cause):
    with pytest.raises(InputError) as caught:
        read_settings(settings(tmp_path, text))
    (problem,) = caught.value.problems
    assert problem.line == 2
    assert cause in problem.message


def test_a_port_in_use_is_told_before_anything_starts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="`port`"):
        check_telemetry(settings(tmp_path, f"port: {taken.getsockname()[1]}"))
