"""The page in Chromium, on the demonstration plan. The tests share it, and each tidies up."""

import os
import re
import signal

import pytest
from playwright.sync_api import expect

from clicking import click, press, sign_in, type_line
from strilka_hil.live import LiveSystem
from support import station_path

pytestmark = [pytest.mark.live, pytest.mark.heavy]


def demonstration():
    """With what it lacks: a semi-automatic line, and an axle counter."""
    text = station_path("demo").read_text(encoding="utf-8")
    text = re.sub(r"  [13]В: \{kind: block.*\n", "", text)
    text = text.replace("Odd: {", "Odd: {block: semi-automatic, ")
    return text.replace("  2ПТ: {kind: track", "  2ПТ: {kind: track, detection: axles")


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    path = tmp_path_factory.mktemp("line") / "plan.yaml"
    path.write_text(demonstration(), encoding="utf-8")
    with LiveSystem(path, unproved=True) as system:
        yield system


@pytest.fixture(autouse=True)
def signed_in(page, system):
    sign_in(page, system)


def the(page, kind, name):
    return page.locator(f'[data-{kind}="{name}"]')


def two_steps(page, button, words):
    press(page, button)
    expect(page.locator("#responsible")).to_contain_text(words)
    press(page, "Confirm")
    expect(page.locator("#responsible")).to_be_hidden()


def press_at(page, station, button):
    row = page.locator("#inspector .row", has_text=f"At {station}")
    row.get_by_role("button", name=button).click()


def test_the_whole_line_is_legible_and_a_station_is_a_click_away(page):
    """SG-4."""
    for name in ("ЧДВ", "Kalynova", "СХ"):
        label = page.locator("#panel").get_by_text(name, exact=True)
        expect(label).to_be_in_viewport(ratio=1)
        assert round(label.bounding_box()["height"]) >= 12
    press(page, "Ternova")
    expect(the(page, "station", "Verbova")).not_to_be_in_viewport()
    press(page, "Night")
    expect(page.locator("#stations span")).to_have_text(["Night"])
    press(page, "Day")
    expect(page.locator("#stations span")).to_have_count(0)


def test_a_line_is_turned_and_shows_its_codes_and_level(page):
    """BL-3, OB-1, TD-1."""
    click(page, "2Б")
    expect(page.locator("#details")).to_contain_text("Cab code toward 3Б: green")
    expect(page.locator("#details")).to_contain_text(re.compile(r"Hz · level \d"))
    for station in ("Ternova", "Kalynova"):
        press_at(page, station, "Turn to depart")
        expect(the(page, "line", "Single")).to_have_attribute("data-from", station)
        expect(page.locator("#inspector")).to_contain_text(f"set from {station}")


def test_a_consent_that_no_train_used_needs_an_artificial_arrival(page):
    """BL-4, DC-4."""
    click(page, "Н1Б")
    press_at(page, "Verbova", "Give consent")
    expect(page.locator(".tag")).to_have_text(["consent"])
    press_at(page, "Kalynova", "Turn to depart")
    expect(page.locator(".tag")).to_have_text(["train due"])
    press(page, "Give arrival")
    expect(page.locator("#prompt")).to_contain_class("refused")
    two_steps(page, "Artificial arrival…", "Verbova: Artificial arrival from line Odd")
    expect(page.locator(".tag")).to_have_count(0)


def test_a_route_is_locked_and_a_train_called_on(page):
    """SG-2, DC-4."""
    click(page, "НТ")
    press(page, "Lock only")
    click(page, "1ПТ")
    expect(the(page, "section", "21СП")).to_contain_class("locked")
    expect(the(page, "signal", "НТ")).to_have_attribute("data-aspect", "red")
    two_steps(page, "Calling-on…", "Ternova: Calling-on for НТ")
    expect(the(page, "signal", "НТ").locator(".flashing")).to_have_attribute("data-colour", "white")
    expect(page.locator(".countdown")).to_have_count(1)
    press(page, "Cancel route")
    expect(the(page, "signal", "НТ")).to_have_attribute("data-aspect", "red")
    click(page, "Ternova")
    expect(page.locator("#counters")).to_contain_text("Calling-on 1")


def test_a_fast_turnout_shows_the_green_stripe(page):
    """SG-1."""
    for line in ("turn 4Б", "route НК 1ПК"):
        type_line(page, line)
        expect(page.locator("#journal li").last).to_contain_class("done")
    expect(the(page, "signal", "НК")).to_contain_class("striped")
    type_line(page, "cancel НК")
    expect(page.locator(".striped")).to_have_count(0)
    type_line(page, "turn 1Б")
    expect(the(page, "line", "Single")).to_have_attribute("data-from", "Kalynova")


