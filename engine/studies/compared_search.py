"""One entry's search in a comparison, or from an earlier plan. A default budget is spent where it pays."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from engine.model.plan import ROAD_GROUPS, Plan, Tour
from engine.model.scenario import Scenario
from engine.model.vehicles import Fleet
from engine.modes.options import Options, default_seconds
from engine.modes.registry import MODES
from engine.solver.budget import OnProgress, Progress, ShouldStop
from engine.studies.entries import Entry
from engine.studies.ranking import BASELINE, rank_key
from engine.studies.waiting import other_way

# Without drones or robots on rounds, a search of fewer orders converges within a share of its default budget.
FULL_BUDGET_ORDERS, CONVERGENCE_EXPONENT, MIN_SHORTENED_S = 300, 0.35, 0.75
DRONE_TRIAL_DIFFICULTY, MAX_DRONE_TRIAL_SHARE = 2, 0.5
# The budget for a usable plan of vans with robots, in seconds and as a share of the whole.
MIN_TRIAL_S, TRIAL_S_FOR_100_ORDERS, TRIAL_EXPONENT = 0.1, 0.5, 3
MIN_TRIAL_SHARE, MAX_TRIAL_SHARE, WARM_TRIAL_SHARE = 0.08, 0.15, 0.2
PROMISING_RATIO = 1.15  # a way whose trial is further behind is dropped
WAITING_RUNS = 4  # the last refines the best; which van waits at which stop is settled early in each
RETRY_SHARE = 0.3  # of the default budget, if a short search ends far from the earlier plan
SEED_STEP = 1000  # so that comparisons with neighbouring seeds share no search


def is_beside_trucks(entries: Sequence[Entry]) -> bool:
    """Whether there will be a plan of trucks alone, which the other modes can share."""
    return Entry(MODES[BASELINE]) in entries


def solve_compared(
    entry: Entry,
    scenario: Scenario,
    options: Options,
    on_progress: OnProgress | None,
    should_stop: ShouldStop,
    *,
    both_ways: bool = False,
    beside_trucks: bool = False,
) -> Plan:
    """With `both_ways`, vans get the better of waiting for their robots and driving on, within one budget."""
    searches = _Searches(entry, on_progress, should_stop)
    ways = [scenario, other_way(scenario)] if both_ways else [scenario]
    if entry.mode.rules.waves or not options.uses_default_seconds:
        _search_each_way(searches, ways, options)
    else:
        _search_by_default(searches, ways, options, beside_trucks)
        best = searches.best
        is_shared = beside_trucks and entry.mode.rules.helper == "drone" and not best.totals.drones
        if options.share < RETRY_SHARE and not is_shared and _has_lost_ground(best, options.warm_starts[0]):
            retry = replace(options, share=RETRY_SHARE, warm_starts=(best.tours,))
            _search_by_default(searches, ways, retry, beside_trucks)
        if on_progress and searches.last_report and not should_stop():  # a trial may have been the only search
            on_progress(replace(searches.last_report, fraction=1))
    return searches.result(options.seed)


@dataclass
class _Searches:
    """Several searches that the planner sees as one."""

    entry: Entry
    on_progress: OnProgress | None
    should_stop: ShouldStop
    plans: list[Plan] = field(default_factory=list)
    done: float = 0
    is_cut_short: bool = False
    last_report: Progress | None = None

    @property
    def best_of_each_way(self) -> dict[bool, Plan]:
        """By whether vans wait, in the order in which the ways were tried."""
        plans = sorted(self.plans, key=lambda plan: plan.totals.rank_key(plan.objective))
        return {way: next(plan for plan in plans if _waits(plan) == way) for way in map(_waits, self.plans)}

    @property
    def best(self) -> Plan:
        """The plans of one way rank as those of one mode do, and the ways as different modes do."""
        return min(self.best_of_each_way.values(), key=rank_key)

    def run(self, scenario: Scenario, options: Options, share: float) -> None:
        """`share` is its part of the progress bar. After Stop, only a way that may have an earlier plan is tried."""
        settings = scenario.with_settings(self.entry.changes).settings
        may_keep_earlier = options.warm_starts and all(plan.scenario.settings != settings for plan in self.plans)
        if self.plans and self.should_stop() and not may_keep_earlier:
            self.is_cut_short = True
            return

        def report(progress: Progress) -> None:
            self.last_report = replace(progress, fraction=min(self.done + share * progress.fraction, 1))
            if self.on_progress:
                self.on_progress(self.last_report)

        self.plans.append(self.entry.solve(scenario, options, report, self.should_stop))
        self.done = min(self.done + share, 1)

    def result(self, seed: int) -> Plan:
        best, records = self.best, [plan.search for plan in self.plans if plan.search]
        totals = {
            "seed": seed,
            "iterations": sum(record.iterations for record in records),
            "seconds": sum(record.seconds for record in records),
            "stopped": self.is_cut_short or any(record.stopped for record in records),
        }
        return best.model_copy(update={"search": best.search and best.search.model_copy(update=totals)})


def _waits(plan: Plan) -> bool:
    return plan.scenario.settings.ev.wait_for_robots


def _has_lost_ground(plan: Plan, earlier: Sequence[Tour]) -> bool:
    """Whether repairing the earlier plan took more vehicles or left orders out. A short search rarely undoes that."""
    served = {id for tour in earlier for visit in tour.visits for id in visit.serves}
    vehicles = max(sum(tour.type in ROAD_GROUPS for tour in earlier), _vehicles_for_weight(plan))
    return plan.totals.vehicles > vehicles or any(order.place in served for order in plan.unserved)


def _vehicles_for_weight(plan: Plan) -> int:
    """A lower bound on the vehicles that could carry the plan's orders."""
    types = Fleet(plan.scenario).available(Entry.of(plan).mode.rules)
    most_kg = max((type.capacity_kg * (1 + type.settings.reloads) for type in types), default=0)
    served = {delivery.customer for delivery in plan.deliveries}
    kg = sum(plan.scenario.weight_kg(order) for order in plan.scenario.of_kind("customer") if order.id in served)
    return math.ceil(kg / most_kg) if most_kg else 0


