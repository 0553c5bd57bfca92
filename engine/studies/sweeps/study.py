"""Run a sweep so that search noise is not mistaken for an effect of the settings.

The sweep runs in stages, and a stage's requests depend only on earlier stages. With an iteration budget, the result
therefore depends neither on the order in which solves finish nor on the number of cores.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import NamedTuple

from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.model.settings.groups import Settings
from engine.modes.algorithms import algorithm_named
from engine.modes.days import one_day
from engine.modes.options import Options
from engine.modes.sites import with_needed_sites
from engine.solver.budget import ShouldStop
from engine.studies.assumptions import Assumption
from engine.studies.entries import Entry, prepare_entries
from engine.studies.ranking import is_trucks_alone
from engine.studies.study import checked_seeds, with_shared_scenario
from engine.studies.sweeps.break_even import pairwise_comparisons
from engine.studies.sweeps.findings import Findings
from engine.studies.sweeps.grid import Grid, Point, Position, Varied
from engine.studies.waiting import chosen_way
from engine.studies.workers.executors import Executor
from engine.studies.workers.requests import Outcome, Request

DEFAULT_SEEDS = 3
NEIGHBOURS = 4  # the number of nearby points whose plans warm-start a point's second search
BISECTIONS = 5  # each halves the bracket around a break-even
# A search gets 1 / points of the budget of a single solve, within these limits. A larger sweep has more plans to share.
MIN_BUDGET_SHARE, MAX_BUDGET_SHARE = 1 / 12, 1 / 4
MIN_SEARCH_S = 0.05  # below this, set-up can leave no time to search
MIN_IMPROVEMENT = 1e-9  # the relative gain that a plan needs to replace another


@dataclass(eq=False)
class Cell:
    """One distinct problem and its best plan. Points that differ only in irrelevant settings share a cell."""

    entry: Entry
    position: Position
    scenario: Scenario | None = None  # None if the position's values make an invalid scenario
    plan: Plan | None = None
    error: str | None = None
    fingerprint: bytes = b""  # a hash of the plan's tours, which many cells end up sharing
    tried: set[bytes] = field(default_factory=set)  # fingerprints of the plans already used as warm starts
    _is_trucks_alone: bool = False  # of the plan; every pair of cells asks
    _start: Plan | None = None  # from before the seeded searches
    _by_seed: dict[int, Plan] = field(default_factory=dict)

    def record(self, outcome: Outcome, seed: int | None = None) -> None:
        """Keep the better plan. `seed` marks a seeded search; ties between those go by seed, not by arrival."""
        self.error = self.error or outcome.error
        if outcome.plan is None or self.scenario is None:
            return
        plan = with_shared_scenario(outcome.plan, self.scenario)
        if seed is not None:
            if not self._by_seed:
                self._start = self.plan
            self._by_seed[seed] = plan
            found = (self._start, *(plan for _, plan in sorted(self._by_seed.items())))
            ranked = sorted(filter(None, found), key=_rank_key)
            # Same-day plans are made without knowing later orders, so take the median: the best would be hindsight.
            self._keep(ranked[(len(ranked) - 1) // 2 if self.entry.mode.rules.waves else 0])
        elif self.plan is None or _is_better(plan, self.plan):
            self._keep(plan)

    def _keep(self, plan: Plan) -> None:
        self.plan, self.fingerprint = plan, sha256(plan.model_dump_json(include={"tours"}).encode()).digest()
        self._is_trucks_alone = is_trucks_alone(plan)

    def can_try(self, other: "Cell") -> bool:
        """Whether the other cell's plan is a warm start for this cell.

        A plan of the same mode qualifies, as does a truck-only plan if trucks may go to doors. Without that, a mode
        that leaves its drones or vans unused could beat trucks, or lose to them, through search noise alone.
        The planner's own fleet has other vehicles than any other mode, so it shares no plan with them.
        """
        rules = self.entry.mode.rules
        if other.plan is None or other is self or self.scenario is None or rules.waves:
            return False
        if other.entry.mode == self.entry.mode:
            return True
        if rules.own_fleet or other.entry.mode.rules.own_fleet:
            return False
        return other._is_trucks_alone and rules.to_doors and "truck" in rules.fleet

    def as_point(self, position: Position, probe: bool) -> Point:
        searches = [plan for _, plan in sorted(self._by_seed.items()) if not (plan.search and plan.search.stopped)]
        error = None if self.plan else self.error
        return Point(self.entry, position, self.plan, tuple(plan.totals for plan in searches), error, probe)


def _rank_key(plan: Plan) -> tuple[float, ...]:
    return plan.totals.rank_key(plan.objective)


def _is_better(plan: Plan, other: Plan) -> bool:
    """Require a strictly lower key as well as a real gain, or two plans could replace each other for ever."""
    ours, theirs = _rank_key(plan), _rank_key(other)
    gains = (a < b and not math.isclose(a, b, rel_tol=MIN_IMPROVEMENT) for a, b in zip(ours, theirs, strict=True))
    return ours < theirs and any(gains)


class Step(NamedTuple):
    cell: Cell
    options: Options
    is_seeded: bool = False


class SweepStudy:
    def __init__(
        self,
        scenario: Scenario,
        modes: str | Iterable[str],
        vary: Mapping[str, Varied],
        options: Options,
        seeds: int = DEFAULT_SEEDS,
        tornado: bool = False,
        compared: Sequence[Plan] = (),
    ) -> None:
        """Each point starts from its entry's `compared` plan. The scenario must have their sites, and gets no more."""
        self._compared = {Entry.of(plan): plan for plan in compared if not plan.waves}
        self.scenario, self.entries = prepare_entries(scenario, modes)
        self.grid = Grid.over(self.scenario, vary, tornado)
        for entry in self.entries:
            algorithm_named(options.algorithm).check(entry.mode.name)
            self.grid.check(entry, [key for key, given in vary.items() if isinstance(given, Assumption)])
        if not compared and any(
            not scenario.of_kind(kind) for entry in self.entries for kind in entry.mode.rules.needs
        ):
            modes_swept = [entry.mode for entry in self.entries]
            self.scenario = with_needed_sites(one_day(scenario), modes_swept, self._extreme_settings())
        self._cells: dict[tuple[Entry, Position], Cell] = {}
        self._points = {
            (entry, position): self._cell(entry, position) for entry in self.entries for position in self.grid.positions
        }
        self._probes: dict[tuple[Entry, Position], Cell] = {}
        self._options, self._seeds = options, checked_seeds(seeds)
        self._options_of = {entry: self._search_options(entry) for entry in self.entries}
        self._repair_only = Options(options.objective, seed=options.seed, iterations=0)
        self._searches = Counter[Entry]()
        self._stopped = False
        self.activity = "Searching each point"

    def run(self, executor: Executor, should_stop: ShouldStop) -> Iterator[None]:
        for steps in self._stages():
            requests = [Request(step.cell.entry, step.cell.scenario, step.options) for step in steps]
            for index, outcome in executor.run(requests, should_stop):
                cell, options, is_seeded = steps[index]
                cell.record(outcome, options.seed if is_seeded else None)
                self._searches[cell.entry] += 1
                yield
            if should_stop():
                self._stopped = True
                return

    def fraction(self, entry: Entry) -> float:
        """Count only the first exchange of plans, because the number of exchanges is not known in advance."""
        cells = {cell for (other, _), cell in self._points.items() if other == entry}
        searches = self._seeds + 2 * (not entry.mode.rules.waves) + (entry in self._compared)
        return min(self._searches[entry] / (len(cells) * searches), 1)

    def result(self) -> Findings:
        failures = [f"{cell.entry.title}: {cell.error}" for cell in self._cells.values() if cell.error and cell.plan]
        points, objective = tuple(self._all_points()), self._options.typed_objective
        return Findings(self.scenario, self.grid, objective, points, self._stopped, tuple(dict.fromkeys(failures)))

    def _extreme_settings(self) -> Iterator[Settings]:
        """Yield the settings at the corners of the grid, because a site may pay at only one end of a sweep."""
        without_places = self.scenario.model_copy(update={"places": ()})  # moving a depot is slow
        for entry in (entry for entry in self.entries if entry.mode.rules.needs):
            for position in ((None,) * len(self.grid.axes), *self.grid.corners):
                with suppress(InputError):  # the point reports it
                    scenario = self.grid.scenario_at(without_places, self.grid.effective_position(entry, position))
                    yield scenario.with_settings(entry.changes).settings

    def _search_options(self, entry: Entry) -> Options:
        # Same-day cannot be warm-started, so it needs its full default budget.
        if entry.mode.rules.waves or not self._options.uses_default_seconds:
            return self._options
        points = sum(cell.entry == entry for cell in self._cells.values())
        share = min(max(1 / points, MIN_BUDGET_SHARE), MAX_BUDGET_SHARE)
        seconds = share * entry.default_seconds(self.scenario, self._options.effort)
        return self._options.with_seconds(max(seconds, MIN_SEARCH_S))

    def _stages(self) -> Iterator[list[Step]]:
        cells = self._prepared(list(self._cells.values()))
        known = [cell for cell in cells if cell.entry in self._compared]
        yield [Step(cell, self._from_compared(cell, self._repair_only)) for cell in known]
        yield self._seeded_searches(cells)
        self.activity = "Improving each point from its neighbours' plans"
        yield self._neighbour_warm_starts(cells)
        self.activity = "Trying each plan at the other points"
        yield from self._plan_exchanges()
        for _ in range(BISECTIONS):
            if not (cells := self._new_probes()):
                break
            self.activity = "Narrowing the break-even"
            yield self._seeded_searches([cell for cell in cells if cell.entry.mode.rules.waves])
            yield self._neighbour_warm_starts(cells)
            yield from self._plan_exchanges()

    def _seeded_searches(self, cells: Sequence[Cell]) -> list[Step]:
        """Order the searches seed by seed, so that every point gets a plan early."""
        seeds = range(self._options.seed, self._options.seed + self._seeds)
        return [
            Step(cell, self._from_compared(cell, replace(self._options_of[cell.entry], seed=seed)), is_seeded=True)
            for seed in seeds
            for cell in cells
        ]

    def _from_compared(self, cell: Cell, options: Options) -> Options:
        """A short search from scratch would seldom match a comparison's plan."""
        plan = self._compared.get(cell.entry)
        return replace(options, warm_starts=(plan.tours,)) if plan else options

    def _neighbour_warm_starts(self, cells: Sequence[Cell]) -> list[Step]:
        steps, seed = [], self._options.seed + self._seeds
        for cell in cells:
            if not cell.entry.mode.rules.waves:
                options = replace(self._options_of[cell.entry], seed=seed)
                steps.append(_warm_start_step(cell, [cell, *self._neighbours(cell)], options))
        return steps

    def _neighbours(self, cell: Cell) -> list[Cell]:
        def distance(other: Cell) -> tuple[bool, float]:
            return other.entry != cell.entry, self.grid.steps_between(cell.position, other.position)

        return sorted(filter(cell.can_try, self._cells.values()), key=distance)[:NEIGHBOURS]

    def _plan_exchanges(self) -> Iterator[list[Step]]:
        """Yield rounds of steps until every cell has tried the final plan of every other cell."""
        while True:
            steps, cells = [], self._cells.values()
            for cell in cells:
                known = cell.tried | {cell.fingerprint}
                if untried := [other for other in cells if other.fingerprint not in known and cell.can_try(other)]:
                    steps.append(_warm_start_step(cell, untried, self._repair_only))
            if not steps:
                return
            yield steps

    def _new_probes(self) -> list[Cell]:
        known, points = set(self._cells.values()), self._all_points()
        for comparison in pairwise_comparisons(self.grid, points):
            for value in comparison.midpoints():
                for entry in comparison.mode, comparison.rival:
                    if (entry, (value,)) not in self._points:
                        self._probes[entry, (value,)] = self._cell(entry, (value,))
        return self._prepared([cell for cell in self._cells.values() if cell not in known])

    def _all_points(self) -> list[Point]:
        given = [cell.as_point(position, probe=False) for (_, position), cell in self._points.items()]
        return given + [cell.as_point(position, probe=True) for (_, position), cell in self._probes.items()]

    def _cell(self, entry: Entry, position: Position) -> Cell:
        effective = self.grid.effective_position(entry, position)
        return self._cells.setdefault((entry, effective), Cell(entry, effective))

    def _prepared(self, cells: Sequence[Cell]) -> list[Cell]:
        """Give each cell its scenario and return the valid cells. Scenarios are shared, as moving a depot is slow."""
        scenarios: dict[Position, Scenario] = {}
        for cell in cells:
            try:
                if cell.position not in scenarios:
                    scenarios[cell.position] = self.grid.scenario_at(self.scenario, cell.position)
                cell.scenario = scenarios[cell.position]
                if (plan := self._compared.get(cell.entry)) and (way := chosen_way(plan)):
                    cell.scenario = cell.scenario.with_settings(way)
            except InputError as error:
                cell.error = str(error)
        return [cell for cell in cells if cell.scenario]


def _warm_start_step(cell: Cell, sources: Sequence[Cell], options: Options) -> Step:
    starts = {source.fingerprint: source.plan.tours for source in sources if source.plan}
    cell.tried.update(starts)
    warm_starts = list(starts.values())
    if {"truck", "ev"} <= set(cell.entry.mode.rules.fleet) and not cell.entry.mode.rules.own_fleet:
        # A repair keeps each vehicle's type, so luckier routes would pass for a lead of trucks over vans.
        of_trucks = dict.fromkeys(
            each.plan.tours for each in sources if each.plan and each.entry.mode != cell.entry.mode
        )
        warm_starts += [tuple(tour.model_copy(update={"type": "ev"}) for tour in tours) for tours in of_trucks]
    return Step(cell, replace(options, warm_starts=tuple(warm_starts)))
