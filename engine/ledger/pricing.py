"""Turns traced tours into cost lines and totals. Every figure that a user sees comes from here."""

from collections import defaultdict

from engine.ledger.context import Context
from engine.ledger.trace import Step, Trace, handover_minutes, waves_of
from engine.model.clock import DAY_MIN
from engine.model.plan import COST_LINES, Delivery, Totals, Wave
from engine.physics.freshness import spoiled_share
from engine.physics.satisfaction import satisfaction


def co2_kg(ctx: Context, trace: Trace) -> float:
    factors = ctx.settings.emissions
    factor = factors.fuel_kg_per_l if trace.vehicle.burns_fuel else factors.grid_kg_per_kwh
    return trace.energy * factor + trace.cooling_kwh * factors.grid_kg_per_kwh


def liable_for_lateness(ctx: Context, traces: list[Trace]) -> list[Delivery]:
    """The deliveries that pay if they are late. A wave calls at an address once, so its first order is the latest."""
    deliveries = [delivery for trace in traces for delivery in trace.deliveries]
    if not (ctx.rules.waves and ctx.settings.same_day.late_per_address):
        return deliveries
    late_min = {delivery.customer: delivery.late_min for delivery in deliveries}
    calls = ([order.id for order in step.orders] for trace in traces for step in trace.steps if step.orders)
    first_orders = {max(ids, key=late_min.__getitem__) for ids in calls}
    return [delivery for delivery in deliveries if delivery.customer in first_orders]


def late_cost(ctx: Context, deliveries: list[Delivery]) -> float:
    """Under hard windows, lateness has no price: it is a broken rule, which only a record of today's routes has."""
    windows = ctx.settings.windows
    minutes = [delivery.late_min for delivery in deliveries if delivery.late_min and not windows.hard]
    return sum(minutes) / 60 * windows.late_per_h + len(minutes) * windows.late_per_order


def spoilage_cost(ctx: Context, deliveries: list[Delivery]) -> float:
    cold = ctx.settings.cold_chain
    return cold.value_per_kg * sum(
        ctx.scenario.weight_kg(ctx.places[delivery.customer]) * spoiled_share(cold, delivery.freshness)
        for delivery in deliveries
        if delivery.freshness is not None
    )


def paid_minutes(trace: Trace) -> float:
    return trace.vehicle.shift.paid_min(trace.ends - trace.begins)


def time_cost(ctx: Context, trace: Trace) -> float:
    settings = trace.vehicle.settings
    if not ctx.settings.day.moving_time_only:
        return paid_minutes(trace) / 60 * settings.cost_per_h
    # Chen et al. 2026, eq. 4.
    flown_km = defaultdict[str, float](float)
    for flight in (trip for step in trace.steps for trip in step.launched if trip.tour.type == "drone"):
        flown_km[flight.tour.vehicle] += flight.km
    flying_h = max(flown_km.values(), default=0) / ctx.settings.drone.speed_kmh
    return max(trace.km / settings.speed_kmh, flying_h) * settings.cost_per_h


def overtime_cost(trace: Trace) -> float:
    shift = trace.vehicle.shift
    return shift.overtime_min(trace.ends - trace.begins) / 60 * shift.overtime_per_h


def supervision_cost(trips: list[Trace]) -> float:
    return sum(trip.away_min / 60 * trip.vehicle.settings.cost_per_h for trip in trips)


def flight_cost(ctx: Context, trips: list[Trace]) -> float:
    return sum(trip.vehicle is ctx.fleet.drone for trip in trips) * ctx.settings.drone.cost_per_flight


def failure_cost(ctx: Context, deliveries: list[Delivery]) -> float:
    return (
        sum(not delivery.walked for delivery in deliveries)
        * ctx.settings.day.failed_share
        * ctx.settings.day.failed_cost
    )


