"""Every algorithm at equal time, over several seeds, on the samples and on small synthetic scenarios.

python -m benchmarks.algorithms --workers 2
"""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

import engine
from benchmarks import small_instances
from engine.modes.contestants import contestants
from engine.modes.registry import mode_named
from engine.modes.solving import warm_up

Standing = tuple[int, int, float]  # unserved, by back-up, cost

CASES: dict[str, tuple[str, Callable[[], engine.Scenario]]] = {
    "truck, pingtan": ("truck", partial(engine.load, "pingtan")),
    "mixed-fleet, cold-chain": ("mixed-fleet", partial(engine.load, "cold-chain")),
    "truck-drones, suburb": ("truck-drones", partial(engine.load, "suburb")),
    "truck-drones, 14 customers": ("truck-drones", partial(small_instances.truck_drones, 21, 14)),
    "sidekick-drones, 7 customers": ("sidekick-drones", partial(small_instances.sidekick_drones, 21, 7)),
    "mobile-lockers, pingtan": ("mobile-lockers", partial(engine.load, "pingtan")),
    "mobile-lockers, 24 customers": ("mobile-lockers", partial(small_instances.mobile_lockers, 21, 24)),
    "van-robots, van-robots": ("van-robots", partial(engine.load, "van-robots")),
}


def run(case: str, title: str, seconds: float, seed: int) -> Standing:
    mode, make = CASES[case]
    racer = contestants(mode)[title]
    plan = engine.solve(
        make().with_settings(racer.switches), mode, algorithm=racer.algorithm, seconds=seconds, seed=seed
    )
    return plan.totals.unserved, plan.totals.backup_orders, plan.totals.cost


def show(case: str, results: dict[str, list[Standing]]) -> None:
    *fewest, best = min(standing for standings in results.values() for standing in standings)
    print(f"\n{case}: best cost {best:.2f}")
    for title, standings in results.items():
        gaps = [cost / best - 1 for *_, cost in standings]
        short = sum(shortfall != fewest for *shortfall, _ in standings)
        remark = f"; {short} runs leave more orders unserved or to back-up" * bool(short)
        print(f"  {title:28} mean {mean(gaps):+7.2%}, from {min(gaps):+7.2%} to {max(gaps):+7.2%}{remark}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--workers", type=int, default=1, help="runs at a time; each needs a core to itself")
    arguments = parser.parse_args()
    for mode, _ in CASES.values():
        warm_up(mode_named(mode))
    with ProcessPoolExecutor(arguments.workers) as pool:
        for case, (mode, make) in CASES.items():
            able = [title for title, each in contestants(mode).items() if not each.refusal(make(), mode_named(mode))]
            seeds = range(1, arguments.seeds + 1)
            jobs = {title: [pool.submit(run, case, title, arguments.seconds, seed) for seed in seeds] for title in able}
            show(case, {title: [job.result() for job in runs] for title, runs in jobs.items()})


if __name__ == "__main__":
    main()
