"""SY-1, SY-2, SY-3: the real cores under seeded faults of every kind."""

from functools import cache
from itertools import permutations

import pytest

from strilka.bus.site import CHANNELS
from strilka.bus.voter import Vote, Voter
from strilka.interlocking.channel import Channel
from strilka.logic.build import build_logic
from strilka.logic.evaluators import EVALUATORS
from strilka_hil.storm import Storm
from support import site_of

BATCH = 50
BUILT = tuple(map(cache, EVALUATORS))


@cache
def small():
    site = site_of("small")
    return site, build_logic(site.plan, site.table)


@pytest.fixture(autouse=True)
def _evaluators_are_built_once(monkeypatch):
    """Building one at each restart would take a third of the time, and they hold no state."""
    monkeypatch.setattr("strilka.interlocking.channel.EVALUATORS", BUILT)


def trouble(seeds):
    return ((seed, wrong) for seed in seeds if (wrong := Storm(*small(), seed).run()))


@pytest.mark.parametrize(
    "first",
    [
        pytest.param(first, marks=pytest.mark.long if first >= 200 else ())
        for first in range(0, 10_000, BATCH)
    ],
)
def test_one_history_no_accident_and_recovery(first):
    assert dict(trouble(range(first, first + BATCH))) == {}


def test_a_voter_that_takes_one_vote_is_caught(monkeypatch):
    def credulous(self, heard):
        vote = Vote.of(heard)
        if vote and (self.agreed is None or vote.place > self.agreed.place):
            self.agreed = vote
            return vote
        return None

    monkeypatch.setattr(Voter, "hear", credulous)
    _, wrong = next(trouble(range(300)))
    assert "agreed" in wrong[0]


def test_a_voter_that_does_not_compare_is_caught(monkeypatch):
    monkeypatch.setattr(Voter, "_seconds", lambda self, one, other: one.channel != other.channel)
    _, wrong = next(trouble(range(300)))
    assert "agreed" in " ".join(wrong)


def forget_at_a_takeover(monkeypatch):
    enter_view = Channel._enter_view

    def forgetful(self, view, now_ms):
        enter_view(self, view, now_ms)
        if self.ledger.agreed:
            self.signed, self._frame = self.ledger.agreed.vote, b""

    monkeypatch.setattr(Channel, "_enter_view", forgetful)


@pytest.mark.long
def test_a_takeover_that_forgets_its_own_proposal_is_caught(monkeypatch):
    forget_at_a_takeover(monkeypatch)
    assert any("two different entries" in " ".join(wrong) for _, wrong in trouble(range(10_000)))


def quarrel(seed):
    """The weather in which takeovers are hardest: only links between channels fail, and often."""
    storm, links = Storm(*small(), seed), list(permutations(CHANNELS, 2))
    for _ in range(30):
        storm.network.weather.cut = set(storm.random.sample(links, storm.random.randint(3, 5)))
        storm.network.run(storm.random.randrange(30, 300))
    return storm.historian.objections


def test_such_a_takeover_fails_where_the_real_one_holds(monkeypatch):
    with monkeypatch.context() as patch:
        forget_at_a_takeover(patch)
        seed = next(s for s in range(300) if "two different entries" in " ".join(quarrel(s)))
    assert quarrel(seed) == []
