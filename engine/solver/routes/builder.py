"""Build the tables of a `State` from `ProblemData`."""

import math
from typing import Any

import numpy as np

from engine.model.clock import DAY_MIN
from engine.model.vehicles import Shift
from engine.physics.energy import EnergyUse
from engine.physics.freshness import shelf_life_min
from engine.solver import params
from engine.solver.jit import Rng, integers, single, table
from engine.solver.routes import state as records
from engine.solver.routes.problem_data import ProblemData
from engine.solver.routes.state import EPS, INF, NO_SOLUTION, NONE, Route, State, Task

SCRATCH_SLOTS = 3


def new_state(data: ProblemData, rng: Rng, variant: Any, extra_tasks: int = 0) -> State:
    """A state with every order unassigned. `extra_tasks` is room in each route for charging stops."""
    orders, slots, reloads = data.num_orders, data.num_slots, max(map(data.max_reloads, data.fleet))
    width, barred = data.route_width + reloads + extra_tasks, np.array(list(map(data.barred_places, data.fleet)))
    uses = [EnergyUse(vehicle.settings, data.travel.traffic) for vehicle in data.fleet]
    vehicle_types, traffic = _vehicle_types(data, uses), _traffic(data)
    vehicle_types.is_restricted = barred[vehicle_types.fleet_index].any(axis=1)
    vehicle_types.empty_slot = 3 * slots + np.arange(len(vehicle_types))
    rows = 3 * slots + len(vehicle_types) + SCRATCH_SLOTS
    routes = table(Route, rows)
    routes.vehicle_type[vehicle_types.empty_slot] = np.arange(len(vehicle_types))
    problem = _problem(data, vehicle_types, slots, rows - SCRATCH_SLOTS)
    problem.progress_scale = math.ceil(traffic.slowdown.max())  # so that one entry spans at most two minutes
    progress = np.arange(math.floor(traffic.progress[-1] * problem.progress_scale) + 1) / problem.progress_scale
    return State(
        problem=problem,
        variant=variant,
        **_places(data, vehicle_types, barred),
        windows=_windows(data),
        nearest=_contiguous(data.nearest),
        neighbours=_contiguous(data.neighbours),
        vehicle_types=vehicle_types,
        traffic=traffic,
        minute_at=_contiguous(np.searchsorted(traffic.progress[:-1], progress, side="right") - 1),
        energy_rates=_energy_rates(uses),
        solution=single(records.SolutionCounters, num_unassigned=orders),
        routes=routes,
        tasks=table(Task, rows, width),
        visits=table(records.Visit, rows, width + 2),
        trips=table(records.Trip, rows, reloads + 1),
        times=table(records.TaskTimes, width + 1),
        drone_jobs=table(records.DroneJob, min(data.carrier.drone_slots, orders) + 2),
        assignments=table(records.Assignment, orders, route=NONE),
        unassigned=_contiguous(np.argsort(-data.locations.depot_km[:orders], kind="stable")),
        unassigned_before=integers(orders),
        modified=integers(slots),
        vehicles_used=integers(len(data.fleet)),
        rng=rng,
        run=single(records.Run),
        best=single(records.Best, unassigned=NO_SOLUTION),
        evaluator=single(records.CostEvaluator),
        fleet_size=single(records.FleetSize, max_vehicles=slots),
        iteration=single(records.IterationState),
        repair=single(
            records.RepairState, new_route_type=NONE, scale=1, cost_budget=INF, max_cost=INF, courier_factor=1
        ),
        insertions=table(records.Insertion, params.SHORTLIST_SIZE),
        stages=table(records.Stage, 0),
        operators=table(records.OperatorStats, 0),
        front=single(records.ParetoFront, unassigned=NO_SOLUTION),
        front_points=table(records.FrontPoint, 0),
        archive=new_archive(0, 0, 0),
        pool=new_pool(0, 0),
    )


def new_archive(rows: int, routes: int, tasks: int) -> records.SolutionArchive:
    return records.SolutionArchive(
        table(records.ArchiveEntry, rows), table(Route, rows, routes), table(Task, rows, tasks)
    )


