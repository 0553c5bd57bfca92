"""Small days with vehicle types, reloads, windows and couriers, worked out on paper. Vehicles do a km a minute."""

import pytest

import engine
from engine.model.settings.presets import with_automatic_preset
from engine.modes.options import Options
from engine.modes.registry import STANDARD_MODES
from engine.modes.solve import solve_with
from tests.solver.test_properties import check_search_against_ledger
from tests.solver.test_worked_cases import BARE, ROAD, stops_of

BY_KM = {f"{group}.cost_per_km": 1 for group in ("truck", "ev", "cargo_bike", "mobile_locker")}
PAID = {"truck.count": 1, "truck.cost_per_h": 60, "ev.count": 0}


def door(id, x, y, **fields):
    return {"id": id, "kind": "customer", "x": x, "y": y, "weight_kg": 50} | fields


def scenario_of(places, changes, vehicles=()):
    settings = BARE | {"cargo_bike": ROAD, "mobile_locker": ROAD}
    places = [{"id": "D", "kind": "depot", "x": 0, "y": 0}, *places]
    data = {"coordinates": "planar", "places": places, "settings": settings, "vehicles": vehicles}
    return engine.Scenario.from_dict(data).with_settings(changes)


def solve(mode, places, changes, vehicles=(), **options):
    return engine.solve(scenario_of(places, changes, vehicles), mode, **{"iterations": 1000} | options)


def test_each_order_gets_the_type_that_its_size_skill_and_depot_call_for():
    vehicles = [
        {"name": "Lorry", "like": "truck", "count": 1, "cost_per_km": 3, "depot": "D"},
        {"name": "Fridge van", "like": "ev", "count": 1, "cost_per_km": 2, "capacity_kg": 60, "skills": ["cold"]},
        {"name": "Bike", "like": "cargo_bike", "count": 1, "capacity_m3": 0.5, "depot": "E"},
    ]
    depot = {"id": "E", "kind": "depot", "x": 30, "y": 0}
    orders = [door("heavy", 0, 5, weight_kg=500), door("cold", 0, -5, skills=["cold"]), door("small", 32, 0)]
    plan = solve("own-fleet", [depot, *orders], BY_KM, vehicles)
    assert {tour.vehicle: stops_of(tour) for tour in plan.tours} == {
        "Lorry 1": ["D", "heavy", "D"],
        "Fridge van 1": ["D", "cold", "D"],
        "Bike 1": ["E", "small", "E"],
    }
    assert plan.totals.cost == pytest.approx(3 * 10 + 2 * 10 + 4)


def test_goods_that_are_ready_later_go_on_a_second_trip():
    """The truck serves a on time, is back at 08:30, reloads until 08:45 and waits for b's goods until 09:00."""
    orders = [door("a", 10, 0, close=500), door("b", 11, 0, ready_at=540)]
    plan = solve("truck", orders, PAID | {"truck.reloads": 1, "truck.reload_min": 15})
    assert stops_of(plan.tours[0]) == ["D", "a", "D", "b", "D"]
    assert (plan.tours[0].visits[2].depart, plan.totals.cost) == pytest.approx((540, 562 - 490))


def test_a_mobile_locker_reloads_and_calls_at_the_same_stop_again():
    places = [{"id": "S", "kind": "stop", "x": 10, "y": 0}, *(door(id, 10, 0.1, accepts="pickup") for id in "abcd")]
    locker = {"count": 1, "capacity_parcels": 2, "reloads": 1, "returns": False}
    changes = BY_KM | {f"mobile_locker.{name}": value for name, value in locker.items()} | {"pickup.cost_per_order": 0}
    plan = solve("mobile-lockers", places, changes)
    assert [stops_of(tour) for tour in plan.tours] == [["D", "S", "D", "S"]]
    assert plan.totals.cost == pytest.approx(30)


def test_a_van_charges_between_its_trips_since_a_reload_does_not_charge_it():
    van = {"truck.count": 0, "ev.count": 1, "ev.capacity_kg": 50, "ev.reloads": 1}
    places = [{"id": "E", "kind": "charger", "x": 0, "y": 1}, door("a", 10, 0), door("b", 0, 10)]
    plan = solve("mixed-fleet", places, BY_KM | van | {"ev.battery_kwh": 25, "ev.use_per_km": 1})
    assert "E" in stops_of(plan.tours[0])
    assert (plan.totals.unserved, plan.totals.cost) == (0, pytest.approx(40))


