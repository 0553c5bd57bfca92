"""One vehicle's route, and its schedule: the exact times, cost and feasibility that follow from the route."""

import math
from collections import defaultdict
from typing import NamedTuple

from engine.ledger.context import TOLERANCE
from engine.model.vehicles import AnyVehicleType
from engine.solver.exact.instance import SLACK
from engine.solver.exact.network import START, Network


class Trip(NamedTuple):
    helper: int
    launch: int  # the index of a node in the network, as is `landing`
    orders: tuple[int, ...]
    landing: int
    not_before: float = 0  # a sidekick may delay its take-off


class Route(NamedTuple):
    network: Network
    nodes: tuple[int, ...]
    walkers: tuple[tuple[int, int], ...] = ()  # (node, order)
    trips: tuple[Trip, ...] = ()  # each helper makes its trips in this order

    @property
    def orders(self) -> list[int]:
        doors = [door for node in self.nodes if (door := self.network.nodes[node].door) is not None]
        return [*doors, *(order for _, order in self.walkers), *(order for trip in self.trips for order in trip.orders)]

    @property
    def helper_count(self) -> int:
        return len({trip.helper for trip in self.trips})


class TimedVisit(NamedTuple):
    place: int
    arrive: float
    start: float
    depart: float
    serves: tuple[int, ...] = ()


class Schedule:
    """A route simulated from `begin` with no idle time. If `waits` is off, opening times are ignored too."""

    def __init__(self, route: Route, begin: float, waits: bool = True) -> None:
        self.route, self.network, self.instance, self.waits = route, route.network, route.network.instance, waits
        self.orders = route.orders
        self.volunteers = sum(not self.instance.must_walk[order] for _, order in route.walkers)
        self.cost = self.co2 = self.km = 0.0
        self.time_slack = math.inf  # the smallest margin to any closing time
        self.waited = False
        self.visits: list[TimedVisit] = []
        self.trips: list[tuple[int, list[TimedVisit]]] = []
        self._away: dict[int, tuple[Trip, list[TimedVisit], float]] = {}  # with the kWh used so far
        self._aboard_at: dict[int, float] = {}
        self._helper_km: dict[int, float] = defaultdict(float)
        self.feasible = _is_well_formed(route, self.orders)
        self.end = self._simulate(begin) if self.feasible else math.inf

    def _simulate(self, begin: float) -> float:
        route, network, instance, vehicle = self.route, self.network, self.instance, self.network.vehicle
        self._load = heaviest = sum(instance.kg[order] for order in self.orders)
        clock, previous, energy = begin, START, 0.0
        for node in route.nodes:
            if node != START:
                km = network.km[previous][node]
                self.km += km
                energy += km * (vehicle.use_per_km + vehicle.use_per_km_kg * self._load)
                clock += network.minutes[previous][node]
            clock, previous = self._visit(node, clock), node
            heaviest = max(heaviest, self._load)
            if not self.feasible:
                return math.inf
        self.feasible = heaviest <= vehicle.capacity_kg + SLACK and not self._away
        self._pay(network.type, self.km, energy)
        self.cost += vehicle.fixed_cost + route.helper_count * instance.helper_fixed_cost
        self.cost += self._paid_hours(clock - begin) * vehicle.cost_per_h
        return clock

    def _paid_hours(self, minutes: float) -> float:
        if self.instance.pays_standing:
            return minutes / 60
        flown_km = max(self._helper_km.values(), default=0) * self.instance.pays_flying
        return max(self.km / self.network.vehicle.speed_kmh, flown_km / self.instance.settings.drone.speed_kmh)

    def _visit(self, number: int, arrive: float) -> float:
        node, instance = self.network.nodes[number], self.instance
        start = ready = self._once_open(arrive, node.opens)
        done = ready + node.min_stay
        serves = [order for at, order in self.route.walkers if at == number]
        for order in serves:
            done = max(done, self._hand_over(order, ready) + instance.settings.pickup.service_min)
            self.cost += instance.settings.pickup.cost_per_order
        if node.door is not None:
            serves, start = [node.door], self._hand_over(node.door, arrive)
            done = start + node.tasks[0].service
        for order in serves:
            self._load += instance.pickup_kg[order] - instance.kg[order]

        for helper in [helper for helper, (trip, *_) in self._away.items() if trip.landing == number]:
            done = max(done, self._land(helper, arrive))
        leaving = [trip for trip in self.route.trips if trip.launch == number]
        for trip in leaving:
            if trip.landing == number and self._launch(trip, ready, math.inf):
                done = max(done, self._land(trip.helper, arrive))
        for trip in leaving:
            if trip.landing != number:
                self._launch(trip, ready, done)

        self.time_slack = min(self.time_slack, node.closes - done)
        self.feasible &= done <= node.closes + SLACK
        self.visits.append(TimedVisit(node.place, arrive, start, done, tuple(serves)))
        return done

    def _once_open(self, present: float, opens: float) -> float:
        if present >= opens or not self.waits:
            return present
        self.waited = True
        return opens

    def _hand_over(self, order: int, present: float) -> float:
        start, windows = self._once_open(present, self.network.opens[order]), self.instance.settings.windows
        late = start - self.network.closes[order]
        self.time_slack = min(self.time_slack, -late)
        self.feasible &= late <= SLACK or not windows.hard
        if late > TOLERANCE:
            self.cost += windows.late_per_order + late / 60 * windows.late_per_h
        return start

    def _launch(self, trip: Trip, ready: float, latest: float) -> bool:
        instance, nodes = self.instance, self.network.nodes
        origin, target = nodes[trip.launch].place, nodes[trip.landing].place
        legs = instance.trip(origin, trip.orders, target)
        if legs is None or trip.helper in self._away:
            self.feasible = False
            return False
        clock = min(max(ready, self._aboard_at.get(trip.helper, 0), trip.not_before), latest)
        if instance.has_sidekicks and instance.settings.drone.leaves_with_truck:
            clock = latest
        visits = [TimedVisit(origin, clock, clock, clock)]
        for order, leg in zip(trip.orders, legs, strict=False):
            arrive = clock + leg.minutes
            start = self._hand_over(order, arrive)
            clock = start + instance.helper_service[order]
            visits.append(TimedVisit(order, arrive, start, clock, (order,)))
            self._load -= instance.kg[order]
        clock += legs[-1].minutes
        visits.append(TimedVisit(target, clock, clock, clock))
        km, kwh = sum(leg.km for leg in legs), sum(leg.kwh for leg in legs)
        self._pay(instance.helper, km, kwh)
        self._helper_km[trip.helper] += km
        self._away[trip.helper] = trip, visits, kwh
        return True

    def _land(self, helper: int, vehicle_arrives: float) -> float:
        instance, (trip, visits, kwh) = self.instance, self._away.pop(helper)
        if (hovers := vehicle_arrives - visits[-1].arrive) > 0:
            hover_kwh = hovers * instance.hover_kwh_per_min(trip.orders)
            self._pay(instance.helper, 0, hover_kwh)
            self.feasible &= kwh + hover_kwh <= instance.battery_kwh + SLACK
            visits[-1] = visits[-1]._replace(depart=vehicle_arrives)
        self._load += sum(instance.pickup_kg[order] for order in trip.orders)
        self.trips.append((helper, visits))
        self._aboard_at[helper] = visits[-1].depart
        return visits[-1].depart

    def _pay(self, type: AnyVehicleType, km: float, energy: float) -> None:
        price = self.instance.price(type, km, energy)
        self.cost += price.cost
        self.co2 += price.co2


