"""Steer a search towards an objective: the weights, the temperatures, and the phases that it goes through."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

import numpy as np

from engine.model.plan import Objective
from engine.routing.core.loop import CO2, CONSTRUCT, COST, DISTANCE, GRIEF, RETURN_TO_BEST, TAKE_IN, TIME
from engine.routing.core.recombining import may_recombine, recombine
from engine.routing.core.state import NEVER, State
from engine.search.budget import ShouldStop
from engine.search.driver import Phase, standing, within

CARE_ORDERS = 3  # the larger the scenario, the less often one route is worth a search of the whole day
HOT_LEGS = 3.0  # a working temperature, in typical legs
COOLING = 100.0
REBATE = 0.8  # a first plan with routes to spare loses them more easily than one with too few gains them
PLAN_LEGS = 2.2  # the least first temperature, in the mean legs of the first plan, which windows can make long
MAIN_WEIGHT = 2  # how many times as long as a trial the main stretch is
LEAST_RISE_LEGS = 0.3
WARM = 1 / 3  # of the usual heat, for going on from a plan that was handed in
QUENCHING = 10.0  # how many times colder again the best plan is then made
PRIORITY = 1e6  # how far a leg of the objective outweighs a leg of cost, which only breaks ties
FIXED_COST_LEGS = 10  # from this fixed cost on, in legs, it pays to try for fewer vehicles
DECISIVE_LEGS = 100  # and from this one on, that matters most
SCOUTING_SHARE, PACKING_SHARE, BRIEF_PACKING_SHARE = 0.1, 0.35, 0.1
RECOMBINING_SHARE = 0.04
TIE_SHARE = {"cost": 0.0, "co2": 0.1, "distance": 0.25, "time": 0.35}
FIGURES = {"cost": COST, "co2": CO2, "distance": DISTANCE, "time": TIME, "satisfaction": GRIEF}


Trial = Callable[[], AbstractContextManager[object]]  # sets other rules for a further anneal of the best plan


class Schedule(NamedTuple):
    """The main stretch of annealing. The rest of the budget quenches its best plan."""

    legs: float  # its first temperature
    cooling: float  # how many times colder it ends
    share: float


ANNEALING = Schedule(legs=3.5, cooling=18, share=0.92)
# A route's time of day sets at far more heat than the order of its doors.
MELTING = Schedule(legs=18, cooling=30, share=0.88)


class Leg(NamedTuple):
    """A typical short step of a plan in each objective's unit. Temperatures are measured in these."""

    cost: float
    co2: float
    distance: float
    time: float


def typical_leg(state: State, km: float) -> Leg:
    fleets: Any = state.fleets
    points: Any = state.points
    terms = state.terms
    fleets = fleets[fleets.is_own] if fleets.is_own.any() else fleets
    kg = np.minimum(points.kg.sum(), fleets.capacity_kg) / 2
    energy = km * (fleets.use_per_km + fleets.use_per_km_kg * kg)
    minutes = km * fleets.pace
    cost = km * fleets.cost_per_km + minutes * (fleets.cost_per_min + terms.closed_kwh_per_min * terms.cooling_cost)
    cost = (cost + energy * fleets.energy_cost + minutes * kg * terms.decay_per_min * terms.value_per_kg).mean()
    penalties = minutes.mean() * (terms.early_per_min + terms.late_per_min * (not terms.hard))
    return Leg(
        cost or penalties or fleets.fixed_cost.mean() / 100 or 1,
        (energy * fleets.energy_co2).mean() or 1,
        km,
        minutes.mean(),
    )


def opening(state: State, hot: float, starts: Iterable[None]) -> Generator[Phase, None, bool]:
    """Returns whether one of the starts beats the plan that is built."""
    state.desk.pending, state.aim.rebate, state.search.run.least_rank = CONSTRUCT, REBATE, _only_by_backup(state)
    yield Phase(0, hot, hot)
    built = standing(state.search)
    for _ in starts:
        state.desk.pending = TAKE_IN
        yield Phase(0, hot, hot)
        state.desk.pending = RETURN_TO_BEST
    return standing(state.search) < built


