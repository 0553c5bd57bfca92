"""Ma et al. (2025): what resupply, sidekick drones and a longer promise save in a day (sections 3.3–3.6)."""

from collections.abc import Iterator

from benchmarks.instances import same_day
from benchmarks.papers.runs import Bench, Finding, change, check, cost
from engine import Scenario
from engine.model.fields import NO_LIMIT

MAPS = ("C101", "C201")
ITERATIONS = 10_000  # for each wave
CASES = ((30, 0.015), (30, 0.0075), (60, 0.0075))  # addresses, and orders a minute at each, from table 5
REMOTE_KM = 5  # 25 map units
MODE, FETCHING = "same-day", {"same_day.resupply": False}


def instances(*maps: Scenario) -> list[Scenario]:
    cases = [(solomon, *case) for case in CASES for solomon in maps]
    return [
        same_day(solomon, addresses, day)
        .with_preset("ma")
        .with_settings({"same_day.orders_per_h": 60 * addresses * rate})
        for day, (solomon, addresses, rate) in enumerate(cases, 1)
    ]


def with_remote_depot(day: Scenario) -> Scenario:
    places = [
        place.model_copy(update={"y": place.point[1] - REMOTE_KM}) if place.kind == "depot" else place
        for place in day.places
    ]
    return day.model_copy(update={"places": tuple(places)})


def findings(bench: Bench, c101: Scenario, c201: Scenario) -> Iterator[Finding]:
    days = instances(c101, c201)
    base, fetching = bench.run("preset", days, MODE), bench.run("no resupply", days, MODE, FETCHING)
    yield Finding("Cost of a day, ¥", "2,210", [cost(plan) for plan in base], ",.0f")
    yield Finding("Cost with resupply, against without", "−37.80%", change(cost, base, fetching))
    far = [with_remote_depot(day) for day in days]
    remote, fetching = bench.run("remote", far, MODE), bench.run("remote, no resupply", far, MODE, FETCHING)
    yield Finding("The same with a remote depot", "−45.75%", change(cost, remote, fetching))

    none, four = (bench.run(f"{count} drones", days, MODE, {"truck.drones": count}) for count in (0, 4))
    yield Finding("Cost with 2 drones, against none", "−80.63%", change(cost, base, none))
    yield Finding("Cost with 4 drones, against none", "−86.22%", change(cost, four, none))
    yield Finding("Cost of a day without drones, ¥", "11,603", [cost(plan) for plan in none], ",.0f")
    unlimited = {"truck.drones": 0, "resupply_drone.capacity_kg": NO_LIMIT}
    run = bench.run("0 drones, resupply unlimited", days, MODE, unlimited)
    yield check("the same with no limit on a resupply load", [cost(plan) for plan in run], ",.0f")
    for minutes, paper in ((90, "−65.6%"), (120, "−73.0%")):  # the means of table 7
        run = bench.run(f"promise {minutes} min", days, MODE, {"same_day.promise_min": minutes})
        yield Finding(f"Cost, promise 60 → {minutes} min", paper, change(cost, run, base))
    quickest = bench.run("least time", days, MODE, {}, "time")
    yield Finding("Cost when each wave minimises time", "+14.9% to +44.9%", change(cost, quickest, base))
    ahead = bench.run("lookahead", days, MODE, {"same_day.policy": "lookahead"})
    yield check("cost under the `lookahead` policy", change(cost, ahead, base))
    yield bench.noise(base)
