"""Measure a fresh comparison, and how soon and how well it follows a change: with --start-from and in the dashboard."""

import math
import subprocess
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import cache
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import engine
from benchmarks.speed.processes import LASTLEG
from benchmarks.speed.references import Score, best_long_runs, show_gaps
from benchmarks.speed.report import NAME_WIDTH, Table, Target, format_value, worst_mode_target
from engine import Comparison, Plan, Scenario
from engine.modes.registry import STANDARD_MODES
from engine.report.tables.scoreboard import scoreboard_html
from engine.studies.workers.pool import Pool
from engine.travel.matrices import with_places
from engine.workspace.workspace import Workspace

SAMPLE = "pingtan"
LONG_RUN_S = 60
FRESH_S, NEW_FIGURES_S, SETTLED_S, START_FROM_RATIO, FRESH_GAP, UPDATE_GAP = 10, 0.5, 3, 0.4, 1, 2  # the targets
SOLVED_MODES = ("truck", "van-robots", "sidekick-drones")  # the shortest budget, a middling one and the longest
POLL_S = 0.02
UNCHANGED = "Nothing"


def _with_dragged_depot(scenario: Scenario) -> Scenario:
    """It moves by about 1.6 km."""
    moved = {
        depot.id: depot.model_copy(update={"lon": depot.point[0] + 0.012, "lat": depot.point[1] - 0.01})
        for depot in scenario.of_kind("depot")
    }
    return with_places(scenario, [moved.get(place.id, place) for place in scenario.places])


CHANGES: dict[str, Callable[[Scenario], Scenario]] = {
    "A price": lambda scenario: scenario.with_settings({"prices.fuel_per_l": 12}),
    "A time": lambda scenario: scenario.with_settings({"truck.service_min": 2}),
    "A capacity": lambda scenario: scenario.with_settings({"truck.capacity_kg": 150}),
    "A dragged depot": _with_dragged_depot,
}


class Run(NamedTuple):
    seconds: float
    result: str  # the text of its file

    @property
    def plans(self) -> Sequence[Plan]:
        return Comparison.from_json(self.result).plans


def fresh_comparison(arguments: Namespace) -> Iterator[Target]:
    runs = [_fresh(UNCHANGED), *(_run("compare", UNCHANGED) for _ in range(arguments.repeats - 1))]
    yield Target("`lastleg compare`, start-up included", median(run.seconds for run in runs), FRESH_S, "s")
    plans = runs[0].plans
    references = best_long_runs({plan.mode: plan.scenario for plan in plans}, LONG_RUN_S, arguments)
    gaps = show_gaps("Pingtan", {plan.mode: Score.of(plan) for plan in plans}, references)
    yield worst_mode_target("`lastleg compare`: gap to the long runs", gaps, FRESH_GAP, "%")


def start_from(arguments: Namespace) -> Iterator[Target]:
    """`solve` has no target, because a quick mode's search is shorter than the start-up."""
    headings = ["Command", "Change".ljust(NAME_WIDTH), "Fresh", "--start-from", "Ratio", "Worst gap"]
    table, ratios, gaps = Table("With --start-from, against a fresh command", headings, 28), {}, {}

    def measure(change: str, fresh: Run, start: Run, *command: str) -> tuple[float, float]:
        runs = [_run(command[0], change, *command[1:], start=start) for _ in range(arguments.repeats)]
        seconds, kind = median(run.seconds for run in runs), Plan if command[0] == "solve" else Comparison
        ours, theirs = (kind.from_json(run.result) for run in (runs[0], fresh))
        gap = _worst_gap(*([each] if isinstance(each, Plan) else each.plans for each in (ours, theirs)))
        times = format_value(fresh.seconds, "s"), format_value(seconds, "s")
        table.add(" ".join(command), change, *times, f"{seconds / fresh.seconds:.2f}", format_value(gap, "%"))
        return seconds / fresh.seconds, gap

    for change in CHANGES:
        ratios[change], gaps[change] = measure(change, _fresh(change), _fresh(UNCHANGED), "compare")
    for mode in SOLVED_MODES:
        fresh, start = (_run("solve", change, "--mode", mode) for change in ("A price", UNCHANGED))
        measure("A price", fresh, start, "solve", "--mode", mode)
    yield _worst("`compare --start-from`: share of a fresh one's time", ratios, START_FROM_RATIO, "")
    yield _worst("`compare --start-from`: gap to a fresh one", gaps, UPDATE_GAP, "%")


