"""Chen et al. (2026): a truck with drones against the truck alone (sections 4.2 and 4.3)."""

from collections.abc import Iterator, Mapping
from typing import Any

from benchmarks.instances import place, planar, random_subset
from benchmarks.papers.runs import Finding, Run, Runner, change, co2, cost, cross_check, road_km
from engine import Plan, Scenario
from engine.model.place import Place

MAPS = ("R101",)
ITERATIONS = 100_000
GENERATIONS = 200  # section 3.2
SIZES = (30, 35, 40, 45, 50)
SWEEP_SEEDS = (1, 2, 3)
KM_PER_UNIT = 0.2  # not given; Ma et al. use this for Solomon's maps
KG_PER_UNIT = 0.1  # section 4.3 has 93.3% of orders within 2.8 kg, and R101 has 93% within 28
DAY_OPENS = 480
MODE = "truck-drones"
TABLE_3_FUEL = {"truck.use_per_km": 0.1, "truck.use_per_km_kg": 0}  # what its CO2 and kilometres imply


def instance(solomon: Scenario, customers: int, seed: int, windows: bool = False) -> Scenario:
    """Section 4 uses R101's locations. It does not mention R101's windows, which one truck could not meet."""
    places = [place("depot", 0, _scaled(solomon.of_kind("depot")[0]))]
    for node in random_subset(solomon.of_kind("customer"), customers, seed):
        order = {"weight_kg": KG_PER_UNIT * solomon.weight_kg(node)}
        if windows:
            order["open"], order["close"] = (DAY_OPENS + minute for minute in solomon.hours(node))
        places.append(place("customer", node.id, _scaled(node), **order))
    return planar(places).with_preset("chen")


def _scaled(node: Place) -> tuple[float, float]:
    return KM_PER_UNIT * node.point[0], KM_PER_UNIT * node.point[1]


def net_of_credit(plan: Plan, trucks: Plan) -> float:
    """Return the paper's total (eq. 1 and 3), which credits carbon saved instead of charging for carbon emitted."""
    credit = plan.scenario.settings.prices.carbon_per_kg * (co2(trucks) - co2(plan))
    return cost(plan) - plan.cost_lines["carbon"] - credit


def cost_with_summed_flights(plan: Plan) -> float:
    """Return the cost under the other reading of eq. 4, which adds up the flying time of all drones."""
    settings = plan.scenario.settings
    flying = plan.totals.air_km / settings.drone.speed_kmh * settings.truck.cost_per_h
    return cost(plan) + max(flying - plan.cost_lines["time"], 0)


def standing_min(plan: Plan) -> float:
    return sum(visit.depart - visit.arrive for tour in plan.tours if tour.type == "truck" for visit in tour.visits)


def km_per_flight(plan: Plan) -> float:
    return plan.totals.air_km / sum(tour.type == "drone" for tour in plan.tours)


def findings(runner: Runner, r101: Scenario) -> Iterator[Finding]:
    scenarios = [instance(r101, size, seed=size) for size in SIZES]
    trucks, clustered = _by_the_papers_method(runner, "preset", scenarios)
    drones = runner.run("drones, ALNS", scenarios, MODE)
    for method, run in (("the paper's method", clustered), ("ALNS", drones)):
        yield Finding(f"CO2 against `truck`, by {method}", "−54.01%", change(co2, run, trucks))
        yield Finding(f"Truck km against `truck`, by {method}", "−56.67%", change(road_km, run, trucks))
        yield Finding(f"Cost against `truck`, by {method}", "−4.65%", change(cost, run, trucks))
    yield Finding("The truck alone: cost, ¥", "435", [cost(plan) for plan in trucks], ".0f")
    yield Finding("The truck alone: kg of CO2 a km", "0.26–0.28", [co2(plan) / road_km(plan) for plan in trucks], ".3f")
    yield from _time_cost(runner, scenarios, trucks, clustered, drones)
    with_windows = [instance(r101, size, seed=size, windows=True) for size in SIZES]
    without, with_drones = _by_the_papers_method(runner, "R101's windows", with_windows)
    yield cross_check("the paper's method, cost with R101's windows", change(cost, with_drones, without))
    yield cross_check("the truck alone with those windows, ¥", [cost(plan) for plan in without], ".0f")
    cleanest = runner.run("drones, least CO2", scenarios, MODE, {}, "co2")
    yield cross_check("ALNS, CO2 when that is minimised", change(co2, cleanest, trucks))
    yield runner.seed_noise(drones)
    yield from _sweeps(runner, [instance(r101, SIZES[0], seed) for seed in SWEEP_SEEDS])


