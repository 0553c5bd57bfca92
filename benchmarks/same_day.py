"""Compare the lookahead policy with the myopic one, on days built as in Ma et al. (2025, section 3.1).

    python -m benchmarks.same_day FOLDER

FOLDER holds Solomon's C201 and RC101. Both policies have the default budget, which is a number of iterations, so the
costs do not depend on the machine.
"""

import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import engine
from benchmarks import instances
from benchmarks.arguments import argument_parser
from engine.modes.registry import mode_named
from engine.modes.solve import precompile
from engine.studies.strategies import POLICIES

MAPS, ADDRESSES = ("C201", "RC101"), 30
ORDERS_PER_H = {"light": 6, "medium": 14, "heavy": 27}
LATE_PER_H = (9, 90)


class Kind(NamedTuple):
    load: str
    map: str
    late_per_h: float


class Result(NamedTuple):
    cost: float
    on_time_share: float
    orders: int
    cpu_s: float


def simulate(folder: Path, kind: Kind, day: int, policy: str) -> Result:
    precompile(mode_named("same-day"))
    scenario = instances.same_day(engine.load(next(folder.glob(f"{kind.map}.*"))), ADDRESSES, day)
    settings = {"same_day.orders_per_h": ORDERS_PER_H[kind.load], "windows.late_per_h": kind.late_per_h}
    started = time.process_time()
    totals = engine.solve(scenario.with_settings({**settings, "same_day.policy": policy}), "same-day").totals
    if totals.unserved:
        raise SystemExit(f"Day {day} of {kind} under {policy} left orders unserved, so costs do not compare.")
    return Result(totals.cost, totals.on_time_share, totals.orders, time.process_time() - started)


def savings(myopic: list[Result], lookahead: list[Result]) -> list[float]:
    return [1 - ours.cost / theirs.cost for theirs, ours in zip(myopic, lookahead, strict=True)]


def row(kind: Kind, myopic: list[Result], lookahead: list[Result]) -> str:
    saved, both = savings(myopic, lookahead), (myopic, lookahead)
    cells = [
        f"{kind.load.capitalize()} | {kind.map} | {kind.late_per_h} | {mean(day.orders for day in myopic):.0f}",
        *(f"{mean(day.cost for day in days):,.0f}" for days in both),
        f"{mean(saved):.1%} | {min(saved):.1%}",
        " → ".join(f"{mean(day.on_time_share for day in days):.0%}" for days in both),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argument_parser(__doc__, "--workers")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--days", type=int, default=8, help="of each kind; days from 1000 on were used in development")
    arguments = parser.parse_args()
    if missing := [name for name in MAPS if not any(arguments.folder.glob(f"{name}.*"))]:
        parser.error(f"{arguments.folder} lacks {' and '.join(missing)}.")
    if arguments.days < 1:
        parser.error("--days must be 1 or more.")
    precompile(mode_named("same-day"))
    kinds = [Kind(*each) for each in product(ORDERS_PER_H, MAPS, LATE_PER_H)]
    print("| Load | Map | Lateness, ¥/h | Orders | `myopic`, ¥ | `lookahead`, ¥ | Mean saving | Least | On time |")
    print("|---" * 9 + "|")
    saved, cpu_s = {load: list[float]() for load in ORDERS_PER_H}, list[float]()
    with ProcessPoolExecutor(arguments.workers) as pool:
        jobs = {}
        for number, kind in enumerate(kinds):
            days = range(1 + number, 1 + arguments.days * len(kinds), len(kinds))  # no two kinds share a day
            jobs[kind] = [
                [pool.submit(simulate, arguments.folder, kind, day, each) for day in days] for each in POLICIES
            ]
        for kind in kinds:
            myopic, lookahead = ([job.result() for job in days_jobs] for days_jobs in jobs[kind])
            saved[kind.load] += savings(myopic, lookahead)
            cpu_s += [day.cpu_s for day in lookahead]
            print(row(kind, myopic, lookahead), flush=True)
    for load, shares in saved.items():
        worse, target = sum(share < 0 for share in shares), "15%" if load == "heavy" else "0%"
        print(
            f"On {load} days it saves {mean(shares):.1%} (target {target}), and is worse on {worse} of {len(shares)}."
        )
    print(f"A day under lookahead takes {mean(cpu_s):.1f} s of CPU, and at most {max(cpu_s):.1f} s.")


if __name__ == "__main__":
    main()
