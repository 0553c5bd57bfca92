"""Cases for branching that random scenarios seldom reach, with optima worked out on paper."""

import pytest

import engine
from benchmarks.small_instances import INSTANCES, town, truck_drones
from engine.solver.exact import tracker
from tests.exact.cases import BRANCHING_MODES, proven_by_branching, proven_by_milp

# A kilometre takes a minute and costs 1. Nothing else has a price, unless a test sets one.
PLAIN = {
    "roads.detour": 1,
    "prices.electricity_per_kwh": 0,
    "prices.carbon_per_kg": 0,
    "truck.count": 0,
    "ev.speed_kmh": 60,
    "ev.fixed_cost": 0,
    "ev.cost_per_km": 1,
    "ev.cost_per_h": 0,
    "ev.use_per_km": 1,
    "ev.use_per_km_kg": 0,
    "ev.battery_kwh": 1000,
    "ev.reserve": 0,
    "ev.handling_min": 0,
    "robot.fixed_cost": 0,
    "robot.cost_per_km": 0,
    "robot.speed_kmh": 60,
    "robot.service_min": 0,
}
BUSIEST_DRONE_IS_PAID = {"day.moving_time_only": True, "truck.drones": 2, "drone.speed_kmh": 40, "drone.fixed_cost": 0}


def on_a_line(settings, *places):
    """Each place is its id, whose letters give its kind, its position, and any further fields."""
    kinds = {"depot", "stop", "charger", "customer"}
    listed = [
        {"id": id, "kind": next(kind for kind in kinds if id.startswith(kind)), "x": x, "y": 0, **dict(*more)}
        for id, x, *more in places
    ]
    return engine.Scenario.from_dict({"coordinates": "planar", "places": listed}).with_settings(PLAIN | settings)


def van_paths(plan):
    return sorted([visit.place for visit in tour.visits] for tour in plan.tours if tour.type == "ev")


def test_a_van_charges_three_times_in_a_row_and_at_each_charger_twice():
    chargers = [(f"charger{number}", 10 * number) for number in (1, 2, 3)]
    scenario = on_a_line({"ev.battery_kwh": 12}, ("depot", 0), *chargers, ("customer", 35))
    out = ["depot", "charger1", "charger2", "charger3"]
    assert van_paths(proven_by_branching(scenario, "mixed-fleet", "cost")) == [[*out, "customer", *out[::-1]]]


def test_a_second_van_collects_a_robot_if_that_is_cheaper_than_waiting():
    places = ("depot", 0), ("stop", 10), ("customer", 11, {"service_min": 200})
    plan = proven_by_branching(on_a_line({"ev.cost_per_h": 60, "ev.fixed_cost": 50}, *places), "van-robots", "cost")
    assert plan.totals.cost == pytest.approx(2 * (50 + 20 + 20))  # waiting would cost 50 + 20 + 222
    assert van_paths(plan) == [["depot", "stop", "depot"]] * 2


def test_an_empty_van_changes_depots_so_that_the_working_one_can_end_at_the_nearer():
    # Only the far depot opens in time, and it closes before the robot is back.
    depots = ("depot1", 0, {"open": 480, "close": 530}), ("depot2", 12, {"open": 500, "close": 700})
    scenario = on_a_line(
        {"ev.wait_for_robots": True}, *depots, ("stop", 10), ("customer", 11, {"close": 495, "service_min": 60})
    )
    plan = proven_by_branching(scenario, "van-robots", "cost")
    assert van_paths(plan) == [["depot1", "stop", "stop", "depot2"], ["depot2", "depot1"]]


