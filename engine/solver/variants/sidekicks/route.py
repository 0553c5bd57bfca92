"""Build and evaluate the route of a truck and its drones. Whichever reaches a landing place first waits."""

from engine.solver.jit import inline_kernel, kernel
from engine.solver.routes import hooks
from engine.solver.routes.costs import longer_flying_cost, service_minutes
from engine.solver.routes.driver import fly_drone, land_drone, launch_drone, plan_launch, schedule_driver
from engine.solver.routes.evaluation import (
    add_deadline,
    begin_work,
    copy_clock,
    end_stretch,
    new_clock,
    start_service,
    wait_for,
    waited,
    work,
)
from engine.solver.routes.score import with_sunk_costs
from engine.solver.routes.segments import VisitData, add_depot_visits, set_visit
from engine.solver.routes.solution import vehicle_of, visit_end, visit_tasks
from engine.solver.routes.state import EPS, INF, NO_JOB, NONE, RECOVERY, Clock, Evaluation, State
from engine.solver.routes.traffic import arrival_time
from engine.solver.variants.sidekicks.flight import (
    drone_fixed_cost,
    evaluate_flight,
    flight_end,
    further_lateness_cost,
    hover_kwh,
    leg_minutes,
)
from engine.solver.variants.sidekicks.state import Drone, Sidekicks


@kernel
def highest_drone(state: State, slot: int) -> int:
    tasks, highest = state.tasks[slot], 0
    for position in range(state.routes[slot].num_tasks):
        highest = max(highest, tasks[position].helper)
    return highest


@kernel
def reset_drones(state: State, slot: int) -> int:
    """Put the route's drones on the truck, and return the highest of their numbers."""
    highest = highest_drone(state, slot)
    for number in range(highest + 2):
        drone = state.variant.drone_states[number]
        drone.used, drone.lands_at, drone.last_landing.time, drone.last_landing.no_wait = False, NONE, -INF, -INF
        drone.unloaded_kg, drone.total_km, drone.total_kwh, drone.excess_kwh = 0.0, 0.0, 0.0, 0.0
    return highest


@kernel
def start_visit(state: State, slot: int) -> int:
    """The visit at which the truck leaves the depot. It is visit 1 if drones launch there."""
    return int(state.routes[slot].last_visit > 1 and state.visits[slot][1].place >= state.problem.num_orders)


@kernel
def end_visit(state: State, slot: int) -> int:
    """The visit at which the truck is back at the depot. It is the last but one if drones fly loops there."""
    last = state.routes[slot].last_visit
    return last - int(last > 2 and state.visits[slot][last - 1].place >= state.problem.num_orders)


@hooks.build_visits.override(Sidekicks)
def _build_visits(state: State, slot: int) -> None:
    """The visits only have the truck's own service times, so their sums bound the route however its drones fly."""
    route, tasks, visits, vehicle = state.routes[slot], state.tasks[slot], state.visits[slot], vehicle_of(state, slot)
    route.num_orders, route.kg, route.parcels, route.m3, count = route.num_tasks, 0.0, 0, 0.0, 0
    for position in range(route.num_tasks):
        task, customer = tasks[position], state.locations[tasks[position].order]
        if position == 0 or task.site != tasks[position - 1].site:
            site, count = state.locations[task.site], count + 1
            minutes = service_minutes(vehicle.service_min, customer) if task.helper == 0 else 0.0
            ready = site.opens + minutes if state.problem.waits_if_early else -INF
            set_visit(visits[count], position, VisitData(task.site, minutes, ready, site.closes, 0.0, 0.0, 0.0))
        visits[count].delivery_kg += customer.kg
        route.kg, route.parcels = route.kg + customer.kg, route.parcels + customer.parcels
        route.m3 += customer.m3
    add_depot_visits(state, slot, count)
    route.infeasible_task = _find_invalid_flight(state, slot)
    route.feasible = route.infeasible_task == NONE