def test_a_one_way_tour_does_not_end_at_the_charger_that_a_longer_one_needed():
    """Nothing costs anything, so the search has no saving to gain by deleting the stop."""
    places = [door("a", 10, 0), {"id": "E", "kind": "charger", "x": 20, "y": 0}, door("b", 40, 0)]
    van = {"truck.count": 0, "ev.count": 1, "ev.battery_kwh": 25, "ev.use_per_km": 1, "ev.returns": False}
    tours = solve("mixed-fleet", places, van | {"ev.cost_per_km": 1}).tours
    assert stops_of(tours[0]) == ["D", "a", "E", "b"]
    shorter = scenario_of([*places[:2], door("c", 5, 0)], van)
    plan = solve_with(shorter, "mixed-fleet", Options(iterations=200, warm_starts=(tours,)))
    assert stops_of(plan.tours[0])[-1] in "ac"


def test_a_reload_keeps_goods_fresh():
    """Goods last 15 minutes, so each door needs a trip of its own."""
    cold = {"enabled": True, "decay_per_h": 0.4, "min_freshness": 0.9, "value_per_kg": 0}
    changes = PAID | {"truck.reloads": 1} | {f"cold_chain.{name}": value for name, value in cold.items()}
    plan = solve("truck", [door("a", 10, 0), door("b", 10, 8)], changes)
    assert (plan.totals.unserved, stops_of(plan.tours[0]).count("D")) == (0, 3)


@pytest.mark.parametrize("mode", STANDARD_MODES)
def test_every_mode_takes_the_window_that_saves_waiting(mode):
    orders = [door("a", 10, 0, open=720, close=720), door("b", 20, 0, open=500, close=505, more_windows=[[780, 800]])]
    orders = [order | {"truck_only": True} for order in orders]
    assert solve(mode, orders, PAID).totals.cost == pytest.approx(10 + 60 + 20)


def test_of_two_windows_that_cost_the_same_the_earlier_is_used():
    orders = [door(f"c{x}", x, 0, open=480, close=700, more_windows=[[900, 1000]]) for x in range(1, 9)]
    plan = solve("truck", orders, BY_KM | {"truck.count": 1})
    assert max(delivery.at for delivery in plan.deliveries) < 700


@pytest.mark.parametrize("iterations", [0, 1000])
@pytest.mark.parametrize(("price", "cost", "outsourced"), [(15, 5 * 15, 5), (25, 100 + 20, 0)])
def test_couriers_take_all_or_none_where_no_single_order_pays_for_the_truck(price, cost, outsourced, iterations):
    orders = [door(f"c{number}", 10, 0, courier_cost=price) for number in range(5)]
    plan = solve("truck", orders, BY_KM | {"truck.fixed_cost": 100}, iterations=iterations)
    assert (plan.totals.cost, len(plan.by_courier)) == (pytest.approx(cost), outsourced)


def test_under_another_objective_a_courier_takes_only_what_would_be_unserved():
    """The truck has room for two. It must take the order without a price, although that is the farthest."""
    orders = [door("near", 1, 0, courier_cost=0), door("left", -2, 0, courier_cost=0), door("far", 30, 0)]
    plan = solve("truck", orders, BY_KM | {"truck.count": 1, "truck.capacity_kg": 100}, objective="distance")
    assert (plan.by_courier, plan.unserved, plan.totals.road_km) == (("left",), (), pytest.approx(60))


def test_a_free_courier_is_back_up_and_never_replaces_the_modes_own_equipment():
    stop = {"id": "S", "kind": "stop", "x": 10, "y": 0}
    orders = [door("near", 10, 0.1, weight_kg=1, courier_cost=0), door("remote", -10, 0, courier_cost=5)]
    plan = solve("mobile-lockers", [stop, *orders], BY_KM)
    assert (plan.by_courier, plan.totals.backup_orders) == (("remote",), 1)


