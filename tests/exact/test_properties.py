"""What must hold on any scenario: the ledger agrees with the solver, and the search never beats its bound."""

import pytest

import engine
from benchmarks.random_scenarios import random_scenario
from benchmarks.small_instances import INSTANCES
from engine.model.plan import OBJECTIVES
from engine.modes.registry import MODES
from engine.solver.exact.scope import refusal
from tests.brute_force.cases import describe, standing_of
from tests.exact.cases import BRANCHING_MODES, ENOUGH_NODES, EXACT_MODES, for_branching, for_milp
from tests.seeds import slow_after

SEEDS = range(12)
MAX_CUSTOMERS = dict.fromkeys(EXACT_MODES, 5) | {"mobile-lockers": 6, "sidekick-drones": 4}
ROUNDING = 1e-5


def in_scope(mode, seed):
    """For trucks with drones, the method depends on the flights from each stop."""
    scenario = random_scenario(seed, MAX_CUSTOMERS[mode])
    by_milp = mode not in BRANCHING_MODES or (mode == "truck-drones" and scenario.settings.drone.flights_per_halt > 1)
    return for_milp(scenario) if by_milp else for_branching(scenario, mode)


def check_against_ledger(plan):
    record, totals = plan.search, plan.totals
    assert engine.audit(plan) == []
    assert record.objective == pytest.approx(totals.objective(plan.objective), rel=1e-9, abs=1e-6)
    assert record.cost == pytest.approx(totals.cost, rel=1e-9, abs=1e-6)
    assert 0 <= record.bound <= record.objective
    last = record.convergence[-1]
    assert (last.unserved, last.backup_orders, last.objective) == (*standing_of(plan)[:2], record.objective)


def check_against_search(plan):
    rival = engine.solve(plan.scenario, plan.mode, objective=plan.objective, iterations=2000)
    own, other, both = standing_of(plan), standing_of(rival), f"Exact: {describe(plan)}\nALNS: {describe(rival)}"
    if plan.search.optimal:
        assert own[:2] <= other[:2], both
    if own[:2] == other[:2]:
        assert other.objective >= plan.search.bound - ROUNDING, both
        if plan.search.optimal and other.objective <= own.objective:
            assert other.cost >= own.cost - ROUNDING, both


@pytest.mark.parametrize("mode", EXACT_MODES)
@pytest.mark.parametrize("seed", slow_after(2, SEEDS))
def test_a_small_random_scenario_is_proven_and_the_search_does_no_better(mode, seed):
    scenario, objective = in_scope(mode, seed), OBJECTIVES[seed % len(OBJECTIVES)]
    plan = engine.solve(scenario, mode, algorithm="exact", objective=objective, seed=seed, iterations=ENOUGH_NODES)
    if plan.search is None:  # there is no vehicle
        assert plan.tours == ()
        return
    assert plan.search.optimal
    assert plan.search.gap == 0
    check_against_ledger(plan)
    check_against_search(plan)


@pytest.mark.parametrize("mode", EXACT_MODES)
@pytest.mark.parametrize("seed", slow_after(2, range(100, 112)))
def test_any_random_scenario_is_refused_or_gets_a_feasible_plan(mode, seed):
    scenario = random_scenario(seed, 5)
    if reason := refusal(scenario, MODES[mode].rules):
        if MODES[mode].has_work(scenario):
            with pytest.raises(engine.InputError) as refused:
                engine.solve(scenario, mode, algorithm="exact")
            assert str(refused.value) == reason
        assert "alns" in reason
    elif (plan := engine.solve(scenario, mode, algorithm="exact", iterations=1)).search:
        check_against_ledger(plan)


@pytest.mark.parametrize(
    ("mode", "key"),
    [
        *((mode, "day.moving_time_only") for mode in EXACT_MODES),
        ("sidekick-drones", "drone.leaves_with_truck"),
        ("mixed-fleet", "cold_chain.linear_spoilage"),
    ],
)
def test_a_papers_own_rule_is_modelled(mode, key):
    # Fast trucks and slow, cheap drones make the busiest drone decide the wage.
    changes = {key: True, "truck.speed_kmh": 60, "drone.speed_kmh": 40, "drone.fixed_cost": 0, "drone.cost_per_km": 0}
    scenario = INSTANCES[mode](2, 4).with_settings(changes | {"cold_chain.enabled": key.startswith("cold_chain")})
    plan = engine.solve(scenario, mode, algorithm="exact", iterations=ENOUGH_NODES)
    assert plan.search.optimal
    check_against_ledger(plan)
    check_against_search(plan)


@pytest.mark.parametrize("mode", EXACT_MODES)
@pytest.mark.slow
def test_the_search_does_not_beat_the_bound_of_an_unfinished_proof(mode):
    plan = engine.solve(INSTANCES[mode](2, 7), mode, algorithm="exact", iterations=0)
    assert plan.search.bound > plan.scenario.settings.truck.fixed_cost
    check_against_ledger(plan)
    check_against_search(plan)
