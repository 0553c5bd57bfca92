"""Which scenarios the exact solver refuses. The test is cheap, and does not import HiGHS."""

import math
from itertools import islice
from typing import Any

from engine.model.place import PLANNER_FIELDS
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.model.settings.catalogue import catalogue
from engine.model.wording import listed
from engine.solver.exact.instance import Instance
from engine.solver.exact.network import networks_of

MAX_CUSTOMERS_WITH_SIDEKICKS = 15
MAX_CUSTOMERS_WITH_TRUCKS = 30
MAX_CUSTOMERS_WITH_LOCKERS = 40
MAX_CUSTOMERS_WITH_ROUNDS = 12
MAX_CUSTOMERS_FOR_BRANCHING = 15
MAX_DEPOTS = 4
MAX_STOPS = 60
MAX_CHARGERS = 20
# Branching has tables with a row for each set of orders. These limit the time to fill them, and their memory.
MAX_SETS_TIMES_HALTS = 200_000_000
MAX_SETS_TIMES_NODES = 6_000_000
MAX_ITINERARIES = 600
MAX_CHOICES = 150_000
OR_USE_ALNS = "or choose the alns algorithm."
MODELLED_RULES = ("park_min", "reserve", "door_share")  # of real operations; the others are not in the models


def missing_rules(scenario: Scenario, rules: Rules) -> dict[str, Any]:
    """The rules that are on for this mode and that `exact` lacks, with the values that switch them off."""
    groups = {*rules.road_groups, rules.helper, "day", *["pickup"] * bool(rules.walk_to)}
    on = {
        key: setting.default
        for key, setting in catalogue().items()
        if setting.is_rule and setting.group in groups and setting.value(scenario.settings) != setting.default
    }
    harmless = {*MODELLED_RULES, "reload_min"}
    if not rules.allows_reloads_and_one_way:  # the plan says so itself
        harmless |= {"reloads", "returns"}
    if not any(order.volume_m3 for order in scenario.of_kind("customer")):
        harmless.add("capacity_m3")
    return {key: off for key, off in on.items() if key.partition(".")[2] not in harmless}


def without_automatic_rules(scenario: Scenario, rules: Rules) -> Scenario:
    """Switch off the missing rules that came only from the automatic preset, and note that in the scenario."""
    changes = {key: off for key, off in missing_rules(scenario, rules).items() if key in scenario.automatic_rules}
    if not changes:
        return scenario
    note = (
        f"The exact algorithm has no model of these rules of the preset, so they are switched off: {listed(changes)}."
    )
    return scenario.with_settings(changes).model_copy(update={"notes": (*scenario.notes, note)})


def refusal(scenario: Scenario, rules: Rules) -> str | None:
    """Why `exact` will not solve the scenario, with the remedy; None if it will."""
    if rules.own_fleet or rules.waves or (rules.walk_to and rules.to_doors):
        return "exact has no model of this mode. Choose the alns algorithm."
    scenario = without_automatic_rules(scenario, rules)
    return (
        _missing_rule(scenario, rules)
        or _missing_feature(scenario, rules)
        or _too_many_places(scenario, rules)
        or _beyond_the_method(Instance(scenario, rules))
    )


def suits_branching(instance: Instance) -> bool:
    """Whether to branch over sets of orders. That is far stronger under time windows, but its tables grow quickly."""
    rules, orders = instance.rules, len(instance.orders)
    if rules.charging or rules.trips == "rounds":
        return True
    if rules.walk_to or instance.has_sidekicks or orders > MAX_CUSTOMERS_FOR_BRANCHING:
        return False
    if _flies_again(instance):
        return False
    places, fleet = len(instance.places), [drones for *_, drones in instance.door_vehicles()]
    halts = places * sum(math.comb(orders, flown) for drones in fleet for flown in range(drones + 1))
    return halts << orders <= MAX_SETS_TIMES_HALTS and len(fleet) * places << orders <= MAX_SETS_TIMES_NODES


def _flies_again(instance: Instance) -> bool:
    return instance.rules.helper == "drone" and instance.trips_per_visit > 1


def _missing_rule(scenario: Scenario, rules: Rules) -> str | None:
    settings, missing = scenario.settings, missing_rules(scenario, rules)
    # These have no effect without the setting that they go with.
    idle = {f"{group}.{name}" for group in rules.road_groups for name in ("break_min", "overtime_per_h")}
    idle |= set() if settings.day.failed_share * settings.day.failed_cost else {"day.failed_share", "day.failed_cost"}
    if keys := [key for key in missing if key not in idle]:
        remedy = listed(f"{key} to {_as_typed(missing[key])}" for key in keys)
        return f"exact has no model of {listed(keys)}. Set {remedy}, {OR_USE_ALNS}"
    kinds = {zone.kind for zone in scenario.zones} - (set() if rules.helper == "drone" else {"no-fly"})
    if kinds:
        return f"exact has no model of {listed(sorted(kinds))} zones. Delete them, {OR_USE_ALNS}"
    return None


