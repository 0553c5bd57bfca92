"""The commands. Each reads its input, calls the engine and shows the result."""

import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from engine.cli import options, streets, studies
from engine.cli.exporting import export_command
from engine.cli.failing import FAULT_FOUND, plain_errors
from engine.cli.importing import import_command
from engine.cli.lent import Dashboard, save_report
from engine.cli.services import name_services
from engine.cli.tables import show_comparison, show_plan
from engine.cli.terminal import say, tell
from engine.cli.watching import progress_shown, stop_on_interrupt, tell_remarks
from engine.files.decoding import decode
from engine.files.loading import top_level_keys
from engine.files.phrases import listed
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.wording import counted
from engine.modes.options import Options
from engine.modes.registry import MODES
from engine.modes.solving import audit
from engine.studies.comparison import Comparison, compare
from engine.studies.entries import Entry
from engine.studies.trade_offs import Front

LOOPBACK = "127.0.0.1"
_MODES_HELP = f"{', '.join(MODES)}. A variant adds settings of its own: MODE:KEY=VALUE,KEY=VALUE."

app = typer.Typer(name="lastleg", add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def main(lent: Dashboard) -> None:
    """Run the command line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show must not cost the result
    app(prog_name="lastleg", obj=lent)


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    port: Annotated[int | None, Option(min=1, max=65535, metavar="N", help="The dashboard's port.")] = None,
    host: Annotated[str, Option(metavar="ADDRESS", help="The address that the dashboard listens on.")] = LOOPBACK,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
    osrm: Annotated[str | None, Option(metavar="URL", help="An OSRM server, for driving distances.")] = None,
    osrm_walk: Annotated[str | None, Option(metavar="URL", help="A second one, for walkers and robots.")] = None,
    geocoder: Annotated[str | None, Option(metavar="URL", help="For addresses: a server, or nominatim.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler, to run the studies.")] = None,
) -> None:
    """Compare trucks, electric vans, drones, robots and parcel lockers on your own customer list.

    Without a command, this starts the dashboard.
    """
    named = {"--osrm": osrm, "--osrm-walk": osrm_walk, "--geocoder": geocoder, "--scheduler": scheduler}
    services = {flag: address for flag, address in named.items() if address is not None}
    with plain_errors():
        if context.invoked_subcommand is not None:
            if services:
                raise InputError(
                    f"{next(iter(services))} is for the dashboard here. A command takes it after its name."
                )
            if port is not None or host != LOOPBACK or no_browser:
                raise InputError("--port, --host and --no-browser are for the dashboard, and go without a command.")
        elif not host.strip():  # servers take an empty address to mean every network
            raise InputError(f"--host needs an address, such as {LOOPBACK}.")
        else:
            name_services(services)
            context.obj.start(host, port, not no_browser)


app.command("import")(import_command)
app.command("export")(export_command)


@app.command("solve")
def solve_command(
    context: typer.Context,
    source: options.Input,
    mode: Annotated[str, Option("--mode", metavar="MODE", help=f"One of {_MODES_HELP}")],
    changes: options.Changes = None,
    preset: options.Preset = None,
    suggest: options.Suggest = None,
    objective: options.Objective = "cost",
    algorithm: options.Algorithm = "alns",
    seed: options.Seed = 1,
    effort: options.Effort = "normal",
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    threads: Annotated[int, Option(metavar="N", help="Searches to run side by side; the best is kept.")] = 1,
    out: options.Out = None,
    report: options.Report = None,
) -> None:
    """Plan the day for one delivery mode."""
    with plain_errors():
        options.check_outputs(source, out=out, report=report)
        entry, scenario = Entry.parse(mode), options.prepared(source, changes, suggest, preset)
        asked = Options(objective, algorithm, seed, seconds, iterations, threads, effort=effort)
        with stop_on_interrupt() as should_stop, progress_shown() as on_progress:
            plan = entry.solve(scenario, asked, on_progress, should_stop)
        if out:
            plan.save(out)
        save_report(context, report, plan, scenario, asked)
    tell_remarks([plan])
    show_plan(plan)


@app.command("compare")
def compare_command(
    context: typer.Context,
    source: options.Input,
    modes: Annotated[
        list[str] | None,
        Option("--mode", metavar="MODE", help=f"Repeatable; by default all but same-day of {_MODES_HELP}"),
    ] = None,
    doors_only: Annotated[bool, Option("--doors-only", help="Nobody walks: every mode serves at the door.")] = False,
    changes: options.Changes = None,
    preset: options.Preset = None,
    suggest: options.Suggest = None,
    objective: options.Objective = "cost",
    algorithm: options.Algorithm = "alns",
    seed: options.Seed = 1,
    effort: options.Effort = "normal",
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    threads: Annotated[int | None, Option(metavar="N", help="Modes solved at once; by default one a core.")] = None,
    out: options.Out = None,
    report: options.Report = None,
) -> None:
    """Plan the day for several modes, and say which wins."""
    with plain_errors():
        options.check_outputs(source, out=out, report=report)
        changes = [*(changes or []), *(["pickup.doors_only=true"] if doors_only else [])]
        scenario = options.prepared(source, changes, suggest, preset)
        asked = Options(objective, algorithm, seed, seconds, iterations, effort=effort)
        with stop_on_interrupt() as should_stop, progress_shown() as on_progress:
            comparison = compare(
                scenario,
                modes or None,
                objective=objective,
                algorithm=algorithm,
                seed=seed,
                effort=effort,
                seconds=seconds,
                iterations=iterations,
                threads=threads,
                on_progress=on_progress,
                should_stop=should_stop,
            )
        if out:
            comparison.save(out)
        save_report(context, report, comparison, scenario, asked)
    tell_remarks(comparison.plans)
    if cut_short := [Entry.of(plan).title for plan in comparison.plans if plan.search and plan.search.stopped]:
        tell(f"Warning: the ranking is provisional, as the search was cut short for {listed(cut_short)}.")
    show_comparison(comparison)


for name, command in (studies.COMMANDS | streets.COMMANDS).items():
    app.command(name)(command)


@app.command("audit")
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
    try:
        text = decode(file.read_bytes(), [])
    except OSError as error:
        raise InputError(f"Cannot read {file}: {error.strerror}.") from None
    keys = top_level_keys(text)
    if "places" in keys:
        raise InputError("This is a scenario, not a plan. Make a plan from it with: lastleg solve ... --out plan.json")
    if "rows" in keys:
        raise InputError("This is a sweep, which keeps the totals of its plans but not their tours.")
    if "plans" not in keys:
        return [Plan.from_json(text)]
    kind = Front if "objectives" in keys else Comparison
    if not (plans := kind.from_json(text).plans):
        raise InputError(f"This {kind.__name__.lower()} holds no plans.")
    return plans
