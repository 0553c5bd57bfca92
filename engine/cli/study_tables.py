"""Fronts and sweeps as tables for the terminal."""

from engine.cli.tables import show_table
from engine.cli.terminal import say
from engine.model.wording import counted
from engine.studies.measures import MEASURES
from engine.studies.sweeps.findings import Findings
from engine.studies.sweeps.grid import Point, spread
from engine.studies.trade_offs import Front


def show_front(front: Front) -> None:
    scenario, several = front.plans[0].scenario, len({point.title for point in front.points}) > 1
    measures = [MEASURES[name] for name in front.objectives]
    say(f"{scenario.name}: {measures[0].name} against {measures[1].name}, {counted(len(front.plans), 'plan')}", "bold")
    rows = [
        (
            point.title,
            *(measure.read(plan.totals, scenario.settings.prices.currency) for measure in measures),
            str(plan.totals.vehicles),
            str(plan.totals.unserved),
            ", ".join(["knee"] * point.knee + ["unbeaten"] * (several and point.unbeaten)),
        )
        for point, plan in zip(front.points, front.plans, strict=True)
    ]
    show_table(("Mode", *(measure.title for measure in measures), "Vehicles", "Unserved", ""), rows)
    say()
    say(front.verdict, style="bold")


def show_sweep(findings: Findings) -> None:
    """A table for each mode, so that the columns fit a terminal."""
    measures = list(dict.fromkeys(MEASURES[name] for name in (findings.objective, "cost", "co2")))
    say(f"{findings.scenario.name}: {counted(len(findings.grid.spots), 'point')}", style="bold")
    where = ["Change"] if findings.grid.tornado else [axis.name for axis in findings.grid.axes]
    headings = (*where, measures[0].title, "Spread", *(each.title for each in measures[1:]), "Back-up", "Unserved")

    def figures(point: Point) -> list[str]:
        if point.plan is None:
            return ["failed" if point.error else "not solved"]
        totals = point.plan.totals
        first, *others = (measure.read(totals, findings.currency) for measure in measures)
        noise = measures[0].write_gap(spread([point], measures[0]), findings.currency) * (len(point.seeds) > 1)
        return [first, noise, *others, str(totals.backup_orders), str(totals.unserved)]

    for entry in findings.entries:
        say()
        say(entry.title, style="bold")
        show_table(headings, [(*_values(findings, point), *figures(point)) for point in findings.given(entry)])
    say()
    for number, sentence in enumerate(findings.sentences):
        say(sentence, style=None if number else "bold")


def _values(findings: Findings, point: Point) -> list[str]:
    grid = findings.grid
    if grid.tornado:
        return [grid.describe(point.spot, findings.currency)]
    return [
        axis.write(value, findings.currency) for axis, value in zip(grid.axes, grid.filled(point.spot), strict=True)
    ]
