"""Every route of a vehicle that halts for walkers, fills lockers, or sends out drones or robots with one order each."""

from functools import cache
from typing import NamedTuple

from tests.brute_force.choices import flat, queues, subsets, without
from tests.brute_force.doorstep import backup_options
from tests.brute_force.optimum import Claim
from tests.brute_force.tally import Mover, Tally
from tests.brute_force.world import larger


class Halt(NamedTuple):
    place: str
    handed_over: tuple = ()  # by the vehicle itself: the customer at this door, or walkers
    queues: tuple = ()  # for each drone or robot, the customers whom it serves in turn

    @property
    def customers(self):
        return self.handed_over + flat(self.queues)


def truck_drones_options(world):
    return _routes(world, "truck", world.ids("depot", "stop", "customer"), helper="drone")


def mobile_lockers_options(world):
    yield from _routes(world, "mobile_locker", world.ids("stop"), walk_to=world.ids("stop"), helper="robot")
    yield from backup_options(world)


def fixed_lockers_options(world):
    return _routes(world, "truck", world.ids("locker", "customer"), walk_to=world.ids("locker"))


def parked_pickup_options(world):
    return _routes(world, "truck", world.ids("stop", "customer"), walk_to=world.ids("stop"))


def _routes(world, type, places, walk_to=(), helper=None):
    must_walk = world.must_walk(walk_to)

    @cache
    def halts_at(place, waiting):
        if place in world.customers:
            hand_overs = [(place,)] if place in waiting else []
        else:
            hand_overs = subsets(tuple(id for id in waiting if place in walk_to and world.may_walk(id, place)))
        halts = [
            Halt(place, own, lines)
            for own in hand_overs
            for lines in _shuttle_work(world, helper, place, without(waiting, {*own, *must_walk}))
        ]
        return [halt for halt in halts if halt.customers]

    def sequences(unvisited, waiting):
        for place in unvisited:
            for halt in halts_at(place, waiting):
                yield (halt,)
                for rest in sequences(without(unvisited, [place]), without(waiting, halt.customers)):
                    yield (halt, *rest)

    for halts in sequences(places, world.customers) if world.equipment[type].count else ():
        claim = _claim(world, type, halts, must_walk)
        for depot in world.ids("depot"):
            # A halt at the vehicle's own depot, if first or last, is the start or the end of the tour.
            first = () if halts[0].place == depot else (Halt(depot),)
            last = () if halts[-1].place == depot and len(halts) > 1 else (Halt(depot),)
            yield HubRoute(claim, (depot,), (*first, *halts, *last), helper)


def _shuttle_work(world, helper, place, waiting):
    if helper is None:
        return [()]
    settings, km = world.settings, world.km[helper][place]
    if helper == "drone":
        carried, most_trips = settings.truck.drones, settings.drone.flights_per_halt
        fitting = [id for id in waiting if world.place[id].parcels <= 1 and world.kg[id] <= settings.drone.payload_kg]
        in_reach = [id for id in fitting if 2 * km[id] <= settings.drone.range_km]
    else:
        carried, most_trips = settings.mobile_locker.robots, len(waiting)
        in_reach = [id for id in waiting if km[id] <= settings.robot.radius_km]
    return [
        lines
        for customers in subsets(tuple(id for id in in_reach if not world.place[id].truck_only))
        for lines in queues(customers)
        if len(lines) <= carried and all(len(line) <= most_trips for line in lines)
    ]


def _claim(world, type, halts, must_walk):
    at_sites = [halt for halt in halts if halt.place not in world.customers]
    at_lockers = [halt for halt in at_sites if world.place[halt.place].kind == "locker"]
    return Claim(
        customers=frozenset(flat(halt.customers for halt in halts)),
        vehicles=(type,),
        backup_orders=sum(halt.place in must_walk for halt in halts),
        volunteers=sum(id not in must_walk for halt in at_sites for id in halt.handed_over),
        deposits=frozenset((halt.place, world.parcels(halt.handed_over)) for halt in at_lockers),
    )


class HubRoute(NamedTuple):
    claim: Claim
    depots: tuple
    halts: tuple  # from the depot to the depot
    helper: str | None

    def run(self, world, departures):
        tally, type = Tally(world), self.claim.vehicles[0]
        vehicle = Mover(tally, type, type, self.depots[0], departures[0], self.claim.customers)
        for halt in self.halts:
            vehicle.go(halt.place)
            start, done = _hand_over(vehicle, halt)
            launch = vehicle.clock if halt.place in world.customers else start
            for number, queue in enumerate(halt.queues):
                back = launch
                for customer in queue:
                    back = _shuttle(vehicle, self.helper, number, back, customer)
                done = larger(done, back)
            vehicle.exchange_goods(halt.customers)
            vehicle.leave(start, done, serves=halt.handed_over)
        vehicle.end_tour()
        if self.helper:
            tally.pay(max(len(halt.queues) for halt in self.halts) * world.equipment[self.helper].fixed_cost)
        return tally


def _hand_over(vehicle, halt):
    """When the vehicle's own work at the halt starts, and when it is done."""
    tally, pickup, kind = vehicle.tally, vehicle.world.settings.pickup, vehicle.world.place[halt.place].kind
    if kind == "customer":
        start = tally.hand_over(halt.place, vehicle.clock)
        return start, start + vehicle.door_minutes()
    start = done = vehicle.once_open()
    if kind == "locker" or (kind == "stop" and vehicle.type == "mobile_locker"):
        done = start + vehicle.equipment.service_min
    for walker in halt.handed_over:
        tally.pay(pickup.cost_per_order)
        if kind == "locker":
            tally.mind_lateness(walker, start)
        else:
            done = larger(done, tally.hand_over(walker, start) + pickup.service_min)
    return start, done


def _shuttle(vehicle, helper, number, leaves, customer):
    """One trip. Returns when it is back."""
    trip = Mover(vehicle.tally, helper, f"{helper}{number}", vehicle.place, leaves, [customer], vehicle.name)
    trip.pass_through()
    trip.go(customer)
    trip.serve_door()
    trip.go(vehicle.place)
    trip.pass_through()
    vehicle.tally.limit(trip.energy, trip.equipment.battery_kwh if helper == "drone" else trip.equipment.usable_kwh)
    return trip.clock
