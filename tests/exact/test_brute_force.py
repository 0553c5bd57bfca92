"""On tiny cases both methods find what plain enumeration finds."""

import pytest

from engine.model.plan import OBJECTIVES
from tests.brute_force.cases import VARIANTS, describe, solve_by_brute_force, standing_of
from tests.brute_force.scenarios import ScenarioRandom
from tests.exact.cases import BRANCHING_MODES, MILP_MODES, for_branching, for_milp, proven_by_branching, proven_by_milp
from tests.seeds import slow_after

DEPARTURE_TOLERANCE = 1e-4  # enumeration finds the best departure only approximately


def check(prove, variant, scenario, seed):
    case = solve_by_brute_force(variant, scenario, OBJECTIVES[seed % len(OBJECTIVES)])
    plan = prove(scenario, variant.mode, case.objective)
    expected = pytest.approx(case.optimum.standing._asdict(), abs=DEPARTURE_TOLERANCE)
    assert standing_of(plan)._asdict() == expected, f"Exact: {describe(plan)}\nBrute: {describe(case.optimal_plan())}"


@pytest.mark.parametrize("seed", slow_after(4, range(16)))
@pytest.mark.parametrize("mode", [mode for mode in MILP_MODES if mode != "truck"])  # which is one without drones
def test_the_optimum_of_the_milp_is_that_of_brute_force(mode, seed):
    variant = VARIANTS[mode]
    check(proven_by_milp, variant, for_milp(variant.scenario(ScenarioRandom(f"{mode} {seed}"))), seed)


@pytest.mark.parametrize("seed", slow_after(4, range(6)))
@pytest.mark.parametrize("name", [name for name, variant in VARIANTS.items() if variant.mode in BRANCHING_MODES])
def test_the_optimum_of_branching_is_that_of_brute_force(name, seed):
    variant = VARIANTS[name]
    scenario = for_branching(variant.scenario(ScenarioRandom(f"{name} {seed}")), variant.mode)
    check(proven_by_branching, variant, scenario, seed)
