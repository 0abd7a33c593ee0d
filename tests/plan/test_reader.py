import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from small_stations import plan_text
from strilka.errors import InputError
from strilka.plan import document, reader
from strilka.plan.reader import parse_plan, read_plan
from strilka.plan.slips import slips
from strilka.plan.timings import BOUNDS
from strilka.routes.derive import derive_routes
from support import station_path

LISOVA = station_path("lisova").read_text(encoding="utf-8")
CROSSING = station_path("crossing-163").read_text(encoding="utf-8")
LAST = "into: 5СП, shunt: true}\n"


def problems(text):
    with pytest.raises(InputError) as caught:
        parse_plan(text, "x.yaml")
    return caught.value.problems


def slipped(text, old, new):
    """The text with the last `old` changed, and the line on which that change ends."""
    before, found, after = text.rpartition(old)
    assert found
    return before + new + after, (before + new.rstrip("\n")).count("\n") + 1


SLIPS = [
    ("strilka: 1", "strilka: 2", "use a newer Strilka"),
    ("name: Lisova", "nmae: Lisova", "Did you mean name?"),
    ("name: Lisova", "name: Lisova\nname: Other", "name twice"),
    ("name: Lisova", "name: [a]", "must be a word"),
    ("name: Lisova", "name: Lisova\naspects: 5", "Give 3 to 4"),
    ("name: Lisova", "name: Lisova\nvariants: 1.5", "whole number"),
    ("name: Lisova", "name: Lisova\nvariants: -1", "Give 0 to 100"),
    ("track:", "tracks:", "Did you mean track?"),
    ("sections:", "section:", "Did you mean sections?"),
    ("length: 880", "lenght: 880", "Did you mean length?"),
    ("length: 880", "length:880", "space after the colon"),
    (", length: 880", "", "lacks length"),
    ("length: 880", "length: 880, colour: red", "unknown key colour"),
    ("length: 880", "length: 0", "Give 0.1 to 100000"),
    ("length: 880", "length: 1e999", "Give 0.1 to 100000"),
    ("length: 880", "length: .nan", "must be a number"),
    ("length: 880", "length: 880 m", "no unit"),
    ("length: 880", "length: 1." + "0" * 70 + "x", "must be a number"),
    ("length: 880", "length: 880,5", "dot, not a comma"),
    ("length: 880", "length: '1,500'", "1500 or 1.500"),
    ("length: 880}", "length: 880", "not YAML"),
    ("  - {from: w3П", "\t- {from: w3П", "spaces, not tabs"),
    ("from: w3П, to: e3П", "from: w3П, to: w3П", "to itself"),
    ("from: w3П, to: e3П", "to: e3П", "lacks from"),
    ("from: w3П, to: e3П", "form: w3П, to: e3П", "Did you mean from?"),
    ("from: 6.minus, ", "", "lacks from"),
    ("section: 3П, ", "", "lacks section"),
    ("section: 3П", 'section: "3\\u200bП"', "invisible character"),
    ("section: 3П", "section: " + "П" * 65, "longer than 64"),
    ("{from: w3П, to: e3П, section: 3П, length: 880}", "w3П", "must be a mapping"),
    ("6.minus", "6.minsu", "Did you mean minus?"),
    ("6.minus", "6.plus", "Did you mean 6.minus?"),
    ("6.minus", "66.minus", "Did you mean 6.minus?"),
    ("to: w4П, section: 6СП", "to: w4П, section: 8СП", "Did you mean 6СП?"),
    ("to: east", "to: w2", "joins 3 pieces"),
    ("to: east", "to: W2", "W2 collides with w2"),
    ("to: east", "to: е2", "e2 collides with е2"),
    ("4П: {kind: track}", "4П: {kind: trak}", "Did you mean track?"),
    ("4П: {kind: track}", "44П: {kind: track}", "Did you mean 4П?"),
    ("4П: {kind: track}", "4П: track", "must be a mapping"),
    ("4П: {kind: track}", "4П: {kind: track}\n  2СП: {kind: block}", "holds point 2"),
    ("4П: {kind: track}", "4П: {kind: track}\n  IIп: {kind: track}", "collides with ІІП"),
    ("at: w4П, into: 6СП", "at: w4П, into: 2СП", "lies between 6СП and 4П. Did you mean 6СП?"),
    ("at: w4П, into: 6СП", "at: w4П, into: 6СПП", "Did you mean 6СП?"),
    ("at: w4П", "at: w44П", "Did you mean w4П?"),
    ("at: w4П", "at: west", "the end of the track"),
    ("Н4: {kind: exit", "Н4: {kind: exti", "Did you mean exit?"),
    ("Ч: {kind: entry", "Ч: {kind: block", "Did you mean an entry signal?"),
    ("shunt: true", "shunt: maybe", "cannot be maybe"),
    (LAST, LAST + "  m2: {kind: shunt, at: j26, into: 6СП}\n", "collides with М2 on line"),
    (LAST, LAST + "  М4: {kind: shunt, at: w0, into: 2СП}\n", "face the same way"),
    (LAST, LAST + "  1: {kind: block, at: w2, into: 1ЧН, shunt: true}\n", "cannot shunt"),
    (LAST, LAST + "points: {2: {paired: 2}}\n", "paired with itself"),
    (LAST, LAST + "points: {2: {paired: 66}}\n", "Did you mean 6?"),
    (LAST, LAST + "points: {2: {paired: 6}, 1: {paired: 6}}\n", "with both 2 and 1"),
    (LAST, LAST + "points: [2, 6]\n", "must be a mapping"),
    (LAST, LAST + "timings: {clear: 3}\n", "Give 4 to 30"),
    (LAST, LAST + "timings: {throw: 9}\n", "2 s longer"),
    (LAST, LAST + "timings: {throw: 15, throw_limit: 99}\n", "Give 3 to 30"),
    (LAST, LAST + "variants: *none\n", "has no anchor"),
    (LAST, LAST + "---\nstrilka: 1\n", "second YAML document"),
    ("name: Lisova", "name: Lis\x81ova", "not YAML"),
]


