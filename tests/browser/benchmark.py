"""Measures the browser version in Chromium, on Linux. docs/performance.md has the method."""

import gzip
import statistics
import tempfile
import time
from pathlib import Path

from driver import SITE, chromium, fragment, server, vlasoscope, wait_until_it_says
from playwright.sync_api import Browser, Page, ViewportSize

SCREEN = ViewportSize(width=1366, height=768)
ROUNDS = 5
STEP_PRESET = "landau-strong-1836"
# Each method has its step, and the two numbers of steps whose times are subtracted.
STEP_RUNS = {"implicit": (0.05, [50, 1050]), "explicit": (0.001, [50, 1050])}
MEMORY_PRESET = "ion-acoustic"

# Resolves to the page's clock, in milliseconds from navigation, when the description first matches.
WHEN_IT_SAYS = """pattern => new Promise(resolve => {
    const look = () => {
        const text = document.querySelector("canvas")?.getAttribute("aria-label") ?? "";
        if (new RegExp(pattern).test(text)) resolve(performance.now());
    };
    new MutationObserver(look).observe(document, { attributes: true, subtree: true });
    look();
})"""


def download() -> None:
    program = next(SITE.glob("*.wasm.gz")).stat().st_size
    page = len(gzip.compress((SITE / "index.html").read_bytes()))
    single = (SITE / "vlasoscope.html").stat().st_size
    print(f"Download, gzipped: {(program + page) / 1e6:.2f} MB. The single file has {single / 1e6:.2f} MB.")


def first_movement(browser: Browser, address: str) -> None:
    seconds = []
    for _ in range(ROUNDS):
        # A new context has an empty cache.
        with browser.new_context(viewport=SCREEN) as context:
            page = context.new_page()
            page.goto(address, wait_until="commit")
            seconds.append(page.evaluate(WHEN_IT_SAYS, r"playing at t = (?!0 )") / 1e3)
    print(
        f"To a moving picture: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s of {ROUNDS}."
    )


def seconds_in_browser(page: Page, settings: str, end: float) -> float:
    link = fragment(f"{STEP_PRESET} {settings} --time {end} --panel energy")
    began = page.evaluate("link => { location.hash = link; return performance.now(); }", link)
    return float(page.evaluate(WHEN_IT_SAYS, f"paused at t = {end:g} of {end:g}") - began) / 1e3


def seconds_natively(settings: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        vlasoscope("run", STEP_PRESET, *settings.split(), "--threads", "1", "--out", folder)
        return time.perf_counter() - began


def step(page: Page, method: str) -> None:
    dt, [few, many] = STEP_RUNS[method]
    in_browser = []
    natively = []
    for _ in range(ROUNDS):
        times = []
        for steps in [few, many]:
            end = round(dt * steps, 6)
            changes = [
                f"scheme.method={method}",
                f"scheme.dt={dt}",
                f"scheme.end_time={end}",
                "output.snapshot_every=",
            ]
            settings = " ".join(f"--set {change}" for change in changes)
            times.append((seconds_in_browser(page, settings, end), seconds_natively(settings)))
        in_browser.append((times[1][0] - times[0][0]) / (many - few))
        natively.append((times[1][1] - times[0][1]) / (many - few))
    ratio = statistics.median(web / native for web, native in zip(in_browser, natively, strict=True))
    web_ms = 1e3 * statistics.median(in_browser)
    native_ms = 1e3 * statistics.median(natively)
    print(
        f"A step of {STEP_PRESET}, {method}: {web_ms:.2f} ms, natively {native_ms:.2f} ms, ratio {ratio:.2f}."
    )


def peak_mib(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def memory(browser: Browser, address: str) -> None:
    page = browser.new_page(viewport=SCREEN)
    page.goto(address + fragment(MEMORY_PRESET))
    wait_until_it_says(page, "playing")
    wait_until_it_says(page, r"paused at t = (\S+) of \1\.")
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    for kind, name in [("renderer", "the tab's process"), ("GPU", "Chromium's graphics process")]:
        peak = max(peak_mib(process["id"]) for process in processes if process["type"] == kind)
        print(f"Peak memory of {name}, with {MEMORY_PRESET} played to its end: {peak:.0f} MiB.")


def main() -> None:
    download()
    with server() as address:
        with chromium() as browser:
            first_movement(browser, address)
            page = browser.new_page(viewport=SCREEN)
            page.goto(address)
            wait_until_it_says(page, "playing")
            for method in STEP_RUNS:
                step(page, method)
        with chromium() as browser:
            memory(browser, address)


if __name__ == "__main__":
    main()
