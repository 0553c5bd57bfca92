"""Which scenarios the exact solver refuses and accepts, and the messages that it gives."""

import subprocess
import sys
from pathlib import Path

import pytest

import engine
from benchmarks.small_instances import INSTANCES
from engine.model.settings.presets import with_automatic_preset
from engine.modes.registry import MODES
from engine.solver.exact.scope import refusal
from engine.travel.matrices import with_places
from tests.exact.cases import EXACT_MODES

PLAIN, WITH_WINDOWS = 1, 2


def refusal_of(scenario, mode):
    return refusal(scenario, MODES[mode].rules)


def with_more(scenario, kind, count):
    added = [{"id": f"more-{kind}-{n}", "kind": kind, "x": n % 8, "y": n // 8} for n in range(count)]
    return with_places(scenario, [*scenario.places, *added])


@pytest.mark.parametrize("mode", EXACT_MODES)
@pytest.mark.parametrize("seed", [PLAIN, WITH_WINDOWS])
def test_a_dozen_customers_with_the_default_settings_are_accepted(mode, seed):
    assert refusal_of(INSTANCES[mode](seed, 12), mode) is None


@pytest.mark.parametrize("mode", EXACT_MODES)
def test_a_bare_customer_list_is_accepted(mode):
    scenario = INSTANCES[mode](PLAIN, 12)
    assert refusal_of(with_places(scenario, scenario.of_kind("customer")), mode) is None


@pytest.mark.parametrize(
    ("mode", "customers", "key", "value"),
    [
        *((mode, 12, "roads.traffic", "peaks") for mode in EXACT_MODES),
        *((mode, 12, "cold_chain.enabled", True) for mode in EXACT_MODES if not MODES[mode].rules.plans_cold_chain),
        ("truck", 16, "cold_chain.enabled", True),
        ("truck", 16, "windows.early_per_h", 10),
        ("truck-drones", 16, "windows.early_per_h", 10),
        ("mobile-lockers", 12, "windows.early_per_h", 10),
        ("sidekick-drones", 12, "windows.early_per_h", 10),
        ("mixed-fleet", 12, "ev.partial_charging", True),
    ],
)
def test_a_missing_feature_is_refused_by_the_name_of_its_setting(mode, customers, key, value):
    scenario = INSTANCES[mode](WITH_WINDOWS, customers).with_settings({key: value})
    with pytest.raises(engine.InputError, match=f"{key}.*alns"):
        engine.solve(scenario, mode, algorithm="exact")


def test_a_price_for_being_early_is_accepted_where_nobody_can_be():
    scenario = INSTANCES["mobile-lockers"](PLAIN, 5).with_settings({"windows.early_per_h": 10})
    assert refusal_of(scenario, "mobile-lockers") is None


@pytest.mark.parametrize(
    ("preset", "mode"),
    [
        ("gong", "truck"),
        ("gong", "mixed-fleet"),
        ("chen", "truck-drones"),
        ("ma", "sidekick-drones"),
        ("li", "mobile-lockers"),
        ("fan", "van-robots"),
    ],
)
def test_each_papers_preset_is_accepted_with_flat_traffic(preset, mode):
    scenario = INSTANCES[mode](WITH_WINDOWS, 5).with_preset(preset).with_settings({"roads.traffic": "flat"})
    assert refusal_of(scenario, mode) is None


@pytest.mark.parametrize("mode", ["truck", "mixed-fleet", "van-robots"])
def test_the_rules_of_the_automatic_preset_are_switched_off_with_a_note(mode):
    plan = engine.solve(with_automatic_preset(INSTANCES[mode](PLAIN, 3)), mode, algorithm="exact")
    assert plan.search.optimal
    assert any("switched off" in note and "truck.max_shift_h" in note for note in plan.notes)


@pytest.mark.parametrize(
    ("mode", "limit"),
    [
        ("truck", 30),
        ("mixed-fleet", 15),
        ("truck-drones", 30),
        ("mobile-lockers", 40),
        ("sidekick-drones", 15),
        ("van-robots", 12),
    ],
)
def test_too_many_customers_are_refused(mode, limit):
    assert refusal_of(INSTANCES[mode](PLAIN, limit), mode) is None
    reason = refusal_of(INSTANCES[mode](PLAIN, limit + 1), mode)
    assert f"at most {limit} customers in this mode, and the scenario has {limit + 1}" in reason


@pytest.mark.parametrize(
    ("mode", "kind", "limit"),
    [("truck-drones", "depot", 4), ("truck-drones", "stop", 60), ("mixed-fleet", "charger", 20)],
)
def test_too_many_sites_are_refused(mode, kind, limit):
    scenario = with_more(INSTANCES[mode](PLAIN, 3), kind, limit)
    assert f"at most {limit} {kind}s" in refusal_of(scenario, mode)


def test_stops_do_not_count_in_a_mode_that_has_no_use_for_them():
    assert refusal_of(with_more(INSTANCES["sidekick-drones"](PLAIN, 3), "stop", 100), "sidekick-drones") is None


def test_too_many_itineraries_are_refused_without_listing_them_all():
    unlimited = dict.fromkeys(("drone.capacity_parcels", "drone.payload_kg", "drone.range_km"), 1_000_000)
    scenario = INSTANCES["sidekick-drones"](PLAIN, 15).with_settings(unlimited)
    assert "Lower drone.capacity_parcels" in refusal_of(scenario, "sidekick-drones")


def test_too_large_a_model_is_refused_and_a_smaller_fleet_is_the_remedy():
    scenario = with_more(INSTANCES["truck-drones"](PLAIN, 30), "stop", 50)
    assert "Lower truck.count" in refusal_of(scenario, "truck-drones")
    assert refusal_of(scenario.with_settings({"truck.count": 2}), "truck-drones") is None


@pytest.mark.parametrize("mode", sorted(set(MODES) - set(EXACT_MODES)))
def test_other_modes_are_refused(mode):
    assert "no model of this mode" in refusal_of(INSTANCES["truck-drones"](PLAIN, 3), mode)


def test_the_scope_check_imports_no_solver_and_solving_imports_no_compiler():
    script = (
        "import sys, engine, engine.solver.exact.scope\n"
        "from benchmarks.small_instances import truck_drones\n"
        "assert 'highspy' not in sys.modules\n"
        "assert engine.solve(truck_drones(1, 3), 'truck-drones', algorithm='exact').search.optimal\n"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])


@pytest.mark.parametrize(
    ("mode", "key"),
    [
        ("truck-drones", "drone.launch_min"),
        ("sidekick-drones", "truck.max_shift_h"),
        ("mobile-lockers", "pickup.min_stay_min"),
        ("truck", "truck.reloads"),
        ("mixed-fleet", "ev.max_km"),
        ("van-robots", "robot.cost_per_h"),
        ("van-robots", "ev.break_after_h"),
    ],
)
def test_a_rule_of_real_operations_that_the_models_lack_is_refused_by_name(mode, key):
    assert key in refusal_of(INSTANCES[mode](PLAIN, 6).with_settings({key: 5}), mode)
    assert refusal_of(INSTANCES[mode](PLAIN, 6).with_settings({"cargo_bike.max_shift_h": 5}), mode) is None


@pytest.mark.parametrize("mode", EXACT_MODES)
def test_parking_reserves_and_addresses_out_of_bounds_are_modelled(mode):
    changes = {"truck.park_min": 3, "mobile_locker.park_min": 3, "ev.park_min": 3, "drone.reserve": 0.3}
    scenario = INSTANCES[mode](WITH_WINDOWS, 4).with_settings(
        changes | {"drone.door_share": 0.6, "robot.door_share": 0.6}
    )
    proven, searched = engine.solve(scenario, mode, algorithm="exact"), engine.solve(scenario, mode, iterations=5000)
    assert proven.search.optimal
    assert proven.totals.cost == pytest.approx(searched.totals.cost)
