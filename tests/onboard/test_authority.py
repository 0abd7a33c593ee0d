"""OB-4: what a code promises while the position is in doubt between two legs."""

import pytest

from strilka.onboard.alsn import Code, Reading
from strilka.onboard.authority import Authority
from strilka.plan.reader import parse_plan
from strilka.plan.track import Track, Way
from strilka.positioning.candidates import Candidate

FORK = """\
strilka: 1
track:
  - {from: west, to: a, section: W, length: 1000}
  - {from: a, to: 2.toe, section: P, length: 100}
  - {from: 2.plus, to: b, section: P, length: 400}
  - {from: 2.minus, to: c, section: P, length: 100}
  - {from: b, to: east, section: T1, length: 900}
  - {from: c, to: stop, section: T2, length: 100}
sections: {W: {kind: block}, T1: {kind: track}, T2: {kind: track}}
signals:
  in: {kind: entry, at: a, into: P}
  one: {kind: route, at: b, into: T1}
"""
APPROACH, _, PLUS, MINUS = (Candidate(Way(piece, True), 10, 20) for piece in range(4))


def stop_after(code, heard_on, then):
    authority = Authority(Track(parse_plan(FORK)))
    authority.move(heard_on, 0)
    authority.hear(Reading(code, 1, 4), heard_on, standing=False)
    authority.move(then, 5)
    return authority.outlook(then, (), 3000).stop.name


@pytest.mark.parametrize(("code", "stop"), [(Code.YELLOW, "T1"), (Code.RED_YELLOW, "T2")])
def test_a_leg_that_a_fix_had_ruled_out_comes_back_with_the_same_promise(code, stop):
    assert stop_after(code, [PLUS], [PLUS, MINUS]) == stop


def test_no_promise_is_carried_back_over_a_signal():
    assert stop_after(Code.GREEN, [PLUS], [APPROACH]) == "in"
