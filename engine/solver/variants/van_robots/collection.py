"""A van's collection pass, up to its return to a depot."""

from typing import NamedTuple

from engine.solver import params
from engine.solver.jit import Table, inline_kernel, kernel
from engine.solver.routes.costs import vehicle_cost, weighted_cost
from engine.solver.routes.evaluation import (
    add_deadline,
    copy_clock,
    drive_to,
    end_day,
    new_evaluation,
    offer_break,
    start_evaluation,
    wait_for,
    wait_until,
    waited,
    work,
)
from engine.solver.routes.state import EPS, INF, NONE, Evaluation, State
from engine.solver.routes.traffic import parked_at
from engine.solver.variants.van_robots.state import Drop, Van

PRECISION_MIN = 1e-4


class PassResult(NamedTuple):
    cost: float  # weighted; INF or more if the pass is infeasible
    violation: float
    time_slack: float
    wait: float  # as in `Evaluation`
    robot_wait: float  # the minutes that the van waits during this pass
    breakpoint: float  # these two are as in `Evaluation`
    break_due: float


@kernel
def collect_own_robots(state: State, num_drops: int, may_use_relief: bool) -> PassResult:
    """Collect a route's robots with its own van, or with a relief van if that is cheaper than waiting for them."""
    variant, row = state.variant, state.variant.robots.van_row
    van, relief, own_pass = variant.vans[row], variant.vans[row + 1], variant.passes[row]
    vehicle, van.num_drops = state.vehicle_types[van.vehicle_type], num_drops
    reset_relief_van(state, relief, van.vehicle_type)
    own = _best_rotation(state, van, own_pass)
    wait_is_cheap = (vehicle.weighted_per_min + vehicle.overtime_per_min) * own.robot_wait <= vehicle.fixed_cost
    if not may_use_relief or (own.cost < INF and wait_is_cheap and state.evaluator.overrun_weight == 0):
        return own
    van.num_drops = 0
    direct = schedule_pass(state, van, own_pass)
    # A relief van costs at least its fixed cost and minimum pay.
    if direct.cost + vehicle.fixed_cost + vehicle.cost_per_min * vehicle.min_paid_min < min(own.cost, INF):
        relief.num_drops, variant.robots.relief_tried = num_drops, True
        relieved = _best_rotation(state, relief, variant.passes[row + 1])
        if direct.cost + relieved.cost < min(own.cost, INF):
            time_slack = max(own.time_slack, min(direct.time_slack, relieved.time_slack))
            return PassResult(direct.cost + relieved.cost, 0.0, time_slack, own.wait, 0.0, INF, INF)
    van.num_drops = num_drops
    reset_relief_van(state, relief, van.vehicle_type)
    return schedule_pass(state, van, own_pass)


@kernel
def reset_relief_van(state: State, van: Van, vehicle_type: int) -> None:
    van.vehicle_type, van.is_relief, van.is_used, van.num_drops = vehicle_type, True, False, 0
    van.place = van.end_depot = state.vehicle_types[vehicle_type].depot
    van.load_kg = van.km_before = van.kwh = van.cost = van.co2 = van.km = van.finish = van.weighted_cost = 0.0


@kernel
def _best_rotation(state: State, van: Van, drops: Table[int]) -> PassResult:
    """Visit the stops in the cyclic order of the drop pass, forwards or backwards, from the best starting stop."""
    count, chosen, lowest = van.num_drops, (0, 1), INF * INF
    if count > 1:
        for start in range(count):
            for step in (1, -1):
                if count <= params.ALL_ROTATIONS_MAX_STOPS or (start, step) in (
                    (0, 1),
                    (count - 1, -1),
                    (count - 1, 1),
                ):
                    _write_rotation(state, drops, count, start, step)
                    result = schedule_pass(state, van, drops)
                    if result.cost < lowest and (start, step) == (count - 1, -1):  # the last one to be tried
                        return result
                    if result.cost < lowest:
                        chosen, lowest = (start, step), result.cost
                if count == 2:  # both directions are the same
                    break
    _write_rotation(state, drops, count, chosen[0], chosen[1])
    return schedule_pass(state, van, drops)


@kernel
def _write_rotation(state: State, drops: Table[int], count: int, start: int, step: int) -> None:
    for index in range(count):
        drops[index] = state.variant.robots.first_drop + start
        start = (start + step + count) % count


@kernel
def schedule_pass(state: State, van: Van, drops: Table[int]) -> PassResult:
    """Evaluate the pass, and store its figures in the van. A relief van leaves just in time for its robots."""
    if not van.is_relief:
        return _evaluate_pass(state, van, drops)
    if van.num_drops == 0 and van.end_depot == van.place:
        reset_relief_van(state, van, van.vehicle_type)
        return PassResult(0.0, 0.0, INF, 0.0, 0.0, INF, INF)
    van.is_used, van.clock.time = True, state.locations[van.place].opens
    earliest, opens = _evaluate_pass(state, van, drops), van.clock.time
    just_in_time = opens + max(min(earliest.robot_wait, earliest.time_slack), 0.0)
    depart, best = _try_departure(state, van, drops, just_in_time, opens, earliest)
    if state.problem.has_traffic:
        depart, best = _try_departure(state, van, drops, just_in_time - params.RELIEF_MARGIN_MIN, depart, best)
    if state.problem.has_traffic and state.problem.num_orders <= params.RELIEF_FINE_MAX_ORDERS:
        for power in range(params.RELIEF_LATER_STEPS):
            depart, best = _try_departure(state, van, drops, just_in_time + 2 * 1.5**power, depart, best)
        step = 16.0
        while step > PRECISION_MIN:
            for other in (depart + step, depart - step):
                depart, best = _try_departure(state, van, drops, other, depart, best)
            step *= 0.6
    if van.clock.time == depart:  # it was the last one tried, so the van has its figures
        return best
    van.clock.time = depart
    return _evaluate_pass(state, van, drops)


