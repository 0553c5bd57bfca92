"""Every route of a truck whose drones leave it at one visit and land at the same or a later one.

A drone leaves as soon as it and its truck are there. One that would hover leaves later instead, as far as the truck's
stay and its customers' windows allow, and not at all if it is early for one of them.
"""

import math
from functools import cache
from itertools import pairwise, permutations, product
from typing import NamedTuple

from engine.physics.flight import hover_kwh
from tests.brute_force.choices import queues, subsets, without
from tests.brute_force.optimum import Claim
from tests.brute_force.tally import Mover, Tally
from tests.brute_force.world import ROUNDING, larger, smaller


class Flight(NamedTuple):
    launch: int  # visits are counted from 0, the depot at the start
    landing: int
    customers: tuple


def sidekick_drones_options(world):
    for customers in subsets(world.customers)[1:] if world.settings.truck.count else ():
        claim = Claim(frozenset(customers), ("truck",))
        for driven, depot in product(subsets(customers), world.ids("depot")):
            for doors in permutations(driven):
                calls = (depot, *doors, depot)
                for crew in _crews(world, calls, without(customers, driven)):
                    yield SidekickRoute(claim, (depot,), calls, crew)


def _crews(world, calls, flown):
    """For each drone used, its flights in turn."""

    @cache
    def days_of_a_drone(waiting, aboard_from):
        if not waiting:
            return [()]
        return [
            (flight, *rest)
            for size in range(1, len(waiting) + 1)
            for launch in range(aboard_from, len(calls))
            for landing in range(launch, len(calls))
            if _may_fly(world, calls, flight := Flight(launch, landing, waiting[:size]))
            for rest in days_of_a_drone(waiting[size:], landing)
        ]

    for lines in queues(flown):
        if len(lines) <= world.settings.truck.drones:
            yield from product(*(days_of_a_drone(line, 0) for line in lines))


def _may_fly(world, calls, flight):
    drone, way = world.settings.drone, (calls[flight.launch], *flight.customers, calls[flight.landing])
    is_loop = flight.launch == flight.landing or len(calls) == 2
    return (
        (drone.loops or not is_loop)
        and not any(world.place[id].truck_only for id in flight.customers)
        and world.parcels(flight.customers) <= drone.capacity_parcels
        and sum(world.kg[id] for id in flight.customers) <= drone.payload_kg
        and sum(world.km["drone"][a][b] for a, b in pairwise(way)) <= drone.range_km + ROUNDING
    )


class Away(NamedTuple):
    """A drone that has reached its landing place."""

    trip: Mover
    flight: Flight
    slack: float  # how much later its customers could be served


class SidekickRoute(NamedTuple):
    claim: Claim
    depots: tuple
    calls: tuple  # from the depot to the depot
    crew: tuple

    def run(self, world, departures):
        tally, left_at, away = Tally(world), [], {}
        truck = Mover(tally, "truck", "truck", self.depots[0], departures[0], self.claim.customers)
        for number, place in enumerate(self.calls):
            truck.go(place)
            serves = (place,) if place in world.customers else ()
            start = tally.hand_over(place, truck.clock) if serves else truck.clock
            done, sent, fetched = start + (truck.door_minutes() if serves else 0), serves, serves
            for drone, flights in enumerate(self.crew):
                aboard = truck.clock
                for flight in flights:
                    if flight.launch == number:
                        away[drone], sent = self._fly(tally, drone, flight, aboard), sent + flight.customers
                    if flight.landing == number:
                        aboard, fetched = _land(away.pop(drone), truck.clock, left_at), fetched + flight.customers
                done = larger(done, aboard)
            truck.load(sum(world.returned_kg[id] for id in fetched) - sum(world.kg[id] for id in sent))
            truck.leave(start, done, serves=serves)
            left_at.append(done)
        truck.end_tour()
        tally.pay(len(self.crew) * world.settings.drone.fixed_cost)
        return tally

    def _fly(self, tally, drone, flight, leaves):
        trip = Mover(tally, "drone", f"drone{drone}", self.calls[flight.launch], leaves, flight.customers, "truck")
        trip.pass_through()
        slack = math.inf
        for customer in flight.customers:
            trip.go(customer)
            opens, closes = tally.world.hours[customer]
            windows = tally.world.settings.windows
            is_open = (trip.clock >= opens) | (not (windows.waits or windows.early_per_h))
            slack = smaller(slack, larger(closes - trip.serve_door(), 0) * is_open)
        trip.go(self.calls[flight.landing])
        return Away(trip, flight, slack)


def _land(away, truck_arrives, left_at):
    """Returns when the drone is aboard."""
    trip, aboard = away.trip, larger(away.trip.clock, truck_arrives)
    if away.flight.launch < away.flight.landing and not trip.world.easy:
        delay = smaller(smaller(aboard - trip.clock, away.slack), left_at[away.flight.launch] - trip.began)
        trip.visits = [(place, a + delay, b + delay, c + delay, *work) for place, a, b, c, *work in trip.visits]
        trip.clock = trip.clock + delay
        kwh = hover_kwh(trip.equipment, aboard - trip.clock, trip.kg)
        trip.tally.consume(kwh)
        trip.energy = trip.energy + kwh
    trip.leave(trip.clock, aboard)
    trip.tally.limit(trip.energy, trip.equipment.battery_kwh)
    return aboard
