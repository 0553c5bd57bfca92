"""The phases of a search. Each generator changes the state and then yields a `Phase` for the `PhaseRunner` to run."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from engine.model.plan import Objective, Tour
from engine.solver import params
from engine.solver.alns.helper_count import HelperCountTrials
from engine.solver.alns.route_pool import can_recombine, recombine
from engine.solver.budget import ShouldStop
from engine.solver.params import CoolingSchedule
from engine.solver.phase_runner import PHASE_PARTS, RUN_COMMAND, Phase, best_rank, split_phase, within_share
from engine.solver.routes.objective import TypicalLeg, objective_weight, update_weighted_rates
from engine.solver.routes.score import combined_shortfall, shortfall
from engine.solver.routes.solution import current_routes, list_unassigned
from engine.solver.routes.state import CONSTRUCT, INF, LOAD_WARM_START, RESTORE_BEST, State


def construction(
    state: State,
    warm_starts: Iterable[Sequence[Tour]] = (),
    archive: Callable[[Sequence[Tour]], None] = lambda _: None,
    new_route_discount: float = params.NEW_ROUTE_DISCOUNT,
) -> Generator[Phase, None, bool]:
    """Build the initial solution and load any warm starts. Returns whether one of those is better."""
    if state.problem.has_couriers and state.evaluator.may_choose_courier:  # in case the search is stopped early
        state.iteration.command = CONSTRUCT
        yield RUN_COMMAND
        list_unassigned(state)
    state.iteration.command, state.evaluator.new_route_discount = CONSTRUCT, new_route_discount
    state.repair.courier_factor = INF  # annealing drops a route more easily than it adds one
    yield RUN_COMMAND
    state.run.min_infeasibility = combined_shortfall(state, *_least_shortfall(state))
    constructed = best_rank(state)
    for tours in warm_starts:
        archive(tours)
        state.iteration.command = LOAD_WARM_START
        yield RUN_COMMAND
        state.iteration.command = RESTORE_BEST
    return best_rank(state) < constructed


def improvement(
    state: State,
    objective: Objective,
    leg: TypicalLeg,
    schedule: CoolingSchedule,
    is_warm_start: bool,
    restarts: int = 0,
    trials: HelperCountTrials | None = None,
    should_stop: ShouldStop = lambda: False,
) -> Iterator[Phase]:
    """Minimise the fleet if needed, try helpers, anneal, restart, recombine routes, refine, and break ties."""
    iteration, tie_share = state.iteration, params.TIE_BREAK_SHARE[objective]
    leg_cost = objective_weight(objective, leg) * getattr(leg, objective)
    yield from _fleet_minimisation(state, objective, leg, params.AUXILIARY_START_LEGS * leg_cost)

    has_long_routes = 1 < state.fleet_size.best_vehicles <= state.problem.num_orders / params.LONG_ROUTE_ORDERS
    if has_long_routes and not is_warm_start and schedule.start_legs < params.LONG_ROUTE_START_LEGS:
        schedule = schedule._replace(start_legs=params.LONG_ROUTE_START_LEGS, ratio=params.LONG_ROUTE_COOLING_RATIO)
    # Time windows can make the legs of a solution much longer than a typical leg between neighbours.
    start_legs = max(schedule.start_legs, params.MIN_START_MEAN_LEGS * _mean_leg_km(state) / leg.distance)
    cold_start = leg_cost * start_legs
    start = cold_start * (params.WARM_START_FACTOR if is_warm_start else 1)
    end = leg_cost * schedule.start_legs / schedule.ratio

    def annealing() -> Iterator[Phase]:
        main = Phase(params.MAIN_RUN_WEIGHT / (params.MAIN_RUN_WEIGHT + restarts), start, end)
        if trials:
            cooler = max(params.AFTER_TRIALS_FACTOR * cold_start, end)
            yield from trials.phases(start, cooler, end)
            main = main if has_long_routes else main._replace(start=cooler)  # a trial is too short to shape those
        uses_shifts = objective == "cost" and not is_warm_start
        yield from _with_penalties(state, main, uses_shifts) if has_long_routes else [main]
        for remaining in range(restarts, 0, -1):
            iteration.command = RESTORE_BEST
            yield Phase(1 / remaining, start, end)
        iteration.command = RESTORE_BEST

    share = (schedule.share - params.POOL_BUDGET_SHARE * can_recombine(state)) * (1 - tie_share)
    yield from within_share(share, annealing())
    if recombine(state, should_stop):
        iteration.command = LOAD_WARM_START
        yield RUN_COMMAND
        iteration.command = RESTORE_BEST
    yield Phase(1 - tie_share, end, end / params.FINAL_COOLING_RATIO)

    if tie_share:
        state.evaluator.horizon_lead, iteration.command = 0, RESTORE_BEST
        state.evaluator.km_weight *= objective == "distance"
        update_weighted_rates(state)
        start = params.AUXILIARY_START_LEGS * leg.cost
        yield Phase(1, start, start / params.AUXILIARY_COOLING_RATIO)
    yield from final_polish(state)


def final_polish(state: State) -> Iterator[Phase]:
    """Optimise the departures and charging stops of the best solution fully."""
    state.iteration.thorough_rate, state.iteration.command = 1, RESTORE_BEST
    yield RUN_COMMAND


def _with_penalties(state: State, phase: Phase, uses_shifts: bool) -> Iterable[Phase]:
    """Use the penalties for long routes, unless orders lack room, since serving those may take another route."""
    if _lacks_room(state):
        return [phase]
    parts = with_shifts(state, split_phase(phase)) if uses_shifts else split_phase(phase)
    return with_overload(state, parts, phase.start) if _may_overload(state) else parts


def with_overload(state: Any, parts: Iterable[Phase], penalty: float) -> Iterator[Phase]:
    """Allow overload during these phases. The caller restores the best solution afterwards."""
    types, evaluator = state.vehicle_types, state.evaluator
    types.capacity_parcels = np.ceil(types.rated_parcels * (1 + params.MAX_OVERLOAD))
    if not state.problem.has_hidden_load:
        types.capacity_kg = types.rated_kg * (1 + params.MAX_OVERLOAD)
    evaluator.overload_penalty = penalty
    for part in parts:
        began = state.run.iteration
        yield part
        if state.iteration.last_within_capacity <= began:  # with few iterations, the penalty would rise too slowly
            evaluator.overload_penalty *= params.OVERLOAD_JUMP
    types.capacity_kg, types.capacity_parcels, evaluator.overload_penalty = types.rated_kg, types.rated_parcels, 0


def with_shifts(state: Any, parts: Sequence[Phase]) -> Iterator[Phase]:
    """Apply a shift penalty that falls to 0. It is not needed if one shift could meet every window."""
    evaluator, fleet_size, orders = state.evaluator, state.fleet_size, state.locations[: state.problem.num_orders]
    for done, part in enumerate(parts):
        routes = current_routes(state)
        evaluator.half_shift_min = params.SHIFT_LENGTH * (routes.finish - routes.depart).mean() / 2
        is_needed = orders.opens.max() - orders.closes.min() > 2 * evaluator.half_shift_min
        strength = max(1 - done / (params.SHIFT_PENALTY_SHARE * len(parts)), 0) * is_needed
        evaluator.shift_penalty = strength * params.SHIFT_PENALTY * state.vehicle_types.weighted_per_min.mean()
        # A new route has no shift yet, so orders could avoid the penalty by opening one.
        fleet_size.max_vehicles = fleet_size.best_vehicles if evaluator.shift_penalty else state.problem.num_slots
        yield part


def _fleet_minimisation(state: Any, objective: Objective, leg: TypicalLeg, temperature: float) -> Iterator[Phase]:
    """Fit all orders into the fleet, or into fewer vehicles. Plain annealing comes first, and is often enough."""
    fleet_size, best, num_slots = state.fleet_size, state.best, state.problem.num_slots

    def is_needed(_: object = None) -> bool:
        return _lacks_room(state) or fleet_size.best_vehicles > _target_vehicles(state, objective, leg)

    plain = Phase(params.FLEET_PLAIN_SHARE, temperature, temperature / params.AUXILIARY_COOLING_RATIO)
    yield from takewhile(is_needed, split_phase(plain))
    if not is_needed():
        return
    fleet_size.minimising, fleet_size.absence_penalty = True, temperature
    target, state.iteration.command = _target_vehicles(state, objective, leg), RESTORE_BEST
    fixed_costs = state.vehicle_types.fixed_cost.min() * fleet_size.best_vehicles
    is_urgent = _lacks_room(state) or fixed_costs >= params.FLEET_DOMINANT_SHARE * best.cost
    # Only nearly the shortest routes fit into tight shifts. Finding those takes longer, and takes cooling.
    has_shifts = state.vehicle_types.max_shift_min.min() < INF
    share = params.FLEET_FULL_SHARE if is_urgent or has_shifts else params.FLEET_SHORT_SHARE
    for done, part in enumerate(takewhile(is_needed, split_phase(Phase(share, temperature / 3, temperature / 3)))):
        is_overdue = not is_urgent and share * done / PHASE_PARTS >= params.FLEET_SHORT_SHARE
        if is_overdue and state.solution.num_unassigned > fleet_size.unservable + params.FLEET_NEAR_MISS_ORDERS:
            break
        if state.problem.has_vehicle_choice and done % params.FLEET_RETRY_PARTS == 0 and _stays_short(state):
            state.iteration.command = RESTORE_BEST  # try to do without another vehicle
        # Avoiding back-up matters more than saving a vehicle, and may take one more.
        fleet_size.target = num_slots if best.backup_orders > _unavoidable_backup(state) else target
        yield part._replace(end=part.start / params.FLEET_SHIFT_COOLING_RATIO) if has_shifts else part
    fleet_size.minimising, fleet_size.max_vehicles, state.iteration.command = False, num_slots, RESTORE_BEST


def _stays_short(state: State) -> bool:
    return state.solution.num_unassigned > state.fleet_size.unservable and not _lacks_room(state)


def _mean_leg_km(state: State) -> float:
    routes = current_routes(state)
    return routes.km.sum() / max(routes.last_visit.sum(), 1)


def _may_overload(state: Any) -> bool:
    """If an order only fitted with overload, the search would keep it and never be feasible again."""
    types, locations = state.vehicle_types, state.locations
    fits_by_kg = max(locations.kg.max(), locations.pickup_kg.max()) <= types.rated_kg.min()
    return bool(fits_by_kg and locations.parcels.max() <= types.rated_parcels.min() and not types.max_reloads.any())


def _lacks_room(state: State) -> bool:
    """Whether a tighter solution might serve orders that are now unassigned, or left to a courier or to back-up."""
    return any(now > least for now, least in zip(shortfall(state.best), _least_shortfall(state), strict=True))


def _least_shortfall(state: State) -> tuple[int, int, int]:
    return state.fleet_size.unservable, state.fleet_size.only_by_courier, _unavoidable_backup(state)


def _unavoidable_backup(state: Any) -> int:
    return int((state.locations.door_is_backup & ~state.locations.has_options).sum())


def _target_vehicles(state: Any, objective: Objective, leg: TypicalLeg) -> int:
    """The fleet that the load and the shifts need, or no target if a vehicle is too cheap to be worth a phase."""
    if objective != "cost" or state.vehicle_types.fixed_cost.min() < params.FLEET_FIXED_COST_LEGS * leg.cost:
        return state.problem.num_slots
    types, orders = state.vehicle_types, state.locations[: state.problem.num_orders][state.assignments.route >= 0]
    routes = current_routes(state)
    # Fewer vehicles would also save their drives from the depot and back.
    ways_min = 2 * orders.depot_km.mean() * types.minutes_per_km.min() if len(orders) else 0
    work_min = params.FLEET_WORK_SHARE * np.maximum(routes.cached_busy - ways_min, 0).sum()
    return max(min_vehicles(orders, types), math.ceil(work_min / max(types.max_shift_min.max() - ways_min, 1)))


def min_vehicles(orders: Any, types: Any) -> int:
    """A lower bound from the total load."""
    loads = {"kg": max(orders.kg.sum(), orders.pickup_kg.sum()), "parcels": orders.parcels.sum(), "m3": orders.m3.sum()}
    most = {unit: (types[f"capacity_{unit}"] * (1 + types.max_reloads)).max() for unit in loads}
    return max(math.ceil(max(load / max(most[unit], 1e-9) for unit, load in loads.items()) - 1e-9), 1)
