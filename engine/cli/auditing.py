"""The `audit` command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

from engine.cli.failing import FAULT_FOUND, plain_errors
from engine.cli.terminal import say
from engine.files.loading import read_results
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.wording import counted
from engine.modes.solving import audit
from engine.studies.comparison import Comparison
from engine.studies.entries import Entry
from engine.studies.trade_offs import Front


def audit_command(
    file: Annotated[Path, Argument(metavar="PLAN", readable=False, help="Saved by solve, compare or pareto.")],
) -> None:
    """Check a saved plan against every rule, and price it afresh."""
    with plain_errors():
        findings = [(Entry.of(plan).title, audit(plan)) for plan in _saved_plans(file)]
    for title, faults in findings:
        say(f"{title}: {counted(len(faults), 'fault')}." if faults else f"{title}: the plan passes its audit.")
        for fault in faults:
            say(f"  {fault}")
    if any(faults for _, faults in findings):
        raise typer.Exit(FAULT_FOUND)


def _saved_plans(file: Path) -> Sequence[Plan]:
    text, keys = read_results(file)
    if "rows" in keys:
        raise InputError("This is a sweep, which keeps the totals of its plans but not their tours.")
    if "plans" not in keys:
        return [Plan.from_json(text)]
    kind = Front if "objectives" in keys else Comparison
    if not (plans := kind.from_json(text).plans):
        raise InputError(f"This {kind.__name__.lower()} holds no plans.")
    return plans
