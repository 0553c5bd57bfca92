"""A scenario in the solver's numbering, with its distances, neighbours and fleet."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.model.access import helper_may_serve
from engine.model.place import Kind, Place
from engine.model.rules import Rules, published_alns
from engine.model.scenario import Scenario
from engine.model.vehicles import Profile, RoadVehicleType, Shift
from engine.physics.globe import Floats
from engine.solver import params
from engine.solver.jit import table
from engine.solver.routes.state import EPS, INF, Location
from engine.travel.travel import ROWS_AT_ONCE, Indices, Travel, in_blocks

CELLS_AT_ONCE = 60_000  # of a matrix, so that temporary arrays stay in the processor's cache
CURVE_BITS = 10
MAX_ROUTE_CELLS = 5_000_000
NO_WAY_KM = 1e10  # beyond any range, but finite


class ProblemData:
    def __init__(self, travel: Travel, rules: Rules) -> None:
        self.travel, self.rules, self.scenario, self.settings = travel, rules, travel.scenario, travel.scenario.settings
        self.rows = _numbering(self.scenario)  # the row in the scenario of each place
        self.places: list[Place] = [self.scenario.places[row] for row in self.rows]
        self.customers = [place for place in self.places if place.kind == "customer"]
        self.num_orders = len(self.customers)
        self.fleet = travel.fleet.available(rules)
        self.carrier = travel.fleet.allowed(rules)[0]  # the type that carries the mode's drones or robots

    def with_rules(self, rules: Rules) -> "ProblemData":
        """The same scenario under other rules. The matrices are shared."""
        other = ProblemData(self.travel, rules)
        other.km, other.km_to, other.nearest = self.km, self.km_to, self.nearest
        return other

    def of_kind(self, *kinds: Kind) -> Indices:
        return np.flatnonzero([place.kind in kinds for place in self.places])

    @cached_property
    def number_of(self) -> dict[str, int]:
        return {place.id: number for number, place in enumerate(self.places)}

    def between(self, profile: Profile, origins: Indices, targets: Indices) -> Floats:
        """The kilometres between places. The two arrays broadcast."""
        if profile == "road":
            return self.km[origins, targets]
        return self.travel.km(profile, self.rows[origins], self.rows[targets])

    def nearest_sites(
        self, profile: Profile, orders: Indices, sites: Indices, count: int, *, to_site: bool
    ) -> tuple[Indices, Floats]:
        """The `count` nearest sites of each order, and their distances, measured to or from the site."""
        shortlist = self.travel.shortlist(profile, self.rows[orders], self.rows[sites], count)
        shape = len(orders), min(count, len(sites))
        found, kms = np.empty(shape, np.intp), np.empty(shape)
        columns = len(sites) if shortlist is None else count
        for rows in in_blocks(np.arange(len(orders)), max(CELLS_AT_ONCE // max(columns, 1), 1)):
            block, near = orders[rows, None], sites[None] if shortlist is None else sites[shortlist[rows]]
            km = self.between(profile, block, near) if to_site else self.between(profile, near, block)
            chosen = _smallest(km, count)
            found[rows], kms[rows] = np.take_along_axis(near, chosen, 1), np.take_along_axis(km, chosen, 1)
        return found, kms

    @cached_property
    def km(self) -> Any:
        return self._matrix(self.travel.road)

    @cached_property
    def km_to(self) -> Any:
        return self.km if self.travel.is_symmetric or np.array_equal(self.km, self.km.T) else self.km.T.copy()

    @cached_property
    def bike_km(self) -> Any:
        return self._matrix(self.travel.bike)

    @cached_property
    def robot_km(self) -> Any:
        return self._matrix(self.travel.robot) if self.travel.walks_differ else self.km

    @cached_property
    def air_km(self) -> Any:
        """A flight that is too long even in a straight line is not routed round no-fly zones."""
        km = self._matrix(self.travel.straight)
        if self.scenario.zones_of("no-fly"):
            origins, targets = np.nonzero(np.triu(km <= self.settings.drone.usable_km + EPS))
            for block in in_blocks(np.arange(len(origins)), CELLS_AT_ONCE):
                a, b = origins[block], targets[block]
                km[a, b] = km[b, a] = np.minimum(self.travel.air(self.rows[a], self.rows[b]), NO_WAY_KM)
        return km

    @cached_property
    def road_min(self) -> Any:
        return self._matrix(self.travel.road_minutes)

    def minutes_per_km(self, vehicle: RoadVehicleType) -> float:
        """With measured road times, this is their mean between neighbours."""
        if vehicle.uses_road_min and self.travel.has_road_minutes:
            pairs = self.nearest[:, :1], self.nearest
            if (km := self.km[pairs].sum()) > 0 and (minutes := self.road_min[pairs].sum()) > 0:
                return float(minutes / km)
        return 60 / vehicle.settings.speed_kmh

    def _matrix(self, measure: Callable[[Indices, Indices], Floats]) -> Any:
        cells = np.empty((len(self.rows), len(self.rows)))
        for block in in_blocks(np.arange(len(cells)), max(CELLS_AT_ONCE // len(cells), 1)):
            cells[block] = measure(self.rows[block, None], self.rows)
        return cells

    @cached_property
    def max_route_orders(self) -> int:
        """The most orders that one vehicle can carry, over all its trips."""
        orders, most = self.locations[: self.num_orders], 1
        kg, parcels = np.cumsum(np.sort(orders.kg)), np.cumsum(np.sort(orders.parcels))
        for vehicle in self.fleet:
            by_kg = np.searchsorted(kg, vehicle.settings.capacity_kg + 2 * EPS, side="right")
            by_parcels = np.searchsorted(parcels, vehicle.settings.capacity_parcels, side="right")
            most = max(most, int(min(by_kg, by_parcels)) * (1 + self.max_reloads(vehicle)))
        return min(most, self.num_orders)

    def max_reloads(self, vehicle: RoadVehicleType) -> int:
        return min(vehicle.settings.reloads, self.num_orders - 1) if self.rules.allows_reloads_and_one_way else 0

    def returns(self, vehicle: RoadVehicleType) -> bool:
        return vehicle.settings.returns or not self.rules.allows_reloads_and_one_way

    def barred_places(self, vehicle: RoadVehicleType) -> Any:
        """For each place, whether the vehicle may not call there."""
        in_zone = np.isin(self.rows, list(self.travel.zones_around("no-fuel"))) & vehicle.burns_fuel
        return in_zone | [place.kind == "customer" and not vehicle.has_skills_for(place) for place in self.places]

    @property
    def route_width(self) -> int:
        """The orders for which a slot has memory, which allows for overload."""
        return min(math.ceil(self.max_route_orders * (1 + params.MAX_OVERLOAD)), self.num_orders)

    @property
    def num_slots(self) -> int:
        """The most routes that a solution can have. The last bound limits memory where nothing else does."""
        vehicles = sum(vehicle.settings.count for vehicle in self.fleet)
        useful = self.num_orders * (2 if self.rules.trips == "rounds" else 1)  # a route may take a relief van too
        return min(vehicles, useful, max(MAX_ROUTE_CELLS // self.max_route_orders, 1000))

    @cached_property
    def nearest(self) -> Indices:
        """For each order, itself and then the nearest other orders."""
        orders = np.arange(self.num_orders)
        near = self.nearest_sites("road", orders, orders, params.NUM_NEAREST, to_site=True)[0]
        others = np.argsort(near == orders[:, None], axis=1, kind="stable")[:, :-1]
        return np.column_stack([orders, np.take_along_axis(near, others, 1)])

    @cached_property
    def neighbours(self) -> Indices:
        """The granular neighbourhood: nearest by driving time, waiting and lateness (after Vidal et al. 2013)."""
        vehicle, locations, (opens, closes) = self.fleet[0].settings, self.locations, self._hours
        service = np.where(locations.service_min < 0, vehicle.service_min, locations.service_min)
        minutes_per_km = self.minutes_per_km(self.fleet[0])
        late_weight = INF if self.has_hard_windows and self.rules.helper is None else 1

        def proximity(origins: Indices, targets: Indices) -> Floats:
            driving = self.km[origins, targets] * minutes_per_km
            busy = driving + service[origins]
            waiting = np.maximum(opens[targets] - closes[origins] - busy, 0)
            late = np.maximum(opens[origins] + busy - closes[targets], 0)
            return driving + params.NEIGHBOUR_WAIT_WEIGHT * waiting + late_weight * late

        own, others = self.nearest[:, :1], self.nearest[:, 1:]
        either_way = np.minimum(proximity(own, others), proximity(others, own))
        if len(self.fleet) > 1 and any(customer.skills for customer in self.customers):
            allowed = ~np.array(list(map(self.barred_places, self.fleet)))
            either_way[~(allowed[:, own] & allowed[:, others]).any(axis=0)] = np.inf  # they cannot share a route
        return np.take_along_axis(others, _smallest(either_way, params.NUM_NEIGHBOURS), axis=1)

    @property
    def door_leg_km(self) -> float:
        """A typical short leg between doors."""
        near_km = np.take_along_axis(self.km[: self.num_orders], self.nearest, axis=1)
        return short_leg_km(np.column_stack([near_km, self.locations.depot_km[: self.num_orders]]))

    @cached_property
    def locations(self) -> Any:
        """Every order is served at its door, unless the variant changes these records."""
        (opens, closes), customers = self._hours, self.customers
        locations = table(
            Location,
            len(self.places),
            opens=opens,
            closes=np.minimum(closes, INF),
            depot_km=self.km[self.of_kind("depot")].min(axis=0),
            is_depot=[place.kind == "depot" for place in self.places],
            num_windows=1,
            courier_cost=INF,
            may_get_at_door=True,
            hash_key=np.random.default_rng(0).integers(1, 2**48, len(self.places)),
            flexibility=self.open_share,
        )
        orders = locations[: self.num_orders]
        orders.kg = [self.scenario.weight_kg(customer) for customer in customers]
        orders.pickup_kg = [customer.pickup_kg for customer in customers]
        orders.parcels = [customer.parcels for customer in customers]
        orders.service_min = [-1 if customer.service_min is None else customer.service_min for customer in customers]
        orders.m3 = [customer.volume_m3 for customer in customers]
        orders.ready_at = [customer.ready_at or 0 for customer in customers]
        orders.courier_cost = [INF if each.courier_cost is None else each.courier_cost for each in customers]
        orders.num_windows = list(map(len, self.windows))
        if (several := np.flatnonzero(orders.num_windows > 1)).size:
            orders.opens[several], orders.closes[several] = np.array([self.windows[order][0] for order in several]).T
        return locations

    @cached_property
    def windows(self) -> list[list[tuple[float, float]]]:
        """The windows of each order, earliest first."""
        return [[(opens, min(closes, INF)) for opens, closes in self.scenario.windows(c)] for c in self.customers]

    @cached_property
    def open_share(self) -> Floats:
        """The share of the working day for which each place is open."""
        depots, (opens, closes) = self.of_kind("depot"), self._hours
        day_opens, day_closes = opens[depots].min(), closes[depots].max()
        return (np.minimum(closes, day_closes) - np.maximum(opens, day_opens)) / (day_closes - day_opens + 1)

    @cached_property
    def _hours(self) -> Floats:
        return np.array([self.scenario.hours(place) for place in self.places]).T

    @cached_property
    def has_hard_windows(self) -> bool:
        """Soft windows that cannot be missed count as hard, because those are quicker to check."""
        first_close, windows = min(closes for own in self.windows for _, closes in own), self.settings.windows
        can_be_late = first_close < self.locations.closes[self.of_kind("depot")].max()
        return windows.hard or not (can_be_late or (self._can_be_early and not windows.waits))

    @property
    def early_per_min(self) -> float:
        return self.settings.windows.early_per_h / 60 * self._can_be_early

    @cached_property
    def _can_be_early(self) -> bool:
        return max(own[-1][0] for own in self.windows) > self.locations.opens[self.of_kind("depot")].min()

    @property
    def published_alns(self) -> str | None:
        return published_alns(self.settings, self.rules)

    @property
    def plans_cold_chain(self) -> bool:
        return self.settings.cold_chain.enabled and self.rules.plans_cold_chain

    @property
    def is_time_dependent(self) -> bool:
        """Whether timing affects a route's cost other than through wages."""
        is_static = self.travel.traffic.flat and self.has_hard_windows
        return not is_static or self.early_per_min > 0 or self.plans_cold_chain

    @property
    def estimates_only(self) -> bool:
        has_battery = any(vehicle.battery for vehicle in self.fleet)
        helpers_wait_at_a_cost = self.supervision_per_min and self._can_be_early
        has_driver_tasks = self.has_breaks or self.drones_need_driver
        helpers_roam = self.rules.trips != "shuttle"
        depends_on_helpers = helpers_wait_at_a_cost or helpers_roam or self.flying_cost_per_km
        return bool(self.is_time_dependent or has_battery or has_driver_tasks or depends_on_helpers)

    @property
    def flying_cost_per_km(self) -> float:
        """With `day.moving_time_only`, the time cost of the busiest drone's distance. Otherwise 0."""
        flies = self.rules.helper == "drone" and self.carrier.drone_slots > 0 and self.settings.day.moving_time_only
        return self.carrier.settings.cost_per_h / self.settings.drone.speed_kmh if flies else 0

    @property
    def driving_cost_per_km(self) -> float:
        """The time cost of the truck's distance, which is paid instead if it is more."""
        return self.carrier.settings.cost_per_h / self.carrier.settings.speed_kmh

    def shift_of(self, vehicle: RoadVehicleType) -> Shift:
        """The vehicle's rules, without those that no tour within the depots' hours is long enough to meet."""
        shift, depots = vehicle.shift, self.locations[self.of_kind("depot")]
        day_min = depots.closes.max() - depots.opens.min()
        if shift.max_min >= day_min:
            shift = replace(shift, max_min=math.inf)
        if shift.break_after_min >= min(day_min, shift.max_min):
            shift = replace(shift, break_after_min=math.inf, break_min=math.inf)
        return shift

    @property
    def has_breaks(self) -> bool:
        return any(self.shift_of(vehicle).has_breaks for vehicle in self.fleet)

    @property
    def drones_need_driver(self) -> bool:
        return self.rules.helper == "drone" and self.settings.drone.needs_driver and self.carrier.drone_slots > 0

    @property
    def supervision_per_min(self) -> float:
        return getattr(self.settings, self.rules.helper).cost_per_h / 60 if self.rules.helper else 0

    @property
    def failure_cost(self) -> float:
        return self.settings.day.failed_share * self.settings.day.failed_cost

    @cached_property
    def helper_may_serve(self) -> Any:
        """For each place, whether it is a door that the mode's drones or robots may go to."""
        helper = self.rules.helper
        return np.array(
            [
                bool(helper and place.kind == "customer" and helper_may_serve(self.settings, helper, place))
                for place in self.places
            ]
        )

    def net_charge_kw(self, vehicle: RoadVehicleType) -> float:
        """The charging power that is left after cooling, or 0 without a battery."""
        cooling_kw = self.settings.cold_chain.closed_kw * self.plans_cold_chain
        return vehicle.battery.charge_kw - cooling_kw if vehicle.battery else 0


