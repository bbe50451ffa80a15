"""The browser version where a browser holds it back: in a frame from another site, in a sandbox, out of sight."""

import pytest
from driver import (
    DEADLINE_MS,
    SITE,
    TOOLS_MENU,
    click,
    downloaded,
    fragment,
    press,
    rest,
    time_on_show,
    vlasoscope,
    wait_until_it_says,
)
from playwright.sync_api import expect

SANDBOX = 'sandbox="allow-scripts"'
PAUSED = "landau-weak --time 0"
NOISY = "ion-acoustic --set domain.cells=8 --set species.electrons.noise.modes=4 --set scheme.end_time=20"
# A small screen is drawn sooner.
SMALL = {"viewport": {"width": 560, "height": 300}}
# The places of controls on the usual one.
ENSEMBLE_ITEM = (198, 69)
RUN_MEMBERS = (60, 139)
OPEN_BUTTON = (1245, 705)
# Playwright never hides a tab. This does to a page what hiding does at its worst: no frame, and no timer.
HIDE = """() => {
    window.requestAnimationFrame = window.setTimeout = () => 0;
    Object.defineProperty(document, "hidden", { value: true });
    document.dispatchEvent(new Event("visibilitychange"));
}"""

expect.set_options(timeout=DEADLINE_MS)


def give_keyboard(page, inside):
    wait_until_it_says(inside, "paused")
    inside.locator("canvas").focus()
    rest(page)


def description(inside):
    return inside.locator("canvas").get_attribute("aria-label")


def pasted(page):
    page.locator("#before").focus()
    page.keyboard.press("Control+v")
    return page.locator("#before").input_value()


def focused_in_notes(page):
    return page.evaluate("document.activeElement.id || document.activeElement.localName")


def test_a_sandbox_starts_it_and_what_that_forbids_is_offered_by_hand(framed, site):
    page, inside = framed(fragment("landau-weak --set title=<b>Ours --time 2"), SANDBOX)
    wait_until_it_says(inside, "paused at t = [12]")
    give_keyboard(page, inside)
    press(page, "Control+s")
    wait_until_it_says(inside, "Asked the browser to download")
    expect(inside.get_by_role("alert")).to_contain_text(".toml does not arrive")
    assert 'title = "<b>Ours"' in inside.locator("textarea").input_value()

    embedded = fragment(f"{PAUSED} --embed")
    page.frames[-1].evaluate("hash => location.hash = hash", embedded)
    wait_until_it_says(inside, "Weak Landau damping, paused at t = 0")
    inside.get_by_role("button", name="Close").click()
    click(page, OPEN_BUTTON)
    expect(inside.get_by_role("alert")).to_contain_text("did not let the page open a tab")
    assert inside.locator("textarea").input_value().startswith(f"{site}#")


def test_a_sandbox_that_allows_downloads_gets_them(framed):
    page, inside = framed(
        "vlasoscope.html" + fragment(PAUSED), 'sandbox="allow-scripts allow-downloads"', screen=SMALL
    )
    give_keyboard(page, inside)
    assert b"Weak Landau damping" in downloaded(page, lambda: press(page, "Control+s"))[1]


@pytest.mark.parametrize(
    "fill",
    [
        "frame.srcdoc = text",
        "frame.src = URL.createObjectURL(new Blob([text], { type: 'text/html' }))",
    ],
)
def test_the_single_file_starts_with_no_address_of_its_own(framed, fill):
    page, inside = framed(None, screen=SMALL)
    page.locator("iframe").evaluate(f"(frame, text) => {{ {fill} }}", (SITE / "vlasoscope.html").read_text())
    wait_until_it_says(inside, r"playing at t = (?!0 )")


def test_a_frame_says_copied_only_when_it_has_copied(framed, site):
    page, inside = framed(fragment(PAUSED), screen=SMALL)
    give_keyboard(page, inside)
    press(page, "k")
    wait_until_it_says(inside, "Copied a link")
    assert pasted(page) == site + fragment("landau-weak")

    give_keyboard(page, inside)
    press(page, "c")
    expect(inside.get_by_role("img")).not_to_have_js_property("naturalWidth", 0)
    assert "Copied" not in description(inside)

    page.frames[-1].evaluate("document.execCommand = () => false; 0")
    press(page, "k")
    expect(inside.locator("textarea")).to_have_value(site + fragment("landau-weak"))
    assert "Copied" not in description(inside)


def test_a_tab_copies_a_picture_unless_the_browser_is_too_old(visit):
    page = visit(fragment(PAUSED), screen=SMALL)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    give_keyboard(page, page)
    press(page, "c")
    wait_until_it_says(page, "Copied the picture")
    assert page.evaluate("navigator.clipboard.read().then(([item]) => item.types)") == ["image/png"]
    page.evaluate("delete window.ClipboardItem")
    press(page, "c")
    expect(page.get_by_role("alert")).to_contain_text("did not let the page copy")
    assert "Copied" not in description(page)


def test_a_frame_waits_for_the_keyboard_and_tab_goes_through_it(framed):
    page, inside = framed(fragment(f"{PAUSED} --embed --panel modes --slider amplitude"), screen=SMALL)
    wait_until_it_says(inside, "paused")
    assert focused_in_notes(page) == "before"
    stops = []
    for key, beyond in [("Tab", "after"), ("Shift+Tab", "before")]:
        press(page, key)
        stops.append(0)
        while focused_in_notes(page) == "iframe" and stops[-1] < 40:
            press(page, key)
            stops[-1] += 1
        assert focused_in_notes(page) == beyond
    # It has a slider, a timeline and several buttons.
    assert stops[0] == stops[1] > 5


def test_a_frame_rests_while_it_is_out_of_sight(framed, site):
    page, inside = framed(None, screen=SMALL)
    frame = vlasoscope("link", "landau-weak", "--set", "view.speed=0.5", "--embed", "--html", "--base", site)
    page.set_content(f"{frame}<div style='height: 5000px'></div>")
    wait_until_it_says(inside, r"playing at t = (?!0 )")
    page.mouse.move(400, 200)
    page.mouse.wheel(0, 3000)
    wait_until_it_says(inside, "resting")
    time = None
    while time_on_show(inside) != time:
        time = time_on_show(inside)
        page.wait_for_timeout(1000)
    # Had it played on, it would have come to rest only at its end.
    assert time < 30
    page.evaluate("scrollTo(0, 0)")
    wait_until_it_says(inside, f"playing at t = (?!{time:g} )")


def test_an_ensemble_runs_in_a_hidden_tab_and_is_not_left_without_a_question(visit):
    page = visit(fragment(f"{NOISY} --time 1"))
    wait_until_it_says(page, "paused")
    click(page, TOOLS_MENU)
    click(page, ENSEMBLE_ITEM)
    page.mouse.click(*RUN_MEMBERS)
    page.evaluate(HIDE)
    assert "Ensemble of 100 members" not in description(page)
    wait_until_it_says(page, "Ensemble of 100 members")
    with page.expect_event("dialog") as question:
        page.close(run_before_unload=True)
    assert question.value.type == "beforeunload"
