"""Run a business case: search a pool of plans for each mode, and reprice it for every draw."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from engine.model.errors import InputError
from engine.model.ranges import check_ranges
from engine.model.scenario import Scenario
from engine.model.setting_keys import type_in, value_of
from engine.modes.days import one_day
from engine.modes.options import Options
from engine.modes.registry import mode_named, static_modes
from engine.modes.sites import with_needed_sites
from engine.solver.budget import OnProgress, ShouldStop
from engine.studies.assumptions import assumptions_of
from engine.studies.business_case.days import Calendar, with_sites_of
from engine.studies.business_case.document import BusinessCase
from engine.studies.business_case.draws import CHEAP, DEFAULT_DRAWS, DRAWN, LOOSE, checked_draws, draw_cases
from engine.studies.business_case.pool import PlanPool, PooledPlan
from engine.studies.business_case.searches import Search
from engine.studies.business_case.stages import Stages
from engine.studies.business_case.summary import Summary
from engine.studies.business_case.years import Levels, Years
from engine.studies.entries import Entry
from engine.studies.ranking import baseline_mode
from engine.studies.study import run_study, with_shared_scenario
from engine.studies.workers.executors import Executor

MAX_ROUNDS = 12
SETTLED = 2e-4  # the rounds end after two in which the draws' costs moved by less than this share, on average
MIN_ROUNDS_S = 28  # under a time budget, they may take this long, or as long as the modes' budgets together
STEPS = 4 + MAX_ROUNDS  # for the share of the work that is done

Done = list[tuple[Search, PooledPlan]]


def assess(
    scenario: Scenario,
    modes: str | Iterable[str] | None = None,
    *,
    ranges: Mapping[str, Any] | None = None,
    draws: int = DEFAULT_DRAWS,
    seed: int = 1,
    effort: str = "normal",
    seconds: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    on_progress: OnProgress | None = None,
    on_update: Callable[[BusinessCase], object] | None = None,
    should_stop: ShouldStop | None = None,
) -> BusinessCase:
    """How likely each mode is to be the cheapest over a year, what it needs, and when that pays back.

    The default modes are all but same-day, and the baseline is always included. `ranges` add to the scenario's, as in
    `{"drone.fixed_cost": (0, 60)}`. The budget is that of one mode in a comparison, and each search gets a share of it.
    The searches run on `threads` local cores (by default all), or on the Dask cluster at `scheduler`.
    `on_update` receives the business case so far whenever it changes.
    """
    options = Options(seed=seed, seconds=seconds, iterations=iterations, effort=effort)
    study = CaseStudy(scenario.with_ranges(ranges or {}), modes, options, draws)
    reported = [study.result()]

    def report(case: BusinessCase) -> None:
        if on_update and case is not reported[0]:
            reported[0] = case
            on_update(case)

    return run_study(study, threads, scheduler, on_progress, report, should_stop)


class CaseStudy:
    def __init__(
        self, scenario: Scenario, modes: str | Iterable[str] | None, options: Options, draws: int = DEFAULT_DRAWS
    ) -> None:
        check_ranges(scenario)
        self.entries = _entries(scenario, modes)
        assumptions = assumptions_of(scenario, self.entries)
        self.cases = draw_cases(scenario, assumptions, checked_draws(draws), options.seed)
        self.scenario = self._with_sites(scenario.with_day(None))
        planned = _with_own_values(self.scenario)
        calendar = Calendar(planned, options.seed)
        self._pool = PlanPool(planned, self.entries, self.cases)
        self._levels = Levels(self.scenario, self.cases, calendar)
        self._stages, self._options = Stages(self._pool, self._levels, options.seed), options
        self._summary = Summary(self.scenario, self.entries, assumptions, self._levels, draws, options.seed)
        self._result, self._requests, self._steps_done = self._summary.empty(), 0, 0.0
        self.activity = "Planning a typical day"

    def result(self) -> BusinessCase:
        return self._result

    def fraction(self, entry: Entry) -> float:
        return self._steps_done / STEPS

    def run(self, executor: Executor, should_stop: ShouldStop) -> Iterator[None]:
        self._executor, self._should_stop = executor, should_stop
        for _ in self._work():
            yield
            if should_stop():
                break
        self._finish()
        yield

    def _work(self) -> Iterator[None]:
        stages = self._stages
        done = yield from self._search(stages.first())
        self._leave_out_failures()
        yield from self._exchange(done)
        yield from self._summarised()
        self.activity = "Planning the other days"
        yield from self._exchange((yield from self._search(stages.other_days())))
        self.activity = "Planning for the ends of the ranges"
        yield from self._whole_years(stages.guides())
        years = yield from self._summarised(2)
        self.activity = "Planning the draws that could change the answer"
        years = yield from self._rounds(years)
        self.activity, self._steps_done = "Pricing the year at the present values", STEPS - 1
        yield from self._exchange((yield from self._search(stages.final(years))))

    def _rounds(self, years: Years) -> Generator[None, None, Years]:
        """Pricing the years takes long, so they are handed on for as long as the pool stays the same."""
        began, settled = time.monotonic(), 0
        for number in range(MAX_ROUNDS if self.cases.values else 0):
            levels, searches = self._stages.new_levels()
            yield from self._search(searches)
            for level in levels:
                if all(self._pool.has_plans(self._stages.entries, day, level) for day in self._levels.days(level)):
                    self._levels.searched.append(level)
            yield from self._whole_years(self._stages.draws(self.years() if levels else years, number))
            before, years = years, (yield from self._summarised())
            settled = (settled + 1) * (not levels and self._movement(before, years) < SETTLED)
            after_next_s = (time.monotonic() - began) * (number + 2) / (number + 1)
            if settled == 2 or after_next_s > self._rounds_s():
                break
        return years

    def _rounds_s(self) -> float:
        options, day = self._options, one_day(self.scenario)
        if options.iterations is not None:
            return np.inf
        budgets = (options.seconds or entry.default_seconds(day, options.effort) for entry in self.entries)
        return max(MIN_ROUNDS_S, sum(budgets))

    def _movement(self, before: Years, after: Years) -> float:
        weights = self._stages.closeness(after, after)
        old, new = (np.array([each[entry].cost[DRAWN] for entry in self._stages.entries]) for each in (before, after))
        return float(np.average(np.abs(new - old) / (np.abs(old) + 1e-9), weights=weights))

    def _whole_years(self, leads: Sequence[Search]) -> Iterator[None]:
        done = yield from self._search(leads)
        done += yield from self._search(self._stages.following(done))
        yield from self._exchange(done)

    def _exchange(self, done: Done) -> Iterator[None]:
        yield from self._search(self._stages.exchanges(done))

    def _search(self, searches: Sequence[Search]) -> Generator[None, None, Done]:
        """Run the searches and pool their plans. After Stop, those that were running still return theirs."""
        requests, first = {}, self._requests
        for number, search in enumerate(searches, first):
            try:
                requests[number] = search.request(
                    self.cases.at(search.case), self._options, self._options.seed + number
                )
            except InputError as error:  # values that are each within their range may not fit together
                self._summary.failures[search.entry] = str(error)
        self._requests += len(searches)
        numbers, found = list(requests), {}
        for index, outcome in self._executor.run(list(requests.values()), self._should_stop):
            number = numbers[index]
            search, scenario = searches[number - first], requests[number].scenario
            if outcome.error:
                self._summary.failures[search.entry] = outcome.error
            if outcome.plan and scenario:
                plan = with_shared_scenario(outcome.plan, scenario)
                found[number] = search, PooledPlan(plan, search.day, number, search.case, plan.totals.backup_orders)
                self._pool.add(search.entry, search.level, found[number][1])
                self._summary.searches += 1
            if not self._should_stop():
                yield
        self._pool.prune()
        yield
        return [found[number] for number in sorted(found)]

    def _planned(self) -> list[Entry]:
        level = self._levels.searched[0]
        typical = next(iter(self._levels.days(level)))
        return [entry for entry in self._stages.entries if self._pool.has_plans([entry], typical, level)]

    def _leave_out_failures(self) -> None:
        self._stages.entries = self._planned()
        if (baseline := self.entries[0]) not in self._stages.entries:
            raise InputError(f"{baseline.title}: {self._summary.failures[baseline]}")

    def years(self) -> Years:
        planned = self._planned()
        return Years(self._pool, self._levels, [entry for entry in self.entries if entry in planned], self.cases)

    def _summarised(self, steps: int = 1) -> Generator[None, None, Years]:
        self._steps_done += steps
        self._result = self._summary.of(years := self.years())
        yield
        return years

    def _finish(self) -> None:
        stopped = self._should_stop()
        if self.entries[0] in self._planned():
            self._result = self._summary.of(self.years(), with_break_evens=True)
        self._result = self._result.model_copy(update={"finished": not stopped, "stopped": stopped})
        self._steps_done = self._steps_done if stopped else STEPS

    def _with_sites(self, scenario: Scenario) -> Scenario:
        """Suggest the sites that could pay on a typical day in some draw."""
        day, variants = one_day(scenario), []
        for entry in (entry for entry in self.entries if entry.mode.rules.needs):
            for values in {}, self.cases.at(CHEAP), self.cases.at(LOOSE):
                variants.append(day.with_settings(values | entry.changes).settings)
        return with_sites_of(scenario, with_needed_sites(day, [entry.mode for entry in self.entries], variants))


def _with_own_values(scenario: Scenario) -> Scenario:
    """A vehicle type with a range of its own needs a value of its own. It would otherwise follow its group's draws."""
    values = {key: value_of(scenario, key) for key in scenario.ranges if type_in(key)}
    return scenario.with_settings(values) if values else scenario


def _entries(scenario: Scenario, modes: str | Iterable[str] | None) -> list[Entry]:
    """The baseline comes first."""
    names = static_modes(scenario) if modes is None else [modes] if isinstance(modes, str) else modes
    entries = list(dict.fromkeys([Entry(mode_named(baseline_mode(scenario))), *map(Entry.parse, names)]))
    if any(entry.mode.rules.waves for entry in entries):
        raise InputError("same-day offers another service than the other modes, so it cannot be assessed against them.")
    if not scenario.of_kind("customer"):
        raise InputError("There are no customers to serve, so there is no business case.")
    for entry in entries:
        if key := next((key for key in entry.changes if key.startswith("year.")), None):
            raise InputError(f"{key}: All modes are assessed over the same year, so a variant cannot change it.")
        entry.mode.check(scenario)
        scenario.with_settings(entry.changes)  # refuses an invalid variant
    return entries
