"""The records of the search: its settings and counters, and the solutions and routes that it keeps."""

from typing import NamedTuple

from engine.solver.jit import Table
from engine.solver.routes.state.solution import Load, Route, Task


class Insertion:
    """A way to add an order to a route."""

    estimate: float  # of the weighted cost that it adds, with noise
    noise: float  # the factor by which the estimate was multiplied
    external_cost: float  # the part that is not in the route's own cost: penalties, or opening a locker
    route: int
    position: int
    site: int
    option: int
    helper: int
    window: int
    reload: int  # where a reload is added, if the order gets a trip of its own


class CostEvaluator:
    """What the search minimises in the current phase: the weighted cost of the routes, plus penalties."""

    objective: int  # decides which solution is best
    # Money always has a weight of 1.
    co2_weight: float
    km_weight: float
    dissatisfaction_weight: float
    overrun_weight: float  # for each minute that a route finishes after the horizon
    horizon: float
    horizon_lead: float  # how far the horizon lies before the best finish, in minutes for each unit of temperature
    overload_penalty: float  # for each order too many; 0 while overload is not allowed
    shift_penalty: float  # for each minute that an order's window lies outside its route's shift
    half_shift_min: float
    may_choose_courier: bool  # to save cost; otherwise a courier is the last resort
    new_route_discount: float  # above 0 only while the initial solution is built
    # The two objectives of a front. Exceeding a limit is penalised (an ε-constraint), so that the search can reach
    # non-convex parts of the front.
    first_objective: int
    second_objective: int
    first_limit: float
    second_limit: float
    first_penalty: float
    second_penalty: float


class FleetSize:
    max_vehicles: int
    best_vehicles: int  # used by the best solution
    minimising: bool  # orders may be left out at a penalty, in order to fit them into fewer vehicles
    target: int  # the number of vehicles at which minimising ends
    absence_penalty: float
    # Orders that no vehicle could serve even alone, without and with a courier's price.
    unservable: int
    only_by_courier: int  # 0 if the search may choose couriers anyway


class IterationState:
    seed_order: int  # the operators work around this order
    defer_evaluation: bool  # trust estimates during repair, and evaluate only the finished candidate
    thorough_rate: float  # the probability of optimising a route's departure and charging stops fully
    polish_gain: float  # an optimistic estimate of what polishing a candidate saves
    last_within_capacity: int  # the last iteration that ended without overload
    skips_pool: bool  # accepted routes are not added to the route pool
    command: int
    archive_row: int  # of the solution that the command loads


class RepairState:
    """The settings and counters of the search for one order's insertions."""

    order: int
    load: Load  # what is being inserted; `candidate_route` and `insertion_costs` read it
    reload: int  # as in `Insertion`, for those that are being found
    max_cost: float  # of an insertion; a courier takes the order otherwise
    courier_factor: float  # on couriers' prices, so that orders are tried that only pay together
    ignores_fleet_size: bool
    mark: int  # counts the searches, so that the marks on routes and visits never need clearing
    num_insertions: int
    shortlist_size: int
    cutoff: float  # the estimate that an insertion must beat to join the shortlist
    best_slot: int  # the scratch slot that holds the route with the best insertion evaluated
    cost_budget: float  # the cost that insertions may still add before the candidate is sure to be rejected
    min_insertion_cost: float
    granular: bool  # only try positions beside the order's neighbours
    blink_rate: float
    noise: float
    launch_rank: float  # for new flights
    scale: float  # a further factor on estimates
    random_ranking: bool
    shared_wait_weight: float  # see `shared_wait_repair`
    new_route_type: int  # unless NONE, the insertion must open a route of this vehicle type


class Run:
    iteration: int
    pause_at: int  # the iteration at which control returns to Python
    done: bool  # the algorithm's own stopping criterion is met
    temperature: float
    cooling: float  # the factor on the temperature in each iteration
    # Unless the length is 0, the temperature instead falls and is reset in cycles of that many iterations.
    cycle_length: int
    cycle_start: float
    cycle_cooling: float
    averages_scores: bool  # operators' weights follow their mean scores, whatever their work
    threshold: float  # a candidate with a higher penalised cost is sure to be rejected
    min_infeasibility: int  # a lower bound on `Score.infeasibility`
    work: float  # done in this iteration; a count and not a time, so that runs repeat


class Best:
    unassigned: int
    last_resort: int
    backup_orders: int
    objective: float
    cost: float
    iteration: int


class OperatorStats:
    index: int  # in the variant's operators
    prior: float
    weight: float
    reward: float
    work: float
    score: float  # in all, if `Run.averages_scores`; `prior` is then its weight before scaling
    uses: int
    improvements: int
    new_bests: int


class Stage:
    first: int  # its operators are the rows of `State.operators` in range(first, end)
    end: int
    period: int  # if above 1, the stage is applied only once in so many iterations
    selected: int  # NONE if it was not applied


class ParetoFront:
    """Only the solutions with the least `score.shortfall` can be on the front."""

    num_points: int
    unassigned: int
    last_resort: int
    backup_orders: int


class FrontPoint:
    first: float
    second: float
    archive_row: int


class ArchiveEntry:
    num_routes: int
    # The weights when it was saved. They decide how vans collect their robots.
    co2_weight: float
    km_weight: float
    overrun_weight: float
    horizon: float
    has_exchanges: bool  # vans collect each other's robots


class SolutionArchive(NamedTuple):
    """Solutions that are kept for later, one in each row. The tasks of a solution's routes are concatenated."""

    entries: Table[ArchiveEntry]
    routes: Table[Table[Route]]
    tasks: Table[Table[Task]]


class PoolEntry:
    hash_key: int  # of the vehicle type and the set of orders; 0 in an empty row
    cost: float
    solution_cost: float  # of the best solution that it was part of


class RoutePool(NamedTuple):
    """A hash table of the routes of accepted solutions, for set partitioning."""

    entries: Table[PoolEntry]
    routes: Table[Route]
    tasks: Table[Table[Task]]
