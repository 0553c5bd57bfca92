"""Start a comparison, follow it, stop it, and say when its results no longer hold."""

from typing import Literal

import streamlit as st

from dashboard import palette, session
from dashboard.parts import blocks
from dashboard.solving.pool import Job
from dashboard.solving.run import Run
from dashboard.words import inert, listed

POLL_S = 0.5


def compare_button(key: str, label: str = "Compare the modes", then: str | None = None) -> None:
    """`then` is the page to go to."""

    def start() -> None:
        session.workspace().compare(session.pool())
        if then:
            session.go_to(then)

    st.button(label, key=key, type="primary", icon=":material/play_arrow:", on_click=session.action(start))


def show_progress(run: Run | None, detail: Literal["each", "overall"]) -> None:
    """Call this before reading the run's plans: it redraws the page for every outcome that arrives after it."""
    with st.container():  # always there, so that the maps below keep their place and are not rebuilt
        if run and (pending := run.pending):
            _progress(run, pending, detail)


def show_stale_notice() -> None:
    changes = session.workspace().stale_because
    with st.container():
        if changes:
            with st.container(key="stale", horizontal=True, vertical_alignment="center"):
                st.html(f"<b>Stale results.</b> You have changed {listed(changes)} since they were worked out.")
                compare_button("compare-again", "Compare again")


def show_missing_plans(run: Run) -> None:
    ended = [(job.request.entry.title, job.outcome) for job in run.jobs if job.outcome and not job.plan]
    failures = [f"{title}: {outcome.error}" for title, outcome in ended if outcome.error]
    blocks.callout("error", "Not solved", failures)
    stopped = []
    if early := [
        job.request.entry.title for job in run.jobs if job.plan and job.plan.search and job.plan.search.stopped
    ]:
        stopped.append(f"The best plan so far is kept for {listed(early)}. A full search may do better.")
    if unstarted := [title for title, outcome in ended if not outcome.error]:
        stopped.append(f"There was no plan yet for {listed(unstarted)}.")
    blocks.callout("warning", "Stopped", stopped)


@st.fragment(run_every=POLL_S)
def _progress(run: Run, pending: int, detail: str) -> None:
    if run.pending != pending:
        st.rerun()  # the page has a result to add
    with st.container(border=True, key="progress"):
        with st.container(horizontal=True, vertical_alignment="center"):
            compiling = any(job.outcome is None and session.pool().waits_for_compiler(job) for job in run.jobs)
            hint = "The first start compiles the search, which takes a minute or two, once." * compiling
            blocks.heading(f"Comparing: {len(run.jobs) - pending} of {len(run.jobs)} done", hint)
            stop = session.action(session.pool().stop, run.jobs)
            st.button("Stop", key="stop", icon=":material/stop:", on_click=stop)
        if detail == "each":
            st.html(f'<div class="jobs">{"".join(map(_bar, run.jobs))}</div>')


def _bar(job: Job) -> str:
    entry = job.request.entry
    fraction = 1 if job.plan else job.progress.fraction if job.progress else 0
    fill = f"width: {fraction:.0%}; background: {palette.mode_colour(entry.mode.name)}"
    track = f'<div class="track"><div style="{fill}"></div></div>'
    return f"<div>{inert(entry.title)}{track}<small>{_state(job)}</small></div>"


def _state(job: Job) -> str:
    if job.outcome:
        return "Done" if job.plan else "Failed" if job.outcome.error else "Stopped"
    if job.stopping:
        return "Stopping"
    if session.pool().waits_for_compiler(job):
        return "Compiling"
    if job.progress:
        return f"Searching: {job.progress.iterations:,} tries"
    return "Starting" if job.started else "Queued"
