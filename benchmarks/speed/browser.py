"""The dashboard on this machine, in a Chromium that reaches nothing else."""

import os
import re
import shutil
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Locator, Page, sync_playwright

from benchmarks.speed.processes import LASTLEG

CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# Not Playwright's routes, which would hold up each of the page's own hundred requests too.
ONLY_THIS_MACHINE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
PATIENCE_MS = 90_000
POLL_MS = 50  # in a long wait, looking at every frame would take a share of the cores from the searches
# Playwright's own waits look less and less often, up to half a second apart; this looks at every frame.
_UNTIL_THERE = """(root, selector) => new Promise((done) => {
    const look = () => (root.querySelector(selector) ? done() : requestAnimationFrame(look));
    look();
})"""


class Dashboard:
    def __init__(self, page: Page, launched: float) -> None:
        self.page, self.launched = page, launched
        self.map = page.frame_locator(".st-key-map-editor iframe")

    def await_usable(self) -> None:
        """Until the map shows the scenario, which is drawn after the buttons."""
        self.await_element(".st-key-map-editor iframe")
        while not self.map.locator(".place-depot").count():
            time.sleep(POLL_MS / 1000)

    def await_element(self, selector: str) -> None:
        self.page.wait_for_function("selector => document.querySelector(selector)", arg=selector, polling=POLL_MS)

    def await_idle(self) -> None:
        self.await_element("[data-testid=stApp][data-test-script-state=notRunning]")

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=name).filter(visible=True).first

    def upload(self, file: Path, name: str) -> None:
        self.await_idle()
        self.button("Upload").click()
        self.page.locator("input[type=file]").set_input_files(file)
        self.page.locator(".title", has_text=name).wait_for()
        self.await_idle()

    def seconds_to_add_stop(self, id: str, x: float, y: float) -> float:
        """From the click until the stop, which will be given this id, is on the map."""
        tool = self.map.get_by_role("button", name="Place a stop")
        if tool.get_attribute("aria-pressed") != "true":
            tool.click()
        board = self.map.locator("#map_div")
        box = board.bounding_box()
        assert box
        self.page.mouse.move(box["x"] + x, box["y"] + y)
        began = time.monotonic()
        self.page.mouse.down()
        self.page.mouse.up()
        board.evaluate(_UNTIL_THERE, f"[data-id='{id}']")
        return time.monotonic() - began


@contextmanager
def dashboard(environment: Mapping[str, str]) -> Iterator[Dashboard]:
    """The browser is up before the server is launched, as a planner's would be."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        raise SystemExit("There is no chromium on PATH.")
    with (
        TemporaryDirectory() as home,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS + ONLY_THIS_MACHINE) as browser,
    ):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(PATIENCE_MS)
        launched, command = time.monotonic(), [*LASTLEG, "--no-browser", "--host", "127.0.0.1"]
        variables = {**os.environ, **environment, "LASTLEG_HOME": home}  # no work is kept in the user's own folder
        with subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, text=True) as server:
            try:
                page.goto(_address(server), wait_until="commit")
                yield Dashboard(page, launched)
            finally:
                server.kill()


def _address(server: "subprocess.Popen[str]") -> str:
    for line in server.stdout or ():
        if found := re.search(r"http://127\.0\.0\.1:\d+", line):
            return found[0]
    raise SystemExit("The dashboard did not start.")
