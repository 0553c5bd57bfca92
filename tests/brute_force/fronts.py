"""A tiny scenario's whole Pareto front, by trying every plan."""

from collections import defaultdict

from engine.ledger.books import draw_up
from engine.model.criteria import figures
from engine.modes.registry import MODES
from tests.brute_force import scenarios
from tests.brute_force.cases import VARIANTS, volunteers_allowed
from tests.brute_force.optimum import plans_from
from tests.brute_force.world import ROUNDING, World

DIGITS = 6


def case(name, seed):
    """With nothing to gain by leaving late, a front has finitely many points, and all leave as the depot opens."""
    scenario = VARIANTS[name].scenario(scenarios.Dice(f"front {name} {seed}"))
    changes = {"roads.traffic": "flat", "cold_chain.enabled": False, "ev.partial_charging": False}
    changes |= {"windows.hard": False, "windows.wait_if_early": True, "windows.early_per_h": 0}
    changes |= {"windows.late_per_h": 0, "windows.late_per_order": 0}
    return scenario.with_settings(changes | {f"{type}.cost_per_h": 0 for type in ("truck", "ev", "mobile_locker")})


def front_of(points):
    """Rounded, by rising first figure."""
    front = []
    for first, second in sorted({(round(a, DIGITS), round(b, DIGITS)) for a, b in points}):
        if not front or second < front[-1][1]:
            front.append((first, second))
    return front


def true_front(name, scenario, criteria):
    variant, world, rivals = VARIANTS[name], World(scenario), defaultdict(dict)
    for option in variant.options(world):
        tally = option.run(world, [world.hours[depot][0] for depot in option.depots])
        if tally.breach <= ROUNDING:
            own = {"cost": tally.cost, "co2": tally.co2, "time": tally.time, "satisfaction": tally.grief}
            rivals[option.claim][tuple(round(float(own[name]), DIGITS) for name in criteria)] = tally
    pieces = [(claim, tallies[point]) for claim, tallies in rivals.items() for point in front_of(tallies)]

    def shortfall(plan):
        return -sum(len(claim.customers) for claim, _ in plan), sum(claim.backup_orders for claim, _ in plan)

    plans = list(plans_from(world, world.customers, pieces, (), volunteers_allowed(world, variant)))
    least, rules = min(map(shortfall, plans)), MODES[variant.mode].rules
    whole = [
        [tour for number, (_, tally) in enumerate(plan) for tour in tally.tours(f"{number}-")]
        for plan in plans
        if shortfall(plan) == least
    ]
    return front_of(figures(draw_up(scenario, rules, tours, mode=variant.mode).totals, criteria) for tours in whole)


def hollows(front):
    """The points that lie above the line between two others, so that no weighted sum chooses them."""
    return [
        (x, y)
        for at, (x, y) in enumerate(front)
        if any((y - b) * (c - a) > (d - b) * (x - a) + 1e-9 for a, b in front[:at] for c, d in front[at + 1 :])
    ]
