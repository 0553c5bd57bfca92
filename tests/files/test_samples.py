from collections import Counter

import numpy as np
import pytest

import engine
from data.make_samples import FOLDER, MAKERS, sample_text
from engine.files.samples import SAMPLES, open_sample
from engine.travel.travel import Travel


def solved(name, mode, iterations=500):
    return engine.solve(open_sample(name), mode, iterations=iterations)


def test_every_sample_is_listed_generated_and_saved():
    assert list(SAMPLES) == list(MAKERS)
    assert set(SAMPLES) == {path.stem for path in FOLDER.glob("*.json")}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_what_the_script_makes(name):
    assert (FOLDER / f"{name}.json").read_text(encoding="utf-8") == sample_text(name), "Run `make samples`."


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_says_it_is_synthetic_and_trucks_can_serve_it(name):
    plan = solved(name, "truck")
    assert "synthetic" in plan.notes[0]
    assert plan.unserved == ()


def test_an_unknown_sample_gets_the_nearest_name():
    with pytest.raises(engine.InputError, match="Did you mean 'suburb'"):
        open_sample("suburbs")


@pytest.mark.parametrize(("name", "counts"), [("pingtan", (85, 11, 1)), ("van-robots", (100, 10, 2))])
def test_robots_reach_every_customer_from_a_stop(name, counts):
    scenario = open_sample(name)
    kinds = np.array([place.kind for place in scenario.places])
    customers, stops, depots = (np.flatnonzero(kinds == kind) for kind in ("customer", "stop", "depot"))
    assert (len(customers), len(stops), len(depots)) == counts
    assert Travel(scenario).walk(stops[:, None], customers).min(axis=0).max() < scenario.settings.robot.radius_km


def test_pingtan_has_no_hour_that_suits_all_and_some_parcels_too_heavy_for_a_drone():
    scenario = open_sample("pingtan")
    orders = scenario.of_kind("customer")
    assert max(order.open for order in orders) > min(order.close for order in orders)
    assert 8 <= sum(order.weight_kg > scenario.settings.drone.payload_kg for order in orders) <= 25


@pytest.mark.parametrize("mode", ["truck-drones", "sidekick-drones"])
def test_drones_beat_trucks_in_the_suburb(mode):
    trucks, drones = (solved("suburb", each, iterations=4000).totals for each in ("truck", mode))
    assert drones.unserved == 0
    assert drones.cost < trucks.cost
    assert drones.road_km < 0.9 * trucks.road_km
    assert drones.co2_kg < 0.9 * trucks.co2_kg


def test_the_same_day_sample_is_a_day_of_waves():
    plan = solved("same-day", "same-day")
    orders = plan.scenario.of_kind("customer")
    assert 100 <= len(orders) <= 200
    assert 25 <= len({order.point for order in orders}) <= 30
    assert all(order.ordered_at for order in orders)
    assert (plan.unserved, engine.audit(plan)) == ((), [])
    assert len(plan.waves) >= 5 and all(wave.resupplied for wave in plan.waves[1:])


def test_the_week_has_recurring_addresses_and_a_route_or_a_courier_for_each_order():
    week = open_sample("week")
    orders = week.of_kind("customer")
    days = [{order.point for order in orders if order.day == day} for day in sorted({order.day for order in orders})]
    assert [230 <= len(day) <= 270 for day in days] == [True] * 5
    assert 30 < len(days[0] & days[1]) < 100
    assert all(order.sequence if order.route else order.courier_cost for order in orders)
    offered = {vehicle.name: vehicle.settings_in(week.settings).skills for vehicle in week.vehicles}
    slips = [order.day for order in orders if order.route and set(order.skills) - set(offered[order.route_vehicle])]
    assert 1 <= max(Counter(slips).values()) <= 2
    assert set(week.settings.truck.skills) == set(week.settings.ev.skills) == set().union(*offered.values())


def test_the_cold_chains_vans_have_to_charge():
    plan = solved("cold-chain", "mixed-fleet")
    assert plan.unserved == ()
    assert any(visit.charged_kwh for tour in plan.tours for visit in tour.visits)


@pytest.mark.parametrize(("name", "mode"), [("pingtan", "mobile-lockers"), ("van-robots", "van-robots")])
def test_a_robot_sample_needs_back_up_only_for_doors_that_robots_cannot_serve(name, mode):
    totals = solved(name, mode).totals
    assert totals.unserved == 0
    assert totals.backup_orders <= (1 - open_sample(name).settings.robot.door_share) * totals.orders
    assert totals.robots > 0
