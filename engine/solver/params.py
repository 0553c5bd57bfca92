"""The tuning parameters of ALNS and the genetic searches.

Kernels read them as compile-time constants, so an edit recompiles the search. Temperatures are given in legs: one leg
is the cost of a typical short drive between two customers (`routes.objective.typical_leg`).
"""

from typing import NamedTuple


class CoolingSchedule(NamedTuple):
    """The main phase of simulated annealing. The rest of the budget refines the best solution at a low temperature."""

    start_legs: float  # the start temperature
    ratio: float  # the start temperature divided by the end temperature
    share: float  # of the budget


# Operators, by registered name, with their prior weights. Only the ratios within a stage matter.

EVALUATION_OPERATORS = {"evaluate_each_insertion": 1, "evaluate_candidate_only": 5}
COURIER_OPERATORS = {"recall_few": 4, "recall_many": 1}
TRIP_OPERATORS = {"move_trip": 2, "split_or_join_trips": 1}
SHARED_OPERATORS: dict[str, float] = {
    **EVALUATION_OPERATORS,
    **COURIER_OPERATORS,
    "string_removal": 400,
    "short_string_removal": 120,
    "random_removal": 1,
    "worst_removal": 1,
    "farthest_removal": 1,
    "flexible_removal": 1,
    "related_removal": 2,
    "no_local_move": 10,
    "two_opt_star": 6,
    "two_opt": 1,
    "change_vehicle": 2,
    "greedy_repair": 15,
    "noisy_greedy_repair": 2,
    "regret_repair": 1,
    "noisy_regret_repair": 1,
    "related_repair": 1,
    "new_route_repair": 1,
}
DOOR_OPERATORS = SHARED_OPERATORS | TRIP_OPERATORS | {"route_removal": 1}
VEHICLE_CHOICE_OPERATORS = DOOR_OPERATORS | {"change_vehicle": 6, "route_removal": 6}
STOP_OPERATORS = SHARED_OPERATORS | {
    "string_removal": 20,
    "short_string_removal": 50,
    "stop_area_removal": 2,
    "no_removal": 2,
    "no_stop_removal": 10,
    "random_stop_removal": 2,
    "stop_detachment": 2,
    "slowest_stop_removal": 1,
    "route_stops_removal": 0.3,
    "pending_stop_insertion": 4,
    "greedy_stop_insertion": 1,
    "noisy_stop_insertion": 1,
}
HUB_OPERATORS = STOP_OPERATORS | {
    **TRIP_OPERATORS,
    "move_launch_site": 15,
    "reorder_launch": 3,
    "helper_removal": 0.3,
    "door_first_repair": 20,
    "shared_wait_repair": 50,
}
VAN_ROBOT_OPERATORS = {"robot_removal": 8} | STOP_OPERATORS | {"merge_robots": 1, "split_robot": 1, "swap_stops": 40}
# Plans with vans that wait differ mostly in which van calls at which stop.
WAITING_VAN_OPERATORS = VAN_ROBOT_OPERATORS | {
    "stop_area_removal": 20,
    "random_stop_removal": 10,
    "greedy_stop_insertion": 3,
}
SIDEKICK_OPERATORS = SHARED_OPERATORS | {
    "string_removal": 10,
    "short_string_removal": 5,
    "route_removal": 0.3,
    "worst_drone_order_removal": 2,
    "worst_truck_order_removal": 2,
    "small_random_removal": 20,
    "flight_reinsertion": 1,
    "helper_removal": 0.3,
    "no_removal": 20,
    "swap_drone_orders": 10,
    "swap_drones": 10,
    "swap_truck_and_drone_orders": 4,
    "reorder_launch": 4,
    "split_visit": 4,
    "merge_visits": 4,
    "door_first_repair": 6,
    "random_repair": 0.5,
}
# With several long routes, most is gained by moving orders between them, which takes larger removals.
LARGE_SIDEKICK_OPERATORS = SIDEKICK_OPERATORS | {"string_removal": 20, "short_string_removal": 30}

