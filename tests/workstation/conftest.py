import pytest
from playwright.sync_api import expect, sync_playwright

from support import system_tool

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=60_000)
    path = system_tool("chromium", "chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def cookies():
    """A link signs in once, so tests that share a system share what it gave."""
    return []


@pytest.fixture
def page(browser, cookies):
    page, errors = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.context.add_cookies(cookies)
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda said: "Content Security" in said.text and errors.append(said.text))
    yield page
    cookies[:] = page.context.cookies()
    page.close()
    assert not errors
