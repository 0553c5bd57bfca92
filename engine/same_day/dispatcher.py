"""Decide where and when the truck is next loaded, and with what (Ma et al. 2025, section 2.2)."""

import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from engine.model.place import Place
from engine.model.plan import Objective
from engine.same_day.queue import OrderQueue
from engine.same_day.router import Router, WaveRoute, WaveStart

STOPS_CONSIDERED = 10  # the stops at which loading could start soonest
SCREENING_SHARE = 0.04  # of a wave's iterations, to estimate the cost from each possible stop
SLACK_MIN = 1e-7  # the search's tolerance


@dataclass
class Truck:
    place: Place
    free: float  # the time from which it is free, with all its drones aboard
    returns_kg: float = 0
    resupply_free: float = 0  # the time from which the resupply drone is at the depot
    began: float = 0  # its shift
    rested: float = 0  # when its driver's last break ended
    km: float = 0


class Reload(NamedTuple):
    """A place and time at which the truck could be loaded."""

    place: Place
    truck_leaves: float
    truck_arrives: float
    cutoff: float  # when the load is packed at the depot; orders placed later miss it
    starts: float  # when loading the truck starts
    flight_min: float | None = None  # one way, if the load is flown


class Dispatcher:
    """The rules of a reload, and the myopic policy, which makes each wave cheapest."""

    def __init__(self, router: Router, queue: OrderQueue) -> None:
        self.router, self.queue, self.scenario = router, queue, router.scenario
        self.settings, self.depot = self.scenario.settings, router.depot
        self.shift = router.truck.shift
        self.stops = list(
            filter(router.may_call, self.scenario.of_kind("stop") if self.settings.same_day.resupply else [])
        )

    def drive(self, origin: Place, target: Place, leaves: float) -> float:
        """When the truck has parked at the target."""
        travel, rows, truck = self.router.travel, self.router.rows, self.router.truck
        km, minutes = travel.legs(truck, rows[origin.id], rows[target.id])
        return travel.arrival(truck, leaves, float(minutes)) + float(travel.parking_minutes(truck, km, rows[target.id]))

    def km(self, origin: Place, target: Place) -> float:
        return float(self.router.legs([origin], [target])[0][0, 0])

    def leaves_for_home(self, truck: Truck) -> float:
        is_break_due = self.shift.needs_break(truck.rested, self.drive(truck.place, self.depot, truck.free), SLACK_MIN)
        return truck.free + self.shift.break_min if is_break_due else truck.free

    def first_reload(self, truck: Truck) -> Reload:
        """This starts the truck's shift."""
        same_day, opens = self.settings.same_day, self.scenario.hours(self.depot)[0]
        starts = max(same_day.first_dispatch - same_day.load_min, opens, self.queue.next_placed)
        truck.free = truck.began = truck.rested = starts
        return Reload(self.depot, starts, starts, starts, starts)

    def next_reload(self, truck: Truck) -> Reload | None:
        """None if the oldest orders can no longer be delivered. They are given up, and the truck stays put."""
        leaves = max(truck.free, self.queue.next_placed) if self.stops else truck.free
        options = [reload for stop in self.stops if (reload := self._at_stop(truck, stop, leaves, -math.inf))]
        options = sorted(options, key=lambda reload: reload.starts)[:STOPS_CONSIDERED]
        if options and (meeting := self._meeting(truck, options, leaves)):
            return meeting
        fetch = self._fetch(truck, leaves)
        # Without stops, the truck always returns to the depot. With stops, it does so only for orders already placed.
        known = self.load(truck, fetch, max(leaves, self.queue.next_placed))
        is_useful = not self.stops or self._screen(truck, fetch, known).delivers
        if is_useful and self._rested(truck, fetch) is not None:
            return fetch
        tried = (
            (self.load(truck, options[0], self._decision_times(options, leaves)[-1]) or known[:1]) if options else known
        )
        self.queue.remove({order.id for order in tried})
        return None

    def is_out_of_reach(self, order: Place, start: WaveStart) -> bool:
        """Whether no drone can take the order, and the truck could not get home in time even with this one alone."""
        truck = self.settings.truck
        if truck.drones and self.router.fits_drone(order):
            return False
        if not self.router.may_call(order):
            return True
        done = self.drive(start.place, order, start.time)
        done += truck.service_min if order.service_min is None else order.service_min
        return self.drive(order, self.depot, done) > self.router.home_by(start.began)

    def load(self, truck: Truck, reload: Reload, now: float) -> list[Place]:
        vehicle, flown = self.settings.truck, reload.flight_min is not None
        room_kg = vehicle.capacity_kg - (truck.returns_kg if flown else 0)
        lift_kg = self.settings.resupply_drone.capacity_kg if flown else math.inf
        return self.queue.oldest(now, lift_kg, room_kg, vehicle.capacity_parcels)

    def start(self, truck: Truck, reload: Reload, orders: list[Place]) -> WaveStart:
        """The driver takes a break after loading if one of the orders is too far to reach without."""
        shift, ready, rested = self.shift, reload.starts + self.settings.same_day.load_min, self._rested(truck, reload)
        rested = truck.rested if rested is None else rested
        if shift.has_breaks and ready + shift.break_min <= self.scenario.hours(reload.place)[1]:
            reached = max((self.drive(reload.place, order, ready) for order in orders), default=ready)
            if shift.needs_break(rested, reached):
                ready = rested = ready + shift.break_min
        return WaveStart(reload.place, ready, truck.began, rested, truck.km + self.km(truck.place, reload.place))

    def route_wave(self, truck: Truck, reload: Reload, orders: list[Place]) -> WaveRoute:
        return self.router.route(orders, self.start(truck, reload, orders), 1)

    def _screen(self, truck: Truck, reload: Reload, orders: list[Place]) -> WaveRoute:
        return self.router.route(orders, self.start(truck, reload, orders), SCREENING_SHARE)

    def _decision_times(self, options: list[Reload], leaves: float) -> list[float]:
        """The last is when the truck becomes free, since it must then know where to go."""
        return sorted({min(max(reload.cutoff, self.queue.next_placed), leaves) for reload in options})

    def _meeting(self, truck: Truck, options: list[Reload], leaves: float) -> Reload | None:
        """Try each stop's earliest dispatch in turn, until the cheapest stop is one that can be served by then."""
        decision_times = self._decision_times(options, leaves)
        for now in decision_times:
            later = [self._at_stop(truck, reload.place, leaves, now) for reload in options]
            best = self._cheapest(truck, [reload for reload in later if reload], now)
            if best and (best.cutoff <= now or now == decision_times[-1]):
                return best
        return None

    def _rested(self, truck: Truck, reload: Reload) -> float | None:
        """When the driver's last break ended, once the truck is loaded. None if a break would be overdue."""
        shift, rested = self.shift, truck.rested
        if reload.truck_leaves - truck.free >= shift.break_min - SLACK_MIN:
            rested = reload.truck_leaves
        if shift.needs_break(rested, reload.truck_arrives, SLACK_MIN):
            return None
        if reload.starts - reload.truck_arrives >= shift.break_min - SLACK_MIN:
            rested = reload.starts
        loaded = reload.starts + self.settings.same_day.load_min
        return None if shift.needs_break(rested, loaded, SLACK_MIN) else rested

    def _fetch(self, truck: Truck, leaves: float) -> Reload:
        """The earliest reload at the depot, with a break before the drive, after it or both if need be."""
        rests = (0, self.shift.break_min) if self.shift.has_breaks else (0,)
        for before, after in product(rests, rests):
            departs = max(leaves, truck.free + before)
            arrives = self.drive(truck.place, self.depot, departs)
            starts = max(arrives + after, self.queue.next_placed)
            if self._rested(truck, reload := Reload(self.depot, departs, arrives, starts, starts)) is not None:
                break
        return reload

    def _at_stop(self, truck: Truck, stop: Place, leaves: float, now: float) -> Reload | None:
        """The earliest reload at this stop with a cutoff from `now` on, after a break if the driver needs one."""
        reload = self.flown_to(truck, stop, leaves, now)
        if reload and self._rested(truck, reload) is None:
            reload = self.flown_to(truck, stop, max(leaves, truck.free + self.shift.break_min), now)
        return reload if reload and self._rested(truck, reload) is not None else None

    def flown_to(self, truck: Truck, stop: Place, leaves: float, now: float) -> Reload | None:
        """The drone never arrives before the truck."""
        drone, rows, travel = self.settings.resupply_drone, self.router.rows, self.router.travel
        flight_min = float(travel.legs(travel.fleet.resupply_drone, rows[self.depot.id], rows[stop.id])[1])
        arrives, (opens, closes) = self.drive(truck.place, stop, leaves), self.scenario.hours(stop)
        lead = drone.load_min + flight_min
        cutoff = max(max(arrives, opens) - lead, truck.resupply_free, now, self.queue.next_placed)
        loaded = cutoff + lead + self.settings.same_day.load_min
        if math.isinf(flight_min) or loaded > closes or loaded + flight_min > self.scenario.hours(self.depot)[1]:
            return None
        return Reload(stop, leaves, arrives, cutoff, cutoff + lead, flight_min)

    def _cheapest(self, truck: Truck, reloads: list[Reload], now: float) -> Reload | None:
        """The best reload for the orders placed by `now`. None if the drone cannot lift the oldest, or none fits."""
        orders = self.load(truck, reloads[0], now) if reloads else []
        if not orders:
            return None
        if self.router.budget.is_spent:
            reloads = reloads[:1]
        routes = [self._screen(truck, reload, orders) for reload in reloads]
        ranks = [self._rank(truck, m, route, orders) for m, route in zip(reloads, routes, strict=True)]
        chosen = ranks.index(min(ranks))
        return reloads[chosen] if routes[chosen].delivers else None

    def _rank(self, truck: Truck, reload: Reload, route: WaveRoute, orders: list[Place]) -> tuple[int, float, float]:
        """A sort key: the route's figures, plus those of getting the truck and the load to the stop."""
        best, on_the_way = route.solver.state.best, self.on_the_way(truck, reload, orders)
        on_the_way["cost"] += self.settings.truck.cost_per_h / 60 * (reload.starts - truck.free)
        return route.unassigned, best.objective + on_the_way[self.router.objective], best.cost + on_the_way["cost"]

    def flight_cost(self, reload: Reload) -> float:
        """Of the resupply drone, without a load."""
        return self.on_the_way(Truck(reload.place, reload.starts), reload, [])["cost"]

    def on_the_way(self, truck: Truck, reload: Reload, orders: list[Place]) -> dict[Objective, float]:
        """What getting the truck and the load to the stop adds to each objective, without wages."""
        settings = self.settings
        vehicle, drone, factors = settings.truck, settings.resupply_drone, settings.emissions
        km = self.km(truck.place, reload.place)
        air_km = 2 * (reload.flight_min or 0) * drone.speed_kmh / 60  # there and back
        flown_kg = sum(map(self.scenario.weight_kg, orders))  # one way only
        litres = km * (vehicle.use_per_km + vehicle.use_per_km_kg * truck.returns_kg)
        kwh = air_km * (drone.use_per_km + drone.use_per_km_kg * flown_kg / 2)
        co2 = litres * factors.fuel_kg_per_l + kwh * factors.grid_kg_per_kwh
        cost = km * vehicle.cost_per_km + air_km * drone.cost_per_km
        cost += litres * settings.cost_per_litre + kwh * settings.cost_per_kwh
        return {"cost": cost, "co2": co2, "distance": km, "time": 0}
