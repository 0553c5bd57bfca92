"""Set-up for every test: compiled code checks its bounds, no work is kept for the user, and in CI none may skip."""

import os
import sys

import pytest

os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")


@pytest.fixture(scope="session", autouse=True)
def _temporary_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LASTLEG_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def _same_main_module(monkeypatch):
    """Streamlit's AppTest leaves its script as `__main__`, which any process spawned later would run again."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _skip_fails_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _skip_fails_in_ci((yield))


def _skip_fails_in_ci(report):
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report
