"""List the options of each order: the sites that can serve it on foot, by robot or by drone, with time and cost."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from engine.model.vehicles import Profile
from engine.physics import flight
from engine.solver import params
from engine.solver.jit import table
from engine.solver.routes.problem_data import ProblemData
from engine.solver.routes.state import EPS, INF
from engine.solver.variants.hubs.state import Option
from engine.travel.travel import Indices

LEDGER_TOLERANCE = 1e-6  # so that the search and the ledger agree on who must walk


def must_walk(data: ProblemData, in_walking_distance: Indices) -> Any:
    """For each order, whether the customer insists on pickup and has a site to walk to."""
    insists = np.array([customer.accepts == "pickup" for customer in data.customers])
    return insists & np.isin(np.arange(data.num_orders), in_walking_distance)


def walk_options(data: ProblemData) -> tuple[Indices, Any]:
    """Returns the order of each option, and the options."""
    pickup, kind = data.settings.pickup, data.rules.walk_to
    willing = np.flatnonzero([each.accepts != "door" and not each.needs_road_vehicle for each in data.customers])
    sites = data.of_kind(kind) if kind and not pickup.doors_only else np.zeros(0, np.intp)
    reach_km = pickup.radius_km + LEDGER_TOLERANCE
    orders, sites = _within_reach(data, "walk", willing, sites, reach_km, params.NEAREST_SITES, to_site=True)
    return orders, table(
        Option,
        len(orders),
        site=sites,
        walks=True,
        is_optional_walk=~must_walk(data, orders)[orders],
        is_unattended=kind == "locker",
        cost=pickup.cost_per_order - data.failure_cost,
        service_min=data.carrier.settings.service_min if kind == "locker" else pickup.service_min,
    )


def helper_options(data: ProblemData, walk_only: Any) -> tuple[Indices, Any]:
    """Returns the order of each option, and the options."""
    locations, drone, robot = data.locations, data.settings.drone, data.settings.robot
    flies, customers = data.rules.helper == "drone", locations[: data.num_orders]
    able = ~walk_only & data.helper_may_serve[: data.num_orders]
    able &= np.maximum(customers.kg, customers.pickup_kg) <= (drone.payload_kg if flies else robot.capacity_kg) + EPS
    able &= customers.parcels <= (data.rules.max_parcels_per_flight(drone.capacity_parcels) if flies else INF)
    orders, sites = map(np.concatenate, zip(*_launch_sites(data, np.flatnonzero(able)), strict=True))

    helper: Any = data.travel.fleet.drone if flies else data.travel.fleet.robot
    out_km, out_min = data.travel.legs(helper, data.rows[sites], data.rows[orders])
    back_km, back_min = data.travel.legs(helper, data.rows[orders], data.rows[sites])
    kg, back_kg, service_min = locations.kg[orders], locations.pickup_kg[orders], locations.service_min[orders]
    if flies:
        kwh = flight.leg_kwh(drone, out_km, kg) + flight.leg_kwh(drone, back_km, back_kg)
    else:
        kwh = (out_km + back_km) * robot.use_per_km + (out_km * kg + back_km * back_kg) * robot.use_per_km_kg
    options = table(
        Option,
        len(orders),
        site=sites,
        out_min=out_min,
        back_min=back_min,
        service_min=np.where(service_min < 0, helper.settings.service_min, service_min),
        km=out_km + back_km,
        kwh=kwh,
        cost=(out_km + back_km) * helper.settings.cost_per_km + kwh * data.settings.cost_per_kwh,
        co2=kwh * data.settings.emissions.grid_kg_per_kwh,
    )
    if data.rules.trips == "rounds":
        options.service_min += robot.service_min_per_kg * kg
    options.cost += data.supervision_per_min * (out_min + options.service_min + back_min)
    if flies:
        options.cost += drone.cost_per_flight
        options.hover_kwh_per_min = flight.hover_kwh(drone, 1, back_kg)
    feasible = (kwh <= helper.kwh_per_charge + EPS) & (sites != orders)
    return orders[feasible], options[feasible]


def _launch_sites(data: ProblemData, orders: Indices) -> Iterator[tuple[Indices, Indices]]:
    profile: Profile = "air" if data.rules.helper == "drone" else "robot"
    reach_km = data.settings.drone.usable_km / 2 if profile == "air" else data.settings.robot.radius_km
    yield orders[:0], orders[:0]
    for kind in data.rules.launch_from:
        count = params.NEAREST_LAUNCH_DOORS if kind == "customer" else params.NEAREST_SITES
        yield _within_reach(data, profile, orders, data.of_kind(kind), reach_km + EPS, count, to_site=False)


def _within_reach(
    data: ProblemData, profile: Profile, orders: Indices, sites: Indices, reach_km: float, count: int, *, to_site: bool
) -> tuple[Indices, Indices]:
    """Pairs of an order and a site: each order's `count` nearest sites that are within reach."""
    found, km = data.nearest_sites(profile, orders, sites, count, to_site=to_site)
    near = km <= reach_km
    return np.broadcast_to(orders[:, None], near.shape)[near], found[near]
