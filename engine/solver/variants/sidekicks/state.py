"""The records of the sidekicks variant."""

from typing import NamedTuple

from engine.solver.jit import Table
from engine.solver.routes.state import Clock

# The energy rates cached for each order: on the leg to it, on the leg from it to the landing, and for estimates.
OUTBOUND, RETURN, ESTIMATE = range(3)


class DroneSpec:
    max_helpers: int  # on each truck
    end_option: int  # the option of a flight that lands at the end of the route
    loops: bool
    leaves_with_truck: bool
    minutes_per_km: float
    vertical_min: float  # to climb and descend, on each leg
    range_km: float
    payload_kg: float
    parcels: int
    battery_kwh: float
    service_min: float
    helper_cost: float  # the fixed cost of each
    sunk_helper_cost: float  # counts in the totals, but not in the cost that guides the search
    are_cheap: bool  # see `params.CHEAP_DRONE_SHARE`
    cost_per_km: float
    cost_per_flight: float
    energy_cost: float
    energy_co2: float
    # The power model of `physics.flight`.
    frame_kg: float
    climb_min: float
    descent_min: float
    k1: float
    k2: float
    c2: float
    rotor: float  # c1 + c2
    lift_newtons: float
    drag_newtons: float
    drag_watts: float
    # In a wave of a same-day plan, the end of the route is not a real place, so no drone lands there.
    is_wave: bool
    home_by: float  # the truck must still be able to reach its real depot by this time
    km_left: float  # and within this distance
    leave_by: float  # when the place closes at which the truck was loaded
    # Working values.
    last_loop_id: int
    rested: float  # when the driver's last break ended, in the wave last evaluated
    route_min: float  # the duration of the route whose time slack was last computed
    flights_only: bool  # insertions may not use the truck


class OrderData:
    """An order, or in a wave all orders at one address."""

    may_fly: bool
    home_km: float  # to the real depot, in a wave
    home_min: float  # without traffic
    first_due: int  # the due times of its further orders are range(first_due, end_due) of `Sidekicks.due_times`
    end_due: int


class FlightRate:
    """A drone's energy use with one load."""

    kg: float
    kwh_per_km: float
    kwh_per_leg: float  # to climb and descend


class Drone:
    """One drone, while its route is evaluated."""

    used: bool
    lands_at: int  # the option of its current flight, or NONE if it is on the truck
    flight: int  # the position of that flight's first task
    clock: Clock  # when it is on the truck, or will reach its landing place
    took_off: float
    returns_kg: float
    flight_kwh: float
    launch_slack: float  # how much later its flight could have left at no cost
    last_landing: Clock
    unloaded_kg: float  # returns not yet added to the truck's load
    total_km: float
    total_kwh: float
    excess_kwh: float  # beyond its battery, over all flights
    # During the backward pass of `time_slack`: the deadlines of its next landing.
    finish_by: float
    due_by: float


class Flight:
    """The times of a flight as last evaluated, stored at the position of its first task."""

    delay: float  # the whole flight is this much later than `State.times` says, so that the drone hovers less
    arrive: float
    recovered: float


class Deadlines:
    finish_by: float  # the latest time for an event that does not delay the route's finish
    due_by: float  # the latest time that makes no further order late
    late_orders: int  # that are already late, from here on
    driver_min: float  # for launches and recoveries at the visit


class Availability:
    """One drone at one visit."""

    free_from: float  # INF if it is in the air for the whole visit
    after_loops: float  # from when it could be launched towards a later visit
    launches: bool
    away_next_leg: bool
    finish_by: float  # the deadlines for its being on the truck here
    due_by: float


class Sidekicks(NamedTuple):
    drones: DroneSpec
    doors: Table[OrderData]
    due_times: Table[float]
    air_km: Table[Table[float]]
    rates: Table[Table[FlightRate]]  # [order][leg]
    drone_states: Table[Drone]  # by `Task.helper`
    flights: Table[Flight]
    arrival_deadlines: Table[Deadlines]  # of the truck, by visit
    door_deadlines: Table[Deadlines]  # of a drone, by task
    landing_deadlines: Table[Deadlines]  # by the flight's first task
    availability: Table[Table[Availability]]  # [visit][drone]
