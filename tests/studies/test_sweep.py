import csv
import io
from itertools import pairwise
from pathlib import Path

import pytest

import engine
from engine import InputError, Sweep
from engine.ledger.evaluation import AuditError, evaluate
from engine.modes.options import Options
from engine.modes.registry import MODES
from engine.studies.study import rows_csv
from engine.studies.sweeps.study import SweepStudy
from engine.studies.workers.executors import InProcessExecutor
from engine.studies.workers.requests import Outcome
from tests.studies.scenarios import single_order, town

NOISY = {"iterations": 15, "seeds": 2, "threads": 1}  # far too short to find the best plans


def column(sweep, key):
    return [row[key] for row in sweep.rows]


def never_rises(values):
    return all(later <= earlier * (1 + 1e-8) for earlier, later in pairwise(values))


@pytest.mark.parametrize(
    ("mode", "key", "values"),
    [
        ("truck-drones", "drone.range_km", [0, 1, 2, 4, 20, 25, 30]),
        ("truck-drones", "drone.payload_kg", [0, 1, 2, 4, 5, 6]),
        ("sidekick-drones", "drone.range_km", [0, 2, 4, 20, 30]),
        ("sidekick-drones", "truck.drones", [0, 1, 2, 3, 4]),
        ("mobile-lockers", "robot.radius_km", [0.5, 0.75, 1, 1.25, 1.5]),
        ("van-robots", "robot.radius_km", [0.5, 1, 1.5, 2]),
        ("van-robots", "robot.capacity_kg", [4, 8, 20, 40]),
        ("mixed-fleet", "fleet.capacity_kg", [20, 40, 100, 200]),
        ("truck", "windows.scale", [0.5, 1, 2, 4, 8]),
    ],
)
@pytest.mark.slow
def test_relaxing_a_constraint_never_costs_more(mode, key, values):
    sweep = engine.sweep(town(), mode, {key: values}, **NOISY)
    assert set(column(sweep, "unserved")) == set(column(sweep, "backup_orders")) == {0}
    assert any(row["seed_low"] < row["seed_high"] for row in sweep.rows), "The search must be noisy for this to count."
    assert never_rises(column(sweep, "cost"))
    assert [engine.audit(plan) for plan in sweep.plans] == [[]] * len(values)


def test_a_higher_carbon_price_never_costs_less_nor_emits_more():
    sweep = engine.sweep(town(), "mixed-fleet", {"prices.carbon_per_kg": [0, 1, 2, 5, 20]}, **NOISY)
    assert never_rises(column(sweep, "cost")[::-1])
    assert never_rises(column(sweep, "co2_kg"))


def test_no_point_is_worse_than_another_points_plan_that_is_legal_there():
    sweep = engine.sweep(town(), "truck-drones", {"drone.range_km": [1, 3, 9], "drone.fixed_cost": [0, 30]}, **NOISY)
    legal = 0
    for ours in sweep.plans:
        for theirs in sweep.plans:
            try:
                moved = evaluate(ours.scenario, MODES[ours.mode].rules, theirs.tours, mode=ours.mode)
            except AuditError:
                continue
            legal += 1
            assert ours.totals.cost <= moved.totals.cost * (1 + 1e-8)
    assert legal > 2 * len(sweep.plans)


def test_drones_that_cannot_fly_are_level_with_trucks_and_not_by_luck():
    sweep = engine.sweep(town(), ["truck", "truck-drones"], {"drone.payload_kg": [0, 0.1]}, **NOISY)
    assert column(sweep, "cost") == pytest.approx([sweep.rows[0]["cost"]] * 4)
    assert "are level on cost throughout" in sweep.break_evens[0].sentence
    assert "Drone payload does not affect trucks." in sweep.notes


