"""Li et al. (2025): mobile lockers with robots against three other modes (sections 4.3–4.5)."""

from collections.abc import Iterator

from benchmarks.instances import place, planar, random_subset
from benchmarks.papers.runs import OUR_ALNS, Finding, Run, Runner, change, co2, cost, cross_check
from data.make_samples import StableRandom, random_window
from engine import Scenario

MAPS = ()
ITERATIONS = 50_000
SEEDS = (1, 2, 3)
WIDTH_KM, HEIGHT_KM, STOPS, CUSTOMERS = 3, 4, 11, 85
WALK_KM = 0.5
DOORS = {"pickup.max_share": 0}


def instance(seed: int, window_h: tuple[int, ...] = (2, 3, 4)) -> Scenario:
    """Section 4.1 gives the area and the counts, and table 4 needs a stop near everyone. The rest is assumed."""
    rng = StableRandom(seed)
    stops = rng.scatter(STOPS, WIDTH_KM - 2 * WALK_KM, HEIGHT_KM - 2 * WALK_KM, apart_km=WALK_KM)
    places = [place("depot", 0, (-WIDTH_KM / 2, 0))]
    places += [place(kind, number, point) for kind in ("stop", "locker") for number, point in enumerate(stops)]
    for number in range(CUSTOMERS):
        point = rng.near(stops[number % STOPS], 0, WALK_KM)
        places.append(place("customer", number, point, **random_window(rng, 8, 18, window_h)))
    return planar(places).with_preset("li")


def subsample(scenario: Scenario, customers: int, seed: int) -> Scenario:
    chosen = random_subset(scenario.of_kind("customer"), customers, seed)
    return scenario.model_copy(update={"places": (*scenario.of_kind("depot", "stop", "locker"), *chosen)})


def with_walkers(scenario: Scenario, every: int) -> Scenario:
    """Table 4 fixes who walks: everyone, or every second customer."""
    customers = [
        customer.model_copy(update={"accepts": "door" if number % every else "pickup"})
        for number, customer in enumerate(scenario.of_kind("customer"))
    ]
    return scenario.model_copy(update={"places": (*scenario.of_kind("depot", "stop", "locker"), *customers)})


def findings(runner: Runner) -> Iterator[Finding]:
    yield from _wide_windows(runner)
    scenarios = [instance(seed) for seed in SEEDS]
    for case, instances, changes, rival, less_co2, less_cost in (
        ("all at the door", scenarios, DOORS, "truck", "−53.29%", "−33.38%"),
        ("all walk", [with_walkers(scenario, 1) for scenario in scenarios], {}, "fixed-lockers", "−41.85%", "−62.01%"),
        ("half walk", [with_walkers(scenario, 2) for scenario in scenarios], {}, "parked-pickup", "−37.80%", "−32.76%"),
    ):
        ours, other = (runner.run(f"{mode}, {case}", instances, mode, changes) for mode in ("mobile-lockers", rival))
        yield Finding(f"CO2 against `{rival}`, {case}, 2–4 h", less_co2, change(co2, ours, other))
        yield Finding(f"Cost against `{rival}`, {case}, 2–4 h", less_cost, change(cost, ours, other))
        ours, other = (
            runner.run(f"{mode}, {case}, our ALNS", instances, mode, changes | OUR_ALNS)
            for mode in ("mobile-lockers", rival)
        )
        yield cross_check("that CO2, by Lastleg's ALNS", change(co2, ours, other))
        yield cross_check("that cost, by Lastleg's ALNS", change(cost, ours, other))
    yield runner.seed_noise(runner.runs["mobile-lockers, all at the door"])
    yield from _narrow_windows(runner)
    yield from _objectives(runner, scenarios[0])
    yield from _robots(runner, scenarios)


def _narrow_windows(runner: Runner) -> Iterator[Finding]:
    """The paper has time windows, but does not say how wide."""
    scenarios = [instance(seed, window_h=(1,)) for seed in SEEDS]
    ours, other = (runner.run(f"{mode}, 1 h windows", scenarios, mode, DOORS) for mode in ("mobile-lockers", "truck"))
    yield cross_check("cost against `truck`, windows of 1 h", change(cost, ours, other))


def _wide_windows(runner: Runner) -> Iterator[Finding]:
    """In table 4, lockers drive hardly more than the trucks that fill fixed ones, so its windows cannot bind much."""
    for hours, name in ((6, "6 h"), (10, "all day")):
        scenarios = [with_walkers(instance(seed, window_h=(hours,)), 1) for seed in SEEDS]
        ours, other = (runner.run(f"{mode}, {name}", scenarios, mode) for mode in ("mobile-lockers", "fixed-lockers"))
        yield Finding(f"CO2 against `fixed-lockers`, all walk, windows of {name}", "−41.85%", change(co2, ours, other))
    scenarios = [subsample(scenario, 50, seed=1) for scenario in scenarios]
    ours, other = (runner.run(f"{mode}, all day, 50", scenarios, mode) for mode in ("mobile-lockers", "fixed-lockers"))
    yield cross_check("cost against `fixed-lockers`, all day, 50 customers", change(cost, ours, other))


def _objectives(runner: Runner, scenario: Scenario) -> Iterator[Finding]:
    samples = [subsample(scenario, customers, 10 * customers + draw) for customers in (15, 25) for draw in range(5)]
    cheapest = runner.run("small, least cost", samples, "mobile-lockers")
    cleanest = runner.run("small, least CO2", samples, "mobile-lockers", {}, "co2")
    co2_changes, cost_changes = _where_they_differ(cleanest, cheapest)
    yield Finding("Small cases, of 10, where least CO2 and least cost differ", "3", [len(co2_changes)], ".0f")
    yield Finding("In those, CO2 when it is minimised", "−2.41%", co2_changes)
    yield Finding("In those, cost when CO2 is minimised", "+0.3%", cost_changes)
    single = runner.run("small, least CO2, one locker", samples, "mobile-lockers", {"mobile_locker.count": 1}, "co2")
    co2_changes, cost_changes = _where_they_differ(single, cheapest)
    yield cross_check("with one locker, cases that differ", [len(co2_changes)], ".0f")
    yield cross_check("in those, CO2", co2_changes)
    yield cross_check("in those, cost", cost_changes)


def _where_they_differ(cleanest: Run, cheapest: Run) -> tuple[list[float], list[float]]:
    pairs = zip(change(co2, cleanest, cheapest), change(cost, cleanest, cheapest), strict=True)
    differing = [pair for pair in pairs if max(map(abs, pair)) > 1e-6]
    return [pair[0] for pair in differing], [pair[1] for pair in differing]


def _robots(runner: Runner, scenarios: list[Scenario]) -> Iterator[Finding]:
    """Run the four corners of the grid in figure 4."""
    runs = {
        (km, kmh): runner.run(
            f"robots {km} km, {kmh} km/h",
            scenarios,
            "mobile-lockers",
            DOORS | {"robot.radius_km": km, "robot.speed_kmh": kmh},
            "co2",
        )
        for km in (0.5, 1.5)
        for kmh in (2.4, 6)
    }
    for subject, paper, corner in (
        ("CO2, robots 2.4 → 6 km/h within 0.5 km", "falls little", (0.5, 6)),
        ("CO2, radius 0.5 → 1.5 km at 2.4 km/h", "falls", (1.5, 2.4)),
        ("CO2, both raised", "falls most", (1.5, 6)),
    ):
        yield Finding(subject, paper, change(co2, runs[corner], runs[0.5, 2.4]))
