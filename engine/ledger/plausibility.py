"""Warnings of what no dispatcher would accept, even though the settings allow it."""

from collections.abc import Iterator
from math import inf, isinf

from engine.ledger.checks.driver import longest_stretch_min, longest_wait_min
from engine.ledger.context import TOLERANCE, Context
from engine.ledger.number_format import rounded
from engine.ledger.phrases import named, setting_key
from engine.ledger.pricing import paid_minutes
from engine.ledger.trace import Step, Trace
from engine.model.clock import clock
from engine.model.vehicles import RoadVehicleType
from engine.model.wording import counted

MAX_SHIFT_H = 10
MAX_H_WITHOUT_BREAK = 6  # the limit of the European working time directive
SHORTEST_BREAK_MIN = 15
SHORTEST_PAID_H = 2
LONGEST_WAIT_H = 3
LONGEST_WAIT_AT_DOOR_H = 1  # for a drone or a robot
MIN_STAY_FOR_WALKERS_MIN = 5
MAX_KM_ON_ONE_CHARGE = 150
MAX_KM_BY_BIKE = 80
MAX_LOAD_M3 = 20
MAX_LOAD_M3_BY_BIKE = 3


def doubts(ctx: Context, traces: list[Trace]) -> Iterator[str]:
    drives = [trace for trace in traces if trace.on_road]
    yield from _shift_doubts(ctx, drives)
    yield from _helper_doubts(ctx, [trace for trace in traces if trace.tour.type == ctx.rules.helper])
    visits = [step.visit for trace in drives for step in trace.steps if step.place.kind == "stop" and step.orders]
    minutes = min((visit.depart - visit.start for visit in visits), default=inf)
    if minutes < MIN_STAY_FOR_WALKERS_MIN - TOLERANCE:
        yield f"Walkers get as little as {minutes:.2g} min to turn up at a stop. Set pickup.min_stay_min."
    for vehicle in dict.fromkeys(trace.vehicle for trace in drives):
        yield from _vehicle_doubts(vehicle, [trace for trace in drives if trace.vehicle is vehicle])
    couriered = ctx.by_courier({order.id for trace in drives for order in trace.orders})
    if couriered and not ctx.settings.day.courier_co2_kg:
        yield f"Couriers take {counted(len(couriered), 'order')} without any CO2. Set day.courier_co2_kg."


def _vehicle_doubts(vehicle: RoadVehicleType, tours: list[Trace]) -> Iterator[str]:
    is_bike = vehicle.group == "cargo_bike"
    max_km, max_m3 = (MAX_KM_BY_BIKE, MAX_LOAD_M3_BY_BIKE) if is_bike else (MAX_KM_ON_ONE_CHARGE, MAX_LOAD_M3)
    one = f"One {vehicle.name}" if vehicle.name else f"{'An' if vehicle.group == 'ev' else 'A'} {vehicle.label}"
    km = max(trace.km for trace in tours)
    if not (vehicle.burns_fuel or vehicle.battery) and km > max_km and isinf(vehicle.max_km):
        yield f"{one} drives {km:,.0f} km without charging. Set {setting_key(vehicle, 'max_km')}."
    m3 = max(step.load_m3 for trace in tours for step in trace.steps)
    if m3 > max_m3 and isinf(vehicle.capacity_m3):
        yield f"{one} carries {rounded(m3)} m³ at once. Set {setting_key(vehicle, 'capacity_m3')}."
    if not vehicle.settings.reload_min and any(len(trace.loads) > 1 for trace in tours):
        yield f"{one} is reloaded in no time. Set {setting_key(vehicle, 'reload_min')}."


def _shift_doubts(ctx: Context, drives: list[Trace]) -> Iterator[str]:
    if not drives:
        return
    longest = max(drives, key=_hours)
    if _hours(longest) > MAX_SHIFT_H + TOLERANCE:
        yield f"A shift lasts {_hours(longest):,.1f} hours. Set {setting_key(longest.vehicle, 'max_shift_h')}."
    driven = [trace for trace in drives if trace.vehicle.has_driver]
    stretches = [
        (longest_stretch_min(ctx, trace, SHORTEST_BREAK_MIN) / 60, trace.vehicle)
        for trace in driven
        if _hours(trace) > MAX_H_WITHOUT_BREAK
    ]
    hours, vehicle = max(stretches, key=lambda stretch: stretch[0], default=(0, longest.vehicle))
    if hours > MAX_H_WITHOUT_BREAK + TOLERANCE:
        yield (
            f"A driver works {hours:,.1f} hours without a break of {SHORTEST_BREAK_MIN} min. "
            f"Set {setting_key(vehicle, 'break_after_h')} and {setting_key(vehicle, 'break_min')}."
        )
    yield from _wait_doubts(ctx, [trace for trace in driven if _hours(trace) > LONGEST_WAIT_H])
    paid = [trace for trace in driven if trace.vehicle.settings.cost_per_h]
    if paid and ctx.settings.day.moving_time_only:
        yield "Drivers are not paid while they stand still. Turn off day.moving_time_only."
        return
    if paid and (minutes := paid_minutes(shortest := min(paid, key=paid_minutes))) < 60 * SHORTEST_PAID_H - TOLERANCE:
        yield f"A driver is paid for only {minutes:.0f} min. Set {setting_key(shortest.vehicle, 'min_paid_h')}."


def _wait_doubts(ctx: Context, drives: list[Trace]) -> Iterator[str]:
    minutes = max((longest_wait_min(ctx, trace) for trace in drives), default=0)
    if minutes <= 60 * LONGEST_WAIT_H + TOLERANCE:
        return
    waits, door = f"A driver waits {minutes / 60:,.1f} hours", _longest_wait_at_door(drives)
    if door is None or _wait_min(door) < minutes - TOLERANCE:
        yield f"{waits} at one place. Consider planning the day as two shifts."
    elif ctx.rules.waves:  # it has one truck, and no couriers
        yield f"{waits} {_for_window(door)}. Agree another window."
    else:
        yield (
            f"{waits} {_for_window(door)}. Agree another window, give the order a courier_cost, or lower "
            f"{setting_key(door.trace.vehicle, 'max_shift_h')} so that a second shift takes it."
        )


def _helper_doubts(ctx: Context, trips: list[Trace]) -> Iterator[str]:
    if not trips:
        return
    helper = trips[0].vehicle
    if helper is ctx.fleet.drone and not ctx.drones_need_driver:
        yield (
            f"Launching and recovering {counted(len(trips), 'flight')} takes none of the driver's time. "
            "Set drone.launch_min and drone.recover_min."
        )
    if not helper.settings.cost_per_h:
        yield f"Nobody is paid to supervise the {helper.label}s. Set {helper.group}.cost_per_h."
    door = _longest_wait_at_door(trips)
    if door and _wait_min(door) > 60 * LONGEST_WAIT_AT_DOOR_H + TOLERANCE:
        yield (
            f"A {helper.label} waits {_wait_min(door):,.0f} min {_for_window(door)}. "
            f"Agree another window, or mark the order no_{helper.group}."
        )


def _longest_wait_at_door(traces: list[Trace]) -> Step | None:
    doors = (step for trace in traces for step in trace.steps if step.place.kind == "customer" and step.orders)
    return max(doors, key=_wait_min, default=None)


def _wait_min(step: Step) -> float:
    return step.visit.start - step.visit.arrive


def _for_window(door: Step) -> str:
    return f"outside {named(door.place)} for its time window to open at {clock(door.visit.start)}"


def _hours(trace: Trace) -> float:
    return (trace.ends - trace.begins) / 60
