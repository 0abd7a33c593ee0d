import pytest

from small_stations import plan_text
from strilka.plan.reader import parse_with_places
from strilka.plan.slips import slips
from strilka.routes.derive import derive_routes
from strilka_hil.random_station import random_station
from support import station_path

LISOVA = station_path("lisova").read_text(encoding="utf-8")


def warnings(text):
    plan, places = parse_with_places(text, "plan")
    found = slips(plan, places, derive_routes(plan).by_start)
    return [(text.split("\n")[each.line - 1], each.message) for each in found]


@pytest.mark.parametrize("name", ["lisova", "stepova", "seven-blocks", "helsinki"])
def test_good_plans_get_no_warning(name):
    assert warnings(station_path(name).read_text(encoding="utf-8")) == []


def test_buffer_stops_and_sidings_of_random_stations_are_not_taken_for_slips():
    found = [message for seed in range(12) for _, message in warnings(random_station(seed))]
    assert [message for message in found if "end the track" in message] == []


def test_a_signal_from_which_no_route_starts():
    ((line, message),) = warnings(LISOVA + "  М9: {kind: shunt, at: w1, into: 1ЧН}\n")
    assert "М9" in line
    assert "no route starts from signal М9" in message


@pytest.mark.parametrize("typo", ["j62", "j266", "j27", "k26", "j2"])
def test_a_misspelt_node(typo):
    ((line, message),) = warnings(LISOVA.replace("from: j26", f"from: {typo}"))
    assert typo in line
    assert f"{typo} and j26 on line 13 each end the track" in message


def test_a_series_of_buffer_stops_is_meant():
    track = "a b S; b 1.toe P; 1.plus c P; 1.minus d P; c stop1 X; d stop2 Y"
    assert warnings(plan_text(track)) == []


def test_a_line_without_an_entry_signal():
    ((line, message),) = warnings(LISOVA.replace("  Н: {kind: entry, at: e1, into: НП}\n", ""))
    assert "section: 1НН" in line
    assert "enters the station at e1 with no entry signal" in message


def test_crossings_are_not_worked():
    ((line, message),) = warnings(station_path("crossing-163").read_text(encoding="utf-8"))
    assert "163:" in line
    assert "not yet worked" in message
