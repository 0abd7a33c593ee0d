"""The page in Chromium, on a real `strilka up`."""

import os
import signal

import pytest
from playwright.sync_api import expect

from clicking import click, press, sign_in, type_line
from strilka.bus.site import CHANNELS
from strilka_hil.live import LiveSystem
from support import station_path

pytestmark = pytest.mark.live

HOSTILE = '<b>&" x'


@pytest.fixture
def system(tmp_path):
    text = station_path("lisova").read_text(encoding="utf-8")
    (tmp_path / "plan.yaml").write_text(text.replace("  М1:", f"  '{HOSTILE}':"), encoding="utf-8")
    with LiveSystem(tmp_path / "plan.yaml", speed=5, unproved=True) as system:
        yield system


def test_a_newcomer_receives_a_train(page, system):
    """RT-8, RT-10, RT-13, DC-3."""
    page.goto(system.url)
    expect(page.locator("#view-only")).to_be_visible()
    type_line(page, "throw 6 minus")
    expect(page.locator("#prompt")).to_contain_text("need a sign-in")
    assert system.state()["points"]["6"]["sent"] == "plus"

    sign_in(page, system)
    click(page, "Ч")
    expect(page.locator(".section.end text")).to_have_text(["3П", "ІІП", "4П"])
    page.keyboard.press("Escape")
    expect(page.locator(".end")).to_have_count(0)
    click(page, "Ч")
    click(page, "Ч4")
    expect(page.locator('[data-point="6"]')).to_contain_class("in-minus")
    expect(page.locator('[data-signal="Ч"]')).to_have_attribute("data-aspect", "two-yellows")
    expect(page.locator('[data-section="6СП"] .rail.train')).to_have_count(2)
    expect(page.locator(".pivot:visible")).to_have_count(2)

    click(page, "Н")
    click(page, "4П")
    expect(page.locator("#prompt.refused")).to_contain_text("4П is held by")
    expect(page.locator('[data-section="4П"]')).to_contain_class("in-the-way")

    press(page, "Start train")
    expect(page.locator("[data-train]")).to_have_text("2002")
    expect(page.locator('[data-section="4П"] .rail')).to_contain_class("occupied")
    expect(page.locator(".section.locked")).to_have_count(0)
    expect(page.locator('[data-signal="Ч"]')).to_have_attribute("data-aspect", "red")
    press(page, "Remove")
    expect(page.locator("[data-train]")).to_have_count(0)

    click(page, HOSTILE)
    click(page, "3П")
    expect(page.locator("#journal li").last).to_contain_class("done")
    expect(page.locator("#journal li").last).to_contain_text(HOSTILE)
    expect(page.locator("b")).to_have_count(0)

    workstation = system.service("workstation")["pid"]
    os.kill(workstation, signal.SIGSTOP)
    try:
        expect(page.locator("#stale")).to_contain_text("STALE")
    finally:
        os.kill(workstation, signal.SIGCONT)
    expect(page.locator("#stale")).to_be_hidden()


def test_a_release_takes_two_steps_and_a_fault_raises_an_alarm(page, system):
    """RT-16, DC-4, PT-2."""
    sign_in(page, system)
    type_line(page, "route Ч ІІП")
    expect(page.locator(".section.locked")).to_have_count(4)
    click(page, "2СП")
    press(page, "Release the whole route…")
    expect(page.locator("#responsible")).to_contain_text("ЧП, 2СП, 6СП, ІІП")
    expect(page.locator(".countdown")).to_have_count(0)
    press(page, "Confirm")
    expect(page.locator(".countdown")).to_have_count(4)

    click(page, "5")
    page.get_by_label("Fault…").select_option("detection")
    expect(page.locator("#alarms")).to_contain_text("Point 5 lost detection")
    press(page, "Repair")
    page.locator("#alarms").get_by_role("button", name="Acknowledge").click()
    expect(page.locator("#alarms")).to_have_text("None.")


def test_all_sections_can_be_released_after_a_cold_start(page, system):
    """SY-3."""
    sign_in(page, system)
    for pid in [system.service(name)["pid"] for name in CHANNELS]:
        os.kill(pid, signal.SIGKILL)
    press(page, "Release all locked sections…")
    press(page, "Confirm")
    # Lisova has nine sections besides those of the line, which no route locks.
    expect(page.locator(".countdown")).to_have_count(9)
    sections = system.state()["sections"].values()
    assert all(section["release_s"] for section in sections if section["locked"])