@pytest.mark.slow
def test_the_number_of_cores_does_not_change_a_run_by_iterations():
    question = town(15), ["truck", "mixed-fleet"], {"prices.carbon_per_kg": [0, 20]}
    serial, parallel = (engine.sweep(*question, iterations=10, seeds=2, threads=threads) for threads in (1, 2))
    assert parallel.to_json() == serial.to_json()
    assert serial.probes


def test_rows_are_every_combination_and_sites_are_suggested_once():
    vary = {"pickup.radius_km": [0.2, 0.4], "locker.fixed_cost": [1, 2, 3]}
    sweep = engine.sweep(town(10), "fixed-lockers", vary, **NOISY)
    assert [tuple(row[key] for key in vary) for row in sweep.rows] == [
        (km, cost) for km in (0.2, 0.4) for cost in (1, 2, 3)
    ]
    assert [plan.scenario.settings.locker.fixed_cost for plan in sweep.plans] == column(sweep, "locker.fixed_cost")
    assert [plan.totals.cost for plan in sweep.plans] == column(sweep, "cost")
    assert len({tuple(plan.scenario.of_kind("locker")) for plan in sweep.plans}) == 1


def test_a_tornado_changes_one_setting_at_a_time():
    vary = {"prices.fuel_per_l": None, "truck.fixed_cost": None, "depot.east_km": [-1, 2]}
    sweep = engine.sweep(single_order(), "truck", vary, tornado=True, **NOISY)
    assert column(sweep, "cost") == pytest.approx([110, 108, 112, 90, 130, 111, 108])
    assert column(sweep, "truck.fixed_cost") == [100, 100, 100, 80, 120, 100, 100]
    assert (
        sweep.verdict
        == "Trucks: cost moves most with the truck fixed cost; it is ¥90.00 at ¥80/day and ¥130.00 at ¥120/day."
    )


def test_a_tornado_of_several_modes_names_the_changes_that_alter_the_winner():
    vary = dict.fromkeys(["prices.fuel_per_l", "ev.fixed_cost"])
    sweep = engine.sweep(single_order(), ["truck", "mixed-fleet"], vary, tornado=True, **NOISY)
    assert (
        sweep.verdict
        == "Best of these on cost as things stand: trucks. That changes to mixed fleet given van fixed cost ¥92/day."
    )


@pytest.mark.slow
def test_same_day_reports_its_median_seed_and_not_its_best():
    scenario = town(10, same_day={"generate": True, "orders_per_h": 25, "ordering_h": 1})
    sweep = engine.sweep(scenario, "same-day", {"same_day.promise_min": [15, 120]}, iterations=2, threads=1)
    for row, plan in zip(sweep.rows, sweep.plans, strict=True):
        day = scenario.with_settings({"same_day.promise_min": row["same_day.promise_min"]})
        costs = sorted(engine.solve(day, "same-day", iterations=2, seed=seed).totals.cost for seed in (1, 2, 3))
        assert [row["seed_low"], row["cost"], row["seed_high"]] == costs
        assert engine.audit(plan) == []


def test_a_failed_point_is_marked_and_the_rest_are_kept():
    sweep = engine.sweep(single_order(), "truck", {"day.open": ["08:00", "09:00", "23:00"]}, **NOISY)
    assert column(sweep, "status") == ["solved", "solved", "failed"]
    assert column(sweep, "cost") == [pytest.approx(110), pytest.approx(110), None]
    assert "before it starts at 23:00" in sweep.rows[2]["error"]
    assert sweep.failures[0].startswith("Trucks, with day starts 23:00: ")


def test_a_solve_that_fails_at_a_point_with_a_plan_is_still_reported():
    class FailingExecutor(InProcessExecutor):
        def run(self, requests, should_stop):
            for index, outcome in super().run(requests, should_stop):
                yield index, Outcome(error="Crashed.") if requests[index].options.seed == 2 else outcome

    study = SweepStudy(single_order(), "truck", {"demand.scale": [1, 2]}, Options(iterations=5))
    list(study.run(FailingExecutor(), lambda: False))
    findings = study.result()
    assert [(len(point.seeds), point.error) for point in findings.points] == [(2, None)] * 2
    assert findings.failures == ("Trucks: Crashed.",)


