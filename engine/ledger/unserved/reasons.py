"""Explains why an order is unserved: it is impossible even alone, or it did not fit the fleet."""

import math
from collections.abc import Iterable, Iterator

from engine.ledger.context import TOLERANCE, Context
from engine.ledger.number_format import in_full, rounded
from engine.ledger.phrases import setting_key, vehicles
from engine.ledger.unserved.round_trip import door_obstacle, heaviest_load, load_obstacle, zone_obstacle
from engine.ledger.unserved.sites import Sites
from engine.model.clock import clock
from engine.model.place import Place
from engine.model.same_day import home_depot, placed_at
from engine.model.settings.fields import NO_LIMIT
from engine.model.vehicles import AnyVehicleType, RoadVehicleType, Shift
from engine.model.wording import counted, listed

COURIER_REMEDY = "With a courier_cost, a courier would take it."


class Reasons:
    def __init__(self, ctx: Context) -> None:
        self.ctx = ctx
        helper = ctx.fleet.of_group(ctx.rules.helper) if ctx.rules.helper else None
        self._launch_sites = [Sites(ctx, carrier, helper) for carrier in ctx.own_vehicles if helper]
        self._pickup_sites = [Sites(ctx, carrier, None) for carrier in ctx.own_vehicles]

    def why_unserved(self, customer: Place) -> str:
        if not self.ctx.of_kind("depot"):
            return "Impossible even alone. There is no depot: add one."
        if self.ctx.rules.waves:
            return _why_unserved_same_day(self.ctx, customer)
        ways: dict[str, list[str]] = {}
        for way, obstacle in self._obstacles(customer):
            if obstacle is None:
                return self._did_not_fit(customer, way == "on foot" and customer.id not in self.ctx.must_walk)
            ways.setdefault(obstacle, []).append(way)
        sentences = [f"{' or '.join(names)}: {obstacle}" for obstacle, names in ways.items()]
        return " ".join(["Impossible even alone.", *(text[0].upper() + text[1:] for text in sentences), COURIER_REMEDY])

    def _obstacles(self, customer: Place) -> Iterator[tuple[str, str | None]]:
        """Yield each way of serving the order with its obstacle. The caller stops at the first that has none."""
        ctx, rules = self.ctx, self.ctx.rules
        for vehicle in ctx.fleet.allowed(rules):
            if rules.to_doors or vehicle not in ctx.own_vehicles:
                yield f"by {'' if rules.to_doors else 'back-up '}{vehicle.label}", door_obstacle(ctx, vehicle, customer)
        if not customer.needs_road_vehicle and customer.id not in ctx.must_walk:
            yield from ((f"by {rules.helper}", sites.obstacle(customer)) for sites in self._launch_sites)
        if ctx.may_walk(customer):
            yield from (("on foot", sites.obstacle(customer)) for sites in self._pickup_sites)

    def _did_not_fit(self, customer: Place, asked_to_walk: bool) -> str:
        ctx, available = self.ctx, self.ctx.fleet.available(self.ctx.rules)
        able = [type for type in available if not (ctx.rules.own_fleet and door_obstacle(ctx, type, customer))]
        fleet = listed(map(_vehicles_in_words, able)) + "; no other type can take it" * (able != available)
        reason = (
            f"Did not fit the fleet ({fleet}): it could be served alone, but no plan found has room or time for "
            "it. Add vehicles, raise their capacity or widen the time windows."
        )
        if ctx.rules.allows_reloads_and_one_way:
            keys = [setting_key(type, "reloads") for type in able]
            reason += f" A vehicle could fetch another load if you raise {' or '.join(keys)}."
        reason += f" {COURIER_REMEDY}"
        if any(min(type.shift.max_min, type.max_km) < math.inf for type in able):
            reason += " A longer shift or range may also help."
        if asked_to_walk:
            reason += (
                f" It can only be served on foot, and {counted(self.ctx.max_volunteers, 'customer')} may be "
                "asked to walk: raising pickup.max_share may help."
            )
        return reason


def _vehicles_in_words(vehicle: RoadVehicleType) -> str:
    """Such as "2 trucks of 1,300 kg and 200 parcels". A capacity without a limit is left out."""
    kg, parcels = vehicle.capacity_kg, vehicle.settings.capacity_parcels
    limits = [f"{in_full(kg)} kg"] * (kg != NO_LIMIT) + [counted(parcels, "parcel")] * (parcels != NO_LIMIT)
    limits += [f"{in_full(vehicle.capacity_m3)} m³"] * (vehicle.capacity_m3 < math.inf)
    return vehicles(vehicle.settings.count, vehicle) + f" of {listed(limits)}" * bool(limits)


