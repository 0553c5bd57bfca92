"""What the Trade-offs and Sensitivity pages share: the choice of modes, progress, and the way to a point's plan."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from dashboard import palette, session
from dashboard.parts import blocks
from dashboard.parts.running import POLL_S, bar_html, compiler_news
from dashboard.solving.studies import StudyRun
from dashboard.words import file_stem, unmarked
from engine import Plan
from engine.modes.registry import MODES
from engine.studies.entries import Entry

REDRAW_S = 1.5  # at most this often while results arrive, since drawing takes time from the searches


def run_button(key: str, label: str, start: Callable[..., object]) -> None:
    on_click = session.action(start, session.pool())
    st.button(label, key=key, type="primary", icon=":material/play_arrow:", on_click=on_click)


def mode_pills(
    key: str, offered: Iterable[str], chosen: Sequence[str], choose: Callable[[tuple[str, ...]], None]
) -> None:
    """The variants of the Compare page are offered too."""
    order = list(MODES)
    options = sorted(
        dict.fromkeys((*offered, *session.workspace().question.variants, *chosen)),
        key=lambda text: order.index(Entry.parse(text).mode.name),
    )

    def apply(picked: list[str]) -> None:
        """Same-day compares only with its own variants, so the mode that was just added decides who stays."""
        kinds = {text: Entry.parse(text).mode.rules.waves for text in picked}
        added = [kind for text, kind in kinds.items() if text not in chosen]
        choose(tuple(text for text in options if text in kinds and (not added or kinds[text] == added[-1])))

    st.pills(
        "Modes",
        options,
        selection_mode="multi",
        format_func=lambda text: unmarked(Entry.parse(text).title),
        label_visibility="collapsed",
        **session.mirror(f"{key}-{hash(tuple(options))}", list(chosen), apply),
    )


def show_study_progress(run: StudyRun[Any, Any] | None) -> None:
    """Call this before reading the run's result: it redraws the page for whatever arrives after it."""
    with st.container():
        if run and run.running:
            _progress(run, run.news, time.monotonic())
        elif run and run.error:
            blocks.callout("error", "The study could not go on", [run.error])


@st.fragment(run_every=POLL_S)
def _progress(run: StudyRun[Any, Any], news: int, drawn_at: float) -> None:
    if not run.running or (run.news != news and time.monotonic() - drawn_at >= REDRAW_S):
        st.rerun()
    study = run.study
    with st.container(border=True, key="progress", horizontal=True, vertical_alignment="center", wrap=False):
        waiting = compiler_news() if session.pool().compiling else ""
        where = f"On the Dask cluster at {run.scheduler}" if run.scheduler else waiting
        blocks.heading("Stopping" if run.stopping else study.activity, where)
        bars = (
            bar_html(each.title, palette.mode_colour(each.mode.name), study.fraction(each)) for each in study.entries
        )
        st.html(f'<div class="jobs">{"".join(bars)}</div>')
        st.button("Stop", key="stop", icon=":material/stop:", on_click=session.action(run.stop))


def open_plan(plan: Plan, origin: str) -> None:
    session.workspace().open_plan(plan, "Point of a study", origin)
    session.go_to("plan")


def csv_button(csv: Callable[[], str], scenario_name: str, what: str) -> None:
    name = f"{file_stem(scenario_name)}-{what}.csv"
    st.download_button("Table (CSV)", csv, name, "text/csv", on_click="ignore", icon=":material/download:")


def show_points(key: str, rows: list[dict[str, Any]], on_click: Callable[[int], None]) -> None:
    """The same points as in the chart, for reading exactly and for the keyboard."""

    def chosen() -> None:
        for row in st.session_state[key].selection.rows:
            session.action(on_click, row)()

    blocks.heading("Every point", "Tick a row to open its plan.")
    table = pd.DataFrame(rows).dropna(axis="columns", how="all")
    numbers = {name: _aligned(column) for name, column in table.select_dtypes("number").items()}
    st.dataframe(
        table,
        key=key,
        hide_index=True,
        placeholder="",
        column_config=numbers,
        selection_mode="single-row",
        on_select=chosen,
    )


def _aligned(column: pd.Series) -> Any:
    """As many decimals in every row as any row needs."""
    decimals = max(len(f"{value:.8f}".rstrip("0").partition(".")[2]) for value in column.dropna())
    return st.column_config.NumberColumn(format=f"%,.{decimals}f")
