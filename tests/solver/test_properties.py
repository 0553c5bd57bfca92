"""What must hold for every mode on every scenario."""

import random

import pytest

import engine
from benchmarks.random_scenarios import random_scenario, with_paper_switches, with_random_fleet, with_random_rules
from engine.ledger.evaluation import evaluate
from engine.model.plan import OBJECTIVES
from engine.model.settings.catalogue import catalogue
from engine.modes.algorithms import ALGORITHMS
from engine.modes.registry import MODES, STANDARD_MODES
from tests.seeds import slow_after

pytestmark = pytest.mark.properties
SEEDS = range(56)  # `benchmarks.audits` tries many more
GENETIC = [
    (name, mode) for name, algorithm in ALGORITHMS.items() if algorithm.genetic_module for mode in algorithm.modes
]


def check_search_against_ledger(plan):
    mode, objective = plan.mode, plan.objective
    assert engine.audit(plan) == []
    if plan.search is None:
        assert plan.tours == ()
        return
    best = plan.search.convergence[-1]
    assert (best.unserved, best.backup_orders) == (plan.totals.unserved, plan.totals.backup_orders)
    cost, co2_kg = plan.totals.cost, plan.totals.co2_kg
    if not MODES[mode].rules.plans_cold_chain:  # the cold chain is priced after the search
        uncooled = plan.scenario.with_settings({"cold_chain.enabled": False})
        totals = evaluate(uncooled, MODES[mode].rules, plan.tours, mode=mode).totals
        cost, co2_kg = totals.cost, totals.co2_kg
    assert plan.search.cost == pytest.approx(cost, rel=1e-9, abs=1e-6)
    expected = {"cost": cost, "co2": co2_kg}.get(objective, plan.totals.objective(objective))
    assert plan.search.objective == pytest.approx(expected, rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("mode", STANDARD_MODES)
@pytest.mark.parametrize("seed", slow_after(24, SEEDS))
def test_plan_passes_its_audit_and_the_search_agrees_with_the_ledger(mode, seed):
    objective = OBJECTIVES[seed % len(OBJECTIVES)]
    check_search_against_ledger(
        engine.solve(random_scenario(seed), mode, objective=objective, seed=seed, iterations=300)
    )


@pytest.mark.parametrize("mode", STANDARD_MODES)
@pytest.mark.parametrize("seed", slow_after(24, SEEDS))
def test_the_same_holds_under_the_rules_of_real_operations(mode, seed):
    scenario, objective = with_random_rules(random_scenario(seed), seed), OBJECTIVES[seed % len(OBJECTIVES)]
    check_search_against_ledger(engine.solve(scenario, mode, objective=objective, seed=seed, iterations=300))


@pytest.mark.parametrize("mode", ["own-fleet", *STANDARD_MODES])
@pytest.mark.parametrize("seed", slow_after(16, SEEDS))
def test_the_same_holds_with_a_fleet_reloads_windows_and_couriers(mode, seed):
    scenario = random_scenario(seed, max_customers=25 if seed % 7 else 70)  # above 48 orders, insertion is granular
    scenario = with_random_fleet(with_random_rules(scenario, seed) if seed % 2 else scenario, seed)
    objective = "cost" if seed % 3 else OBJECTIVES[seed // 3 % len(OBJECTIVES)]
    check_search_against_ledger(engine.solve(scenario, mode, objective=objective, seed=seed, iterations=200))


@pytest.mark.parametrize("mode", STANDARD_MODES)
@pytest.mark.parametrize("seed", slow_after(8, SEEDS[:24]))
def test_the_same_holds_with_the_papers_own_rules_and_searches(mode, seed):
    scenario = random_scenario(seed, max_customers=25 if seed % 7 else 70)
    scenario = with_random_rules(scenario, seed) if seed % 2 else scenario
    scenario = with_paper_switches(with_random_fleet(scenario, seed) if seed % 5 == 4 else scenario, seed)
    objective = "cost" if seed % 3 else OBJECTIVES[seed // 3 % len(OBJECTIVES)]
    check_search_against_ledger(engine.solve(scenario, mode, objective=objective, seed=seed, iterations=200))


@pytest.mark.parametrize(("algorithm", "mode"), GENETIC)
@pytest.mark.parametrize("as_published", [False, True])
@pytest.mark.parametrize("seed", slow_after(8, SEEDS[:24]))
def test_a_genetic_plan_passes_the_same_checks_whichever_parts_are_switched_on(algorithm, mode, as_published, seed):
    rng, group = random.Random(seed), algorithm.replace("-", "_")
    switches = [key for key, setting in catalogue().items() if setting.group == group and setting.form == "switch"]
    changes = {f"{group}.population": rng.choice([2, 7])} | {key: rng.random() < 0.7 for key in switches}
    changes[f"{group}.as_published"] = as_published
    scenario, objective = random_scenario(seed).with_settings(changes), OBJECTIVES[seed % len(OBJECTIVES)]
    scenario = with_random_rules(scenario, seed) if seed % 3 == 0 else scenario
    scenario = with_random_fleet(scenario, seed) if seed % 4 == 1 else scenario
    scenario = with_paper_switches(scenario, seed) if seed % 4 == 2 else scenario
    check_search_against_ledger(
        engine.solve(scenario, mode, objective=objective, algorithm=algorithm, seed=seed, iterations=seed % 7)
    )