@pytest.mark.parametrize(("old", "new", "says"), SLIPS)
def test_one_slip_gives_one_message_on_its_line(old, new, says):
    text, line = slipped(LISOVA, old, new)
    (problem,) = problems(text)
    assert (problem.source, problem.line) == ("x.yaml", line)
    assert says in problem.message


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("[АП, 1П, 2П, БП]", "[АП, 1П, 2П]", "four sections"),
        ("[АП, 1П, 2П, БП]", "[АП, 1П, 2П, БПП]", "Did you mean БП?"),
        (
            "[АП, 1П, 2П, БП]",
            "[АП, 1П, 2П, Б2]",
            "Б2 next to 2П, which it is not. Did you mean БП?",
        ),
        ("[АП, 1П, 2П, БП]", "[АП, 2П, 1П, БП]", "АП next to 2П"),
        ("[АП, 1П, 2П, БП]", "[АП, 1П, 2П, АП]", "АП twice"),
        ("[АП, 1П, 2П, БП]", "[Б1, АП, 1П, 2П]", "middle sections are АП and 1П"),
        ("at: road", "at: west", "the end of the track"),
        ("at: road", "at: raod", "Did you mean road?"),
        ("barriers: half", "barriers: halve", "Did you mean half?"),
        ("speed: 120", "speed: 900", "Give 5 to 250"),
    ],
)
def test_a_crossing_lies_in_the_middle_of_four_sections_in_a_row(old, new, says):
    """LC-5."""
    text, line = slipped(CROSSING, old, new)
    (problem,) = problems(text)
    assert problem.line == line
    assert says in problem.message


def test_a_crossing_may_be_listed_from_either_side():
    plan = parse_plan(CROSSING.replace("[АП, 1П, 2П, БП]", "[БП, 2П, 1П, АП]"))
    assert plan.crossings["163"].sections == ("БП", "2П", "1П", "АП")


def test_all_errors_come_at_once_in_the_order_of_the_file():
    text, lines = LISOVA, []
    for old, new in [
        ("6.minus", "6.minsu"),
        ("length: 880", "length: -1"),
        ("4П: {kind: track}", "4П: {kind: trak}"),
        ("at: e1", "at: e11"),
        ("at: w4П, into: 6СП", "at: w4П, into: 2СП"),
    ]:
        text, line = slipped(text, old, new)
        lines.append(line)
    assert [problem.line for problem in problems(text)] == lines


def test_a_misspelt_joint_under_a_signal_points_at_its_other_half():
    text, line = slipped(LISOVA, "from: w3П", "from: w33П")
    (problem,) = problems(text)
    assert f"Should w33П on line {line} be w3П?" in problem.message


def test_a_plan_without_track_is_not_told_of_every_name_that_it_lacks():
    text = LISOVA[: LISOVA.index("track:")] + LISOVA[LISOVA.index("sections:") :]
    assert [problem.message for problem in problems(text)] == ["the plan lacks track. Add it."]


@pytest.mark.parametrize("text", ["", "# nothing\n", "words", "- a\n- b\n"])
def test_what_is_not_a_plan_is_told_so(text):
    assert "this is not a plan" in problems(text)[0].message


@pytest.mark.parametrize(
    "name", ["2", "010", "1e3", "no", "null", "~", "0x1F", "1.0", "2026-01-02"]
)
def test_names_are_text_and_each_kind_has_its_own(name):
    track = f"a {name} L1; {name} {name}.toe {name}; {name}.plus b {name}; {name}.minus c {name}"
    plan = parse_plan(plan_text(track, f"{name} entry {name} {name}"))
    assert (list(plan.points), list(plan.signals)) == ([name], [name])
    assert plan.signals[name].into == plan.points[name].section == name


def test_look_alikes_and_case_match_and_the_declared_spelling_is_kept():
    text = LISOVA.replace("section: ІІП", "section: iiп").replace("into: 2СП", "into: 2cП")
    assert parse_plan(text.replace("at: e1", "at: Е1")).digest == parse_plan(LISOVA).digest


