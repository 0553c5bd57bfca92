"""Going on from earlier plans: repricing them, keeping their sites, and `start_from`."""

from pathlib import Path

import pytest

import engine
from engine import InputError
from engine.modes.options import Options
from engine.studies import entries as entries_module
from engine.studies.compared_search import RETRY_SHARE
from engine.studies.entries import Entry, prepare_entries
from engine.studies.warm_starts import SHORT_SHARE, WarmStarts
from engine.studies.workers.requests import Request, execute
from engine.travel.matrices import with_places
from tests.studies.scenarios import single_order, town

FIXTURES = Path(__file__).parents[1] / "fixtures"
TOWN = town(16)
MODES = ["truck", "fixed-lockers", "van-robots"]
CHEAP_LOCKERS = {"locker.fixed_cost": 0, "locker.power_w": 0, "pickup.cost_per_order": 0, "pickup.max_share": 1}
TRUCK = Entry.parse("truck")


@pytest.fixture(scope="module")
def earlier():
    return engine.compare(TOWN.with_settings(CHEAP_LOCKERS), MODES, iterations=400, threads=1)


@pytest.fixture
def searches(monkeypatch):
    """Records the mode and options of each search, and makes it short."""
    seen, solve_with = [], entries_module.solve_with

    def record(scenario, mode, options, *others):
        seen.append((mode, options))
        return solve_with(scenario, mode, Options(iterations=0, warm_starts=options.warm_starts), *others)

    monkeypatch.setattr(entries_module, "solve_with", record)
    return seen


def repriced(earlier, scenario):
    starts, (completed, entries) = WarmStarts(earlier.plans), prepare_entries(scenario, MODES)
    completed = starts.with_sites(scenario, completed, entries)
    return [starts.repriced(entry, entries, completed, "cost") for entry in entries]


def rank(plan):
    return plan.totals.rank_key(plan.objective)


def with_new_order(scenario):
    return with_places(scenario, [*scenario.places, {"id": "new", "kind": "customer", "x": 1, "y": 1}])


def test_a_price_reprices_the_same_tours_with_their_sites_and_their_way_of_waiting(earlier):
    lockers = earlier.plans[1].totals.lockers
    plans = repriced(earlier, TOWN.with_settings(CHEAP_LOCKERS | {"locker.fixed_cost": 1000}))  # none is suggested now
    more = [plan.totals.cost - old.totals.cost for plan, old in zip(plans, earlier.plans, strict=True)]
    assert lockers and more == pytest.approx([0, 1000 * lockers, 0])
    assert [engine.audit(plan) for plan in plans] == [[]] * 3
    assert plans[2].scenario.settings.ev == earlier.plans[2].scenario.settings.ev


@pytest.mark.parametrize(
    "change",
    [
        lambda scenario: scenario.with_settings({"truck.speed_kmh": 11, "ev.speed_kmh": 11}),
        lambda scenario: with_places(scenario, scenario.places[:-1]),
        lambda scenario: with_places(scenario, [scenario.places[0].model_copy(update={"x": 1}), *scenario.places[1:]]),
        with_new_order,
    ],
    ids=["speed", "deleted order", "dragged depot", "new order"],
)
def test_plans_that_no_longer_fit_are_not_repriced_but_are_good_starts(earlier, change):
    scenario = change(TOWN.with_settings(CHEAP_LOCKERS))
    assert repriced(earlier, scenario) == [None] * 3
    warm, cold = (engine.compare(scenario, MODES, iterations=0, start_from=start) for start in (earlier, None))
    assert sum(plan.totals.cost for plan in warm.plans) < sum(plan.totals.cost for plan in cold.plans)
    assert [(engine.audit(plan), plan.unserved) for plan in warm.plans] == [([], ())] * 3


@pytest.mark.parametrize("stopped", [False, True])
def test_no_mode_ends_worse_than_its_earlier_plan(earlier, stopped):
    scenario = TOWN.with_settings(CHEAP_LOCKERS)
    again = engine.compare(scenario, MODES, seed=2, iterations=1, start_from=earlier, should_stop=lambda: stopped)
    assert all(rank(new) <= rank(old) for new, old in zip(again.plans, earlier.plans, strict=True))
    assert again.plans[0].scenario.places == earlier.plans[0].scenario.places


def test_a_seed_and_iterations_repeat(earlier):
    one, other = (engine.compare(TOWN, MODES, iterations=50, threads=n, start_from=earlier.plans) for n in (1, 2))
    assert [plan.tours for plan in one.plans] == [plan.tours for plan in other.plans]


def test_equipment_that_begins_to_pay_is_taken_up():
    costly = TOWN.with_settings({"locker.fixed_cost": 1000, "drone.fixed_cost": 1000})
    modes, cheap = ["fixed-lockers", "truck-drones"], TOWN.with_settings(CHEAP_LOCKERS | {"drone.fixed_cost": 0})
    before = engine.compare(costly, modes, iterations=200)
    after = engine.compare(cheap, modes, iterations=200, start_from=before)
    assert not any(plan.totals.lockers or plan.totals.drones for plan in before.plans)
    assert after.plans[0].totals.lockers and after.plans[1].totals.drones


def test_a_suggested_depot_stays_where_it_was():
    bare = with_places(TOWN, TOWN.of_kind("customer"))
    plan = engine.solve(bare, "truck", iterations=0)
    (depot,) = plan.scenario.of_kind("depot")
    fewer = with_places(bare, [order for order in bare.places if order.point != depot.point])
    assert engine.solve(fewer, "truck", iterations=0, start_from=plan).scenario.of_kind("depot") == [depot]


