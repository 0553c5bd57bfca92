"""The records of a solution."""


class Task:
    order: int  # NONE for a charging stop or a reload
    site: int  # where the vehicle stands
    option: int  # NONE at the door; otherwise an option (hubs), a landing place (sidekicks) or a trip (van-robots)
    helper: int  # the number of the drone or robot that does the task, or 0
    window: int  # of its order, when the route was last updated
    charge_min: float  # at a charger, as last evaluated
    launch_rank: float  # in the first task of a flight (see `driver`), or of a drop (see `Drop.rank`)
    # In the first task of a visit: the driver takes a break on arrival, or once the work there is done.
    break_before: bool
    break_after: bool


class Visit:
    place: int
    leg_km: float  # to the next visit
    earliest_depart: float
    latest_arrive: float  # that keeps this and all later visits on time
    leg_min: float
    leg_slowdown: float  # by the traffic at that time of day
    first_task: int
    trip: int  # of the leg that starts here
    mark: int  # equals `RepairState.mark` once the position after this visit has been tried
    # A vehicle that arrives at t ≤ due leaves at max(t + duration, ready).
    duration: float
    ready: float
    due: float
    lateness: float  # the minutes by which windows are already missed here; with hard windows, it is infeasible
    delivery_kg: float
    pickup_kg: float
    cumulative_km: float
    load_kg: float  # on leaving
    max_load_before: float  # on any leg of the trip, up to the one that starts here
    max_load_after: float  # on any leg from that one on
    duration_before: float  # from the depot to leaving here, without waiting
    duration_after: float  # from arriving here to the end of the route, without waiting
    latest_start: float  # the latest departure from the depot that is on time up to here
    earliest_finish: float  # a bound on the route's finish, from the opening times here and later


class Load:
    """Some orders, taken together."""

    kg: float
    pickup_kg: float
    parcels: int
    m3: float
    ready_at: float


class Trip:
    """The part of a route that one load serves."""

    first_visit: int  # at the depot
    end_visit: int  # the next reload, or the end of the route
    load: Load


class Route:
    vehicle_type: int
    num_tasks: int
    last_visit: int  # the end of the route; visit 0 is the departure from the depot
    num_orders: int
    num_reloads: int
    kg: float  # these three are summed over its trips
    parcels: int
    m3: float
    backup_orders: int
    optional_walkers: int  # customers who walk although they would accept delivery
    helpers: int  # drones or robots used
    relief_vans: int  # extra vans that only collect robots
    option_cost: float  # of walks, drones and robots
    option_co2: float
    shift_centre: float  # the time of day around which its windows lie, or 0
    shift_deviation: float  # in minutes, summed over its orders
    # From the cached sums.
    max_load: float
    cached_km: float
    cached_duration: float
    cached_busy: float  # the duration without waiting
    free_min: float  # by which the work can grow at no cost, because of waiting or minimum pay
    hidden_min: float  # the last exact duration, less the estimate from the cached sums
    cached_finish: float
    # The exact figures: from the cached sums too, or from `evaluate_route` if those are estimates only.
    feasible: bool
    depart: float
    finish: float
    cost: float
    co2: float
    km: float
    dissatisfaction: float  # from lateness, summed over its customers
    infeasible_task: int  # the position of a task known to make it infeasible, or NONE
    mark: int  # equals `RepairState.mark` if it serves a neighbour of the order being inserted
    has_room: bool  # for that order
    version: int  # changes whenever the route does
    modified: bool  # in this iteration, so a copy has been saved
    stale: bool  # its tasks have changed since its visits were built


class Assignment:
    """Where an order is in the current solution."""

    route: int  # NONE if it is unassigned or goes to a courier
    position: int
    visit: int
    absences: int  # the iterations of fleet minimisation in which it was left out
    sort_key: float


class SolutionCounters:
    """The counters of the current solution."""

    slots_used: int  # no later slot has ever held a route
    num_unassigned: int
    num_unassigned_before: int  # at the start of this iteration
    num_modified: int
    last_version: int