# The papers' own searches. Li et al. (2025) give no values, so theirs takes Ma's scores and weights.

LI_OPERATORS = (
    *("random_removal", "worst_removal", "farthest_removal", "flexible_removal", "related_removal"),
    *("random_stop_removal", "stop_detachment", "route_stops_removal", "slowest_stop_removal"),
    *("greedy_stop_insertion", "noisy_stop_insertion"),
    *("greedy_repair", "noisy_greedy_repair", "regret_repair", "noisy_regret_repair", "related_repair"),
)
LI_STOP_PERIOD = 10  # iterations from one removal of a stop to the next; assumed
MA_OPERATORS = (
    *("worst_drone_order_removal", "worst_truck_order_removal", "small_random_removal", "flight_reinsertion"),
    *("greedy_repair", "random_repair", "regret_repair"),
)
# Table 3 of Ma et al. (2025). These temperatures are in money.
MA_START_TEMPERATURE, MA_END_TEMPERATURE, MA_COOLING = 100.0, 10.0, 0.97
MA_NEW_BEST_SCORE, MA_IMPROVED_SCORE, MA_ACCEPTED_SCORE, MA_REJECTED_SCORE = 1.5, 1.2, 0.8, 0.6
MA_WEIGHT_DECAY = 0.5

# Adaptive operator weights (Ropke and Pisinger 2006).

NEW_BEST_REWARD, IMPROVED_REWARD, ACCEPTED_REWARD = 6.0, 3.0, 1.0
WEIGHT_UPDATE_INTERVAL = 200  # iterations
WEIGHT_DECAY = 0.9  # the share of past rewards and work that an update keeps
MIN_WEIGHT_FACTOR = 0.03  # relative to the stage's best operator, so that every operator stays in use

# Rewards are divided by the work done. The unit of work is finding the insertions of one order.
SHORTLIST_WORK = 2.0  # evaluating an order's shortlisted insertions
LOCAL_MOVE_WORK = 2.0
DEPARTURE_WORK = 0.025  # for each task, in trying one departure time
LABEL_WORK = 0.05  # for each label, in placing charging stops
VISIT_WORK = 0.02  # for each task, in timing a visit to a hub
ROBOT_WORK = 0.05  # for each task, in timing the robots at a stop
REGROUPING_WORK = 0.01  # for each task, in trying to merge or split robots' work
TIME_SLACK_WORK = 0.06  # for each task, in computing the time slack of a route with sidekicks
COLLECTION_WORK = 0.15  # evaluating one van's collection pass

# Simulated annealing.

DEFAULT_SCHEDULE = CoolingSchedule(3.5, 18, 0.92)
# Routes settle into a time of day at a much higher temperature than their visit order does, so start hotter.
TIME_DEPENDENT_SCHEDULE = CoolingSchedule(18, 30, 0.88)
# So do the vehicle types of routes.
VEHICLE_CHOICE_SCHEDULE = CoolingSchedule(13, 45, 0.92)
# Launch sites settle at a higher temperature than doors do, and the cheap flights at a much lower one.
SIDEKICK_SCHEDULE = CoolingSchedule(6, 60, 0.88)
LARGE_SIDEKICK_SCHEDULE = CoolingSchedule(14, 100, 0.88)
WAITING_VAN_SCHEDULE = CoolingSchedule(6, 12, 0.92)  # moving a stop moves the wait for its robots too
REFINEMENT_SCHEDULE = CoolingSchedule(3, 10, 0.88)  # after a simpler variant has solved the problem
SHUTTLE_COOLING_RATIO = 60  # a helper's trip costs far less than its carrier's leg, so it settles later
MIN_START_MEAN_LEGS = 2.2  # a floor on the start temperature, in mean legs of the initial solution
WARM_START_FACTOR = 1 / 3  # on the start temperature
FINAL_COOLING_RATIO = 10.0  # while the best solution is refined
AUXILIARY_START_LEGS, AUXILIARY_COOLING_RATIO = 3.0, 100.0  # for fleet minimisation, tie-breaking and fronts
MAIN_RUN_WEIGHT = 2  # the length of the main run, relative to a restart
SMALL_INSTANCE_ORDERS, RESTARTS = 40, 3  # a small instance converges early, and gains more from restarts
HELPER_TRIAL_SHARE = 0.08  # of the budget left for annealing, for each number of helpers that is tried
HELPER_RETRIAL_MARGIN, HELPER_RETRIAL_SHARE = 0.05, 0.45  # one helper more is tried again if it lost by less than 5%
AFTER_TRIALS_FACTOR = 0.25  # on the start temperature, since the trials have shaped the routes
HELPER_COUNT_MAX_ORDERS = 150  # above this size, other numbers of helpers are tried only for drones that may pay
SAVED_DETOUR_RANK = 3  # the neighbour from which that test assumes a truck would have driven to a door and back
LARGE_SIDEKICK_ORDERS = 300  # above this size, a first stage solves the simpler problem of parked drones
FIRST_STAGE_SHARE = 0.7  # the share of the budget for that stage
HORIZON_LEAD, MAKESPAN_KM_WEIGHT = 2, 0.1  # for the objective of time; see `routes.objective.set_objective`
OBJECTIVE_PRIORITY = 1e6  # how far a leg of another objective outweighs a leg of cost, which only breaks ties
TIE_BREAK_SHARE = {"cost": 0.0, "co2": 0.1, "distance": 0.25, "time": 0.35}  # of the budget, to lower cost among ties

