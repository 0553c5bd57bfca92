"""Go on from earlier plans after the scenario has changed: reprice them, and start each search from them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.ledger.evaluation import AuditError, evaluate
from engine.model.place import Place
from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.modes.days import one_day
from engine.modes.options import Options
from engine.modes.sites import with_earlier_sites
from engine.studies.entries import Entry
from engine.studies.ranking import rank_key
from engine.studies.sharing import has_equipment
from engine.studies.waiting import WAITING, chosen_way, tries_both_ways

SHORT_SHARE = 0.12  # of the default budget, for a search that starts from its own earlier plan
SAME_ORDER_DISTANCE = {"planar": 1.0, "wgs84": 0.01}  # in km or degrees; an order that moved further is a new one


class WarmStarts:
    """Earlier plans, of any modes and for any scenario. With none, each method leaves things as they are.

    Call `with_sites` first, and give the other methods the scenario that it returns.
    """

    def __init__(self, plans: Iterable[Plan] = ()) -> None:
        self.plans = [plan for plan in plans if not Entry.of(plan).mode.rules.waves]

    def with_sites(self, scenario: Scenario, completed: Scenario, entries: Sequence[Entry]) -> Scenario:
        """Add the suggested sites that the plans use. `completed` is `scenario` as `prepare_entries` returns it."""
        kinds = {"depot", *(kind for entry in entries for kind in entry.mode.rules.needs)}
        usable = [plan for plan in self.plans if known_orders(plan, completed)]
        sites = [site for plan in usable for site in _suggested_sites(plan, scenario) if site.kind in kinds]
        depots = [site for site in sites if site.kind == "depot"]
        others = [site for site in sites if site.kind != "depot"]
        return with_earlier_sites(one_day(scenario), completed, [*depots[:1], *others]) if sites else completed

    def repriced(self, entry: Entry, entries: Sequence[Entry], scenario: Scenario, objective: str) -> Plan | None:
        """The entry's earlier plan at the scenario's prices, or None if it now breaks a rule or misses new orders.

        Vans keep waiting for their robots, or driving on, if a comparison of these entries is free to choose.
        """
        scenario, both_ways = scenario.with_settings(entry.changes), tries_both_ways(entry, entries)
        plans = (
            _repriced(plan, scenario.with_settings(chosen_way(plan)) if both_ways else scenario, objective)
            for plan in self._of(entry)
        )
        return min(filter(None, plans), key=rank_key, default=None)

    def options(self, entry: Entry, scenario: Scenario, options: Options, short: bool = True) -> Options:
        """The options for searching on. ALNS reschedules and repairs the plans, so they need not be legal.

        With `short`, an entry that has an earlier plan gets a share of its default budget, which the effort still
        scales. The share grows with the orders that are new. Seconds and iterations always hold.
        """
        if entry.mode.rules.waves or options.algorithm != "alns":
            return options
        own = [plan for plan in self._of(entry) if _has_same_search(entry, scenario, plan)]
        others = [plan for plan in self.plans if _may_start(entry, plan) and _has_same_search(entry, scenario, plan)]
        starts = own if own and not entry.mode.rules.to_doors else [*own, *others]  # back-up alone would rank last
        tours = dict.fromkeys((*options.warm_starts, *(plan.tours for plan in starts)))
        options = replace(options, warm_starts=tuple(tours))
        new_shares = [_new_share(plan, scenario) for plan in own if plan.objective == options.objective]
        if not (short and new_shares and options.uses_default_seconds):
            return options
        return replace(options, share=min(SHORT_SHARE + min(new_shares), 1.0))

    def are_for_other_way(self, entry: Entry, scenario: Scenario) -> bool:
        """Whether the entry's vans waited for their robots and now drive on, or the reverse. That needs new routes."""
        waits = scenario.settings.ev.wait_for_robots
        return any(way and way[WAITING] != waits for way in map(chosen_way, self._of(entry)))

    def _of(self, entry: Entry) -> list[Plan]:
        return [plan for plan in self.plans if Entry.of(plan) == entry]


def _suggested_sites(plan: Plan, scenario: Scenario) -> list[Place]:
    """Those that the plan visits. A depot is left out if a new zone might enclose it."""
    visited = {visit.place for tour in plan.tours for visit in tour.visits}
    keeps_depot = plan.scenario.zones == scenario.zones
    sites = (place for place in plan.scenario.places if place.suggested and place.id in visited)
    return [site for site in sites if site.kind != "depot" or keeps_depot]


def _may_start(entry: Entry, plan: Plan) -> bool:
    return plan.mode == entry.mode.name or has_equipment(entry.mode.rules, plan)


def _has_same_search(entry: Entry, scenario: Scenario, plan: Plan) -> bool:
    """A paper's own search must not take credit for a plan of Lastleg's, nor one of its plans shorten Lastleg's."""
    if plan.mode != entry.mode.name or not entry.mode.rules.alns_paper:
        return True
    return plan.scenario.settings.alns == scenario.with_settings(entry.changes).settings.alns


def known_orders(plan: Plan, scenario: Scenario, *, anywhere: bool = False) -> int:
    """How many of the scenario's orders the plan is for. Unrelated lists often have the same ids, and the same name."""
    earlier, orders = plan.scenario, scenario.of_kind("customer")
    if earlier.coordinates != scenario.coordinates:
        return 0
    points = {order.id: order.point for order in earlier.of_kind("customer")}
    most = math.inf if anywhere else SAME_ORDER_DISTANCE[scenario.coordinates]
    return sum(order.id in points and math.dist(order.point, points[order.id]) <= most for order in orders)


def _new_share(plan: Plan, scenario: Scenario) -> float:
    orders = len(scenario.of_kind("customer"))
    return 1 - known_orders(plan, scenario) / orders if orders else 0


def _repriced(plan: Plan, scenario: Scenario, objective: str) -> Plan | None:
    if _new_share(plan, scenario):
        return None
    labels = {"mode": plan.mode, "variant": plan.variant, "objective": objective}
    try:
        fresh = evaluate(scenario, Entry.of(plan).mode.rules, plan.tours, **labels)
    except AuditError:
        return None
    is_unchanged = (fresh.objective, fresh.totals) == (plan.objective, plan.totals)
    return fresh.model_copy(update={"search": plan.search}) if is_unchanged else fresh  # its figures would be stale
