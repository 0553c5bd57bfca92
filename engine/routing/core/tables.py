"""Turn a scenario into the tables of a search state."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.model.clock import DAY_MIN
from engine.model.place import Kind, Place
from engine.model.plan import VehicleType
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.physics.distance import Distances, Floats
from engine.physics.energy import EnergyUse
from engine.physics.freshness import shelf_life_min
from engine.physics.traffic import Traffic
from engine.routing.core.offers import RICH_SHORTLIST
from engine.routing.core.state import (
    NEVER,
    NONE,
    SLACK,
    Aim,
    Desk,
    Fleet,
    Halt,
    Minute,
    Moment,
    Offer,
    Point,
    Route,
    Spot,
    State,
    Task,
    Terms,
)
from engine.search.alns import Search
from engine.search.records import integers, single, table

NEIGHBOURS = 100
ROWS_AT_ONCE = 256  # keeps the temporaries of a large matrix small
SCRATCH_SLOTS = 3
MOST_ROUTE_CELLS = 5_000_000
Indices = NDArray[np.intp]


class Layout:
    """A scenario's places in the search's numbering, customers first, with the distances between them."""

    def __init__(self, scenario: Scenario, rules: Rules) -> None:
        self.scenario, self.rules, self.settings = scenario, rules, scenario.settings
        self._rows = np.argsort([place.kind != "customer" for place in scenario.places], kind="stable")
        self.places: list[Place] = [scenario.places[row] for row in self._rows]
        self.customers = scenario.of_kind("customer")
        self.traffic = Traffic(self.settings.roads)
        self.types: list[VehicleType] = [type for type in rules.road_types if self.settings.road_vehicle(type).count]
        self._distances = Distances(scenario)

    def numbers(self, *kinds: Kind) -> Indices:
        return np.flatnonzero([place.kind in kinds for place in self.places])

    def between(self, by: str, origins: Indices, targets: Indices) -> Floats:
        """Distances by "road", "walk" or "air"; the two arrays broadcast."""
        return getattr(self._distances, by)(self._rows[origins], self._rows[targets])

    @cached_property
    def km(self) -> Any:
        return self._matrix("road")

    @cached_property
    def walk_km(self) -> Any:
        return self.km if self.scenario.walk_km is None else self._matrix("walk")

    def _matrix(self, by: str) -> Floats:
        everywhere = np.arange(len(self.places))
        km = np.empty((len(everywhere), len(everywhere)))
        for first in range(0, len(km), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            km[rows] = self.between(by, everywhere[rows, None], everywhere)
        return km

    @cached_property
    def most_orders(self) -> int:
        """On any one route."""
        orders, vehicles = self.points[: len(self.customers)], list(map(self.settings.road_vehicle, self.types))
        most_kg, most_parcels = (
            max(getattr(v, name) for v in vehicles) for name in ("capacity_kg", "capacity_parcels")
        )
        by_kg = np.searchsorted(np.cumsum(np.sort(orders.kg)), most_kg + 2 * SLACK, side="right")
        return max(int(min(by_kg, np.searchsorted(np.cumsum(np.sort(orders.parcels)), most_parcels, side="right"))), 1)

    @property
    def slots(self) -> int:
        """The most routes that a plan can have. The last bound matters only where all else is without limit."""
        vehicles = sum(self.settings.road_vehicle(type).count for type in self.types)
        return min(vehicles, len(self.customers), max(MOST_ROUTE_CELLS // self.most_orders, 1000))

    @cached_property
    def neighbours(self) -> Indices:
        orders = len(self.customers)
        blocks = []
        for first in range(0, orders, ROWS_AT_ONCE):
            km = self.km[first : min(first + ROWS_AT_ONCE, orders), :orders].copy()
            np.fill_diagonal(km[:, first:], -1)
            blocks.append(nearest(km, NEIGHBOURS))
        return np.ascontiguousarray(np.concatenate(blocks), dtype=np.int64)

    @cached_property
    def points(self) -> Any:
        """Every order may have the door and none may walk, until a family says otherwise."""
        orders, depots = len(self.customers), self.numbers("depot")
        opens, closes = np.array([self.scenario.hours(place) for place in self.places]).T
        points = table(
            Point,
            len(self.places),
            opens=opens,
            closes=np.minimum(closes, NEVER),
            depot_km=self.km[depots].min(axis=0),
            may_have_door=True,
        )
        points.kg[:orders] = [self.scenario.weight_kg(customer) for customer in self.customers]
        points.pickup_kg[:orders] = [customer.pickup_kg for customer in self.customers]
        points.parcels[:orders] = [customer.parcels for customer in self.customers]
        points.service_min[:orders] = [-1 if c.service_min is None else c.service_min for c in self.customers]
        day_opens, day_closes = opens[depots].min(), closes[depots].max()
        points.freedom = (np.minimum(closes, day_closes) - np.maximum(opens, day_opens)) / (day_closes - day_opens + 1)
        return points


def nearest(km: Floats, count: int) -> Indices:
    """The columns of each row's `count` least values, least first."""
    if count >= km.shape[1]:
        return np.argsort(km, axis=1, kind="stable")
    columns = np.argpartition(km, count, axis=1)[:, :count]
    return np.take_along_axis(columns, np.argsort(np.take_along_axis(km, columns, 1), axis=1, kind="stable"), 1)


