"""Route tables written, edited as people edit them, and read back."""

import contextlib
import csv
import datetime
import io
import json
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from small_stations import signs, station
from strilka.errors import InputError
from strilka.plan.reader import parse_plan
from strilka.routes.derive import derive_routes
from strilka.routes.tables import listing
from strilka.routes.tables.aspects import aspects_of
from strilka.routes.tables.csvfile import as_text
from strilka.routes.tables.difference import differences
from strilka.routes.tables.reader import read_table
from strilka.routes.tables.writer import write_table
from support import site_of, station_path

FORMS = ["json", "csv", "xlsx", "html"]
HEADER = "from,to,sections,points\n"


class Bench:
    def __init__(self, folder, plan):
        self.folder, self.plan, self.derived = folder, plan, derive_routes(plan)

    def write(self, form):
        write_table(self.folder / f"table.{form}", self.plan, self.derived)
        return self.folder / f"table.{form}"

    def read(self, content, form="csv"):
        path = self.folder / f"given.{form}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, self.plan)

    def errors(self, content, form="csv"):
        with pytest.raises(InputError) as caught:
            self.read(content, form)
        return [(problem.line, problem.message) for problem in caught.value.problems]

    def told(self, table):
        return [each.text for each in differences(self.plan, table, self.derived)]

    def assert_same(self, table):
        assert self.told(table) == []
        assert table.digest == self.derived.digest

    def records(self):
        return {record["id"]: record for record in json.loads(self.write("json").read_bytes())}

    def read_records(self, records):
        return self.read(json.dumps(list(records.values())), "json")

    def rows(self):
        return list(csv.reader(io.StringIO(self.write("csv").read_text(encoding="utf-8-sig"))))

    def book(self):
        return openpyxl.load_workbook(self.write("xlsx"))


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def as_csv(rows, delimiter=","):
    csv.writer(out := io.StringIO(), delimiter=delimiter).writerows(rows)
    return out.getvalue()


@pytest.fixture
def lisova(tmp_path):
    return Bench(tmp_path, site_of("lisova").plan)


@pytest.fixture
def stepova(tmp_path):
    return Bench(tmp_path, site_of("stepova").plan)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["lisova", "stepova", "helsinki", "seven-blocks", "crossing-163"])
def test_round_trip(tmp_path, name, form):
    bench = Bench(tmp_path, site_of(name).plan)
    bench.assert_same(read_table(bench.write(form), bench.plan))


def test_json_has_the_public_shape(stepova):
    records = stepova.records()
    record = records["Ч-4П/1"]
    assert "Н-4П" in record.pop("hostile")
    assert record == {
        "id": "Ч-4П/1",
        "kind": "train",
        "from": "Ч",
        "to": "4П",
        "main": False,
        "sections": ["ЧП", "2СП", "4-6СП", "8СП", "10СП", "4П"],
        "points": {"2": "-", "4": "-", "6": "-", "8": "-", "10": "-"},
        "flank": {},
        "end_signal": "Ч4",
        "signals_alone": [],
        "differs": {"2": "-", "4": "-", "6": "-", "8": "-"},
        "version": 1,
    }


ODD_NAMES = [
    *("=1+1", "+2", "-", "@x", "010", "1e3", "4-6", "2+", "2/4", "1.5", "TRUE", "#N/A", "1 Jan"),
    *("a, b", "a;=b", "a;'b", 'say "x"', '"', "'q", "(1)", "a  b", "<b>&amp;", '="1"', "a→b", "x:"),
    *("from", "no", "1 plus", "sep=;"),
]


def named(name):
    """A station in which a signal, a section and a point all have this name."""
    pieces = [("w", "a", "line"), ("a", f"{name}.toe", name), (f"{name}.plus", "s", name)]
    pieces += [(f"{name}.minus", "2.toe", name), ("2.plus", "t", name), ("2.minus", "b", name)]
    track = [dict(zip(("from", "to", "section"), p, strict=True), length=9) for p in pieces]
    track.append({"from": "b", "to": "c", "section": "T", "length": 9})
    signals = {name: {"kind": "entry", "at": "a", "into": name}}
    signals["X"] = {"kind": "exit", "at": "b", "into": name, "shunt": True}
    plan = {"strilka": 1, "name": name, "track": track, "signals": signals}
    return parse_plan(json.dumps(plan | {"sections": {"line": {"kind": "block"}}}))