@kernel
def _find_invalid_flight(state: State, slot: int) -> int:
    """The position of a flight whose launch or landing is not on the route, or whose drone is away. Otherwise NONE."""
    route, tasks = state.routes[slot], state.tasks[slot]
    states, drones = state.variant.drone_states, state.variant.drones
    depot, highest = vehicle_of(state, slot).depot, reset_drones(state, slot)
    for visit in range(1, route.last_visit):
        (first, end), place = visit_tasks(state, slot, visit), state.visits[slot][visit].place
        is_home = visit == end_visit(state, slot) and not drones.is_wave
        is_valid_depot = place == depot and (visit == 1 or is_home) and (route.last_visit > 2 or drones.loops)
        if place >= state.problem.num_orders and not is_valid_depot:
            return first
        for number in range(1, highest + 1):
            if states[number].lands_at == (drones.end_option if is_home else place):
                states[number].lands_at = NONE
        first += place < state.problem.num_orders
        while first < end:
            drone, is_loop = states[tasks[first].helper], tasks[first].option > drones.end_option
            if drone.lands_at != NONE:
                return drone.flight
            if (is_home and not is_loop) or tasks[first].helper > drones.max_helpers:
                return first
            drone.lands_at, drone.flight = NONE if is_loop else tasks[first].option, first
            first = flight_end(tasks, first, end)
    for number in range(1, highest + 1):
        if states[number].lands_at not in (NONE, drones.end_option):
            return states[number].flight
    return NONE


@hooks.start_route.override(Sidekicks)
def _start_route(state: State, slot: int, evaluation: Evaluation) -> None:
    evaluation.num_helpers = reset_drones(state, slot)


@hooks.serve_visit.override(Sidekicks)
def _serve_visit(state: State, slot: int, evaluation: Evaluation, first: int) -> int:
    num_tasks, states = state.routes[slot].num_tasks, state.variant.drone_states
    end = min(visit_end(state.tasks[slot], first, num_tasks), num_tasks)
    is_home = first > 0 and evaluation.place >= state.problem.num_orders
    landing = state.variant.drones.end_option if is_home else evaluation.place  # the option of flights that end here
    if state.problem.drones_need_driver:
        _serve_with_driver(state, slot, evaluation, first, end, landing)
    else:
        _serve_without_driver(state, slot, evaluation, first, end, landing)
    for number in range(1, evaluation.num_helpers + 1):
        evaluation.load_kg, states[number].unloaded_kg = evaluation.load_kg + states[number].unloaded_kg, 0.0
    evaluation.violation += max(evaluation.load_kg - vehicle_of(state, slot).capacity_kg - EPS, 0.0)
    if state.variant.drones.is_wave:
        _apply_wave_limits(state, slot, evaluation, first, end)
    return end


@kernel
def _apply_wave_limits(state: State, slot: int, evaluation: Evaluation, first: int, end: int) -> None:
    num_tasks = state.routes[slot].num_tasks
    if first == num_tasks:  # the last leg is never driven, so it needs no break
        evaluation.rested.time = evaluation.clock.time
        return
    if evaluation.place >= state.problem.num_orders:
        add_deadline(evaluation, state.variant.drones.leave_by - evaluation.clock.time, 0.0)
    if end == num_tasks:
        state.tasks[slot][first].break_after = False  # the dispatcher decides on that
        _keep_way_home(state, evaluation)


@kernel
def _keep_way_home(state: State, evaluation: Evaluation) -> None:
    """After a wave, the truck must be able to drive to its real depot, if need be after a break."""
    drones, door, leaves = state.variant.drones, state.variant.doors[evaluation.place], evaluation.clock.time
    end_stretch(evaluation)
    drones.rested, home = evaluation.rested.time, arrival_time(state, leaves, door.home_min)
    if home > evaluation.rested.time + evaluation.break_after_min + EPS:
        leaves += evaluation.break_min
        home = arrival_time(state, leaves, door.home_min)
        evaluation.violation += max(home - leaves - evaluation.break_after_min - EPS, 0.0)
    add_deadline(evaluation, drones.home_by - home, 0.0)
    evaluation.violation += max(evaluation.km + door.home_km - drones.km_left - EPS, 0.0)