def test_results_arrive_one_by_one_and_stop_keeps_them():
    seen = []
    sweep = engine.sweep(
        single_order(),
        "truck",
        {"demand.scale": [1, 2, 3]},
        on_update=seen.append,
        should_stop=lambda: len(seen) == 2,
        **NOISY,
    )
    assert [column(each, "status").count("solved") for each in seen] == [1, 2]
    assert (sweep.stopped, column(sweep, "status")) == (True, ["solved", "solved", "unsolved"])


@pytest.mark.parametrize(
    ("modes", "vary", "options", "cause"),
    [
        ("truck", {}, {}, "at least one setting"),
        ([], {"demand.scale": [1]}, {}, "at least one mode"),
        (["truck", "same-day"], {"demand.scale": [1]}, {}, "only with its own variants"),
        ("truck:truck.count=3", {"truck.count": [1]}, {}, "fixes truck.count"),
        ("mixed-fleet", {"fleet.electric_share": [1], "ev.count": [1]}, {}, "both set ev.count"),
        ("truck", {"truck.count": range(30), "demand.scale": range(30)}, {}, "900 points"),
        ("truck", {"demand.scale": [1]}, {"seeds": 0}, "seeds must be"),
        ("truck", {"demand.scale": [1]}, {"threads": 0}, "threads must be"),
        ("fixed-lockers", {"demand.scale": [1]}, {"algorithm": "exact"}, "does not solve fixed-lockers"),
        ("truck", {"demand.scale": [1]}, {"threads": 2, "scheduler": ""}, "not both"),
    ],
)
def test_invalid_input_is_refused_before_solving(modes, vary, options, cause):
    with pytest.raises(InputError, match=cause):
        engine.sweep(single_order(), modes, vary, **options)


def test_csv_keeps_numbers_as_numbers_and_text_as_text():
    rows = list(csv.DictReader(io.StringIO(rows_csv([{"km": -0.1 - 0.2, "error": "=1+1", "cost": None}]))))
    assert rows == [{"km": "-0.30000000000000004", "error": "'=1+1", "cost": ""}]


def test_a_sweep_saved_in_format_1_opens():
    sweep = Sweep.open(Path(__file__).parents[1] / "fixtures" / "sweep-format-1.json")
    assert (sweep.varied, column(sweep, "cost")) == (("prices.carbon_per_kg",), pytest.approx([110, 135, 117, 127]))
    assert sweep.break_evens[0].values == pytest.approx([7 / 3])
    assert sweep.to_csv().startswith("prices.carbon_per_kg,mode,variant,status,cost,")


@pytest.mark.parametrize("mode", ["truck", "truck-drones"])
@pytest.mark.parametrize(
    "vary", [{"truck.break_after_h": "1, 2, no limit"}, {"truck.break_min": "0, 15, 45"}], ids=["after", "length"]
)
def test_plans_with_breaks_are_valid_warm_starts_under_other_rules(mode, vary):
    scenario = town(16, truck={"service_min": 12, "break_after_h": 1.5, "count": 1, "drones": 1})
    sweep = engine.sweep(scenario, mode, vary, seeds=1, iterations=60, threads=1)
    assert (sweep.failures, [engine.audit(plan) for plan in sweep.plans]) == ((), [[]] * 3)
    ranks = [(plan.totals.unserved, round(plan.totals.cost, 6)) for plan in sweep.plans]
    assert ranks == sorted(ranks, reverse="truck.break_after_h" in vary) and ranks[0] != ranks[-1]


def test_a_setting_that_needs_another_says_so():
    sweep = engine.sweep(single_order(), "truck", {"truck.overtime_per_h": None}, seeds=1, iterations=5, threads=1)
    assert sweep.notes == ("Truck overtime premium has no effect while truck.overtime_after_h is at no limit.",)
