"""Robots that a van sets down at a stop, that make rounds from there, and that a van takes aboard again."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.phrases import offset
from engine.ledger.trace import Call, Trace, robots_from_depot
from engine.model.clock import clock
from engine.model.wording import counted


def link_rounds(day: Day, traces: list[Trace]) -> Iterator[str]:
    """Tie each trip to the visits that drop and collect its robot, and yield the rules broken."""
    drops, collects, trips = defaultdict(list), defaultdict(list), defaultdict(list)
    for trace in traces:
        if not trace.on_road:
            trips[trace.tour.vehicle].append(trace)
            continue
        yield from _van_faults(day, trace)
        for call in trace.calls:
            for robot in call.visit.drops:
                drops[robot].append(call)
            for robot in call.visit.collects:
                collects[robot].append(call)
    for robot in sorted({*drops, *collects, *trips}):
        if len(drops[robot]) != len(collects[robot]):
            tally = f"{counted(len(drops[robot]), 'drop')} and {counted(len(collects[robot]), 'collection')}"
            yield f"Robots are not conserved: {robot} has {tally}."
            continue
        stays = list(zip(_in_order(drops[robot]), _in_order(collects[robot]), strict=True))
        yield from _robot_faults(day, robot, stays, sorted(trips[robot], key=lambda trip: (trip.begins, trip.ends)))


def _in_order(calls: list[Call]) -> list[Call]:
    return sorted(calls, key=lambda call: call.visit.depart)


def _van_faults(day: Day, van: Trace) -> Iterator[str]:
    ev, name = day.settings.ev, van.tour.vehicle
    aboard = most = robots_from_depot(van)
    collecting = False
    for call, following in pairwise([*van.calls, van.calls[-1]]):
        visit = call.visit
        aboard += len(visit.collects) - len(visit.drops)
        most = max(most, aboard)
        if visit.drops and visit.collects:
            yield f"{call.where} drops and collects robots in one visit; each takes a visit of its own."
        if (visit.drops or visit.collects) and call.place.kind not in day.rules.launch_from:
            yield f"{call.where} handles robots at a {call.place.kind}."
        if visit.drops and ev.wait_for_robots and set(following.visit.collects) != set(visit.drops):
            yield f"{call.where} must wait for its robots and take them along."
        if visit.drops and collecting and not ev.wait_for_robots:
            yield f"{call.where} drops robots after its collection pass has begun."
        collecting = collecting or bool(visit.collects)
    for id, drops in Counter(call.place.id for call in van.calls if call.visit.drops).items():
        if drops > 1:
            yield f"{name} drops robots at '{id}' more than once."
    if most > ev.robots:
        yield f"{name} holds {counted(most, 'robot')} but has room for {ev.robots}."


def _robot_faults(day: Day, robot: str, stays: list[tuple[Call, Call]], trips: list[Trace]) -> Iterator[str]:
    for (_, collected), (dropped, _) in pairwise(stays):
        if dropped.trace is not collected.trace or dropped.visit.start < collected.visit.depart - TOLERANCE:
            yield f"Robots are not conserved: {dropped.where} drops {robot}, which it does not have aboard."
    waiting = list(trips)
    for dropped, collected in stays:
        if collected.place is not dropped.place:
            yield f"{robot} is dropped at '{dropped.place.id}' but collected at '{collected.place.id}'."
        if collected.visit.depart - day.settings.ev.handling_min < dropped.visit.depart - TOLERANCE:
            yield f"{collected.where} collects {robot} before it has been dropped."
        rounds = [
            trip
            for trip in waiting
            if trip.calls[0].place is dropped.place is trip.calls[-1].place
            and dropped.visit.depart - TOLERANCE <= trip.begins
            and trip.ends <= collected.visit.depart + TOLERANCE
        ]
        waiting = [trip for trip in waiting if trip not in rounds]
        if not rounds:
            yield f"{robot} makes no whole trip between its drop and its collection at '{dropped.place.id}'."
        yield from _link_stay(day, dropped, collected, rounds)
    for trip in waiting:
        yield f"No van meets {robot} for its trip at {clock(trip.begins)}: it must be dropped before, collected after."


def _link_stay(day: Day, dropped: Call, collected: Call, trips: list[Trace]) -> Iterator[str]:
    per_kg, ready = day.settings.robot.service_min_per_kg, dropped.visit.depart
    for number, trip in enumerate(trips):
        trip.origin, trip.destination = dropped, collected
        dropped.launched.append(trip)
        collected.recovered.append(trip)
        if number > 0:  # it comes off the van loaded for its first trip
            ready += per_kg * sum(map(day.scenario.weight_kg, trip.orders))
        if abs(trip.begins - ready) > TOLERANCE:
            yield f"{trip.calls[0].where} leaves {offset(trip.begins, ready)}, when it is ready."
        if trip.tour.carrier != dropped.trace.tour.vehicle:
            yield f"{trip.tour.vehicle} names {trip.tour.carrier} as its carrier, but another van dropped it."
        ready = trip.ends + per_kg * sum(order.pickup_kg for order in trip.orders)