def _numbering(scenario: Scenario) -> Indices:
    """Customers come first. In a large scenario, a Z-order curve sorts them, so that neighbours are close in memory."""
    is_site = np.array([place.kind != "customer" for place in scenario.places])
    points = np.array([place.point for place in scenario.places])
    cells = ((points - points.min(axis=0)) / (np.ptp(points, axis=0) + EPS) * (2**CURVE_BITS - 1)).astype(np.int64)
    curve = sum((cells[:, axis] >> bit & 1) << (2 * bit + axis) for bit in range(CURVE_BITS) for axis in range(2))
    return np.lexsort((curve * ~is_site * (len(points) > ROWS_AT_ONCE), is_site))


def _smallest(values: Floats, count: int) -> Indices:
    """The columns of each row's `count` smallest values, in rising order."""
    if count >= values.shape[1]:
        return np.argsort(values, axis=1, kind="stable")
    columns = np.argpartition(values, count, axis=1)[:, :count]
    return np.take_along_axis(columns, np.argsort(np.take_along_axis(values, columns, 1), axis=1, kind="stable"), 1)


def short_leg_km(km: Floats) -> float:
    """The mean of the two smallest distances above 0 in each row."""
    apart = np.sort(np.where(km > 0, km, np.inf), axis=1)[:, :2]
    return float(apart[np.isfinite(apart)].mean()) if np.isfinite(apart).any() else 1.0