@pytest.mark.parametrize("name", ODD_NAMES)
def test_odd_names_stay_text_and_come_back_unchanged(tmp_path, name):
    bench = Bench(tmp_path, named(name))
    for form in FORMS:
        bench.assert_same(read_table(bench.write(form), bench.plan))
    text = bench.write("csv").read_text(encoding="utf-8-sig")
    for delimiter in ",;":
        for row in csv.reader(io.StringIO(text), delimiter=delimiter):
            assert not any(cell.startswith(tuple("=+-@")) for cell in row)
    cells = [cell for sheet in bench.book() for row in sheet for cell in row if cell.value]
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}
    assert "<b>" not in bench.write("html").read_text(encoding="utf-8")


def test_only_what_a_spreadsheet_would_change_gets_an_apostrophe():
    changed = [*ODD_NAMES[:13], "6-", "1,2", "5%", "1:30", "Mar-1", "1-січ", "3 PM", "(1)"]
    assert [as_text(text) for text in changed] == [f"'{text}" for text in changed]
    safe = ["2П", "Ч-4П", "E229", "2+, 6-", "ЧП, 2СП", "yes", ""]
    assert [as_text(text) for text in safe] == safe


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_list_too_long_for_a_cell_takes_more_rows(lisova, monkeypatch, form):
    monkeypatch.setattr(listing, "LONGEST_CELL", 40)
    assert max(len(row[-2]) for row in lisova.rows()) <= 40
    lisova.assert_same(read_table(lisova.write(form), lisova.plan))


def test_the_page_and_the_workbook_hold_the_five_tables(stepova):
    titles = ["Main routes", "Variant routes", "Shunt routes", "Hostility", "Signal aspects"]
    assert re.findall("<caption>(.*)</caption>", stepova.write("html").read_text("utf-8")) == titles
    rows = {sheet.title: sheet.max_row - 3 for sheet in stepova.book()}
    assert rows == dict(zip(titles, [32, 8, 40, 80, 80], strict=True))


@pytest.mark.parametrize(
    ("route", "aspects", "shows"),
    [
        ("Ч-ІІП", 3, "yellow green flashing-yellow"),
        ("Ч-4П", 3, "two-yellows two-yellows-flashing two-yellows-flashing"),
        ("Ч4-1НН", 3, "yellow green green"),
        ("Ч4-1НН", 4, "yellow yellow-green green"),
        ("М2~4П", 3, "white white white"),
    ],
)
def test_aspects(route, aspects, shows):
    """SG-1, BL-1."""
    plan = parse_plan(station_path("lisova").read_text("utf-8") + f"aspects: {aspects}")
    assert " ".join(aspects_of(plan, derive_routes(plan).by_id[route]).values()) == shows


def test_a_buffer_stop_is_a_signal_that_never_opens():
    """SG-1."""
    plan, table = station("w a L1; a stop T1", "E entry a T1")
    assert aspects_of(plan, table.routes[0]) == {"next_closed": "yellow"}


