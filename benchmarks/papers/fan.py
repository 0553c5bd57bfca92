"""Fan et al. (2025): vans that drop and collect robots against vans that wait for them (section 3.3)."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import mean

from benchmarks.instances import van_robots
from benchmarks.papers.runs import Bench, Finding, Run, change, check, cost
from engine import Plan, Scenario

MAPS = ()
ITERATIONS = 25_000
SIZES = ((50, 5), (100, 10), (200, 15), (300, 20))  # customers and stops, from table 3
MODE, WAIT = "van-robots", {"ev.wait_for_robots": True}


def instance(customers: int, stops: int) -> Scenario:
    return van_robots(customers, customers, stops).with_preset("fan")


def hours_out(plan: Plan) -> float:
    return mean(tour.visits[-1].depart - tour.visits[0].arrive for tour in plan.tours if tour.type == "ev") / 60


def battery_used(plan: Plan, type: str) -> float:
    """The largest share, from CO2, which is the one measure of energy that every tour has."""
    settings, kwh = plan.scenario.settings, defaultdict[str, float](float)
    for tour in plan.tours:
        if tour.type == type:
            kwh[tour.vehicle] += (tour.co2_kg or 0) / settings.emissions.grid_kg_per_kwh
    return max(kwh.values()) / getattr(settings, type).battery_kwh


def findings(bench: Bench) -> Iterator[Finding]:
    towns = [instance(*size) for size in SIZES]
    leaving, waiting = bench.run("not waiting", towns, MODE), bench.run("waiting", towns, MODE, WAIT)
    yield Finding("Cost of not waiting, against waiting", "−24.55%", change(cost, leaving, waiting))
    yield Finding("Vans, not waiting", "3.92", [plan.totals.vehicles for plan in leaving], ".2f")
    yield Finding("Vans, waiting", "6.75", [plan.totals.vehicles for plan in waiting], ".2f")
    yield Finding("A van's hours out, not waiting against waiting", "+15.95%", change(hours_out, leaving, waiting))
    searched = [plan.search.seconds for plan in leaving[-1:] if plan.search]
    yield Finding("Seconds of search for 300 customers", "2,158–2,733", searched, ".0f")
    one = bench.run("waiting, one robot a van", towns, MODE, WAIT | {"ev.robots": 1})
    yield check("cost of not waiting, against waiting with one robot a van", change(cost, leaving, one))
    yield check("vans, waiting with one robot each", [plan.totals.vehicles for plan in one], ".2f")
    yield check("a van's hours out, against those", change(hours_out, leaving, one))
    yield bench.noise(leaving)
    yield from _sweeps(bench, towns[:2], leaving[:2])


def _sweeps(bench: Bench, small: list[Scenario], base: Run) -> Iterator[Finding]:
    for share, paper in ((0.15, "−0.3% to −2.1%"), (0.25, "+0.9% to +2.4%")):
        run = bench.run(f"reserves {share:.0%}", small, MODE, {"ev.reserve": share, "robot.reserve": share})
        yield Finding(f"Cost, both reserves 20% → {share:.0%}", paper, change(cost, run, base))
    for type, name in (("ev", "van"), ("robot", "robot")):
        yield check(f"most of its battery that a {name} uses", [battery_used(plan, type) for plan in base], ".0%")
    for kmh in (40, 60):
        run = bench.run(f"constant {kmh} km/h", small, MODE, {"roads.traffic": "flat", "ev.speed_kmh": kmh})
        yield Finding(f"Cost at a constant {kmh} km/h, against rush hours", "differs much", change(cost, run, base))
