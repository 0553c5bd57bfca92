"""How the search got to its plan."""

import plotly.graph_objects as go

from dashboard import palette
from dashboard.charts.base import hover, new_chart
from engine import Plan
from engine.model.plan import SearchRecord


def convergence(plan: Plan, search: SearchRecord) -> go.Figure:
    titles = {
        "cost": f"Cost ({plan.scenario.settings.prices.currency})",
        "co2": "CO2 (kg)",
        "distance": "Road distance (km)",
        "time": "Finish (min after midnight)",
    }
    chart, steps = new_chart("Search time (s)", titles[plan.objective]), search.convergence
    tips = [
        hover(f"{step.objective:,.2f} at iteration {step.iteration:,}")
        + "<br>"
        + hover(f"{step.unserved} unserved, {step.backup_orders} by back-up")
        for step in steps
    ]
    return chart.add_scatter(
        x=[*(step.seconds for step in steps), search.seconds],
        y=[*(step.objective for step in steps), search.objective],
        mode="lines",
        line={"shape": "hv", "color": palette.mode_colour(plan.mode), "width": 2.5},
        hovertext=[*tips, "End of the search"],
        hoverinfo="text",
    )