LATIN = str.maketrans("СНМІ", "CHMI")
SAVINGS = {
    "windows-1251": lambda rows: as_csv(rows, ";").encode("windows-1251"),
    "unicode text": lambda rows: as_csv(rows, "\t").encode("utf-16"),
    "utf-16 unmarked": lambda rows: as_csv(rows).encode("utf-16-le"),
    "sep": lambda rows: "\ufeffsep=;\r\n" + as_csv(rows, ";"),
    "title": lambda rows: "Таблиця маршрутів, ст. Степова, 2026\n\n" + as_csv(rows, ";"),
    "blanks": lambda rows: as_csv(
        r for row in rows for r in (["", *row[:3], "", *row[3:], ""], [""] * 9)
    ),
    "minus": lambda rows: as_csv(rows).replace("-", "−"),
    "dash": lambda rows: as_csv(rows).replace("-", "–").encode("windows-1251"),
    "latin": lambda rows: as_csv(rows).translate(LATIN),
    "wide digits": lambda rows: as_csv(rows).replace("2", "２"),
    "a number lost": lambda rows: as_csv([*rows[:3], ["", *rows[3][1:]], *rows[4:]]),
    "case": lambda rows: as_csv(rows).swapcase(),
    "spaces": lambda rows: as_csv([f" {cell}\u00a0" for cell in row] for row in rows),
    "no apostrophes": lambda rows: as_csv(rows).replace("'", ""),
    "columns moved": lambda rows: as_csv(row[::-1] for row in rows),
    "sorted": lambda rows: as_csv([rows[0], *sorted(rows[1:], key=lambda row: row[4])]),
    "header repeated": lambda rows: as_csv([*rows[:9], rows[0], *rows[9:]]),
    "few columns": lambda rows: as_csv([*row[3:5], *row[6:9]] for row in rows),
    "one column": lambda rows: as_csv(([line] for line in as_csv(rows).splitlines()), ";"),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_table_reads_the_same_however_it_was_saved(stepova, saving):
    stepova.assert_same(stepova.read(SAVINGS[saving](stepova.rows())))


@pytest.mark.parametrize(
    "points",
    [
        "+2 -6",
        "2+ 6−",
        "2+;6-",
        "2:+, 6=-",
        "+ 2, - 6",
        "2 plus, 6 мінус",
        "2(+) 6(-)",
        "2+\n6-",
        "+2-6",
        "2+6-",
    ],
)
@pytest.mark.parametrize("sections", ["ЧП 2СП 6СП 4П", "ЧП - 2СП → 6СП; 4П", "ЧП-2СП-6СП-4П"])
def test_by_hand_with_ukrainian_headers(lisova, sections, points):
    rows = [["СТРІЛКИ", "Від", "до", "Секції"], [points, "ч", "4п", sections]]
    (route,) = lisova.read(as_csv(rows, ";")).routes
    assert (route.id, route.kind, route.main, route.end_signal) == ("Ч-4П", "train", True, "Ч4")
    assert (route.sections, signs(route.points)) == (("ЧП", "2СП", "6СП", "4П"), "2+ 6-")


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "Ч,Ч4,ЧП 2СП 8СП 10СП 4П,+2/4 6/8+ 10-",
        HEADER + "Ч,4П,ЧП 2СП 8СП 10СП 4П,2+ (4+) (+6) 8+ 10-",
        "from,to,sections,2/4,6/8,10,12\nЧ,4П,ЧП 2СП 8СП 10СП 4П,+,+,−,",
    ],
)
def test_pairs_brackets_and_a_column_for_each_point(stepova, text):
    (route,) = stepova.read(text).routes
    assert (route.to, signs(route.points), signs(route.flank)) == ("4П", "2+ 8+ 10-", "4+ 6+")


def test_numeric_cells(tmp_path):
    bench = Bench(tmp_path, named("010"))
    book = openpyxl.Workbook()
    for row in (
        ["from", "to", "sections", "points", "flank", "main"],
        [10, 10.0, 10, 10, -2, True],
    ):
        book.active.append(row)
    (route,) = bench.read(saved(book), "xlsx").routes
    assert (route.start, route.sections, route.locks) == ("010", ("010",), {"010": "+", "2": "-"})


def test_hostile_routes_by_number_and_a_kind_by_caption(lisova):
    text = "№,from,to,sections,points,ворожі\n1,Ч,3П,ЧП,,2\nМаневрові маршрути\n2,Ч4,1НН,НП,,\n"
    table = lisova.read(text)
    assert [route.kind for route in table.routes] == ["train", "shunt"]
    assert table.also_hostile == {"Ч-3П": ("Ч4~1НН",), "Ч4~1НН": ("Ч-3П",)}


def test_a_route_that_is_not_derived_gets_its_end_signal_from_the_track(lisova):
    table = lisova.read(HEADER + "Н4,3П,6СП 2СП 3П,6- 2-\nН4,2СП,6СП 2СП,6- 2+")
    assert [route.end_signal for route in table.routes] == ["Ч3", None]


