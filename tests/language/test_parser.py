import pytest
from hypothesis import given
from hypothesis import strategies as st

from strilka import wire
from strilka.errors import InputError
from strilka.language import steps
from strilka.language.parser import FAULTS, VERBS, parse_line
from strilka.language.tokens import quote, split
from support import site_of

PLAN = site_of("lisova").plan
Verb = wire.Verb


@pytest.mark.parametrize(
    ("line", "step"),
    [
        ("  # nothing", None),
        ("ROUTE ч iiп # Latin i", steps.SetRoute("train", "Ч", "ІІП", {}, Verb.VERB_ROUTE)),
        (
            "shunt M2 H3 via −2 +6",
            steps.SetRoute("shunt", "М2", "Н3", {"2": "-", "6": "+"}, Verb.VERB_ROUTE),
        ),
        ("lock Ч 4П", steps.SetRoute("train", "Ч", "4П", {}, Verb.VERB_LOCK)),
        ("throw\t2  Minus", steps.Order(Verb.VERB_THROW_MINUS, ("2",), ("point", "2"))),
        (
            "release 2cп 2СП ЧП",
            steps.Order(Verb.VERB_RELEASE, ("2СП", "ЧП"), ("station", "Lisova")),
        ),
        ("wait 2,5", steps.Wait(2.5)),
        ("expect refused no-route", steps.ExpectVerdict(False, "no-route")),
        ('expect train "a b" on 4п', steps.Expect("train", "a b", "on 4П")),
    ],
)
def test_lines_as_people_type_them(line, step):
    assert parse_line(line, PLAN) == step


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rout Ч 4П", "Did you mean route?"),
        ("route Ч", "the route's end is missing. Write: route SIGNAL TO"),
        ("route Ч 4ПП", "there is no section or signal 4ПП. Did you mean 4П?"),
        ("route Ч 4П via 6", "6 needs + or - before it"),
        ("route Ч 4П via +6 -6", "point 6 cannot be both"),
        ("throw 7 plus", "there is no point 7. Choose from"),
        ("throw 2 plus now", "now is one word too many"),
        ("give 2", "'point', not 2, is needed here"),
        ("block 2", "Choose from point, signal, section"),
        ("block section 1ЧН", "1ЧН is on the line"),
        ("fence 2СП", "Did you mean: block section 2СП?"),
        ("reset 4П", "no axle counter"),
        ("turn 1ЧН", "not on a line that has a station limit at both ends"),
        ("wait -1", "must be a number from 0"),
        ("wait nan", "must be a number from 0"),
        ("wait 1,000", "Write 1000 or 1.000"),
        ("expect signal Ч gren", "Did you mean green?"),
        ("expect refused ocupied", "Did you mean occupied?"),
        ("expect crossing 1 open", "does not work level crossings"),
        ('cancel "Ч', "is not closed"),
        ("plan a.yaml", "belongs at the top"),
        ("wait 1\nwait 2", "give one line"),
        ("wait " + "1" * 30_000, "longer than 20,000"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_line_says_what_to_do(line, message):
    with pytest.raises(InputError) as error:
        parse_line(line, PLAN)
    assert message in str(error.value)


@given(st.text(st.characters(exclude_categories=("Cc", "Cs")), min_size=1, max_size=20))
def test_any_name_survives_quoting(name):
    assert split(f"cancel {quote(name)} # why") == ["cancel", name]


VOCABULARY = [*VERBS, *FAULTS, *PLAN.sections, *PLAN.signals, "on", "via", "+2", "2", "refused"]


@given(st.lists(st.sampled_from(VOCABULARY) | st.text(max_size=4), max_size=6).map(" ".join))
def test_any_line_is_a_step_or_an_input_error(line):
    try:
        step = parse_line(line, PLAN)
    except InputError as error:
        assert str(error).endswith((".", "?")) or "Write: " in str(error)
    else:
        assert step is None or isinstance(step, steps.Step)


@pytest.mark.parametrize(
    ("line", "station"),
    [
        ("turn 1Б", "Kalynova"),
        ("turn 4Б", "Ternova"),
        ("turn 1Б at ternova", "Ternova"),
        ("release * at Verbova", "Verbova"),
        ("release 1ПТ 4Б", "Ternova"),
        ("lamps night at Kalynova", "Kalynova"),
    ],
)
def test_a_line_finds_its_station(line, station):
    assert parse_line(line, site_of("demo").plan).where == ("station", station)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("turn 2Б", "1Б at Kalynova or 4Б at Ternova"),
        ("turn 2Б at Verbova", "there is no station Verbova"),
        ("release *", "Add 'at' and one of: Verbova, Kalynova, Ternova"),
        ("release 1ПТ 1ПК", "both Kalynova and Ternova"),
        ("consent 1Б", "not under semi-automatic block"),
    ],
)
def test_a_line_that_could_mean_two_stations_is_refused(line, message):
    with pytest.raises(InputError) as error:
        parse_line(line, site_of("demo").plan)
    assert message in str(error.value)
