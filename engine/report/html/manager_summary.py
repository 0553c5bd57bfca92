"""The first page of a report with a business case. Its rows and lines are limited, so that it fits one sheet."""

from collections.abc import Sequence

from engine.model.wording import counted, money
from engine.report import palette
from engine.report.charts.business_case import cash_flow_panel, replacement_note
from engine.report.html.components import Drawings, bullets, paragraph, side_by_side
from engine.report.markup import callout_html, heading_html
from engine.report.tables import business_case as tables
from engine.report.tables.scoreboard import findings_html
from engine.report.text import with_setting_names
from engine.studies.business_case.document import BusinessCase, District, ModeCase
from engine.studies.business_case.verdict import FIND_OUT, PURCHASE, STILL_OPEN

MAX_GROUNDS, MAX_MODES, MAX_ASSUMPTIONS, MAX_WARNINGS = 4, 4, 2, 3
CHART_PX = 220
_COLUMNS = ("Mode", "Chance of being best", "Saving a year")


def manager_summary(case: BusinessCase, failures: Sequence[str], cautions: Sequence[str], drawings: Drawings) -> str:
    """The case must have modes. `failures` are those of audits, and `cautions` are about the run."""
    winner, mode = case.modes[0], tables.challenger(case)
    headline, *lines = case.verdict.splitlines() or [""]
    grounds = [line for line in lines if not line.startswith((PURCHASE, FIND_OUT, STILL_OPEN))]  # said elsewhere
    verdict = "\n".join([_recommendation(case), headline, *grounds[: MAX_GROUNDS - 1]])
    html = findings_html(verdict, palette.mode_colour(winner.mode), final=True)
    if mode:
        title = "The investment" if mode is winner else "The best alternative"
        html += heading_html(f"{title}: {tables.mode_name(mode.title)} in place of {tables.mode_name(case.baseline)}")
        html += tables.payback_figures_html(case, mode)
        html += side_by_side(_modes(case), _cash_flow(case, mode, drawings))
        html += side_by_side(
            heading_html("What to find out first") + bullets(_find_out(case)),
            heading_html("Where to pilot") + bullets(_pilot(case)),
        )
    else:
        html += tables.modes_html(case)
    return html + _warnings(failures, [*cautions, *case.warnings]) + paragraph(_basis(case), "aside basis")


def _recommendation(case: BusinessCase) -> str:
    winner = case.modes[0]
    if len(case.modes) == 1:
        return f"No recommendation: only {tables.mode_name(winner.title)} could be assessed."
    action = f"{'keep' if winner.title == case.baseline else 'change to'} {tables.mode_name(winner.title)}"
    if not case.assumptions:
        return f"Recommendation: {action}. How sure this is has not been tested."
    if STILL_OPEN in case.verdict.splitlines():
        return f"Recommendation: do not commit yet. The likeliest course is to {action}, but the choice is still open."
    return f"Recommendation: {action}."


def _modes(case: BusinessCase) -> str:
    rows = [{name: row[name] for name in _COLUMNS} for row in tables.mode_rows(case)[:MAX_MODES]]
    hint = f"The first {MAX_MODES} of {len(case.modes)}. " * (len(case.modes) > MAX_MODES)
    hint += tables.LIKELY * bool(case.assumptions)
    return heading_html("The options", hint) + tables.rows_html(rows, tables.mode_colours(case))


def _cash_flow(case: BusinessCase, mode: ModeCase, drawings: Drawings) -> str:
    panel = cash_flow_panel(case, mode)
    if panel.figure:
        panel.figure.update_layout(height=CHART_PX, yaxis_title_text="")
        panel = panel._replace(hint=f"In {tables.currency_of(case)}, not discounted.{replacement_note(mode)}")
    return drawings.chart(panel)


def _find_out(case: BusinessCase) -> list[str]:
    lines = []
    for each in case.assumptions[:MAX_ASSUMPTIONS]:
        if round(each.value_of_information, 2) > 0:
            line = f"{each.name}, taken as {tables.value_text(case, each, each.value)}. "
            line += f"Knowing it is worth about {tables.worth_text(case, each)} a year."
            lines.append(" ".join([line, *(f"{text} would win." for text in tables.break_even_texts(case, each)[:1])]))
    return lines or [tables.nothing_to_find_out(case)]


def _pilot(case: BusinessCase) -> list[str]:
    if not case.districts:
        return [f"No option plans differently from {tables.mode_name(case.baseline)}, so there is nothing to pilot."]

    def described(district: District) -> str:
        amount = money(abs(district.saving_per_order), tables.currency_of(case))
        effect = f"saves {amount}" if district.saving_per_order >= 0 else f"costs {amount} more"
        return f"{district.name}: it {effect} an order, on about {tables.orders_text(district.orders)} a day."

    best, *others = case.districts
    if round(best.saving_per_order, 2) <= 0:
        return ["Nowhere: no district saves money.", f"The nearest is {described(best)}"]
    if not others:
        return [f"The customers form one district, {described(best)}"]
    start = "Start" if case.districts_of == case.modes[0].title else "If you try the alternative, start"
    return [f"{start} in {described(best)}", f"The weakest is {described(others[-1])}"]


def _warnings(failures: Sequence[str], warnings: Sequence[str]) -> str:
    lines = list(dict.fromkeys(map(with_setting_names, [*failures, *warnings])))
    headline = "Do not rely on these figures" if failures else "Warnings"
    if len(lines) > MAX_WARNINGS:
        headline += f" (the first {MAX_WARNINGS} of {len(lines)}; all are in the next section)"
    return callout_html("error" if failures else "warning", headline, lines[:MAX_WARNINGS])


def _basis(case: BusinessCase) -> str:
    futures = (
        f"Each option was priced for a year under {counted(case.draws, 'plausible future')}: "
        "combinations of prices, wages and working times, each within its estimated range. "
    )
    return futures * bool(case.assumptions) + (
        f"Savings are against well-planned routes with {tables.mode_name(case.baseline)}, "
        "after depreciation and before tax. Payback is the investment over the annual saving before depreciation. "
        "The next section gives the ranges, and what the method leaves out."
    )
