"""The seeded cases of each mode, each solved by brute force once for all tests."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from engine import Scenario
from engine.ledger.books import draw_up
from engine.model.plan import OBJECTIVES
from engine.modes.registry import MODES
from tests.brute_force import doorstep, hubs, rounds, scenarios, sidekicks
from tests.brute_force.optimum import Optimum, Standing, find_optimum
from tests.brute_force.world import World

SEEDS = range(40)


class Variant(NamedTuple):
    mode: str
    scenario: Callable
    options: Callable
    walk_to: str | None = None


VARIANTS = {
    "truck": Variant("truck", scenarios.truck, doorstep.truck_options),
    "mixed-fleet": Variant("mixed-fleet", scenarios.mixed_fleet, doorstep.mixed_fleet_options),
    "truck-drones": Variant("truck-drones", scenarios.truck_drones, hubs.truck_drones_options),
    "sidekick-drones": Variant("sidekick-drones", scenarios.sidekick_drones, sidekicks.sidekick_drones_options),
    "mobile-lockers": Variant("mobile-lockers", scenarios.mobile_lockers, hubs.mobile_lockers_options, "stop"),
    "fixed-lockers": Variant("fixed-lockers", scenarios.fixed_lockers, hubs.fixed_lockers_options, "locker"),
    "parked-pickup": Variant("parked-pickup", scenarios.parked_pickup, hubs.parked_pickup_options, "stop"),
    "vans-drive-on": Variant("van-robots", partial(scenarios.van_robots, waits=False), rounds.van_robots_options),
    "vans-wait": Variant("van-robots", partial(scenarios.van_robots, waits=True), rounds.van_robots_options),
}


class Case(NamedTuple):
    mode: str
    scenario: Scenario
    objective: str
    whole_minutes: bool
    optimum: Optimum

    def optimal_plan(self):
        """The optimum as the ledger sees it. Raises if it breaks a rule."""
        rules = MODES[self.mode].rules
        return draw_up(self.scenario, rules, self.optimum.tours, mode=self.mode, objective=self.objective)


@cache
def solved_case(name, seed):
    variant = VARIANTS[name]
    return solve_by_brute_force(
        variant, variant.scenario(scenarios.Dice(f"{name} {seed}")), OBJECTIVES[seed % len(OBJECTIVES)]
    )


def solve_by_brute_force(variant, scenario, objective):
    world, whole_minutes = World(scenario), _turns_on_whole_minutes(scenario, variant.mode)
    optimum = find_optimum(world, variant.options(world), objective, volunteers_allowed(world, variant), whole_minutes)
    return Case(variant.mode, scenario, objective, whole_minutes, optimum)


def volunteers_allowed(world, variant):
    return max(world.most_walkers() - len(world.must_walk(world.ids(variant.walk_to))), 0)


def _turns_on_whole_minutes(scenario, mode):
    """Whether every figure is linear in the departure between one whole minute and the next."""
    settings = scenario.settings
    flies_or_charges = mode in ("truck-drones", "sidekick-drones", "mixed-fleet")
    return settings.roads.traffic == "flat" and not settings.cold_chain.enabled and not flies_or_charges


def standing_of(plan):
    totals = plan.totals
    return Standing(totals.unserved, totals.backup_orders, totals.objective(plan.objective), totals.cost)


def describe(plan):
    """A line for each tour, to read beside a failure."""

    def visit_text(visit):
        work = [id for id in visit.serves if id != visit.place]
        work += [f"-{robot}" for robot in visit.drops] + [f"+{robot}" for robot in visit.collects]
        return f"{visit.place}{work or ''} {visit.arrive:.6g}..{visit.depart:.6g}".replace("'", "")

    tours = [f"  {tour.vehicle}: {', '.join(map(visit_text, tour.visits))}" for tour in plan.tours]
    return "\n".join([str(standing_of(plan)), *tours])