def _is_well_formed(route: Route, orders: list[int]) -> bool:
    network, instance, trips = route.network, route.network.instance, route.trips
    parcels = sum(instance.parcels[order] for order in orders)
    if parcels > network.vehicle.capacity_parcels or route.helper_count > network.max_helpers:
        return False
    if not network.may_drive(*route.nodes[:2]) or not network.may_drive(*route.nodes[-2:]):
        return False
    if len(route.nodes) == 2 and any(trip.landing != START for trip in trips):
        return False  # the two ends are then one visit, and the audit could not tell them apart
    if instance.has_sidekicks:
        return all(network.may_fly(trip.launch, trip.landing) for trip in trips)
    turns = [(trip.launch, trip.helper) for trip in trips]
    at_home = network.at_home.intersection(trip.launch for trip in trips)
    return len(at_home) <= 1 and all(turns.count(turn) <= instance.trips_per_visit for turn in turns)


def best_schedule(route: Route) -> Schedule:
    """Delay the start while that saves waiting and makes nobody late. This is optimal for shuttles in hard windows."""
    early = Schedule(route, 0)
    if not early.feasible or not early.waited or not route.network.vehicle.cost_per_h:
        return early
    no_wait = Schedule(route, 0, waits=False)
    later = Schedule(route, max(min(early.end - no_wait.end, no_wait.time_slack), 0)) if no_wait.feasible else early
    return later if later.feasible and later.cost < early.cost else early
