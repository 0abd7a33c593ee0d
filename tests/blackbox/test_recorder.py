import io
import random
import threading

import pytest
from google.protobuf import descriptor_pb2, message_factory
from mcap.reader import NonSeekingReader, make_reader

from strilka import wire
from strilka.blackbox.background import Background
from strilka.blackbox.box import Batch
from strilka.blackbox.marks import Marks
from strilka.bus.link import Packet
from strilka.errors import InputError
from strilka_hil.live import until

DAY_S = 86_400


def stock_payloads(path):
    """What the library's two readers both find in a file."""
    data = path.read_bytes()
    seeking, streaming = (
        [message.data for _, _, message in reader.iter_messages()]
        for reader in (
            make_reader(io.BytesIO(data), validate_crcs=True),
            NonSeekingReader(io.BytesIO(data), validate_crcs=True),
        )
    )
    assert seeking == streaming
    return seeking


def recorded(bench):
    wanted = set(bench.recorder.subscriptions())
    return [packet.payload for packet in bench.sent if packet.address in wanted]


def alarms(bench):
    return [each["text"] for each in bench.rig.state()["alarms"] if "black box" in each["text"]]


def test_every_letter_is_kept_whole_and_once(bench):
    """SY-4, on a network that repeats and reorders."""
    bench.record(segment_ms=2000)
    bench.run(0.1)
    bench.network.weather.duplication, bench.network.weather.jitter_ms = 0.5, 30
    bench.rig.do("route Ч 4П")
    bench.run(6)
    sent = recorded(bench)
    bench.run(0.1)
    bench.stop()
    kept = [payload for path in bench.segments for payload in stock_payloads(path)]
    assert len(bench.segments) >= 3
    assert len(kept) == len(set(kept))
    assert set(sent) <= set(kept)
    assert bench.problems() == []


def test_the_schemas_inside_decode_a_command(shift):
    with shift.segments[0].open("rb") as file:
        reader = make_reader(file)
        messages, summary = list(reader.iter_messages()), reader.get_summary()
        assert next(reader.iter_attachments()).name == "station.json.zst"
    assert summary.statistics.message_count == len(messages)
    schema = messages[0][0]
    files = descriptor_pb2.FileDescriptorSet.FromString(schema.data).file
    envelope = message_factory.GetMessages(files)[schema.name]
    commands = [envelope.FromString(each.data).letter.command for _, _, each in messages]
    assert ("Olena", ["Ч-4П"]) in [(each.operator, each.objects) for each in commands]


def test_a_kill_loses_less_than_a_second_and_is_a_gap(bench, log):
    """SY-4: the killed file opens as it is, and the next start closes it off."""
    bench.record().run(3.55)
    sent = recorded(bench)
    bench.run(0.95)
    bench.kill()
    assert set(sent) <= set(stock_payloads(bench.segments[0]))
    status, found = log(bench, "verify", "--json")
    assert (status, [gap["cause"] for gap in found["gaps"]]) == (0, ["killed"])
    bench.run(5)
    bench.record().run(2)
    with bench.segments[0].open("rb") as file:
        assert make_reader(file).get_summary().statistics.message_count >= len(sent)
    [gap] = bench.notes("gap")
    assert gap.facts["cause"] == "killed"
    assert 5000 <= gap.time_ms - gap.facts["from_ms"] < 6000
    assert bench.problems() == []