@pytest.mark.parametrize(
    ("field", "value", "says"),
    [
        ("sections", ["ЧП", "8СП", "10СП", "4П"], "leaves out section 2СП, which it runs over"),
        ("sections", ["ЧП", "2СП", "8СП", "10СП"], "leaves out section 4П, which it runs over"),
        ("sections", ["2СП", "ЧП", "8СП", "10СП", "4П"], "has its sections as 2СП, ЧП, 8СП"),
        ("sections", ["ЧП", "2СП", "8СП", "10СП", "4П", "3П"], "has section 3П, which it does not"),
        ("points", {"2": "+", "8": "+"}, "leaves out point 10, which it needs in minus to run"),
        ("points", {"2": "+", "8": "+", "10": "+"}, "has point 10 in plus, but needs it in minus"),
        (
            "flank",
            {"6": "+"},
            "leaves out point 4, which it needs in plus as the partner of point 2",
        ),
        ("flank", {"4": "-", "6": "+"}, "has point 4 in minus, but needs it in plus"),
        ("flank", {"4": "+", "6": "+", "1": "-"}, "locks point 1 in minus, which it does not need"),
        ("main", False, "is a variant route, but by the plan it is a main route"),
        ("to", "3П", "leads to 3П, but by the plan it leads to 4П"),
        ("end_signal", "Ч3", "runs up to Ч3, but by the plan it runs up to Ч4"),
        ("signals_alone", ["2"], "wrongly marks the flank of point 2"),
    ],
)
def test_a_wrong_table_is_read_as_it_stands_and_the_fault_is_told(stepova, field, value, says):
    records = stepova.records()
    records["Ч-4П"][field] = value
    table = stepova.read_records(records)
    assert json.loads(json.dumps(getattr(table.by_id["Ч-4П"], field))) == value
    assert stepova.told(table)[0].startswith(f"Route Ч-4П {says}")


def test_routes_are_matched_by_meaning(stepova):
    records = stepova.records()
    ids = {name: f"r{number}" for number, name in enumerate(records)}
    for record in records.values():
        record |= {"id": ids[record["id"]], "hostile": [ids[each] for each in record["hostile"]]}
    records["Ч-4П/1"]["sections"].remove("8СП")
    (difference,) = differences(stepova.plan, stepova.read_records(records), stepova.derived)
    assert difference.to_json() == {
        "change": "missing",
        "subject": "section",
        "route": ids["Ч-4П/1"],
        "objects": ["8СП"],
        "text": f"Route {ids['Ч-4П/1']} leaves out section 8СП, which it runs over.",
    }


def test_a_route_struck_out_and_one_added(lisova):
    records = lisova.records()
    del records["Ч-4П"]
    records["new"] = {"from": "М2", "to": "2СП", "sections": ["2СП"], "points": {}}
    told = lisova.told(lisova.read_records(records))
    assert told[0].startswith("Route М2~2СП (main shunt route from М2 to 2СП) is in the table, but")
    assert "from Ч to 4П over 2+, 6-) is missing from the table" in told[1]


def test_declared_hostility_counts_both_ways_and_is_written_again(lisova):
    """RT-5."""
    records = lisova.records()
    records["Ч-4П"]["hostile"].append("Н-3П")
    table = lisova.read_records(records)
    assert table.also_hostile == {"Ч-4П": ("Н-3П",), "Н-3П": ("Ч-4П",)}
    assert lisova.told(table) == [
        "Route Ч-4П is hostile to Н-3П by the table, but not by the plan."
    ]
    for form in FORMS:
        write_table(path := lisova.folder / f"again.{form}", lisova.plan, table)
        assert read_table(path, lisova.plan).digest == table.digest


def test_hostility_left_out_is_only_a_difference(lisova):
    """RT-5."""
    records = lisova.records()
    records["Ч-4П"]["hostile"].remove("Н-4П")
    table = lisova.read_records(records)
    assert table.digest == lisova.derived.digest
    assert lisova.told(table) == [
        "Route Ч-4П does not list Н-4П as hostile; the logic still keeps them apart."
    ]


def test_hostility_lost_with_a_section_is_told(lisova):
    records = lisova.records()
    for record in records.values():
        del record["hostile"]
    records["Ч-4П"]["sections"].remove("4П")
    told = lisova.told(lisova.read_records(records))
    assert told[1] == "Route Ч-4П is hostile to Н-4П, М1~4П by the plan, but not by the table."


