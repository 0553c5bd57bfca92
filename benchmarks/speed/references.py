"""Long searches that short ones are held against. They can be kept in a file, as they take most of the time."""

import hashlib
import json
import math
from argparse import Namespace
from collections.abc import Mapping
from concurrent.futures import as_completed
from typing import NamedTuple

import engine
from benchmarks.speed.processes import separate_pool
from benchmarks.speed.report import NAME_WIDTH, Table, figure

FIRST_SEED = 101  # short runs have seed 1, so none is the start of a long one


class Standing(NamedTuple):
    """In the order in which the search ranks plans."""

    unserved: int
    backup_orders: int
    cost: float

    @classmethod
    def of(cls, plan: engine.Plan) -> "Standing":
        return cls(plan.totals.unserved, plan.totals.backup_orders, plan.totals.cost)

    def gap_to(self, reference: "Standing | None") -> float | None:
        """In percent. No saving makes up for more orders unserved, or left to back-up."""
        if reference is None:
            return None
        return math.inf if self[:2] > reference[:2] else 100 * (self.cost / reference.cost - 1)


def best_long_runs(
    scenarios: Mapping[str, engine.Scenario], seconds: float, arguments: Namespace
) -> dict[str, Standing | None]:
    """For each mode and its scenario: the best of the kept runs, once there are `--long-runs` of them."""
    path, seconds = arguments.references, arguments.long_seconds or seconds
    kept = json.loads(path.read_text(encoding="utf-8")) if path and path.exists() else {}
    runs = {mode: kept.setdefault(_key(scenario, mode, seconds), {}) for mode, scenario in scenarios.items()}
    seeds = range(FIRST_SEED, FIRST_SEED + arguments.long_runs)
    if wanted := [(mode, seed) for mode in scenarios for seed in seeds if str(seed) not in runs[mode]]:
        print(f"\nLong runs to make: {len(wanted)}, of {seconds:g} s each.", flush=True)
        with separate_pool(arguments.workers) as pool:
            jobs = {pool.submit(_solve, scenarios[mode], mode, seconds, seed): (mode, seed) for mode, seed in wanted}
            for job in as_completed(jobs):
                mode, seed = jobs[job]
                runs[mode][str(seed)] = job.result()
                if path:
                    path.write_text(json.dumps(kept, indent=1), encoding="utf-8")
    return {mode: min((Standing(*run) for run in found.values()), default=None) for mode, found in runs.items()}


def _key(scenario: engine.Scenario, mode: str, seconds: float) -> str:
    """With a hash, so that a run is never held against one on other places or settings."""
    digest = hashlib.sha256(scenario.to_json().encode()).hexdigest()[:12]
    return f"{scenario.name} ({digest}), {mode}, {seconds:g} s"


def _solve(scenario: engine.Scenario, mode: str, seconds: float, seed: int) -> Standing:
    return Standing.of(engine.solve(scenario, mode, seconds=seconds, seed=seed))


def show_gaps(
    title: str, standings: Mapping[str, Standing], references: Mapping[str, Standing | None]
) -> dict[str, float | None]:
    gaps = {mode: standing.gap_to(references[mode]) for mode, standing in standings.items()}
    if any(references.values()):
        headings = ["Mode", "Cost".rjust(9), "Back-up", "Long run".rjust(9), "Its back-up", "Gap"]
        table = Table(f"{title}: against the best long run", headings, NAME_WIDTH)
        for mode, ours in standings.items():
            if theirs := references[mode]:
                cells = (cell for each in (ours, theirs) for cell in (f"{each.cost:,.2f}", str(each.backup_orders)))
                table.add(mode, *cells, figure(gaps[mode], "%"))
    return gaps
