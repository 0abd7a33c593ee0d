"""What no scenario can bring about: a cold start, a lapse, a slow link, a point lying wrong."""

import pytest

from strilka.bus.roster import Roster
from strilka.logic.build import build_logic
from strilka.logic.evaluators.compiled import Compiled
from strilka.logic.machine import Machine
from support import SCENARIOS, site_from, site_of

LIVE = ("station", "", "live")
PLUS, MINUS = ("point", "2", "plus_contact"), ("point", "2", "minus_contact")
TRAILED = ("point", "2", "trailed")


class Room:
    """The logic alone, from a cold start, on an empty railway with its points in plus."""

    def __init__(self, logic):
        self.logic, self.machine = logic, Machine(logic, Compiled(logic))
        self.now = self.machine.cold
        calm = ("live", "clear", "reported", "plus_contact")
        self.field = {r.name for r in logic.relays[: logic.input_count] if r.name.role in calm}
        self.wait(5)

    def cycle(self, *pressed, seconds=0):
        inputs = self.logic.relays[: self.logic.input_count]
        given = bytes(relay.name in self.field or relay.name in pressed for relay in inputs)
        self.now = self.machine.step(self.now, given, seconds * 1000)

    def wait(self, seconds):
        for _ in range(seconds):
            self.cycle(seconds=1)

    def change(self, up=(), down=()):
        self.field = self.field.union(up).difference(down)
        self.wait(1)

    def __getitem__(self, name):
        return bool(self.now.relays[self.logic.relay(*name).index])


@pytest.fixture
def room():
    site = site_of("small")
    return Room(build_logic(site.plan, site.table))


def prepare_release(room):
    room.cycle(("station", "", "prepare_asked"), ("section", "2S", "named"))


def test_a_point_found_on_the_wrong_side_raises_the_alarm(room):
    """PT-2."""
    assert not room[TRAILED]
    room.change(up=[MINUS], down=[PLUS])
    assert room[TRAILED]


@pytest.mark.parametrize(("found", "alarm"), [([PLUS], False), ([MINUS], True), ([], True)])
def test_a_point_is_judged_when_a_silent_field_is_heard_again(room, found, alarm):
    """PT-2, SY-2."""
    room.change(down=[LIVE, PLUS])
    room.wait(2)
    assert not room[TRAILED]
    room.change(up=[LIVE, *found])
    assert room[TRAILED] is alarm


def test_after_a_cold_start_a_section_is_locked_until_it_is_released(room):
    """SY-3, RT-16."""
    prepare_release(room)
    room.wait(5)
    room.cycle(("station", "", "confirm_asked"))
    room.wait(179)
    assert room["section", "2S", "locked"]
    room.wait(3)
    assert not room["section", "2S", "locked"]
    assert room["section", "1S", "locked"]


def test_a_preparation_goes_when_its_time_is_up(room):
    """DC-4."""
    prepare_release(room)
    room.wait(29)
    assert room["station", "", "prepared"]
    room.wait(3)
    assert not room["station", "", "prepared"]


class End(Room):
    """The receiving end of a single line, with the test in the place of its neighbour."""

    def __init__(self):
        whole = site_from((SCENARIOS / "line/plans/single.yaml").read_text("utf-8"))
        site = Roster(whole).station("East")
        self.name = site.plan.ends[0].name
        super().__init__(build_logic(site.plan, site.table))
        self.now = self.machine.cold
        self.cycle(("station", "", "known_empty"))

    def hear(self, *words):
        """With no words it is heard to say nothing."""
        self.fall_silent()
        self.field |= {("end", self.name, w) for w in ("heard", *(f"far_{w}" for w in words))}
        self.cycle()

    def fall_silent(self):
        self.field = {name for name in self.field if name[0] != "end"}

    def has_up(self):
        roles = ("claim", "consent", "refusal", "sending", "receiving")
        return {role for role in roles if self["end", self.name, role]}


def test_an_end_goes_on_receiving_until_it_claims_the_line():
    """BL-3: block signals do not fall in front of a train when the link does."""
    end = End()
    assert end.has_up() == {"receiving"}
    end.hear("sending")
    end.fall_silent()
    end.wait(2)
    assert end.has_up() == {"receiving"}
    assert not end["end", end.name, "dark_ahead"]
    end.hear()
    end.cycle(("end", end.name, "turn_asked"))
    assert end.has_up() == {"claim"}


@pytest.mark.parametrize(("clear", "answer"), [(True, "consent"), (False, "refusal")])
def test_a_claim_has_one_answer_for_as_long_as_it_may_stand(clear, answer):
    """BL-3, RT-8."""
    end, line = End(), [("section", "Л2", "clear")]
    end.change(down=[] if clear else line)
    end.hear("claim")
    assert end.has_up() - {"receiving"} == {answer}
    end.change(up=line, down=line if clear else [])
    end.wait(6)
    end.fall_silent()
    end.wait(1)
    assert end.has_up() - {"receiving"} == {answer}
    end.hear()
    assert end.has_up() == {"receiving"}


def test_an_order_to_reset_stands_long_enough_to_outlast_a_lost_message():
    """TD-3."""
    site = site_from((SCENARIOS / "station/plans/fast.yaml").read_text("utf-8"))
    room = Room(build_logic(site.plan, site.table))
    named, order = (("section", "ІП", role) for role in ("reset_named", "resetting"))
    room.change(down=[("section", "ІП", "clear")])
    room.cycle(("station", "", "prepare_asked"), named)
    room.wait(4)
    room.cycle(("station", "", "confirm_asked"), named)
    room.wait(2)
    assert room[order]
    room.wait(3)
    assert not room[order]
