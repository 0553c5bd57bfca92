"""Rules of time: travel, windows, opening hours, and neither leaving too soon nor idling."""

import math
from collections.abc import Iterator
from itertools import pairwise

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.phrases import offset
from engine.ledger.trace import Call, Trace, handover_minutes, net_charge_kw


def timing_faults(day: Day, trace: Trace) -> Iterator[str]:
    for before, call in pairwise(trace.calls):
        gained = day.arrival(trace.tour.type, before.visit.depart, call.km) - call.visit.arrive
        if abs(gained) > TOLERANCE:
            pace = "faster" if gained > 0 else "slower"
            yield f"{call.where} arrives {abs(gained):.3g} min {pace} than the leg allows."
    for call in trace.calls:
        hovers = day.rules.trips == "sidekick" and call is trace.calls[-1]  # `sidekicks` checks for how long
        if trace.on_road or call.orders:
            yield from _visit_faults(day, call)
        elif trace.tour.type == "resupply_drone" or hovers:
            continue
        elif max(abs(call.visit.start - call.visit.arrive), abs(call.visit.depart - call.visit.arrive)) > TOLERANCE:
            yield f"{call.where} idles; a trip starts as it leaves and ends as it is back."
    if day.settings.windows.hard:
        for delivery in trace.deliveries:
            if delivery.late_min:
                yield f"'{delivery.customer}' is served {delivery.late_min:.3g} min after its window closes."


def _visit_faults(day: Day, call: Call) -> Iterator[str]:
    visit, place = call.visit, call.place
    opens, closes = day.scenario.hours(place)
    if place.kind != "customer" and visit.depart > closes + TOLERANCE:
        yield f"{call.where} is still there {offset(visit.depart, closes)}, when it closes."
    if call is call.trace.calls[0] and visit.arrive < opens - TOLERANCE:
        yield f"{call.where} sets out {offset(visit.arrive, opens)}, when it opens."
    start = day.start_at(place, visit.arrive)
    if visit.loads:  # the truck may wait for its orders, or for the drone that brings them
        start = max(start, visit.start)
    if abs(visit.start - start) > TOLERANCE:
        yield f"{call.where} starts {offset(visit.start, start)}, when work there can start."
    earliest, latest = _done_between(day, call)
    if visit.depart < earliest - TOLERANCE:
        yield f"{call.where} leaves {earliest - visit.depart:.3g} min before its work is done."
    if visit.depart > latest + TOLERANCE:
        yield f"{call.where} idles for {visit.depart - latest:.3g} min."


def _done_between(day: Day, call: Call) -> tuple[float, float]:
    """When the vehicle may leave. Only partial charging, and waiting for the next wave, give it a choice."""
    visit, ev = call.visit, day.settings.ev
    if call.place.kind == "charger" and call.battery_low is not None and net_charge_kw(day) > 0:
        full_at = visit.start + 60 * (ev.battery_kwh - call.battery_low) / net_charge_kw(day)
        return visit.start if ev.partial_charging else full_at, full_at
    starts = [day.start_at(order, visit.start) for order in call.orders if call.place.kind == "stop"]
    done = max([visit.start, *starts]) + handover_minutes(day, call)
    done += day.settings.same_day.load_min * bool(visit.loads)
    done = max([done, *(trip.ends for trip in call.recovered)])
    if call.trace.tour.type == "mobile_locker" and call.place.kind == "stop":
        done = max(done, visit.start + day.settings.mobile_locker.service_min)
    done += ev.handling_min * (bool(visit.drops) + bool(visit.collects))
    return done, math.inf if call.ends_wave else done
