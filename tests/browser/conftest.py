"""The browser and the web servers that every test shares."""

import html

import pytest
from driver import DEADLINE_MS, DESKTOP, chromium, server

# The frame fills the screen, so that a control has the same place as in a tab of its own.
NOTES = """<!doctype html>
<body style="margin: 0; overflow-x: hidden">
<input id="before" autofocus style="position: fixed; top: -99px">
<iframe {attributes} style="display: block; width: 100vw; height: 100vh; border: 0"></iframe>
<input id="after" style="position: fixed; top: -99px">
<div style="height: 5000px"></div>
"""


@pytest.fixture(scope="session")
def site():
    with server() as address:
        yield address


@pytest.fixture(scope="session")
def notes_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("notes")


@pytest.fixture(scope="session")
def other_site(notes_folder):
    with server(notes_folder, "localhost") as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, site, other_site):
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
    allowed = (site, other_site, "blob:", "data:", "file:")
    assert all(url.startswith(allowed) and "#" not in url for url in requests)


@pytest.fixture
def framed(visit, site, other_site, notes_folder):
    """Opens lecture notes on another site, with the program in a frame. Returns the notes and the frame."""

    def framed(link="", attributes="", **options):
        source = "" if link is None else f'src="{html.escape(site + link)}"'
        (notes_folder / "index.html").write_text(NOTES.format(attributes=f"{source} {attributes}"))
        page = visit(base=other_site, **options)
        return page, page.frame_locator("iframe")

    return framed
