"""TD-3: counting axles, and resetting the count."""

import pytest

from strilka import wire
from strilka.bus import topics
from strilka.bus.link import Heard
from strilka.track_circuit.axles import AxleCounter, ResetOrders
from strilka_hil.rig import Rig
from support import holds, site_of


def heads(west=(0, 0), east=(0, 0), epoch=1, incarnation=7):
    return [
        (incarnation, wire.AxleHead(at=at, epoch=epoch, entered=entered, left=left))
        for at, (entered, left) in (("w", west), ("e", east))
    ]


def clear_after(*reports, known_empty=True):
    counter, states = AxleCounter("we", known_empty), []
    for now_ms, each in enumerate(reports):
        counter.count(each, now_ms)
        states.append(counter.clear)
    return states


def test_a_section_is_clear_when_the_counts_agree_whichever_way_the_train_leaves():
    reports = heads(), heads((8, 0)), heads((8, 0), (0, 7)), heads((8, 1), (0, 7))
    assert clear_after(*reports) == [True, False, False, True]


def test_only_a_railway_known_to_be_empty_starts_clear():
    assert clear_after(heads(), known_empty=False) == [False]


@pytest.mark.parametrize(
    "mishap",
    [heads(east=(0, 1)), heads(epoch=2), heads(epoch=0), heads(incarnation=8)],
    ids=["more out than in", "head restarted", "head failed", "driver restarted"],
)
def test_a_mishap_stays_occupied_though_the_counts_agree_again(mishap):
    assert clear_after(heads(), mishap, heads((1, 0), (0, 1))) == [True, False, False]


def test_counts_that_go_back_are_a_mishap():
    assert clear_after(heads((8, 0), (0, 8)), heads((4, 0), (0, 4))) == [True, False]


def test_a_silence_or_a_missing_head_is_occupied_but_loses_no_count():
    reports = heads(), [], heads()[:1], heads() * 2, heads((4, 0)), [], heads((4, 0), (0, 4))
    assert clear_after(*reports) == [True, *[False] * 5, True]


def test_counts_wrap():
    totals = (2**31 - 1, 2**32 - 2, 3)
    assert all(clear_after(*(heads((n, 0), (0, n)) for n in totals)))


def test_a_reset_is_ignored_if_an_axle_has_moved_since_the_order_or_a_head_is_silent():
    counter = AxleCounter("we", known_empty=False)
    counter.count(heads((4, 0)), 100)
    assert not counter.reset(99) and not counter.clear
    counter.count([], 200)
    assert not counter.reset(300)
    counter.count(heads((4, 0)), 400)
    assert counter.reset(300) and counter.clear


def orders_from(*entries):
    """Each entry is its resets, the channels that vote for it, and its age."""
    orders, found = ResetOrders(), []
    for number, (resets, channels, age_ms) in enumerate(entries, 1):
        result = wire.Result(age_ms=age_ms)
        result.entry.place.number = number
        result.entry.outputs.resets.extend(resets)
        letter = wire.Letter(result=result)
        votes = (Heard(topics.RESULT, f"interlocking-{c}", letter, b"", 5000) for c in channels)
        found.append([place for heard in votes for place, _ in orders.hear(heard, 5000)])
    return found


def test_an_order_is_obeyed_once_and_only_when_agreed_and_fresh():
    none, order = ([], "abc", 0), ([3], "abc", 0)
    assert orders_from(none, order, order, none, order) == [[], [3], [], [], [3]]
    assert orders_from(none, ([3], "a", 0), ([3], "ab", 1001), none) == [[]] * 4


def test_an_order_that_stood_before_the_service_started_is_not_obeyed():
    assert orders_from(([3], "ab", 0), ([3], "ab", 0)) == [[], []]


RESET_АП = ("reset АП", "wait 3", "confirm", "expect accepted", "wait 1")


@pytest.mark.parametrize("service", ["zakhidna.track-circuit", "simulator"])
def test_a_restart_of_either_end_waits_for_the_responsible_reset(service):
    rig = Rig(site_of("detection"))
    holds(rig, "expect section АП clear")
    rig.start(service)
    holds(rig, "wait 10", "expect section АП occupied", "expect section ІП clear")
    holds(rig, *RESET_АП, "expect section АП clear")


def test_axles_that_pass_while_the_link_is_cut_are_still_counted():
    rig = Rig(site_of("detection"))
    rig.network.weather.cut.add(("simulator", "zakhidna.track-circuit"))
    holds(rig, "occupy АП", "wait 8")
    rig.network.weather.cut.clear()
    holds(rig, "wait 3", "expect section АП occupied", "clear АП", "expect section АП clear")