@kernel
def _serve_with_driver(state: State, slot: int, evaluation: Evaluation, first: int, end: int, landing: int) -> None:
    is_door, launches_last = evaluation.place < state.problem.num_orders, state.variant.drones.leaves_with_truck
    for number in range(1, evaluation.num_helpers + 1):
        drone, job = state.variant.drone_states[number], state.drone_jobs[number]
        job.kind, job.end = NO_JOB, first if launches_last else end
        if drone.lands_at == landing:
            job.kind, job.task = RECOVERY, first + is_door
            copy_clock(job.ready, drone.clock)
        elif drone.lands_at == NONE:
            job.task = first + is_door
            _plan_next_flight(state, slot, evaluation, number)
    schedule_driver(state, slot, evaluation, first, evaluation.num_helpers)
    if is_door:
        evaluation.late_cost += further_lateness_cost(state, evaluation.place, state.times[first].start)
    if launches_last:
        for position in range(first + is_door, end):  # without loops, a drone has one flight from a visit
            number = state.tasks[slot][position].helper
            if state.variant.drone_states[number].lands_at == NONE:
                state.drone_jobs[number].task, state.drone_jobs[number].end = position, end
                launch_drone(state, slot, evaluation, number)


@kernel
def _plan_next_flight(state: State, slot: int, evaluation: Evaluation, number: int) -> None:
    """Find the drone's next flight from this visit, among the tasks from `job.task` on."""
    job, tasks = state.drone_jobs[number], state.tasks[slot]
    job.kind = NO_JOB
    for position in range(job.task, job.end):
        if tasks[position].helper == number:
            minutes = leg_minutes(state.variant.drones, state.variant.air_km[evaluation.place][tasks[position].order])
            plan_launch(state, slot, job, position, minutes, evaluation.clock)
            break


@fly_drone.override(Sidekicks)
def _fly_drone(state: State, slot: int, evaluation: Evaluation, number: int) -> None:
    drone, job = state.variant.drone_states[number], state.drone_jobs[number]
    first, job.task = job.task, flight_end(state.tasks[slot], job.task, job.end)
    copy_clock(drone.clock, evaluation.clock)
    evaluate_flight(state, slot, first, job.task, drone, evaluation)
    drone.launch_slack = 0.0  # the driver may be busy later
    job.kind = RECOVERY if drone.lands_at > state.variant.drones.end_option else NO_JOB
    copy_clock(job.ready, drone.clock)


@land_drone.override(Sidekicks)
def _land_drone(state: State, slot: int, evaluation: Evaluation, number: int) -> None:
    _recover(state, evaluation, state.variant.drone_states[number], evaluation.clock)
    _plan_next_flight(state, slot, evaluation, number)


