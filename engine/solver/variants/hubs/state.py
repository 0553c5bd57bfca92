"""The records of the hubs variant."""

from typing import NamedTuple

from engine.solver.jit import Table
from engine.solver.routes.state import Task


class Option:
    """One way to serve an order from a site."""

    site: int
    walks: bool  # otherwise a drone or robot makes the trip
    is_optional_walk: bool  # it counts towards the limit on walkers
    is_unattended: bool  # a locker does not wait until the customer is ready
    out_min: float
    service_min: float
    back_min: float
    km: float  # there and back
    kwh: float
    hover_kwh_per_min: float  # on the way back
    cost: float  # without waiting or hovering
    co2: float


class Site:
    """There is one for each place."""

    # As a customer.
    first_option: int  # its options are range(first_option, end_option)
    end_option: int
    first_door_option: int  # from this one on, they start at other customers' doors
    initial_site: int  # from which the initial solution serves it, or NONE
    # As a site.
    shortest_stay_min: float
    is_locker: bool
    parcels: int  # in a locker, from all routes
    orders: int
    walk_option: int  # of the order being inserted, or NONE
    helper_option: int
    mark: int  # equals `HubSearch.mark` if the route being examined visits it
    demand: int  # the unassigned orders that it could serve


class HubRules:
    max_helpers: int  # on each vehicle
    helper_cost: float
    sunk_helper_cost: float  # counts in the totals, but not in the cost that guides the search
    max_trips: int  # of one helper at one visit
    max_optional_walkers: int
    helper_kwh: float  # what a drone may use on one flight
    energy_cost: float
    energy_co2: float
    walker_stay_min: float  # the shortest stay at a stop to which walkers come
    has_windows: bool
    balances_helpers: bool  # their trips at a visit are swapped after each repair
    has_lockers: bool
    locker_cost: float
    locker_co2: float
    locker_parcels: int


class HubSearch:
    """The state that operators pass on within an iteration."""

    mark: int
    detached_tasks: int  # of a visit that waits in the first scratch slot for a new position
    detached_from: int  # its old route
    detached_after: int  # the place before it in that route
    must_add_visit: bool  # insertions may not join an existing visit
    only_site: int  # unless NONE, insertions must use this site
    cleared_site: int  # the orders that it could serve have just been removed, so that it can be opened
    tabu_site: int  # may not be opened again in this iteration


class Hubs(NamedTuple):
    rules: HubRules
    search: HubSearch
    sites: Table[Site]
    options: Table[Option]
    new_task: Task  # the task whose insertion is being priced