def updates(arguments: Namespace) -> Iterator[Target]:
    """Time the dashboard's workspace and workers, up to the HTML of the table, without a browser."""
    fresh = {change: _fresh(change).plans for change in CHANGES}
    headings = ["Change", "First figures", "All rows", "Finished", f"Worst gap at {SETTLED_S} s"]
    table, waits, gaps = Table("The dashboard's update after a change", headings, NAME_WIDTH), {}, {}
    with closing(Pool(STANDARD_MODES.values())) as pool:
        compared = Workspace(_scenario(UNCHANGED))
        compared.compare(pool)
        while compared.solving or pool.warming_up:
            time.sleep(POLL_S)
        for change in CHANGES:
            found = [_update(pool, compared, change, fresh[change]) for _ in range(arguments.repeats)]
            *seconds, gaps[change] = map(median, zip(*found, strict=True))
            waits[change] = seconds[0]
            table.add(change, *(format_value(each, "s") for each in seconds), format_value(gaps[change], "%"))
    yield _worst("Update: new figures", waits, NEW_FIGURES_S, "s")
    yield _worst(f"Update: gap to a fresh comparison after {SETTLED_S} s", gaps, UPDATE_GAP, "%")


def _update(pool: Pool, compared: Workspace, change: str, fresh: Sequence[Plan]) -> tuple[float, ...]:
    """The seconds until the first figures, until every mode has some, and until the end. Then the gap."""
    work, scenario = Workspace(compared.scenario, run=compared.run), _scenario(change)
    started, first_s, all_s, in_time = time.monotonic(), None, None, list[Plan]()
    work.edit(scenario)
    work.follow_changes(pool)
    run = work.run
    assert run and run is not compared.run
    while True:
        is_pending, plans = run.pending, run.plans
        if plans and first_s is None:
            scoreboard_html(run.interim)
            first_s = time.monotonic() - started
        seconds = time.monotonic() - started
        in_time = plans if seconds <= SETTLED_S else in_time
        all_s = all_s or (seconds if len(plans) == len(fresh) else None)
        if not is_pending:
            return first_s or math.inf, all_s or math.inf, seconds, _worst_gap(in_time, fresh)
        time.sleep(POLL_S)


def _worst_gap(plans: Sequence[Plan], fresh: Sequence[Plan]) -> float:
    """In percent. It is infinite if a mode has no plan."""
    scores = {plan.mode: Score.of(plan) for plan in plans}
    return max((scores[plan.mode].gap_to(Score.of(plan)) or 0) if plan.mode in scores else math.inf for plan in fresh)


def _worst(name: str, by_change: dict[str, float], limit: float, unit: str) -> Target:
    return worst_mode_target(name, {change.lower(): value for change, value in by_change.items()}, limit, unit)


def _scenario(change: str) -> Scenario:
    return engine.load(SAMPLE) if change == UNCHANGED else CHANGES[change](engine.load(SAMPLE))


@cache
def _fresh(change: str) -> Run:
    return _run("compare", change)


def _run(command: str, change: str, *options: str, start: Run | None = None) -> Run:
    with TemporaryDirectory() as folder:
        source, earlier, out = (Path(folder) / f"{name}.json" for name in ("scenario", "earlier", "result"))
        line = [*LASTLEG, command, SAMPLE if change == UNCHANGED else str(source), *options, "--out", str(out)]
        _scenario(change).save(source)
        if start:
            earlier.write_text(start.result, encoding="utf-8")
            line += ["--start-from", str(earlier)]
        started = time.monotonic()
        subprocess.run(line, check=True, capture_output=True)
        return Run(time.monotonic() - started, out.read_text(encoding="utf-8"))
