"""The lookahead policy hurries, waits and holds orders back only where that pays."""

import numpy as np
import pytest

from engine.model.place import Place
from engine.same_day.budget import DayBudget
from engine.same_day.demand import forecast
from engine.same_day.orders import with_generated_orders
from tests.ledger.builders import DEPOT, customer, place, planar
from tests.same_day.days import assert_valid_day, decisions_until, placed_times, simulate, with_places

STOPS = (place("S", "stop", 5, 5), place("T", "stop", 8, 3))
DOORS = [(3 + 7 * number % 8, 1 + 5 * number % 9) for number in range(20)]
PRICES = {
    "same_day.first_dispatch": 620,
    "truck.drones": 2,
    "truck.fixed_cost": 0,
    "truck.cost_per_h": 0,
    "drone.fixed_cost": 0,
    "drone.cost_per_km": 0.1,
    "windows.late_per_h": 90,
    "windows.late_per_order": 0,
}


def town(orders_per_h, hours=3, **changes):
    """`truck__drones=1` sets truck.drones."""
    doors = [customer(f"c{number}", x, y, 1) for number, (x, y) in enumerate(DOORS)]
    generated = {"same_day.generate": True, "same_day.orders_per_h": orders_per_h, "same_day.ordering_h": hours}
    settings = PRICES | generated | {key.replace("__", "."): value for key, value in changes.items()}
    return with_generated_orders(planar(DEPOT, *STOPS, *doors).with_settings(settings))


def both_policies(day, **options):
    plans = [simulate(day.with_settings({"same_day.policy": each}), 400, **options) for each in ("myopic", "lookahead")]
    assert_valid_day(plans[1])
    assert [plan.totals.unserved for plan in plans] == [0, 0]
    return plans


def placed_every(minutes, until):
    return [Place(id=str(at), kind="customer", x=0, y=0, ordered_at=at) for at in range(600, until + 1, minutes)]


@pytest.mark.parametrize(("resupply", "drones"), [(True, 2), (False, 0)])
def test_a_light_day_is_batched_and_stays_on_time(resupply, drones):
    myopic, lookahead = both_policies(
        town(8, same_day__promise_min=120, same_day__resupply=resupply, truck__drones=drones)
    )
    assert lookahead.totals.cost < 0.9 * myopic.totals.cost
    assert len(lookahead.waves) < len(myopic.waves)
    assert lookahead.totals.on_time_share > 0.9


@pytest.mark.slow
def test_a_heavy_day_is_at_least_15_percent_cheaper():
    myopic, lookahead = both_policies(town(30, same_day__promise_min=45))
    assert myopic.cost_lines["late"] > myopic.totals.cost / 2
    assert lookahead.totals.cost < 0.85 * myopic.totals.cost


def test_batching_saves_co2():
    myopic, lookahead = both_policies(town(8, same_day__promise_min=120), objective="co2")
    assert lookahead.totals.co2_kg < 0.9 * myopic.totals.co2_kg


def test_free_lateness_holds_no_wave_past_its_oldest_promise():
    plan = simulate(town(4, windows__late_per_h=0))
    placed = placed_times(plan.scenario)
    waits = [wave.loaded_at - min(placed[id] for id in wave.orders) for wave in plan.waves]
    assert 30 < max(waits) <= 60


def test_waiting_leaves_time_for_the_last_orders():
    myopic, lookahead = both_policies(town(8, same_day__promise_min=600, truck__max_shift_h=4.5))
    assert len(lookahead.waves) < len(myopic.waves)


def test_the_truck_does_not_wait_all_day_for_the_nearest_stop_to_open():
    orders = [customer(f"c{at}", 9, 9, ordered_at=at) for at in range(600, 900, 20)]
    day = planar(DEPOT, STOPS[0], place("U", "stop", 9, 8, open=1150), *orders)
    plan = simulate(day.with_settings(PRICES | {"truck.drones": 0}), objective="distance")
    assert not plan.unserved and "U" not in {wave.place for wave in plan.waves}


def test_orders_are_held_back_only_behind_the_oldest_and_while_they_have_time():
    plan = simulate(town(20, hours=2, same_day__promise_min=180, truck__drones=0))
    waiting, held = placed_times(plan.scenario), set()
    for wave in plan.waves:
        placed = {id for id, time in waiting.items() if time <= wave.loaded_at}
        assert min(placed, key=waiting.get) in wave.orders
        held |= placed - set(wave.orders)
        waiting = {id: time for id, time in waiting.items() if id not in wave.orders}
    assert held and not waiting
    assert all(each.late_min < 15 for each in plan.deliveries if each.customer in held)


def test_a_wait_does_not_depend_on_the_orders_that_it_waits_for():
    day = town(8, same_day__promise_min=120)
    plan, placed = simulate(day), placed_times(day)
    now = plan.waves[1].loaded_at
    assert now > plan.waves[0].ends + 10
    past = [each for each in day.places if placed.get(each.id, 0) <= now]
    rush = [customer(f"new{x}", x, 5, ordered_at=now + 0.01) for x in range(9)]
    for places in (past, [*past, *rush]):
        assert decisions_until(simulate(with_places(day, places)), now) == decisions_until(plan, now)


def test_the_share_of_a_budget_of_seconds_does_not_depend_on_the_orders_to_come(monkeypatch):
    def first_expectation(day):
        seen = []
        with monkeypatch.context() as patch:
            patch.setattr(DayBudget, "update", lambda _, finished, expected, orders: seen.append(expected))
            patch.setattr(DayBudget, "follower", lambda *_: None)
            simulate(day.with_settings({"same_day.policy": "myopic"}), 0)
        return seen[0]

    assert first_expectation(town(8, hours=1)) == first_expectation(town(8, hours=3))


def test_the_forecast_follows_the_rate_and_notices_the_end_of_ordering():
    busy, silent = (forecast(placed_every(4, 800), now, 600, 1200) for now in (802, 860))
    assert busy.rate == pytest.approx(1 / 4, rel=0.05)
    assert busy.counts(np.array(40.0)).mean() == pytest.approx(10, rel=0.05)
    assert busy.continues > 0.95 and silent.continues < 0.05


def test_orders_that_are_there_at_the_start_forecast_nothing():
    assert forecast(placed_every(4, 640), 700, 640, 1200).rate == 0