def new_pool(rows: int, tasks: int) -> records.RoutePool:
    return records.RoutePool(table(records.PoolEntry, rows), table(Route, rows), table(Task, rows, tasks))


def _contiguous(array: np.ndarray) -> Any:
    return np.ascontiguousarray(array, dtype=np.float64 if array.dtype.kind == "f" else np.int64)


def _places(data: ProblemData, vehicle_types: Any, barred: Any) -> dict[str, Any]:
    """The tables by place. They get one more place if one-way tours end there, and more rows for cycling distances."""
    extra = int(not all(map(data.returns, data.fleet)))

    def padded(matrix: Any) -> Any:
        return np.pad(matrix, (0, extra)) if extra else matrix

    km = padded(data.km)
    km_to = km if data.km_to is data.km else padded(data.km_to)
    cycles = np.array([vehicle.uses_cycleways for vehicle in data.fleet])[vehicle_types.fleet_index]
    if cycles.any() and data.travel.rides_differ:
        vehicle_types.first_row, bike_km = cycles * len(km), padded(data.bike_km)
        km, km_to = np.vstack([km, bike_km]), np.vstack([km_to, bike_km.T])
    end = table(records.Location, extra, closes=INF, is_depot=True)
    return {
        # Always a copy, since threads share the data and each chooses its own windows.
        "locations": np.append(data.locations, end).astype(end.dtype).view(np.recarray),
        "barred": np.pad(barred, ((0, 0), (0, extra))),
        "km": _contiguous(km),
        "km_to": _contiguous(km_to),
        "road_min": _contiguous(padded(data.road_min) if vehicle_types.uses_road_min.any() else np.zeros((0, 0))),
    }


def _windows(data: ProblemData) -> Any:
    most = max(map(len, data.windows))
    windows = table(records.Window, data.num_orders * (most > 1), most)
    for row, own in zip(windows, data.windows, strict=False):
        row[: len(own)] = own
    return windows


def _vehicle_types(data: ProblemData, uses: list[EnergyUse]) -> Any:
    per_litre, per_kwh, emissions = data.settings.cost_per_litre, data.settings.cost_per_kwh, data.settings.emissions
    rows = table(records.VehicleType, len(data.fleet), len(depots := data.of_kind("depot")), depot=depots)
    for index, (vehicle, use, row) in enumerate(zip(data.fleet, uses, rows, strict=True)):
        settings, is_own = vehicle.settings, vehicle.group in data.rules.fleet
        for name in ("count", "capacity_kg", "capacity_parcels", "service_min", "fixed_cost", "cost_per_km"):
            row[name] = getattr(settings, name)
        row.fleet_index, row.is_own, row.serves_doors = index, is_own, data.rules.to_doors or not is_own
        row.rated_kg, row.rated_parcels = settings.capacity_kg, settings.capacity_parcels
        row.minutes_per_km, row.cost_per_min = data.minutes_per_km(vehicle), settings.cost_per_h / 60
        if data.settings.day.moving_time_only:  # those hours are in proportion to the distance
            row.cost_per_km, row.cost_per_min = settings.cost_per_km + settings.cost_per_h / settings.speed_kmh, 0
        row.uses_road_min, row.park_min = vehicle.uses_road_min and data.travel.has_road_minutes, vehicle.park_min
        row.capacity_m3, row.end = min(vehicle.capacity_m3, INF), depots if data.returns(vehicle) else len(data.places)
        row.max_reloads, row.reload_min = data.max_reloads(vehicle), settings.reload_min
        _set_day_rules(row, data.shift_of(vehicle), vehicle.max_km)
        row.use_per_km, row.use_per_km_kg, row.use_varies = use.per_km, use.per_km_kg, use.by_minute is not None
        row.energy_cost, row.energy_co2, row.usable_kwh = per_kwh, emissions.grid_kg_per_kwh, INF
        if vehicle.burns_fuel:
            row.energy_cost, row.energy_co2 = per_litre, emissions.fuel_kg_per_l
        if battery := vehicle.battery:
            row.usable_kwh, row.partial_charging = battery.usable_kwh, battery.partial_charging
            row.charge_kwh_per_min = data.net_charge_kw(vehicle) / 60
    return rows[np.array([[vehicle.may_start_from(data.places[at]) for at in depots] for vehicle in data.fleet])]


