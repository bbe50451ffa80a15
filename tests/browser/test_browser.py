"""The browser version, used as a student would use it."""

import io
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from driver import (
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

SAMPLES = Path(__file__).parents[1] / "formats"
PHONE = {"viewport": {"width": 390, "height": 740}, "has_touch": True, "is_mobile": True}
# The description ends here, or with the verdict of a check.
NO_NOTICE = r"\.( The run is converged: [^%]*%\.)?$"

# The window is one canvas, so its controls are found by their places on these screens.
AMPLITUDE_SLIDER = (175, 103)
FOLLOW_BOX = (15, 232)
FORMAT_LIST = (640, 271)
NPZ_CHOICE = (617, 377)
SAVE_NPZ = (494, 408)
CFL_LAB_ITEM = (198, 43)
SWEEP_CFL = (50, 304)
PHONE_PLAY = (105, 717)


def saved_setup(page):
    return downloaded(page, lambda: press(page, "Control+s"))[1].decode()


@pytest.mark.parametrize("from_disk", [False, True])
def test_a_link_opens_and_plays(visit, site, from_disk):
    base = (SITE / "vlasoscope.html").as_uri() if from_disk else site
    page = visit(fragment("two-stream --set title=Ours"), base=base)
    wait_until_it_says(page, r"Ours, playing at t = [1-9]")
    before = page.screenshot()
    time = time_on_show(page)
    while time_on_show(page) == time:
        rest(page)
    assert page.screenshot() != before


def test_a_slider_reruns_and_a_reload_keeps_the_experiment(visit):
    link = fragment("landau-weak --time 5")
    page = visit(link)
    wait_until_it_says(page, r"paused at t = [45]")
    click(page, FOLLOW_BOX)
    click(page, AMPLITUDE_SLIDER)
    wait_until_it_says(page, "paused at t = 30 of 30")
    setup = saved_setup(page)
    assert "amplitude = 0.01," not in setup
    page.wait_for_timeout(1000)
    page.reload()
    wait_until_it_says(page, "paused at t = 30 of 30")
    assert saved_setup(page) == setup
    assert vlasoscope("link", page.url) == page.url


def test_a_step_of_a_lecturer_s_lesson_finishes(visit):
    page = visit(fragment(str(SAMPLES / "lesson-1.toml")))
    wait_until_it_says(page, "paused at t = 0 .* Predict")
    press(page, "]", "]", "]", "]", "Space")
    wait_until_it_says(page, "Explain: The rate is −0.15")


def test_an_answer_is_marked_and_survives_a_reload(visit):
    page = visit(fragment(str(SAMPLES / "lesson-2.toml")))
    wait_until_it_says(page, "Key 1: It grows")
    press(page, "1", "Space")
    wait_until_it_says(page, "Not this time.*Nothing feeds it")
    page.wait_for_function("Object.values(localStorage).some(text => text.includes('It grows.'))")
    page.reload()
    wait_until_it_says(page, "Key 1, chosen|Not this time")


def test_a_damped_wave_comes_back_when_reversed(visit):
    page = visit(fragment("landau-weak --set view.speed=100 --time 20"))
    wait_until_it_says(page, "paused at t = 20 of 30")
    press(page, "v")
    wait_until_it_says(page, "paused at t = 40 of 40")
    assert 'action = "reverse"' in saved_setup(page)


@pytest.mark.parametrize("method", ["implicit", "explicit"])
def test_a_downloaded_file_agrees_with_the_native_run(visit, tmp_path, method):
    setup = f"landau-strong-25 --set domain.cells=20 --set scheme.method={method} --set scheme.end_time=5"
    page = visit(fragment(f"{setup} --time 5"))
    wait_until_it_says(page, "paused at t = 5 of 5")
    press(page, "Control+e")
    click(page, FORMAT_LIST)
    click(page, NPZ_CHOICE)
    name, data = downloaded(page, lambda: click(page, SAVE_NPZ))
    vlasoscope("run", *setup.split(), "--out", tmp_path / "run")
    vlasoscope("export", tmp_path / "run", "--out", tmp_path / "native.npz")
    found = np.load(io.BytesIO(data))
    native = np.load(tmp_path / "native.npz")
    assert name.endswith(".npz") and found.files == native.files and "f_ions" in found.files
    for key in native.files:
        assert np.abs(found[key] - native[key]).max() <= 1e-9 * np.abs(native[key]).max(), key


def test_files_are_opened_by_upload_and_by_drop(visit):
    page = visit()
    wait_until_it_says(page, "playing")
    for name in ["picture-1.png", "meshes-1.h5"]:
        page.evaluate("location.hash = '#broken'")
        wait_until_it_says(page, "damaged")
        with page.expect_file_chooser() as chooser:
            press(page, "Control+o")
        chooser.value.set_files(SAMPLES / name)
        wait_until_it_says(page, r"paused at t = \S+ of \S+" + NO_NOTICE)
    drop = """([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    page.evaluate(drop, ["mine.toml", vlasoscope("presets", "buneman")])
    wait_until_it_says(page, "Buneman.*playing")
    page.evaluate(drop, ["false.h5", "not HDF5"])
    wait_until_it_says(page, "cannot read false.h5")


def test_a_run_is_checked_by_itself(visit):
    wait_until_it_says(visit(fragment("landau-weak --time 1")), "The run is converged")
    wait_until_it_says(visit(fragment("landau-weak --set scheme.dt=0.5 --time 1")), "halving the step")


def test_the_cfl_lab_sweeps(visit):
    page = visit(fragment("landau-weak --set domain.cells=16 --time 1"))
    wait_until_it_says(page, "paused")
    for place in [TOOLS_MENU, CFL_LAB_ITEM, SWEEP_CFL]:
        click(page, place)
    wait_until_it_says(page, "Sweeping CFL")
    wait_until_it_says(page, "of 30" + NO_NOTICE)


def test_the_qr_code_on_the_screen_reads_as_the_link(visit, site, tmp_path):
    link = fragment("two-stream --time 0")
    page = visit(link)
    wait_until_it_says(page, "paused")
    press(page, "q")
    page.wait_for_timeout(500)
    page.screenshot(path=tmp_path / "screen.png")
    read = subprocess.run(
        ["zbarimg", "--quiet", "--raw", tmp_path / "screen.png"], capture_output=True, text=True, check=True
    )
    assert read.stdout.strip() == site + fragment("two-stream")


def test_a_bad_link_is_explained_and_a_costly_one_asks(visit):
    page = visit(fragment("two-stream")[:-3])
    wait_until_it_says(page, "paused at t = 0 .* cut short")
    page.evaluate("location.hash = '#v9.AAAA'")
    wait_until_it_says(page, "newer than this release")
    page = visit(fragment("ion-acoustic-s1"))
    wait_until_it_says(page, "^This link asks for")
    press(page, "Escape")
    wait_until_it_says(page, "Weak Landau damping, playing")


def test_a_link_s_text_stays_text(visit):
    title = "</title><img/src=x/onerror=alert(1)>"
    page = visit(fragment(f"landau-weak --set title={title}"))
    wait_until_it_says(page, "playing")
    assert page.title().startswith(title) and page.locator("img").count() == 0


def test_a_phone_is_worked_by_touch(visit):
    page = visit(screen=PHONE)
    wait_until_it_says(page, "playing")
    page.touchscreen.tap(*PHONE_PLAY)
    wait_until_it_says(page, "paused")
    assert time_on_show(page) < 30


@pytest.mark.parametrize(
    ("before", "message"),
    [
        ("delete window.WebAssembly", "needs WebAssembly"),
        ("HTMLCanvasElement.prototype.getContext = () => null", "needs WebGL"),
    ],
)
def test_a_browser_that_cannot_run_it_is_told_why(visit, before, message):
    expect(visit(before=before).get_by_role("status")).to_have_text(re.compile(message))