def test_another_town_under_the_same_name_and_ids_gets_its_own_depot_and_the_whole_budget(searches):
    orders = TOWN.of_kind("customer")
    earlier = engine.solve(with_places(TOWN, orders), "truck")
    elsewhere = with_places(TOWN, [order.model_copy(update={"x": order.x + 300}) for order in orders])
    plan = engine.solve(elsewhere, "truck", start_from=earlier)
    assert (plan.unserved, searches[-1][1].share) == ((), 1)


def test_only_a_mode_with_an_earlier_plan_gets_the_short_budget(earlier):
    starts, trucks = WarmStarts(earlier.plans), earlier.plans[0].tours
    assert starts.options(TRUCK, TOWN, Options()) == Options(warm_starts=(trucks,), share=SHORT_SHARE)
    assert starts.options(Entry.parse("truck-drones"), TOWN, Options()) == Options(warm_starts=(trucks,))
    assert starts.options(TRUCK, TOWN, Options("co2")).share == 1
    assert starts.options(TRUCK, with_new_order(TOWN), Options()).share == pytest.approx(SHORT_SHARE + 1 / 17)


@pytest.mark.parametrize("budget", [{"effort": "normal"}, {"effort": "quick"}, {"seconds": 3}, {"iterations": 7}])
def test_an_explicit_budget_holds(earlier, searches, budget):
    engine.solve(TOWN, "truck", start_from=earlier, **budget)
    engine.solve(TOWN, "truck", start_from=earlier)
    starts = (earlier.plans[0].tours,)
    assert searches[0][1] == Options(warm_starts=starts, **budget)
    assert searches[1][1].share < 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "ga-sa"}, "ga-sa cannot start from an earlier plan"),
        ({"mode": "same-day"}, "same-day cannot start from an earlier plan"),
        ({"start_from": []}, "no plans to start from"),
        ({"start_from": "result.json"}, "not a str"),
        ({"start_from": TOWN}, "not a Scenario"),
        ({"scenario": single_order()}, "is for 'Town', and shares no order with 'Errand'"),
        ({"scenario": engine.load("pingtan")}, "shares no order"),  # it has orders of the same ids
    ],
)
def test_a_start_that_would_be_ignored_is_refused(earlier, arguments, message):
    with pytest.raises(InputError, match=message):
        engine.solve(**{"scenario": TOWN, "mode": "truck", "start_from": earlier} | arguments)


@pytest.mark.parametrize("name", ["plan-format-1.json", "plan-format-1-fleet.json", "plan-format-1-region.json"])
def test_plans_of_format_1_are_starts(name):
    plan = engine.Plan.open(FIXTURES / name)
    assert rank(engine.solve(plan.scenario, plan.mode, iterations=0, start_from=plan)) <= rank(plan)


def test_a_comparison_gives_drones_their_whole_budget_only_if_a_trial_uses_them(searches):
    for cost, count in (1000, 1), (0, 2):
        searches.clear()
        engine.compare(town(60).with_settings({"drone.fixed_cost": cost}), ["truck", "sidekick-drones"], threads=1)
        budgets = [
            options.seconds for mode, options in searches if mode == "sidekick-drones" and options.iterations != 0
        ]
        assert len(budgets) == count and budgets[0] < 1 and budgets[1:] == [None] * (count - 1)


def test_vans_that_wait_start_several_times_within_their_budget(searches):
    scenario, entry = town(40), Entry.parse("van-robots:ev.wait_for_robots=true")
    engine.compare(scenario, str(entry), threads=1)
    *starts, last = (options for _, options in searches)
    assert len({options.seed for options in starts}) >= 4 and last.warm_starts
    assert sum(options.seconds for _, options in searches) == pytest.approx(entry.default_seconds(scenario))


def test_a_short_search_that_needs_a_vehicle_more_goes_on_unless_the_load_explains_it(earlier, searches):
    kg = sum(order.weight_kg for order in TOWN.of_kind("customer"))
    for change, count in ({"truck.service_min": 40}, 2), ({"truck.capacity_kg": 0.7 * kg}, 1):
        searches.clear()
        plan = engine.solve(TOWN.with_settings(change), "truck", start_from=earlier)
        assert plan.totals.vehicles > earlier.plans[0].totals.vehicles and len(searches) == count


def test_a_worker_goes_on_too_in_a_comparison_without_trucks(earlier, searches):
    scenario = TOWN.with_settings({"truck.service_min": 40})
    execute(Request(TRUCK, scenario, WarmStarts(earlier.plans).options(TRUCK, scenario, Options())), None, bool)
    assert [options.share for _, options in searches] == [SHORT_SHARE, RETRY_SHARE]


@pytest.mark.parametrize("is_same_way", [True, False])
def test_vans_get_their_whole_budget_if_they_change_between_waiting_and_driving_on(earlier, searches, is_same_way):
    waited = earlier.plans[2].scenario.settings.ev.wait_for_robots
    scenario = TOWN.with_settings({"ev.wait_for_robots": waited == is_same_way})
    engine.solve(scenario, "van-robots", start_from=earlier)
    share = sum(options.seconds for _, options in searches) / Entry.parse("van-robots").default_seconds(scenario)
    assert share < 0.5 if is_same_way else share == pytest.approx(1)
