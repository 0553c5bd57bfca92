"""Rules of size: fleets, loads, ranges, batteries, lockers and freshness."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.trace import Trace, net_charge_kw, starting_load_kg
from engine.model.plan import VEHICLE_NAMES
from engine.model.wording import counted


def fleet_faults(day: Day, traces: list[Trace]) -> Iterator[str]:
    for type, used in Counter(trace.tour.type for trace in traces if trace.on_road).items():
        if used > (count := day.settings.road_vehicle(type).count):
            yield f"The plan uses {counted(used, VEHICLE_NAMES[type])}, but the fleet has {count}."

    parcels: Counter[str] = Counter()
    for call in (call for trace in traces for call in trace.calls if call.place.kind == "locker"):
        parcels[call.place.id] += sum(order.parcels for order in call.orders)
    for id, held in parcels.items():
        if held > day.settings.locker.capacity_parcels:
            yield f"Locker '{id}' holds {held} parcels but has room for {day.settings.locker.capacity_parcels}."

    charges: dict[tuple[str, int], float] = defaultdict(float)
    for number, trace in enumerate(traces):
        if trace.tour.type == "robot":  # a mobile locker recharges its robots between trips
            charges[trace.tour.vehicle, 0 if day.rules.trips == "rounds" else number] += trace.energy
    for (name, _), kwh in charges.items():
        if kwh > day.settings.robot.usable_kwh + TOLERANCE:
            yield f"{name} needs {kwh:.4g} kWh on one charge, but may use {day.settings.robot.usable_kwh:.4g}."


def limit_faults(day: Day, trace: Trace) -> Iterator[str]:
    name, settings = trace.tour.vehicle, day.settings
    if trace.on_road:
        vehicle = settings.road_vehicle(trace.tour.type)
        most_kg = vehicle.capacity_kg
        loads = (
            [[day.places[id] for id in visit.loads] for visit in trace.tour.visits]
            if day.rules.waves
            else [trace.orders]
        )
        if (parcels := max(sum(order.parcels for order in load) for load in loads)) > vehicle.capacity_parcels:
            yield f"{name} carries {parcels} parcels but has room for {vehicle.capacity_parcels}."
        yield from _battery_faults(day, trace)
    elif trace.tour.type == "drone":
        most_kg = settings.drone.payload_kg
        yield from _flight_faults(day, trace)
    elif trace.tour.type == "resupply_drone":
        most_kg = settings.resupply_drone.capacity_kg
    else:
        most_kg = settings.robot.capacity_kg
        for order in trace.orders:
            if (km := day.km("robot", trace.calls[0].place, order)) > settings.robot.radius_km + TOLERANCE:
                yield f"{name} serves '{order.id}' {km:.4g} km from its stop, beyond its radius."

    if (kg := max(starting_load_kg(day, trace), *(call.load_kg for call in trace.calls))) > most_kg + TOLERANCE:
        yield f"{name} carries {kg:.6g} kg, above its capacity of {most_kg:.6g} kg."

    if day.rules.plans_cold_chain:
        for delivery in trace.deliveries:
            if delivery.freshness is not None and delivery.freshness < settings.cold_chain.min_freshness - TOLERANCE:
                yield f"'{delivery.customer}' is served at freshness {delivery.freshness:.3f}, below the minimum."


def _flight_faults(day: Day, flight: Trace) -> Iterator[str]:
    name, drone = flight.tour.vehicle, day.settings.drone
    room = day.rules.parcels_on_a_flight(drone.capacity_parcels)
    if flight.km > drone.range_km + TOLERANCE:
        yield f"{name} flies {flight.km:.4g} km, beyond its range of {drone.range_km:.4g} km."
    if flight.energy > drone.battery_kwh + TOLERANCE:
        yield f"{name} needs {flight.energy:.4g} kWh, but its battery holds {drone.battery_kwh:.4g}."
    if (parcels := sum(order.parcels for order in flight.orders)) > room:
        yield f"{name} carries {parcels} parcels but has room for {room}."


def _battery_faults(day: Day, trace: Trace) -> Iterator[str]:
    ev = day.settings.ev
    for call in trace.calls:
        if call.battery_low is not None and call.battery_low < ev.battery_kwh * ev.reserve - TOLERANCE:
            yield f"{call.where} has {call.battery_low:.4g} kWh, below its battery reserve."
            return
        if call.place.kind == "charger" and net_charge_kw(day) <= 0:
            yield f"{call.where} cannot charge: cooling draws all that the charger gives."
