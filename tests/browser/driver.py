"""Real Chromium on the browser version, for the tests and the benchmark.

VLASOSCOPE names the native program, and VLASOSCOPE_WEB the folder that `packaging/build-web` made.
"""

import os
import re
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Browser, FrameLocator, Page, expect, sync_playwright

PROGRAM = os.environ["VLASOSCOPE"]
SITE = Path(os.environ["VLASOSCOPE_WEB"]).resolve()
# Far longer than anything takes; it only keeps a fault from hanging the tests.
DEADLINE_MS = 120_000
DESKTOP = {"viewport": {"width": 1280, "height": 720}}
# Its place on that screen.
TOOLS_MENU = (177, 14)
# With these, WebGL is drawn in software where there is no graphics card.
SOFTWARE_GL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def server(folder: Path = SITE, host: str = "127.0.0.1") -> Iterator[str]:
    """The plainest of web servers. Yields its address. To a browser, `localhost` is another site."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=str(folder))) as httpd:
        threading.Thread(target=httpd.serve_forever, daemon=True).start()
        yield f"http://{host}:{httpd.server_port}/"
        httpd.shutdown()


@contextmanager
def chromium() -> Iterator[Browser]:
    path = shutil.which("chromium") or shutil.which("google-chrome")
    if path is None:
        raise FileNotFoundError("install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=SOFTWARE_GL)


def vlasoscope(*arguments: str | Path) -> str:
    """Runs the native program, with settings of its own, and returns what it prints."""
    with tempfile.TemporaryDirectory() as settings:
        environment = os.environ | {"XDG_CONFIG_HOME": settings}
        done = subprocess.run(
            [PROGRAM, *arguments], env=environment, capture_output=True, text=True, check=True
        )
    return done.stdout.strip()


def fragment(arguments: str) -> str:
    """The part from the # on of what `vlasoscope link` prints."""
    return "#" + vlasoscope("link", *arguments.split()).partition("#")[2]


def wait_until_it_says(page: Page | FrameLocator, pattern: str) -> None:
    """The canvas describes what is on show, for screen readers."""
    expect(page.locator("canvas")).to_have_attribute("aria-label", re.compile(pattern), timeout=DEADLINE_MS)


def time_on_show(page: Page | FrameLocator) -> float:
    description = page.locator("canvas").get_attribute("aria-label") or ""
    return float(description.partition(" at t = ")[2].partition(" ")[0])


def rest(page: Page) -> None:
    """Lets the window draw a few frames, so that one input is taken in before the next."""
    for _ in range(5):
        page.frames[-1].evaluate("new Promise(requestAnimationFrame)")


def press(page: Page, *keys: str) -> None:
    for key in keys:
        page.keyboard.press(key)
        rest(page)


def click(page: Page, place: tuple[int, int]) -> None:
    page.mouse.click(*place)
    rest(page)


def downloaded(page: Page, action: Callable[[], object]) -> tuple[str, bytes]:
    with page.expect_download() as download:
        action()
    return download.value.suggested_filename, Path(download.value.path()).read_bytes()
