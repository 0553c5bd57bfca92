"""Run a mode's search. Importing this module loads numba, so `solve` imports it only when needed."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from threading import Event
from typing import NamedTuple

import numpy as np

from engine.model.criteria import Criterion
from engine.model.gc_pause import gc_paused
from engine.model.plan import SearchRecord, Tour
from engine.model.scenario import Scenario
from engine.modes.algorithms import ALGORITHMS
from engine.modes.compiling import ensure_compiled
from engine.modes.options import EFFORTS, Options, default_seconds
from engine.modes.registry import Mode
from engine.solver.budget import Budget, OnProgress, Progress, ShouldStop
from engine.solver.genetic.search import GeneticSearch
from engine.solver.jit import new_rng
from engine.solver.pareto import FrontSearch, front_tours, order_criteria, record_front, set_criteria
from engine.solver.phase_runner import REPORT_EVERY_S, Phase, PhaseRunner, best_rank
from engine.solver.routes.problem_data import ProblemData
from engine.solver.solver import Search, Solver, TwoStageSearch
from engine.travel.travel import Travel, travel_for

Criteria = tuple[Criterion, Criterion]


class ThreadSearch(NamedTuple):
    """The search of one thread."""

    solver: Solver
    search: Search  # the solver itself, or a wrapper around it
    phases: Iterator[Phase]
    budget: Budget


@dataclass(frozen=True)
class Job:
    scenario: Scenario
    mode: Mode
    options: Options
    on_progress: OnProgress
    should_stop: ShouldStop

    def find_plan(self) -> tuple[list[Tour], SearchRecord]:
        if self.mode.rules.waves:
            return self._simulate_day()
        run, runner = min(self._search(None), key=lambda pair: best_rank(pair[1].state))
        with gc_paused():
            return run.search.best_tours(), self._record(run, runner)

    def find_front(self, criteria: Criteria) -> Iterator[tuple[list[Tour], SearchRecord]]:
        for run, runner in self._search(criteria):
            # The weights change during the search, so there is no single objective value to record.
            record = self._record(run, runner).model_copy(update={"objective": None, "cost": None, "convergence": ()})
            yield from ((tours, record) for tours in front_tours(run.solver))

    def _record(self, run: ThreadSearch, runner: PhaseRunner) -> SearchRecord:
        operators = [] if isinstance(run.search, GeneticSearch) else list(run.solver.operator_uses())
        return runner.record(operators, self.options.algorithm, self.options.seed)

    def _compile(self, search: Search) -> None:
        if not search.is_compiled():
            self.on_progress(Progress(self.mode.name, "compiling"))
            simple = self.mode.first_stage_mode if isinstance(search, TwoStageSearch) else None
            ensure_compiled(filter(None, (self.mode, simple)), self.options.algorithm)
        search.compile()

    def _search(self, criteria: Criteria | None) -> list[tuple[ThreadSearch, PhaseRunner]]:
        # Imports, shortest paths and compiling are done once for any number of solves, so the budget excludes them.
        solver_class, rules, travel = self.mode.solver_class(), self.mode.rules, travel_for(self.scenario)
        if module := ALGORITHMS[self.options.algorithm].genetic_module:
            import_module(module)
        for profile in travel.fleet.ground_profiles(rules):
            travel.precompute_streets(profile)
        began, data = time.perf_counter(), ProblemData(travel, rules)
        solvers = (
            solver_class(data, new_rng(self.options.seed, thread)) for thread in range(int(self.options.threads))
        )
        runs = [self._prepare(solver, thread, criteria) for thread, solver in enumerate(solvers)]
        building_s = time.perf_counter() - began
        self._compile(runs[0].search)

        started, failed, runners = time.perf_counter() - building_s, Event(), list[PhaseRunner]()
        for run in runs:
            runner = PhaseRunner(run.solver.state, run.search.advance, run.budget, started, self.mode.name)
            runner.on_progress = None if runners else self.on_progress
            runner.should_stop = lambda: failed.is_set() or self.should_stop()
            run.solver.should_stop = runner.is_over
            runners.append(runner)

        def search(thread: int) -> None:
            try:
                runners[thread].run(runs[thread].phases)
            except BaseException:
                failed.set()
                raise

        with ThreadPoolExecutor(len(runs)) as pool:
            others = pool.map(search, range(1, len(runs)))
            search(0)
            try:
                list(others)
            finally:
                failed.set()  # Ctrl-C while waiting must stop the others too
        return list(zip(runs, runners, strict=True))

    def _prepare(self, solver: Solver, thread: int, criteria: Criteria | None) -> ThreadSearch:
        options, rng = self.options, np.random.default_rng([self.options.seed, thread])
        budget, module = options.budget, ALGORITHMS[options.algorithm].genetic_module
        objective = options.typed_objective
        if module is None:
            if budget == Budget():
                budget = Budget(seconds=options.scaled(default_seconds(self.scenario, self.mode)))
            if criteria:
                return ThreadSearch(
                    solver, solver, FrontSearch(solver, criteria, rng).phases(options.warm_starts), budget
                )
            if (simple := self.mode.first_stage_mode) and solver.wants_first_stage and not _refines(options):
                first = simple.solver_class()(solver.data.with_rules(simple.rules), solver.state.rng)
                two_stage = TwoStageSearch(first, solver)
                return ThreadSearch(solver, two_stage, two_stage.phases(objective), budget)
            return ThreadSearch(solver, solver, solver.phases(objective, options.warm_starts), budget)

        genetic: GeneticSearch = import_module(module).configure(solver, rng, criteria or (objective,))
        if budget == Budget():
            budget = Budget(iterations=math.ceil(EFFORTS[options.effort] * genetic.generations))
        else:
            genetic.population.params.patience = 0  # an explicit budget is used in full
        pair = order_criteria(criteria) if criteria else (objective, "satisfaction")
        set_criteria(solver.state, pair)
        if criteria:
            record_front(solver)
        return ThreadSearch(solver, genetic, genetic.phases(pair[0]), budget)

    def _simulate_day(self) -> tuple[list[Tour], SearchRecord]:
        from engine.same_day.budget import DayBudget  # importing these loads the sidekicks variant
        from engine.same_day.simulation import simulate_day

        places, seed = (self.scenario.of_kind("depot")[0], self.scenario.of_kind("customer")[0]), self.options.seed
        smallest = Scenario(coordinates=self.scenario.coordinates, places=places, settings=self.scenario.settings)
        self._compile(self.mode.solver_class()(ProblemData(Travel(smallest), self.mode.rules), new_rng(0)))
        reported = 0.0

        def report(done: float) -> None:
            nonlocal reported
            reported = time.perf_counter()
            self.on_progress(Progress(self.mode.name, "searching", done, reported - budget.started, budget.iterations))

        def report_and_check_stop() -> bool:
            if time.perf_counter() - reported >= REPORT_EVERY_S:
                report(budget.progress)
            return self.should_stop()

        budget = DayBudget(
            self.options.budget, time.perf_counter(), report_and_check_stop, EFFORTS[self.options.effort]
        )
        tours = simulate_day(self.scenario, self.mode.rules, self.options.typed_objective, seed, budget)
        report(1.0)
        seconds, stopped = time.perf_counter() - budget.started, self.should_stop()
        return tours, SearchRecord(
            algorithm="alns", seed=seed, iterations=budget.iterations, seconds=seconds, stopped=stopped
        )


def _refines(options: Options) -> bool:
    """Whether the warm starts can replace a first stage. Trucks' plans cannot, if there is time to plan drones."""
    if options.uses_default_seconds and options.share == 1:
        return any(tour.carrier for tours in options.warm_starts for tour in tours)
    return bool(options.warm_starts)
