"""From a scenario to an audited plan."""

import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from engine.ledger import books
from engine.model.errors import InputError, unknown
from engine.model.plan import OBJECTIVES, Objective, Plan, SearchRecord, Tour
from engine.model.scenario import Scenario
from engine.modes.mode import Mode
from engine.modes.registry import mode_named
from engine.modes.sites import complete
from engine.search.budget import Budget, OnProgress, Progress, ShouldStop

ALGORITHMS = ("alns",)
MOST_THREADS = 256


def solve(
    scenario: Scenario,
    mode: str,
    *,
    objective: str = "cost",
    algorithm: str = "alns",
    seed: int = 1,
    seconds: float | None = None,
    iterations: int | None = None,
    threads: int = 1,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Plan:
    """The best plan found for one mode, audited and priced by the ledger.

    `seconds` is wall time, compiling excluded; with `iterations` instead, the same seed and threads give the same plan.
    Each of `threads` runs a search of its own. Once `should_stop` returns true, the best plan so far is returned.
    Sites that the mode needs and the scenario lacks are suggested; `plan.scenario` holds them.
    """
    chosen, budget = mode_named(mode), Budget(seconds, iterations)
    aim = check_options(objective, algorithm, seed, threads)
    scenario = complete(scenario, [chosen])
    orders = len(scenario.of_kind("customer"))
    tours: list[Tour] = []
    record = None
    if orders and any(scenario.settings.road_vehicle(type).count for type in chosen.rules.road_types):
        tours, record = _search(
            scenario, chosen, aim, seed, budget.or_default(orders), threads, on_progress, should_stop
        )
    return books.draw_up(scenario, chosen.rules, tours, mode=chosen.name, objective=aim, search=record)


def audit(plan: Plan) -> list[str]:
    """Each rule that the plan breaks and each total that it misstates. A sound plan gives an empty list."""
    return books.audit(plan, mode_named(plan.mode).rules)


def warm_up(mode: Mode, on_progress: OnProgress | None = None) -> None:
    """Compile the mode's search, or load it from the cache, so that its first solve starts at once."""
    places = [{"id": kind, "kind": kind, "x": x, "y": 0} for x, kind in enumerate(("depot", "customer"))]
    scenario = Scenario.from_dict({"coordinates": "planar", "places": places})
    solve(
        scenario,
        mode.name,
        iterations=0,
        on_progress=lambda report: on_progress(report) if on_progress and report.stage == "compiling" else None,
    )


def check_options(objective: str, algorithm: str, seed: int, threads: int) -> Objective:
    if objective not in OBJECTIVES:
        raise InputError(unknown("objective", objective, OBJECTIVES))
    if algorithm not in ALGORITHMS:
        raise InputError(unknown("algorithm", algorithm, ALGORITHMS))
    if seed < 0:
        raise InputError(f"seed must be 0 or more, not {seed}.")
    if not 1 <= threads <= MOST_THREADS:
        raise InputError(f"threads must be from 1 to {MOST_THREADS}, not {threads}.")
    return OBJECTIVES[OBJECTIVES.index(objective)]


def _search(
    scenario: Scenario,
    mode: Mode,
    objective: Objective,
    seed: int,
    budget: Budget,
    threads: int,
    on_progress: OnProgress | None,
    should_stop: ShouldStop | None,
) -> tuple[list[Tour], SearchRecord]:
    # Imported here so that reading and auditing files does not wait for numba.
    from engine.routing.core.layout import Layout
    from engine.search.chance import seeded
    from engine.search.driver import Driver

    problem_class = mode.problem_class()
    began = time.monotonic()
    layout = Layout(scenario, mode.rules)
    problems = [problem_class(layout, seeded(seed, stream)) for stream in range(threads)]
    building_s = time.monotonic() - began
    if on_progress and not problems[0].is_compiled():
        on_progress(Progress(mode.name, "compiling"))
    problems[0].compile()

    started, abandoned = time.monotonic() - building_s, Event()

    def must_stop() -> bool:
        return abandoned.is_set() or bool(should_stop and should_stop())

    drivers = [
        Driver(
            problem.state.search,
            problem.advance,
            budget,
            started,
            mode.name,
            None if stream else on_progress,
            must_stop,
        )
        for stream, problem in enumerate(problems)
    ]
    with ThreadPoolExecutor(threads) as pool:
        others = [
            pool.submit(driver.run, problem.phases(objective))
            for driver, problem in zip(drivers[1:], problems[1:], strict=True)
        ]
        try:
            drivers[0].run(problems[0].phases(objective))
        except BaseException:
            abandoned.set()
            raise
        for other in others:
            other.result()
    driver, problem = min(zip(drivers, problems, strict=True), key=lambda pair: pair[0].standing)
    return problem.best_tours(), driver.record(problem.operators, "alns", seed)
