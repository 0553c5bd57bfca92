"""Solve many random scenarios, and count the plans that fail their audit.

Run with `python -m benchmarks.audits`. Each seed is one solve, so `--first SEED --solves 1` repeats a failure.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache

import engine
from benchmarks.arguments import argument_parser
from benchmarks.random_scenarios import (
    random_day,
    random_scenario,
    with_paper_switches,
    with_random_fleet,
    with_random_rules,
)
from engine.ledger.evaluation import AuditError
from engine.model.plan import OBJECTIVES
from engine.modes.registry import MODES

SEEDS_AT_ONCE = 50 * len(MODES)
SAME_DAY_RATE = 4  # a day takes many searches, so only one in this many of its turns is used for it


@lru_cache(2)
def _scenario(number: int, needs_fleet: bool) -> engine.Scenario:
    """All static modes solve the same scenario. Most have rules of real operations, a fleet's or the papers'."""
    scenario = random_scenario(number, max_customers=25 if number % 4 == 0 else 10)
    scenario = with_random_rules(scenario, number) if number % 3 else scenario
    scenario = with_paper_switches(scenario, number) if number % 5 == 0 else scenario
    return with_random_fleet(scenario, number) if needs_fleet or number // 4 % 2 else scenario


def solve(seed: int) -> tuple[str, str | None]:
    """Returns the mode, and the audit's complaint if there is one."""
    number, turn = divmod(seed, len(MODES))
    mode, objective = list(MODES)[turn], OBJECTIVES[(number + turn) % len(OBJECTIVES)]
    if mode == "same-day" and number % SAME_DAY_RATE:
        mode = "sidekick-drones"
    scenario = random_day(number // SAME_DAY_RATE) if mode == "same-day" else _scenario(number, mode == "own-fleet")
    try:
        engine.solve(scenario, mode, objective=objective, seed=seed, iterations=30 if mode == "same-day" else 100)
    except AuditError as error:
        return mode, f"seed {seed}, {mode}: {error.violations[0]}"
    return mode, None


def main() -> int:
    parser = argument_parser(__doc__, "--workers")
    parser.add_argument("--solves", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments, solved, failed = parser.parse_args(), Counter[str](), Counter[str]()
    seeds = range(arguments.first, arguments.first + arguments.solves)
    with ProcessPoolExecutor(arguments.workers) as pool:
        for mode, complaint in pool.map(solve, seeds, chunksize=SEEDS_AT_ONCE):
            solved[mode] += 1
            failed[mode] += complaint is not None
            if complaint:
                print(complaint, flush=True)
    print("| Mode | Solves | Failed audits |\n|---|--:|--:|")
    for mode, count in solved.items():
        print(f"| {mode} | {count:,} | {failed[mode]} |")
    return int(failed.total() > 0)


if __name__ == "__main__":
    sys.exit(main())
