"""The verdict and the table, with what the last change has moved."""

import streamlit as st

from dashboard import session
from engine.model.wording import listed
from engine.report import palette
from engine.report.tables.movements import Movements
from engine.report.tables.scoreboard import (
    grounds_html,
    scoreboard_html,
    verdict_line,
    waiting_scoreboard_html,
)
from engine.report.tables.today import savings_html
from engine.report.text import escape
from engine.workspace.differences import what_was_changed
from engine.workspace.run import ComparisonRun
from engine.workspace.what_if import is_large

MAX_CHANGES_NAMED = 3


def describe_changes(run: ComparisonRun) -> str:
    """The line above the table. It is there before any change too, so that the table stays in its place."""
    work = session.workspace()
    if changes := what_was_changed(run.before, run) if run.before else []:
        more = len(changes) - MAX_CHANGES_NAMED
        named = listed([*changes[:MAX_CHANGES_NAMED], *[f"{more} more"] * (more > 0)])
        title = "&#10;".join(map(escape, changes))
        return f'<span title="{title}"><b>You changed:</b> {escape(named)}.</span> Small figures show what that moved.'
    is_automatic = work.auto_update and not is_large(run.scenario) and not work.stale_because
    return "Move a slider, change a setting or drag a place, and these figures follow." * is_automatic


def show_ranking(run: ComparisonRun, final: bool, changes: str) -> None:
    """The verdict's grounds come after the table, because their number changes with the figures."""
    movements = Movements(run.before, run) if run.before else None
    if run.plans:
        comparison = run.comparison if final else run.interim
        verdict, colour = comparison.verdict, palette.mode_colour(comparison.winner.mode)
        headline, table = verdict_line(verdict.splitlines()[0], colour, final), scoreboard_html(comparison, movements)
        grounds = grounds_html(verdict, colour) if final else _earlier_grounds(run.before)
    elif movements and run.before and not final:
        headline = verdict_line("No mode has a plan that fits the change.", palette.FAINT, final)
        table, grounds = waiting_scoreboard_html(run.scenario, movements), _room_for_grounds(run.before)
    else:
        return
    st.session_state.ranking_seen = run if final else None
    classes = "ranking" + " updated" * bool(movements)
    st.html(f'<div class="{classes}">{headline}<p class="what-changed">{changes}</p>{table}{grounds}</div>')


def _earlier_grounds(before: ComparisonRun | None) -> str:
    """During an update they are faded, like the charts."""
    if not (before and before.plans):
        return ""
    return f'<div class="outdated">{grounds_html(before.comparison.verdict, palette.FAINT)}</div>'


def _room_for_grounds(before: ComparisonRun) -> str:
    """The earlier lines, hidden, so that the maps below do not move up and down again."""
    if not before.plans:
        return ""
    lines = savings_html(before.comparison) + grounds_html(before.comparison.verdict, palette.FAINT)
    return f'<div style="visibility: hidden">{lines}</div>'
