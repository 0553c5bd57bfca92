"""Convergence charts: the best objective value against search time."""

from collections.abc import Sequence

import plotly.graph_objects as go

from engine.model.plan import Plan, SearchRecord
from engine.report import palette
from engine.report.charts.base import hover, new_chart
from engine.workspace.race import RaceResult

TICKS_S = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 60)


def convergence(plan: Plan, search: SearchRecord) -> go.Figure:
    chart = _new_chart(plan, 320).update_layout(showlegend=False)
    _add_steps(chart, search, "", palette.mode_colour(plan.mode))
    return chart


def race_chart(results: Sequence[RaceResult]) -> go.Figure:
    """Time is on a log scale, since most of the gain comes early."""
    chart = _new_chart(results[0][1], 300).update_layout(showlegend=True, legend_tracegroupgap=0)
    for group, _, search in results:
        _add_steps(chart, search, group.title, palette.group_colour(group))
    return chart.update_xaxes(type="log", tickvals=TICKS_S, ticktext=[f"{tick:g}" for tick in TICKS_S])


def _new_chart(plan: Plan, height: int) -> go.Figure:
    titles = {
        "cost": f"Cost ({plan.scenario.settings.prices.currency})",
        "co2": "CO2 (kg)",
        "distance": "Road distance (km)",
        "time": "Finish (min after midnight)",
    }
    return new_chart("Search time (s)", titles[plan.objective], height)


def _add_steps(chart: go.Figure, search: SearchRecord, name: str, colour: str) -> None:
    """The line is dotted while more orders are unserved or by back-up than at the end: those values do not compare."""
    if not search.convergence:
        return
    last = search.convergence[-1]
    steps = [*search.convergence, last.model_copy(update={"seconds": search.seconds})]
    shortfalls = [(step.unserved, step.backup_orders) for step in steps]
    comparable = shortfalls.index(shortfalls[-1])
    for part, dash in ((steps[: comparable + 1], "dot"), (steps[comparable:], "solid")):
        tips = [
            hover(
                f"{name} {step.objective:,.2f} after {step.seconds:.2f} s".strip(),
                f"{step.unserved} unserved, {step.backup_orders} by back-up",
            )
            for step in part
        ]
        if len(part) > 1:
            chart.add_scatter(
                x=[step.seconds for step in part],
                y=[step.objective for step in part],
                mode="lines",
                line={"shape": "hv", "color": colour, "width": 2.5, "dash": dash},
                name=name,
                legendgroup=name,
                showlegend=dash == "solid",
                hovertext=tips,
                hoverinfo="text",
            )
    if search.bound is not None:
        line = {"color": colour, "width": 1.5, "dash": "dash"}
        chart.add_hline(search.bound, line=line, name="Lower bound", showlegend=True)
