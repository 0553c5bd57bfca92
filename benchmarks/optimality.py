"""How often a short ALNS run reaches the optimum that HiGHS proves, on synthetic scenarios.

python -m benchmarks.optimality --optima optima.json --only exact    prove, and keep the proofs
python -m benchmarks.optimality --optima optima.json                 prove what is missing, then run ALNS

Odd seeds have no time windows. Even seeds have, which makes proofs harder, so they get a size of their own.
"""

import argparse
import hashlib
import json
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from statistics import median
from typing import NamedTuple

import engine
from benchmarks.small_instances import INSTANCES, has_windows
from engine.modes.registry import mode_named
from engine.modes.solving import warm_up

# Customers without time windows, and with them.
SIZES = {"truck-drones": (18, 9), "mobile-lockers": (36, 13), "sidekick-drones": (7, 7)}
PRICED_BY = {"prices", "emissions", "day", "windows", "pickup", "truck", "mobile_locker", "robot", "drone"}
SAME_COST = 1e-6  # relative
TARGET_SHARE = 0.95


class Case(NamedTuple):
    mode: str
    seed: int
    customers: int

    @property
    def scenario(self) -> engine.Scenario:
        return INSTANCES[self.mode](self.seed, self.customers)

    @property
    def key(self) -> str:
        """It holds a digest of the scenario, so that a kept proof is dropped when a default setting changes."""
        fields = self.scenario.model_dump(include={"places": True, "settings": PRICED_BY}, mode="json")
        fields["roads"] = [self.scenario.settings.roads.metric, self.scenario.settings.roads.detour]
        digest = hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:12]
        return f"{self.mode} {self.customers} {self.seed} {digest}"


class Result(NamedTuple):
    unserved: int
    backup_orders: int
    cost: float
    bound: float | None
    proven: bool
    cpu_s: float
    trips: int  # of drones or robots
    walkers: int

    def gap_to(self, optimum: "Result") -> float:
        if self[:2] != optimum[:2]:
            return float("inf" if self[:2] > optimum[:2] else "-inf")
        return self.cost / optimum.cost - 1


def run(case: Case, algorithm: str, seconds: float) -> Result:
    scenario, began = case.scenario, time.process_time()
    plan = engine.solve(scenario, case.mode, algorithm=algorithm, seconds=seconds)
    cpu_s, totals, record = time.process_time() - began, plan.totals, plan.search
    assert record is not None
    trips = len(plan.tours) - totals.vehicles
    return Result(
        totals.unserved, totals.backup_orders, totals.cost, record.bound, record.optimal, cpu_s, trips, totals.walkers
    )


def prove(cases: list[Case], seconds: float, processes: int, file: Path | None) -> dict[Case, Result]:
    """A kept result that is no proof is tried again."""
    kept = json.loads(file.read_text()) if file and file.exists() else {}
    missing = [case for case in cases if not kept.get(case.key, {}).get("proven")] if seconds else []
    with ProcessPoolExecutor(processes) as pool:
        jobs = {pool.submit(run, case, "exact", seconds): case for case in missing}
        for job in as_completed(jobs):
            case, result = jobs[job], job.result()
            kept[case.key] = result._asdict()
            verdict = "proven" if result.proven else f"bound {result.bound:.4f}"
            print(f"{case.key}: {result.cost:.4f}, {verdict}, {result.cpu_s:.1f} s", flush=True)
            if file:  # whole or not at all, so that a run can be broken off
                draft = file.with_name(f"{file.name}.part")
                draft.write_text(json.dumps(kept, indent=1))
                draft.replace(file)
    return {case: Result(**kept[case.key]) for case in cases if case.key in kept}


def show_proofs(mode: str, optima: dict[Case, Result]) -> None:
    print(f"\n{mode}")
    for windows in (False, True):
        if some := {case: result for case, result in optima.items() if has_windows(case.seed) == windows}:
            times = [result.cpu_s for result in some.values()]
            print(
                f"  {next(iter(some)).customers} customers {'with' if windows else 'without'} windows: HiGHS proved "
                f"{sum(result.proven for result in some.values())} of {len(some)}; CPU time median "
                f"{median(times):.1f} s, longest {max(times):.1f} s; median "
                f"{median(result.trips for result in some.values()):g} trips by drone or robot, "
                f"{median(result.walkers for result in some.values()):g} walkers"
            )


def show_matches(optima: dict[Case, Result], found: dict[Case, Result]) -> bool:
    """Returns whether ALNS contradicts a proof or a bound, which would be a fault in one of them."""
    gaps = {case: found[case].gap_to(optimum) for case, optimum in optima.items()}
    proven = [case for case, optimum in optima.items() if optimum.proven]
    matched = sum(abs(gaps[case]) <= SAME_COST for case in proven)
    print(f"  ALNS matched {matched} of {len(proven)} proven optima (target {TARGET_SHARE:.0%})")
    contradicts = False
    for case, optimum in optima.items():
        if not optimum.proven:
            print(f"    seed {case.seed}: not proven; ALNS is {gaps[case]:+.4%} from HiGHS's best")
        elif abs(gaps[case]) > SAME_COST:
            print(f"    seed {case.seed}: {found[case].cost:.4f} for {optimum.cost:.4f}, gap {gaps[case]:+.4%}")
        floor = optimum._replace(cost=optimum.bound or SAME_COST)
        contradicts |= (optimum.proven or found[case][:2] == optimum[:2]) and found[case].gap_to(floor) < -SAME_COST
    return contradicts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--modes", nargs="+", choices=SIZES, default=list(SIZES))
    parser.add_argument("--sizes", nargs=2, type=int, metavar="N", help="customers without windows, and with them")
    parser.add_argument("--seeds", type=int, default=20, help="scenarios for each mode")
    parser.add_argument("--processes", type=int, default=1, help="runs at a time; each needs a core to itself")
    parser.add_argument("--optima", type=Path, metavar="FILE", help="keeps HiGHS's results between runs")
    parser.add_argument("--only", choices=("exact", "alns"), help="alns takes whatever --optima holds")
    parser.add_argument("--exact-seconds", type=float, default=600)
    parser.add_argument("--alns-seconds", type=float, default=1)
    arguments = parser.parse_args()
    cases = [
        Case(mode, seed, (arguments.sizes or SIZES[mode])[has_windows(seed)])
        for seed in range(1, arguments.seeds + 1)
        for mode in arguments.modes
    ]
    seconds = 0 if arguments.only == "alns" else arguments.exact_seconds
    optima = prove(cases, seconds, arguments.processes, arguments.optima)

    contradicted = False
    for mode in arguments.modes:
        own = {case: result for case, result in optima.items() if case.mode == mode}
        show_proofs(mode, own)
        if own and arguments.only != "exact":
            warm_up(mode_named(mode))
            with ProcessPoolExecutor(arguments.processes) as pool:
                jobs = {case: pool.submit(run, case, "alns", arguments.alns_seconds) for case in own}
                contradicted |= show_matches(own, {case: job.result() for case, job in jobs.items()})
    if contradicted:
        raise SystemExit("ALNS beat a proven optimum or a bound, so one of the two is wrong.")


if __name__ == "__main__":
    main()
