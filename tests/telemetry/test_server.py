"""OB-7: log-in, acknowledgements, limits, and the simulated terminal's store."""

import asyncio
import contextlib
import itertools
import socket
from dataclasses import replace
from datetime import date, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splitting import CUTS, pieces
from strilka.bus.topics import TELEMETRY, Role
from strilka.telemetry import egts
from strilka.telemetry.board import FORGET_AFTER_MS, Board
from strilka.telemetry.egts import Part, Service
from strilka.telemetry.egts_frames import Frame, FrameReader, Kind, Result
from strilka.telemetry.fix import Fix, Flaw, Protocol
from strilka.telemetry.nmea import sentence
from strilka.telemetry.register import MOST_WAITING, Register, Reporter, Terminal
from strilka.telemetry.server import Limits, TerminalServer
from strilka.telemetry.session import Session
from strilka.wire.v1.telemetry_pb2 import TelemetryReports
from strilka_hil.simulator import terminal
from strilka_hil.simulator.terminal import TcpLine, Terminals, direct_dial

FIX = Fix(date(2026, 3, 1), time(12), 50.45, 30.5, True, 72, 90, inputs=1)
SHORT = b"010326;120000;5027.0000;N;03030.0000;E;72;90;170;9"
IMEI = "356000000000001"
CLOCK_MS = itertools.count(step=1000)


def new_register():
    register = Register()
    register.allow([Terminal("7", "2001"), Terminal("8", password="таємно"), Terminal(IMEI)])
    return register


def reports(register):
    found = []
    while body := register.take(next(CLOCK_MS)):
        found += body.reports
    return found


def frame(service, *parts):
    writer = egts.Writer(terminal=True)
    return writer.data(writer.record(service, *parts))


def log_in(number):
    return frame(Service.LOG_IN, egts.identity(number))


POSITION = frame(Service.TELEDATA, egts.position(FIX))


def said(answer, part):
    frames = FrameReader().feed(answer)
    return [data for f in frames for record in egts.read_records(f) for data in record.each(part)]


def test_nothing_vital_hears_terminals():
    assert {role for role in Role if TELEMETRY.heard_by(role)} == {Role.WORKSTATION, Role.BLACKBOX}


@given(CUTS)
def test_egts_logs_in_and_is_acknowledged_in_any_pieces(cuts):
    session = Session(register := new_register())
    answer = b"".join(map(session.receive, pieces(log_in(7) + POSITION, cuts)))
    frames = FrameReader().feed(answer)
    assert [each.kind for each in frames] == [Kind.RESPONSE, Kind.DATA, Kind.RESPONSE]
    assert egts.read_answer(frames[2].body) == (1, Result.OK)
    assert said(answer, Part.VERDICT) == [b"\0"]
    assert said(answer, Part.ANSWER) == [b"\1\0\0"] * 2
    (report,) = reports(register)
    assert (report.terminal, report.train, report.protocol) == ("7", "2001", "EGTS")
    assert (report.time_ms, report.speed_kmh, report.current) == (1_772_366_400_000, 72, True)


@given(CUTS)
def test_wialon_logs_in_and_is_acknowledged_in_any_pieces(cuts):
    session = Session(register := new_register())
    data = b"#L#7;NA\r\n#P#\r\n#SD#%s\r\n#SD#1\r\n#B#%s|%s\r\n" % (SHORT, SHORT, SHORT)
    answer = b"".join(map(session.receive, pieces(data, cuts)))
    assert answer == b"#AL#1\r\n#AP#\r\n#ASD#1\r\n#ASD#-1\r\n#AB#2\r\n"
    assert [report.current for report in reports(register)] == [True, False, False]
    assert register.skipped == {Flaw.CUT: 1}


def test_egts_is_known_by_its_imei():
    session = Session(new_register())
    session.receive(frame(Service.LOG_IN, (Part.IDENTITY, b"\x63\0\0\0\x03\1\0" + IMEI.encode())))
    assert session.reporter.terminal.name == IMEI