def price(ctx: Context, traces: list[Trace]) -> tuple[Totals, dict[str, float]]:
    settings, prices, windows = ctx.settings, ctx.settings.prices, ctx.settings.windows
    drives = [trace for trace in traces if trace.on_road]
    trips = [trace for trace in traces if trace.tour.type == ctx.rules.helper]
    deliveries = [delivery for trace in traces for delivery in trace.deliveries]
    # A helper has a tour for each trip, but its fixed cost is paid once.
    used = list({(trace.vehicle, trace.tour.vehicle): trace.vehicle for trace in traces}.values())
    lockers = len({step.place.id for trace in drives for step in trace.steps if step.place.kind == "locker"})
    walkers = sum(delivery.walked for delivery in deliveries)
    late_orders = sum(delivery.late_min > 0 for delivery in deliveries)
    delivered = {delivery.customer for delivery in deliveries}
    couriered = ctx.by_courier(delivered)

    litres = sum(trace.energy for trace in traces if trace.vehicle.burns_fuel)
    cooling_kwh = sum(trace.cooling_kwh for trace in traces)
    other_kwh = sum(trace.energy for trace in traces if not trace.vehicle.burns_fuel)
    other_kwh += lockers * settings.locker.power_w / 1000 * DAY_MIN / 60
    tailpipe = litres * settings.emissions.fuel_kg_per_l
    grid = (other_kwh + cooling_kwh) * settings.emissions.grid_kg_per_kwh

    amounts = {
        "vehicles": sum(vehicle.settings.fixed_cost for vehicle in used),
        "distance": sum(trace.km * trace.vehicle.settings.cost_per_km for trace in traces),
        "time": sum(time_cost(ctx, trace) for trace in drives),
        "fuel": litres * prices.fuel_per_l,
        "electricity": other_kwh * prices.electricity_per_kwh,
        "carbon": (tailpipe + grid) * prices.carbon_per_kg,
        "early": sum(delivery.early_min for delivery in deliveries) / 60 * windows.early_per_h,
        "late": late_cost(ctx, liable_for_lateness(ctx, traces)),
        "pickup": walkers * settings.pickup.cost_per_order,
        "lockers": lockers * settings.locker.fixed_cost,
        "spoilage": spoilage_cost(ctx, deliveries),
        "cooling": cooling_kwh * prices.electricity_per_kwh,
        "overtime": sum(map(overtime_cost, drives)),
        "supervision": supervision_cost(trips),
        "flights": flight_cost(ctx, trips),
        "failed": failure_cost(ctx, deliveries),
        "couriers": sum(order.courier_cost or 0 for order in couriered),  # all included, so no carbon or failures
    }
    lines = {name: float(amounts[name]) for name in COST_LINES}

    def share(count: float) -> float:
        return count / len(ctx.customers) if ctx.customers else 1.0

    totals = Totals(
        cost=sum(lines.values()),
        co2_kg=tailpipe + grid + len(couriered) * settings.day.courier_co2_kg,
        tailpipe_co2_kg=tailpipe,
        grid_co2_kg=grid,
        fuel_l=litres,
        electricity_kwh=other_kwh + cooling_kwh,
        road_km=sum(trace.km for trace in drives),
        air_km=sum(trace.km for trace in traces if trace.vehicle.profile == "air"),
        robot_km=sum(trace.km for trace in traces if trace.tour.type == "robot"),
        walk_km=sum(delivery.walk_km for delivery in deliveries),
        finish=max((trace.ends for trace in drives), default=0),
        satisfaction=share(sum(satisfaction(delivery.late_min) for delivery in deliveries) + len(couriered)),
        door_share=share(len(deliveries) + len(couriered) - walkers),
        on_time_share=share(len(deliveries) + len(couriered) - late_orders),
        orders=len(ctx.customers),
        unserved=len(ctx.customers) - len(delivered) - len(couriered),
        backup_orders=sum(delivery.backup for delivery in deliveries) + sum(map(ctx.door_is_backup, couriered)),
        walkers=walkers,
        vehicles=len(drives),
        drones=used.count(ctx.fleet.drone),
        robots=used.count(ctx.fleet.robot),
        lockers=lockers,
        courier_orders=len(couriered),
    )
    return totals, lines


def price_waves(ctx: Context, traces: list[Trace]) -> tuple[Wave, ...]:
    """Divide the cost of a same-day plan among its waves.

    The last wave also pays for the drive home, for overtime, and for any unworked hours of the minimum pay.
    """
    if not ctx.rules.waves:
        return ()
    deliveries = {delivery.customer: delivery for trace in traces for delivery in trace.deliveries}
    liable = {delivery.customer for delivery in liable_for_lateness(ctx, traces)}
    priced: list[Wave] = []
    paid_until = None
    for wave in waves_of(traces):
        loading, last = wave.steps[0], wave.steps[-1]
        per_min = loading.trace.vehicle.settings.cost_per_h / 60
        flights = [trip for step in wave.steps for trip in step.launched]
        delivered = [deliveries[id] for id in loading.visit.loads]
        late = [delivery.late_min for delivery in delivered if delivery.late_min]
        loaded = loading.visit.start + ctx.settings.same_day.load_min
        done = [step.visit.start + handover_minutes(ctx, step) for step in wave.handovers]
        ends = max(loaded, *done, *(flight.ends for flight in flights))
        fetching = [loading, *(wave.resupply.steps if wave.resupply else [])]
        delivering = [*wave.steps[1:], *(step for flight in flights for step in flight.steps)]
        since = loading.visit.arrive if paid_until is None else paid_until
        paid_until = ends if last.ends_wave else last.visit.depart
        delivery_cost = _running_cost(ctx, delivering) + per_min * (paid_until - loaded) + spoilage_cost(ctx, delivered)
        delivery_cost += supervision_cost(flights) + flight_cost(ctx, flights) + failure_cost(ctx, delivered)
        if not last.ends_wave:
            truck = last.trace
            delivery_cost += overtime_cost(truck) + per_min * (paid_minutes(truck) - (truck.ends - truck.begins))
        priced.append(
            Wave(
                place=loading.place.id,
                resupplied=wave.resupply is not None,
                loaded_at=wave.loaded_at,
                starts=loading.visit.start,
                ends=ends,
                orders=loading.visit.loads,
                late_orders=len(late),
                late_min=sum(late),
                resupply_cost=_running_cost(ctx, fetching) + per_min * (loaded - since),
                delivery_cost=delivery_cost,
                late_cost=late_cost(ctx, [each for each in delivered if each.customer in liable]),
            )
        )
    return tuple(priced)


def _running_cost(ctx: Context, steps: list[Step]) -> float:
    """The cost of distance, energy, cooling and carbon for these steps."""
    per_litre, per_kwh = ctx.settings.cost_per_litre, ctx.settings.cost_per_kwh
    return sum(
        step.leg.km * step.trace.vehicle.settings.cost_per_km
        + step.cooling_kwh * per_kwh
        + step.energy * (per_litre if step.trace.vehicle.burns_fuel else per_kwh)
        for step in steps
    )
