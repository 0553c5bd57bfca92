"""Make offers for an order: at its door, at a halt that a carrier makes already, or at a new one."""

from engine.routing.core.doors import scout_doors
from engine.routing.core.family import SCOUT
from engine.routing.core.offers import candidate_slot, is_near, mark_near_routes
from engine.routing.core.state import NONE, State
from engine.routing.hubs.halts import count_lockers
from engine.routing.hubs.state import Hubs
from engine.search.chance import uniform
from engine.search.compiled import Hook, kernel

CHOICE_CHANCE = 0.25  # under noise, of ruling out the door, and again of ruling out a site


def offer_halt(state: State, slot: int, halt: int, order: int) -> None:
    """Make offers at a halt of the route, by the ways marked at its site."""


def offer_new_halt(state: State, slot: int, order: int, option: int) -> None:
    """Make offers that add a halt at the site of this way."""


OFFER_HALT, OFFER_NEW_HALT = Hook(offer_halt), Hook(offer_new_halt)


@SCOUT.of(Hubs)
def scout_hubs(state: State, order: int, at_door: bool) -> None:
    carriers, point, customer = state.family.carriers, state.points[order], state.family.sites[order]
    has_ways = customer.first_way < customer.end_way
    by_door = not point.is_backup_at_door and carriers.only_site == NONE and not carriers.opening
    # Li et al. (2025) draw a flexible customer's kind of service at random; greed alone would never vary it.
    draw = uniform(state.search.chance) if state.desk.noise and has_ways else 1.0
    if at_door or (by_door and draw >= CHOICE_CHANCE):
        scout_doors(state, order)
    ruled_out = CHOICE_CHANCE <= draw < 2 * CHOICE_CHANCE
    if has_ways and not at_door and not (ruled_out and by_door):
        _mark_ways(state, order, not (ruled_out and point.may_have_door))
        _scout_sites(state, order)
        for option in range(customer.first_way, customer.end_way):
            site = state.family.sites[state.family.ways[option].site]
            site.walk_way, site.helper_way = NONE, NONE


@kernel
def _mark_ways(state: State, order: int, may_volunteer: bool) -> None:
    """Note at each site the ways that are open to this order now."""
    carriers, sites, ways = state.family.carriers, state.family.sites, state.family.ways
    volunteers = 0
    for slot in range(state.desk.span):
        volunteers += state.routes[slot].volunteers
    may_volunteer = may_volunteer and volunteers < carriers.volunteers_allowed
    if carriers.has_lockers:
        count_lockers(state)
    for option in range(sites[order].first_way, sites[order].end_way):
        way, site = ways[option], sites[ways[option].site]
        if carriers.only_site not in (NONE, way.site):
            continue
        if not way.walks:
            site.helper_way = option
        elif (may_volunteer or not way.is_voluntary) and not (
            site.is_locker and site.held + state.points[order].parcels > carriers.locker_parcels
        ):
            site.walk_way = option


@kernel
def _scout_sites(state: State, order: int) -> None:
    carriers, sites, ways, point = state.family.carriers, state.family.sites, state.family.ways, state.points[order]
    mark_near_routes(state, order, len(state.partners[order]))
    for index in range(state.desk.span + len(state.fleets)):
        if state.desk.looks_near and index < state.desk.span and not is_near(state, index):
            continue
        slot = candidate_slot(state, index, point.kg, point.parcels)
        if slot == NONE or not state.fleets[state.routes[slot].fleet].is_own:
            continue
        carriers.mark += 1
        for halt in range(1, state.routes[slot].last):
            site = sites[state.halts[slot][halt].place]
            site.seen = carriers.mark
            if max(site.walk_way, site.helper_way) != NONE and not carriers.opening:
                offer_halt(state, slot, halt, order)
        for option in range(sites[order].first_way, sites[order].end_way):
            place = ways[option].site
            if place < state.terms.orders:  # they come last, and a carrier halts there only to serve them
                break
            site = sites[place]
            if (
                option in (site.walk_way, site.helper_way)
                and site.seen != carriers.mark
                and (place != carriers.closed_site)
            ):
                state.desk.bias = 1 / max(site.demand, 1)
                offer_new_halt(state, slot, order, option)
                state.desk.bias = 1.0
