"""The hypervolume of the default method's fronts against those of `pareto-ga`, at equal time on one core.

python -m benchmarks.fronts --workers 2

Both figures are scaled to the range of all points that either method finds in a case, and the reference point lies a
tenth of that range beyond the worst. A hypervolume is given as a share of that of all runs together.
"""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean

import engine
from benchmarks import instances
from engine.model.criteria import Criterion, figures
from engine.modes.registry import mode_named
from engine.modes.solving import warm_up
from engine.studies.fronts import Figures, hypervolume

METHODS = ("alns", "pareto-ga")
MARGIN = 0.1
SOFT = {"windows.hard": False, "windows.late_per_h": 3, "windows.late_per_order": 0}


def cheap_lateness(sample: str) -> engine.Scenario:
    """Where lateness is dear, the cheapest plan is already punctual."""
    return engine.load(sample).with_settings(SOFT)


CASES: dict[str, tuple[str, tuple[Criterion, Criterion], Callable[[], engine.Scenario]]] = {
    "cold-chain sample": ("mixed-fleet", ("cost", "co2"), partial(engine.load, "cold-chain")),
    "cold-chain sample, cheap lateness": (
        "mixed-fleet",
        ("cost", "satisfaction"),
        partial(cheap_lateness, "cold-chain"),
    ),
    "140 chilled orders": ("mixed-fleet", ("cost", "satisfaction"), partial(instances.cold_chain, 2)),
    "pingtan, cheap lateness": ("truck", ("co2", "satisfaction"), partial(cheap_lateness, "pingtan")),
    "suburb": ("truck", ("cost", "time"), partial(engine.load, "suburb")),
}


def run(case: str, algorithm: str, seconds: float, seed: int) -> list[Figures]:
    """A plan that leaves an order out counts for nothing."""
    mode, criteria, make = CASES[case]
    front = engine.pareto(make(), mode, criteria, algorithm=algorithm, seconds=seconds, seed=seed, seeds=1, threads=1)
    return [figures(plan.totals, criteria) for plan in front.plans if not plan.totals.unserved]


def show(case: str, fronts: dict[str, list[list[Figures]]]) -> None:
    points = [point for runs in fronts.values() for front in runs for point in front]
    right, top = (max(axis) + MARGIN * (max(axis) - min(axis)) for axis in zip(*points, strict=True))
    whole = hypervolume(points, (right, top))
    print(f"\n{case}: {CASES[case][0]}, {' against '.join(CASES[case][1])}")
    for method, runs in fronts.items():
        shares = [hypervolume(front, (right, top)) / whole for front in runs]
        spread = f"mean {mean(shares):.1%}, from {min(shares):.1%} to {max(shares):.1%}"
        print(f"  {method:10} {spread}; {mean(map(len, runs)):.0f} points", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--workers", type=int, default=1, help="runs at a time; each needs a core to itself")
    arguments = parser.parse_args()
    warm_up(mode_named("truck"))
    seeds = range(10, 10 * arguments.seeds + 1, 10)  # a study uses a few seeds from the one that it is given
    with ProcessPoolExecutor(arguments.workers) as pool:
        for case in CASES:
            jobs = {each: [pool.submit(run, case, each, arguments.seconds, seed) for seed in seeds] for each in METHODS}
            show(case, {method: [job.result() for job in runs] for method, runs in jobs.items()})


if __name__ == "__main__":
    main()
