"""The plans found so far for each mode and day, each repriced for every case."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.model.own_vehicle import KEY_PREFIX
from engine.model.plan import VEHICLE_NAMES, Plan
from engine.model.scenario import Scenario
from engine.model.setting_keys import value_of
from engine.physics.globe import Floats
from engine.studies.assumptions import affects
from engine.studies.business_case.days import Day
from engine.studies.business_case.draws import EXACT, SPREAD, TRUCKS, Cases, needs_search
from engine.studies.entries import Entry
from engine.studies.ranking import BASELINE, is_trucks_alone, rank_key
from engine.studies.repricing import Repricer
from engine.studies.repricing.values import KEYS, LIMIT_KEYS, keys_of
from engine.studies.waiting import chosen_way

BACKUP_WEIGHT = 1e3  # how far one order by back-up outweighs the cost of a day
Level = dict[str, float]  # values of the settings that need a search. A plan holds only at the level it was found for.
Key = tuple[Entry, Day, tuple[float, ...]]


class Item(NamedTuple):
    """A kind of equipment. Each locker is one of its own, since it cannot be moved between days."""

    kind: str  # a group of settings, or `vehicles.NAME`
    site: str = ""


Equipment = Counter[Item]
TRUCK = Item(BASELINE)


def name_of(kind: str) -> str:
    return {**VEHICLE_NAMES, "locker": "fixed locker"}.get(kind) or kind.removeprefix(KEY_PREFIX)


def equipment_of(plan: Plan) -> Equipment:
    vehicles = {
        (KEY_PREFIX + tour.vehicle_type if tour.vehicle_type else tour.type, tour.vehicle) for tour in plan.tours
    }
    lockers = {place.id for place in plan.scenario.of_kind("locker")}
    opened = lockers.intersection(visit.place for tour in plan.tours for visit in tour.visits)
    return Counter(sorted([*(Item(kind) for kind, _ in vehicles), *(Item("locker", id) for id in opened)]))


class Priced(NamedTuple):
    """Each field has one value for each case."""

    running_cost: Floats  # without the fixed cost of equipment
    co2_kg: Floats
    overrun_min: Floats  # see `Repricer.estimate_and_check`

    @property
    def is_legal(self) -> Any:
        return self.overrun_min <= 0


@dataclass(eq=False)
class PooledPlan:
    plan: Plan
    day: Day
    number: int  # of its search. Ties go to the lower one, so the order of arrival does not matter.
    case: int  # for which it was searched
    backup_orders: int
    priced: dict[Cases, Priced] = field(default_factory=dict)

    @cached_property
    def equipment(self) -> Equipment:
        return equipment_of(self.plan)

    @cached_property
    def repricer(self) -> Repricer:
        return Repricer(self.plan)

    @cached_property
    def is_only_backup(self) -> bool:
        return bool(self.backup_orders) and rank_key(self.plan).only_backup

    @cached_property
    def is_trucks_alone(self) -> bool:
        return is_trucks_alone(self.plan)


class Terms:
    """The settings of one mode or variant, and the cases' values as far as they apply to it."""

    def __init__(self, scenario: Scenario, entry: Entry, uncertain: Iterable[str]) -> None:
        self.entry, self.scenario = entry, scenario.with_settings(entry.changes)
        keys = keys_of(self.scenario, (*KEYS, *LIMIT_KEYS))
        self._present = {key: value_of(self.scenario, key) for key in keys}
        self.searched_keys = [
            key for key in uncertain if key != SPREAD and needs_search(scenario, key) and affects(scenario, key, entry)
        ]

    def value(self, cases: Cases, key: str) -> Floats:
        if key in cases.values and key not in self.entry.changes:
            return cases.values[key]
        return np.full(cases.count, float(value_of(self.scenario, key)))

    def value_for(self, cases: Cases, kind: str, name: str) -> Floats:
        """A setting of one kind of equipment."""
        own = next((own for own in self.scenario.vehicles if own.key(name) == f"{kind}.{name}"), None)
        return self.value(cases, f"{own.like if own and name not in own.own_values else kind}.{name}")

    def fixed_cost(self, cases: Cases, equipment: Equipment) -> Floats:
        costs = (count * self.value_for(cases, item.kind, "fixed_cost") for item, count in equipment.items())
        return sum(costs, np.zeros(cases.count))

    def group_of(self, kind: str) -> str:
        return next((own.like for own in self.scenario.vehicles if KEY_PREFIX + own.name == kind), kind)

    def with_true_prices(self, pooled: PooledPlan) -> Plan:
        """For a plan at the present values, which may have been searched with equipment that was paid for already."""
        plan, rules = pooled.plan, self.entry.mode.rules
        scenario = plan.scenario.with_settings_of(self.scenario).model_copy(update={"vehicles": self.scenario.vehicles})
        entry = TRUCKS if pooled.is_trucks_alone and rules.to_doors and not rules.own_fleet else self.entry
        scenario = scenario.with_settings(chosen_way(plan) if entry.mode.name == plan.mode else {})
        labels = {"mode": entry.mode.name, "variant": self.entry.variant, "search": None}
        return plan.model_copy(update={"scenario": scenario, **labels})

    def price(self, pooled: PooledPlan, cases: Cases) -> Priced:
        drawn = {key: values for key, values in cases.values.items() if key not in self.entry.changes}
        free = {key: 0.0 for key in pooled.repricer.values if key.endswith(".fixed_cost")}
        estimate, overrun_min = pooled.repricer.estimate_and_check(self._present | drawn | free)
        return Priced(*(np.broadcast_to(each, cases.count) for each in (estimate.cost, estimate.co2_kg, overrun_min)))


