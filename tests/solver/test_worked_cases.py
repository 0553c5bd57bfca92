"""Small scenarios whose best plan can be worked out on paper, through the whole of `solve`."""

import pytest

import engine
from engine.modes.registry import MODES

FREE = {"fixed_cost": 0, "cost_per_km": 0, "service_min": 0}
ROAD = {**FREE, "speed_kmh": 60, "cost_per_h": 0, "use_per_km": 0, "use_per_km_kg": 0}
BARE = {
    "prices": {"fuel_per_l": 0, "electricity_per_kwh": 0, "carbon_per_kg": 0},
    "roads": {"detour": 1},
    "truck": ROAD,
    "ev": {**ROAD, "reserve": 0, "handling_min": 0},
    "robot": {**FREE, "speed_kmh": 6, "use_per_km": 0, "use_per_km_kg": 0},
    "drone": {**FREE, "speed_kmh": 60, "altitude_m": 0},
}


def solve(mode, places, changes, iterations=2000):
    """Places are (id, kind, x, y) with further fields in a dict; the depot D is at the origin."""
    rows = [
        {"id": id, "kind": kind, "x": x, "y": y, **(more[0] if more else {})}
        for id, kind, x, y, *more in [("D", "depot", 0, 0), *places]
    ]
    vehicles = [{"name": "Van", "like": "truck"}] * (mode == "own-fleet")
    scenario = engine.Scenario.from_dict(
        {"coordinates": "planar", "places": rows, "settings": BARE, "vehicles": vehicles}
    )
    return engine.solve(scenario.with_settings(changes), mode, iterations=iterations)


def stops_of(tour):
    return [visit.place for visit in tour.visits]


VANS_ONLY = {"truck.count": 0, "ev.battery_kwh": 50, "ev.use_per_km": 1, "ev.cost_per_km": 1, "ev.charge_kw": 600}


def test_a_van_follows_a_long_chain_of_chargers_that_first_leads_away():
    chargers = [(0, 45), (45, 45), (90, 45), (120, 15)]
    places = [(f"E{number}", "charger", *point) for number, point in enumerate(chargers)] + [("a", "customer", 120, 0)]
    plan = solve("mixed-fleet", places, VANS_ONLY)
    assert stops_of(plan.tours[0]) == ["D", "E0", "E1", "E2", "E3", "a", "E3", "E2", "E1", "E0", "D"]
    assert plan.totals.cost == pytest.approx(2 * (3 * 45 + 30 * 2**0.5 + 15))


def test_a_customer_beyond_every_charger_gets_a_reason_and_the_rest_are_served():
    places = [("E", "charger", 40, 0), ("near", "customer", 60, 0), ("far", "customer", 70, 0)]
    plan = solve("mixed-fleet", places, VANS_ONLY)
    assert stops_of(plan.tours[0]) == ["D", "E", "near", "E", "D"]
    assert [entry.place for entry in plan.unserved] == ["far"]
    assert "no chain of chargers" in plan.unserved[0].reason


def test_a_truck_leaves_just_in_time_when_waiting_is_paid():
    plan = solve("truck", [("a", "customer", 12, 0, {"open": 700})], {"truck.cost_per_h": 60})
    assert (plan.tours[0].visits[0].depart, plan.totals.cost) == pytest.approx((688, 24))


def test_a_relief_van_fetches_a_slow_robot():
    """The robot is out for 200 minutes. Two vans drive 20 minutes each, rather than one waiting."""
    places = [("S", "stop", 10, 0), ("a", "customer", 10, 10)]
    changes = {"robot.radius_km": 10, "ev.cost_per_h": 60, "ev.fixed_cost": 50}
    assert solve("van-robots", places, changes).totals.cost == pytest.approx(2 * (50 + 20))
    assert solve("van-robots", places, {**changes, "ev.count": 1}).totals.cost == pytest.approx(50 + 220)


