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
NEW_HALTS = 2  # the nearest sites that are open to the order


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
    ruled_out = CHOICE_CHANCE <= draw < 2 * CHOICE_CHANCE
    if has_ways and not at_door and not (ruled_out and by_door):
        if not carriers.opening:
            _scout_hosts(state, order)
        if customer.first_way < customer.first_host:
            _mark_ways(state, order, not (ruled_out and point.may_have_door))
            _scout_sites(state, order)
        for option in range(customer.first_way, customer.first_host):
            site = state.family.sites[state.family.ways[option].site]
            site.walk_way, site.helper_way = NONE, NONE
    if at_door or (by_door and draw >= CHOICE_CHANCE):  # last, because it is seldom best and so seldom priced
        scout_doors(state, order)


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
    for option in range(sites[order].first_way, sites[order].first_host):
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
    customer = sites[order]
    mark_near_routes(state, order, len(state.partners[order]))
    for index in range(state.desk.span + len(state.fleets)):
        if state.desk.looks_near and index < state.desk.span and not is_near(state, index):
            continue
        slot = candidate_slot(state, index, point.kg, point.parcels)
        if slot == NONE or not state.fleets[state.routes[slot].fleet].is_own:
            continue
        carriers.mark += 1
        halts, orders = state.halts[slot], state.terms.orders
        for halt in range(1, state.routes[slot].last):
            if halts[halt].place >= orders:
                site = sites[halts[halt].place]
                site.seen = carriers.mark
                if max(site.walk_way, site.helper_way) != NONE and not carriers.opening:
                    offer_halt(state, slot, halt, order)
        # A carrier that can go to the door has little reason to halt far from it.
        is_choosy = state.desk.looks_near and state.fleets[state.routes[slot].fleet].to_doors and not carriers.opening
        left = NEW_HALTS if is_choosy else customer.first_host
        for option in range(customer.first_way, customer.first_host):
            place = ways[option].site
            site = sites[place]
            if option not in (site.walk_way, site.helper_way) or place == carriers.closed_site:
                continue
            if site.seen != carriers.mark:
                state.desk.bias = 1 / max(site.demand, 1)
                offer_new_halt(state, slot, order, option)
                state.desk.bias = 1.0
            left -= 1
            if left == 0:
                break


@kernel
def _scout_hosts(state: State, order: int) -> None:
    """By the ways from other customers' doors, nearest first. A carrier halts at a door only to serve it."""
    point, customer = state.points[order], state.family.sites[order]
    for option in range(customer.first_host, customer.end_way):
        way = state.family.ways[option]
        if way.cost >= state.desk.bar:
            break
        spot = state.spots[way.site]
        if spot.route == NONE or state.tasks[spot.route][spot.position].option != NONE:
            continue
        is_open = state.family.carriers.only_site in (NONE, way.site)
        if is_open and candidate_slot(state, spot.route, point.kg, point.parcels) != NONE:
            state.family.sites[way.site].helper_way = option
            offer_halt(state, spot.route, spot.halt, order)
            state.family.sites[way.site].helper_way = NONE