@pytest.mark.parametrize(("password", "verdict"), [("таємно", 0), ("інше", 151), ("", 151)])
def test_egts_is_asked_for_its_password(password, verdict):
    session = Session(new_register())
    assert said(session.receive(log_in(8)), Part.PASSWORD_WANTED)
    assert session.reporter is None
    answer = session.receive(frame(Service.LOG_IN, egts.password("any", password)))
    assert said(answer, Part.VERDICT) == [bytes([verdict])]
    assert (session.reporter is None) == bool(verdict)


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (log_in(9) + POSITION, "9 is not in the list"),
        (log_in(9) + log_in(7) + POSITION, "9 is not in the list"),
        (log_in(7) + log_in(8) + POSITION, "before logging in"),
        (frame(1, egts.identity(9), egts.password("1", "")) + POSITION, "not in the list"),
        (POSITION, "before logging in"),
        (b"#L#9;NA\r\n#SD#%s\r\n" % SHORT, "9 is not in the list"),
        (b"#L#8;NA\r\n#SD#%s\r\n" % SHORT, "wrong password"),
        (b"7#SD#%s\r\n" % SHORT, "before logging in"),
        (b"GET / HTTP/1.1\r\n" * 300, "no log-in"),
    ],
    ids=range(9),
)
def test_a_stranger_is_refused_and_reports_nothing(data, why):
    session = Session(register := new_register())
    session.receive(data)
    assert why in session.refusal
    assert (register.refused, reports(register)) == (1, [])


def test_a_bad_checksum_is_answered_as_such_and_the_session_goes_on():
    session = Session(register := new_register())
    session.receive(log_in(7))
    bad, good = FrameReader().feed(session.receive(POSITION[:-1] + b"?" + POSITION))
    assert [egts.read_answer(each.body)[1] for each in (bad, good)] == [138, 0]
    assert (len(reports(register)), register.skipped) == (1, {Flaw.CHECKSUM: 1})


PARTS = st.tuples(st.sampled_from([*Part, 99]), st.binary(max_size=24))
ANY_FRAME = st.builds(
    lambda service, parts: frame(service, *parts), st.integers(1, 3), st.lists(PARTS, max_size=3)
) | st.builds(Frame, st.just(1), st.sampled_from(Kind), st.binary(max_size=30)).map(bytes)


@given(st.lists(ANY_FRAME | st.binary(max_size=20), max_size=5))
def test_whatever_a_terminal_sends_the_answers_are_sound(parts):
    session, reader = Session(new_register()), FrameReader()
    frames = reader.feed(session.receive(log_in(7) + b"".join(parts)))
    reader.flush()
    assert all(each.kind is Kind.RESPONSE or egts.read_records(each) for each in frames)
    assert not reader.skipped


def test_what_there_is_no_room_for_is_not_acknowledged():
    register = new_register()
    register.note(Reporter(Terminal("x"), Protocol.NMEA), [FIX] * MOST_WAITING)
    assert said(Session(register).receive(log_in(7) + POSITION), Part.ANSWER)[1][2] == 156
    assert Session(register).receive(b"#L#7;NA\r\n#SD#%s\r\n" % SHORT) == b"#AL#1\r\n"
    assert len(reports(register)) == MOST_WAITING


def test_a_report_out_of_order_is_old_and_does_not_move_the_board_back():
    register, board = Register(), Board()
    earlier = replace(FIX, clock=time(11), lat_deg=1)
    register.note(Reporter(Terminal("7"), Protocol.EGTS), [FIX, earlier, FIX])
    board.hear(TelemetryReports(reports=reports(register)), 0)
    (row,) = board.rows(3000)
    assert (row["time"], row["lat"], row["old"]) == ("2026-03-01T12:00:00Z", 50.45, False)
    assert (row["reports"], row["old_reports"], row["silent_s"]) == (3, 2, 3)
    assert board.rows(FORGET_AFTER_MS) == []


def second(s):
    clock = f"{s // 3600:02}{s // 60 % 60:02}{s % 60:02}"
    return sentence(f"GNRMC,{clock},A,5027.0,N,03030.0,E,10.0,90.0,010326,,,A")