def test_the_fleet_does_without_a_van_and_not_without_the_only_one_with_a_lift():
    """Dropping the shortest route would leave the lift's order unserved. The bike can take a van's orders in trips."""
    vehicles = [
        {"name": "Lift van", "like": "truck", "count": 1, "fixed_cost": 500, "capacity_kg": 50, "skills": ["lift"]},
        {"name": "Van", "like": "truck", "count": 1, "fixed_cost": 500, "capacity_kg": 4000},
        {"name": "Bike", "like": "cargo_bike", "count": 1, "fixed_cost": 10, "capacity_kg": 1000, "reloads": 3},
    ]
    orders = [door(f"c{x} {y}", x / 10, y / 10) for x in range(1, 11) for y in range(8)]
    plan = solve("own-fleet", [door("piano", -1, 0, skills=["lift"]), *orders], BY_KM, vehicles, iterations=2000)
    assert (plan.totals.unserved, {tour.vehicle_type for tour in plan.tours}) == (0, {"Lift van", "Bike"})


def test_a_warm_start_keeps_its_types_reloads_and_windows():
    vehicles = [{"name": name, "like": "truck", "count": 1, "capacity_kg": 100, "reloads": 3} for name in "AB"]
    orders = [door(f"c{x}", x, x % 3, open=480, close=490, more_windows=[[600 + 9 * x, 900]]) for x in range(1, 13)]
    scenario = scenario_of(orders, BY_KM | {"truck.cost_per_h": 30}, vehicles)
    plan = engine.solve(scenario, "own-fleet", iterations=3000)
    again = solve_with(scenario, "own-fleet", Options(iterations=0, warm_starts=(plan.tours,)))
    assert again.search.convergence[-1].objective == pytest.approx(plan.totals.cost)


def test_exact_refuses_what_it_has_no_model_of():
    with pytest.raises(engine.InputError, match="no model of the orders' courier_cost"):
        solve("truck-drones", [door("a", 1, 0, courier_cost=0)], {}, algorithm="exact")
    with pytest.raises(engine.InputError, match=r"Set mobile_locker\.returns to true"):
        solve("mobile-lockers", [door("a", 1, 0)], {"mobile_locker.returns": False}, algorithm="exact")


def test_exact_switches_off_a_load_space_that_only_the_automatic_preset_set():
    scenario = with_automatic_preset(scenario_of([door("a", 1, 0, volume_m3=0.1)], {}))
    plan = engine.solve(scenario, "truck-drones", algorithm="exact")
    assert any("switched off" in note and "truck.capacity_m3" in note for note in plan.notes)
    with pytest.raises(engine.InputError, match=r"no model of truck\.capacity_m3"):
        engine.solve(scenario.with_settings({"truck.capacity_m3": 5}), "truck-drones", algorithm="exact")


def test_a_published_genetic_method_says_which_choices_it_does_not_search():
    plan = solve(
        "truck",
        [door("a", 1, 0, courier_cost=0)],
        {"truck.reloads": 1, "ga_sa.as_published": True},
        algorithm="ga-sa",
        iterations=1,
    )
    assert "GA-SA uses reloads and couriers only for orders that it cannot serve otherwise." in plan.notes


def test_a_warm_start_may_have_lost_most_of_its_trips():
    orders = [door(f"c{x}", x, 0) for x in range(1, 9)]
    changes = BY_KM | {"truck.count": 1, "truck.capacity_kg": 50, "truck.reloads": 9}
    tours = solve("truck", orders, changes).tours
    plan = solve_with(scenario_of(orders[3:5], changes), "truck", Options(iterations=0, warm_starts=(tours,)))
    assert plan.totals.cost == pytest.approx(2 * (4 + 5))


@pytest.mark.parametrize("threads", [1, 2])
def test_long_routes_with_reloads_and_windows_pass_their_audit(threads):
    """Long routes with morning and evening windows get the shift penalty, and each thread chooses its own windows."""
    orders = [
        door(
            f"c{n}", n % 15 / 5, n // 15 / 5, open=480 + n % 2 * 500, close=700 + n % 2 * 500, more_windows=[[800, 810]]
        )
        for n in range(150)
    ]
    changes = PAID | {"truck.count": 2, "truck.capacity_kg": 1000, "truck.reloads": 4, "truck.fixed_cost": 100}
    check_search_against_ledger(solve("truck", orders, BY_KM | changes, threads=threads, iterations=2000))