def new_state(layout: Layout, search: Search, family: Any, extra_tasks: int = 0) -> State:
    """A state with every order in the pool. `extra_tasks` is room in each route for tasks without an order."""
    orders, km, fleets = len(layout.customers), layout.km, _fleets(layout)
    width, slots = layout.most_orders + extra_tasks, layout.slots
    fleets.template = 3 * slots + np.arange(len(fleets))
    rows = 3 * slots + len(fleets) + SCRATCH_SLOTS
    routes = table(Route, rows)
    routes.fleet[fleets.template] = np.arange(len(fleets))
    minutes = _minutes(layout)
    progress_marks = np.arange(math.floor(minutes.progress[-1]) + 1)
    return State(
        search=search,
        family=family,
        terms=_terms(layout, fleets, slots, rows - SCRATCH_SLOTS),
        aim=single(Aim, max_vehicles=slots),
        desk=single(Desk, pooled=orders, only_fleet=NONE, bias=1),
        points=layout.points,
        km=_as_table(km),
        km_to=_as_table(km if np.array_equal(km, km.T) else km.T.copy()),
        neighbours=_as_table(layout.neighbours),
        fleets=fleets,
        minutes=minutes,
        minute_at=_as_table(np.searchsorted(minutes.progress[:-1], progress_marks, side="right") - 1),
        routes=routes,
        tasks=table(Task, rows, width),
        halts=table(Halt, rows, width + 2),
        moments=table(Moment, width + 1),
        spots=table(Spot, orders, route=NONE),
        pool=_as_table(np.append(np.argsort(-layout.points.depot_km[:orders], kind="stable"), integers(orders))),
        pool_before=integers(orders),
        touched=integers(slots),
        used=integers(len(layout.types)),
        offers=table(Offer, RICH_SHORTLIST),
    )


def _as_table(array: NDArray[Any]) -> Any:
    return np.ascontiguousarray(array, dtype=np.float64 if array.dtype.kind == "f" else np.int64)


def _cold_chain_applies(layout: Layout) -> bool:
    return layout.settings.cold_chain.enabled and layout.rules.plans_cold_chain


def electricity_cost(layout: Layout) -> float:
    prices = layout.settings.prices
    return prices.electricity_per_kwh + prices.carbon_per_kg * layout.settings.emissions.grid_kg_per_kwh


def _fleets(layout: Layout) -> Any:
    settings, rules, depots = layout.settings, layout.rules, layout.numbers("depot")
    fleets = table(Fleet, len(layout.types), len(depots), depot=depots)
    for number, (type, fleet) in enumerate(zip(layout.types, fleets, strict=True)):
        vehicle = settings.road_vehicle(type)
        use = EnergyUse(vehicle, layout.traffic)
        for name in ("count", "capacity_kg", "capacity_parcels", "service_min", "fixed_cost", "cost_per_km"):
            fleet[name] = getattr(vehicle, name)
        fleet.type, fleet.is_own = number, type in rules.fleet
        fleet.to_doors = rules.to_doors or type not in rules.fleet
        fleet.pace, fleet.cost_per_min = 60 / vehicle.speed_kmh, vehicle.cost_per_h / 60
        fleet.use_per_km, fleet.use_per_km_kg, fleet.use_varies = use.per_km, use.per_km_kg, use.by_minute is not None
        fleet.usable_kwh = settings.ev.usable_kwh if type == "ev" else NEVER
        fleet.energy_cost, fleet.energy_co2 = electricity_cost(layout), settings.emissions.grid_kg_per_kwh
        if type == "truck":
            fleet.energy_co2 = settings.emissions.fuel_kg_per_l
            fleet.energy_cost = settings.prices.fuel_per_l + settings.prices.carbon_per_kg * fleet.energy_co2
    return fleets.reshape(-1)


def _minutes(layout: Layout) -> Any:
    minutes = table(Minute, DAY_MIN + 1, progress=layout.traffic.progress.marks)
    minutes.speed[:-1] = layout.traffic.progress.rate
    if by_minute := EnergyUse(layout.settings.ev, layout.traffic).by_minute:
        empty, loaded = by_minute
        minutes.empty_rate[:-1], minutes.empty_kwh = empty.rate, empty.marks
        minutes.load_rate[:-1], minutes.load_kwh = loaded.rate, loaded.marks
    return minutes


def _terms(layout: Layout, fleets: Any, slots: int, scratch: int) -> Terms:
    windows, cold, orders = layout.settings.windows, layout.settings.cold_chain, layout.points[: len(layout.customers)]
    # Windows that can never be missed are as good as hard ones, and hard ones are quicker to check.
    day = layout.points[layout.numbers("depot")]
    can_be_early, can_be_late = (orders.opens > day.opens.min()).any(), (orders.closes < day.closes.max()).any()
    hard = windows.hard or not (can_be_late or (can_be_early and not windows.waits))
    terms = single(
        Terms,
        orders=len(orders),
        slots=slots,
        scratch=scratch,
        traffic=not layout.traffic.flat,
        hard=hard,
        waits=hard or windows.waits,
        early_per_min=windows.early_per_h / 60 * can_be_early,
        late_per_min=windows.late_per_h / 60,
        late_per_order=windows.late_per_order,
        shelf_life=NEVER,
    )
    if _cold_chain_applies(layout):
        terms.decay_per_min, terms.value_per_kg = cold.decay_per_h / 60, cold.value_per_kg
        terms.shelf_life = min(shelf_life_min(cold), NEVER)
        terms.closed_kwh_per_min, terms.open_kwh_per_min = cold.closed_kw / 60, cold.open_kw / 60
        terms.cooling_cost, terms.cooling_co2 = electricity_cost(layout), layout.settings.emissions.grid_kg_per_kwh
    terms.rich = (
        terms.traffic or not hard or terms.early_per_min > 0 or _cold_chain_applies(layout) or "ev" in layout.types
    )
    terms.timed = terms.traffic or terms.early_per_min > 0 or _cold_chain_applies(layout) or not hard
    terms.timed = terms.timed or fleets.cost_per_min.any()
    terms.weighed = terms.rich or fleets.use_per_km_kg.any() or orders.pickup_kg.any()
    return terms
