"""The charts of a business case, each with its title and caption. One that has nothing to show says why."""

import math
from collections.abc import Callable, Sequence

import plotly.graph_objects as go

from engine.model.wording import chance, counted, listed, rough_money
from engine.report import palette
from engine.report.charts.base import LETTER_PX, hover, new_bar_chart, new_chart, write_values
from engine.report.charts.panels import Panel, panel_or_reason
from engine.report.rounding import KG_PER_TONNE, mass_range, money_range, money_within, rough_mass
from engine.report.tables.business_case import (
    challenger,
    currency_of,
    in_tonnes,
    mode_name,
    nothing_to_find_out,
    orders_text,
    payback_text,
    purchases,
    range_text,
    same_as_baseline,
    unpriced,
    worth_text,
)
from engine.report.text import escape
from engine.studies.business_case.document import BusinessCase, ModeCase, Percentiles

MAX_ASSUMPTIONS = 8
NO_MODES = "It needs a first plan of every mode."
_DOMAINS = ((0, 0.23), (0.28, 0.66), (0.71, 1))  # of the chance, the cost and the CO2
_ROW_PX, _BAR_OFFSET = 42, 0.17  # a range's bar lies below the middle of its row, under its label


def modes_panel(case: BusinessCase) -> Panel:
    """It needs the whole width of a page."""
    hint = "A bar holds 8 in 10 of the plausible futures, and its dot is the middle one."
    if all(mode.annual_cost.p10 == mode.annual_cost.p90 for mode in case.modes):
        hint = "No assumption has a range that changes a cost, so each mode has one figure."
    hint += " Hollow dots leave orders unserved." * any(mode.unserved_orders for mode in case.modes)
    hint += " A tie counts for the simpler mode." * any(mode.win_share > mode.choice_share for mode in case.modes)
    if same := listed(mode_name(mode.title) for mode in same_as_baseline(case)):
        hint += f" With {same}, it is usually best to buy nothing, so the cost is that of {mode_name(case.baseline)}."
    figure = _modes(case) if case.modes else None
    return panel_or_reason("case-modes", "Chance of being best, cost and CO2", hint, figure, NO_MODES)


def cash_flow_panel(case: BusinessCase, mode: ModeCase | None = None) -> Panel:
    """By default, of the winner or, if that is the baseline, of the best alternative."""
    title, mode = "Cumulative cash flow", mode or challenger(case)
    if not mode or mode.title == case.baseline:
        reason = "It needs a mode other than the baseline." if case.modes else NO_MODES
    elif unpriced(mode) and not mode.investment:
        reason = f"It needs a purchase price for: {listed(unpriced(mode))}."
    elif not any(round(amount, 2) for amount in mode.cash_flow):
        reason = "There is nothing to buy, and nothing is saved."
    else:
        hint = f"{mode.title} against {mode_name(case.baseline)}, at today's estimates and not discounted."
        return Panel("cash-flow", title, hint + replacement_note(mode), _cash_flow(mode, currency_of(case)))
    return panel_or_reason("cash-flow", title, "", None, reason)


def replacement_note(mode: ModeCase) -> str:
    """A further sentence for the caption of a cash flow, if the line dips."""
    return " Worn equipment is replaced." * any(each.life_years < _years_shown(mode) for each in purchases(mode))


def assumptions_panel(case: BusinessCase, limit: int = MAX_ASSUMPTIONS) -> Panel:
    hint = "What you can expect to save a year by learning the true value before you choose a mode."
    reason = nothing_to_find_out(case) if case.modes else NO_MODES
    return panel_or_reason("worth-knowing", "What is worth knowing", hint, _assumptions(case, limit), reason)


def _modes(case: BusinessCase) -> go.Figure:
    modes, currency, tonnes = case.modes, currency_of(case), in_tonnes(case)
    chart = new_bar_chart("Chance of being best", [mode.title for mode in modes], _ROW_PX)
    chart.update_xaxes(showline=True, linecolor=palette.MUTED, fixedrange=True, anchor="y")
    style = chart.layout.xaxis.to_plotly_json()
    titles = (f"Cost ({currency} a year)", f"CO2 ({'t' if tonnes else 'kg'} a year)")
    for number, (title, domain) in enumerate(zip(titles, _DOMAINS[1:], strict=True), 2):
        axis = style | {"title": style["title"] | {"text": escape(title)}, "domain": domain, "nticks": 4}
        chart.update_layout({f"xaxis{number}": axis | {"zeroline": False, "tickangle": 0}})
    ticks = {"tickvals": [0, 0.5, 1], "tickformat": ".0%"}
    chart.update_layout(xaxis={"domain": _DOMAINS[0], "range": [0, 1.3], **ticks})
    shares = [mode.choice_share for mode in modes]
    chart.add_bar(
        x=shares,
        y=list(range(len(modes))),
        orientation="h",
        width=0.5,
        marker_color=[palette.mode_colour(mode.mode) for mode in modes],
        hovertext=[hover(mode.title, f"Best in {chance(mode.choice_share)} of the futures") for mode in modes],
        hoverinfo="text",
    )
    for row, share in enumerate(shares):
        chart.add_annotation(x=share, y=row, text=escape(chance(share)), xanchor="left", xshift=3, showarrow=False)
    _add_ranges(
        chart,
        2,
        modes,
        [mode.annual_cost for mode in modes],
        lambda each: (money_range(each, currency), money_within(each.p50, currency, each)),
    )
    _add_ranges(
        chart,
        3,
        modes,
        [mode.annual_co2_kg for mode in modes],
        lambda each: (mass_range(each, tonnes), rough_mass(each.p50, each, tonnes)),
        KG_PER_TONNE if tonnes else 1,
    )
    return chart