def test_all_errors_come_at_once_with_their_rows(lisova):
    text = (
        "id,kind,from,to,sections,points,flank,hostile\n"
        'a,train,Ч,4П,"ЧП\n22СП",2+,,\n'
        "A,train,Ч,4П,ЧП чп,2+,2-,\n"
        "b,shunt,Ч,4П,ЧП,66+ 2,,\n"
        "c,trian,ЧЧ,,ЧП,,,cc\n"
        "d,train,М2,4П,ЧП,2+,,,6-\n"
    )
    expected = [
        (2, "section 22СП, which is not in the plan. Did you mean 2СП?"),
        (4, "id A is also used at"),
        (4, "section ЧП is in this route twice"),
        (4, "point 2 is in both plus and minus"),
        (5, "point 66, which is not in the plan. Did you mean 6?"),
        (5, "point 2 has no position"),
        (5, "entry signal Ч cannot start a shunt route"),
        (6, "lacks to"),
        (6, "Did you mean Ч?"),
        (6, "Write train or shunt"),
        (6, "route cc, which is not in the table. Did you mean c?"),
        (7, "'6-' stands under no heading"),
        (7, "shunt signal М2 cannot start a train route"),
    ]
    for (line, message), (row, says) in zip(lisova.errors(text), expected, strict=True):
        assert (line, says in message) == (row, True), message


ROUTE = '[\n{"from": "Ч", "to": "4П",\n"sections": [],\n%s}]'


@pytest.mark.parametrize(
    ("form", "text", "line", "says"),
    [
        ("json", ROUTE % '"points": {"2": "+", "2": "-"}', 4, "both plus and minus"),
        ("json", ROUTE % '"points": {"2": true}', 4, "each point as + or -"),
        ("json", ROUTE % '"points": {}, "version": 2', 4, "format version 2"),
        ("json", ROUTE % '"points": {},', 4, "not JSON"),
        ("json", ROUTE % '"points": {}, "id": "\\ud800"', 4, "must be one line"),
        ("json", ROUTE % '"flank": {}', 2, "lacks points"),
        ("json", "[\n1]", 2, "a route is an object"),
        ("json", "{}", 1, "is a list"),
        ("csv", "", 0, "has no table of routes"),
        ("csv", "from,to,sectoins,points\n", 1, "no column sections"),
        ("csv", "from,to,sections,points,стрілки\n", 1, "points twice"),
        ("csv", "Ч,4П,ЧП,2+\n" + HEADER, 1, "no header above it"),
        ("csv", HEADER + 'Ч,4П,ЧП,"2+\nЧ,3П,ЧП,2-\n', 2, "never closed"),
        ("csv", HEADER + "Ч,3П,ЧП,2-\nЧ,4П,ЧП", 3, "fewer cells"),
        ("html", "<table><tr><td>from", 1, "cut short"),
        ("html", "<p>Strilka route table, version 2</p>", 0, "format version 2"),
    ],
)
def test_what_cannot_be_understood(lisova, form, text, line, says):
    ((found, message),) = lisova.errors(text, form)
    assert found == line
    assert says in message


@pytest.mark.parametrize("value", ["=2-6", datetime.date(2026, 2, 6), "#NAME?"])
def test_a_cell_that_the_spreadsheet_has_changed_is_refused(lisova, value):
    book = lisova.book()
    book["Main routes"]["H5"] = value
    with pytest.raises(InputError, match=r"xlsx\[Main routes\]:5: points holds an? .* as text"):
        lisova.read(saved(book), "xlsx")


def test_a_route_that_is_struck_through_is_not_taken_for_a_good_one(lisova):
    book = lisova.book()
    book["Main routes"]["G5"].font = openpyxl.styles.Font(strike=True)
    ((line, message),) = lisova.errors(saved(book), "xlsx")
    assert (line, "struck through" in message) == (5, True)


def test_no_edit_of_a_workbook_is_lost(tmp_path):
    track = "w a L1; a 1.toe A; 1.plus 2.plus A; 1.minus 2.minus A; 2.toe b A; b c T1; c e L2"
    bench = Bench(
        tmp_path, station(track, "E entry a A shunt; X exit c L2", extra="variants: 1")[0]
    )
    book, edits = bench.book(), 0
    for sheet in book:
        for cell in sheet[4]:
            before, heading = cell.value, sheet.cell(3, cell.column).value
            likely = {"kind": "shunt" if before == "train" else "train", "number": "99", "to": "A"}
            likely |= {"main": "no" if before == "yes" else "yes", "points": "1+", "flank": "2-"}
            cell.value = likely.get(heading, "X" if before != "X" else "E")
            with contextlib.suppress(InputError):
                table = bench.read(saved(book), "xlsx")
                assert bench.told(table) or table.digest != bench.derived.digest, (sheet, heading)
            cell.value, edits = before, edits + 1
    assert edits == 46