@kernel
def _try_departure(
    state: State, van: Van, drops: Table[int], time: float, depart: float, best: PassResult
) -> tuple[float, PassResult]:
    van.clock.time = max(time, state.locations[van.place].opens)
    result = _evaluate_pass(state, van, drops)
    return (van.clock.time, result) if result.cost < best.cost - EPS / 100 else (depart, best)


@kernel
def _evaluate_pass(state: State, van: Van, drops: Table[int]) -> PassResult:
    robots, vehicle, evaluation = state.variant.robots, state.vehicle_types[van.vehicle_type], new_evaluation()
    clock, robot_wait, collected = evaluation.clock, 0.0, 0
    start_evaluation(evaluation, van.place, van.clock.time, van.load_kg)
    copy_clock(clock, van.clock)
    copy_clock(evaluation.idle, clock if van.is_relief else van.idle)
    copy_clock(evaluation.rested, clock if van.is_relief else van.rested)
    evaluation.break_min, evaluation.break_after_min = vehicle.break_min, vehicle.break_after_min
    for index in range(van.num_drops + 1):
        drop = state.variant.drops[drops[index] if index < van.num_drops else 0]
        drive_to(state, vehicle, evaluation, drop.place if index < van.num_drops else van.end_depot)
        arrive = clock.time
        if index < van.num_drops:
            following = state.variant.drops[drops[index + 1]].place if index + 1 < van.num_drops else van.end_depot
            robot_wait += _collect(state, van, evaluation, drop, following)
            collected += drop.robots
            evaluation.load_kg += drop.returns_kg + drop.robots * robots.mass_kg
        else:
            wait_until(clock, state.locations[van.end_depot].opens)
            van.end_arrive, robot_wait = arrive, robot_wait + clock.time - arrive
        # A relief van's departure does not move the robots, so all its waiting absorbs a delay.
        spare = state.locations[evaluation.place].closes - clock.time
        add_deadline(evaluation, spare, robot_wait if van.is_relief else waited(clock))
    if vehicle.has_day_rules:
        end_day(vehicle, evaluation, evaluation.depart if van.is_relief else van.began, van.km_before + evaluation.km)
    van.cost = vehicle_cost(vehicle, evaluation.km, clock.time - evaluation.depart, evaluation.energy)
    van.cost += evaluation.extra_cost
    van.cost -= 0.0 if van.is_relief else vehicle.fixed_cost  # the drop pass has paid it
    van.co2, van.km, van.finish = evaluation.energy * vehicle.energy_co2, evaluation.km, clock.time
    violation = evaluation.violation + max(van.kwh + evaluation.energy - vehicle.usable_kwh - EPS, 0.0)
    excess_robots = max(collected - state.variant.rules.max_helpers, 0)
    violation += max(evaluation.load_kg - vehicle.capacity_kg - EPS, 0.0) + excess_robots
    excess = violation + max(-evaluation.time_slack - EPS, 0.0)
    van.weighted_cost = INF * (1 + excess) if excess else weighted_cost(state.evaluator, van)
    time_slack, breakpoint, break_due = evaluation.time_slack, evaluation.breakpoint, evaluation.break_due
    return PassResult(van.weighted_cost, violation, time_slack, waited(clock), robot_wait, breakpoint, break_due)


@inline_kernel
def _collect(state: State, van: Van, evaluation: Evaluation, drop: Drop, following: int) -> float:
    """Collect a drop's robots, and return the minutes waited for them. A break is taken once it cannot be put off."""
    vehicle, clock = state.vehicle_types[van.vehicle_type], evaluation.clock
    drop.arrive, handling_min, robot = clock.time, state.variant.robots.handling_min, drop.first_robot
    while robot != NONE and state.problem.supervision_per_min:  # those that are back first wait alone
        back = state.variant.returns[robot]
        evaluation.extra_cost += state.problem.supervision_per_min * max(clock.time - back.time, 0.0)
        robot = back.next_robot
    drop.break_before_at = drop.break_after_at = INF
    km, due = state.km[drop.place][following], evaluation.rested.time + vehicle.break_after_min + EPS
    if state.problem.has_breaks and drop.ready.time < clock.time + vehicle.break_min:
        done, rested = max(clock.time, drop.ready.time) + handling_min, clock.time + vehicle.break_min
        # A break that is due before the next stop is better taken now if it replaces waiting and lasts until there.
        replaces_waiting = (
            drop.ready.time > clock.time and parked_at(state, vehicle, done, drop.place, following, km) > due
        )
        reaches = (
            parked_at(state, vehicle, rested + handling_min, drop.place, following, km)
            <= rested + vehicle.break_after_min
        )
        if done > due or (replaces_waiting and reaches):
            drop.break_before_at = offer_break(evaluation, True)
    wait_min = max(drop.ready.time - clock.time, 0.0)
    wait_for(clock, drop.ready)
    work(evaluation, handling_min)
    if state.problem.has_breaks:
        arrive = parked_at(state, vehicle, clock.time, drop.place, following, km)
        if arrive > evaluation.rested.time + vehicle.break_after_min + EPS:
            drop.break_after_at = offer_break(evaluation, True)
    drop.depart = clock.time
    return wait_min
