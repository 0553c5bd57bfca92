"""Race the algorithms on the scenario of one plan."""

import re
from functools import partial

import pandas as pd
import streamlit as st

from dashboard import session
from dashboard.widgets import blocks
from dashboard.widgets.runs import show_outdated, show_progress
from engine import Plan
from engine.model.wording import listed
from engine.modes.algorithms import algorithms_for
from engine.modes.contestants import contestants
from engine.modes.registry import MODES, mode_named
from engine.report.charts.convergence import race_chart
from engine.report.tables.plan_figures import effort, proof
from engine.report.text import escape_markdown, with_setting_names
from engine.studies.measures import MEASURES
from engine.workspace.race import Race, RaceResult

SECONDS = (1, 3, 10, 60)
COLUMN_PX = {"Algorithm": 190, "Proof": 160}
PUBLISHED = "**As published**: The paper's own method, to the letter. Any further entries are that paper's baselines."


def show_race(plan: Plan) -> None:
    work, candidates, mode = session.workspace(), contestants(plan.mode), mode_named(plan.mode)
    refused = {title: why for title, each in candidates.items() if (why := each.refusal(plan.scenario, mode))}
    eligible = [title for title in candidates if title not in refused]
    reasons = [_planner_wording(why) for why in refused.values()]
    if len(eligible) == 1:
        raced = [
            MODES[name].title for name in MODES if any(each.genetic_module for each in algorithms_for(name).values())
        ]
        advice = f"The papers' algorithms can race on these modes: {listed(raced)}."
        blocks.empty_state("Only ALNS can solve this scenario in this mode", " ".join([*reasons, advice]))
        return
    summaries = [f"**{each.title}**: {each.summary}" for each in algorithms_for(plan.mode).values()]
    summaries += [PUBLISHED] * any(each.is_published for each in candidates.values())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.pills(
            "Algorithms",
            eligible,
            default=[title for title in eligible if not candidates[title].is_published],
            selection_mode="multi",
            key=f"racers-{hash(tuple(eligible))}",
            help="\n\n".join(summaries),
            persist_state="session",
        )
        seconds = blocks.one_of(
            "Seconds for each", SECONDS, default=SECONDS[1], key="race-seconds", persist_state="session"
        )

        def start() -> None:
            selected = [candidates[title] for title in eligible if title in chosen]
            work.race = Race.start(session.pool(), plan, work.scenario, selected, seconds, work.race)

        blocks.button("Start the race", start, type="primary", icon="flag")
    for reason in reasons:
        st.caption(escape_markdown(f"Not in the race: {reason}"))
    if isinstance(race := work.race, Race) and race.is_for(plan):
        show_progress(race, "each")
        show_outdated(["the algorithms' settings"] * race.is_outdated(work.scenario), lambda: None)
        blocks.callout("note", "All race under the same rules", [with_setting_names(note) for note in race.notes])
        failures = [
            f"{group.title}: {job.outcome.error}"
            for group in race.job_groups
            for job in group.jobs
            if job.outcome and job.outcome.error
        ]
        blocks.callout("error", "Not solved", failures)
        if results := race.results:
            _show_results(results)


def _planner_wording(refusal: str) -> str:
    """Reword an algorithm's refusal without the advice to choose ALNS, which is in every race."""
    reason = re.sub(r"(, or|\.) choose the alns algorithm", "", refusal, flags=re.IGNORECASE)
    return with_setting_names(reason[0].upper() + reason[1:])


def _show_results(results: list[RaceResult]) -> None:
    hint = "Each has one core and the same time. A line is dotted while orders are left out."
    blocks.heading("Best plan so far", hint)
    blocks.chart(race_chart(results), "race")
    # Left to itself, a column keeps the width of the first results to arrive.
    widths = {name: st.column_config.Column(width=width) for name, width in COLUMN_PX.items()}
    st.dataframe(standings(results), hide_index=True, column_config=widths)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Open the plan of", width="content")
        for group, plan, _ in results:
            origin = f"Found by {group.title} in a race of {group.jobs[0].request.options.seconds:g} s."
            open_plan = partial(session.workspace().open_plan, plan, f"{group.title} in the race", origin)
            blocks.button(escape_markdown(group.title), open_plan, key=f"racer-{group.title}")


def standings(results: list[RaceResult]) -> pd.DataFrame:
    ranked = sorted(results, key=lambda result: result[1].totals.rank_key(result[1].objective))
    leader = ranked[0][1]
    measure, currency = MEASURES[leader.objective], leader.scenario.settings.prices.currency

    def behind(plan: Plan) -> str:
        if plan.totals.unserved > leader.totals.unserved:
            return "serves fewer"
        if plan.totals.last_resort(plan.objective) > leader.totals.last_resort(leader.objective):
            return "more by courier"
        if plan.totals.backup_orders > leader.totals.backup_orders:
            return "more by back-up"
        gap = measure.of(plan.totals) - measure.of(leader.totals)
        return "best" if gap < 1e-6 else f"+{measure.format_difference(gap, currency)}"

    table = pd.DataFrame(
        {
            "Algorithm": group.title,
            measure.title: measure.format_total(plan.totals, currency),
            "Behind": behind(plan),
            "Unserved": plan.totals.unserved,
            "By back-up": plan.totals.backup_orders,
            "Found after": f"{search.convergence[-1].seconds:.2f} s" if search.convergence else "",
            "Effort": effort(search),
            "Proof": proof(search),
        }
        for group, plan, search in ranked
    )
    return table if any(table["Proof"]) else table.drop(columns="Proof")