def _add_ranges(
    chart: go.Figure,
    axis: int,
    modes: Sequence[ModeCase],
    spreads: Sequence[Percentiles],
    write: Callable[[Percentiles], tuple[str, str]],
    unit: float = 1,
) -> None:
    """`write` gives the text of a range and of its median."""
    least, most = min(each.p10 for each in spreads) / unit, max(each.p90 for each in spreads) / unit
    margin = 0.04 * (most - least if most - least > 1e-6 * most else most or 25)
    chart.update_layout({f"xaxis{axis}": {"range": [least - margin, most + margin]}})
    for row, (mode, spread) in enumerate(zip(modes, spreads, strict=True)):
        colour, (label, median) = palette.mode_colour(mode.mode), write(spread)
        low, middle, high = (value / unit for value in (spread.p10, spread.p50, spread.p90))
        unserved = [f"{orders_text(mode.unserved_orders)} unserved a year"] * bool(mode.unserved_orders)
        chart.add_scatter(
            x=[low, middle, high],
            y=[row + _BAR_OFFSET] * 3,
            xaxis=f"x{axis}",
            mode="lines+markers",
            line={"color": palette.translucent(colour, 0.45), "width": 8},
            marker={
                "size": [0, 11, 0],
                "color": "white" if mode.unserved_orders else colour,
                "opacity": 1,
                "line": {"color": colour, "width": 2},
            },
            cliponaxis=False,
            hovertext=hover(mode.title, label, f"Median {median}", *unserved),
            hoverinfo="text",
        )
        # A label near an edge grows inwards, so that it stays over its own axis.
        third = int(3 * (middle - least + margin) / (most - least + 2 * margin))
        x, anchor = ((low, "left"), (middle, "center"), (high, "right"))[third]
        position = {"x": x, "xref": f"x{axis}", "xanchor": anchor, "y": row + _BAR_OFFSET, "yshift": 14}
        chart.add_annotation(text=escape(label), font_size=12, showarrow=False, **position)


def _years_shown(mode: ModeCase) -> int:
    """The longest life of what it buys. A later end would count a second purchase, but little of what that saves."""
    life = max((each.life_years for each in purchases(mode)), default=math.inf)
    return int(min(max(life, 1), len(mode.cash_flow) - 1))


def _cash_flow(mode: ModeCase, currency: str) -> go.Figure:
    years, colour = _years_shown(mode), palette.mode_colour(mode.mode)
    flow = mode.cash_flow[: years + 1]
    chart = new_chart("Years after the purchase", f"Cumulative cash flow ({currency})", 300)
    amounts = [rough_money(amount, currency) for amount in flow]
    moments = ["At the start", *(f"After {counted(year, 'year')}" for year in range(1, years + 1))]
    chart.add_scatter(
        x=list(range(years + 1)),
        y=flow,
        mode="lines+markers",
        line={"color": colour, "width": 3},
        fill="tozeroy",
        fillcolor=palette.translucent(colour, 0.1),
        cliponaxis=False,
        hovertext=[hover(*lines) for lines in zip(moments, amounts, strict=True)],
        hoverinfo="text",
    )
    chart.add_annotation(x=years, y=flow[-1], text=escape(amounts[-1]), xanchor="left", xshift=6, showarrow=False)
    payback = mode.payback_years
    if mode.investment and payback is not None and payback <= years:
        marker = {"color": "white", "size": 13, "line": {"color": palette.INK, "width": 3}}
        chart.add_scatter(x=[payback], y=[0], mode="markers", marker=marker, cliponaxis=False, hoverinfo="skip")
        # The line rises, so there is room below it on the right and above it on the left.
        side = 1 if payback < years / 2 else -1
        place = {"xanchor": "left" if side > 0 else "right", "xshift": 8 * side, "yshift": -15 * side}
        text = f"<b>{escape(f'Pays back in {payback_text(mode)}')}</b>"
        if any(each.life_years < payback for each in purchases(mode)):  # the line then crosses zero later, or never
            text += " if nothing wore out"
        chart.add_annotation(x=payback, y=0, text=text, showarrow=False, **place)
    elif mode.investment:
        text = "Never pays back" if payback is None else f"Does not pay back within {counted(years, 'year')}"
        chart.add_annotation(x=0, y=0, text=f"<b>{text}</b>", xanchor="left", xshift=6, yshift=12, showarrow=False)
    low, high = min(0, *flow), max(0, *flow)
    margin = 0.13 * (high - low)
    chart.update_xaxes(range=[0, years], dtick=max(round(years / 10), 1), zeroline=False, fixedrange=True)
    chart.update_yaxes(range=[low - margin, high + margin], zerolinecolor=palette.MUTED, fixedrange=True)
    return chart.update_layout(showlegend=False, margin_r=16 + LETTER_PX * len(amounts[-1]))


def _assumptions(case: BusinessCase, limit: int) -> go.Figure | None:
    shown = [each for each in case.assumptions if round(each.value_of_information, 2) > 0][:limit]
    if not shown:
        return None
    chart = new_bar_chart(f"Worth knowing ({currency_of(case)} a year)", [each.name for each in shown], 30)
    values = [each.value_of_information for each in shown]
    tips = [hover(each.name, range_text(case, each)) for each in shown]
    chart.add_bar(x=values, orientation="h", marker_color=palette.HEAT[2], hovertext=tips, hoverinfo="text")
    write_values(chart, values, [worth_text(case, each) for each in shown])
    return chart