@kernel
def _serve_without_driver(state: State, slot: int, evaluation: Evaluation, first: int, end: int, landing: int) -> None:
    """Serve the door, recover the drones that land here, launch flights, and wait until all landings are done."""
    problem, tasks, vehicle = state.problem, state.tasks[slot], vehicle_of(state, slot)
    drones, states, clock, arrival = state.variant.drones, state.variant.drone_states, evaluation.clock, new_clock()
    place, position = evaluation.place, first
    if end > first + (place < problem.num_orders) and not drones.leaves_with_truck:  # drones take off on arrival
        begin_work(evaluation, clock)
        evaluation.drones_out += 1
    copy_clock(arrival, clock)
    if place < problem.num_orders:
        customer, position = state.locations[place], first + 1
        start_service(problem, evaluation, clock, customer.opens, customer.closes)
        state.times[first].start = clock.time
        evaluation.late_cost += further_lateness_cost(state, place, clock.time)
        work(evaluation, service_minutes(vehicle.service_min, customer))
        evaluation.load_kg += customer.pickup_kg - customer.kg
    for number in range(1, evaluation.num_helpers + 1):
        drone = states[number]
        if drone.lands_at == landing:
            if drone.clock.time > arrival.time + EPS and waited(drone.clock) > waited(arrival) + EPS:
                hover_delay = drone.clock.time - arrival.no_wait  # from this delay on, the drone would arrive first
                evaluation.breakpoint = min(evaluation.breakpoint, hover_delay)
                evaluation.soft_slack = min(evaluation.soft_slack, hover_delay)
            _recover(state, evaluation, drone, arrival)
        elif drone.lands_at == NONE:
            copy_clock(drone.clock, arrival)
    if drones.leaves_with_truck and position < end:
        _wait_for_landings(state, evaluation)
        work(evaluation, 0.0)  # this ends a wait that counts as a break
        for number in range(1, evaluation.num_helpers + 1):
            if states[number].lands_at == NONE:
                copy_clock(states[number].clock, clock)
    while position < end:
        drone, last = states[tasks[position].helper], flight_end(tasks, position, end)
        evaluate_flight(state, slot, position, last, drone, evaluation)
        if drone.lands_at > drones.end_option:
            _recover(state, evaluation, drone, arrival)
        position = last
    _wait_for_landings(state, evaluation)
    if evaluation.drones_out:
        copy_clock(evaluation.idle, clock)
        evaluation.drones_out = 0
    for number in range(1, evaluation.num_helpers + 1):
        drone = states[number]
        evaluation.drones_out += drone.lands_at != NONE
        if drone.lands_at != NONE and drone.flight >= first:  # it must launch before the truck leaves
            drone.launch_slack = min(drone.launch_slack, clock.time - state.times[drone.flight].launch)


@inline_kernel
def _wait_for_landings(state: State, evaluation: Evaluation) -> None:
    for number in range(1, evaluation.num_helpers + 1):
        wait_for(evaluation.clock, state.variant.drone_states[number].last_landing)


@kernel
def _recover(state: State, evaluation: Evaluation, drone: Drone, truck: Clock) -> None:
    """Land the drone on the truck. If it would have to hover, it launches later instead, within its slack."""
    flight, clock, drones = state.variant.flights[drone.flight], drone.clock, state.variant.drones
    early_min = max(truck.time - clock.time, 0.0)
    flight.delay = min(early_min, drone.launch_slack)
    flight.arrive, flight.recovered = clock.time + flight.delay, clock.time + early_min + state.problem.recover_min
    evaluation.extra_cost += state.problem.supervision_per_min * (
        clock.time + early_min - drone.took_off - flight.delay
    )
    if early_min > flight.delay:
        drone.flight_kwh += hover_kwh(drones, early_min - flight.delay, drone.returns_kg)
    drone.lands_at, clock.time, clock.no_wait = NONE, flight.recovered, max(clock.no_wait, truck.no_wait)
    copy_clock(drone.last_landing, clock)
    drone.unloaded_kg += drone.returns_kg
    drone.total_kwh += drone.flight_kwh
    drone.excess_kwh += max(drone.flight_kwh - drones.battery_kwh - EPS, 0.0)


@hooks.finish_route.override(Sidekicks)
def _add_drone_costs(state: State, slot: int, evaluation: Evaluation) -> None:
    drones, state.routes[slot].helpers, most_km = state.variant.drones, 0, 0.0
    for number in range(1, evaluation.num_helpers + 1):
        drone = state.variant.drone_states[number]
        state.routes[slot].helpers += drone.used
        evaluation.violation += drone.excess_kwh
        evaluation.extra_cost += drone.used * drone_fixed_cost(state) + drone.total_kwh * drones.energy_cost
        evaluation.extra_co2 += drone.total_kwh * drones.energy_co2
        most_km = max(most_km, drone.total_km)
    evaluation.extra_cost += longer_flying_cost(state.problem, most_km, evaluation.km)


@hooks.add_plan_costs.override(Sidekicks)
def _add_plan_costs(state: State, routes: hooks.SolutionTotals) -> hooks.SolutionTotals:
    return with_sunk_costs(state, routes, state.variant.drones.sunk_helper_cost)
