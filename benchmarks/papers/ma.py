"""Ma et al. (2025): what resupply, sidekick drones and a longer promise save in a day (sections 3.3–3.6)."""

from collections.abc import Iterator

from benchmarks.instances import same_day
from benchmarks.papers.runs import OUR_ALNS, Finding, Runner, change, cost, cross_check
from engine import Scenario
from engine.model.settings.fields import NO_LIMIT

MAPS = ("C101", "C201")
ITERATIONS = 7_600  # for each wave; table 3 cools 100 times, in 76 steps
CASES = ((30, 0.015), (30, 0.0075), (60, 0.0075))  # addresses, and orders a minute at each, from table 5
REMOTE_KM = 5  # 25 map units
MODE, NO_RESUPPLY = "same-day", {"same_day.resupply": False}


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


def findings(runner: Runner, c101: Scenario, c201: Scenario) -> Iterator[Finding]:
    days = instances(c101, c201)
    base, no_resupply = runner.run("preset", days, MODE), runner.run("no resupply", days, MODE, NO_RESUPPLY)
    yield Finding("Cost of a day, ¥", "2,210", [cost(plan) for plan in base], ",.0f")
    yield Finding("Cost with resupply, against without", "−37.80%", change(cost, base, no_resupply))
    far = [with_remote_depot(day) for day in days]
    remote, no_resupply = runner.run("remote", far, MODE), runner.run("remote, no resupply", far, MODE, NO_RESUPPLY)
    yield Finding("The same with a remote depot", "−45.75%", change(cost, remote, no_resupply))

    none, four = (runner.run(f"{count} drones", days, MODE, {"truck.drones": count}) for count in (0, 4))
    yield Finding("Cost with 2 drones, against none", "−80.63%", change(cost, base, none))
    yield Finding("Cost with 4 drones, against none", "−86.22%", change(cost, four, none))
    yield Finding("Cost of a day without drones, ¥", "11,603", [cost(plan) for plan in none], ",.0f")
    unlimited = {"truck.drones": 0, "resupply_drone.capacity_kg": NO_LIMIT}
    run = runner.run("0 drones, resupply unlimited", days, MODE, unlimited)
    yield cross_check("the same with no limit on a resupply load", [cost(plan) for plan in run], ",.0f")
    for minutes, paper in ((90, "−65.6%"), (120, "−73.0%")):  # the means of table 7
        run = runner.run(f"promise {minutes} min", days, MODE, {"same_day.promise_min": minutes})
        yield Finding(f"Cost, promise 60 → {minutes} min", paper, change(cost, run, base))
    quickest = runner.run("least time", days, MODE, {}, "time")
    yield Finding("Cost when each wave minimises time", "+14.9% to +44.9%", change(cost, quickest, base))
    for name, changes in (
        ("if every late order pays", {"same_day.late_per_address": False}),
        ("if drones may leave before the truck", {"drone.leaves_with_truck": False}),
        ("by Lastleg's ALNS", OUR_ALNS),
        ("under the `lookahead` policy", {"same_day.policy": "lookahead"}),
    ):
        yield cross_check(f"cost {name}", change(cost, runner.run(name, days, MODE, changes), base))
    yield runner.seed_noise(base)
