"""A vehicle that goes to doors, with its depot and its number of drones: its halts, and what each does to a label."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, permutations
from typing import NamedTuple

import numpy as np

from engine.model.plan import Tour, Visit
from engine.model.vehicles import RoadVehicleType
from engine.physics.freshness import freshness, shelf_life_min, spoiled_share
from engine.solver.exact.branching.completion import BASE
from engine.solver.exact.branching.goal import Goal
from engine.solver.exact.branching.halts import ANY_TIME, Halt, Handover, Windows
from engine.solver.exact.branching.spans import Harm, Span, State, beginning_at, between, shifted, until, within
from engine.solver.exact.branching.subsets import members, sums
from engine.solver.exact.instance import SLACK, Instance, Price


class Label(NamedTuple):
    """A partial tour, as it leaves its last halt. Its score lacks the time until then."""

    halt: Halt
    span: Span
    remaining: int
    collected_kg: float = 0
    sites: int = 0  # a mask of the nodes from which it has flown drones, and to which it may not return
    margin: float = 0  # spoilage is concave, so inside the span the score may be higher by this much
    parent: "Label | None" = None
    # If the busiest drone can decide the wage: each one's wage less the truck's, and those that flew just now.
    leads: tuple[float, ...] = ()
    drones: tuple[int, ...] = ()

    @property
    def path(self) -> list["Label"]:
        return [*self.parent.path, self] if self.parent else [self]


class Found(NamedTuple):
    score: float
    end: Label


class Vehicle:
    def __init__(self, instance: Instance, goal: Goal, type: RoadVehicleType, depot: int, drones: int) -> None:
        self.instance, self.goal, self.type, self.windows = instance, goal, type, Windows(instance, goal)
        settings, ctx = instance.settings, instance.ctx
        self._use, self._battery, self._cold = ctx.energy_use(type), type.battery, settings.cold_chain
        self._cooling_per_kwh = goal.weigh(Price(settings.cost_per_kwh, settings.emissions.grid_kg_per_kwh))
        self._closed_kwh_per_min = self._cold.closed_kw / 60 * self._cold.enabled
        self._open_kwh_per_min = (self._cold.open_kw - self._cold.closed_kw) / 60 * self._cold.enabled  # on top
        self._shelf_life = shelf_life_min(self._cold)
        rates = goal.rates(instance, type)
        self.rates = rates._replace(
            fixed=rates.fixed + goal.cost * drones * instance.helper_fixed_cost,
            per_min=rates.per_min + self._cooling_per_kwh * self._closed_kwh_per_min,
        )
        self.kg = sums(instance.kg)
        self.fits = np.maximum(self.kg, sums(instance.pickup_kg)) <= type.capacity_kg + SLACK  # for each set of orders
        self.fits &= sums(instance.parcels) <= type.settings.capacity_parcels
        wage = goal.cost * type.settings.cost_per_h * instance.pays_flying
        self.wage_per_km, self.wage_per_flown_km = wage / type.settings.speed_kmh, wage / settings.drone.speed_kmh
        self.paid_drones = drones if wage else 0

        charge_kw = ctx.net_charge_kw(type.battery) if type.battery and instance.rules.charging else 0
        self._charge_min_per_kwh = 60 / charge_kw if charge_kw > 0 else 0
        kinds = {"customer", *(instance.rules.launch_from if drones else ()), *["charger"] * (charge_kw > 0)}
        self.places = [depot, *(number for number, place in enumerate(instance.places) if place.kind in kinds)]
        self._kinds = [instance.places[place].kind for place in self.places]
        self.chargers = [node for node, kind in enumerate(self._kinds) if kind == "charger"]
        self._km, self._minutes = instance.matrices(type, self.places)
        self.km, self.minutes = np.array(self._km), np.array(self._minutes)

        opens, closes = instance.hours(depot)
        self.hours = opens, min(closes, goal.deadline)
        self.home = self.windows.halt(BASE, (), self.hours)
        every = (halt for node in range(1, len(self.places)) for halt in self._halts_at(node, drones))
        self.halts = [halt for halt in every if halt.latest >= opens - SLACK]
        self._last_site_opens = max(halt.opens for halt in (self.home, *self.halts))
        # Once everything is open, a later start saves nothing.
        self.last_begin = max(min(max(self._last_site_opens, *self.windows.opens), self.hours[1]), opens)

    def _halts_at(self, node: int, drones: int) -> Iterator[Halt]:
        instance, place = self.instance, self.places[node]
        if self._kinds[node] == "charger":
            yield self.windows.halt(node, (), instance.hours(place))
            return
        door, hours, score = [], instance.hours(place), 0.0
        if self._kinds[node] == "customer":
            door, hours = [Handover(place, instance.ctx.door_minutes(self.type, instance.places[place]))], ANY_TIME
            score = self._cooling_per_kwh * self._open_kwh_per_min * door[0].service
        flights = {}
        for order in instance.orders if drones else ():
            if legs := instance.trip(place, (order,), place):
                out, back = legs
                price = instance.price(instance.helper, out.km + back.km, out.kwh + back.kwh)
                flight = Handover(order, instance.helper_service[order], out.minutes, back.minutes, out.km + back.km)
                flights[flight] = self.goal.weigh(price)
        for count in range(not door, drones + 1):
            for flown in combinations(flights, count):
                yield self.windows.halt(node, [*door, *flown], hours, score + sum(map(flights.__getitem__, flown)))

    def start(self, orders: int, first: float, last: float) -> Label:
        """The label of a tour that begins between these times."""
        refund = 0 if self.goal.is_finish else self.rates.per_min  # time is scored at the end, from midnight
        early, late = (State(begin, begin, self.rates.fixed - refund * begin) for begin in (first, last))
        return Label(self.home, (early, late), orders, leads=(0.0,) * self.paid_drones)

    def load(self, label: Label) -> float:
        return float(self.kg[label.remaining]) + label.collected_kg

    def extend(self, label: Label, halt: Halt) -> Iterator[Label]:
        """Drive to the halt and do its work."""
        origin, node, load, rates = label.halt.node, halt.node, self.load(label), self.rates
        remaining = label.remaining ^ halt.orders
        collected_kg = label.collected_kg + sum(self.instance.pickup_kg[one.order] for one in halt.handovers)
        if self.kg[remaining] + collected_kg > self.type.capacity_kg + SLACK:
            return
        km, is_door = self._km[origin][node], self._kinds[node] == "customer"
        kwh = km * (self._use.per_km + self._use.per_km_kg * load) if self._battery else 0
        arriving = shifted(label.span, self._minutes[origin][node], km * (rates.per_km + rates.per_kg_km * load), kwh)
        sites = label.sites | (bool(halt.orders) and not is_door) << node
        for piece in self.windows.visit(arriving, halt):
            span, margin = self._with_battery(piece, label.span, halt), 0.0
            if span and is_door and self._cold.enabled:
                span, margin = self._with_spoilage(span, halt.handovers[0])
            if span:
                longer = Label(halt, span, remaining, collected_kg, sites, label.margin + margin, label)
                yield from self._with_drones(longer, label.leads, km) if self.paid_drones else [longer]

    def finished(self, label: Label, cutoff: float) -> Iterator[Found]:
        """The score is concave in a span, so one of its ends is best. Each is timed and scored afresh."""
        per_min = self.rates.per_min
        for home in self.extend(label, self.home):
            first, *others = home.path
            for begin in (end.begin for end in home.span if end.score + per_min * end.clock < cutoff):
                ends = [self.start(first.remaining, begin, begin)]
                for other in others:
                    ends = [
                        longer
                        for end in ends
                        for longer in self.extend(end, other.halt)
                        if longer.drones == other.drones
                    ]
                yield from (Found(end.span[0].score + per_min * end.span[0].clock, end) for end in ends)

    def _with_drones(self, label: Label, leads: tuple[float, ...], km: float) -> Iterator[Label]:
        """Each distinct way to share the halt's flights among the drones. At home, the busiest one is paid for."""
        leads = tuple(lead - km * self.wage_per_km for lead in leads)
        if label.halt is self.home:
            label = label._replace(span=shifted(label.span, 0, max(0, *leads), 0))
        flights, seen = label.halt.handovers[self._kinds[label.halt.node] == "customer" :], set()
        for drones in permutations(range(len(leads)), len(flights)):
            flown_km = {drone: flight.km for drone, flight in zip(drones, flights, strict=True)}
            own = tuple(lead + flown_km.get(drone, 0) * self.wage_per_flown_km for drone, lead in enumerate(leads))
            if (key := tuple(sorted(own))) not in seen:
                seen.add(key)
                yield label._replace(leads=own, drones=drones)

    def _with_battery(self, span: Span, before: Span, halt: Halt) -> Span | None:
        if not self._battery:
            return span
        if self._cold.enabled:
            doors_open = self._open_kwh_per_min * halt.minutes
            first, last = (
                end._replace(kwh=end.kwh + doors_open + self._closed_kwh_per_min * (end.clock - since.clock))
                for end, since in ((end, beginning_at(before, end.begin)) for end in span)
            )
            span = first, last
        usable = self._battery.usable_kwh
        kept = within(span, span[0].kwh - usable, span[1].kwh - usable)
        if kept is None or self._kinds[halt.node] != "charger":
            return kept
        first, last = (State(end.begin, end.clock + end.kwh * self._charge_min_per_kwh, end.score) for end in kept)
        return until((first, last), halt.latest)

    def _with_spoilage(self, span: Span, door: Handover) -> tuple[Span | None, float]:
        def age(state: State) -> float:
            return state.clock - door.service - state.begin

        fresh = within(span, age(span[0]) - self._shelf_life, age(span[1]) - self._shelf_life)
        if fresh is None:
            return None, 0
        first, last, middle = (self.spoilage(door.order, age(state)) for state in (*fresh, between(fresh, 0.5)))
        spoilt = fresh[0]._replace(score=fresh[0].score + first), fresh[1]._replace(score=fresh[1].score + last)
        return spoilt, max(2 * middle - first - last, 0)

    def spoilage(self, order: int, minutes: float) -> float:
        value = self.goal.cost * self._cold.value_per_kg * self.instance.kg[order]
        return value * spoiled_share(self._cold, freshness(self._cold, minutes)) if self._cold.enabled else 0

    def harm(self, remaining: int, clock: float) -> Harm:
        """What it can cost to be ahead, for a tour that has these orders left at this time."""
        orders, windows = members(remaining), self.windows
        may_wait = clock < self._last_site_opens or any(windows.start(order, clock) > clock for order in orders)
        cooling = self._closed_kwh_per_min if self._battery and may_wait else 0
        if cooling and self.chargers:  # a van that leaves a charger sooner may run flat while it waits
            return Harm(math.inf)
        charging = self._charge_min_per_kwh if self.chargers else 0
        return Harm(windows.earliness_per_min(orders, clock), charging, cooling)

    def tours(self, end: Label, name: str) -> list[Tour]:
        """The tours of the vehicle and its drones, from a finished label whose spans are single points."""
        path, places = end.path, self.instance.places
        begin = path[0].span[0].clock
        visits = [Visit(place=places[self.places[BASE]].id, arrive=begin, start=begin, depart=begin)]
        flights: list[Tour] = []
        for before, label in pairwise(path):
            halt, place = label.halt, self.places[label.halt.node]
            arrive = before.span[0].clock + self._minutes[before.halt.node][halt.node]
            start = ready = max(arrive, halt.opens)
            serves, flown = tuple[str, ...](), halt.handovers
            if self._kinds[halt.node] == "customer":
                start, serves, flown = self.windows.start(place, arrive), (places[place].id,), flown[1:]
            depart = label.span[0].clock
            visits.append(Visit(place=places[place].id, arrive=arrive, start=start, depart=depart, serves=serves))
            flights += self._flights(
                name, place, ready, dict(zip(label.drones or range(len(flown)), flown, strict=True))
            )
        # Drones that fly from the depot as the tour starts or ends need no visit of their own.
        for kept, spare in ((1, 0), (-2, -1)):
            if len(visits) > 2 and visits[kept].place == visits[spare].place:
                del visits[spare]
        return [Tour(vehicle=name, type=self.type.group, visits=tuple(visits)), *flights]

    def _flights(self, carrier: str, place: int, ready: float, flown: dict[int, Handover]) -> Iterator[Tour]:
        places = self.instance.places
        for drone, (order, service, out, back, _) in flown.items():
            start, id = self.windows.start(order, ready + out), places[order].id
            door = Visit(place=id, arrive=ready + out, start=start, depart=start + service, serves=(id,))
            launch, landing = (
                Visit(place=places[place].id, arrive=at, start=at, depart=at) for at in (ready, door.depart + back)
            )
            yield Tour(
                vehicle=f"{carrier}/drone-{drone + 1}", type="drone", carrier=carrier, visits=(launch, door, landing)
            )


def tours_of(routes: Iterable[tuple[Vehicle, Found]]) -> list[Tour]:
    tours, sent = [], Counter[str]()
    for vehicle, found in routes:
        sent[group := vehicle.type.group] += 1
        tours += vehicle.tours(found.end, f"{group}-{sent[group]}")
    return tours