# The initial solution has spare routes and drones, because annealing drops one more easily than it adds one.

NEW_ROUTE_DISCOUNT = 0.8  # on the distance cost of a new route
CHEAP_DRONE_SHARE = 0.05  # a drone is treated as free up to this share of a full route's wages at the doors

# Fleet minimisation with absence counters (Christiaens and Vanden Berghe 2020).

FLEET_FIXED_COST_LEGS = 10  # the fixed cost from which it pays to try for fewer vehicles
FLEET_DOMINANT_SHARE = 0.5  # fixed costs of this share of the total get the full phase, and lower ones the short phase
FLEET_PLAIN_SHARE, FLEET_FULL_SHARE, FLEET_SHORT_SHARE = 0.1, 0.35, 0.1  # of the budget; plain annealing comes first
FLEET_RETRY_PARTS = 4  # tenths of the phase, after which a mixed fleet tries to do without another vehicle
FLEET_WORK_SHARE = 0.93  # of the routes' present work, taken as the least to which fewer vehicles could cut it
FLEET_SHIFT_COOLING_RATIO = 30  # in each tenth of the phase, if shifts are limited
FLEET_NEAR_MISS_ORDERS = 2  # the short phase then goes on to the full one while no more than these are left out
ABSENCE_GROWTH = 0.02  # of an order's penalty, for each iteration that it is left out

# Long routes get an overload penalty and a shift penalty (`routes.penalties`).

LONG_ROUTE_ORDERS = 60  # on average
LONG_ROUTE_START_LEGS, LONG_ROUTE_COOLING_RATIO = 10.0, 30  # hot enough to move many orders between routes
MAX_OVERLOAD = 0.15  # as a share of capacity
MIN_OVERLOAD_ORDERS = 0.25  # any overload counts for at least this much, since a gram too many is infeasible too
MIN_OVERLOAD_PENALTY, MAX_OVERLOAD_PENALTY = 0.05, 1000.0  # relative to the temperature
OVERLOAD_RISE, OVERLOAD_FALL = 1.00005, 0.99  # each iteration; few solutions need be feasible
OVERLOAD_JUMP = 2.0  # after a tenth of the phase without a feasible solution
SHIFT_PENALTY = 0.7  # at first, relative to the cost of a minute of the route
SHIFT_PENALTY_SHARE = 0.4  # the share of the phase over which the penalty falls to 0
SHIFT_LENGTH = 0.8  # relative to the mean route duration
SHIFT_UPDATE_INTERVAL = 250  # iterations
SHIFT_WINDOW_PADDING_MIN = 60.0  # added to each window, so that a very short one does not decide the shift alone

