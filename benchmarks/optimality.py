"""Measure how often a short ALNS run reaches the optimum that `exact` proves, on synthetic scenarios.

python -m benchmarks.optimality --optima optima.json --only exact    prove optima and cache them
python -m benchmarks.optimality --optima optima.json                 prove what is missing, then run ALNS

Only even seeds have time windows. Windows make proofs harder, so those scenarios have their own size. In `town`,
which is for trucks with drones, every customer has a window.
"""

import hashlib
import json
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from statistics import median
from typing import NamedTuple

import engine
from benchmarks.arguments import argument_parser
from benchmarks.small_instances import INSTANCES, has_windows, town
from engine.modes.registry import mode_named
from engine.modes.solve import precompile

# The number of customers without time windows, and with them.
SIZES = {
    "truck": (14, 14),
    "mixed-fleet": (10, 10),
    "truck-drones": (18, 9),
    "town": (12, 12),
    "mobile-lockers": (36, 13),
    "sidekick-drones": (7, 7),
    "van-robots": (9, 8),
}
COST_SETTINGS = {"prices", "emissions", "day", "windows", "pickup", "truck", "ev", "mobile_locker", "robot", "drone"}
COST_TOLERANCE = 1e-6  # relative
TARGET_SHARE = 0.95


class Case(NamedTuple):
    family: str  # a mode, or "town"
    seed: int
    customers: int

    @property
    def mode(self) -> str:
        return "truck-drones" if self.family == "town" else self.family

    @property
    def has_windows(self) -> bool:
        return self.family == "town" or has_windows(self.seed)

    @property
    def scenario(self) -> engine.Scenario:
        return (town if self.family == "town" else INSTANCES[self.family])(self.seed, self.customers)

    @property
    def key(self) -> str:
        """The cache key includes a hash of the scenario, so that changing a default setting invalidates the proof."""
        fields = self.scenario.model_dump(include={"places": True, "settings": COST_SETTINGS}, mode="json")
        fields["roads"] = [self.scenario.settings.roads.metric, self.scenario.settings.roads.detour]
        digest = hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:12]
        return f"{self.family} {self.customers} {self.seed} {digest}"


class Result(NamedTuple):
    unserved: int
    backup_orders: int
    cost: float
    bound: float | None
    proven: bool
    cpu_s: float
    trips: int  # drone or robot trips
    walkers: int

    def gap_to(self, optimum: "Result") -> float:
        if self[:2] != optimum[:2]:
            return float("inf" if self[:2] > optimum[:2] else "-inf")
        return self.cost / optimum.cost - 1


def run(case: Case, algorithm: str, seconds: float) -> Result:
    scenario, started = case.scenario, time.process_time()
    plan = engine.solve(scenario, case.mode, algorithm=algorithm, seconds=seconds)
    cpu_s, totals, record = time.process_time() - started, plan.totals, plan.search
    assert record is not None
    trips = len(plan.tours) - totals.vehicles
    return Result(
        totals.unserved, totals.backup_orders, totals.cost, record.bound, record.optimal, cpu_s, trips, totals.walkers
    )


def prove(cases: list[Case], seconds: float, processes: int, file: Path | None) -> dict[Case, Result]:
    """Solve each case exactly, unless the cache file already holds a proven optimum."""
    cache = json.loads(file.read_text()) if file and file.exists() else {}
    missing = [case for case in cases if not cache.get(case.key, {}).get("proven")] if seconds else []
    with ProcessPoolExecutor(processes) as pool:
        jobs = {pool.submit(run, case, "exact", seconds): case for case in missing}
        for job in as_completed(jobs):
            case, result = jobs[job], job.result()
            cache[case.key] = result._asdict()
            verdict = "proven" if result.proven else f"bound {result.bound:.4f}"
            print(f"{case.key}: {result.cost:.4f}, {verdict}, {result.cpu_s:.1f} s", flush=True)
            if file:  # write atomically, so that the run can be interrupted
                draft = file.with_name(f"{file.name}.part")
                draft.write_text(json.dumps(cache, indent=1))
                draft.replace(file)
    return {case: Result(**cache[case.key]) for case in cases if case.key in cache}


