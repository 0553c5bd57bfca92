"""Scenarios and checks that the tests of the exact solver share."""

from engine.ledger.evaluation import evaluate
from engine.modes.algorithms import ALGORITHMS
from engine.modes.registry import MODES
from engine.solver.budget import Budget
from engine.solver.exact.branching.solver import BranchingSolver
from engine.solver.exact.instance import Instance
from engine.solver.exact.milp.solver import MilpSolver
from engine.solver.exact.tracker import BudgetTracker

EXACT_MODES = ALGORITHMS["exact"].modes
MILP_MODES = ("truck", "truck-drones", "mobile-lockers", "sidekick-drones")
BRANCHING_MODES = ("truck", "mixed-fleet", "truck-drones", "van-robots")
ENOUGH_NODES = 1_000_000


def for_milp(scenario):
    return scenario.with_settings({"roads.traffic": "flat", "windows.early_per_h": 0, "cold_chain.enabled": False})


def for_branching(scenario, mode):
    changes = {"roads.traffic": "flat", "ev.partial_charging": False, "drone.flights_per_halt": 1}
    return scenario.with_settings(
        changes | ({} if MODES[mode].rules.plans_cold_chain else {"cold_chain.enabled": False})
    )


def proven_by_milp(scenario, mode, objective):
    """Without the first plan, which is often optimal on tiny cases and would hide a model that lacks the optimum."""
    solver = MilpSolver(Instance(scenario, MODES[mode].rules), objective, 1, _tracker())
    solver.prove()
    return _proven_plan(solver, scenario, mode)


def proven_by_branching(scenario, mode, objective):
    solver = BranchingSolver(Instance(scenario, MODES[mode].rules), objective, _tracker())
    solver.solve()
    plan = _proven_plan(solver, scenario, mode)
    assert abs(solver.incumbent.key.score - plan.totals.objective(objective)) < 1e-5, "its score is not the ledger's"
    return plan


def _tracker():
    return BudgetTracker(Budget(iterations=ENOUGH_NODES))


def _proven_plan(solver, scenario, mode):
    assert solver.optimal
    return evaluate(scenario, MODES[mode].rules, solver.tours, mode=mode, objective=solver.objective)