@pytest.mark.parametrize("survives", range(12))
def test_a_kill_at_any_write_leaves_a_box_that_verifies(bench, monkeypatch, survives):
    """SY-4: the writes tried include those of a rotation, and each is left half done."""
    bench.record(segment_ms=1500).run(0.5)
    write, left = bench.disk.write, iter(range(survives))

    def dying(path, offset, data):
        if next(left, None) is None:
            if len(data) > 50:
                write(path, offset, data[: len(data) // 2])
            raise KeyboardInterrupt
        write(path, offset, data)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(bench.disk, "write", dying)
        bench.run(5)
    bench.kill()
    assert bench.problems() == []
    before = len(bench.letters())
    bench.record().run(1)
    bench.stop()
    assert bench.problems() == []
    assert sum(len(stock_payloads(path)) for path in bench.segments) > before


def test_a_replayed_command_is_not_kept_again_after_a_restart(bench):
    """SY-2, SY-4."""
    bench.record(segment_ms=1000).run(2)
    bench.rig.do("throw 2 minus")
    old = [p for p in bench.sent if wire.Envelope.FromString(p.payload).letter.command.verb]
    bench.run(3)
    bench.kill()
    bench.record().run(2)
    for packet in old:
        bench.network.publish(packet)
    bench.run(1)
    bench.stop()
    assert [each.payload for each in bench.letters()].count(old[0].payload) == 1
    assert bench.notes("refused")[0].facts["counts"] == {"repeated": len(old)}


def test_a_replayed_command_that_was_never_heard_does_not_look_new(bench, log):
    bench.rig.do("throw 2 minus", "Olena")
    old = [p for p in bench.sent if wire.Envelope.FromString(p.payload).letter.command.verb]
    bench.rig.start("workstation")
    bench.run(3)
    bench.record().run(2)
    bench.network.publish(old[0])
    bench.run(1)
    _, lines = log(bench, "show", "--operator", "Olena", "--json")
    assert [line["text"] for line in lines] == [
        "Olena: throw 2 minus (not proved fresh: heard late, or replayed)"
    ]


def test_junk_is_counted_and_takes_no_room(bench):
    """SY-2."""
    bench.record().run(1)
    genuine = next(each for each in bench.sent if "/track/" in each.address)
    elsewhere = genuine.address.replace("track/track-circuit", "field/object-controller")
    forged = genuine.payload[:-1] + bytes([genuine.payload[-1] ^ 1])
    now_ms = bench.network.clock("blackbox")
    for _ in range(500):
        for packet in (
            Packet(genuine.address, b"\xff" * 5000),
            Packet(genuine.address, forged),
            Packet(elsewhere, genuine.payload),
        ):
            bench.recorder.receive(*packet, now_ms)
    bench.run(1)
    bench.stop()
    [note] = bench.notes("refused")
    assert note.facts["counts"] == {"corrupted": 500, "forged": 500, "inserted": 500}
    assert {each.payload for each in bench.letters()} <= set(recorded(bench))


def test_silence_and_missed_letters_are_gaps(bench):
    """SY-4."""
    bench.record().run(2)
    cut = bench.network.weather.cut
    cut.add(("track-circuit", "blackbox"))
    bench.run(1)
    cut.clear()
    bench.run(2)
    [gap] = bench.notes("gap")
    assert gap.facts["topics"] == {"strilka/v1/stepova/track/track-circuit": 4}
    cut.update((name, "blackbox") for name in bench.network.nodes)
    bench.run(4)
    cut.clear()
    bench.run(2)
    [gap] = [each for each in bench.notes("gap") if each.facts["cause"] == "silence"]
    assert 4000 <= gap.time_ms - gap.facts["from_ms"] <= 4500


@pytest.mark.parametrize("from_the_start", [False, True])
def test_a_full_disk_raises_an_alarm_and_stops_nothing(bench, from_the_start):
    """SY-4."""
    bench.disk.full = from_the_start
    bench.record(segment_ms=4000).run(3)
    bench.disk.full = True
    assert bench.rig.do("route Ч 4П").ok
    bench.run(8)
    assert bench.rig.do("expect signal Ч open").ok
    assert alarms(bench) == [
        "The black box is not recording: cannot write: no space left on device."
    ]
    if not from_the_start:
        assert bench.problems() == []
        assert stock_payloads(bench.segments[-1])
    bench.disk.full = False
    bench.run(3)
    assert alarms(bench) == []
    sent = recorded(bench)
    bench.run(0.002)
    bench.stop()
    [gap] = bench.notes("gap")
    assert gap.facts["cause"] == "disk"
    assert gap.facts["letters"] == len(set(sent) - {each.payload for each in bench.letters()}) > 200
    assert bench.problems() == []


def test_a_stuck_disk_holds_up_nobody_and_its_losses_are_a_gap(bench):
    free, taken = threading.Event(), []

    class Stuck:
        def __init__(self, box):
            self.trouble, self.marks, self.close, self._box = box.trouble, box.marks, box.close, box

        def write(self, batch):
            free.wait()
            self._box.write(batch)
            taken.append(batch)

    bench.record(lambda box: Background(Stuck(box), slow_s=0)).run(35)
    assert alarms(bench) == ["The black box is not recording: the disk is too slow."]
    free.set()
    until(lambda: len(taken) >= 32)
    bench.run(1)
    bench.stop()
    [gap] = bench.notes("gap")
    assert (gap.facts["cause"], bench.problems()) == ("disk", [])


def test_segments_turn_over_by_size(bench):
    bench.record(segment_bytes=105_000).run(15)
    assert len(bench.segments) > 2
    # Past the limit come only the last batch and the summary, which repeats the schema.
    (schema,) = (
        make_reader(io.BytesIO(bench.segments[0].read_bytes())).get_summary().schemas.values()
    )
    assert all(path.stat().st_size < 115_000 + len(schema.data) for path in bench.segments)


def test_expiry_is_signed_and_keeps_the_whole_period(bench, log):
    """SY-4."""
    bench.record(retain_days=8 / DAY_S).run(20)
    assert not bench.segments[0].name.startswith("00000001")
    assert 8000 <= bench.wall_ms() - bench.letters()[0].time_ms < 15_000
    assert "has expired" in log(bench, "show")[1]
    assert bench.problems() == []
    bench.segments[0].unlink()
    assert "is missing, and has not expired" in bench.problems()[0]


def test_a_month_is_kept_by_default(bench):
    """SY-4."""
    bench.record()
    day_ms = DAY_S * 1000
    for day in range(41):
        time_ms = bench.wall_ms() + day * day_ms
        bench.box.write(Batch([], time_ms, time_ms, day * day_ms))
    assert [int(path.name[:8]) for path in bench.segments] == list(range(10, 42))
    assert bench.problems() == []


def test_expiry_frees_a_full_disk(bench):
    bench.record(retain_days=8 / DAY_S).run(7)
    write, reserve = bench.disk.write, bench.folder / "reserve"
    first = bench.segments[0]

    def full_until_something_goes(path, offset, data):
        bench.disk.full = reserve.exists() and first.exists()
        write(path, offset, data)

    bench.disk.write = full_until_something_goes
    bench.run(9)
    assert not first.exists()
    assert (alarms(bench), bench.problems()) == ([], [])
    assert [gap.facts["cause"] for gap in bench.notes("gap")] == ["disk"]


@pytest.mark.parametrize("days", [400, -400])
def test_a_step_of_the_clock_expires_nothing(bench, days):
    bench.record(segment_ms=1000).run(3)
    bench.clock_step_ms = days * DAY_S * 1000
    bench.run(3)
    bench.stop()
    bench.record(segment_ms=1000).run(3)
    assert bench.segments[0].name.startswith("00000001")
    assert [note.facts["step_ms"] for note in bench.notes("clock")] == [bench.clock_step_ms]
    assert bench.problems() == []


def test_two_recorders_cannot_share_a_folder(bench):
    bench.record()
    with pytest.raises(InputError, match="another recorder"):
        bench.record()


def test_idle_stepova_writes_under_500_mb_a_day(bench):
    """With real signatures, and a network whose delays vary, so that times do not compress."""
    bench.network.weather.jitter_ms = 8
    bench.record().run(3)
    start = bench.segments[0].stat().st_size
    bench.run(27)
    per_day = (bench.segments[0].stat().st_size - start) / 27 * DAY_S + 24 * start
    assert 100e6 < per_day < 500e6


def test_marks_agree_with_a_plain_set():
    chance, marks, seen = random.Random(1), Marks(), set()
    for _ in range(600):
        number = chance.randrange(1, 120)
        turn = marks.add(wire.Letter(topic="t", incarnation=1, sequence=number))
        assert turn.new == (number not in seen)
        if turn.new and seen:
            assert (turn.late, turn.missed) == (number < max(seen), max(0, number - max(seen) - 1))
        seen.add(number)
        marks = Marks(marks.encode())