# Destroy operators and local moves.

MEAN_REMOVED, MAX_STRING = 10.0, 10.0  # orders; the mean also applies to removal by rank
SHORT_MEAN_REMOVED, SHORT_MAX_STRING, SHORT_SKIP_RATE = 6.0, 3.0, 0.3  # the same for short strings
SPLIT_STRING_RATE = 0.5  # the probability of keeping the middle of a string
SPLIT_GROWTH_RATE = 0.9  # the probability that the part kept grows by one more task
REMOVAL_TOURNAMENT = 8  # orders drawn for each one removed by rank
MAX_ROUTE_REMOVED = 60  # orders
MAX_STOP_AREA_REMOVED = 40  # orders
STOP_TABU_RATE = 0.7  # the probability that a removed stop may not reopen in the same iteration
SIDEKICK_MAX_REMOVED, SIDEKICK_TOURNAMENT = 3, 6
TWO_OPT_NEAREST = 7  # orders around the seed, besides those just removed
TWO_OPT_BLINK_RATE = 0.2
REVERSE_ROUTE_RATE = 0.2  # the probability that 2-opt reverses the whole route
ONE_WAY_SWAP_RATE = 1 / 3  # the probability that a van gives a stop to another, and takes none in return
MAX_DISPLACED = 15  # orders that may have to leave a route which changes to a smaller vehicle
TRIP_TO_NEW_ROUTE_RATE = 0.2  # the probability that a trip is moved to a spare vehicle
FEW_RECALLED, MANY_RECALLED, RECALL_SKIP_RATE = 8, 40, 0.2  # the most orders taken back from couriers
TRUCK_SWAP_NEAREST, DRONE_SWAP_NEAREST = 8, 12  # the orders with which a sidekick move may swap

# Repair operators.

NUM_NEAREST, NUM_NEIGHBOURS = 100, 24  # by distance, for removal; by distance and time, for insertion
NEIGHBOUR_WAIT_WEIGHT = 0.2  # of a minute of waiting between two orders, relative to a minute of driving
FULL_SEARCH_RATE = 0.03  # the probability of trying every position, and not only those beside neighbours
BLINK_RATE = 0.01  # the probability of skipping an insertion (Christiaens and Vanden Berghe 2020)
NOISE = 0.5  # the largest relative error that a noisy operator adds to an insertion's cost
FORCED_SERVICE_RATE = 0.25  # with noise, the probability of ruling out the door, and again of ruling out the others
COURIER_NOISE_RATE, MAX_COURIER_FACTOR = 0.4, 3.0  # see `repair._courier_noise`
UNSERVABLE_SEED_RATE = 0.03  # the probability of working around an order that no vehicle could serve alone
MAX_RETRIED = 12  # orders that were unassigned before the iteration, so that many of them do not slow it
REGRET_CANDIDATES = 8  # orders compared at a time
MIN_INSERTION_LEGS = 0.3  # the least that an insertion is expected to add, for giving up on a candidate early
SHORTLIST_SIZE, SHORTLIST_FEASIBLE = 12, 2  # estimates kept for full evaluation, and feasible ones that end it
RECHARGE_SAVING = 0.5  # the share of an insertion's cost that other charging stops might save
NEAREST_SITES, NEAREST_LAUNCH_DOORS = 12, 40  # the stops or lockers, and the doors, from which an order may be served
NEW_VISIT_SITES = 2  # in granular search, the nearest sites at which a truck may add a visit
SIDEKICK_NEIGHBOURS = 4  # in granular search, the neighbours whose routes are tried
MAX_FLIGHT_SPAN = 10  # visits that a new sidekick flight may pass over
OCCUPANCY_WEIGHT = 0.01  # among insertions that delay nothing, prefer those that keep a vehicle busy least
LAUNCH_RANK_RATE = 0.15  # the probability that a repair gives new flights a random place among the driver's tasks
ROBOT_DELAY_SHARE = 0.25  # of a robot's extra time, assumed to delay a van that could collect it last

