"""What would change the answer?"""

from functools import partial
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from dashboard import palette, session
from dashboard.charts.figures import SHOWN, table_cells
from dashboard.charts.sweep_lines import lines, setting_title
from dashboard.charts.sweep_map import heat_map, winners_map
from dashboard.charts.tornado import tornado
from dashboard.parts import blocks, studying
from dashboard.parts.running import announce_sites, show_stale
from dashboard.parts.scoreboard import verdict_line
from dashboard.parts.sweep_question import show_sweep_question
from dashboard.words import unmarked
from engine import InputError
from engine.model.fields import CLOCK
from engine.studies.entries import Entry
from engine.studies.measures import MEASURES, Measure
from engine.studies.sweeps.findings import Findings
from engine.studies.sweeps.grid import Point, spread
from engine.studies.sweeps.sweep import written_up

WINNERS = "winners"
STOPPED = "The points have not all tried each other's plans, so small differences may be search noise."
HINTS = {
    "lines": "A band is the spread over seeds; a hollow mark leaves orders unserved. Click a mark to open its plan.",
    "map": "Click a cell to open its plan.",
    "tornado": "The grey band is the spread over seeds. Click a bar to open its plan.",
}


def show() -> None:
    work = session.workspace()
    run = work.sweep
    with st.container(horizontal=True, vertical_alignment="center"):
        blocks.title("What would change the answer?", (run or work).scenario.name)
        studying.run_button("sweep", "Run the sweep", work.run_sweep)
    show_sweep_question()
    changes = run.changes(work.scenario, work.sweep_question) if run else []
    show_stale(changes, lambda: studying.run_button("sweep-again", "Run again", work.run_sweep))
    final = bool(run and not run.running)
    studying.show_study_progress(run)
    if run is None:
        advice = "One click above runs a sweep from the papers. Or choose modes and settings, and press Run the sweep."
        blocks.empty_state("Nothing swept yet", advice)
        return

    findings = run.result
    solved = [point.plan for point in findings.points if point.plan]
    with st.container():
        blocks.callout("warning", "Stopped", [STOPPED if solved else "No point had a plan yet."] * findings.stopped)
        if solved:
            st.html(verdict_line(findings.sentences[0], _colour(findings), final))
    if solved:
        _results(findings)
    blocks.callout("error", "Not solved", written_up(findings).failures)
    if solved and final:
        announce_sites(run, "this sweep")
        rows = [_row(findings, point) for point in findings.given()]
        studying.show_points("sweep-points", rows, partial(_open, findings))
        blocks.callout("warning", "Warnings", dict.fromkeys(text for plan in solved for text in plan.warnings))
        blocks.callout("note", "What is assumed", dict.fromkeys(text for plan in solved for text in plan.notes))


def _colour(findings: Findings) -> str:
    """That of the mode which the verdict names first."""
    verdict = findings.sentences[0].lower()
    named = [(verdict.find(entry.title.lower()), -len(entry.title), entry.mode.name) for entry in findings.entries]
    return palette.mode_colour(min((each for each in named if each[0] >= 0), default=named[0])[2])


def _results(findings: Findings) -> None:
    board, panel = st.columns([3, 1])
    with panel, st.container():
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox(
                "Show",
                list(SHOWN),
                index=list(SHOWN).index(findings.objective),
                format_func=lambda name: SHOWN[name].title,
                key=f"sweep-measure-{findings.objective}",
                persist_state="session",
                label_visibility="collapsed",
            )
            studying.csv_button(lambda: written_up(findings).to_csv(), findings.scenario.name, "sweep")
        blocks.callout("note", "Also found", findings.sentences[1:])
        blocks.callout("note", "To read it right", findings.notes)
    with board, st.container():
        kind, figure = _figure(findings, SHOWN[name])
        if figure:
            blocks.chart(figure, f"sweep-{kind}", on_click=partial(_open, findings))
            st.caption(HINTS[kind])


def _figure(findings: Findings, measure: Measure) -> tuple[str, go.Figure | None]:
    if findings.grid.tornado:
        return "tornado", tornado(findings, Entry.parse(_view(findings, [])), measure)
    if len(findings.grid.axes) == 1:
        return "lines", lines(findings, measure)
    view = _view(findings, [WINNERS] * (len(findings.entries) > 1))
    return "map", winners_map(findings) if view == WINNERS else heat_map(findings, Entry.parse(view), measure)


def _view(findings: Findings, others: list[str]) -> str:
    """The entry that a heat map or a tornado shows, or one of the other views."""
    views = [*map(str, findings.affected or findings.entries), *others]
    if len(views) == 1:
        return views[0]
    return st.pills(
        "Chart",
        views,
        default=views[-1],
        required=True,
        format_func=lambda text: "Who wins where" if text == WINNERS else unmarked(Entry.parse(text).title),
        key=f"sweep-view-{hash(tuple(views))}",
        persist_state="session",
        label_visibility="collapsed",
    )


def _open(findings: Findings, index: int) -> None:
    point = findings.points[index]
    if point.plan is None:
        raise InputError(f"This point has no plan. {point.error or 'It is not solved yet.'}")
    studying.open_plan(point.plan, f"From a sweep, with {findings.grid.describe(point.spot, findings.currency)}.")


def _row(findings: Findings, point: Point) -> dict[str, Any]:
    grid, currency, measure = findings.grid, findings.currency, MEASURES[findings.objective]
    where: dict[str, Any] = {
        setting_title(axis, currency): axis.write(value, currency) if axis.unit == CLOCK else value
        for axis, value in zip(grid.axes, grid.filled(point.spot), strict=True)
    }
    noise = round(spread([point], measure), 2) if len(point.seeds) > 1 else None
    return {
        "Mode": point.entry.title,
        **({"With": grid.describe(point.spot, currency)} if grid.tornado else where),
        **(table_cells(point.plan) if point.plan else {}),
        f"Spread of {measure.name}": noise,
        "Problem": None if point.plan else point.error or "Not solved",
    }
