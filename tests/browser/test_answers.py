"""A student's answers: in two tabs, from an earlier release, and where the browser will not store them."""

from pathlib import Path

import tomllib
from driver import SITE, click, downloaded, fragment, press, wait_until_it_says

SAMPLES = Path(__file__).parents[1] / "formats"
LESSON = str(SAMPLES / "lesson-2.toml")
FILL_THE_STORAGE = """for (let size = 1 << 23; size >= 1; size >>= 1) {
    try { localStorage.filler = (localStorage.filler ?? "") + "x".repeat(size); } catch {}
}"""

# The window is one canvas, so its controls are found by their places on the screen.
SAVE_IN_WARNING = (1238, 51)
LOAD_IN_COURSE = (433, 144)


def wait_until_stored(page, key, text):
    page.wait_for_function("([key, text]) => localStorage.getItem(key)?.includes(text)", arg=[key, text])


def test_two_tabs_add_to_an_earlier_release_s_answers_and_leave_another_page_s_keys(visit):
    former = {"progress": (SAMPLES / "progress-1-course.toml").read_text(), "preferences": '{"volume": 3}'}
    first = visit("no-such-page")
    first.evaluate("former => Object.assign(localStorage, former)", former)
    # This link is the earlier release's too.
    address = first.url.removesuffix("no-such-page") + "#v1.sUOMQsMyzQ6bSVfiAgA"
    first.goto(address)
    second = first.context.new_page()
    second.goto(address)
    for tab in [first, second]:
        wait_until_it_says(tab, "Key 3, chosen: It is too large")
    press(first, "1", "d")
    wait_until_it_says(second, "Key 1, chosen")
    press(second, "n", "2")
    wait_until_stored(first, "vlasoscope-preferences", "light = true")
    second.close()
    press(first, "n")
    wait_until_it_says(first, "Step 2.*Key 2, chosen")
    stored = first.evaluate("({ ...localStorage })")
    lessons = tomllib.loads(stored["vlasoscope-answers"])["lessons"]
    assert lessons["trapping"] == {"large-wave": {"choice": "damps"}, "ride": {"choice": "circle"}}
    assert lessons["landau-damping"]["wavelength"] == {"choice": "half"}
    assert {key: text for key, text in stored.items() if not key.startswith("vlasoscope-")} == former


def test_full_storage_is_owned_up_to_until_there_is_room(visit):
    page = visit(fragment(LESSON), before=FILL_THE_STORAGE)
    wait_until_it_says(page, "not being kept: this browser's storage for the site is full")
    page.evaluate("localStorage.removeItem('filler')")
    press(page, "1")
    wait_until_stored(page, "vlasoscope-answers", "It grows.")
    wait_until_it_says(page, "Key 1, chosen(?!.*not being kept)")


def test_answers_leave_a_sandboxed_frame_in_a_file_and_are_loaded_elsewhere(framed, visit, tmp_path):
    link = fragment(LESSON)
    notes, frame = framed("vlasoscope.html" + link, 'sandbox="allow-scripts allow-downloads"')
    wait_until_it_says(frame, "not being kept: this browser does not let the page store anything")
    click(notes, (200, 650))
    press(notes, "2")
    wait_until_it_says(frame, "Key 2, chosen")
    name, data = downloaded(notes, lambda: click(notes, SAVE_IN_WARNING))
    notes.close()
    (tmp_path / name).write_bytes(data)
    (tmp_path / "cut.toml").write_bytes(data[:-60])

    page = visit(link)
    # Playwright takes a moment to begin catching the dialogs, so it is asked well before the first.
    page.on("filechooser", lambda _: None)
    wait_until_it_says(page, "Key 2: It damps")
    press(page, "h")
    for file, account in [
        (SITE / "index.html", "not a file of answers"),
        (tmp_path / "cut.toml", "damaged or cut short"),
        (tmp_path / name, "Key 2, chosen.*Loaded your answers to one step"),
    ]:
        with page.expect_file_chooser() as chooser:
            click(page, LOAD_IN_COURSE)
        chooser.value.set_files(file)
        wait_until_it_says(page, account)
    wait_until_stored(page, "vlasoscope-answers", "It damps.")


def test_a_link_whose_hash_was_escaped_opens(visit, site):
    link = fragment("two-stream --set title=Ours").replace("#", "%23")
    page = visit("no-such-page")
    # This is what GitHub Pages does with a missing page.
    page.route(site + link, lambda route: route.fulfill(status=404, path=SITE / "404.html"))
    for address in [site + link, f"{site}?from=mail{link}"]:
        page.goto(address, wait_until="commit")
        wait_until_it_says(page, "Ours, playing")
