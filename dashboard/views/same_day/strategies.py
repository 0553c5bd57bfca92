"""Choose same-day strategies, and compare their results."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard import session
from dashboard.widgets import blocks
from dashboard.widgets.plan_notes import show_why_nothing_is_served
from dashboard.widgets.runs import show_outdated, show_progress, show_suggested_sites
from engine.report.charts.panels import strategy_panels
from engine.report.tables.scoreboard import serve_nothing
from engine.report.tables.strategies import generated_days_note, strategies_table_html, strategies_verdict_html
from engine.studies.strategies import POLICIES, StrategyComparison
from engine.workspace.same_day import StrategyRun

DRONE_COUNTS = (0, 1, 2, 3, 4)
DAY_COUNTS = (3, 5, 10, 20)
RELOADING = {True: "By drone", False: "At the depot"}


def strategies_button(key: str, label: str = "Compare strategies") -> None:
    blocks.run_button(label, key, session.workspace().compare_strategies, session.pool())


def show_strategies() -> None:
    work = session.workspace()
    run = work.strategies
    _controls()
    show_outdated(work.strategies_stale_because, lambda: strategies_button("strategies-again", "Compare again"))
    show_progress(run, "each")
    if run is None:
        advice = "Press Compare strategies. Every combination above plays the same synthetic days of orders."
        blocks.no_results("No strategies compared yet", advice)
        return
    final, ranking = not run.pending, run.ranking
    with st.container():
        _show_missing_days(run, ranking, final)
    if serve_nothing(run.plans):
        show_why_nothing_is_served(run.plans)
    elif ranking:
        st.html(strategies_verdict_html(ranking, final))
        st.html(strategies_table_html(ranking))
        if final:  # drawing charts for every new result would slow the searches
            blocks.side_by_side(*strategy_panels(ranking, run.scenario.settings.same_day.day_seed))
        show_suggested_sites(run, "these days")
        blocks.callout("note", "What is synthetic", [generated_days_note(run.scenario, run.choice.days)])


def _controls() -> None:
    work = session.workspace()

    def change(**fields: Any) -> None:
        work.choice = replace(work.choice, **fields)

    def multi_select(label: str, field: str, options: Sequence[Any], name: Callable[[Any], str], help: str) -> None:
        def choose(chosen: list[Any]) -> None:
            change(**{field: tuple(option for option in options if option in chosen)})

        bound = session.bind(f"choice-{field}", list(getattr(work.choice, field)), choose)
        st.pills(label, options, selection_mode="multi", format_func=name, help=help, **bound)

    with st.container(horizontal=True, gap="medium"):
        help = "A larger drone brings new orders to a stop, or the truck drives back for them."
        multi_select("Reloading", "resupply", list(RELOADING), RELOADING.__getitem__, help)
        multi_select("Sidekick drones", "drones", DRONE_COUNTS, str, "They ride on the truck and fly to doors.")
        help = "Myopic makes each wave cheapest. Lookahead plans for the orders to come, and may hold some back."
        multi_select("Policy", "policies", POLICIES, str.capitalize, help)
        bound = session.bind("choice-days", work.choice.days, lambda days: change(days=days))
        blocks.one_of("Days", DAY_COUNTS, help="More days give a steadier mean.", **bound)


def _show_missing_days(run: StrategyRun, ranking: StrategyComparison | None, final: bool) -> None:
    errors = (job.outcome.error for job in run.jobs if job.outcome and job.outcome.error)
    blocks.callout("error", "Not solved", dict.fromkeys(errors))
    days = len(ranking.days) if ranking else 0
    if final and any(job.stopping for job in run.jobs) and days < run.choice.days:
        text = f"{days} of {run.choice.days} days count: those that every strategy finished. Compare again to go on."
        blocks.callout("warning", "Stopped", [text])
