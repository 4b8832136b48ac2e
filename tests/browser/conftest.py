"""One Chromium serves all of a worker's tests, so they share the event loop on which it was started."""

import os

import pytest
import pytest_asyncio
from playwright.async_api import async_playwright, expect

from tests.browser.chromium import FLAGS, find_chromium
from tests.web.site import running_site

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}

expect.set_options(timeout=20_000)


def pytest_itemcollected(item):
    item.add_marker(pytest.mark.asyncio(loop_scope="session"), append=False)


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def browser():
    if (program := find_chromium()) is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("The browser tests need Chromium on the PATH, and it is not there.")
    async with async_playwright() as playwright:
        launched = await playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield launched
        await launched.close()


@pytest_asyncio.fixture(loop_scope="session")
async def new_page(browser):
    """Opens a page with cookies of its own. A script error or a breach of the policy fails the test."""
    faults = []

    async def opened(locale="en-GB", **options):
        page = await (await browser.new_context(locale=locale, **(options or PHONE))).new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        return page

    yield opened
    for context in browser.contexts:
        await context.close()
    assert faults == []


@pytest_asyncio.fixture(loop_scope="session")
async def site(new_page, database_path):
    async with running_site(database_path) as started:
        yield started
