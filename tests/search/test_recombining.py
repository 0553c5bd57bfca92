"""Set partitioning on paper and against enumeration, and plans that are made from the stock of routes."""

from itertools import combinations

import numpy as np
import pytest

import engine
from benchmarks import instances
from engine.routing.core import annealing
from engine.search import partition
from engine.search.partition import Columns
from tests.search.test_properties import check_search_against_ledger


def cheaper_partition(columns, known, most_steps, must_stop=lambda: False):
    return partition.cheaper_partition(columns, known, most_steps, must_stop)


def columns(sets, costs, uses=None, limit=99):
    covers = np.array([[row in each for row in sorted(set().union(*sets))] for each in sets])
    return Columns(np.array(costs, float), covers, np.array(uses or [1] * len(sets))[:, None], [limit])


def test_halves_of_two_plans_make_a_better_third():
    # The plans cost 5 + 5 + 3 + 3 and 4 + 4 + 5 + 5.
    sets = ["ab", "cd", "ef", "gh", "ac", "bd", "eg", "fh"]
    assert sorted(cheaper_partition(columns(sets, [5, 5, 3, 3, 4, 4, 5, 5]), 4, 100)) == [2, 3, 4, 5]


def test_a_limit_rules_out_the_cheapest():
    sets, costs = ["abc", "a", "b", "c", "ab"], [10, 2, 2, 2, 7]
    assert sorted(cheaper_partition(columns(sets, costs, limit=3), 1, 100)) == [1, 2, 3]
    assert sorted(cheaper_partition(columns(sets, costs, limit=2), 1, 100)) == [3, 4]
    assert cheaper_partition(columns(sets, costs, limit=1), 1, 100) is None


def test_stop_and_a_failure_of_highs_leave_the_plan_as_it_is(monkeypatch):
    halves = columns(["ab", "a", "b"], [3, 1, 1])
    assert sorted(cheaper_partition(halves, 1, 100)) == [1, 2]
    assert cheaper_partition(halves, 1, 100, lambda: True) is None
    monkeypatch.setitem(partition.OPTIONS, "simplex_iteration_limit", 0)
    assert cheaper_partition(halves, 1, 100) is None


def test_what_costs_nothing_cannot_be_bettered():
    assert cheaper_partition(columns(["ab", "a", "b"], [0, 0, 0]), 1, 100) is None


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_what_enumeration_finds(seed, monkeypatch):
    for name in "FIRST_COLUMNS", "ADDED_COLUMNS", "FIRST_WIDTH":
        monkeypatch.setattr(partition, name, 4)
    dice = np.random.default_rng(seed)
    sets = [{0, 1}, {2, 3}, {4, 5}, *(set(dice.choice(6, dice.integers(1, 4)).tolist()) for _ in range(17))]
    costs, uses = [len(each) + dice.random() for each in sets], [1, 1, 1, *dice.integers(1, 3, 17).tolist()]
    least = min(
        sum(costs[column] for column in chosen)
        for count in range(2, 6)
        for chosen in combinations(range(len(sets)), count)
        if sum(uses[column] for column in chosen) <= 5
        and sorted(row for column in chosen for row in sets[column]) == list(range(6))
    )
    chosen = cheaper_partition(columns(sets, costs, uses, 5), 3, 10_000) or range(3)
    assert sum(costs[column] for column in chosen) == pytest.approx(least)


@pytest.mark.parametrize(
    ("mode", "scenario"),
    [
        ("mixed-fleet", instances.cold_chain(1, 60).with_settings({"ev.count": 2})),
        ("sidekick-drones", instances.cold_chain(1, 60).with_settings({"drone.payload_kg": 40})),
        ("van-robots", instances.van_robots(1, 60).with_settings({"ev.robots": 3})),
    ],
    ids=["mixed-fleet", "sidekick-drones", "van-robots"],
)
def test_a_recombined_plan_is_sound_and_lowers_the_cost(mode, scenario, monkeypatch):
    recombine, found = annealing.recombine, []

    def watched(state, must_stop):
        if is_found := recombine(state, must_stop):
            found.append(state.search.best.cost)
        return is_found

    monkeypatch.setattr(annealing, "recombine", watched)
    monkeypatch.setattr("engine.routing.core.recombining.ITERATIONS_PER_SQUARED_ORDER", 0)
    monkeypatch.setattr("engine.routing.core.recombining.ITERATIONS_PER_STEP", 1)
    plans = (engine.solve(scenario, mode, iterations=1500, seed=seed) for seed in range(1, 9))
    plan = next(plan for plan in plans if found)
    check_search_against_ledger(plan)
    assert plan.search.cost < found[0]
    assert plan.tours == engine.solve(scenario, mode, iterations=1500, seed=plan.search.seed).tours
