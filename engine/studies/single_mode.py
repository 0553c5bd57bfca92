"""Solve one mode by itself."""

from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.modes.days import one_day
from engine.modes.options import DEFAULT_EFFORT, Options
from engine.modes.sites import with_needed_sites, with_sites_to_run_alone
from engine.solver.budget import OnProgress, ShouldStop
from engine.studies.compared_search import solve_compared
from engine.studies.entries import Entry
from engine.studies.start_from import StartFrom, checked_starts


def solve(
    scenario: Scenario,
    mode: str,
    *,
    objective: str = "cost",
    algorithm: str = "alns",
    seed: int = 1,
    effort: str = DEFAULT_EFFORT,
    seconds: float | None = None,
    iterations: int | None = None,
    threads: int = 1,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    start_from: StartFrom | None = None,
) -> Plan:
    """The best plan found for one mode or variant, audited and priced by the ledger.

    Give at most one of `effort` (quick, normal or thorough), `seconds` (wall time, compiling excluded) and
    `iterations`. With `iterations`, the same seed and threads give the same plan; they are generations in a genetic
    algorithm, and count for each wave in same-day. Each of `threads` runs a search of its own, except in same-day and
    the exact solver. Once `should_stop`, which every thread calls, returns true, the best plan so far is returned.
    Sites that the mode needs and the scenario lacks are suggested; `plan.scenario` holds them.
    With `start_from`, the search goes on from an earlier plan, comparison or several plans, by default only briefly.
    """
    options = Options(objective, algorithm, seed, seconds, iterations, threads, effort=effort)
    entry, scenario = Entry.parse(mode), one_day(scenario)
    starts = checked_starts(start_from, scenario, [entry], algorithm)
    completed = with_sites_to_run_alone(scenario, entry.mode, scenario.with_settings(entry.changes).settings)
    if not starts.plans:
        return entry.solve(completed, options, on_progress, should_stop)
    varied = with_needed_sites(completed.with_settings(entry.changes), [entry.mode])
    scenario = starts.with_sites(scenario, varied, [entry])
    is_short = effort is DEFAULT_EFFORT and not starts.are_for_other_way(entry, scenario)
    options = starts.options(entry, scenario, options, is_short)
    return solve_compared(entry, scenario, options, on_progress, should_stop or (lambda: False))
