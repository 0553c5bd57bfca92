"""The race's table and chart, on results written out here."""

from types import SimpleNamespace

from dashboard.views.plan.race import standings
from engine.model.plan import Improvement, SearchRecord
from engine.modes.algorithms import ALGORITHMS
from engine.modes.contestants import contestants
from engine.modes.registry import MODES
from engine.report.charts.convergence import race_chart
from engine.report.tables.plan_figures import effort
from engine.studies.workers.pool import Job
from engine.workspace.race import Race, race_scenario
from engine.workspace.run import JobGroup
from tests.report.cases import town, truck_plan


def result(title, algorithm, steps, unserved=0, **proof):
    cost = steps[-1][1]
    convergence = [Improvement(seconds=at, iteration=0, objective=value, unserved=left) for at, value, left in steps]
    search = SearchRecord(
        algorithm=algorithm, seed=1, iterations=1200, seconds=3, objective=cost, convergence=convergence, **proof
    )
    plan = truck_plan()
    totals = plan.totals.model_copy(update={"cost": cost, "unserved": unserved})
    return JobGroup(title, 1, []), plan.model_copy(update={"totals": totals}), search


RESULTS = [
    result("Pareto GA", "pareto-ga", [(0.1, 50, 1)], unserved=1),
    result("GA-SA", "ga-sa", [(0.1, 70, 1), (0.5, 130, 0), (2, 112.5, 0)]),
    result("Exact", "exact", [(1, 100, 0)], bound=90),
]


def test_a_cheap_plan_that_serves_fewer_comes_last():
    table = standings(RESULTS)
    assert list(table["Algorithm"]) == ["Exact", "GA-SA", "Pareto GA"]
    assert list(table["Behind"]) == ["best", "+¥12.50", "serves fewer"]
    assert list(table["Effort"]) == ["1,200 nodes", "1,200 generations", "1,200 generations"]
    assert list(table["Proof"]) == ["within 10.0% of optimal", "", ""]
    assert "Proof" not in standings(RESULTS[:2])


def test_a_clean_plan_that_leaves_more_to_couriers_is_not_called_best():
    results = []
    for (group, plan, search), couriers, kg in zip(RESULTS[1:], (2, 0), (1, 9), strict=True):
        totals = plan.totals.model_copy(update={"courier_orders": couriers, "co2_kg": kg})
        results.append((group, plan.model_copy(update={"objective": "co2", "totals": totals}), search))
    assert list(standings(results)["Behind"]) == ["best", "more by courier"]


def test_one_step_is_singular():
    assert effort(SearchRecord(algorithm="exact", seed=1, iterations=1, seconds=1)) == "1 node"


def test_a_line_is_dotted_until_every_order_is_placed_and_runs_to_the_end():
    lines = [(line.line.dash, line.x, line.y) for line in race_chart(RESULTS).data if line.name == "GA-SA"]
    assert lines == [("dot", (0.1, 0.5), (70, 130)), ("solid", (0.5, 2, 3), (130, 112.5, 112.5))]


def test_a_race_keeps_the_plans_prices_and_takes_the_algorithms_as_now_set():
    now = town().with_settings({"ga_sa.population": 9, "prices.fuel_per_l": 99})
    settings = race_scenario(truck_plan(), now).settings
    assert (settings.ga_sa.population, settings.prices.fuel_per_l) == (9, 6.68)


def test_a_race_from_a_published_methods_plan_is_the_same_race():
    plan = truck_plan()
    published = plan.scenario.with_settings({"ga_sa.as_published": True, "alns.as_published": True})
    noted = ALGORITHMS["ga-sa"].noting_limits(published, "truck")
    assert noted.notes != plan.scenario.notes
    assert race_scenario(plan.model_copy(update={"scenario": noted}), published) == race_scenario(plan, plan.scenario)


def test_a_race_is_outdated_only_by_settings_that_a_contestant_runs_with():
    chosen = tuple(contestants("truck")[title] for title in ("ALNS", "Exact", "GA-SA", "GA alone"))
    race = Race(town(), [], "", chosen)
    unused = {"ga_sa.as_published": True, "alns.as_published": True, "ga_vns.population": 9, "pareto_ga.vns": False}
    assert not race.is_outdated(town().with_settings(unused))
    assert race.is_outdated(town().with_settings({"ga_sa.population": 9}))
    assert race.is_outdated(town().with_settings({"pareto_ga.mutation": 0.5}))


def test_the_rules_that_exact_lacks_are_off_for_its_rivals_too():
    scenario = town().with_settings({"truck.min_paid_h": 4})
    scenario = scenario.model_copy(update={"automatic_rules": ("truck.min_paid_h",)})
    plan, pool = truck_plan().model_copy(update={"scenario": scenario}), SimpleNamespace(stop=list, submit=Job)
    alns, exact = (contestants("truck")[title] for title in ("ALNS", "Exact"))
    for chosen, paid_h in ([alns], 4), ([alns, exact], 0):
        race = Race.start(pool, plan, scenario, chosen, 1, None)
        assert {job.request.scenario.settings.truck.min_paid_h for job in race.jobs} == {paid_h}
        assert race.is_for(plan)
        assert len(race.notes) == (exact in chosen)


def test_the_papers_baselines_race_too_and_exact_says_why_it_cannot():
    assert list(contestants("van-robots")) == [
        "ALNS",
        "GA-VNS",
        "Exact",
        "GA-VNS as published",
        "GA alone",
        "VNS alone",
        "SA alone",
    ]
    exact, mode = contestants("truck-drones")["Exact"], MODES["truck-drones"]
    assert exact.refusal(town(), mode) is None
    assert "traffic" in exact.refusal(town().with_settings({"roads.traffic": "peaks"}), mode)
