"""The records of the van-robots variant."""

from typing import NamedTuple

from engine.solver.jit import Table
from engine.solver.routes.state import Clock, Task
from engine.solver.variants.hubs.state import HubRules, HubSearch, Option, Site


class Robots:
    van_waits: bool  # the van waits for its robots at each stop, and has no collection pass
    handling_min: float
    minutes_per_km: float
    capacity_kg: float
    mass_kg: float
    usable_kwh: float
    service_min: float
    service_min_per_kg: float
    cost_per_km: float
    use_per_km: float
    use_per_km_kg: float
    energy_cost: float
    energy_co2: float
    # Working values.
    last_trip_id: int
    first_drop: int  # the row from which `evaluate_route` writes the route's drops
    van_row: int  # the row to which it writes the van; the relief van is in the next
    num_van_rows: int
    relief_tried: bool
    kwh_mark: int  # equals `HubSearch.mark` if `robot_kwh` holds the route in which insertions are being tried


class RobotTotals:
    finish: float
    kwh: float


class Drop:
    """The robots that one van leaves at one stop. They are collected together."""

    place: int
    robots: int
    returns_kg: float
    ready: Clock  # when the last robot is back
    rank: float  # among all collections, if a chromosome orders them
    first_robot: int  # its row of `VanRobots.returns`
    arrive: float  # of the van that collects them
    depart: float
    break_before_at: float  # of that van's driver, or INF if there is none
    break_after_at: float


class RobotReturn:
    """When a robot is back from its last trip at a stop. It is stored under the robot's first order there."""

    time: float
    next_robot: int  # of the same drop, or NONE


class Van:
    """A van at the end of its drop pass, and its collection pass from there. A relief van has no drop pass."""

    vehicle_type: int
    is_relief: bool
    is_used: bool
    place: int
    clock: Clock
    began: float
    idle: Clock  # as in `Evaluation`
    rested: Clock
    km_before: float
    load_kg: float
    kwh: float
    end_depot: int
    num_drops: int  # that it collects, as listed in its row of `VanRobots.passes`
    # The figures of the collection pass.
    cost: float
    co2: float
    km: float
    end_arrive: float  # earlier than the finish if another van's depot is not open yet
    finish: float
    dissatisfaction: float  # always 0; `weighted_cost` needs the field
    weighted_cost: float


class Exchange:
    """The change to the current solution if vans collect each other's robots."""

    found: bool
    found_for_best: bool
    follows_ranks: bool  # the collections are in the order of `Drop.rank`, and are not searched
    num_vans: int
    spare_vans: int
    cost: float
    co2: float
    km: float
    finish: float
    max_saving: float  # of any solution so far
    lowest_cost: float  # the penalised cost of the best solution for which exchanges were tried
    credit: float  # the work that may still be spent on them


class VanRobots(NamedTuple):
    rules: HubRules
    search: HubSearch
    sites: Table[Site]
    options: Table[Option]
    new_task: Task
    robots: Robots
    walk_km: Table[Table[float]]
    neighbourhood_km: Table[float]  # for each stop, the distance within which other stops count as near
    robot_kwh: Table[float]  # used by each robot of the route last evaluated; negative if the robot is unused
    robot_totals: Table[RobotTotals]  # at the visit being tried for an insertion
    drops: Table[Drop]
    returns: Table[RobotReturn]
    # These two have `num_van_rows` rows for the current solution, as many for the best one, and two scratch rows.
    vans: Table[Van]
    passes: Table[Table[int]]
    exchange: Exchange