def _set_day_rules(row: Any, shift: Shift, max_km: float) -> None:
    row.has_day_rules = shift != Shift() or max_km < math.inf
    row.max_km, row.max_shift_min = min(max_km, INF), min(shift.max_min, INF)
    for name in ("break_after_min", "break_min", "min_paid_min", "overtime_after_min"):
        row[name] = min(getattr(shift, name), INF)
    row.overtime_per_min = shift.overtime_per_h / 60


def _traffic(data: ProblemData) -> Any:
    progress = data.travel.traffic.progress
    speed = np.append(progress.rate, progress.rate[0])
    return table(records.TrafficMinute, DAY_MIN + 1, speed=speed, slowdown=1 / speed, progress=progress.cumulative)


def _energy_rates(uses: list[EnergyUse]) -> Any:
    rates = table(records.EnergyRate, len(uses), (DAY_MIN + 1) * any(use.by_minute for use in uses))
    for row, use in zip(rates, uses, strict=True):
        if use.by_minute:
            empty, per_kg = use.by_minute
            row.empty[:-1], row.empty_total = empty.rate, empty.cumulative
            row.per_kg[:-1], row.per_kg_total = per_kg.rate, per_kg.cumulative
    return rates


def _problem(data: ProblemData, vehicle_types: Any, slots: int, scratch: int) -> records.Problem:
    windows, cold, orders = data.settings.windows, data.settings.cold_chain, data.locations[: data.num_orders]
    problem = single(
        records.Problem,
        num_orders=len(orders),
        num_slots=slots,
        scratch=scratch,
        orders_per_kg=1 / max(orders.kg.mean(), EPS),
        orders_per_parcel=1 / max(orders.parcels.mean(), EPS),
        estimates_only=data.estimates_only,
        time_matters=any(
            (
                data.is_time_dependent,
                data.supervision_per_min,
                *vehicle_types.cost_per_min,
                *vehicle_types.has_day_rules,
            )
        ),
        load_matters=data.estimates_only or orders.pickup_kg.any() or vehicle_types.use_per_km_kg.any(),
        has_pickups=orders.pickup_kg.any(),
        has_volumes=orders.m3.any(),
        has_traffic=not data.travel.traffic.flat,
        has_breaks=data.has_breaks,
        has_trips=vehicle_types.max_reloads.any() or orders.ready_at.any(),
        has_vehicle_choice=len(set(vehicle_types.fleet_index[vehicle_types.is_own])) > 1,
        has_several_windows=(orders.num_windows > 1).any(),
        has_couriers=(orders.courier_cost < INF).any(),
        courier_co2=data.settings.day.courier_co2_kg,
        failure_cost=data.failure_cost,
        supervision_per_min=data.supervision_per_min,
        flying_cost_per_km=data.flying_cost_per_km,
        driving_cost_per_km=data.driving_cost_per_km,
        hard_windows=data.has_hard_windows,
        waits_if_early=data.has_hard_windows or windows.waits,
        early_per_min=data.early_per_min,
        late_per_min=windows.late_per_h / 60,
        late_per_order=windows.late_per_order,
        shelf_life=INF,
    )
    if data.drones_need_driver:
        problem.drones_need_driver = True
        problem.launch_min, problem.recover_min = data.settings.drone.launch_min, data.settings.drone.recover_min
    if data.plans_cold_chain:
        problem.decay_per_min, problem.value_per_kg = cold.decay_per_h / 60, cold.value_per_kg
        problem.shelf_life, problem.linear_spoilage = min(shelf_life_min(cold), INF), cold.linear_spoilage
        problem.closed_kwh_per_min, problem.open_kwh_per_min = cold.closed_kw / 60, cold.open_kw / 60
        problem.cooling_cost, problem.cooling_co2 = data.settings.cost_per_kwh, data.settings.emissions.grid_kg_per_kwh
    return problem
