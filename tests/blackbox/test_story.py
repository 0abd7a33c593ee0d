import pytest


def texts(log, recording, *options):
    status, lines = log(recording, "show", "--json", *options)
    assert status == 0
    return [line["text"] for line in lines]


def test_the_shift_is_told_in_order_as_changes(shift, log):
    """SY-4: inputs, outputs, commands and faults, with who and when."""
    told = texts(log, shift)
    wanted = [
        "Olena: route Ч-4П",
        "Olena: route Ч-4П: accepted",
        "section 4П is locked",
        "point 10: the motor runs to minus",
        "point 10 is not detected",
        "point 10 is detected in minus",
        "signal Ч shows two-yellows",
        "Taras: throw 6 plus: refused: locked (point 6 in plus); locked (point 8 in plus)",
        "Taras: occupy ЧП",
        "section ЧП is occupied",
        "signal Ч shows red",
        "signal Н: the red lamp has failed",
    ]
    assert [each for each in told if each in wanted] == wanted
    assert len(told) < 35


def test_filters(shift, log):
    assert texts(log, shift, "--operator", "olena") == [
        "Olena: route Ч-4П",
        "Olena: route Ч-4П: accepted",
    ]
    assert texts(log, shift, "--object", "h") == [
        "Taras: fail signal Н red",
        "signal Н: the red lamp has failed",
        "signal Н shows dark",
    ]
    assert "Olena: route Ч-4П" in texts(log, shift, "--object", "ч")
    assert texts(log, shift, "--object", "nowhere") == []


def test_a_period_gives_the_same_lines_as_the_whole(shift, log):
    _, whole = log(shift, "show", "--json")
    since, until = whole[10]["time"], whole[-3]["time"]
    _, part = log(shift, "show", "--json", "--since", since, "--until", until)
    assert part == [line for line in whole if since <= line["time"] <= until]
    assert texts(log, shift, "--until", "2027-01-15T09:59+02:00") == []


def test_a_change_at_the_turn_of_a_segment_is_not_lost_to_a_period(bench, log):
    bench.record(segment_ms=1000).run(1)
    for _ in range(8):
        bench.rig.do("occupy 4П"), bench.run(0.35), bench.rig.do("clear 4П"), bench.run(0.35)
    bench.stop()
    _, whole = log(bench, "show", "--json", "--object", "4П")
    for time in sorted({line["time"] for line in whole}):
        _, part = log(bench, "show", "--json", "--object", "4П", "--since", time, "--until", time)
        assert part == [line for line in whole if line["time"] == time]


@pytest.mark.parametrize(
    "options", [["--since", "noon"], ["--since", "2027-01-02", "--until", "2027-01-01"]]
)
def test_a_bad_period_is_bad_input(shift, log, options):
    status, text = log(shift, "show", *options)
    assert status == 2 and "--since" in text


def test_a_faulty_channel_is_named(bench, log):
    """SY-1."""
    bench.record().run(1)
    bench.rig.do("fail channel A result")
    bench.run(4)
    told = texts(log, bench, "--object", "interlocking-a")
    assert {f"interlocking-{each} suspects interlocking-a" for each in "bc"} <= set(told)


def test_a_command_that_the_recorder_missed_is_told_from_its_frame(bench, log):
    bench.record().run(1)
    bench.network.weather.cut.add(("workstation", "blackbox"))
    bench.rig.do("throw 2 minus", "Olena")
    bench.run(1)
    assert texts(log, bench, "--operator", "Olena")[-1] == "Olena: throw 2 minus: accepted"


def test_an_operators_name_cannot_forge_a_line(bench, log):
    bench.record().run(2)
    bench.rig.do("occupy 4П", "x\n\x1b[2J")
    bench.run(1)
    assert "x\\n\\x1b[2J: occupy 4П" in log(bench, "show")[1]