def _by_the_papers_method(
    runner: Runner, name: str, scenarios: list[Scenario], changes: Mapping[str, Any] | None = None
) -> tuple[Run, Run]:
    """Return the plans of the truck alone, and those of `ga-sa` with drones."""
    trucks = runner.run(f"truck, {name}", scenarios, "truck", changes)
    return trucks, runner.run(f"ga-sa, {name}", scenarios, MODE, changes, algorithm="ga-sa", iterations=GENERATIONS)


def _time_cost(
    runner: Runner, scenarios: list[Scenario], trucks: Run, clustered: Run, drones: Run
) -> Iterator[Finding]:
    """Show how the saving of the paper's method depends on the hours that are paid for, and on values it omits."""
    alone, paid = _by_the_papers_method(runner, "whole shift paid", scenarios, {"day.moving_time_only": False})
    yield cross_check("the paper's method, cost if the whole shift is paid", change(cost, paid, alone))
    yield cross_check("minutes that its truck then stands still", [standing_min(plan) for plan in paid], ".0f")
    yield cross_check("the same for the truck alone", [standing_min(plan) for plan in alone], ".0f")
    for method, run in (("the paper's method", clustered), ("ALNS", drones)):
        yield cross_check(f"km of a flight, by {method}", [km_per_flight(plan) for plan in run], ".1f")
    for kmh in (45, 60):
        alone, faster = _by_the_papers_method(runner, f"{kmh} km/h", scenarios, {"truck.speed_kmh": kmh})
        yield cross_check(f"the paper's method, cost with a truck of {kmh} km/h", change(cost, faster, alone))
    summed = change(cost_with_summed_flights, clustered, trucks)
    yield cross_check("the paper's method, cost if eq. 4 adds up all drones", summed)
    alone, with_drones = _by_the_papers_method(runner, "0.1 L/km", scenarios, TABLE_3_FUEL)
    yield cross_check("the same at table 3's 0.10 L a km", change(cost_with_summed_flights, with_drones, alone))


def _sweeps(runner: Runner, scenarios: list[Scenario]) -> Iterator[Finding]:
    for name, key, values, papers in (
        ("range", "drone.range_km", (15, 23, 30), (("−22.08%", "falls, then rises"), ("flat", "flat"))),
        ("payload", "drone.payload_kg", (0.5, 3, 5), (("−48.15%", "−4.77%"), ("flat", "flat"))),
        ("carbon price", "prices.carbon_per_kg", (0.25, 2), (("falls", "falls"),)),
    ):
        runs = [runner.run(f"{name} {value}", scenarios, MODE, {key: value}) for value in values]
        for step, (paper_co2, paper_cost) in enumerate(papers):
            subject = f"{name} {values[step]} → {values[step + 1]}"
            yield Finding(f"CO2, {subject}", paper_co2, change(co2, runs[step + 1], runs[step]))
            yield Finding(f"Cost, {subject}", paper_cost, change(cost, runs[step + 1], runs[step]))
    trucks = runner.run("truck, 30 customers", scenarios, "truck")
    triples = zip(runner.runs["carbon price 2"], runner.runs["carbon price 0.25"], trucks, strict=True)
    changes = [net_of_credit(high, truck) / net_of_credit(low, truck) - 1 for high, low, truck in triples]
    yield cross_check("the same, net of the paper's credit", changes)
