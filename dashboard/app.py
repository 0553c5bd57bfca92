"""The script that Streamlit runs for each interaction: the frame around every page."""

import gc
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard import session
from dashboard.views.compare import page as compare
from dashboard.views.decision import page as decision
from dashboard.views.plan import page as plan
from dashboard.views.same_day import page as same_day
from dashboard.views.scenario import page as scenario
from dashboard.views.sensitivity import page as sensitivity
from dashboard.views.trade_offs import page as trade_offs
from dashboard.widgets import blocks
from dashboard.widgets.sidebar import show_sidebar
from dashboard.widgets.updates import follow_update_elsewhere
from engine.report import markup

STATIC = Path(__file__).with_name("static")
# Each page's title, icon and drawing function, by URL path. The first is the start page.
PAGES = {
    "scenario": ("Scenario", "map", scenario.show),
    "compare": ("Compare", "leaderboard", compare.show),
    "decision": ("Decision", "fact_check", decision.show),
    "plan": ("Plan", "route", plan.show),
    "trade-offs": ("Trade-offs", "balance", trade_offs.show),
    "sensitivity": ("Sensitivity", "tune", sensitivity.show),
    "same-day": ("Same-day", "schedule", same_day.show),
}


def main() -> None:
    _freeze_modules()
    st.set_page_config("Lastleg", str(markup.STATIC / "icon.svg"), layout="wide", initial_sidebar_state=250)
    st.html(markup.STATIC / "style.css")
    st.html(STATIC / "app.css")
    st.logo(str(markup.STATIC / "logo.svg"), icon_image=str(markup.STATIC / "icon.svg"), size="large")
    pages = {
        address: st.Page(show, title=title, icon=f":material/{icon}:", url_path=address)
        for address, (title, icon, show) in PAGES.items()
    }
    page = st.navigation(list(pages.values()), position="top")
    _follow_page_switch(page, pages)
    try:
        session.reconnect()
        with st.sidebar:  # first, so that the browser draws it while the plans are being repriced
            show_sidebar()
        session.workspace().follow_changes(session.pool())
        with st.container(key="overlay"):  # takes no room on the page
            _scroll_to_top(f"{page.title} {session.workspace().openings}")
            st.html(session.cookie_script(), unsafe_allow_javascript=True)
            with st.container():  # drawn even when empty, so that a message does not restart the polling below
                _show_problem()
            if page is not pages["compare"]:
                # One day's winner would seem to contradict the verdict on a year.
                follow_update_elsewhere(announce=page is not pages["decision"])
        _show_notices()
        page.run()
    except Exception:
        session.log.exception("A page failed")
        blocks.callout("error", "This page could not be drawn", [session.UNEXPECTED_ERROR])
    st.session_state.pop("page_switch", None)


@st.cache_resource(show_spinner=False)
def _freeze_modules() -> None:
    """A full garbage collection would go through all that the imports made, and stop the server for 0.2 s."""
    gc.freeze()


def _follow_page_switch(page: Any, pages: Mapping[str, Any]) -> None:
    """Repeat a requested switch until a page is fully drawn, because a late message from a map would undo it."""
    st.session_state.page_title = page.title
    left, address = st.session_state.get("page_switch", (None, None))
    if page.title == left and page is not pages[address]:
        st.switch_page(pages[address])


def _scroll_to_top(page: str) -> None:
    """Scroll to the top whenever `page` changes: on a page switch, or when a plan is opened."""
    script = (STATIC / "to_top.js").read_text(encoding="utf-8")
    st.html(f'<script data-page="{page}">{script}</script>', unsafe_allow_javascript=True)


def _show_problem() -> None:
    """Show why the last action failed. The message floats, so it is always in view and moves nothing else."""
    if problem := session.workspace().problem:
        with st.container(key="problem", horizontal=True, wrap=False):
            blocks.callout("error", "Nothing was changed", problem.splitlines())
            blocks.button("Dismiss", lambda: None)  # every action clears the last problem


def _show_notices() -> None:
    work = session.workspace()
    with st.container():  # drawn even when empty, so that the page below is not rebuilt when a notice appears
        for number, (headline, lines) in enumerate(work.notices.items()):
            with st.container(key=f"notice-{number}", horizontal=True, wrap=False):
                blocks.callout("warning", headline, lines)
                blocks.button("Dismiss", work.dismiss, headline, key=f"dismiss-{headline}")


main()
