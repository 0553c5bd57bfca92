"""Drones that leave a truck at one visit and land on it at the same or a later one."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.phrases import offset
from engine.ledger.trace import Call, Trace


def link_sidekicks(day: Day, traces: list[Trace]) -> Iterator[str]:
    """Tie each flight to the visits that launch and recover it, and yield the rules broken."""
    halts: dict[tuple[str | None, str], list[tuple[int, Call]]] = defaultdict(list)
    for truck in (trace for trace in traces if trace.on_road):
        for number, call in enumerate(truck.calls):
            halts[truck.tour.vehicle, call.place.id].append((number, call))
    flights_of: dict[str, list[Trace]] = defaultdict(list)
    for flight in (trace for trace in traces if trace.tour.type == "drone"):
        flights_of[flight.tour.vehicle].append(flight)
        launches, landings = (halts[flight.tour.carrier, call.place.id] for call in (flight.calls[0], flight.calls[-1]))
        yield from _link_flight(day, flight, launches, landings)

    crews = defaultdict(set)
    for name, flights in flights_of.items():
        if len({flight.tour.carrier for flight in flights}) > 1:
            yield f"{name} belongs to more than one vehicle."
        crews[flights[0].tour.carrier].add(name)
        for one, other in pairwise(sorted(flights, key=lambda flight: (flight.begins, flight.ends))):
            if other.begins < one.ends - TOLERANCE:
                yield f"{name} takes off {offset(other.begins, one.ends)}, when it is back from its last flight."
    for truck_name, crew in crews.items():
        if len(crew) > day.settings.truck.drones:
            yield f"{truck_name} uses {len(crew)} drones but has room for {day.settings.truck.drones}."


def _link_flight(
    day: Day, flight: Trace, launches: list[tuple[int, Call]], landings: list[tuple[int, Call]]
) -> Iterator[str]:
    name, landing = flight.tour.vehicle, flight.calls[-1].visit
    origins = [(number, call) for number, call in launches if _is_there(call, flight.begins)]
    if not origins:
        yield f"{name} takes off from '{flight.calls[0].place.id}' while {flight.tour.carrier} is not there."
        return
    if day.rules.waves:  # two waves may touch at one stop, and then only its orders tell which a flight belongs to
        orders = {order.id for order in flight.orders}
        origins = [(number, call) for number, call in origins if orders & set(call.visit.loads)] or origins[-1:]
    launched, origin = origins[0]
    met = [(number, call) for number, call in landings if number >= launched and _is_there(call, flight.ends)]
    if not met:
        yield f"{name} misses {flight.tour.carrier} at '{landing.place}'."
        return
    landed, destination = met[0 if day.settings.drone.loops else -1]
    flight.origin, flight.destination = origin, destination
    origin.launched.append(flight)
    destination.recovered.append(flight)

    between = origin.trace.calls[launched + 1 : landed + 1]
    if not day.settings.drone.loops and destination.place is origin.place and len(between) < 2:
        yield f"{name} lands where it took off, but loops are not allowed."
    if any(call.visit.loads for call in between):
        yield f"{name} is still out when {flight.tour.carrier} is loaded again."
    loaded = origin.visit.start + day.settings.same_day.load_min
    if origin.visit.loads and flight.begins < loaded - TOLERANCE:
        yield f"{name} takes off {offset(flight.begins, loaded)}, when its truck has been loaded."
    meeting = max(landing.arrive, destination.visit.arrive)
    if abs(flight.ends - meeting) > TOLERANCE:
        yield f"{name} lands {offset(flight.ends, meeting)}, when both it and its truck are there."


def _is_there(call: Call, at: float) -> bool:
    return call.visit.arrive - TOLERANCE <= at <= call.visit.depart + TOLERANCE