def test_a_letter_and_its_accent_are_one_letter(tmp_path):
    (tmp_path / "plan.yaml").write_text(LISOVA.replace("Lisova", "Киі\u0308в"), encoding="utf-8")
    assert read_plan(tmp_path / "plan.yaml").name == "Київ"


def test_two_spellings_in_two_places_collide():
    (problem,) = problems(plan_text("a b HП; b c X; c d НП"))
    assert "НП collides with HП on line 4" in problem.message


def test_a_block_section_is_one_stretch():
    (problem,) = problems(plan_text("a b L1; b c L2; c d L1"))
    assert "two separate places" in problem.message


def test_defaults_and_the_ways_to_write_nothing():
    text = "strilka: 1\ntrack: [{from: a, to: b, section: s, length: '1,5'}]\n"
    plan = parse_plan(text + "points: null\nsignals: []\nsections: {s: ~}\ncrossings:\n")
    assert (plan.aspects, plan.variants, plan.timings.clear_s) == (3, 3, 4)
    assert (plan.sections["s"].kind, plan.sections["s"].length_m) == ("throat", 1.5)


def test_anchors_and_merge_keys():
    text = LISOVA.replace("Н2: {", "Н2: &exit {").replace(
        "Н4: {kind: exit, at: w4П, into: 6СП, shunt: true}", "Н4: {<<: *exit, at: w4П}"
    )
    assert text.count("*exit") == 1
    assert parse_plan(text).digest == parse_plan(LISOVA).digest


def test_a_pair_is_named_from_either_side():
    plan = parse_plan(LISOVA + "points: {6: {paired: 2}}")
    assert (plan.points["2"].partner, plan.points["6"].partner) == ("6", "2")


@pytest.mark.parametrize("key", BOUNDS)
def test_timings_keep_within_their_bounds(key):
    least, most = BOUNDS[key]
    for seconds in (least - 0.1, most + 0.1):
        (problem,) = problems(LISOVA + f"timings: {{{key}: {seconds}}}")
        assert f"Give {least:g} to {most:g}" in problem.message
    timings = {"throw_limit": 30, key: most}
    assert getattr(parse_plan(f"{LISOVA}timings: {timings}").timings, f"{key}_s") == most


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        pytest.param("a: " + "[" * 5000, "deeper than 16", id="depth"),
        pytest.param(LAUGHS, "aliases expand", id="aliases"),
        pytest.param("a: [" + "1," * (document.MOST_VALUES + 1), "1,000,000", id="values"),
        pytest.param("track:\n" + "- {section: s}\n" * 50_001, "50,000 pieces", id="pieces"),
    ],
)
def test_limits(text, says):
    (problem,) = problems(text)
    assert says in problem.message


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "windows-1251"]
)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_plan_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "plan.yaml"
    path.write_bytes(LISOVA.replace("\n", newline).encode(encoding, "replace"))
    assert read_plan(path).digest == parse_plan(LISOVA).digest


def test_windows_1251_that_is_utf_8_here_and_there_by_chance(tmp_path):
    path = tmp_path / "plan.yaml"
    path.write_bytes(LISOVA.replace("Lisova", "2Р–Сіль").encode("windows-1251", "replace"))
    assert read_plan(path).name == "2Р–Сіль"


@pytest.mark.parametrize(
    ("data", "says"),
    [
        pytest.param(b"#" * (reader.LIMIT_BYTES + 1), "limit of 4 MB", id="large"),
        pytest.param(b"strilka: 1\n\x07", ":2: holds the control character", id="binary"),
        pytest.param("a: ЧП\nb: НП".encode() + b"\xff", ":2: this line is not valid", id="damaged"),
    ],
)
def test_files_that_are_not_text(tmp_path, data, says):
    (tmp_path / "plan.yaml").write_bytes(data)
    with pytest.raises(InputError, match=says):
        read_plan(tmp_path / "plan.yaml")


def test_an_absent_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_plan(tmp_path / "none.yaml")
    with pytest.raises(InputError, match="folder"):
        read_plan(tmp_path)


SCRAPS = [*"{}[]:,-&*!|>'\"#?%\n\t ", "", "<<: ", "2.toe", "w0", "2СП", "block", "\\U", "\ud800"]


@settings(max_examples=120)
@given(
    st.sampled_from([LISOVA[LISOVA.index("strilka") :], CROSSING]),
    st.lists(
        st.tuples(
            st.floats(0, 1), st.integers(0, 12), st.sampled_from(SCRAPS) | st.text(max_size=5)
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_damaged_text_is_a_plan_or_an_input_error(text, edits):
    for where, length, scrap in edits:
        at = int(where * len(text))
        text = text[:at] + scrap + text[at + length :]
    with contextlib.suppress(InputError):
        plan, places = reader.parse_with_places(text, "plan")
        slips(plan, places, derive_routes(plan).by_start)
        assert all(signal.into != signal.approach for signal in plan.signals.values())


@given(st.text() | st.lists(st.sampled_from(SCRAPS)).map("".join))
def test_arbitrary_text_is_an_input_error(text):
    assert problems(text)
