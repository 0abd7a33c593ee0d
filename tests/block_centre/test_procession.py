"""BL-6: what the centre grants, from reports and occupancy that are made up to the metre."""

from dataclasses import replace

import pytest

from strilka import wire
from strilka.block_centre.picture import Picture, Sighting, Trip
from strilka.block_centre.procession import Procession
from strilka.logic.build import build_logic
from strilka.logic.expr import TRUE
from strilka.logic.templates import ahead
from strilka.onboard.following import Following, MovingLines
from strilka.plan.stations import split
from strilka.plan.track import Track
from strilka.positioning.candidates import Candidate
from strilka.positioning.courses import courses
from strilka.positioning.locator import Locator, MarkReading
from strilka.positioning.map import TrackMap
from strilka.proof.prover import Result, prove
from strilka.routes.derive import derive_routes
from support import site_of

LINE = "Dubova-Berezova@de"
LENGTH_M, ERROR_M, SECTION_M = 400, 10, 1500


class Centre:
    def __init__(self, restarted=False):
        track = Track(site_of("moving-block").plan)
        self.course, self.picture = courses(track)[LINE], Picture(track, lag_s=2.5)
        self.line = Procession(self.course, self.picture)
        if not restarted:
            self.run(6)

    def run(self, seconds, unheard=(), coded="", back="", speed_m_s=0, **heads_m):
        """Trains are named by a letter, with the places of their heads. `unheard` has such too."""
        picture, ways = self.picture, list(self.course.on)
        for second in range(seconds):
            picture.advance(picture.now_s + 1)
            now_m = {name: head_m + second * speed_m_s for name, head_m in heads_m.items()}
            ends_m = [m - back_m for m in (*now_m.values(), *unheard) for back_m in (0, LENGTH_M)]
            for index, name in enumerate(self.course.sections):
                picture.detect(name, all(m // SECTION_M + 1 != index for m in ends_m))
            for name, head_m in now_m.items():
                index, low_m = divmod(head_m - ERROR_M, SECTION_M)
                stretch = Candidate(ways[index], low_m, low_m + 2 * ERROR_M)
                if name in back:
                    stretch = Candidate(ways[index].back, 1500 - stretch.high_m, 1500 - low_m)
                figures = (LENGTH_M, speed_m_s, name in coded, {})
                picture.sight(Sighting(Trip(name, 1), picture.now_s, (stretch,), *figures))
            self.line.update(None)
        trains = [each for each in picture.trains.values() if each.trip.train not in back]
        return {each.trip.train: self.line.grant(each) for each in trains}


def test_it_ends_short_of_the_tail_by_its_error_and_the_margin():
    assert Centre().run(3, a=4000, b=1000) == {"a": 9000, "b": 4000 - LENGTH_M - ERROR_M - 50}


def test_a_silent_train_stays_where_it_was_until_its_section_clears():
    centre = Centre()
    centre.run(3, a=4000, b=1000)
    assert centre.run(9, unheard=[4400], b=1000) == {"b": 3540}
    assert centre.run(3, unheard=[4800], b=1000) == {"b": 3540}
    assert centre.run(4, unheard=[5000], b=1000) == {"b": 3540}, "TD-1: not yet steadily clear"
    assert centre.run(1, unheard=[5000], b=1000) == {"b": 4450}
    assert centre.run(1, a=5000, b=1000)["b"] == 4540
    assert centre.run(9, b=1000) == {"b": 9000}, "it has been taken off"


def test_wagons_that_are_left_behind_are_noticed():
    centre = Centre()
    centre.run(3, a=4400, b=1000)
    assert centre.run(40, unheard=[3600], speed_m_s=20, a=4400, b=1000)["b"] == 2950


def test_a_vehicle_that_runs_up_behind_a_known_train_is_not_taken_for_it():
    centre = Centre()
    centre.run(5, unheard=[4400], a=5900, b=1000)
    centre.run(5, unheard=[4700], a=5900, b=1000)
    assert centre.run(20, unheard=[5200], a=5900, b=1000)["b"] == 4450


def test_after_a_restart_only_the_code_gives_an_authority():
    centre = Centre(restarted=True)
    assert centre.run(9, coded="a", a=4000, b=1000) == {"a": None, "b": None}
    assert centre.run(9, coded="a", a=4000, b=1000) == {"a": 9000, "b": None}


def test_a_code_from_before_the_line_proves_nothing():
    centre = Centre(restarted=True)
    centre.run(9, unheard=[1400])
    assert centre.run(8, unheard=[1400], coded="b", b=500) == {"b": None}


def test_a_train_that_faces_the_wrong_way_is_an_obstacle_in_the_same_section():
    centre = Centre()
    centre.run(3, b=500)
    assert centre.run(1, back="a", a=1000, b=500) == {"b": 1000 - ERROR_M - 50}


def test_a_unit_takes_off_its_own_error_and_never_extends_an_authority():
    chart = TrackMap(site_of("moving-block").plan)
    lines, locator = MovingLines(chart), Locator(chart)
    following = Following(lines, locator)
    mark = MarkReading(chart.mark_at[next(iter(lines.courses[LINE].on))], 0)

    def stop_m(now_s, coded=False):
        locator.update(now_s, 100_000, mark)
        return following.step(now_s, coded, signal_open=False).stop_m

    stop_m(0)
    assert stop_m(1) == 0, "neither code nor authority"
    following.hear([wire.Authority(line=LINE, end_m=3000)], 1)
    assert stop_m(2) == stop_m(3600) == pytest.approx(3000 - 1016)
    following.hear([wire.Authority(line=LINE, end_m=float("nan"))], 3600)
    assert stop_m(3601) < 0
    assert stop_m(3620, coded=True) == float("inf"), "the code shows that the line is free"


def test_the_proof_allows_an_escort_only_under_moving_block_and_only_yellow(monkeypatch):
    plan = split(site_of("moving-block").plan)[0]
    table = derive_routes(plan)
    sound = build_logic(plan, table)
    automatic = replace(plan, ends=tuple(replace(end, moving=False) for end in plan.ends))
    monkeypatch.setattr(ahead, "all_of", lambda _: TRUE)
    cases = [(plan, sound), (automatic, sound), (plan, build_logic(plan, table))]
    results = [prove(each, table, logic, first_failure=True).result for each, logic in cases]
    assert results == [Result.PROVED, Result.REFUTED, Result.REFUTED]


def follower(way_of, pace=1):
    chart = TrackMap(site_of("moving-block").plan)
    lines, locator = MovingLines(chart, pace), Locator(chart)
    course, following = lines.courses[LINE], Following(lines, locator)
    locator.candidates = [Candidate(way_of(course), 1, 9)]
    following.hear([wire.Authority(line=LINE, end_m=300)], 0)
    return course, locator, following


def test_an_authority_is_kept_when_the_bound_widens_back_into_the_station():
    course, locator, following = follower(lambda course: next(iter(course.on)))
    assert following.step(0, True, False).stop_m == 291
    locator.candidates = [Candidate(course.door, -course.before[course.door] - 5, 900)]
    assert following.step(1, True, False).stop_m == 300 - course.before[course.door] - 900


@pytest.mark.parametrize("pace", [1, 20])
def test_a_waiting_train_keeps_its_authority_until_no_escort_can_rest_on_it(pace):
    """The centre's sighting, its escort and the channels' outputs each last 1 s of real time."""
    _, _, following = follower(lambda c: next(w for w, n in c.signals_between.items() if n), pace)
    reported_s = enforced_s = 0
    for now_s in range(200):
        enforced_s = now_s if following.step(now_s, True, True).stop_m < 9999 else enforced_s
        reported_s = now_s if following.report().held else reported_s
    assert 0 < reported_s + 1.5 + 3 * pace < enforced_s < 199


@pytest.mark.parametrize("end_m", [-1, 9001, float("inf"), float("nan")])
def test_an_authority_that_ends_off_the_line_permits_nothing(end_m):
    _, _, following = follower(lambda course: next(iter(course.on)))
    following.hear([wire.Authority(line=LINE, end_m=end_m)], 0)
    assert following.step(0, False, False).stop_m < 0


def test_a_unit_that_starts_past_the_exit_signal_needs_an_authority_to_enter():
    """It may have been let out behind another train, and the station's code does not tell."""
    chart = TrackMap(site_of("moving-block").plan)
    lines, locator = MovingLines(chart), Locator(chart)
    course, following = lines.courses[LINE], Following(lines, locator)
    locator.candidates = [Candidate(course.door, 1, 9)]
    limit_m = -course.before[course.door] - 9
    assert [following.step(s, True, False).stop_m for s in (0, 1, 99)][1:] == [limit_m] * 2
    assert [each.line for each in following.report().held] == [LINE], "so the centre renews it"
    following.hear([wire.Authority(line=LINE, end_m=300)], 99)
    assert following.step(100, True, False).stop_m == limit_m + 300