def show_proofs(family: str, optima: dict[Case, Result]) -> None:
    print(f"\n{family}")
    for windows in (False, True):
        if subset := {case: result for case, result in optima.items() if case.has_windows == windows}:
            times = [result.cpu_s for result in subset.values()]
            print(
                f"  {next(iter(subset)).customers} customers {'with' if windows else 'without'} windows: exact proved "
                f"{sum(result.proven for result in subset.values())} of {len(subset)}; CPU time median "
                f"{median(times):.1f} s, longest {max(times):.1f} s; median "
                f"{median(result.trips for result in subset.values()):g} trips by drone or robot, "
                f"{median(result.walkers for result in subset.values()):g} walkers"
            )


def show_matches(optima: dict[Case, Result], found: dict[Case, Result]) -> bool:
    """Return whether ALNS beats a proven optimum or a bound, which would mean a bug in one of the solvers."""
    gaps = {case: found[case].gap_to(optimum) for case, optimum in optima.items()}
    proven = [case for case, optimum in optima.items() if optimum.proven]
    matched = sum(abs(gaps[case]) <= COST_TOLERANCE for case in proven)
    print(f"  ALNS matched {matched} of {len(proven)} proven optima (target {TARGET_SHARE:.0%})")
    contradicts = False
    for case, optimum in optima.items():
        if not optimum.proven:
            print(f"    seed {case.seed}: not proven; ALNS is {gaps[case]:+.4%} from exact's best")
        elif abs(gaps[case]) > COST_TOLERANCE:
            print(f"    seed {case.seed}: {found[case].cost:.4f} for {optimum.cost:.4f}, gap {gaps[case]:+.4%}")
        floor = optimum._replace(cost=optimum.bound or COST_TOLERANCE)
        is_comparable = optimum.proven or found[case][:2] == optimum[:2]
        contradicts |= is_comparable and found[case].gap_to(floor) < -COST_TOLERANCE
    return contradicts


def main() -> None:
    parser = argument_parser(__doc__, "--processes")
    parser.add_argument("--modes", nargs="+", choices=SIZES, default=list(SIZES))
    parser.add_argument("--sizes", nargs=2, type=int, metavar="N", help="customers without windows, and with them")
    parser.add_argument("--seeds", type=int, default=20, help="scenarios for each mode")
    parser.add_argument("--optima", type=Path, metavar="FILE", help="caches the proofs between runs")
    parser.add_argument("--only", choices=("exact", "alns"), help="alns uses only the optima already in --optima")
    parser.add_argument("--exact-seconds", type=float, default=600)
    parser.add_argument("--alns-seconds", type=float, default=1)
    arguments = parser.parse_args()
    cases = [
        Case(family, seed, (arguments.sizes or SIZES[family])[has_windows(seed)])
        for seed in range(1, arguments.seeds + 1)
        for family in arguments.modes
    ]
    seconds = 0 if arguments.only == "alns" else arguments.exact_seconds
    optima = prove(cases, seconds, arguments.processes, arguments.optima)

    contradicted = False
    for family in arguments.modes:
        own_optima = {case: result for case, result in optima.items() if case.family == family}
        show_proofs(family, own_optima)
        if own_optima and arguments.only != "exact":
            precompile(mode_named(next(iter(own_optima)).mode))
            with ProcessPoolExecutor(arguments.processes) as pool:
                jobs = {case: pool.submit(run, case, "alns", arguments.alns_seconds) for case in own_optima}
                contradicted |= show_matches(own_optima, {case: job.result() for case, job in jobs.items()})
    if contradicted:
        raise SystemExit("ALNS beat a proven optimum or a bound, so one of the two is wrong.")


if __name__ == "__main__":
    main()