def heard(register):
    return [(each.time_ms // 1000 % 86_400, each.current) for each in reports(register)]


def test_out_of_coverage_reports_are_stored_and_follow_in_order_as_old():
    register = Register()
    terminals = Terminals(direct_dial(lambda: register))
    for s in range(630):
        terminals.step("Ч1", second(s), 0, not 12 <= s < 612, 1000 * s)
        if s == 611:
            assert terminals.stored("Ч1") == 120
    assert heard(register) == [(s, not 12 <= s < 612) for s in range(0, 630, 5)]
    assert terminals.stored("Ч1") == 0


def test_a_change_of_inputs_is_reported_at_once():
    register = Register()
    terminals = Terminals(direct_dial(lambda: register))
    for s in range(4):
        terminals.step("1", second(s), s >= 2, True, 1000 * s)
    assert [(each.train, each.inputs) for each in reports(register)] == [("1", 0), ("1", 1)]


def test_a_restart_of_the_server_loses_nothing_and_a_full_store_loses_the_oldest(monkeypatch):
    monkeypatch.setattr(terminal, "MOST_STORED", 3)
    servers = [first := Register()]
    terminals = Terminals(direct_dial(lambda: servers[-1]))
    for s in range(40):
        servers += {3: [None], 31: [Register()]}.get(s, [])
        terminals.step("1", second(s), 0, True, 1000 * s)
    assert heard(first) == [(0, True)]
    assert heard(servers[-1]) == [(20, False), (25, False), (30, False), (35, True)]


def test_a_report_that_was_never_acknowledged_is_sent_again():
    register, lines = Register(), []
    dial = direct_dial(lambda: register)
    terminals = Terminals(lambda: lines.append(dial()) or lines[-1])
    for s in range(21):
        terminals.step("1", second(s), 0, True, 1000 * s)
        lines[0].exchange = lambda data: b""
    assert heard(register) == [(0, True), (5, False), (10, False), (15, True), (20, True)]


@contextlib.asynccontextmanager
async def serving(register, **limits):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        task = asyncio.create_task(TerminalServer(register, Limits(**limits)).run(listener))
        writers = []

        async def call(data):
            reader, writer = await asyncio.open_connection(*listener.getsockname())
            writers.append(writer)
            writer.write(data)
            return reader

        call.address = listener.getsockname()
        try:
            async with asyncio.timeout(20):
                yield call
        finally:
            for writer in writers:
                writer.close()
            task.cancel()
            await asyncio.wait([task])


def test_the_simulated_terminal_stores_and_forwards_over_tcp():
    async def run():
        async with serving(register := Register()) as call:
            terminals = Terminals(lambda: TcpLine(*call.address, register.simulated_password))
            for s in range(30):
                terminals.step("1", second(s), 0, False, 0)
            while terminals.stored("1"):
                terminals.step("1", b"", 0, True, 0)
                await asyncio.sleep(0.001)
            terminals.step("1", second(30), 0, True, 0)
            while terminals.stored("1"):
                terminals.step("1", b"", 0, True, 0)
                await asyncio.sleep(0.001)
            terminals.keep(())
        assert heard(register) == [(s, s == 30) for s in range(0, 31, 5)]

    asyncio.run(run())


@pytest.mark.parametrize(
    ("limits", "data", "answer"),
    [
        ({}, b"#L#9;NA\r\n", b"#AL#0\r\n"),
        ({}, b"#L#8;NA\r\n", b"#AL#01\r\n"),
        ({"log_in_s": 0.05}, b"", b""),
        ({"idle_s": 0.05}, b"#L#7;NA\r\n", b"#AL#1\r\n"),
    ],
)
def test_the_server_hangs_up_on_strangers_and_on_silence(limits, data, answer):
    async def run():
        async with serving(new_register(), **{"log_in_s": 60, **limits}) as call:
            assert await (await call(data)).read() == answer

    asyncio.run(run())


def test_room_is_made_for_terminals_but_never_at_the_cost_of_one():
    async def run():
        async with serving(new_register(), connections=2, log_in_s=60) as call:
            first = await call(b"#L#7;NA\r\n")
            assert await first.readline() == b"#AL#1\r\n"
            loiterer = await call(b"#P#\r\n")
            assert await loiterer.readline() == b"#AP#\r\n"
            again = await call(b"#L#7;NA\r\n")
            assert await again.readline() == b"#AL#1\r\n"
            assert await loiterer.read() == await first.read() == b""
            other = await call(b"#L#%s;NA\r\n" % IMEI.encode())
            assert await other.readline() == b"#AL#1\r\n"
            assert await (await call(b"")).read() == b""
            assert not again.at_eof()

    asyncio.run(run())
