"""Before trying insertions into a route, find where each drone is, and how late each event could happen."""

from engine.solver import params
from engine.solver.jit import kernel
from engine.solver.routes.costs import service_minutes
from engine.solver.routes.evaluation import evaluate_route
from engine.solver.routes.solution import vehicle_of
from engine.solver.routes.state import EPS, INF, NONE, State
from engine.solver.variants.sidekicks.flight import flight_end, landing_place, leg_minutes
from engine.solver.variants.sidekicks.route import end_visit, reset_drones


@kernel
def compute_time_slack(state: State, slot: int) -> int:
    """Fill the deadlines and availability. Returns the number of drones worth trying: those in use, and one more."""
    result = evaluate_route(state, slot, _start_time(state, slot))
    avoidable_min = 0.0 if state.problem.fixed_departure else max(min(result.wait, result.time_slack), 0.0)
    state.variant.drones.route_min = result.finish - _start_time(state, slot) - avoidable_min
    state.run.work += params.TIME_SLACK_WORK * state.routes[slot].num_tasks
    num_drones = min(reset_drones(state, slot) + 1, state.variant.drones.max_helpers)
    _compute_availability(state, slot, num_drones)
    _compute_deadlines(state, slot, num_drones)
    return num_drones


@kernel
def truck_arrives(state: State, slot: int, visit: int) -> float:
    return state.times[state.visits[slot][visit].first_task].arrive if visit else _start_time(state, slot)


@kernel
def truck_departs(state: State, slot: int, visit: int) -> float:
    return state.times[state.visits[slot][visit].first_task].depart if visit else _start_time(state, slot)


@kernel
def _start_time(state: State, slot: int) -> float:
    earliest = state.locations[vehicle_of(state, slot).depot].opens
    return earliest if state.problem.hard_windows else max(state.routes[slot].depart, earliest)


@kernel
def _compute_availability(state: State, slot: int, num_drones: int) -> None:
    variant, route, tasks, visits = state.variant, state.routes[slot], state.tasks[slot], state.visits[slot]
    for visit in range(route.last_visit + 1):
        availability, arrive = variant.availability[visit], truck_arrives(state, slot, visit)
        landing = variant.drones.end_option if visit >= end_visit(state, slot) else visits[visit].place
        launches, recoveries = 0, 0
        for number in range(1, num_drones + 1):
            drone, here = variant.drone_states[number], availability[number]
            here.free_from = arrive if drone.lands_at == NONE else INF
            if drone.lands_at == landing:
                drone.lands_at, here.free_from = NONE, variant.flights[drone.flight].recovered
                recoveries += 1
            here.after_loops, here.launches, here.away_next_leg = here.free_from, False, drone.lands_at != NONE
        position, end = visits[visit].first_task, visits[visit + 1].first_task if 0 < visit < route.last_visit else 0
        while position < end:
            task = tasks[position]
            if task.helper:
                drone, here = variant.drone_states[task.helper], availability[task.helper]
                drone.used, here.launches, launches = True, True, launches + 1
                if task.option > variant.drones.end_option:
                    here.after_loops, recoveries = variant.flights[position].recovered, recoveries + 1
                else:
                    drone.lands_at, drone.flight, here.away_next_leg = task.option, position, True
            position = flight_end(tasks, position, end)
        for number in range(1, num_drones + 1 if variant.drones.leaves_with_truck else 1):
            availability[number].after_loops = truck_departs(state, slot, visit) - launches * state.problem.launch_min
        driver_min = launches * state.problem.launch_min + recoveries * state.problem.recover_min
        variant.arrival_deadlines[visit].driver_min = driver_min