def _as_typed(value: float) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:.0f}"


def _missing_feature(scenario: Scenario, rules: Rules) -> str | None:
    settings, orders = scenario.settings, scenario.of_kind("customer")
    # A volume matters only beside `capacity_m3`, which is among the missing rules.
    if fields := [name for name in PLANNER_FIELDS if name != "volume_m3" and any(order.has(name) for order in orders)]:
        return f"exact has no model of the orders' {listed(fields)}. Remove that from the list, {OR_USE_ALNS}"
    if settings.roads.traffic != "flat":
        return f"exact has no model of traffic. Set roads.traffic to flat, {OR_USE_ALNS}"
    if settings.cold_chain.enabled and not rules.plans_cold_chain:
        return f"exact has no model of the cold chain in this mode. Turn cold_chain.enabled off, {OR_USE_ALNS}"
    if rules.charging and settings.ev.partial_charging and settings.ev.count and scenario.of_kind("charger"):
        return f"exact has no model of partial charging. Turn ev.partial_charging off, {OR_USE_ALNS}"
    return None


def _max_customers(rules: Rules) -> int:
    if rules.trips != "shuttle":
        return MAX_CUSTOMERS_WITH_SIDEKICKS if rules.trips == "sidekick" else MAX_CUSTOMERS_WITH_ROUNDS
    if rules.charging:
        return MAX_CUSTOMERS_FOR_BRANCHING
    return MAX_CUSTOMERS_WITH_LOCKERS if rules.walk_to else MAX_CUSTOMERS_WITH_TRUCKS


def _too_many_places(scenario: Scenario, rules: Rules) -> str | None:
    limits = {"customer": _max_customers(rules), "depot": MAX_DEPOTS}
    limits |= {"stop": MAX_STOPS} if "stop" in rules.launch_from else {}
    limits |= {"charger": MAX_CHARGERS} if rules.charging and scenario.settings.ev.count else {}
    for kind, limit in limits.items():
        if (count := sum(place.kind == kind for place in scenario.places)) > limit:
            return (
                f"exact takes at most {limit} {kind}s in this mode, and the scenario has {count:,}. "
                f"Remove some, {OR_USE_ALNS}"
            )
    return None


def _beyond_the_method(instance: Instance) -> str | None:
    return None if suits_branching(instance) else _missing_from_milp(instance) or _too_many_choices(instance)


def _missing_from_milp(instance: Instance) -> str | None:
    settings, rules = instance.settings, instance.rules
    where = "in this mode"
    if rules.to_doors and not instance.has_sidekicks:
        where = "with drone.flights_per_halt above 1" if _flies_again(instance) else "for this many customers"
    if settings.cold_chain.enabled:
        return f"exact has no model of the cold chain {where}. Turn cold_chain.enabled off, {OR_USE_ALNS}"
    day_starts = min((instance.hours(depot)[0] for depot in instance.of_kind("depot")), default=settings.day.open)
    if settings.windows.early_per_h and any(instance.hours(order)[0] > day_starts for order in instance.orders):
        return f"exact has no model of a price for being early {where}. Set windows.early_per_h to 0, {OR_USE_ALNS}"
    return None


def _too_many_choices(instance: Instance) -> str | None:
    itineraries = len(list(islice(instance.each_itinerary(), MAX_ITINERARIES + 1))) if instance.has_sidekicks else 0
    if itineraries > MAX_ITINERARIES:
        return (
            f"exact takes at most {MAX_ITINERARIES} sequences of customers that a drone could serve on one flight, "
            f"and the scenario has more. Lower drone.capacity_parcels, remove customers, {OR_USE_ALNS}"
        )
    choices = 0
    for network in networks_of(instance):
        queues = network.max_helpers if instance.trips_per_visit > 1 or instance.pays_flying else 1
        tasks = sum(len(node.tasks) for node in network.nodes) * queues
        each = len(network.nodes) * (len(network.nodes) + 2 * itineraries) + tasks
        choices += each * min(network.vehicle.count, len(network.servable))
    if choices > MAX_CHOICES:
        return (
            f"exact takes models of at most {MAX_CHOICES:,} choices, and this one could have {choices:,}. "
            f"Lower {instance.rules.fleet[0]}.count, remove customers, stops or depots, {OR_USE_ALNS}"
        )
    return None
