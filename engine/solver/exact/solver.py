"""Choose the method that suits a scenario, and run it while reporting progress."""

from concurrent.futures import ThreadPoolExecutor, wait

from engine.model.errors import InputError
from engine.model.plan import Objective, SearchRecord, Tour
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.solver.budget import Budget, OnProgress, Progress, ShouldStop
from engine.solver.exact.branching.solver import BranchingSolver
from engine.solver.exact.instance import Instance
from engine.solver.exact.milp.solver import MilpSolver
from engine.solver.exact.scope import refusal, suits_branching
from engine.solver.exact.tracker import BudgetTracker

REPORT_EVERY_S = 0.1


def solve_exactly(
    scenario: Scenario,
    mode: str,
    rules: Rules,
    objective: Objective,
    seed: int,
    budget: Budget,
    on_progress: OnProgress,
    should_stop: ShouldStop,
) -> tuple[list[Tour], SearchRecord]:
    tracker = BudgetTracker(budget)
    if reason := refusal(scenario, rules):
        raise InputError(reason)
    instance = Instance(scenario, rules)
    solver = (
        BranchingSolver(instance, objective, tracker)
        if suits_branching(instance)
        else MilpSolver(instance, objective, seed, tracker)
    )

    def report(fraction: float) -> None:
        figures = (solver.best.objective, solver.best.unserved) if solver.convergence else (None, None)
        on_progress(Progress(mode, "searching", fraction, tracker.elapsed, tracker.nodes, *figures))

    # HiGHS can go seconds without a callback, so it runs in its own thread. This one reports and watches for Stop.
    stopped = should_stop()
    if stopped:
        tracker.stop.set()
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(solver.solve)
        try:
            while wait([job], REPORT_EVERY_S).not_done:
                report(tracker.fraction)
                if stopped := stopped or should_stop():
                    tracker.stop.set()
        finally:
            tracker.stop.set()
        job.result()
    report(1.0)
    return solver.tours, SearchRecord(
        algorithm="exact",
        seed=seed,
        iterations=tracker.nodes,
        seconds=tracker.elapsed,
        stopped=stopped,
        objective=solver.best.objective,
        cost=solver.best.cost,
        bound=solver.bound,
        optimal=solver.optimal,
        convergence=tuple(solver.convergence),
    )