class PlanPool:
    """A mode that leaves its equipment at home is plain trucks, so all such modes share one list of trucks' plans.

    That way none of them beats trucks, or another of them, through a luckier route.
    """

    def __init__(self, scenario: Scenario, entries: Sequence[Entry], cases: Cases) -> None:
        self.cases = cases
        self._trucks = {entry: _trucks_of(scenario, entry) for entry in entries}
        self._trucks |= {trucks: trucks for trucks in self._trucks.values() if trucks}
        self.terms = {entry: Terms(scenario, entry, cases.values) for entry in self._trucks}
        self._lists: dict[Key, list[PooledPlan]] = defaultdict(list)
        self._searched: set[Key] = set()
        insists = any(place.accepts == "pickup" for place in scenario.places)
        self._required_sites = {place.kind for place in scenario.places if insists and not place.suggested}

    def fallback(self, entry: Entry) -> Entry | None:
        """The trucks whose plans the entry may run. Not if customers insist on pickup at the planner's own sites."""
        rules, trucks = entry.mode.rules, self._trucks[entry]
        return trucks if rules.to_doors and trucks != entry and rules.walk_to not in self._required_sites else None

    def key(self, entry: Entry, day: Day, level: Level) -> Key:
        """Levels that differ only in settings that the entry does not use share its plans."""
        return entry, day, tuple(level[key] for key in self.terms[entry].searched_keys)

    def kinds_of(self, entry: Entry) -> list[str]:
        """Every kind of equipment that the entry may use."""
        rules, fleet = entry.mode.rules, self.terms[entry].scenario.vehicles
        if rules.own_fleet:
            return [KEY_PREFIX + own.name for own in fleet]
        return [*rules.road_groups, *filter(None, [rules.helper]), *["locker"] * (rules.walk_to == "locker")]

    def was_searched(self, entry: Entry, day: Day, level: Level) -> bool:
        return self.key(entry, day, level) in self._searched

    def has_plans(self, entries: Iterable[Entry], day: Day, level: Level) -> bool:
        return all(self.was_searched(each, day, level) for entry in entries for each in self._owners(entry))

    def add(self, entry: Entry, level: Level, pooled: PooledPlan) -> None:
        day = pooled.day
        self._searched.add(self.key(entry, day, level))
        trucks = self._trucks[entry]
        if trucks and trucks != entry and pooled.is_trucks_alone:
            if entry.mode.rules.allows_reloads_and_one_way or self.terms[trucks].scenario.settings.truck.returns:
                self._insert(trucks, day, level, PooledPlan(pooled.plan, day, pooled.number, pooled.case, 0))
            if self.fallback(entry):
                return
        self._insert(entry, day, level, pooled)

    def own_plans(self, entry: Entry, day: Day, level: Level) -> list[PooledPlan]:
        return self._lists[self.key(entry, day, level)]

    def priced_plans(self, entry: Entry, day: Day, level: Level, cases: Cases) -> list[tuple[PooledPlan, Priced]]:
        return [(pooled, self._priced(entry, pooled, cases)) for pooled in self.own_plans(entry, day, level)]

    def usable_plans(self, entry: Entry, day: Day, level: Level, cases: Cases) -> list[tuple[PooledPlan, Priced]]:
        """All that the entry may run, trucks' plans first."""
        return [each for owner in self._owners(entry) for each in self.priced_plans(owner, day, level, cases)]

    def prune(self) -> None:
        """Keep the plans that are the best with their equipment in some case."""
        for (owner, _, _), plans in self._lists.items():
            groups = defaultdict(list)
            for pooled in plans:
                groups[frozenset(pooled.equipment.items())].append(pooled)
            kept = set[PooledPlan]()
            for group in groups.values():
                scores, _ = score([(pooled, self._priced(owner, pooled, self.cases)) for pooled in group])
                kept.update(group[index] for index in np.unique(scores.argmin(axis=0)))
            plans[:] = [pooled for pooled in plans if pooled in kept]

    def _owners(self, entry: Entry) -> list[Entry]:
        return [each for each in (self.fallback(entry), entry) if each]

    def _insert(self, owner: Entry, day: Day, level: Level, pooled: PooledPlan) -> None:
        plans = self.own_plans(owner, day, level)
        plans.append(pooled)
        plans.sort(key=lambda each: each.number)
        self._priced(owner, pooled, self.cases)  # now, while other searches are running

    def _priced(self, owner: Entry, pooled: PooledPlan, cases: Cases) -> Priced:
        if cases not in pooled.priced:
            priced = self.terms[owner].price(pooled, cases)
            if cases is self.cases:
                overrun_min = priced.overrun_min.copy()
                overrun_min[EXACT], overrun_min[pooled.case] = np.inf, 0  # the ledger has checked it in its own case
                priced = priced._replace(overrun_min=overrun_min)
            kept = {each: pooled.priced[each] for each in pooled.priced if each is self.cases}
            pooled.priced = kept | {cases: priced}
        return pooled.priced[cases]


def score(plans: Sequence[tuple[PooledPlan, Priced]], day_cost: float = 0) -> tuple[Floats, float]:
    """One number for each plan and case that ranks as a mode's plans do: legal, served, not by back-up, and cheap.

    `day_cost` is a bound on any other cost that will be added. Also returns a number above every score.
    """
    costs = np.array([priced.running_cost for _, priced in plans])
    orders, backup = plans[0][0].plan.totals.orders + 1, BACKUP_WEIGHT * (np.abs(costs).max() + day_cost + 1)
    left_over = np.array([[orders * pooled.plan.totals.unserved + pooled.backup_orders] for pooled, _ in plans])
    is_illegal = ~np.array([priced.is_legal for _, priced in plans])
    return costs + backup * (left_over + orders**2 * is_illegal), 1e3 * backup * orders**2


def _trucks_of(scenario: Scenario, entry: Entry) -> Entry | None:
    """Plain trucks under the entry's settings."""
    if entry.mode.rules.own_fleet:
        return None
    differs = any(affects(scenario, key, TRUCKS) for key in entry.changes)
    return Entry(TRUCKS.mode, entry.variant) if differs else TRUCKS
