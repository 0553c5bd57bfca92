"""Drones and robots that take one order out from a parked vehicle and come back to it."""

from collections import defaultdict
from collections.abc import Iterator

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.phrases import offset
from engine.ledger.trace import Call, Trace
from engine.model.wording import counted


def link_shuttles(day: Day, traces: list[Trace]) -> Iterator[str]:
    """Tie each trip to the halt that it leaves from, and yield the rules broken."""
    halts: dict[tuple[str | None, str], list[Call]] = defaultdict(list)
    for call in (call for trace in traces if trace.on_road for call in trace.calls):
        halts[call.trace.tour.vehicle, call.place.id].append(call)
    carriers = defaultdict(set)
    for trip in (trace for trace in traces if not trace.on_road):
        name, first, last = trip.tour.vehicle, trip.calls[0], trip.calls[-1]
        carriers[name].add(trip.tour.carrier)
        met = [
            call
            for call in halts[trip.tour.carrier, first.place.id]
            if call.visit.arrive - TOLERANCE <= trip.begins and trip.ends <= call.visit.depart + TOLERANCE
        ]
        if not met or last.place is not first.place:
            yield f"{name} does not leave from and return to {trip.tour.carrier} while that is parked."
            continue
        halt = max(met, key=_fitness)
        trip.origin = trip.destination = halt
        halt.launched.append(trip)
        halt.recovered.append(trip)
        if len(trip.calls) != 3 or len(trip.orders) != 1:
            yield f"{name} must take exactly one order on each trip."
    for name, hosts in carriers.items():
        if len(hosts) > 1:
            yield f"{name} belongs to more than one vehicle."
    for trace in traces:
        if trace.on_road:
            yield from _carrier_faults(day, trace)


def _fitness(halt: Call) -> tuple[float, bool]:
    """A trip that takes no time can fit several visits to a depot; it belongs where the truck really halts."""
    return halt.visit.depart - halt.visit.arrive, halt not in (halt.trace.calls[0], halt.trace.calls[-1])


def _carrier_faults(day: Day, carrier: Trace) -> Iterator[str]:
    helper, settings = day.rules.helper, day.settings
    room = settings.truck.drones if helper == "drone" else settings.mobile_locker.robots
    used = len({trip.tour.vehicle for call in carrier.calls for trip in call.launched})
    if used > room:
        yield f"{carrier.tour.vehicle} uses {counted(used, str(helper))} but has room for {room}."
    for call in carrier.calls:
        if call.launched and call.place.kind not in day.rules.launch_from:
            yield f"{call.where} launches a {helper} from a {call.place.kind}."
        trips_of = defaultdict(list)
        for trip in sorted(call.launched, key=lambda trip: (trip.begins, trip.ends)):
            trips_of[trip.tour.vehicle].append(trip)
        for name, trips in trips_of.items():
            if helper == "drone" and len(trips) > settings.drone.flights_per_halt:
                yield f"{name} flies {len(trips)} times from '{call.place.id}', more than is allowed at one halt."
            ready = call.visit.arrive if call.place.kind == "customer" else call.visit.start
            for trip in trips:
                if abs(trip.begins - ready) > TOLERANCE:
                    yield f"{name} leaves '{call.place.id}' {offset(trip.begins, ready)}, when it is ready."
                ready = trip.ends