@pytest.mark.parametrize(
    ("edit", "says"),
    [
        (
            lambda book: book["Signal aspects"].cell(4, 4, "green"),
            "next closed: two-yellows, not green",
        ),
        (lambda book: book["Signal aspects"].delete_rows(4), "route Ч-3П has no aspects"),
        (lambda book: book["Hostility"].delete_rows(4), "Ч-3П does not list Ч-4П"),
        (
            lambda book: book["Hostility"].append(["Ч-3П", "Ч3-1НН"]),
            "hostile to Ч3-1НН by the table",
        ),
        (lambda book: book["Shunt routes"].delete_rows(4), "М2~3П (main shunt route"),
        (lambda book: book["Main routes"].append(["Checked"]), "'Checked' is not a route"),
        (
            lambda book: book.create_sheet("Notes").append(["x"]),
            "[Notes]: this sheet has no header",
        ),
        (
            lambda book: [book["Main routes"].cell(row, 12, "flnak") for row in (3, 4)],
            "column flnak is unknown and was not read. Did you mean flank?",
        ),
    ],
)
def test_edits_on_every_sheet_are_told(lisova, edit, says):
    edit(book := lisova.book())
    assert says in lisova.told(lisova.read(saved(book), "xlsx"))[0]


def test_an_edited_page(lisova):
    page = lisova.write("html").read_text("utf-8").replace("ЧП, 2СП, 3П", "ЧП,<br><b>3П</b>")
    assert lisova.read(page, "html").by_id["Ч-3П"].sections == ("ЧП", "3П")


def repacked(path, change):
    out = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return out.getvalue()


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda xml: xml + b" " * 2**26, "unpacks to more than"),
        (lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]>' + xml, "XML entities"),
        (lambda xml: '<!DOCTYPE x [<!ENTITY a "b">]><x/>'.encode("utf-16"), "XML entities"),
        (lambda xml: xml.replace(b'<row r="9"', b'<row r="999999999999"'), "limit of"),
        (lambda xml: xml[:2000], "is damaged"),
    ],
)
def test_bad_workbooks(lisova, change, says):
    ((_, message),) = lisova.errors(repacked(lisova.write("xlsx"), change), "xlsx")
    assert says in message


def test_a_sheet_that_understates_its_size_loses_no_row(lisova):
    data = repacked(lisova.write("xlsx"), lambda xml: re.sub(rb'ref="A1:\w+"', b'ref="A1:B2"', xml))
    lisova.assert_same(lisova.read(data, "xlsx"))


@pytest.mark.parametrize(
    ("form", "make", "says"),
    [
        ("csv", lambda: b" " * (2**25 + 1), "limit of 32 MB"),
        ("csv", lambda: HEADER + "Ч,4П,ЧП,2+\n" * 50_001, "50,000 routes"),
        ("csv", lambda: HEADER + "x,y,z,\n" * 2000, "stopped at 1,000 errors"),
        ("json", lambda: "[" * 100_000, "nested too deeply"),
        ("xls", lambda: b"\xd0\xcf\x11\xe0", "old XLS"),
    ],
)
def test_limits(lisova, form, make, says):
    assert says in lisova.errors(make(), form)[0][1]


@pytest.mark.parametrize("form", ["json", "csv", "html"])
def test_damaged_text_is_a_table_or_an_input_error(lisova, form):
    whole = lisova.write(form).read_text("utf-8")
    scraps = st.sampled_from([*"{}[]<>:,;\"'\n+-/()&", "", "null", "<![", "<tr>", "Ч", "2"])

    @settings(max_examples=60)
    @given(st.integers(0, len(whole)), st.integers(0, 20), scraps | st.text(max_size=4))
    def check(at, length, scrap):
        with contextlib.suppress(InputError):
            table = lisova.read(whole[:at] + scrap + whole[at + length :], form)
            assert len(table.by_id) == len(table.routes)
            assert all(lisova.told(table))

    check()
