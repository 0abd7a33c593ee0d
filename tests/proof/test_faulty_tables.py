"""A table that is unsafe is refuted, with a scenario that shows it; one that is safe is proved."""

import random
from dataclasses import replace

import pytest

from faulty_tables import omissions, with_routes, without
from strilka.bus.site import Site
from strilka.logic.build import build_logic
from strilka.plan.model import Position
from strilka.proof.lesson import Lessons
from strilka.proof.properties.model import Kind
from strilka.proof.prover import prove
from strilka.routes.choice import choose_route
from strilka.routes.model import RouteTable
from strilka_hil.random_station import random_station
from strilka_hil.rig import Rig
from support import STATIONS, site_from, site_of


def judge(site, table, **options):
    return prove(site.plan, table, build_logic(site.plan, table), **options)


def train_routes(site):
    return [route for route in site.table.routes if route.kind == "train"]


def stepova_omissions():
    return [each for route in train_routes(site_of("stepova")) for each in omissions(route)]


def assert_scenarios_show_it(site, verdict):
    """On the whole system: only the last line fails, and with the derived table none does."""
    table, logic = verdict.system.table, verdict.system.logic
    proper = build_logic(site.plan, site.table)
    lessons = Lessons(site.plan, (table, logic), (site.table, proper), choose_route)
    for refutation in verdict.refutations:
        lines = lessons.lines(refutation)
        assert lines, refutation.text
        for rig in (Rig(Site(site.plan, table), logic=logic), Rig(site, logic=proper)):
            for line in lines[:-1]:
                assert rig.do(line).to_json()["status"] in ("accepted", "refused", "done"), lines
            assert rig.do(lines[-1]).ok == (rig.site is site), lines


def assert_refuted_alone(name, route):
    site = site_of("stepova")
    verdict = judge(site, with_routes(site.table, route), first_failure=True)
    assert verdict.result == "refuted", (route.id, name)
    assert verdict.refutations[0].route.id == route.id
    assert name in verdict.refutations[0].text


def test_a_sample_of_omissions_from_stepova_is_refuted():
    """RT-4, RT-7, RT-10."""
    for name, route in random.Random(1).sample(stepova_omissions(), 3):
        assert_refuted_alone(name, route)


@pytest.mark.long
def test_every_omission_from_a_stepova_train_route_is_refuted():
    """RT-4, RT-7, RT-10."""
    for name, route in stepova_omissions():
        assert_refuted_alone(name, route)


@pytest.mark.long
def test_every_omission_from_a_stepova_train_route_has_its_scenario():
    site = site_of("stepova")
    slips = [[faulty for _, faulty in omissions(route)] for route in train_routes(site)]
    for place in range(max(map(len, slips))):
        routes = [each[place] for each in slips if place < len(each)]
        verdict = judge(site, with_routes(site.table, *routes))
        assert [each.route.id for each in verdict.refutations] == [each.id for each in routes]
        assert_scenarios_show_it(site, verdict)


def test_each_unsafe_route_of_a_table_is_told_and_shown():
    """RT-7, RT-10, RT-13, SG-1."""
    site = site_of("lisova")
    routes = site.table.by_id
    table = with_routes(
        site.table,
        without(routes["Ч-4П"], "6СП"),
        replace(routes["Ч-ІІП"], end_signal="Ч3"),
        without(routes["Н-ІІП"], "5"),
        replace(routes["Н-4П"], sections=("НП", "5СП", "1СП", "4П")),
        replace(routes["Ч2-1НН"], points={"5": Position.MINUS, "1": Position.PLUS}),
        without(routes["М2~3П"], "3П"),
    )
    verdict = judge(site, table)
    assert {each.route.id: each.text.partition("but ")[2] for each in verdict.refutations} == {
        "Ч-4П": "section 6СП is not clear.",
        "Ч-ІІП": "it shows flashing-yellow while the way is not open beyond its end.",
        "Н-ІІП": "point 5 is not detected.",
        "Н-4П": "НП is unlocked, though not by RT-13 to RT-16.",
        "Ч2-1НН": "point 5 lies against it in minus.",
        "М2~3П": "section 3П is not locked.",
    }
    assert_scenarios_show_it(site, verdict)


def unpaired_stepova():
    text = (STATIONS / "stepova.yaml").read_text(encoding="utf-8")
    return site_from(text[: text.index("\npoints:")] + text[text.index("\nsignals:") :])


def test_a_flank_point_that_has_no_partner_is_demanded():
    """RT-4: with its crossovers unpaired, Stepova's flank points follow from the track alone."""
    site = unpaired_stepova()
    route = site.table.by_id["Ч-ІІП"]
    assert route.flank["4"] is Position.PLUS
    verdict = judge(site, with_routes(site.table, without(route, "4")))
    (refutation,) = verdict.refutations
    assert refutation.property.kind is Kind.FLANK
    assert "flank point 4 is not detected in plus" in refutation.text
    assert_scenarios_show_it(site, verdict)


def test_a_table_that_is_only_stricter_or_poorer_is_proved():
    site = site_of("lisova")
    routes = site.table.by_id
    table = with_routes(site.table, replace(routes["Ч-3П"], flank={"6": Position.MINUS}))
    kept = [route for route in table.routes if route.id != "Н-4П"]
    table = RouteTable((*kept, replace(routes["Ч-4П"], id="again")), {"Ч-4П": ("Н-3П",)})
    assert judge(site, table).result == "proved"


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("Ч-4П", (), ("5СП",)),
        ("Ч-4П", ("1ЧН",), ()),
        ("Ч2-1НН", (), ("1НН",)),
        ("М1~4П", (), ("3П",)),
    ],
)
def test_a_route_that_locks_more_sections_than_it_needs_is_proved(name, before, after):
    """Such as an overlap beyond the exit signal."""
    site = site_of("lisova")
    route = site.table.by_id[name]
    longer = replace(route, sections=(*before, *route.sections, *after))
    assert judge(site, with_routes(site.table, longer), search_cycles=8).result == "proved"


def slip(chance, site):
    """Any one change to one route, safe or not."""
    plan, route = site.plan, chance.choice(site.table.routes)
    sections = list(route.sections)
    point, lie = chance.choice(list(plan.points)), chance.choice(list(Position))
    extra = chance.choice([name for name in plan.sections if name not in sections])
    sections.insert(chance.choice((len(sections), chance.randint(0, len(sections)))), extra)
    return chance.choice(
        [
            *chance.sample([faulty for _, faulty in omissions(route)] or [route], 1),
            replace(route, sections=tuple(sections)),
            replace(route, sections=tuple(chance.sample(route.sections, len(route.sections)))),
            replace(route, points={**route.points, point: lie}, flank=_less(route.flank, point)),
            replace(route, flank={**route.flank, point: lie}, points=_less(route.points, point)),
            replace(route, end_signal=chance.choice([None, *plan.signals])),
            replace(route, to=extra),
        ]
    )


def _less(settings, point):
    return {name: lie for name, lie in settings.items() if name != point}


@pytest.mark.parametrize(
    "seed", [0, 1, 2, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(3, 120))]
)
def test_any_slip_is_decided(seed):
    chance = random.Random(seed)
    site = site_of("lisova") if seed % 2 else site_from(random_station(seed))
    verdict = judge(site, with_routes(site.table, slip(chance, site)), time_limit_s=120)
    assert verdict.result != "unknown"
    assert_scenarios_show_it(site, verdict)
