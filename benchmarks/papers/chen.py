"""Chen et al. (2026): a truck with drones against the truck alone (sections 4.2 and 4.3)."""

from collections.abc import Iterator

from benchmarks.papers.building import drawn, place, planar
from benchmarks.papers.runs import Bench, Finding, change, check, co2, cost, road_km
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


def instance(solomon: Scenario, customers: int, seed: int, windows: bool = False) -> Scenario:
    """Section 4 keeps R101's geography. It does not say that it keeps the windows, which one truck could not meet."""
    places = [place("depot", 0, _scaled(solomon.of_kind("depot")[0]))]
    for node in drawn(solomon.of_kind("customer"), customers, seed):
        order = {"weight_kg": KG_PER_UNIT * solomon.weight_kg(node)}
        if windows:
            order["open"], order["close"] = (DAY_OPENS + minute for minute in solomon.hours(node))
        places.append(place("customer", node.id, _scaled(node), **order))
    return planar(places, "chen")


def _scaled(node: Place) -> tuple[float, float]:
    return KM_PER_UNIT * node.point[0], KM_PER_UNIT * node.point[1]


def net_of_credit(plan: Plan, trucks: Plan) -> float:
    """The paper's total (eq. 1 and 3), which credits carbon saved where the ledger charges carbon emitted."""
    credit = plan.scenario.settings.prices.carbon_per_kg * (co2(trucks) - co2(plan))
    return cost(plan) - plan.cost_lines["carbon"] - credit


def findings(bench: Bench, r101: Scenario) -> Iterator[Finding]:
    towns = [instance(r101, size, seed=size) for size in SIZES]
    trucks, drones = bench.run("truck", towns, "truck"), bench.run("drones", towns, MODE)
    yield Finding("CO2 against `truck`", "−54.01%", change(co2, drones, trucks))
    yield Finding("Truck km against `truck`", "−56.67%", change(road_km, drones, trucks))
    yield Finding("Cost against `truck`", "−4.65%", change(cost, drones, trucks))
    yield Finding("The truck alone: kg of CO2 a km", "0.26–0.28", [co2(plan) / road_km(plan) for plan in trucks], ".3f")
    cleanest = bench.run("drones, least CO2", towns, MODE, {}, "co2")
    yield check("CO2 against `truck`, minimising CO2", change(co2, cleanest, trucks))
    yield check("cost against `truck`, minimising CO2", change(cost, cleanest, trucks))
    theirs = bench.run("drones, ga-sa", towns, MODE, algorithm="ga-sa", iterations=GENERATIONS)
    yield check("CO2 against `truck`, by the paper's method", change(co2, theirs, trucks))
    yield check("cost against `truck`, by the paper's method", change(cost, theirs, trucks))
    timed = [instance(r101, size, seed=size, windows=True) for size in SIZES]
    with_drones, without = (bench.run(f"{mode}, R101's windows", timed, mode) for mode in (MODE, "truck"))
    yield check("cost against `truck`, with R101's windows", change(cost, with_drones, without))
    yield bench.noise(drones)
    yield from _sweeps(bench, [instance(r101, SIZES[0], seed) for seed in SWEEP_SEEDS])


def _sweeps(bench: Bench, towns: list[Scenario]) -> Iterator[Finding]:
    for name, key, values, papers in (
        ("range", "drone.range_km", (15, 23, 30), (("−22.08%", "falls, then rises"), ("flat", "flat"))),
        ("payload", "drone.payload_kg", (0.5, 3, 5), (("−48.15%", "−4.77%"), ("flat", "flat"))),
        ("carbon price", "prices.carbon_per_kg", (0.25, 2), (("falls", "falls"),)),
    ):
        runs = [bench.run(f"{name} {value}", towns, MODE, {key: value}) for value in values]
        for step, (paper_co2, paper_cost) in enumerate(papers):
            subject = f"{name} {values[step]} → {values[step + 1]}"
            yield Finding(f"CO2, {subject}", paper_co2, change(co2, runs[step + 1], runs[step]))
            yield Finding(f"Cost, {subject}", paper_cost, change(cost, runs[step + 1], runs[step]))
    trucks = bench.run("truck, 30 customers", towns, "truck")
    triples = zip(bench.runs["carbon price 2"], bench.runs["carbon price 0.25"], trucks, strict=True)
    changes = [net_of_credit(dear, truck) / net_of_credit(cheap, truck) - 1 for dear, cheap, truck in triples]
    yield check("the same, net of the paper's credit", changes)
