"""The cab page in Chromium, on a real `strilka up`."""

import os
import signal

import pytest
from playwright.sync_api import expect

from clicking import press, sign_in
from strilka_hil.live import LiveSystem, until
from support import station_path

pytestmark = pytest.mark.live

LIT = '#lights [aria-current="true"]'


def test_a_person_drives_a_train(page):
    """OB-2, OB-3, OB-4, OB-5, DC-3."""
    with LiveSystem(station_path("seven-blocks"), speed=2, unproved=True) as system:

        def do(line):
            assert (outcome := system.do(line))["ok"], outcome

        def train():
            return system.state()["simulation"]["trains"][-1]

        do('train "<b>&1" on Б6 toward Б7 length 100 speed 0')
        page.goto(f"{system.url.rstrip('/')}/cab")
        page.get_by_role("link", name="<b>&1").click()
        expect(page.locator(LIT)).to_have_text("Yellow")
        expect(page.locator("#view-only")).to_be_visible()
        expect(page.locator("#power")).to_be_disabled()
        expect(page.locator("#upper")).to_be_disabled()

        sign_in(page, system)
        page.select_option("#train-driver", "person")
        page.fill("#train-speed", "30")
        with page.expect_popup() as opened:
            press(page, "Start train")
        cab, errors = opened.value, []
        cab.on("pageerror", lambda error: errors.append(error))
        expect(cab.locator(LIT)).to_have_text("Green")
        expect(cab.locator("#next")).to_contain_text("Signal 13")
        expect(cab.locator("#error")).to_contain_text("±")
        cab.get_by_role("button", name="Full brake").click()
        expect(cab.locator("#speed")).to_have_text("0 km/h")
        cab.keyboard.press("c")
        cab.keyboard.press("ArrowUp")
        until(lambda: (train()["power_percent"], train()["brake_percent"]) == (25, 0))

        cab.keyboard.down("Space")
        do("occupy Б1")
        expect(cab.locator(LIT)).to_have_text("Red-yellow")
        expect(cab.locator("#curve")).to_contain_text("Stop: signal")
        cab.keyboard.down("Space")  # The key repeats, which is no answer.
        expect(cab.locator("#message")).to_contain_text("vigilance check was not answered")
        expect(page.locator("#alarms")).to_contain_text("2001 is under the emergency brake")
        cab.keyboard.up("Space")
        expect(cab.locator("#message")).to_contain_text("Press a handle to release it")
        # The unit takes a moment to be sure of the stand, and a press before that only answers it.
        valve = cab.locator("#valve")
        until(lambda: cab.keyboard.press("u") or valve.text_content() == "Brake valve held")

        do("fail train 2001 unit")
        expect(cab.locator("#message")).to_contain_text("STALE: the onboard unit")
        expect(cab.locator(LIT)).to_have_count(0)
        expect(page.locator("#alarms")).to_contain_text("unit of train 2001 is silent")
        do("repair train 2001")
        expect(cab.locator(LIT)).to_have_text("Red-yellow")

        os.kill(pid := system.service("workstation")["pid"], signal.SIGSTOP)
        try:
            expect(cab.locator("#message")).to_contain_text("STALE: the workstation")
            expect(cab.locator(LIT)).to_have_count(0)
        finally:
            os.kill(pid, signal.SIGCONT)
        assert not errors
