"""Rules of who goes where and who is served how."""

from collections import Counter
from collections.abc import Iterator, Sequence

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.trace import Call, Trace
from engine.model.plan import Unserved
from engine.model.wording import counted


def coverage_faults(day: Day, traces: list[Trace], unserved: Sequence[Unserved]) -> Iterator[str]:
    deliveries = [delivery for trace in traces for delivery in trace.deliveries]
    served = Counter(delivery.customer for delivery in deliveries)
    excused = Counter(entry.place for entry in unserved if entry.reason.strip())
    for customer in day.customers:
        if served[customer.id] > 1:
            yield f"'{customer.id}' is served {served[customer.id]} times."
        if not served[customer.id] and not excused.pop(customer.id, 0):
            yield f"'{customer.id}' is neither served nor listed as unserved with a reason."
    for id, times in Counter(entry.place for entry in unserved).items():
        if times > 1:
            yield f"'{id}' is listed as unserved {times} times."
    for id in excused:
        yield f"'{id}' is listed as unserved, but is served or is not a customer."
    volunteers = sum(delivery.walked and delivery.customer not in day.must_walk for delivery in deliveries)
    if volunteers > day.volunteers_allowed:
        asked = counted(volunteers, "customer")
        yield f"The plan asks {asked} to walk; the share of walkers allows {day.volunteers_allowed}."


def depot_faults(day: Day, traces: list[Trace]) -> Iterator[str]:
    surplus: Counter[str] = Counter()
    for trace in (trace for trace in traces if trace.on_road):
        first, last = trace.calls[0].place, trace.calls[-1].place
        may_swap = day.rules.trips == "rounds" and trace.tour.type in day.rules.fleet
        if first.kind != "depot" or last.kind != "depot" or (last is not first and not may_swap):
            yield f"{trace.tour.vehicle} must start at a depot and return to it."
        else:
            surplus.update({last.id: 1})
            surplus.subtract({first.id: 1})
    for id, vans in surplus.items():
        if vans < 0:
            yield f"Depot '{id}' gets back fewer vehicles than it sent."


def route_faults(day: Day, trace: Trace) -> Iterator[str]:
    if trace.tour.type == "resupply_drone":  # `waves` has its rules
        return
    if trace.on_road and day.rules.trips != "sidekick":
        yield from _repeat_faults(trace)
    if _is_pointless(trace):
        yield f"{trace.tour.vehicle} makes a tour that serves nobody; an unused vehicle has no tour."
    for number, call in enumerate(trace.calls):
        at_an_end = number in (0, len(trace.calls) - 1)
        if at_an_end and call.orders:
            yield f"{call.where} serves an order at an end of its tour."
        elif call.place.kind == "customer" and not at_an_end:
            yield from _door_faults(day, call)
        elif call.orders:
            yield from _walker_faults(day, call)
        elif not at_an_end and not _has_business(day, call):
            yield f"{call.where} has no business at a {call.place.kind} in this mode."


def _is_pointless(trace: Trace) -> bool:
    """A van without orders may still fetch robots, or drive over to a depot that is a van short."""
    handles_robots = any(visit.drops or visit.collects for visit in trace.tour.visits)
    return not trace.orders and not handles_robots and trace.calls[0].place is trace.calls[-1].place


def _repeat_faults(trace: Trace) -> Iterator[str]:
    """A vehicle halts once at a site (Li et al. 2025, eq. 5). Chargers, drops and collections are exempt.

    The two ends of a tour count as halts only where drones fly from them.
    """
    ends = (trace.calls[0], trace.calls[-1])
    halts = [
        call
        for call in trace.calls
        if call.place.kind not in ("charger", "customer")
        and not (call.visit.drops or call.visit.collects)
        and (call.launched or call not in ends)
    ]
    for id, count in Counter(call.place.id for call in halts).items():
        if count > 1:
            yield f"{trace.tour.vehicle} halts at '{id}' more than once."


def _has_business(day: Day, call: Call) -> bool:
    if call.place.kind == "charger":
        return day.rules.charging and call.trace.tour.type == "ev"
    if day.rules.trips == "sidekick":
        return bool(call.visit.loads) and call.trace.on_road
    return bool(call.launched or call.visit.drops or call.visit.collects)


def _door_faults(day: Day, call: Call) -> Iterator[str]:
    trace, customer = call.trace, call.place
    neighbours = [order for order in call.orders if day.rules.waves and day.address(order) == day.address(customer)]
    if customer not in call.orders or call.orders not in ([customer], neighbours):
        yield f"{call.where} must serve that customer there, and nobody else."
    if trace.on_road and trace.tour.type in day.rules.fleet and not day.rules.to_doors:
        yield f"{call.where} goes to a door, which it never does in this mode."
    for order in call.orders:
        if not trace.on_road and order.truck_only:
            yield f"'{order.id}' needs a driver at the door, but is served by {trace.tour.vehicle}."
    if not trace.on_road and customer.id in day.must_walk:
        yield f"'{customer.id}' must walk, but is served by {trace.tour.vehicle}."


def _walker_faults(day: Day, call: Call) -> Iterator[str]:
    if call.place.kind != day.rules.walk_to or call.trace.tour.type not in day.rules.fleet:
        yield f"{call.where} hands orders to walkers, which it cannot do there in this mode."
        return
    for order, km in zip(call.orders, day.kms("walker", call.orders, [call.place]), strict=True):
        if not day.may_walk(order):
            yield f"'{order.id}' is made to walk, but must be served at the door."
        if km > day.settings.pickup.radius_km + TOLERANCE:
            yield f"'{order.id}' walks {km:.4g} km to '{call.place.id}', beyond the walking distance."
