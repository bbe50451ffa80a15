"""The browser and the web server that every test shares."""

import pytest
from driver import DEADLINE_MS, DESKTOP, chromium, server


@pytest.fixture(scope="session")
def site():
    with server() as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, site):
    """Opens a page, and afterwards checks that it threw nothing and asked no other host for anything."""
    contexts = []
    errors = []
    requests = []

    def visit(link="", screen=DESKTOP, base=site, before=None):
        context = browser.new_context(**screen)
        contexts.append(context)
        context.set_default_timeout(DEADLINE_MS)
        context.on("weberror", lambda error: errors.append(error.error))
        context.on("request", lambda request: requests.append(request.url))
        if before:
            context.add_init_script(before)
        page = context.new_page()
        page.goto(base + link)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not errors
    assert all(url.startswith((site, "blob:", "data:", "file:")) and "#" not in url for url in requests)