@kernel
def _compute_deadlines(state: State, slot: int, num_drones: int) -> None:
    """A backward pass over the visits and flights."""
    variant, route, tasks, visits = state.variant, state.routes[slot], state.tasks[slot], state.visits[slot]
    finish_by, late_orders = truck_departs(state, slot, route.last_visit), 0
    due_by = INF if variant.drones.is_wave else visits[route.last_visit].due
    for visit in range(route.last_visit, -1, -1):
        if visit < route.last_visit:
            leg_min = truck_arrives(state, slot, visit + 1) - truck_departs(state, slot, visit)
            finish_by, due_by = finish_by - leg_min, due_by - leg_min
        availability, place = variant.availability[visit], visits[visit].place
        for number in range(1, num_drones + 1):
            availability[number].finish_by, availability[number].due_by = finish_by, due_by
        first, end = visits[visit].first_task, visits[visit + 1].first_task if 0 < visit < route.last_visit else 0
        while end > first and tasks[end - 1].helper:
            start = end - 1
            while start > first and flight_end(tasks, start - 1, end) == end:
                start -= 1
            late_orders, end = _flight_deadlines(state, slot, visit, start, end, late_orders), start
        if variant.drones.leaves_with_truck:  # whatever delays the truck here delays every flight
            for number in range(1, num_drones + 1):
                here = availability[number]
                finish_by, due_by = min(finish_by, here.finish_by), min(due_by, here.due_by)
            for number in range(1, num_drones + 1):
                availability[number].finish_by, availability[number].due_by = finish_by, due_by
        deadlines = variant.arrival_deadlines[visit]
        finish_by, due_by = finish_by - deadlines.driver_min, due_by - deadlines.driver_min
        if place < state.problem.num_orders:
            finish_by, due_by = finish_by - visits[visit].duration, due_by - visits[visit].duration
            due_by, late_orders = _apply_window(state, place, state.times[first].start, due_by, late_orders)
        for number in range(1, num_drones + 1):
            here, drone = availability[number], variant.drone_states[number]
            if here.free_from < INF:
                finish_by, due_by = min(finish_by, here.finish_by), min(due_by, here.due_by)
                drone.finish_by, drone.due_by = here.finish_by, here.due_by
        deadlines.finish_by, deadlines.due_by, deadlines.late_orders = finish_by, due_by, late_orders


@kernel
def _flight_deadlines(state: State, slot: int, visit: int, first: int, end: int, late_orders: int) -> int:
    """Propagate the deadlines of a flight's landing back to its launch. Returns the new count of late orders."""
    variant, tasks, drones = state.variant, state.tasks[slot], state.variant.drones
    drone, here = variant.drone_states[tasks[first].helper], variant.availability[visit][tasks[first].helper]
    is_loop, following = tasks[first].option > drones.end_option, landing_place(state, slot, tasks[first])
    finish_by, due_by = (here.finish_by, here.due_by) if is_loop else (drone.finish_by, drone.due_by)
    finish_by, due_by = finish_by - state.problem.recover_min, due_by - state.problem.recover_min
    variant.landing_deadlines[first].finish_by, variant.landing_deadlines[first].due_by = finish_by, due_by
    for position in range(end - 1, first - 1, -1):
        order, deadlines = tasks[position].order, variant.door_deadlines[position]
        minutes = service_minutes(drones.service_min, state.locations[order])
        minutes += leg_minutes(drones, variant.air_km[order][following])
        due_by, late_orders = _apply_window(state, order, state.times[position].serve, due_by - minutes, late_orders)
        finish_by, following = finish_by - minutes, order
        deadlines.finish_by, deadlines.due_by, deadlines.late_orders = finish_by, due_by, late_orders
    minutes = state.problem.launch_min + leg_minutes(drones, variant.air_km[tasks[first].site][following])
    here.finish_by, here.due_by = min(here.finish_by, finish_by - minutes), min(here.due_by, due_by - minutes)
    return late_orders


@kernel
def _apply_window(state: State, order: int, start: float, due_by: float, late_orders: int) -> tuple[float, int]:
    """An order that is on time tightens the deadline. One that is late is counted instead."""
    door, closes = state.variant.doors[order], state.locations[order].closes
    if start <= closes + EPS:
        return min(due_by, closes), late_orders
    return due_by, late_orders + 1 + door.end_due - door.first_due