def _search_by_default(searches: _Searches, ways: Sequence[Scenario], options: Options, beside_trucks: bool) -> None:
    entry, scenario = searches.entry, ways[0]
    if entry.mode.rules.trips == "rounds":
        _search_with_robots(searches, ways, options)
    elif not beside_trucks or len(scenario.of_kind("customer")) >= FULL_BUDGET_ORDERS:
        searches.run(scenario, options, 1)
    elif entry.mode.rules.helper == "drone":
        _search_if_drones_pay(searches, scenario, options)
    else:
        seconds = _converged_seconds(entry.default_seconds(scenario), scenario)
        searches.run(scenario, options.with_seconds(options.scaled(seconds)), 1)


def _search_each_way(searches: _Searches, ways: Sequence[Scenario], options: Options) -> None:
    """The ways share the budget equally, unless the algorithm sets its own. A tie goes to the first."""
    for number, way in enumerate(ways, 1):
        own = options
        if options.iterations is not None:
            own = replace(options, iterations=(options.iterations + len(ways) - number) // len(ways))
        elif options.seconds is not None:
            own = options.with_seconds(options.seconds / len(ways))
        searches.run(way, own, 1 / len(ways))


def _search_with_robots(searches: _Searches, ways: Sequence[Scenario], options: Options) -> None:
    """Try each way briefly, and give the rest of the budget to those that are promising."""
    total_s = options.scaled(searches.entry.default_seconds(ways[0]))
    trial_s = MIN_TRIAL_S + TRIAL_S_FOR_100_ORDERS * (len(ways[0].of_kind("customer")) / 100) ** TRIAL_EXPONENT
    is_short, seeds = options.share < 1, count(options.seed, SEED_STEP)
    trial = WARM_TRIAL_SHARE if is_short else max(trial_s / total_s, MIN_TRIAL_SHARE)
    if not is_short and trial > MAX_TRIAL_SHARE:
        _search_each_way(searches, ways, options.with_seconds(total_s))
        return

    def run(way: Scenario, share: float, start: Plan | None = None) -> None:
        starts = (start.tours,) if start else options.warm_starts
        searches.run(way, replace(options.with_seconds(share * total_s), seed=next(seeds), warm_starts=starts), share)

    for way in ways:
        run(way, trial)
    rest = 1 - len(ways) * trial
    for plan in (promising := [searches.best] if is_short else _promising(searches.best_of_each_way)):
        runs = WAITING_RUNS if _waits(plan) and not is_short else 1
        for number in range(1, runs + 1):
            start = searches.best_of_each_way[_waits(plan)] if is_short or number == WAITING_RUNS else None
            run(plan.scenario, rest / len(promising) / runs, start)


def _promising(by_way: Mapping[bool, Plan]) -> list[Plan]:
    keys = {way: rank_key(plan) for way, plan in by_way.items()}
    best = min(keys.values())
    limit = best._replace(objective=PROMISING_RATIO * best.objective).merit
    return [plan for way, plan in by_way.items() if keys[way].merit <= limit]


def _search_if_drones_pay(searches: _Searches, scenario: Scenario, options: Options) -> None:
    """Drones take long to plan. If a short search finds no use for them, the trucks' plan will do."""
    entry, varied = searches.entry, scenario.with_settings(searches.entry.changes)
    simple = replace(entry.mode, difficulty=DRONE_TRIAL_DIFFICULTY)
    trial_s = _converged_seconds(default_seconds(varied, simple), scenario)
    share = trial_s / entry.default_seconds(scenario)
    if share > MAX_DRONE_TRIAL_SHARE:
        searches.run(scenario, options, 1)
        return
    searches.run(scenario, options.with_seconds(options.scaled(trial_s)), share)
    if (trial := searches.best).totals.drones or trial.totals.unserved:
        starts = (trial.tours,) if options.share < 1 else options.warm_starts
        searches.run(scenario, replace(options, warm_starts=starts), 1 - share)


def _converged_seconds(default_s: float, scenario: Scenario) -> float:
    share = (len(scenario.of_kind("customer")) / FULL_BUDGET_ORDERS) ** CONVERGENCE_EXPONENT
    return min(max(share * default_s, MIN_SHORTENED_S), default_s)
