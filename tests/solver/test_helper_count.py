"""Short trials choose the number of drones, and the best number gets most of the budget."""

import random
from itertools import count

import pytest

import engine
from benchmarks import instances

ITERATIONS = 12_000


@pytest.fixture(scope="module")
def town():
    rng, places = random.Random(1), [{"id": "D", "kind": "depot", "x": 0, "y": 0}]
    places += [{"id": f"c{n}", "kind": "customer", "x": rng.uniform(-2, 2), "y": rng.uniform(-2, 2)} for n in range(60)]
    return engine.Scenario.from_dict({"coordinates": "planar", "places": places})


def solve(town, drones, fixed_cost):
    scenario = town.with_settings({"truck.drones": drones, "drone.fixed_cost": fixed_cost})
    return engine.solve(scenario, "sidekick-drones", iterations=ITERATIONS).totals


@pytest.fixture(scope="module")
def with_free_drone(town):
    """It needs no trials, so it has the whole budget."""
    return solve(town, 1, 0).cost


def test_an_expensive_drone_is_used_as_well_as_a_free_one(town, with_free_drone):
    totals = solve(town, 3, 80)
    assert totals.drones == 1
    assert totals.cost - 80 <= 1.02 * with_free_drone


def test_a_drone_that_narrowly_loses_its_short_trial_gets_a_longer_one(town, with_free_drone):
    by_truck = engine.solve(town, "truck", iterations=3000).totals.cost
    totals = solve(town, 3, 0.87 * (by_truck - with_free_drone))
    assert totals.drones == 1
    assert totals.cost < by_truck


@pytest.mark.parametrize(("algorithm", "step"), [("alns", 1), ("ga-sa", 5)])
@pytest.mark.parametrize("checks", range(4, 14))
def test_stop_gives_a_legal_plan_while_fewer_drones_are_tried(algorithm, step, checks, monkeypatch):
    monkeypatch.setattr("engine.solver.phase_runner.BATCH_S", 1e9)  # so that the batches do not depend on the clock
    drone, asked = {"launch_min": 0.2, "recover_min": 0.2, "fixed_cost": 5}, count()
    scenario = instances.town(14, 30, 10, None, drone=drone)
    plan = engine.solve(
        scenario, "truck-drones", algorithm=algorithm, iterations=6000, should_stop=lambda: next(asked) > step * checks
    )
    assert engine.audit(plan) == []
    assert plan.search.cost == pytest.approx(plan.totals.cost)
