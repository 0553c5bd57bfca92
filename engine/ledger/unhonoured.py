"""Warnings of rules that are set, but that the mode cannot honour."""

from collections.abc import Iterator

from engine.ledger.context import Context
from engine.ledger.phrases import setting_key
from engine.model.place import PLANNER_FIELDS, Place
from engine.model.wording import counted, listed


def unhonoured_rules(ctx: Context) -> Iterator[str]:
    if not ctx.rules.allows_reloads_and_one_way:
        yield from _tour_rules(ctx)
    if ctx.rules.waves:
        yield from _order_rules(ctx.given.of_kind("customer"))
    yield from _paper_rules(ctx)


def _tour_rules(ctx: Context) -> Iterator[str]:
    fleet = ctx.fleet.available(ctx.rules)
    if keys := [setting_key(vehicle, "reloads") for vehicle in fleet if vehicle.settings.reloads]:
        instead = "the truck is loaded again for each wave" if ctx.rules.waves else "each tour takes one load"
        yield f"This mode does not honour {listed(keys)}: {instead}."
    if keys := [setting_key(vehicle, "returns") for vehicle in fleet if not vehicle.settings.returns]:
        yield f"This mode does not honour {listed(keys)}: each tour ends at a depot."


def _paper_rules(ctx: Context) -> Iterator[str]:
    rules, drone = ctx.rules, ctx.settings.drone
    if drone.leaves_with_truck and rules.helper == "drone":
        if rules.trips != "sidekick":
            yield "This mode does not honour drone.leaves_with_truck: its drones fly while the truck is parked."
        elif drone.loops:
            yield "No loops are flown, although drone.loops is on: a drone that leaves with its truck cannot fly one."
    if ctx.settings.day.moving_time_only:
        fleet = ctx.fleet.available(rules)
        if keys := [setting_key(vehicle, "min_paid_h") for vehicle in fleet if vehicle.shift.min_paid_min]:
            yield f"No minimum is paid, whatever {listed(keys)} says: day.moving_time_only is on."
    elif ctx.given.settings.day.moving_time_only:
        yield "Same-day does not honour day.moving_time_only: it pays for the whole shift."


def _order_rules(orders: list[Place]) -> Iterator[str]:
    found = []
    for name in PLANNER_FIELDS:
        if count := sum(order.has(name) for order in orders):
            found.append(f"{name} ({counted(count, 'order')})")
    if found:
        yield f"Same-day does not honour {listed(found)}: it plans as if that were not given."
    if count := sum(order.open is not None or order.close is not None for order in orders):
        yield f"Same-day ignores the time windows of {counted(count, 'order')}: its promise takes their place."
