"""Hold the genetic searches against ALNS at equal time, on samples and synthetic scenarios of 60 to 100 customers.

python -m benchmarks.algorithms --workers 2
"""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

import engine
from benchmarks.arguments import argument_parser
from benchmarks.instances import cold_chain, town, van_robots
from benchmarks.speed.references import Score
from engine.modes.algorithms import ALGORITHMS
from engine.modes.compiling import ensure_compiled
from engine.modes.contestants import Contestant, contestants
from engine.modes.registry import MODES

TARGET = 0.03
SCENARIOS: dict[str, Callable[[], engine.Scenario]] = {
    "pingtan": partial(engine.load, "pingtan"),
    "suburb": partial(engine.load, "suburb"),
    "3-hour windows": partial(town, 101, 80, 4, 180),
    "1-hour windows": partial(town, 102, 100, 10, 60),
    "no windows": partial(town, 103, 60, 8, None),
    "full trucks": partial(town, 104, 100, 20, None, truck={"capacity_kg": 25, "count": 20}),
    "chilled": partial(cold_chain, 105, 80),
    "Fan's loads": partial(van_robots, 106, 100, 8),
}
CASES = {
    "truck": ("pingtan", "1-hour windows", "full trucks"),
    "mixed-fleet": ("3-hour windows", "chilled"),
    "truck-drones": ("suburb", "3-hour windows", "1-hour windows", "no windows"),
    "mobile-lockers": ("pingtan", "3-hour windows"),
    "van-robots": ("pingtan", "3-hour windows", "Fan's loads"),
}


def run(mode: str, scenario: str, method: Contestant, seconds: float, seed: int) -> Score:
    switched = SCENARIOS[scenario]().with_settings(method.switches)
    return Score.of(engine.solve(switched, mode, algorithm=method.algorithm, seconds=seconds, seed=seed))


def show(case: str, results: dict[Contestant, list[Score]]) -> None:
    costs = {method: mean(cost for *_, cost in scores) for method, scores in results.items()}
    *least_shortfall, _ = min(score for scores in results.values() for score in scores)
    alns = next(cost for method, cost in costs.items() if method.title == "ALNS")
    print(f"\n{case}: ALNS costs {alns:.2f}")
    for method, scores in results.items():
        gap, gaps = costs[method] / alns - 1, [cost / alns - 1 for *_, cost in scores]
        worse_runs = sum(shortfall != least_shortfall for *shortfall, _ in scores)
        remark = f"; {worse_runs} runs leave more orders unserved or to back-up" * bool(worse_runs)
        remark += "; MISSES THE TARGET" * (gap > TARGET and not method.is_published)
        print(f"  {method.title:28} mean {gap:+7.2%}, from {min(gaps):+7.2%} to {max(gaps):+7.2%}{remark}", flush=True)


def main() -> None:
    parser = argument_parser(__doc__, "--workers")
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=3, help="a method as published is run once")
    parser.add_argument("--baselines", action="store_true", help="also run the papers' methods with parts switched off")
    arguments = parser.parse_args()
    genetic = [name for name, algorithm in ALGORITHMS.items() if algorithm.genetic_module]
    for name in genetic:
        ensure_compiled((MODES[mode] for mode in CASES), name)
    with ProcessPoolExecutor(arguments.workers) as pool:
        jobs = {
            f"{mode}, {scenario}": {
                method: [
                    pool.submit(run, mode, scenario, method, arguments.seconds, seed)
                    for seed in range(1, 2 if method.is_published else arguments.seeds + 1)
                ]
                for method in contestants(mode).values()
                if method.algorithm != "exact" and (arguments.baselines or len(method.switches) <= 1)
            }
            for mode, scenarios in CASES.items()
            for scenario in scenarios
        }
        for case, runs in jobs.items():
            show(case, {method: [job.result() for job in own] for method, own in runs.items()})


if __name__ == "__main__":
    main()
