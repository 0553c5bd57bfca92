"""Run a mode's search. Kept apart from `solving`, because importing it loads the compiler."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

from engine.model.plan import Objective, SearchRecord, Tour
from engine.model.scenario import Scenario
from engine.modes.mode import Mode
from engine.routing.core.layout import Layout
from engine.routing.core.problem import Problem
from engine.search.budget import Budget, OnProgress, Progress, ShouldStop
from engine.search.chance import seeded
from engine.search.driver import REPORT_EVERY_S, Driver


@dataclass(frozen=True)
class Job:
    scenario: Scenario
    mode: Mode
    objective: Objective
    seed: int
    budget: Budget
    threads: int
    on_progress: OnProgress
    should_stop: ShouldStop

    def run(self) -> tuple[list[Tour], SearchRecord]:
        return self._play_day() if self.mode.rules.waves else self._search()

    def _compile(self, problem: Problem) -> None:
        if not problem.is_compiled():
            self.on_progress(Progress(self.mode.name, "compiling"))
        problem.compile()

    def _search(self) -> tuple[list[Tour], SearchRecord]:
        problem_class, began = self.mode.problem_class(), time.monotonic()
        layout = Layout(self.scenario, self.mode.rules)
        problems = [problem_class(layout, seeded(self.seed, stream)) for stream in range(self.threads)]
        building_s = time.monotonic() - began
        self._compile(problems[0])

        started, abandoned = time.monotonic() - building_s, Event()
        budget = self.budget.or_default(len(layout.customers))
        drivers = [
            Driver(
                problem.state.search,
                problem.advance,
                budget,
                started,
                self.mode.name,
                None if stream else self.on_progress,
                lambda: abandoned.is_set() or self.should_stop(),
            )
            for stream, problem in enumerate(problems)
        ]
        with ThreadPoolExecutor(self.threads) as pool:
            others = [
                pool.submit(driver.run, problem.phases(self.objective))
                for driver, problem in zip(drivers[1:], problems[1:], strict=True)
            ]
            try:
                drivers[0].run(problems[0].phases(self.objective))
            except BaseException:
                abandoned.set()
                raise
            for other in others:
                other.result()
        driver, problem = min(zip(drivers, problems, strict=True), key=lambda pair: pair[0].standing)
        return problem.best_tours(), driver.record(problem.operators, "alns", self.seed)

    def _play_day(self) -> tuple[list[Tour], SearchRecord]:
        from engine.modes.waves.day import play_day  # only this mode needs its family loaded
        from engine.modes.waves.effort import Effort

        places = (self.scenario.of_kind("depot")[0], self.scenario.of_kind("customer")[0])
        smallest = self.scenario.model_copy(update={"places": places, "road_km": None, "walk_km": None})
        self._compile(self.mode.problem_class()(Layout(smallest, self.mode.rules), seeded(0)))
        reported = 0.0

        def report(done: float) -> None:
            nonlocal reported
            reported = time.monotonic()
            self.on_progress(Progress(self.mode.name, "searching", done, reported - effort.started, effort.iterations))

        def report_and_ask() -> bool:
            if time.monotonic() - reported >= REPORT_EVERY_S:
                report(effort.done)
            return self.should_stop()

        effort = Effort(self.budget, time.monotonic(), report_and_ask)
        tours = play_day(self.scenario, self.mode.rules, self.objective, self.seed, effort)
        report(1.0)
        return tours, SearchRecord(
            algorithm="alns",
            seed=self.seed,
            iterations=effort.iterations,
            seconds=time.monotonic() - effort.started,
            stopped=self.should_stop(),
        )
