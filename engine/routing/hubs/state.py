"""What the hubs family keeps beside the shared routes: the ways from sites to customers, and what sites hold."""

from typing import NamedTuple

from engine.routing.core.state import Task
from engine.search.records import Table


class Way:
    """One way for an order to get from a site to its customer. `Task.option` is an index into these."""

    site: int
    walks: bool  # or else a drone or robot goes
    is_voluntary: bool  # a walk that counts against the share of walkers
    opens: float  # when the customer is ready for it; a locker need not wait for them
    out_min: float
    stay_min: float
    back_min: float
    kwh: float
    cost: float
    co2: float


class Site:
    """A place, as a site and as a customer."""

    first_way: int  # as a customer, its ways are first_way ≤ i < end_way
    end_way: int
    first_host: int  # from this one on, they start at other customers' doors
    first_site: int  # where the first plan serves it from, or NONE
    least_stay: float
    is_locker: bool
    # Working values.
    held: int  # parcels in a locker, from all routes
    orders: int
    walk_way: int  # of the order being scouted, or NONE
    helper_way: int
    seen: int  # the mark of the last route found to halt here
    demand: int  # pooled orders that it could serve


class Carriers:
    helpers: int  # drones or robots on each
    helper_cost: float
    sunk_cost: float  # of each helper used, which counts in the totals but does not steer the search
    most_trips: int  # of one helper at one halt
    volunteers_allowed: int
    has_windows: bool
    has_lockers: bool
    locker_cost: float
    locker_co2: float
    locker_parcels: int
    # Working values.
    mark: int
    lifted: int  # tasks of the halt that waits in the first scratch slot for a new position
    lifted_from: int  # its route,
    lifted_after: int  # and the place before it there
    opening: bool  # offers must open a halt
    only_site: int  # where not NONE, offers must use this site
    wanted_site: int  # whose customers were just removed, so that it can open
    closed_site: int  # may not open again in this iteration


class Hubs(NamedTuple):
    carriers: Carriers
    sites: Table[Site]
    ways: Table[Way]
    guest: Task  # a task that is being considered
