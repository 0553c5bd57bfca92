"""The model of a truck whose drones leave it at one node and land at the same or a later one."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, permutations

from engine.solver.exact.instance import SLACK, Leg
from engine.solver.exact.milp.program import Expr, total
from engine.solver.exact.milp.vehicle import VehicleModel
from engine.solver.exact.network import START
from engine.solver.exact.route import Trip

TIME_TOLERANCE = 1e-4  # minutes; times from HiGHS that are this close count as equal


class Itinerary:
    """A sequence of orders for one flight. Launch and landing have separate columns, far fewer than one per pair."""

    def __init__(self, truck: VehicleModel, orders: tuple[int, ...]) -> None:
        self.truck, self.orders = truck, orders
        instance, network = truck.instance, truck.network
        self.between = instance.legs_between(orders)
        # Each hand-over starts at the later of `earliest` and the first arrival plus its offset.
        self.offsets, self.earliest = [0.0], [network.opens[orders[0]]]
        for before, order, leg in zip(orders, orders[1:], self.between, strict=False):
            step = instance.helper_service[before] + leg.minutes
            self.offsets.append(self.offsets[-1] + step)
            self.earliest.append(max(self.earliest[-1] + step, network.opens[order]))
        self.minutes = self.offsets[-1] + instance.helper_service[orders[-1]]
        self.earliest_done = self.earliest[-1] + instance.helper_service[orders[-1]]
        deadlines = [min(network.deadlines[order], truck.horizon) for order in orders]
        self.arrive_by = min(due - offset for due, offset in zip(deadlines, self.offsets, strict=True))

        in_time = all(at <= due + SLACK for at, due in zip(self.earliest, deadlines, strict=True))
        nodes = {n: network.nodes[n].place for n in truck.visits if in_time and network.nodes[n].place not in orders}
        loads = instance.loads(orders)
        outs = {number: instance.leg(place, orders[0], loads[0]) for number, place in nodes.items()}
        backs = {number: instance.leg(orders[-1], place, loads[-1]) for number, place in nodes.items()}
        self.ends = [(a, b) for a in nodes for b in nodes if self._can_be_flown(a, outs[a], b, backs[b])]
        self.outs = {launch: outs[launch] for launch, _ in self.ends}
        self.backs = {landing: backs[landing] for _, landing in self.ends}

    def _can_be_flown(self, launch: int, out: Leg, landing: int, back: Leg) -> bool:
        truck, network = self.truck, self.truck.network
        arrives = network.nodes[launch].earliest + out.minutes
        lands = max(arrives + self.minutes, self.earliest_done) + back.minutes
        return (
            network.may_fly(launch, landing)
            and arrives <= self.arrive_by + SLACK
            and lands <= truck.latest_departure(landing) + SLACK
            and truck.instance.within_reach(out, *self.between, back)
        )


class Flight:
    """The flight, if any, that serves a given order first. Its times are 0 if there is none."""

    def __init__(self, truck: VehicleModel, itineraries: list[Itinerary]) -> None:
        self.truck, program = truck, truck.program
        self.launches: dict[int, Expr] = defaultdict(Expr)
        self.landings: dict[int, Expr] = defaultdict(Expr)
        self.out, self.back, self.km, self.kwh = Expr(), Expr(), Expr(), Expr()
        self.choices = [(itinerary, self._add(itinerary)) for itinerary in itineraries]
        # One binary for each launch and landing node covers all the itineraries, which gives better branching.
        for ends in (self.launches, self.landings):
            for number, picks in list(ends.items()):
                ends[number] = program.binary()
                program.equal(ends[number], picks)
        self.flown = total(chosen for _, chosen in self.choices)
        self.minutes = self.out + self.back + total(one.minutes * chosen for one, chosen in self.choices)
        self.leaves, self.reaches = program.continuous(truck.horizon), program.continuous(truck.horizon)
        self._add_times()
        self.hover = self._add_hover()
        self.aboard = self.reaches + self.hover
        program.at_most(self.aboard, truck.horizon * self.flown)

    @property
    def longest_km(self) -> float:
        return max(
            one.outs[launch].km + sum(leg.km for leg in one.between) + one.backs[landing].km
            for one, _ in self.choices
            for launch, landing in one.ends
        )

    def orders(self, solution: Sequence[float]) -> tuple[int, ...]:
        return next(itinerary.orders for itinerary, chosen in self.choices if chosen.is_one(solution))

    def _add(self, itinerary: Itinerary) -> Expr:
        truck, program = self.truck, self.truck.program
        chosen = program.binary()
        for leg in itinerary.between:
            self._fly(leg, chosen)
        launches = {number: program.continuous(1) for number in itinerary.outs}
        landings = {number: program.continuous(1) for number in itinerary.backs}
        for picks, legs, minutes, own, shares in (
            (launches, itinerary.outs, self.out, self.launches, truck.unloads),
            (landings, itinerary.backs, self.back, self.landings, truck.picks_up),
        ):
            program.equal(total(picks.values()), chosen)
            for number, pick in picks.items():
                self._fly(legs[number], pick)
                minutes.add(pick, legs[number].minutes)
                own[number].add(pick)
                for order in itinerary.orders:
                    shares[number][order].add(pick)
        self._bound_tour_times(itinerary, launches, landings)
        # If the chosen launch can reach only some landings, one of those must be chosen.
        reach = {a: frozenset(b for launch, b in itinerary.ends if launch == a) for a in launches}
        for allowed in dict.fromkeys(reach.values()):
            if len(allowed) < len(landings):
                confined = total(pick for number, pick in launches.items() if reach[number] <= allowed)
                program.at_most(confined, total(landings[number] for number in allowed))
        return chosen

    def _bound_tour_times(self, itinerary: Itinerary, launches: dict[int, Expr], landings: dict[int, Expr]) -> None:
        truck, nodes = self.truck, self.truck.network.nodes
        for order in itinerary.orders:
            for number, pick in launches.items():
                latest = itinerary.arrive_by - itinerary.outs[number].minutes - nodes[number].from_depot
                truck.begin_by[order].add(pick, min(latest, truck.last_begin))
            for number, pick in landings.items():
                lands = itinerary.earliest_done + itinerary.backs[number].minutes
                truck.home_after[order].add(pick, lands + nodes[number].to_depot)

    def _fly(self, leg: Leg, chosen: Expr) -> None:
        instance = self.truck.instance
        self.truck.pay(instance.price(instance.helper, leg.km, leg.kwh), chosen)
        self.km.add(chosen, leg.km)
        self.kwh.add(chosen, leg.kwh)

    def _add_times(self) -> None:
        """A drone waits at a door only until the window opens. A longer wait would avoid the energy of hovering."""
        program, horizon = self.truck.program, self.truck.horizon
        program.at_most(self.leaves + self.out, total(one.arrive_by * chosen for one, chosen in self.choices))
        if not any(self.truck.network.opens[order] for one, _ in self.choices for order in one.orders):
            program.equal(self.reaches, self.leaves + self.minutes)
            return
        waits = program.binary()
        after_waiting = self.back + total(one.earliest_done * chosen for one, chosen in self.choices)
        program.at_most(waits, self.flown)
        program.at_most(self.leaves + self.minutes, self.reaches)
        program.at_most(after_waiting, self.reaches)
        program.at_most(self.reaches, self.leaves + self.minutes + horizon * waits)
        program.at_most(self.reaches, after_waiting + horizon * (self.flown - waits))

    def _add_hover(self) -> Expr:
        """Hovering power depends on the weight brought back, so each such weight has its own column of minutes."""
        truck, program, instance = self.truck, self.truck.program, self.truck.instance
        by_rate: dict[float, Expr] = defaultdict(Expr)
        for itinerary, chosen in self.choices:
            by_rate[instance.hover_kwh_per_min(itinerary.orders)].add(chosen)
        hover = Expr()
        for rate, chosen in by_rate.items():
            minutes = program.continuous(truck.span)
            program.at_most(minutes, truck.span * chosen)
            self._fly(Leg(0, 1, rate), minutes)
            hover.add(minutes)
        # Every itinerary already fits the battery, so the row is needed only if hovering could exceed it.
        if sum(self.kwh.terms.values()) + max(by_rate) * truck.span > instance.battery_kwh:
            program.at_most(self.kwh, instance.battery_kwh * self.flown)
        return hover


class SidekickModel(VehicleModel):
    def add_work(self) -> None:
        by_first: dict[int, list[Itinerary]] = defaultdict(list)
        for orders in self.instance.itineraries:
            if self.orders.issuperset(orders) and (itinerary := Itinerary(self, orders)).ends:
                by_first[orders[0]].append(itinerary)
        self._flights = [Flight(self, itineraries) for itineraries in by_first.values()]
        self._late = {order: self.lateness(order) for order in sorted(self.orders)}
        for number in self.visits:
            self._add_node(number)
        for flight in self._flights:
            self._meet_truck(flight)
            self._price_lateness(flight)
        self._forbid_idling()
        self._chain_flights()
        self._bound_drone_time()
        if self.instance.pays_flying and self._flights:
            self._pay_for_busiest_drone()

    def _add_node(self, number: int) -> None:
        program, visited = self.program, self.visits[number]
        for share in (*self.unloads[number].values(), *self.picks_up[number].values()):
            program.at_most(share, visited - self.stays_home if number == self.network.end else visited)
        for task in self.tasks.get(number, []):
            self.serve_at(number, task, visited)
            program.at_most(task.service * visited, self.stay[number])
            if (late := self._late[task.order]) is not None:
                program.at_most(self.ready[number], self.network.closes[task.order] * visited + late)

    def _meet_truck(self, flight: Flight) -> None:
        program, horizon = self.program, self.horizon
        program.at_most(flight.minutes, self.duration)
        for ends, moment in ((flight.launches, flight.leaves), (flight.landings, flight.aboard)):
            for number, here in ends.items():
                latest = self.latest_departure(number)
                program.at_most(self.ready[number], moment + latest * (self.visits[number] - here))
                program.at_most(moment, self.depart[number] + horizon * (flight.flown - here))
                if ends is flight.launches and self.instance.settings.drone.leaves_with_truck:
                    program.at_most(self.depart[number], moment + latest * (self.visits[number] - here))

    def _price_lateness(self, flight: Flight) -> None:
        program, arrives = self.program, flight.leaves + flight.out
        for itinerary, chosen in flight.choices:
            for order, offset, earliest in zip(itinerary.orders, itinerary.offsets, itinerary.earliest, strict=True):
                if (late := self._late[order]) is not None:
                    closes = self.network.closes[order]
                    program.at_most(arrives, (closes - offset) * chosen + self.horizon * (flight.flown - chosen) + late)
                    program.at_most((earliest - closes) * chosen, late)

    def _forbid_idling(self) -> None:
        """The truck leaves as its last job ends. Idling could cut cost, as a drone launched later hovers less."""
        program, network = self.program, self.network
        may_wait: dict[int, Expr] = defaultdict(Expr)
        for flight in self._flights:
            is_last = program.binary()
            for number, here in flight.landings.items():
                awaited, latest = program.continuous(1), self.latest_departure(number)
                program.at_most(awaited, is_last)
                program.at_most(awaited, here)
                program.at_most_if(is_last + here - 1, self.depart[number], flight.reaches, latest)
                may_wait[number].add(awaited)
        for number, visited in self.visits.items():
            door, service = network.nodes[number].door, sum(task.service for task in self.tasks.get(number, []))
            if door is not None and network.opens[door] > network.nodes[number].earliest:
                early, latest = program.binary(), self.latest_departure(number)
                program.at_most_if(early, self.depart[number], network.opens[door] + service, latest)
                may_wait[number].add(early)
            program.at_most(self.stay[number], service * visited + self.span * may_wait[number])

    def _chain_flights(self) -> None:
        """Each flight is a drone's first or follows another. Drones are not indexed, so there is no symmetry."""
        program, numbers = self.program, range(len(self._flights))
        self._follows = follows = {(a, b): program.binary() for a, b in permutations(numbers, 2)}
        before, after = self.by_node(follows)
        for (a, b), chosen in follows.items():
            earlier, later = self._flights[a], self._flights[b]
            program.at_most(earlier.aboard, later.leaves + self.horizon * (earlier.flown - chosen))
        for number, flight in enumerate(self._flights):
            program.at_most(before[number], flight.flown)
            program.at_most(after[number], flight.flown)
            program.at_most(flight.flown, self.helpers[0])
        program.at_most(total(flight.flown for flight in self._flights) - total(follows.values()), total(self.helpers))

    def _pay_for_busiest_drone(self) -> None:
        """Kilometres add up along each chain of flights."""
        program, flights = self.program, self._flights
        most = sum(flight.longest_km for flight in flights)
        so_far = [flight.km + program.continuous(most) for flight in flights]
        for (a, b), chosen in self._follows.items():
            program.at_most_if(chosen, so_far[a] + flights[b].km, so_far[b], most)
        for km in (*so_far, total(flight.km for flight in flights) * (1 / len(self.helpers))):
            self.pay_for_flying(km)

    def _bound_drone_time(self) -> None:
        """A drone's time in the air and on the truck must fit the tour. These rows tighten the relaxation most."""
        program, network = self.program, self.network
        if not self._flights:
            return
        riding = {arc: program.continuous(len(self.helpers)) for arc in self.arcs}
        into, out_of = self.by_node(riding)
        into[START] = out_of[network.end] = total(self.helpers)
        for arc, drones in riding.items():
            program.at_most(drones, len(self.helpers) * self.arcs[arc])
        for number in self.visits:
            gained = total(one.landings.get(number, Expr()) - one.launches.get(number, Expr()) for one in self._flights)
            program.equal(into[number] + gained, out_of[number])

        # The tour's length, once for each drone that is used.
        shifts = [program.continuous(self.span) for _ in self.helpers]
        for longer, shift in pairwise([self.duration, *shifts]):
            program.at_most(shift, longer)
        for shift, drone in zip(shifts, self.helpers, strict=True):
            program.at_most(shift, self.span * drone)
        busy = total(flight.aboard - flight.leaves for flight in self._flights)
        busy.add(total(network.minutes[a][b] * drones for (a, b), drones in riding.items()))
        program.at_most(busy, total(shifts))

    def chosen_work(self, solution: Sequence[float], nodes: list[int]) -> tuple[list[tuple[int, int]], list[Trip]]:
        """Assign each flight to the first drone that is aboard when it starts, unless the chains affect the wage."""

        def position(ends: dict[int, Expr]) -> int:
            return next(nodes.index(number) for number, here in ends.items() if here.is_one(solution))

        flown = sorted(
            (position(one.launches), one.leaves.value(solution), one.aboard.value(solution), number)
            for number, one in enumerate(self._flights)
            if one.flown.is_one(solution)
        )
        trips, back = [], dict.fromkeys(range(len(flown)), (0, -math.inf))
        before = {b: a for (a, b), chosen in self._follows.items() if chosen.is_one(solution)}
        drones: dict[int | None, int] = {}
        for launch, leaves, aboard, number in flown:
            flight = self._flights[number]
            drone = next(one for one, (at, since) in back.items() if at <= launch and since <= leaves + TIME_TOLERANCE)
            if self.instance.pays_flying:
                drones[number] = drone = drones.get(before.get(number), len(set(drones.values())))
            landing = max(position(flight.landings), launch)
            back[drone] = landing, aboard
            trips.append(Trip(drone, nodes[launch], flight.orders(solution), nodes[landing], leaves))
        return [], trips
