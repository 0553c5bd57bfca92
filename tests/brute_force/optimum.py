"""The best plan that can be put together from a mode's options.

An option is one way to employ a vehicle, or two that depend on each other. It has a `claim`, the `depots` that its
vehicles leave from, and `run(world, departures)`, which returns a tally.
"""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

from tests.brute_force.departures import best_departures, score
from tests.brute_force.tally import Tally
from tests.brute_force.world import ROUNDING, World


class Claim(NamedTuple):
    """All that matters about an option to the rest of a plan, so that only the best with each claim is needed."""

    customers: frozenset
    vehicles: tuple
    backup_orders: int = 0
    volunteers: int = 0
    deposits: frozenset = frozenset()  # of (locker, parcels)


class Standing(NamedTuple):
    unserved: int
    backup_orders: int
    objective: float
    cost: float

    @property
    def rank(self):
        return self.unserved, self.backup_orders, score(self.objective, self.cost)


class Optimum(NamedTuple):
    standing: Standing
    tours: list


def find_optimum(world, options, objective, volunteers_allowed, whole_minutes):
    easy, hopes = World(world.scenario, easy=True), defaultdict(list)
    for option in options:
        hope = option.run(easy, [world.hours[depot][0] for depot in option.depots])
        if hope.breach <= ROUNDING:
            hope.movers.clear()
            hopes[option.claim].append((hope, option))

    def best_plan(aim, deadline=math.inf):
        winners = {claim: _best_of(world, rivals, aim, deadline, whole_minutes) for claim, rivals in hopes.items()}
        pieces = [(claim, tally) for claim, tally in winners.items() if tally]
        plans = plans_from(world, world.customers, pieces, (), volunteers_allowed)
        return min(plans, key=lambda plan: _standing(world, plan, aim).rank)

    plan = best_plan(objective)
    if objective == "time":  # only the last vehicle home need hurry, so the others are planned again for cost
        plan = best_plan("cost", deadline=_standing(world, plan, "time").objective)
    tours = [tour for number, (_, tally) in enumerate(plan) for tour in tally.tours(f"{number}-")]
    return Optimum(_standing(world, plan, objective), tours)


def _best_of(world, rivals, objective, deadline, whole_minutes):
    """Timing is the slow part, so it is spared those that would lose even in the easy world."""

    def rank(tally):
        # For "time" only the finish counts here; cost has its turn once that is a deadline.
        return score(getattr(tally, objective), 0 if objective == "time" else tally.cost)

    best = None
    for hope, option in sorted(rivals, key=lambda rival: rank(rival[0])):
        if best and rank(hope) >= rank(best) - ROUNDING:
            break
        if hope.time > deadline + ROUNDING:
            continue
        if departures := best_departures(world, option, objective, deadline, whole_minutes):
            tally = option.run(world, departures)
            best = min(best or tally, tally, key=rank)
    return best


def plans_from(world, customers, pieces, chosen, volunteers_allowed):
    """The first customer left is unserved, or is served by one of the pieces; and so on."""
    if not customers:
        yield chosen
        return
    yield from plans_from(world, customers[1:], pieces, chosen, volunteers_allowed)
    for claim, tally in pieces:
        if customers[0] in claim.customers and claim.customers.issubset(customers):
            longer = (*chosen, (claim, tally))
            if _fit_together(world, [claim for claim, _ in longer], volunteers_allowed):
                left = tuple(id for id in customers if id not in claim.customers)
                yield from plans_from(world, left, pieces, longer, volunteers_allowed)


def _fit_together(world, claims, volunteers_allowed):
    vehicles = [type for claim in claims for type in claim.vehicles]
    return (
        all(vehicles.count(type) <= world.equipment[type].count for type in vehicles)
        and sum(claim.volunteers for claim in claims) <= volunteers_allowed
        and all(parcels <= world.settings.locker.capacity_parcels for parcels in _locker_contents(claims).values())
    )


def _locker_contents(claims):
    contents = Counter()
    for claim in claims:
        for locker, parcels in claim.deposits:
            contents[locker] += parcels
    return contents


def _standing(world, plan, objective):
    claims, lockers = [claim for claim, _ in plan], Tally(world)
    for _ in _locker_contents(claims):
        lockers.pay(world.settings.locker.fixed_cost)
        lockers.consume(world.settings.locker.power_w * 24 / 1000)
    tallies = [lockers, *(tally for _, tally in plan)]
    figures = [float(getattr(tally, objective)) for tally in tallies]
    return Standing(
        unserved=len(world.customers) - sum(len(claim.customers) for claim in claims),
        backup_orders=sum(claim.backup_orders for claim in claims),
        objective=max(figures) if objective == "time" else sum(figures),
        cost=float(sum(tally.cost for tally in tallies)),
    )
