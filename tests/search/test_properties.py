"""What must hold for every mode on every scenario."""

import pytest

import engine
from engine.ledger.books import draw_up
from engine.model.plan import OBJECTIVES
from engine.modes.registry import MODES, STATIC_MODES
from tests.search.random_scenarios import random_scenario

SEEDS = range(120)


def check_search_against_ledger(mode, seed):
    objective = OBJECTIVES[seed % len(OBJECTIVES)]
    plan = engine.solve(random_scenario(seed), mode, objective=objective, seed=seed, iterations=300)
    assert engine.audit(plan) == []
    if plan.search is None:
        assert plan.tours == ()
        return
    best = plan.search.convergence[-1]
    assert (best.unserved, best.backup_orders) == (plan.totals.unserved, plan.totals.backup_orders)
    cost, co2_kg = plan.totals.cost, plan.totals.co2_kg
    if not MODES[mode].rules.plans_cold_chain:  # the cold chain is priced after the search
        warm = plan.scenario.with_settings({"cold_chain.enabled": False})
        totals = draw_up(warm, MODES[mode].rules, plan.tours, mode=mode).totals
        cost, co2_kg = totals.cost, totals.co2_kg
    assert plan.search.cost == pytest.approx(cost, rel=1e-9, abs=1e-6)
    expected = {"cost": cost, "co2": co2_kg}.get(objective, plan.totals.objective(objective))
    assert plan.search.objective == pytest.approx(expected, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("mode", STATIC_MODES)
@pytest.mark.parametrize("seed", SEEDS)
def test_plan_passes_its_audit_and_the_search_agrees_with_the_ledger(mode, seed):
    check_search_against_ledger(mode, seed)
