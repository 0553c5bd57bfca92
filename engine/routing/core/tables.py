"""Turn a scenario into the tables of a search state."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.model.clock import DAY_MIN
from engine.physics.energy import EnergyUse
from engine.physics.freshness import shelf_life_min
from engine.routing.core.layout import Layout, electricity_cost
from engine.routing.core.offers import RICH_SHORTLIST
from engine.routing.core.state import (
    NEVER,
    NONE,
    SLACK,
    Aim,
    Coding,
    Desk,
    Fleet,
    Halt,
    Minute,
    Moment,
    Offer,
    Route,
    ShelfLabel,
    Shelves,
    Spot,
    State,
    Stock,
    Stocked,
    Task,
    Terms,
    Unit,
)
from engine.search.records import integers, single, table
from engine.search.state import Search

SCRATCH_SLOTS = 3


def new_state(layout: Layout, search: Search, family: Any, extra_tasks: int = 0) -> State:
    """A state with every order in the pool. `extra_tasks` is room in each route for tasks without an order."""
    orders, km, fleets = len(layout.customers), layout.km, _fleets(layout)
    width, slots = layout.route_width + extra_tasks, layout.slots
    fleets.template = 3 * slots + np.arange(len(fleets))
    rows = 3 * slots + len(fleets) + SCRATCH_SLOTS
    routes = table(Route, rows)
    routes.fleet[fleets.template] = np.arange(len(fleets))
    minutes = _minutes(layout)
    terms = _terms(layout, fleets, slots, rows - SCRATCH_SLOTS)
    terms.progress_scale = math.ceil(minutes.pace.max())  # so that a step never spans more than one change of minute
    progress_marks = np.arange(math.floor(minutes.progress[-1] * terms.progress_scale) + 1) / terms.progress_scale
    return State(
        search=search,
        family=family,
        terms=terms,
        aim=single(Aim, max_vehicles=slots),
        desk=single(Desk, pooled=orders, only_fleet=NONE, bias=1, allowance=NEVER),
        points=layout.points,
        km=_as_table(km),
        km_to=_as_table(layout.km_to),
        neighbours=_as_table(layout.neighbours),
        partners=_as_table(layout.partners),
        fleets=fleets,
        minutes=minutes,
        minute_at=_as_table(np.searchsorted(minutes.progress[:-1], progress_marks, side="right") - 1),
        routes=routes,
        tasks=table(Task, rows, width),
        halts=table(Halt, rows, width + 2),
        moments=table(Moment, width + 1),
        spots=table(Spot, orders, route=NONE),
        pool=_as_table(np.argsort(-layout.points.depot_km[:orders], kind="stable")),
        pool_before=integers(orders),
        touched=integers(slots),
        used=integers(len(layout.types)),
        offers=table(Offer, RICH_SHORTLIST),
        shelves=new_shelves(0, 0, 0),
        stock=new_stock(0, 0),
        coding=Coding(table(Unit, 0), table(Task, 0)),
    )


def new_shelves(rows: int, routes: int, tasks: int) -> Shelves:
    return Shelves(table(ShelfLabel, rows), table(Route, rows, routes), table(Task, rows, tasks))


def new_stock(rows: int, tasks: int) -> Stock:
    return Stock(table(Stocked, rows), table(Route, rows), table(Task, rows, tasks))


def _as_table(array: NDArray[Any]) -> Any:
    return np.ascontiguousarray(array, dtype=np.float64 if array.dtype.kind == "f" else np.int64)


def _fleets(layout: Layout) -> Any:
    settings, rules, depots = layout.settings, layout.rules, layout.numbers("depot")
    fleets = table(Fleet, len(layout.types), len(depots), depot=depots)
    for number, (type, fleet) in enumerate(zip(layout.types, fleets, strict=True)):
        vehicle = settings.road_vehicle(type)
        use = EnergyUse(vehicle, layout.traffic)
        for name in ("count", "capacity_kg", "capacity_parcels", "service_min", "fixed_cost", "cost_per_km"):
            fleet[name] = getattr(vehicle, name)
        fleet.rated_kg, fleet.rated_parcels = vehicle.capacity_kg, vehicle.capacity_parcels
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
    minutes.speed = np.append(layout.traffic.progress.rate, layout.traffic.progress.rate[0])
    minutes.pace = 1 / minutes.speed
    if by_minute := EnergyUse(layout.settings.ev, layout.traffic).by_minute:
        empty, loaded = by_minute
        minutes.empty_rate[:-1], minutes.empty_kwh = empty.rate, empty.marks
        minutes.load_rate[:-1], minutes.load_kwh = loaded.rate, loaded.marks
    return minutes


def _terms(layout: Layout, fleets: Any, slots: int, scratch: int) -> Terms:
    windows, cold, orders = layout.settings.windows, layout.settings.cold_chain, layout.points[: len(layout.customers)]
    hard = layout.has_hard_windows
    terms = single(
        Terms,
        orders=len(orders),
        slots=slots,
        scratch=scratch,
        orders_per_kg=1 / max(orders.kg.mean(), SLACK),
        orders_per_parcel=1 / max(orders.parcels.mean(), SLACK),
        traffic=not layout.traffic.flat,
        hard=hard,
        waits=hard or windows.waits,
        early_per_min=layout.early_per_min,
        late_per_min=windows.late_per_h / 60,
        late_per_order=windows.late_per_order,
        shelf_life=NEVER,
    )
    if layout.plans_cold_chain:
        terms.decay_per_min, terms.value_per_kg = cold.decay_per_h / 60, cold.value_per_kg
        terms.shelf_life = min(shelf_life_min(cold), NEVER)
        terms.closed_kwh_per_min, terms.open_kwh_per_min = cold.closed_kw / 60, cold.open_kw / 60
        terms.cooling_cost, terms.cooling_co2 = electricity_cost(layout), layout.settings.emissions.grid_kg_per_kwh
    terms.rich = layout.is_rich
    terms.timed = layout.time_has_a_price or fleets.cost_per_min.any()
    terms.collects = orders.pickup_kg.any()
    terms.weighed = terms.rich or terms.collects or fleets.use_per_km_kg.any()
    return terms
