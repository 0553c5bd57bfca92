"""Schedule a visit at which launching and recovering drones takes the driver's time (Murray and Raj 2020).

The driver does whichever task can start first. Among those that are ready, recoveries go first, since those drones
hover. Launches follow by `Task.launch_rank`, and the longest flight first among equals. The hand-over comes last,
unless that would make it late. A launch with a rank above 0 waits for it, and one below 0 may miss a soft window.
"""

from engine.solver.jit import hook, inline_kernel, kernel
from engine.solver.routes.costs import service_minutes
from engine.solver.routes.evaluation import add_earliness, add_lateness, copy_clock, wait_for, wait_until, work
from engine.solver.routes.state import EPS, INF, LAUNCH, NO_JOB, NONE, Clock, DroneJob, Evaluation, State

RANK_PER_MIN = 1e-6


@hook
def fly_drone(state: State, slot: int, evaluation: Evaluation, number: int) -> None:
    """The drone has just been launched. Evaluate its flight, and set its next job."""
    raise NotImplementedError


@hook
def land_drone(state: State, slot: int, evaluation: Evaluation, number: int) -> None:
    """The drone is about to be recovered. Price its hovering, and set its next job."""
    raise NotImplementedError


@kernel
def plan_launch(state: State, slot: int, job: DroneJob, position: int, flight_min: float, ready: Clock) -> None:
    rank = state.tasks[slot][position].launch_rank
    job.kind, job.task, job.rank = LAUNCH, position, rank - RANK_PER_MIN * flight_min
    job.before_handover, job.after_handover = rank < 0 and not state.problem.hard_windows, rank > 0
    copy_clock(job.ready, ready)


@kernel
def schedule_driver(state: State, slot: int, evaluation: Evaluation, first: int, num_drones: int) -> None:
    """Do the jobs of drones 1 to `num_drones`, and any hand-over at the door. The visit starts at task `first`."""
    problem, clock, customer = state.problem, evaluation.clock, state.locations[evaluation.place]
    is_pending = evaluation.place < problem.num_orders
    opens = customer.opens if problem.waits_if_early else -INF
    if is_pending and clock.time < opens:
        add_earliness(problem, evaluation, clock, opens)
    while True:
        drone, start = _next_job(state, clock.time, num_drones, is_pending)
        job, handover = state.drone_jobs[max(drone, 0)], max(clock.time, opens)
        minutes = problem.launch_min if job.kind == LAUNCH else problem.recover_min
        makes_it_late = handover - EPS <= customer.closes < start + minutes - EPS
        goes_first = drone != NONE and job.kind == LAUNCH and job.before_handover
        if is_pending and (handover < start - EPS or (makes_it_late and not goes_first)):
            _hand_over(state, slot, evaluation, first)
            is_pending = False
        elif drone == NONE:
            return
        elif job.kind == LAUNCH:
            wait_for(clock, job.ready)
            launch_drone(state, slot, evaluation, drone)
        else:
            wait_for(clock, job.ready)
            land_drone(state, slot, evaluation, drone)
            work(evaluation, minutes)
            evaluation.drones_out -= 1


@inline_kernel
def launch_drone(state: State, slot: int, evaluation: Evaluation, number: int) -> None:
    work(evaluation, state.problem.launch_min)
    evaluation.drones_out += 1
    fly_drone(state, slot, evaluation, number)


@kernel
def _next_job(state: State, now: float, num_drones: int, is_handover_pending: bool) -> tuple[int, float]:
    """The drone whose job comes next and when that starts, or NONE and INF."""
    chosen, lowest = NONE, (INF, 0, 0.0)
    for drone in range(1, num_drones + 1):
        job = state.drone_jobs[drone]
        is_launch = job.kind == LAUNCH
        if job.kind != NO_JOB and not (is_launch and job.after_handover and is_handover_pending):
            key = (max(now, job.ready.time), int(is_launch), job.rank if is_launch else job.ready.time)
            if key < lowest:
                chosen, lowest = drone, key
    return chosen, lowest[0]


@kernel
def _hand_over(state: State, slot: int, evaluation: Evaluation, first: int) -> None:
    problem, clock, customer = state.problem, evaluation.clock, state.locations[evaluation.place]
    if problem.waits_if_early:
        wait_until(clock, customer.opens)
    elif clock.time < customer.opens:
        add_earliness(problem, evaluation, clock, customer.opens)
    add_lateness(problem, evaluation, clock, customer.closes)
    state.times[first].start = clock.time
    work(evaluation, service_minutes(state.vehicle_types[state.routes[slot].vehicle_type].service_min, customer))
    evaluation.load_kg += customer.pickup_kg - customer.kg