def _why_unserved_same_day(ctx: Context, order: Place) -> str:
    """A same-day order is impossible even alone if a day with no other order would miss it too."""
    truck = ctx.own_vehicles[0]
    depot, same_day = home_depot(ctx.scenario), ctx.settings.same_day
    can_fly = truck.drone_slots and _can_fly(ctx, order, depot)
    obstacle = load_obstacle(ctx, truck, order) or zone_obstacle(ctx, truck, depot)
    if obstacle := obstacle or (None if can_fly else zone_obstacle(ctx, truck, order)):
        return f"Impossible even alone. By {truck.label}: {obstacle}"
    placed, (opens, closes) = placed_at(ctx.scenario, order), ctx.scenario.hours(depot)
    leaves = max(max(placed, opens) + same_day.load_min, same_day.first_dispatch)
    km = ctx.leg(truck, depot, order).km + ctx.leg(truck, order, depot).km
    if km > truck.max_km + TOLERANCE and not can_fly:
        return (
            f"Impossible even alone. The round trip is {rounded(km)} km, and the truck may drive "
            f"{in_full(truck.max_km)} km a day. Raise truck.max_km."
        )
    _, out_min, _, back_min = _quickest_work(ctx, truck, order, depot)
    drive_min, break_after_min = max(out_min, back_min), truck.shift.break_after_min
    if drive_min > break_after_min + TOLERANCE and not can_fly:
        return (
            f"Impossible even alone. The drive takes {rounded(drive_min / 60)} h, and the driver needs a break after "
            f"{in_full(break_after_min / 60)} h. Raise truck.break_after_h."
        )
    is_in_reach = km <= truck.max_km + TOLERANCE and drive_min <= break_after_min + TOLERANCE
    can_drive = is_in_reach and not ctx.barring_zone(truck, order)
    able: list[AnyVehicleType] = [*[truck] * can_drive, *[ctx.fleet.drone] * bool(can_fly)]
    home = min(_back_at(ctx, vehicle, order, depot, leaves) for vehicle in able)
    if home > closes + TOLERANCE:
        sooner = " or make same_day.first_dispatch earlier" if leaves == same_day.first_dispatch else ""
        return (
            f"Impossible even alone. It is placed at {clock(placed)} and could leave '{depot.id}' at {clock(leaves)}; "
            f"the trip would end at {clock(home)}, after the depot closes at {clock(closes)}. "
            f"Lengthen the depot's hours{sooner}."
        )
    trips = [_quickest_work(ctx, vehicle, order, depot) for vehicle in able]
    minutes = min(sum(work) + _break_minutes(each.shift, work) for each, work in zip(able, trips, strict=True))
    if minutes > truck.shift.max_min + TOLERANCE:
        return (
            f"Impossible even alone. Loading and the round trip take {rounded(minutes / 60)} h, and the longest shift "
            f"is {in_full(truck.shift.max_min / 60)} h. Raise truck.max_shift_h."
        )
    limits = [f"a shift of {in_full(truck.shift.max_min / 60)} h"] * (truck.shift.max_min < closes - opens)
    limits += [f"a range of {in_full(truck.max_km)} km"] * (truck.max_km < math.inf)
    within, or_raise = (f", within {listed(limits)}", ", raise those limits") if limits else ("", "")
    return (
        f"Did not fit the day: it is placed at {clock(placed)}, and no wave could deliver it and have the truck "
        f"home by {clock(closes)}{within}. Lengthen the depot's hours{or_raise} or add drones."
    )


def _back_at(ctx: Context, vehicle: AnyVehicleType, order: Place, depot: Place, leaves: float) -> float:
    arrive = ctx.arrival(vehicle, leaves + vehicle.launch_min, ctx.leg(vehicle, depot, order))
    done = arrive + ctx.door_minutes(vehicle, order)
    breaks_min = _break_minutes(vehicle.shift, _quickest_work(ctx, vehicle, order, depot))
    return ctx.arrival(vehicle, done, ctx.leg(vehicle, order, depot)) + vehicle.recover_min + breaks_min


def _quickest_work(ctx: Context, vehicle: AnyVehicleType, order: Place, depot: Place) -> tuple[float, ...]:
    """The minutes of loading, the way out, the hand-over and the way back, in the day's lightest traffic."""
    factor = float(ctx.travel.traffic.progress.rate.max()) if vehicle.profile == "road" else 1
    out, back = (leg.minutes / factor + leg.park_min for leg in ctx.path(vehicle, [depot, order, depot]))
    load_min = ctx.settings.same_day.load_min + vehicle.launch_min
    return load_min, out, ctx.door_minutes(vehicle, order), back + vehicle.recover_min


def _break_minutes(shift: Shift, work: Iterable[float]) -> float:
    """The breaks that these tasks need, if each is taken as late as possible."""
    worked = minutes = 0.0
    for task in work:
        if worked and worked + task > shift.break_after_min + TOLERANCE:
            worked, minutes = 0, minutes + shift.break_min
        worked += task
    return minutes


def _can_fly(ctx: Context, order: Place, depot: Place) -> bool:
    """Whether a drone can fly the order from the depot and come back."""
    drone, km = ctx.settings.drone, ctx.leg(ctx.fleet.drone, depot, order).km
    kwh = sum(ctx.leg_energy(ctx.fleet.drone, km, kg) for kg in (ctx.scenario.weight_kg(order), order.pickup_kg))
    excess = max(
        heaviest_load(ctx, order)[0] - drone.payload_kg,
        order.parcels - drone.capacity_parcels,
        2 * km - drone.usable_km,
        kwh - drone.usable_kwh,
    )
    return drone.may_loop and ctx.helper_may_serve(order) and excess <= TOLERANCE
