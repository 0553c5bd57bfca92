"""The modes of a comparison share their plans, so that none loses to a plan that it could run itself."""

from collections.abc import Sequence

from engine.ledger.evaluation import evaluate_feasible
from engine.model.plan import Plan, Tour
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.modes.options import Options
from engine.modes.registry import DOOR
from engine.modes.solve import with_tours
from engine.solver.budget import ShouldStop
from engine.studies.entries import Entry
from engine.studies.ranking import equipment, is_trucks_alone
from engine.studies.waiting import other_way, tries_both_ways
from engine.studies.workers.executors import Executor
from engine.studies.workers.requests import Request

Tours = tuple[Tour, ...]


class PlanExchange:
    """Gives each mode the best plan that it can run, by its own order of merit.

    The result depends only on the plans and their order, so an iteration budget repeats it on any number of cores.
    Same-day plans are never shared: another strategy's plan would be hindsight.
    """

    def __init__(self, entries: Sequence[Entry], options: Options) -> None:
        self._entries, self._options = entries, options
        self._audited: set[tuple[Entry, Tours]] = set()
        self._rescheduled: set[tuple[Entry, Tours]] = set()

    def share_unchanged(self, plans: Sequence[Plan]) -> list[Plan]:
        """Offer each mode the others' plans as they are. This needs only the ledger, so it is done even after Stop."""
        shared = []
        for plan in plans:
            offers = _untried(plan, [other for other in plans if _may_improve(plan, other)], self._audited)
            best = _best_of(plan, offers)
            if offers and tries_both_ways(Entry.of(plan), self._entries):  # it may run a plan of the other way too
                best = _best_of(best, offers, other_way(plan.scenario))
            shared.append(best)
        return shared

    def share(self, plans: Sequence[Plan], executor: Executor, should_stop: ShouldStop) -> list[Plan]:
        """Also reschedule the routes of variants and of other vehicles, whose times are wrong here."""
        plans = self.share_unchanged(plans)
        while not should_stop() and (requests := self._rescheduling(plans)):
            indices = list(requests)
            for number, outcome in executor.run(list(requests.values()), should_stop):
                if outcome.plan:
                    plans[indices[number]] = _best_of(plans[indices[number]], [outcome.plan.tours])
            plans = self.share_unchanged(plans)
        return plans

    def _rescheduling(self, plans: Sequence[Plan]) -> dict[int, Request]:
        if self._options.algorithm != "alns":  # the result would not be the chosen algorithm's
            return {}
        requests = {}
        for index, plan in enumerate(plans):
            mode = Entry.of(plan).mode
            sources = [
                other
                for other in plans
                if other.variant != plan.variant
                and _has_equipment_for(plan, other)
                and (mode.rules.to_doors or other.mode == plan.mode or _is_all_backup(plan))
            ]
            sources += [other for other in plans if _differ_in_vehicles_only(plan, other)]
            if starts := _untried(plan, sources, self._rescheduled):
                options = Options(plan.objective, seed=self._options.seed, iterations=0, warm_starts=tuple(starts))
                requests[index] = Request(Entry(mode), plan.scenario, options)
        return requests


def has_equipment(rules: Rules, plan: Plan) -> bool:
    """Whether a mode with these rules has all that the plan uses."""
    if rules.waves or (plan.totals.walkers and Entry.of(plan).mode.rules.walk_to != rules.walk_to):
        return False
    if rules.own_fleet:
        return all(tour.vehicle_type for tour in plan.tours)
    return equipment(plan) <= {*rules.road_groups, rules.helper}


def _untried(plan: Plan, sources: Sequence[Plan], tried: set[tuple[Entry, Tours]]) -> list[Tours]:
    offers = [offer for offer in dict.fromkeys((Entry.of(plan), each.tours) for each in sources) if offer not in tried]
    tried.update(offers)
    return [tours for _, tours in offers]


def _has_equipment_for(plan: Plan, other: Plan) -> bool:
    return other is not plan and has_equipment(Entry.of(plan).mode.rules, other)


def _differ_in_vehicles_only(plan: Plan, other: Plan) -> bool:
    """The own fleet and plain trucks or vans try each other's routes. Luckier routes would pass for better vehicles."""
    ours, theirs = (Entry.of(each).mode for each in (plan, other))
    return ours.solver == theirs.solver == DOOR and ours.rules.own_fleet != theirs.rules.own_fleet


def _is_all_backup(plan: Plan) -> bool:
    return plan.totals.backup_orders == plan.totals.orders - plan.totals.unserved


def _may_improve(plan: Plan, other: Plan) -> bool:
    """A cheap test that saves audits: under the same settings, tours cost the same in every mode."""
    if not _has_equipment_for(plan, other):
        return False
    beats_backup = not (plan.totals.unserved or plan.totals.courier_orders or _is_all_backup(plan))
    if beats_backup and is_trucks_alone(other) and not Entry.of(plan).mode.rules.to_doors:
        return False  # every order would go by back-up
    ours, theirs = ((each.scenario.settings, each.scenario.vehicles) for each in (plan, other))
    if ours != theirs or plan.totals.backup_orders:
        return True
    as_own = other.totals.model_copy(update={"backup_orders": 0})
    return as_own.rank_key(plan.objective) < plan.totals.rank_key(plan.objective)


def _best_of(plan: Plan, offers: Sequence[Tours], scenario: Scenario | None = None) -> Plan:
    scenario = scenario or plan.scenario
    feasible = evaluate_feasible(scenario, Entry.of(plan).mode.rules, offers) if offers else []
    tours, totals = min([(plan.tours, plan.totals), *feasible], key=lambda each: each[1].rank_key(plan.objective))
    return plan if totals is plan.totals else with_tours(plan.model_copy(update={"scenario": scenario}), tours, totals)