# Departure times, breaks and charging stops.

THOROUGH_ORDERS, MAX_THOROUGH_RATIO = 3, 0.7  # a route is optimised fully with probability min(3 / orders, 0.7)²
MIN_POLISH_RATE = 0.04  # the probability of polishing a candidate that is not promising
POLISH_MARGIN = 3.0  # in temperatures; a candidate that is worse by more is not promising
POLISH_GAIN_FACTOR, POLISH_GAIN_SMOOTHING = 3.0, 0.02  # for the running estimate of what polishing saves
QUICK_DEPARTURE_STEPS, THOROUGH_DEPARTURE_STEPS, TRAFFIC_DEPARTURE_STEPS = 3, 200, 5  # breakpoints tried
TRAFFIC_STEP_FACTOR = 0.8  # shortens a step, because a delay can grow in slower traffic
DEPARTURE_RESTART_RATE = 0.2  # in traffic, the probability of also searching from the earliest departure
SMALLEST_DEPARTURE_STEP_MIN, DEPARTURE_PROBE_MIN, DEPARTURE_GRID_MIN = 3.0, 60.0, 4.0
QUICK_BREAK_TRIES, THOROUGH_BREAK_TRIES = 2, 8  # placements of a route's breaks; one more if none is feasible
BREAK_DEPARTURE_RATE = 0.3  # the probability that a random placement is made for a random departure
FEW_CHARGERS = 8  # with no more than these, two charging stops in a row are always tried
CHARGER_CHAIN_RATE = 0.02  # otherwise, the probability of trying that
CHARGING_JITTER_MIN = 90.0  # the largest random change to the departure for which stops are placed
MAX_LABELS, MAX_LABELS_AT_PLACE = 20_000, 40

# The collection of robots.

ALL_ROTATIONS_MAX_STOPS = 3  # up to this many stops, every order of collection is tried
RELIEF_MARGIN_MIN = 5.0  # in traffic, a relief van also tries leaving this much earlier
RELIEF_FINE_MAX_ORDERS, RELIEF_LATER_STEPS = 12, 12  # only a small instance can afford a finer search
EXCHANGE_NEAREST_STOPS = 8
EXCHANGE_WORK_SHARE, MAX_EXCHANGE_CREDIT = 0.1, 20_000.0  # the share of all work, and the most that can be saved up
MAX_EXCHANGE_WORK = 200_000.0  # for one descent, which neither the time limit nor Stop can interrupt

# Set partitioning over the route pool.

POOL_MAX_ORDERS, POOL_MAX_TASKS, POOL_MIN_ROUTES = 300, 50, 3
POOL_SIZE = 16_381  # rows of a hash table, so a prime
POOL_MAX_COLUMNS = 5000
POOL_BUDGET_SHARE = 0.04
# It is limited by counts and not by time, so that runs repeat.
POOL_MIN_ITERATIONS_FACTOR = 2  # it is skipped below this many iterations, times the square of the orders
ITERATIONS_PER_NODE, MAX_NODES = 20, 50_000  # of its branch and bound
INITIAL_COLUMNS, ADDED_COLUMNS = 300, 100  # of its linear relaxation
INITIAL_WIDTH, WIDTH_GROWTH = 500, 1.5  # the columns on which it branches

# Pareto fronts.

MAX_FRONT_POINTS = 50
FIRST_END_SHARE, SECOND_END_SHARE = 0.25, 0.25  # of the remaining budget, for each objective alone
FRONT_RUNS = 36  # short runs between neighbouring points
FRONT_END_RATE = 0.15  # the probability that such a run tries to extend one end of the front
FRONT_END_SLOPE = 30.0  # how many times steeper or flatter than the whole front its weights may then be
FRONT_TEMPERATURE_FACTOR, FRONT_COOLING_RATIO = 0.5, 20.0
FRONT_LIMIT_PENALTY = 2.0  # for exceeding an ε-constraint, relative to the objective's weight
DISSATISFACTION_LEGS = (10, 300, 1e4, 1e6)  # rising weights of one wholly dissatisfied customer