@pytest.mark.parametrize(("battery_kwh", "robots"), [(4, 1), (3, 2)])
def test_a_robot_that_is_taken_along_has_one_charge_for_all_its_stops(battery_kwh, robots):
    robot = {"robot.battery_kwh": battery_kwh, "robot.reserve": 0, "robot.use_per_km": 1, "robot.use_per_km_kg": 0}
    places = ("depot", 0), ("stop1", 10), ("customer1", 11), ("stop2", 20), ("customer2", 21)
    scenario = on_a_line(robot | {"ev.wait_for_robots": True, "robot.fixed_cost": 5}, *places)
    assert proven_by_branching(scenario, "van-robots", "cost").totals.cost == pytest.approx(40 + 5 * robots)


def test_a_van_collects_twice_at_a_stop_that_is_a_shortcut():
    # The only short roads lead from the depot to the first stop and back, and one way round the three stops.
    places = ("depot", 0), ("stop1", 10), ("customer1", 11), ("customer2", 11), ("stop2", 20), ("customer3", 21)
    scenario = on_a_line({"ev.count": 1}, *places, ("stop3", 30), ("customer4", 31))
    short = {("depot", "stop1"), ("stop1", "depot"), ("stop1", "stop2"), ("stop2", "stop3"), ("stop3", "stop1")}
    listed = scenario.places
    road_km = [[0 if a is b else 1 if (a.id, b.id) in short else 50 for b in listed] for a in listed]
    walk_km = [[abs(a.x - b.x) for b in listed] for a in listed]
    scenario = engine.Scenario.from_dict(dict(scenario) | {"road_km": road_km, "walk_km": walk_km})
    ring = ["stop1", "stop2", "stop3"]
    assert van_paths(proven_by_branching(scenario, "van-robots", "cost")) == [["depot", *ring, *ring, "stop1", "depot"]]


def test_the_first_plan_of_a_van_with_many_stops_needs_no_back_up():
    places = [(f"{kind}{number}", 5 * number) for number in range(1, 9) for kind in ("stop", "customer")]
    scenario = on_a_line({"ev.wait_for_robots": True, "ev.count": 1, "truck.count": 1}, ("depot", 0), *places)
    plan = engine.solve(scenario, "van-robots", algorithm="exact", iterations=0)
    assert (plan.totals.shortfall, plan.totals.cost) == ((0, 0), pytest.approx(80))


def test_the_first_plan_needs_no_back_up_where_robots_pay_for_being_early():
    windows = {"windows.hard": False, "windows.wait_if_early": False, "windows.early_per_h": 3}
    scenario = town(3, 12).with_settings(windows | {"robot.radius_km": 5, "robot.speed_kmh": 10})
    assert engine.solve(scenario, "van-robots", algorithm="exact", iterations=0).totals.shortfall == (0, 0)


@pytest.mark.parametrize("mode", BRANCHING_MODES)
def test_stop_before_the_tables_are_filled_gives_a_plan_from_door_to_door(mode, monkeypatch):
    monkeypatch.setattr(tracker, "FIRST_PLAN_SECONDS", 0)
    plan = engine.solve(INSTANCES[mode](2, 9), mode, algorithm="exact", should_stop=lambda: True)
    assert engine.audit(plan) == []
    assert (plan.totals.shortfall[0], plan.search.bound, plan.search.optimal) == (0, 0, False)
    assert plan.search.objective == pytest.approx(plan.totals.cost)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_nine_customers_with_windows_all_over_the_day_are_proven_in_a_few_nodes(seed):
    assert engine.solve(town(seed, 9), "truck-drones", algorithm="exact", iterations=100).search.optimal


@pytest.mark.parametrize("changes", [{}, {"windows.hard": False}, BUSIEST_DRONE_IS_PAID])
@pytest.mark.parametrize("mode", ["truck", "truck-drones"])
def test_both_methods_prove_the_same_optimum(mode, changes):
    scenario = truck_drones(2, 4).with_settings(changes | {"truck.count": 1})
    costs = [prove(scenario, mode, "cost").totals.cost for prove in (proven_by_branching, proven_by_milp)]
    assert costs[0] == pytest.approx(costs[1])
