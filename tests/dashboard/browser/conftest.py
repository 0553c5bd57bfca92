"""One server and one Chromium for all browser tests. The browser reaches nothing but that server."""

import re
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.dashboard.browser.planner import Planner
from tests.dashboard.browser.serving import Server

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
STEP_TIMEOUT_MS = 90_000


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("There is no chromium on PATH.")
    expect.set_options(timeout=STEP_TIMEOUT_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture
def new_planner(browser, server):
    """Opens the dashboard in a browser of its own. No script may fail, on either side."""
    logged_before, script_errors = len(server.log), []
    with ExitStack() as contexts:

        def open_dashboard(address=server.address):
            context = contexts.enter_context(browser.new_context(viewport={"width": 1366, "height": 768}))
            context.set_default_timeout(STEP_TIMEOUT_MS)
            context.route(re.compile(f"^(?!{re.escape(address)}/)"), lambda route: route.abort())
            page = context.new_page()
            page.on("pageerror", lambda error: script_errors.append(error))
            return Planner(page, address)

        yield open_dashboard
    assert script_errors == []
    assert "Traceback" not in server.log[logged_before:]


@pytest.fixture
def planner(new_planner):
    return new_planner()
