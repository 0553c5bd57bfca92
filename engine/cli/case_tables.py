"""A business case for the terminal: its four questions in order, in tables that fit 80 columns."""

from collections.abc import Sequence

from engine.cli.tables import show_table
from engine.cli.terminal import print_stdout
from engine.model.wording import counted
from engine.report.maps.districts import districts_hint
from engine.report.tables import business_case as tables
from engine.studies.business_case.document import BusinessCase
from engine.studies.business_case.verdict import FIND_OUT, PURCHASE

MAX_ASSUMPTIONS = 5


def show_case(case: BusinessCase) -> None:
    """The case must have modes."""
    basis = f"{counted(case.draws, 'draw')}, on {counted(len(case.days), 'planned day')}"
    print_stdout(f"{case.scenario.name}: {basis}", style="bold")
    for number, answer in enumerate((_modes, _purchases, _assumptions, _districts)):
        print_stdout()
        print_stdout(f"{number + 1}. {tables.QUESTIONS[number]}", style="bold")
        answer(case)
    print_stdout()
    print_stdout("What the method leaves out", style="bold")
    for limit in case.limits:
        print_stdout(f"- {limit}")


def _modes(case: BusinessCase) -> None:
    for line in case.verdict.splitlines():
        if not line.startswith((PURCHASE, FIND_OUT)):
            print_stdout(line)
    rows = tables.mode_rows(case)
    _show(rows, "Mode", "Chance of being best", "Beats the baseline", "Saving a year")
    _show(rows, "Mode", "Cost a year", "CO2 a year", "Unserved a year")
    if case.assumptions:
        print_stdout()
        print_stdout(tables.LIKELY)


def _purchases(case: BusinessCase) -> None:
    if (mode := tables.challenger(case)) is None:
        print_stdout("Nothing: only the baseline was assessed.")
        return
    print_stdout(f"{mode.title}:" if mode is case.winner else f"Nothing. The best alternative: {mode.title}.")
    for label, value, remark in tables.payback_figures(case, mode):
        print_stdout(f"  {label}: {value}. {remark}.")
    _show(tables.equipment_rows(case, mode))
    if len(case.modes) > 2:
        _show(tables.payback_rows(case), "Mode", "Investment", "Saving a year", "Payback")


def _assumptions(case: BusinessCase) -> None:
    shown = case.assumptions[:MAX_ASSUMPTIONS]
    if not any(each.value_of_information for each in shown):
        print_stdout(tables.nothing_to_find_out(case))
    for sentence in filter(None, (each.sentence for each in shown)):
        print_stdout(sentence)
    rows = [{"Key": each.key, **row} for each, row in zip(shown, tables.assumption_rows(case, len(shown)), strict=True)]
    _show(rows, "Key", "Range", "Worth knowing, a year")


def _districts(case: BusinessCase) -> None:
    print_stdout(districts_hint(case))
    _show(tables.district_rows(case))


def _show(rows: Sequence[tables.Row], *columns: str) -> None:
    """Print those of the columns that the rows have, or by default all."""
    if rows:
        headings = [name for name in columns or rows[0] if name in rows[0]]
        show_table(headings, ([row[name] for name in headings] for row in rows))