def test_vans_collect_each_others_robots():
    """The early windows need a van at each stop by 08:10. Their robots are back at 08:30 and at 10:10.

    Waiting for its own would take the vans 40 and 140 minutes. Better, one goes straight home in 20, and the other
    fetches both, 16 km apart, and is home at 10:20 as it would have been.
    """
    places = [("S", "stop", 6, 8), ("T", "stop", 6, -8)]
    places += [("a", "customer", 6, 9, {"close": 500}), ("b", "customer", 6, -14, {"close": 550})]
    plan = solve("van-robots", places, {"robot.radius_km": 6, "ev.count": 2, "truck.count": 0, "ev.cost_per_h": 60})
    assert plan.totals.cost == pytest.approx(20 + 140)
    collected = sorted(sum(len(visit.collects) for visit in tour.visits) for tour in plan.tours if tour.type == "ev")
    assert collected == [0, 2]


def test_a_sidekick_flies_on_while_the_truck_drives():
    places = [("heavy", "customer", 8, 0, {"weight_kg": 20}), ("a", "customer", 4, 3)]
    plan = solve("sidekick-drones", places, {"truck.cost_per_h": 60, "truck.count": 1, "drone.range_km": 9.99})
    assert plan.totals.cost == pytest.approx(18)  # out of range, so the truck goes round the triangle
    plan = solve("sidekick-drones", places, {"truck.cost_per_h": 60, "truck.count": 1, "drone.range_km": 10})
    assert plan.totals.cost == pytest.approx(16)  # ten minutes in the air fit into the truck's sixteen
    assert plan.totals.air_km == pytest.approx(10)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("places", "changes", "unserved"),
    [
        ([], {}, 0),
        ([("a", "customer", 0, 0)], {}, 0),
        ([(f"c{number}", "customer", 1, 1) for number in range(30)], {}, 0),
        ([("a", "customer", 1, 1)], {"truck.count": 0, "ev.count": 0, "mobile_locker.count": 0}, 1),
        ([("a", "customer", 5000, 0)], {}, 1),
    ],
    ids=["no customers", "at the depot", "all at one spot", "no vehicles", "out of reach"],
)
def test_degenerate_scenarios_give_a_plan(mode, places, changes, unserved):
    plan = solve(mode, places, changes)
    assert (plan.totals.orders, plan.totals.unserved) == (len(places), unserved)
    assert engine.audit(plan) == []


@pytest.mark.parametrize(("per_address", "first", "late_min"), [(False, "a0", 3 * 5 + 12), (True, "b", 2 + 9)])
def test_three_late_orders_at_one_address_go_first_only_if_each_pays(per_address, first, late_min):
    places = [*((f"a{number}", "customer", 5, 0) for number in range(3)), ("b", "customer", -2, 0)]
    same_day = {"late_per_address": per_address, "promise_min": 0, "first_dispatch": 480, "load_min": 0}
    changes = {
        f"same_day.{name}": value for name, value in (same_day | {"resupply": False, "policy": "myopic"}).items()
    }
    changes |= {"truck.drones": 0, "windows.late_per_h": 60, "windows.late_per_order": 0}
    plan = solve("same-day", places, changes, iterations=100)
    assert (stops_of(plan.tours[0])[1], plan.totals.cost) == (first, pytest.approx(late_min))


@pytest.mark.parametrize(("moving_only", "drones", "cost"), [(False, 0, 20), (True, 1, 8 + 6)])
def test_a_slow_drone_pays_only_if_its_truck_waits_for_free(moving_only, drones, cost):
    """The truck must drive 4 km to h. Going on to a takes 12 minutes; a drone takes 6, and 20 at the door."""
    places = [("h", "customer", 4, 0, {"truck_only": True}), ("a", "customer", 10, 0)]
    drone = {"drone.speed_kmh": 120, "drone.service_min": 20, "drone.cost_per_km": 0.5}
    plan = solve("truck-drones", places, drone | {"truck.cost_per_h": 60, "day.moving_time_only": moving_only}, 200)
    assert (plan.totals.drones, plan.totals.cost) == (drones, pytest.approx(cost))
