"""Same-day strategies side by side: which to try, and how they fared."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard import palette, session
from dashboard.charts.strategies import spread
from dashboard.parts import blocks
from dashboard.parts.running import announce_sites, show_progress, show_stale
from dashboard.parts.scoreboard import table_html, verdict_line
from dashboard.solving.days import StrategyRun
from dashboard.words import inert, percent
from engine.model.wording import counted, money
from engine.studies.strategies import POLICIES, Record, Trial

DRONE_COUNTS = (0, 1, 2, 3, 4)
DAY_COUNTS = (3, 5, 10, 20)
RELOADING = {True: "By drone", False: "At the depot"}
COLUMNS = {
    "Cost a day": "The mean over the days",
    "Spread": "The standard deviation of a day's cost",
    "Days won": "Days on which no other strategy did better",
    "On time": "The mean share of orders that keep the promise",
    "Lateness a day": "Added up over all orders",
    "By road": "The truck's distance in a day",
    "CO2 a day": "The mean over the days",
    "Unserved": "Orders a day that nothing could take",
}


def strategies_button(key: str, label: str = "Compare strategies") -> None:
    start = session.action(session.workspace().compare_strategies, session.pool())
    st.button(label, key=key, type="primary", icon=":material/play_arrow:", on_click=start)


def show_strategies() -> None:
    work = session.workspace()
    run = work.strategies
    _choice()
    show_stale(work.strategies_stale_because, lambda: strategies_button("strategies-again", "Compare again"))
    show_progress(run, "each")
    if run is None:
        advice = "Press Compare strategies. Every combination above plays the same synthetic days of orders."
        blocks.empty_state("No strategies compared yet", advice)
        return
    final, trial = not run.pending, run.trial
    with st.container():
        _shortfall(run, trial, final)
    if trial:
        st.html(verdict_line(trial.verdict, palette.reloading_colour(trial.records[0].strategy.resupply), final))
        st.html(records_html(trial))
        if final:  # drawing them for each arrival would take time from the searches
            _charts(trial, run.scenario.settings.same_day.day_seed)
        announce_sites(run, "these days")
        blocks.callout("note", "What is synthetic", [_origin(run)])


def records_html(trial: Trial) -> str:
    head = "<th>Strategy, best first</th>"
    head += "".join(f'<th title="{inert(help)}">{heading}</th>' for heading, help in COLUMNS.items())
    return table_html(head, "".join(_row(record, trial) for record in trial.records))


def _row(record: Record, trial: Trial) -> str:
    mean, deviation = {name: each.mean for name, each in record.spreads.items()}, record.spreads["cost"].deviation
    cells = (
        f"<b>{inert(money(mean['cost'], trial.currency))}</b>",
        "–" if deviation is None else inert(f"± {money(deviation, trial.currency)}"),
        f"{record.days_won} of {len(trial.days)}",
        percent(mean["on_time_share"]),
        f"{mean['late_min']:,.0f} min",
        f"{mean['road_km']:,.0f} km",
        f"{mean['co2_kg']:,.1f} kg",
        f"{round(mean['unserved'], 1):g}",
    )
    name = blocks.swatch(palette.reloading_colour(record.strategy.resupply)) + inert(record.strategy.title)
    figures = "".join(f"<td>{cell}</td>" for cell in cells)
    return f'<tr class="{"short" * bool(mean["unserved"])}"><th>{name}</th>{figures}</tr>'


def _choice() -> None:
    work = session.workspace()

    def change(**fields: Any) -> None:
        work.choice = replace(work.choice, **fields)

    def several(label: str, field: str, options: Sequence[Any], name: Callable[[Any], str], help: str) -> None:
        def choose(chosen: list[Any]) -> None:
            change(**{field: tuple(option for option in options if option in chosen)})

        bound = session.mirror(f"choice-{field}", list(getattr(work.choice, field)), choose)
        st.pills(label, options, selection_mode="multi", format_func=name, help=help, **bound)

    with st.container(horizontal=True, gap="medium"):
        help = "A larger drone brings new orders to a stop, or the truck drives back for them."
        several("Reloading", "resupply", list(RELOADING), RELOADING.__getitem__, help)
        several("Sidekick drones", "drones", DRONE_COUNTS, str, "They ride on the truck and fly to doors.")
        help = "Myopic makes each wave cheapest. Lookahead also values being ready for the next one."
        several("Policy", "policies", POLICIES, str.capitalize, help)
        bound = session.mirror("choice-days", work.choice.days, lambda days: change(days=days))
        st.segmented_control("Days", DAY_COUNTS, required=True, help="More days give a steadier mean.", **bound)


def _shortfall(run: StrategyRun, trial: Trial | None, final: bool) -> None:
    errors = (job.outcome.error for job in run.jobs if job.outcome and job.outcome.error)
    blocks.callout("error", "Not solved", dict.fromkeys(errors))
    if final and any(job.stopping for job in run.jobs) and (days := len(trial.days) if trial else 0) < run.choice.days:
        text = f"{days} of {run.choice.days} days count: those that every strategy finished. Compare again to go on."
        blocks.callout("warning", "Stopped", [text])


def _charts(trial: Trial, first_day: int) -> None:
    hint = "A bar is the mean, and a dot is one day."
    left, right = st.columns(2, gap="large")
    with left:
        blocks.heading("Cost", hint)
        blocks.chart(spread(trial, "cost", f"Cost ({trial.currency} a day)", first_day), "strategy-cost")
    with right:
        blocks.heading("Promises kept", hint)
        blocks.chart(spread(trial, "on_time_share", "On time (% of orders)", first_day, 100), "strategy-on-time")


def _origin(run: StrategyRun) -> str:
    same_day = run.scenario.settings.same_day
    return (
        f"The orders of these {counted(run.choice.days, 'day')} are drawn at random at the customers' addresses: about "
        f"{same_day.orders_per_h:g} an hour for {same_day.ordering_h:g} h, from generated day {same_day.day_seed} on. "
        "The scenario's own order times are not used."
    )
