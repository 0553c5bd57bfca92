"""The bridge to Streamlit: this browser's workspace, the shared workers, and widgets that mirror a value."""

import logging
from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.workspace import Workspace
from engine import InputError
from engine.files.samples import SAMPLES, open_sample
from engine.modes.registry import MODES
from engine.studies.workers.pool import Pool

FAULT = "Something went wrong in Lastleg. Your work is kept, and the terminal that runs it has the details."
log = logging.getLogger("lastleg")


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace(open_sample(next(iter(SAMPLES))))
    return st.session_state.workspace


@st.cache_resource(show_spinner=False, on_release=Pool.close)
def pool() -> Pool:
    return Pool(MODES.values())


@st.cache_resource(show_spinner=False, scope="session", on_release=lambda stop: stop())
def stop_solving_on_leaving() -> Callable[[], None]:
    """The solves of a closed tab would hold up everyone else's, with no Stop button left to press."""
    work, workers = workspace(), pool()
    return lambda: work.stop_solving(workers)


def action(function: Callable[..., object], *arguments: Any) -> Callable[[], None]:
    """A widget's callback. If it is refused or fails, the planner gets a message in place of a traceback."""

    def attempt() -> None:
        work = workspace()
        work.problem = None
        try:
            function(*arguments)
        except InputError as error:
            work.problem = str(error)
        except Exception:
            log.exception("An action failed")
            work.problem = FAULT

    return attempt


def mirror(key: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value` and hands changes to `apply`. A refused change springs back."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def changed() -> None:
        work, new = workspace(), st.session_state[key]
        earlier = work.problem
        action(apply, new)()
        if new == value:  # on a page that redraws itself, springing back can arrive as a change
            work.problem = work.problem or earlier

    return {"key": key, "on_change": changed, "persist_state": "session"}


def go_to(page: str) -> None:
    """For callbacks, which cannot switch pages themselves."""
    st.session_state.next_page = page