def annealing(
    state: State,
    objective: Objective,
    leg: Leg,
    schedule: Schedule,
    is_warm: bool,
    trials: Sequence[Trial] = (),
    must_stop: ShouldStop = lambda: False,
) -> Iterator[Phase]:
    """Pack the fleet if that needs work; anneal, and again in each trial; recombine; lower the cost among ties."""
    aim, desk = state.aim, state.desk
    hot = HOT_LEGS * weight_of(objective, leg) * getattr(leg, objective)
    if _needs_packing(state, objective, leg):
        yield Phase(SCOUTING_SHARE, hot, hot / COOLING)
    if _needs_packing(state, objective, leg):
        fleets: Any = state.fleets
        aim.packing, aim.absence_value, aim.hopeless = True, hot, state.search.best.unplaced * _has_spares(state)
        aim.fewest_vehicles = _fewest_vehicles(state, objective, leg)
        desk.pending = RETURN_TO_BEST
        urgent = _lacks_room(state) or fleets.fixed_cost.min() >= DECISIVE_LEGS * leg.cost
        yield Phase(PACKING_SHARE if urgent else BRIEF_PACKING_SHARE, hot / 3, hot / 3)
        aim.packing, aim.max_vehicles = False, state.terms.slots
        desk.pending = RETURN_TO_BEST
    last = hot * schedule.legs / HOT_LEGS / schedule.cooling
    first = hot * max(schedule.legs, PLAN_LEGS * _mean_leg_km(state) / leg.distance) / HOT_LEGS
    first *= WARM if is_warm else 1
    shares = [MAIN_WEIGHT, *[1] * len(trials)]
    stretches = [Phase(share / sum(shares[done:]), first, last) for done, share in enumerate(shares)]
    annealed = schedule.share - RECOMBINING_SHARE * may_recombine(state)
    for number, phase in enumerate(within(annealed * (1 - TIE_SHARE[objective]), stretches)):
        with trials[number - 1]() if number else nullcontext():
            yield phase
        desk.pending = RETURN_TO_BEST
    if recombine(state, must_stop):
        desk.pending = TAKE_IN
        yield Phase(0, last, last)
        desk.pending = RETURN_TO_BEST
    yield Phase(1 - TIE_SHARE[objective], last, last / QUENCHING)

    if TIE_SHARE[objective]:
        aim.push, desk.pending = 0, RETURN_TO_BEST
        weigh(state, km=aim.km if objective == "distance" else 0)
        yield Phase(1, HOT_LEGS * leg.cost, HOT_LEGS * leg.cost / COOLING)
    yield from polishing(state, last)


def polishing(state: State, temperature: float) -> Iterator[Phase]:
    """Give the departures and charging stops of the best plan all the care they can take."""
    state.aim.care, state.desk.pending = 1, RETURN_TO_BEST
    yield Phase(0, temperature, temperature)


def weight_of(objective: Objective, leg: Leg) -> float:
    return 1.0 if objective == "cost" else PRIORITY * leg.cost / getattr(leg, objective)


def take_aim(state: State, objective: Objective, leg: Leg) -> float:
    """Returns a working temperature."""
    aim, weight = state.aim, weight_of(objective, leg)
    aim.objective, aim.horizon = FIGURES[objective], NEVER
    aim.overrun = aim.grief = aim.first_charge = aim.second_charge = 0
    aim.care = min(CARE_ORDERS / state.terms.orders, 0.7) ** 2
    aim.co2 = weight if objective == "co2" else 0
    km = weight if objective == "distance" else 0
    if objective == "time":
        # The latest finish alone gives no slope to follow. Every route is charged for running past a horizon
        # just before the best finish, and a little for its length.
        aim.overrun, aim.push, state.terms.timed = weight, 2 / weight, True
        aim.horizon = min(state.points[fleet.depot].opens for fleet in state.fleets)
        km = 0.1 * weight * leg.time / leg.distance
    weigh(state, km)
    aim.least_rise = LEAST_RISE_LEGS * weight * getattr(leg, objective)
    return HOT_LEGS * weight * getattr(leg, objective)


def weigh(state: State, km: float) -> None:
    aim, terms = state.aim, state.terms
    fleets: Any = state.fleets
    aim.km = km
    energy_value = fleets.energy_cost + aim.co2 * fleets.energy_co2
    cooling_value = terms.closed_kwh_per_min * (terms.cooling_cost + aim.co2 * terms.cooling_co2)
    fleets.value_fixed = fleets.fixed_cost
    fleets.value_per_km = aim.km + fleets.cost_per_km + energy_value * fleets.use_per_km
    fleets.value_per_kg_km = energy_value * fleets.use_per_km_kg
    fleets.value_per_min = fleets.cost_per_min + cooling_value


def _mean_leg_km(state: State) -> float:
    routes: Any = state.routes
    routes = routes[: state.desk.span][routes.length[: state.desk.span] > 0]
    return routes.km.sum() / max(routes.last.sum(), 1)


def _needs_packing(state: State, objective: Objective, leg: Leg) -> bool:
    return _lacks_room(state) or state.desk.best_vehicles > _fewest_vehicles(state, objective, leg)


def _has_spares(state: State) -> bool:
    return all(state.used[fleet.type] < fleet.count for fleet in state.fleets)


def _lacks_room(state: State) -> bool:
    """Whether orders are unplaced or by back-up that a tighter plan might take."""
    best = state.search.best
    return bool((best.unplaced and not _has_spares(state)) or best.backup > _only_by_backup(state))


def _only_by_backup(state: State) -> int:
    points: Any = state.points
    return int((points.is_backup_at_door & ~points.has_way).sum())


def _fewest_vehicles(state: State, objective: Objective, leg: Leg) -> int:
    """That could hold the load; or all there are, where saving one is not worth a phase of its own."""
    fleets: Any = state.fleets
    points: Any = state.points
    if objective != "cost" or fleets.fixed_cost.min() < FIXED_COST_LEGS * leg.cost:
        return state.terms.slots
    spots: Any = state.spots
    return vehicles_for(points[: state.terms.orders][spots.route >= 0], fleets)


def vehicles_for(orders: Any, fleets: Any) -> int:
    """The fewest that could hold these orders."""
    by_kg = max(orders.kg.sum(), orders.pickup_kg.sum()) / max(fleets.capacity_kg.max(), 1e-9)
    return max(math.ceil(max(by_kg, orders.parcels.sum() / max(fleets.capacity_parcels.max(), 1)) - 1e-9), 1)
