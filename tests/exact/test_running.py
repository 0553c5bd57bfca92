"""Budgets, Stop, progress, settings without a limit, and what the command line prints."""

from threading import Event

import pytest

import engine
from benchmarks.small_instances import INSTANCES
from engine.cli.tables import show_plan
from engine.solver.exact.milp.highs import HighsSolver
from tests.exact.cases import ENOUGH_NODES, EXACT_MODES, MILP_MODES, proven_by_milp

NO_LIMIT = 1_000_000
HARD = "sidekick-drones"  # with a dozen customers, no test could wait for its proof


def solve(mode, seed, customers, **options):
    return engine.solve(INSTANCES[mode](seed, customers), mode, algorithm="exact", **options)


def check_is_sensible_but_unproven(plan):
    assert (plan.totals.unserved, plan.totals.vehicles) == (0, 1)
    assert not plan.search.optimal
    assert 0 < plan.search.bound < plan.totals.cost
    assert plan.search.gap == pytest.approx(1 - plan.search.bound / plan.totals.cost)


@pytest.mark.parametrize("seconds", [1e-6, 1])
def test_when_time_runs_out_there_is_a_plan_with_its_bound(seconds):
    plan = solve(HARD, 1, 12, seconds=seconds)
    check_is_sensible_but_unproven(plan)
    assert not plan.search.stopped


def test_stop_before_the_start_still_gives_a_plan():
    plan = solve(HARD, 1, 12, iterations=ENOUGH_NODES, should_stop=lambda: True)
    check_is_sensible_but_unproven(plan)
    assert plan.search.stopped


@pytest.mark.parametrize("mode", ["mixed-fleet", "van-robots"])
def test_branching_that_is_stopped_at_once_serves_everybody_and_has_a_true_bound(mode):
    stopped, finished = solve(mode, 1, 7, should_stop=lambda: True), solve(mode, 1, 7, iterations=ENOUGH_NODES)
    assert (stopped.search.optimal, finished.search.optimal) == (False, True)
    assert stopped.totals.shortfall == (0, 0)
    assert 0 < stopped.search.bound <= finished.totals.cost <= stopped.totals.cost + 1e-9


def test_the_first_plan_uses_robots_even_if_one_could_serve_everybody():
    scenario = INSTANCES["van-robots"](2, 10).with_preset("fan").with_settings({"roads.traffic": "flat"})
    assert engine.solve(scenario, "van-robots", algorithm="exact", iterations=0).totals.shortfall == (0, 0)


def test_stop_reaches_highs_while_it_is_running(monkeypatch):
    reports, branching, branch = [], Event(), HighsSolver.branch

    def announce_and_branch(*arguments):
        branching.set()
        return branch(*arguments)

    monkeypatch.setattr(HighsSolver, "branch", announce_and_branch)
    plan = solve(HARD, 1, 8, iterations=ENOUGH_NODES, on_progress=reports.append, should_stop=branching.is_set)
    check_is_sensible_but_unproven(plan)
    assert plan.search.stopped
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert (reports[-1].fraction, reports[-1].objective) == (1, plan.search.objective)


def test_a_listener_that_fails_ends_the_solve():
    def fail(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(HARD, 1, 12, iterations=ENOUGH_NODES, on_progress=fail)


@pytest.mark.parametrize(("mode", "customers"), [("mobile-lockers", 7), ("mixed-fleet", 8), ("van-robots", 6)])
def test_a_limit_on_nodes_repeats_the_run(mode, customers):
    first, second = (solve(mode, 1, customers, iterations=2) for _ in range(2))
    assert first.search.iterations <= 2
    assert (first.tours, first.search.bound) == (second.tours, second.search.bound)


@pytest.mark.parametrize("mode", EXACT_MODES)
def test_a_million_for_no_limit_gives_what_a_generous_limit_gives(mode):
    keys = ["truck.count", "truck.capacity_kg", "truck.capacity_parcels", "truck.drones", "drone.range_km"]
    keys += ["drone.flights_per_halt", "mobile_locker.capacity_kg", "mobile_locker.robots", "robot.battery_kwh"]
    keys += ["ev.count", "ev.robots", "ev.battery_kwh", "robot.capacity_kg"]
    generous, unlimited = (
        INSTANCES[mode](2, 4).with_settings(dict.fromkeys(keys, limit) | {"day.close": max(limit, 1320)})
        for limit in (100, NO_LIMIT)
    )
    expected = engine.solve(generous, mode, algorithm="exact", iterations=ENOUGH_NODES).totals.cost
    plan = engine.solve(unlimited, mode, algorithm="exact", iterations=ENOUGH_NODES)
    assert plan.totals.cost == pytest.approx(expected, abs=1e-5)
    if mode in MILP_MODES:
        assert proven_by_milp(unlimited, mode, "cost").totals.cost == pytest.approx(expected, abs=1e-5)


def test_the_terminal_says_proven_optimal(capsys):
    show_plan(solve("truck-drones", 1, 3))
    assert "proven optimal" in capsys.readouterr().out


def test_the_terminal_gives_the_bound_and_gap_of_an_unproven_plan(capsys):
    plan = solve(HARD, 1, 12, should_stop=lambda: True)
    show_plan(plan)
    printed = " ".join(capsys.readouterr().out.split())
    assert f"costs less than ¥{plan.search.bound:,.2f}. Gap: {plan.search.gap:.2%}." in printed
    assert "proven" not in printed
