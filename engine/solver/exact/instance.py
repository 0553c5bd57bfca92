"""A scenario in indexed form: its places and prices, and what a drone or a robot can do. Order i is at place i."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from engine.ledger.context import TOLERANCE, Context
from engine.model.place import Kind
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.model.vehicles import AnyVehicleType, RoadVehicleType
from engine.physics.flight import hover_kwh

# Half the audit's tolerance, so that rounding can neither exclude a feasible plan nor make a plan fail its audit.
SLACK = TOLERANCE / 2


class Price(NamedTuple):
    cost: float
    co2: float


class Leg(NamedTuple):
    km: float
    minutes: float
    kwh: float


class Instance:
    def __init__(self, scenario: Scenario, rules: Rules) -> None:
        self.ctx = ctx = Context(scenario, rules)
        self.rules, self.settings = rules, ctx.settings
        stops = ctx.of_kind("stop") if "stop" in rules.launch_from else []
        chargers = ctx.of_kind("charger") if rules.charging and ctx.settings.ev.count else []
        self.places = [*ctx.customers, *ctx.of_kind("depot"), *stops, *chargers]
        self.orders = range(len(ctx.customers))
        self.kg = [scenario.weight_kg(customer) for customer in ctx.customers]
        self.pickup_kg = [customer.pickup_kg for customer in ctx.customers]
        self.parcels = [customer.parcels for customer in ctx.customers]
        self.must_walk = [customer.id in ctx.must_walk for customer in ctx.customers]
        self._helper_may_serve = list(map(ctx.helper_may_serve, ctx.customers))

        self.helper = ctx.fleet.of_group(rules.helper or "drone")  # a mode without helpers has no slot for one
        self.has_sidekicks = rules.trips == "sidekick"
        self.helper_fixed_cost = self.helper.settings.fixed_cost
        self.helper_service = [ctx.door_minutes(self.helper, customer) for customer in ctx.customers]
        drone, robot = self.settings.drone, self.settings.robot
        flies = self.helper is ctx.fleet.drone
        self.pays_standing = not self.settings.day.moving_time_only
        # Otherwise a driver is paid for the longer of the truck's driving and its busiest drone's flying.
        self.pays_flying = flies and rules.helper is not None and not self.pays_standing
        self._has_helpers = any(vehicle.slots_for(rules.helper) for vehicle in ctx.own_vehicles)
        self.trips_per_visit = drone.flights_per_halt if flies and not self.has_sidekicks else math.inf
        self.battery_kwh = self.helper.kwh_per_charge
        self.range_km = drone.usable_km if flies else math.inf
        self._radius_km = math.inf if flies else robot.radius_km
        self._max_parcels = rules.max_parcels_per_flight(drone.capacity_parcels) if flies else math.inf

        self._rows = ctx.rows(self.places)
        self._helper_km, self._helper_minutes = self.matrices(self.helper, list(range(len(self.places))))
        self._walk_km = ctx.travel.walk(self._rows[:, None], self._rows).tolist()
        self._legs: dict[tuple[int, int, float], Leg] = {}
        self._trips: dict[tuple[int, ...], list[Leg] | None] = {}

    def of_kind(self, kind: Kind) -> list[int]:
        return [number for number, place in enumerate(self.places) if place.kind == kind]

    def hours(self, place: int) -> tuple[float, float]:
        return self.ctx.scenario.hours(self.places[place])

    def door_vehicles(self) -> Iterator[tuple[RoadVehicleType, int, int]]:
        """Each type of vehicle that goes to doors, with each depot and each number of drones that it could use."""
        flyable = sum(self._can_carry((order,)) for order in self.orders) if self.rules.helper == "drone" else 0
        for type in self.ctx.fleet.available(self.rules):
            if self.rules.to_doors or type not in self.ctx.own_vehicles:
                most = min(type.drone_slots, flyable)
                for depot, drones in product(
                    self.of_kind("depot"), range(most + 1) if self.helper_fixed_cost else [most]
                ):
                    yield type, depot, drones

    def matrices(self, type: AnyVehicleType, places: list[int]) -> tuple[list[list[float]], list[list[float]]]:
        """The kilometres and the minutes between each pair of these places, parking included."""
        km, minutes = self.ctx.travel.legs(type, self._rows[places, None], self._rows[places])
        return km.tolist(), (minutes + self.ctx.travel.parking_minutes(type, km, self._rows[places])).tolist()

    def price(self, type: AnyVehicleType, km: float, energy: float) -> Price:
        prices, emissions = self.settings.prices, self.settings.emissions
        co2 = energy * (emissions.fuel_kg_per_l if type.burns_fuel else emissions.grid_kg_per_kwh)
        bought = energy * (prices.fuel_per_l if type.burns_fuel else prices.electricity_per_kwh)
        return Price(km * type.settings.cost_per_km + bought + co2 * prices.carbon_per_kg, co2)

    def may_walk(self, order: int, place: int) -> bool:
        return (
            self.places[place].kind == self.rules.walk_to
            and self.ctx.may_walk(self.places[order])
            and self._walk_km[order][place] <= self.settings.pickup.radius_km + TOLERANCE
            and (self.must_walk[order] or self.ctx.max_volunteers > 0)
        )

    def leg(self, origin: int, target: int, kg: float) -> Leg:
        """A leg of a drone or a robot that carries `kg`."""
        if (origin, target, kg) not in self._legs:
            km = self._helper_km[origin][target]
            kwh = float(self.ctx.leg_energy(self.helper, km, kg))
            self._legs[origin, target, kg] = Leg(km, self._helper_minutes[origin][target], kwh)
        return self._legs[origin, target, kg]

    def loads(self, orders: tuple[int, ...]) -> list[float]:
        """The weight aboard on each leg of a trip to these orders."""
        return [
            sum(self.pickup_kg[order] for order in orders[:done]) + sum(self.kg[order] for order in orders[done:])
            for done in range(len(orders) + 1)
        ]

    def hover_kwh_per_min(self, orders: tuple[int, ...]) -> float:
        return hover_kwh(self.settings.drone, 1, sum(self.pickup_kg[order] for order in orders))

    def within_reach(self, *legs: Leg) -> bool:
        km, kwh = sum(leg.km for leg in legs), sum(leg.kwh for leg in legs)
        return km <= self.range_km + SLACK and kwh <= self.battery_kwh + SLACK

    def trip(self, origin: int, orders: tuple[int, ...], target: int) -> list[Leg] | None:
        """The legs of a drone's or robot's trip, or None if it cannot be made."""
        path = (origin, *orders, target)
        if path not in self._trips:
            legs = [self.leg(a, b, kg) for (a, b), kg in zip(pairwise(path), self.loads(orders), strict=True)]
            allowed = self._can_carry(orders) and self.within_reach(*legs) and legs[0].km <= self._radius_km + SLACK
            self._trips[path] = legs if allowed and origin not in orders and target not in orders else None
        return self._trips[path]

    def legs_between(self, orders: tuple[int, ...]) -> list[Leg]:
        return [self.leg(a, b, kg) for (a, b), kg in zip(pairwise(orders), self.loads(orders)[1:], strict=False)]

    @cached_property
    def itineraries(self) -> list[tuple[int, ...]]:
        return list(self.each_itinerary())

    def each_itinerary(self, so_far: tuple[int, ...] = ()) -> Iterator[tuple[int, ...]]:
        """Every sequence of orders that one sidekick's flight might serve."""
        for order in self.orders:
            longer = (*so_far, order)
            if order in so_far or not self._can_carry(longer):
                continue
            if sum(self._helper_km[a][b] for a, b in pairwise(longer)) <= self.range_km + SLACK:
                yield longer
                yield from self.each_itinerary(longer)

    def _can_carry(self, orders: tuple[int, ...]) -> bool:
        return (
            self._has_helpers
            and all(self._helper_may_serve[order] and not self.must_walk[order] for order in orders)
            and sum(self.parcels[order] for order in orders) <= self._max_parcels
            and max(self.loads(orders)) <= self.helper.capacity_kg + SLACK
        )
