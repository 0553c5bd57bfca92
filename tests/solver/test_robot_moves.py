"""Each move of van-robots, by itself, leads from a plan that needs it to the best one."""

import pytest

import engine
from engine.solver.phase_runner import RUN_COMMAND
from engine.solver.routes.state import LOAD_WARM_START
from engine.solver.variants.van_robots.solver import VanRobotSolver
from tests.solver.test_worked_cases import BARE

IDLE = ("evaluate_candidate_only", "no_removal", "no_stop_removal", "pending_stop_insertion", "greedy_repair")
ROW = [(1, 0), (2, 0), (3, 0), (4, 0)]


def town(stops, changes):
    """A customer lives a robot's 4 minutes to the north of each stop, and another to the south. A minute costs 1."""
    places = [{"id": "D", "kind": "depot", "x": 0, "y": 0}]
    for number, (x, y) in enumerate(stops):
        places.append({"id": f"S{number}", "kind": "stop", "x": x, "y": y})
        places += [{"id": f"c{number}{dy}", "kind": "customer", "x": x, "y": y + dy} for dy in (0.4, -0.4)]
    scenario = engine.Scenario.from_dict({"coordinates": "planar", "places": places, "settings": BARE})
    return scenario.with_settings({"robot.radius_km": 0.5, "ev.cost_per_h": 60, "ev.fixed_cost": 100, **changes})


def solve(scenario, start=None):
    return engine.solve(scenario, "van-robots", iterations=300, start_from=start)


def load_without_constructing(state, warm_starts, archive):
    archive(warm_starts[0])
    state.iteration.command = LOAD_WARM_START
    yield RUN_COMMAND
    return True


def solve_with_only(move, scenario, start, monkeypatch):
    """The totals without any move, and with this one."""
    monkeypatch.setattr("engine.solver.solver.construction", load_without_constructing)
    results = []
    for name in ("no_local_move", move):
        monkeypatch.setattr(VanRobotSolver, "priors", dict.fromkeys((*IDLE, name), 1))
        results.append(solve(scenario, start).totals)
    return results


def test_a_second_robot_is_added_that_pays_only_over_all_stops(monkeypatch):
    scenario = town(ROW, {"ev.wait_for_robots": True, "robot.fixed_cost": 30})
    start = solve(scenario.with_settings({"ev.robots": 1}))
    before, after = solve_with_only("split_robot", scenario, start, monkeypatch)
    assert (before.robots, before.cost) == (1, pytest.approx(100 + 8 + 4 * 16 + 30))
    assert (after.robots, after.cost) == (2, pytest.approx(100 + 8 + 4 * 8 + 2 * 30))


@pytest.mark.parametrize(("stops", "waits"), [(ROW, True), (ROW[:1], False)])
def test_two_robots_work_is_merged_when_they_become_expensive(stops, waits, monkeypatch):
    scenario = town(stops, {"ev.wait_for_robots": waits, "robot.fixed_cost": 40})
    start = solve(scenario.with_settings({"robot.fixed_cost": 1}))
    before, after = solve_with_only("merge_robots", scenario, start, monkeypatch)
    assert before.robots == 2
    assert (after.robots, after.cost) == (1, pytest.approx(100 + len(stops) * (2 + 16) + 40))


def test_two_full_vans_swap_stops(monkeypatch):
    changes = {"ev.robots": 2, "ev.count": 2, "ev.cost_per_h": 0, "ev.cost_per_km": 1, "truck.count": 0}
    start = solve(town([(5, 0), (-6, 0), (-5, 0), (6, 0)], changes))
    scenario = town([(5, 0), (6, 0), (-5, 0), (-6, 0)], changes)
    before, after = solve_with_only("swap_stops", scenario, start, monkeypatch)
    assert before.road_km > 40
    assert after.unserved == 0
    assert after.road_km < 30  # so neither van passes the depot
