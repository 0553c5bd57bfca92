"""The `audit` command."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

from engine.cli.failing import FAULT_FOUND, plain_errors
from engine.cli.saved import open_result
from engine.cli.terminal import say
from engine.model.plan import Plan
from engine.model.wording import counted
from engine.modes.auditing import audit
from engine.studies.entries import Entry


def audit_command(
    file: Annotated[Path, Argument(metavar="PLAN", readable=False, help="Saved by solve, compare or pareto.")],
) -> None:
    """Check a saved plan against every rule, and price it afresh."""
    with plain_errors():
        saved = open_result(file)
        plans = [saved] if isinstance(saved, Plan) else saved.plans
        findings = [(Entry.of(plan).title, audit(plan)) for plan in plans]
    for title, faults in findings:
        say(f"{title}: {counted(len(faults), 'fault')}." if faults else f"{title}: the plan passes its audit.")
        for fault in faults:
            say(f"  {fault}")
    if any(faults for _, faults in findings):
        raise typer.Exit(FAULT_FOUND)
