"""Checks of sidekicks: drones that leave a truck at one visit and land on it at the same or a later one."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from engine.ledger.context import TOLERANCE, Context
from engine.ledger.number_format import offset
from engine.ledger.trace import Step, Trace


def link_trips(ctx: Context, traces: list[Trace]) -> Iterator[str]:
    """Link each flight to the visits that launch and recover it, and yield the violations."""
    steps_at: dict[tuple[str | None, str], list[tuple[int, Step]]] = defaultdict(list)
    trucks: dict[str | None, Trace] = {trace.tour.vehicle: trace for trace in traces if trace.on_road}
    for truck in trucks.values():
        for number, step in enumerate(truck.steps):
            steps_at[truck.tour.vehicle, step.place.id].append((number, step))
    flights_of: dict[str, list[Trace]] = defaultdict(list)
    for flight in (trace for trace in traces if trace.tour.type == "drone"):
        flights_of[flight.tour.vehicle].append(flight)
        launches, landings = (
            steps_at[flight.tour.carrier, step.place.id] for step in (flight.steps[0], flight.steps[-1])
        )
        yield from _link_flight(ctx, flight, launches, landings)

    if ctx.settings.drone.leaves_with_truck:
        for truck in trucks.values():
            for step in truck.steps:
                yield from _early_launches(ctx, step)

    drones_of = defaultdict(set)
    for name, flights in flights_of.items():
        if len({flight.tour.carrier for flight in flights}) > 1:
            yield f"{name} belongs to more than one vehicle."
        drones_of[flights[0].tour.carrier].add(name)
        for one, other in pairwise(sorted(flights, key=lambda flight: (flight.begins, flight.ends))):
            if (launched := other.begins - other.vehicle.launch_min) < one.ends - TOLERANCE:
                yield f"{name} is launched {offset(launched, one.ends)}, when it is back from its last flight."
    for truck_name, drones in drones_of.items():
        if len(drones) > (room := trucks[truck_name].vehicle.drone_slots):
            yield f"{truck_name} uses {len(drones)} drones but has room for {room}."


def _link_flight(
    ctx: Context, flight: Trace, launches: list[tuple[int, Step]], landings: list[tuple[int, Step]]
) -> Iterator[str]:
    name = flight.tour.vehicle
    origins = [(number, step) for number, step in launches if _is_there(step, flight.begins)]
    if not origins:
        yield f"{name} takes off from '{flight.steps[0].place.id}' while {flight.tour.carrier} is not there."
        return
    if ctx.rules.waves:  # where one wave ends as the next begins, only a flight's orders tell which wave it is in
        orders = {order.id for order in flight.orders}
        origins = [(number, step) for number, step in origins if orders & set(step.visit.loads)] or origins[-1:]
    links = []
    for launched, origin in origins:
        met = [(number, step) for number, step in landings if number >= launched and _is_there(step, flight.ends)]
        for landed, destination in met if ctx.settings.drone.may_loop else met[::-1]:
            between = origin.trace.steps[launched + 1 : landed + 1]
            links.append((list(_link_violations(ctx, flight, origin, between)), origin, destination))
    if not links:
        yield f"{name} misses {flight.tour.carrier} at '{flight.steps[-1].place.id}'."
        return
    # If legs take no time, the truck can be at several visits to one place at once. Take a reading that is legal.
    violations, origin, destination = min(links, key=lambda link: (bool(link[0]), not _has_time(flight, *link[1:])))
    flight.link(origin, destination)
    yield from violations


def _link_violations(ctx: Context, flight: Trace, origin: Step, between: list[Step]) -> Iterator[str]:
    """`between` has the truck's steps after the launch, up to and including the landing."""
    name, destination = flight.tour.vehicle, between[-1] if between else origin
    if not ctx.settings.drone.may_loop and destination.place is origin.place and len(between) < 2:
        yield f"{name} lands where it took off, but loops are not allowed."
    if any(step.visit.loads for step in between):
        yield f"{name} is still out when {flight.tour.carrier} is loaded again."
    loaded = origin.visit.start + ctx.settings.same_day.load_min
    if origin.visit.loads and flight.begins < loaded - TOLERANCE:
        yield f"{name} takes off {offset(flight.begins, loaded)}, when its truck has been loaded."
    meeting = max(flight.steps[-1].visit.arrive, destination.visit.arrive)
    if abs(flight.ends - meeting) > TOLERANCE and not ctx.drones_need_driver:  # then `driver` checks the time
        yield f"{name} lands {offset(flight.ends, meeting)}, when both it and its truck are there."


def _early_launches(ctx: Context, step: Step) -> Iterator[str]:
    """Drones leave with their truck (Ma et al. 2025, eq. 27–28). Launches that take time are the driver's last work."""
    due = step.visit.depart
    for flight in sorted(step.launched, key=lambda flight: -flight.begins):
        if flight.begins < due - TOLERANCE:
            yield f"{flight.tour.vehicle} takes off {offset(flight.begins, due)}, when it should leave with its truck."
        due -= ctx.settings.drone.launch_min


def _has_time(flight: Trace, origin: Step, destination: Step) -> bool:
    """Whether the whole launch and the whole recovery fall within these visits."""
    drone = flight.vehicle
    return _is_there(origin, flight.begins - drone.launch_min) and _is_there(
        destination, flight.ends - drone.recover_min
    )


def _is_there(step: Step, at: float) -> bool:
    return step.visit.arrive - TOLERANCE <= at <= step.visit.depart + TOLERANCE
