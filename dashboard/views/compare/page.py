import time
from functools import partial
from weakref import WeakKeyDictionary

import streamlit as st

from dashboard import session
from dashboard.views.compare.controls import show_controls
from dashboard.views.compare.pins import show_pin_menu, show_pins
from dashboard.views.compare.ranking import describe_changes, show_ranking
from dashboard.views.compare.today import show_today
from dashboard.widgets import blocks, runs
from dashboard.widgets.days import after_day
from dashboard.widgets.exports import export_menu, show_comparison_downloads
from dashboard.widgets.map_view import show_map
from dashboard.widgets.plan_notes import show_warnings_and_notes, show_why_nothing_is_served
from dashboard.widgets.updates import follow_update
from engine import Comparison
from engine.model.today import TODAY
from engine.modes.registry import static_modes
from engine.report import palette
from engine.report.charts.panels import comparison_panels
from engine.report.maps.routes import sketch_orders, sketch_routes
from engine.report.maps.sketch import Sketch
from engine.report.markup import swatch
from engine.report.tables.scoreboard import serve_nothing
from engine.report.text import escape
from engine.studies.entries import Entry
from engine.studies.waiting import compared_title
from engine.studies.workers.pool import Job
from engine.workspace.run import ComparisonRun

MAX_MAPS_PER_ROW = 4
TABLE_LEAD_S = 0.1  # sent together with the maps and charts, the new figures would show only once those are drawn
TO_DECISION = "This is one day at one set of prices. See on the Decision page how sure it is, and whether it pays back."
# Sketches are cached, because the page is redrawn for every plan that arrives and a job's plan never changes.
# The inner key says whether it is the sketch of today's routes, which one job brings along.
_SKETCHES: WeakKeyDictionary[Job, dict[bool, Sketch]] = WeakKeyDictionary()


def show() -> None:
    run = session.workspace().run
    header = st.container(horizontal=True, vertical_alignment="center")
    show_controls()
    runs.show_outdated_comparison()
    runs.show_progress(run, "each")
    pending = run.pending if run else 0  # read before the plans, so that no later one is missed
    with header:  # filled after `show_progress`, because the menus read the plans
        scenario = (run or session.workspace()).scenario
        blocks.title("Which mode wins?", after_day(scenario, scenario.name))
        if run and (run.plans or run.before):
            show_pin_menu()
            _export_menu(run)
        runs.compare_button("compare")
    if run is None:
        show_pins()
        _introduce_modes()
        return

    final, is_updating, plans = not pending, bool(pending and run.before), run.plans
    with st.container():
        runs.show_missing_plans(run)
    if final and serve_nothing(plans):
        show_why_nothing_is_served(plans)
        show_pins()
    elif plans or is_updating:
        follow_update(run, pending, partial(show_ranking, run, final, describe_changes(run)))
        if is_updating:
            time.sleep(TABLE_LEAD_S)
        blocks.button(TO_DECISION, session.go_to, "decision", key="open-decision", type="tertiary", icon="fact_check")
        show_today(run.interim if plans else None)
        show_pins()
        _maps(run)
        runs.show_suggested_sites(run, "this comparison")
        # Drawing charts for every new plan would slow the searches, so an update keeps the earlier ones, faded.
        if (charted := run if final else run.before) and charted.plans:
            with st.container(key="charts"):
                st.html(f'<span class="{"outdated" * (not final)}"></span>')
                _charts(charted.comparison)
            show_warnings_and_notes(plans)
    else:
        show_pins()


def _export_menu(run: ComparisonRun) -> None:
    with export_menu():
        if run.pending or not run.plans:
            st.caption("The workbook and the table come once the comparison has finished, or is stopped.")
        else:
            show_comparison_downloads(run.comparison, session.workspace())


def _introduce_modes() -> None:
    blocks.no_results(
        "Nothing compared yet",
        "Press Compare the modes. Each gets the same customers, roads and prices; only the equipment differs.",
    )
    cards = (
        f"<div><b>{swatch(palette.mode_colour(name))}{escape(mode.title)}</b><p>{escape(mode.summary)}</p></div>"
        for name, mode in static_modes(session.workspace().scenario).items()
    )
    st.html(f'<div class="cards">{"".join(cards)}</div>')


def _maps(run: ComparisonRun) -> None:
    """Reserve a cell for each job from the start, so that a late plan does not move the other maps."""
    searching, jobs = run.searching, list(run.jobs)
    cells = [(jobs[0], True)] * bool(run.awaits_today or run.today)
    cells += [(job, False) for job in jobs if job.plan or job.request.entry in searching]
    if not cells:
        return
    rows = -(-len(cells) // MAX_MAPS_PER_ROW)
    across = max(-(-len(cells) // rows), 2)
    for first in range(0, len(cells), across):
        for column, (job, is_today) in zip(st.columns(across), cells[first : first + across], strict=False):
            with column, st.container(gap="xsmall"):
                today = job.outcome.today if job.outcome else None
                if plan := (today and today.plan) if is_today else job.plan:
                    sketches = _SKETCHES.setdefault(job, {})
                    if is_today not in sketches:
                        sketches[is_today] = sketch_routes(plan, plan.tours)
                    _small_map(job.request.entry, compared_title(plan), sketches[is_today], is_today)
                elif run.before:  # the map stays, without the routes that are no longer legal
                    _small_map(job.request.entry, job.request.entry.title, sketch_orders(run.scenario), is_today)


def _small_map(mode: Entry, title: str, sketch: Sketch, is_today: bool) -> None:
    entry = TODAY if is_today else str(mode)
    title, colour = (TODAY, palette.TODAY) if is_today else (title, palette.mode_colour(mode.mode.name))

    def open_plan() -> None:
        session.workspace().shown_entry = entry
        session.go_to("plan")

    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall", key=f"caption-{entry}"):
        blocks.heading(title, colour=colour)
        blocks.button("Open", open_plan, key=f"open-{entry}", type="tertiary")
    show_map(sketch, f"small-{entry}", view=sketch.extent, compact=True)


def _charts(comparison: Comparison) -> None:
    if st.session_state.get("charted") is not comparison:
        st.session_state.charted, st.session_state.panels = comparison, comparison_panels(comparison)
    cost, co2, scatter, benefit, per_tonne = st.session_state.panels
    blocks.side_by_side(cost, co2)
    blocks.panel(scatter)
    blocks.side_by_side(benefit, per_tonne)