def test_objects_are_taken_out_of_use(page):
    """RT-17."""
    for kind, name in (("signal", "Ч4В"), ("section", "4ПВ"), ("point", "4")):
        click(page, name)
        press(page, "Block")
        expect(the(page, kind, name)).to_contain_class("blocked")
        press(page, "Unblock")
    press(page, "Give to post")
    press(page, "Post: to minus")
    expect(the(page, "point", "4")).to_contain_class("in-minus")
    click(page, "3ПВ")
    press(page, "Fence")
    expect(page.locator(".tag", has_text=re.compile("fenced|local"))).to_have_count(2)
    press(page, "Unfence")
    click(page, "4")
    press(page, "Take back")
    expect(page.locator(".tag.note, .blocked")).to_have_count(0)


def test_a_dummy_is_marked_everywhere(page):
    """RT-18."""
    click(page, "2")
    two_steps(page, "Put on dummy…", "Point 2 onto a dummy")
    two_steps(page, "Enter plus…", "entered as plus")
    expect(page.locator(".tag.dummy")).to_have_text("DUMMY")
    for place in ("#inspector", "#alarms"):
        expect(page.locator(place)).to_contain_text("ON A DUMMY, entered as plus")
    two_steps(page, "Take off dummy…", "off its dummy")
    expect(page.locator(".dummy")).to_have_count(0)


def test_false_occupancy_is_worked_round(page):
    """PT-4, BL-3, TD-3."""
    click(page, "16СП")
    press(page, "Occupy")
    click(page, "16")
    two_steps(page, "Force to minus…", "Auxiliary throw of point 16 to minus")
    expect(the(page, "point", "16")).to_contain_class("in-minus")
    type_line(page, "clear 16СП")

    click(page, "2ПТ")
    page.get_by_label("Fault…").select_option("miscount")
    expect(page.locator("#state")).to_contain_text("occupied")
    expect(page.locator("#details")).to_contain_text(re.compile(r"Axle counter · count -?1"))
    press(page, "Repair")
    two_steps(page, "Reset axle counter…", "axle counter of 2ПТ")

    click(page, "Ч2Б")
    press(page, "Occupy")
    press_at(page, "Kalynova", "Auxiliary turn…")
    press(page, "Confirm")
    expect(page.locator("#inspector")).to_contain_text("Kalynova takes the line to be clear")
    press_at(page, "Verbova", "Auxiliary turn…")
    press(page, "Confirm")
    expect(page.locator("#inspector")).to_contain_text("Verbova takes the line to be clear")
    press_at(page, "Kalynova", "Turn to depart")
    expect(the(page, "line", "Even")).to_have_attribute("data-from", "Kalynova")
    type_line(page, "clear Ч2Б")


def test_a_confirm_button_confirms_only_its_own_command(page, system):
    """DC-4."""
    assert system.do("dummy section 3ПВ on")["ok"] and system.do("wait 2")["ok"]
    assert system.do("dummy section 4ПК on")["ok"]
    buttons = page.locator("#responsible button")
    expect(buttons.nth(1)).to_be_enabled()
    buttons.nth(0).click()
    expect(page.locator(".section.dummy text")).to_have_text(["3ПВ"])
    expect(buttons).to_have_count(1)
    press(page, "Confirm")
    expect(page.locator(".section.dummy")).to_have_count(2)
    for name in ("3ПВ", "4ПК"):
        click(page, name)
        two_steps(page, "Take off dummy…", name)


def test_a_train_is_reversed(page, system):
    def front_m():
        return system.state()["simulation"]["trains"][0]["stretches"][0]["front_m"]

    assert system.do("train 7 on 2ПК toward 13СП length 200 speed 0")["ok"]
    before_m = front_m()
    press(page, "Reverse")
    expect(page.locator("#journal li").last).to_contain_class("done")
    assert front_m() == pytest.approx(before_m - 200, abs=1)
    press(page, "Remove")
    expect(page.locator("[data-train]")).to_have_count(0)


def test_a_stale_station_leaves_the_others_workable(page, system):
    """DC-3."""
    pids = [system.service(f"ternova.interlocking-{letter}")["pid"] for letter in "abc"]
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    try:
        expect(page.locator("[data-stale]")).to_have_attribute("data-stale", "Ternova")
        expect(the(page, "signal", "ЧТ")).to_contain_class("unheard")
        expect(page.locator(".tag.trouble")).to_have_text(["no link"])
        expect(page.locator("#stale")).to_be_hidden()
        click(page, "ЧДВ")
        click(page, "1ПВ")
        expect(the(page, "signal", "ЧДВ")).to_have_attribute("data-aspect", "yellow")
    finally:
        for pid in pids:
            os.kill(pid, signal.SIGCONT)
    expect(page.locator("[data-stale]")).to_have_count(0)
