"""The choice of search time, and what it comes to."""

from collections.abc import Callable, Iterable

import streamlit as st

from dashboard import session
from engine import InputError, Scenario
from engine.modes.budgets import EFFORTS
from engine.studies.entries import Entry


def effort_control(key: str, effort: str, choose: Callable[[str], None]) -> None:
    bound = session.mirror(key, effort, choose)
    st.segmented_control("Search time", list(EFFORTS), required=True, format_func=str.capitalize, **bound)


def time_in_words(scenario: Scenario, modes: Iterable[str], effort: str, times: float = 1) -> str:
    """What each search of these modes gets, at `times` that for one plan."""
    try:
        seconds = sorted(times * Entry.parse(mode).usual_seconds(scenario, effort) for mode in modes)
    except InputError:  # a variant no longer fits the settings, which the planner is told on starting the search
        return ""
    if not seconds:
        return ""
    least, most = (f"{round(each, 1 if each < 10 else None):,g}" for each in (seconds[0], seconds[-1]))
    if least == most:
        return f"About {most} s for each search."
    return f"From {least} to {most} s for each search: a mode with more choices gets longer."
