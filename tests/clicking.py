"""What an operator does on the page."""

import re

from playwright.sync_api import expect


def sign_in(page, system):
    page.goto(re.search(r"http\S+/signin\?\S+", system.output())[0])
    expect(page.locator("#who")).to_have_text("Signed in as owner")
    expect(page.locator("#stale")).to_be_hidden()
    assert "token" not in page.url


def click(page, name):
    page.locator("#panel").get_by_text(name, exact=True).click()


def press(page, words):
    page.get_by_role("button", name=words, exact=True).click()


def type_line(page, line):
    page.fill("#line", line)
    page.press("#line", "Enter")
