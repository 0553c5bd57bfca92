"""Li et al. (2025): mobile lockers with robots against three other modes (sections 4.3–4.5)."""

from collections.abc import Iterator

from benchmarks.papers.building import drawn, place, planar
from benchmarks.papers.runs import Bench, Finding, Run, change, check, co2, cost
from data.make_samples import Dice, window
from engine import Scenario

MAPS = ()
ITERATIONS = 50_000
SEEDS = (1, 2, 3)
WIDTH_KM, HEIGHT_KM, STOPS, CUSTOMERS = 3, 4, 11, 85
WALK_KM = 0.5
DOORS, ALL_WALK = {"pickup.max_share": 0}, {"pickup.max_share": 1}


def instance(seed: int, window_h: tuple[int, ...] = (2, 3, 4)) -> Scenario:
    """Section 4.1 gives the area and the counts, and table 4 needs a stop near everyone. The rest is assumed."""
    dice = Dice(seed)
    stops = dice.scatter(STOPS, WIDTH_KM - 2 * WALK_KM, HEIGHT_KM - 2 * WALK_KM, apart_km=WALK_KM)
    places = [place("depot", 0, (-WIDTH_KM / 2, 0))]
    places += [place(kind, number, point) for kind in ("stop", "locker") for number, point in enumerate(stops)]
    for number in range(CUSTOMERS):
        point = dice.near(stops[number % STOPS], 0, WALK_KM)
        places.append(place("customer", number, point, **window(dice, 8, 18, window_h)))
    return planar(places, "li")


def sampled(town: Scenario, customers: int, seed: int) -> Scenario:
    sites = town.of_kind("depot", "stop", "locker")
    return town.model_copy(update={"places": (*sites, *drawn(town.of_kind("customer"), customers, seed))})


def walking(town: Scenario, every: int) -> Scenario:
    """Table 4 fixes who walks: everyone, or every second customer."""
    customers = [
        customer.model_copy(update={"accepts": "door" if number % every else "pickup"})
        for number, customer in enumerate(town.of_kind("customer"))
    ]
    return town.model_copy(update={"places": (*town.of_kind("depot", "stop", "locker"), *customers)})


def findings(bench: Bench) -> Iterator[Finding]:
    towns = [instance(seed) for seed in SEEDS]
    for case, instances, changes, rival, less_co2, less_cost in (
        ("all at the door", towns, DOORS, "truck", "−53.29%", "−33.38%"),
        ("all walk", [walking(town, 1) for town in towns], {}, "fixed-lockers", "−41.85%", "−62.01%"),
        ("half walk", [walking(town, 2) for town in towns], {}, "parked-pickup", "−37.80%", "−32.76%"),
    ):
        ours, other = (bench.run(f"{mode}, {case}", instances, mode, changes) for mode in ("mobile-lockers", rival))
        yield Finding(f"CO2 against `{rival}`, {case}", less_co2, change(co2, ours, other))
        yield Finding(f"Cost against `{rival}`, {case}", less_cost, change(cost, ours, other))
    yield bench.noise(bench.runs["mobile-lockers, all at the door"])
    yield from _windows(bench)
    yield from _objectives(bench, towns[0])
    yield from _robots(bench, towns)


def _windows(bench: Bench) -> Iterator[Finding]:
    """The paper has time windows, but does not say how wide."""
    towns = [instance(seed, window_h=(1,)) for seed in SEEDS]
    ours, other = (bench.run(f"{mode}, 1 h windows", towns, mode, DOORS) for mode in ("mobile-lockers", "truck"))
    yield check("cost against `truck`, windows of 1 h", change(cost, ours, other))
    towns = [walking(instance(seed, window_h=(10,)), 1) for seed in SEEDS]
    ours, other = (bench.run(f"{mode}, all day", towns, mode) for mode in ("mobile-lockers", "fixed-lockers"))
    yield check("CO2 against `fixed-lockers`, windows of all day", change(co2, ours, other))
    towns = [sampled(town, 50, seed=1) for town in towns]
    ours, other = (bench.run(f"{mode}, all day, 50", towns, mode) for mode in ("mobile-lockers", "fixed-lockers"))
    yield check("cost against `fixed-lockers`, all day, 50 customers", change(cost, ours, other))


def _objectives(bench: Bench, town: Scenario) -> Iterator[Finding]:
    samples = [sampled(town, customers, 10 * customers + draw) for customers in (15, 25) for draw in range(5)]
    cheapest = bench.run("small, least cost", samples, "mobile-lockers")
    cleanest = bench.run("small, least CO2", samples, "mobile-lockers", {}, "co2")
    saved, paid = _where_they_differ(cleanest, cheapest)
    yield Finding("Small cases, of 10, where least CO2 and least cost differ", "3", [len(saved)], ".0f")
    yield Finding("In those, CO2 when it is minimised", "−2.41%", saved)
    yield Finding("In those, cost when CO2 is minimised", "+0.3%", paid)
    alone = bench.run("small, least CO2, one locker", samples, "mobile-lockers", {"mobile_locker.count": 1}, "co2")
    saved, paid = _where_they_differ(alone, cheapest)
    yield check("with one locker, cases that differ", [len(saved)], ".0f")
    yield check("in those, CO2", saved)
    yield check("in those, cost", paid)


def _where_they_differ(cleanest: Run, cheapest: Run) -> tuple[list[float], list[float]]:
    pairs = zip(change(co2, cleanest, cheapest), change(cost, cleanest, cheapest), strict=True)
    differing = [pair for pair in pairs if max(map(abs, pair)) > 1e-6]
    return [saved for saved, _ in differing], [paid for _, paid in differing]


def _robots(bench: Bench, towns: list[Scenario]) -> Iterator[Finding]:
    """The corners of figure 4."""
    runs = {
        (km, kmh): bench.run(
            f"robots {km} km, {kmh} km/h",
            towns,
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
