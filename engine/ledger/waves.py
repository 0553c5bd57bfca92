"""Rules of a same-day plan: no order travels before it is placed and loaded, and each load is delivered in full."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.phrases import offset
from engine.ledger.trace import Call, Trace
from engine.model.promises import home_depot, placed_at


class Load(NamedTuple):
    calls: list[Call]  # of the truck, from where it is loaded until just before it is loaded again
    flight: Trace | None  # that brought it

    @property
    def loaded_at(self) -> float:
        return (self.flight.calls[0] if self.flight else self.calls[0]).visit.start

    @property
    def handovers(self) -> list[Call]:
        flown = [call for halt in self.calls for trip in halt.launched for call in trip.calls]
        return [call for call in (*self.calls, *flown) if call.orders]


def loads_of(traces: list[Trace]) -> list[Load]:
    flights = {trace.calls[0].visit.loads: trace for trace in traces if trace.tour.type == "resupply_drone"}
    loads: list[Load] = []
    for call in (call for trace in traces if trace.on_road for call in trace.calls):
        if call.visit.loads:
            loads.append(Load([], flights.get(call.visit.loads)))
        if loads:
            loads[-1].calls.append(call)
    return loads


def link_waves(day: Day, traces: list[Trace]) -> Iterator[str]:
    trucks = [trace for trace in traces if trace.on_road]
    if len(trucks) > 1:
        yield f"A same-day plan has one truck, not {len(trucks)}."
        return
    loads = loads_of(traces)
    for truck in trucks:
        first = truck.calls[0]
        if first.place is not home_depot(day.scenario) or not first.visit.loads:
            yield f"{truck.tour.vehicle} must start by being loaded at the scenario's first depot."
        leaves, due = first.visit.start + day.settings.same_day.load_min, day.settings.same_day.first_dispatch
        if leaves < due - TOLERANCE:
            yield f"{first.where} is ready {offset(leaves, due)}, the first dispatch."
        truck.loaded_at = {id: load.loaded_at for load in loads for id in load.calls[0].visit.loads}
    for load in loads[:-1]:
        load.calls[-1].ends_wave = True
    for load in loads:
        yield from _load_faults(day, load)

    flights = sorted((trace for trace in traces if trace.tour.type == "resupply_drone"), key=lambda trace: trace.begins)
    for flight in flights:
        if not any(load.flight is flight for load in loads):
            yield f"{flight.tour.vehicle} flies a load that the truck does not take."
    for one, other in pairwise(flights):
        if other.calls[0].visit.start < one.ends - TOLERANCE:
            yield f"The resupply drone is loaded {offset(other.calls[0].visit.start, one.ends)}, when it is back."


def _load_faults(day: Day, load: Load) -> Iterator[str]:
    halt = load.calls[0]
    for id in halt.visit.loads:
        if load.loaded_at < (placed := placed_at(day.scenario, day.places[id])) - TOLERANCE:
            yield f"'{id}' is loaded {offset(load.loaded_at, placed)}, when it is placed."
    aboard, served = Counter(halt.visit.loads), Counter(order.id for call in load.handovers for order in call.orders)
    for id in served - aboard:
        yield f"'{id}' is delivered without having been loaded for that wave."
    for id in aboard - served:
        yield f"'{id}' is loaded but not delivered in that wave."
    for visits in Counter(day.address(call.place) for call in load.handovers).values():
        if visits > 1:
            yield f"Orders at one address travel apart in the wave from '{halt.place.id}'."
    if halt.place is home_depot(day.scenario) and load.flight is None:
        return
    if halt.place.kind != "stop" or load.flight is None or not day.settings.same_day.resupply:
        yield f"{halt.where} is loaded neither at its depot nor by a resupply drone allowed at a stop."
    else:
        yield from _flight_faults(day, load.flight, halt)


def _flight_faults(day: Day, flight: Trace, halt: Call) -> Iterator[str]:
    depot, name = home_depot(day.scenario), flight.tour.vehicle
    if [call.place for call in flight.calls] != [depot, halt.place, depot] or flight.orders:
        yield f"{name} must fly from the depot to the truck's stop and back, and serve nobody."
        return
    out, meeting, back = flight.tour.visits
    opens, closes = day.scenario.hours(depot)
    if out.start < opens - TOLERANCE or back.depart > closes + TOLERANCE:
        yield f"{name} works outside the depot's hours."
    if abs(back.depart - back.arrive) > TOLERANCE:
        yield f"{name} ends its flight {offset(back.depart, back.arrive)}, when it is back."
    if out.depart < out.start + day.settings.resupply_drone.load_min - TOLERANCE:
        yield f"{name} takes off before it is loaded."
    if meeting.arrive < halt.visit.arrive - TOLERANCE:
        yield f"{name} arrives {offset(meeting.arrive, halt.visit.arrive)}, when the truck does; it may not be first."
    unloaded = meeting.arrive + day.settings.same_day.load_min
    if abs(halt.visit.start - meeting.arrive) > TOLERANCE or abs(meeting.depart - unloaded) > TOLERANCE:
        yield f"{halt.where} must be loaded as {name} arrives, and {name} must leave when that is done."