# Genetic searches. The parameters that their papers give are settings of the scenario.

ORDERS_PER_SPARE_ROUTE = 10
FAN_JITTER_MIN = 30.0  # the random change to due times by which the initial population orders customers
GONG_WAIT_WEIGHT, GONG_LATE_WEIGHT, GONG_OVERLAP_WEIGHT = 1.0, 2.0, 1.5  # δ1, δ2 and δ3 of eq. 39
GONG_CUTS, GONG_MIN_TRIES = 4, 10  # cut points of the crossover; failed moves that end a neighbourhood
GONG_CLUSTERINGS, GONG_MEDOID_ROUNDS, GONG_MEDOID_SAMPLE = 10, 5, 200

# The hybrid genetic search.


class MoveType(NamedTuple):
    """A move of its local search; see `genetic.population.Move`. It is used where its operators are."""

    rate: float
    chain: int = 0
    neighbours: int = 0
    operators: tuple[str, ...] = ()


WHOLE_VISIT = -1  # as a chain
MOVES = {  # in the order in which they are tried
    "relocate": MoveType(1, 1),
    "or_opt_2": MoveType(1, 2),
    "or_opt_3": MoveType(0.3, 3),
    "exchange": MoveType(0.3, 1, 1),
    "two_opt_star": MoveType(0.5, operators=("two_opt_star",)),
    "two_opt": MoveType(0.5, operators=("two_opt",)),
    "change_vehicle": MoveType(0.1, operators=("change_vehicle",)),
    "close_route": MoveType(0.02, operators=("route_removal",)),
    "move_trip": MoveType(0.2, operators=("move_trip",)),
    "split_or_join_trips": MoveType(0.2, operators=("split_or_join_trips",)),
    "take_from_courier": MoveType(0.5, operators=("recall_few",)),
    "close_stop": MoveType(0.3, WHOLE_VISIT, operators=("no_stop_removal",)),  # which limits it to hubs
    "open_stop": MoveType(0.2, 1, 3, operators=("greedy_stop_insertion",)),
    "move_stop": MoveType(0.3, operators=("stop_detachment", "pending_stop_insertion")),
    "move_launch_site": MoveType(0.5, operators=("move_launch_site",)),
    "drive_to_door": MoveType(0.5, 1, 2, operators=("door_first_repair",)),
    "reorder_launch": MoveType(0.2, operators=("reorder_launch",)),
    "drop_helper": MoveType(0.02, operators=("helper_removal",)),
    "swap_stops": MoveType(0.1, operators=("swap_stops",)),
    "split_robot": MoveType(0.05, operators=("split_robot",)),
    "drop_robot": MoveType(0.1, operators=("robot_removal",)),
}
EXCHANGE_NEIGHBOURS = 12
REACTIVATION_RATE = 0.05  # the probability of trying the moves around an order that a parent serves in the same way
EVALUATE_EACH_RATE = 0.15  # the probability that a move evaluates each insertion, and not only the result
DESCENT_POLISH_LEGS = 0.2  # stands in for the temperature in `POLISH_MARGIN`
HYBRID_POPULATION, CLUSTERED_MEMBERS = 12, 6
FIRST_HELPER_LIMITS = (1, 2, 3, 0, 4, 6, 10)  # of the first members, besides no limit
START_DISTANCE = 0.4  # the share of orders in which a child must differ from a member, if both are to survive
ROUTE_CROSSOVER_RATE, MAX_CROSSED_ROUTES = 0.5, 4
# A father's route, or helper, gives way to the mother's once she serves more than this share of its orders.
LOST_ROUTE_SHARE, LOST_HELPER_SHARE = 0.4, 0.5
MAX_MUTATED = 10  # orders
OMISSION_FACTOR = 2.5  # the price of leaving an order to repair, relative to the mean cost of an order
MAX_PASSED_VISITS = 10  # in a row, before a route is extended no further
FRONT_MIN_LEAD_MIN = 10.0  # the range of finish times that a front is assumed to span at least
