"""The papers' presets."""

import pytest

from engine import InputError, load
from engine.cli.options import load_scenario
from engine.model.settings.catalogue import apply_changes, catalogue
from engine.model.settings.groups import Settings
from engine.model.settings.presets import PAPERS, PRESETS, open_preset
from engine.modes.registry import MODES

# The groups that each paper's figures depend on, and the settings in them that its modes never read.
RELEVANT_SETTINGS = {
    "li": (
        "prices emissions day roads windows pickup truck mobile_locker locker robot",
        "peaks waves hourly wait_if_early late_per_h late_per_order drones mass_kg service_min_per_kg",
    ),
    "fan": (
        "prices day roads windows ev robot",
        "fuel_per_l waves hourly ev.service_min ev.use_per_km ev.use_per_km_kg charge_kw partial_charging",
    ),
    "chen": (
        "prices emissions day roads windows truck drone",
        "peaks waves hourly drone.capacity_parcels loops",
    ),
    "ma": (
        "prices day roads windows truck drone same_day resupply_drone",
        "peaks waves hourly use_per_km use_per_km_kg flights_per_halt frame_kg k1 k2 c1 c2 c4 c5 attack_deg "
        "generate orders_per_h day_seed",
    ),
    "gong": (
        "prices emissions day roads windows truck ev cold_chain",
        "peaks hourly drones robots handling_min wait_for_robots mass_kg rolling_resistance drag_coefficient "
        "frontal_area_m2 rotating_mass transmission_efficiency inverter_efficiency motor_efficiency",
    ),
}


def settings_of(name):
    return apply_changes(Settings(), open_preset(name).changes)


def test_the_names_never_change():
    assert PRESETS == ("li", "fan", "chen", "ma", "gong", "china", "us", "eu", "uk")


@pytest.mark.parametrize("name", PAPERS)
def test_a_preset_changes_what_it_names_and_nothing_else(name):
    preset, before = open_preset(name), load("cold-chain")
    applied = before.with_settings(preset.changes)
    values = applied.settings.model_dump(mode="json")
    for key, setting in catalogue().items():
        if key in preset.changes:
            assert values[setting.group][setting.name] == preset.changes[key]
        else:
            assert setting.value(applied.settings) == setting.value(before.settings)
    assert applied.places == before.places


@pytest.mark.parametrize("name", PAPERS)
def test_each_value_is_given_once_with_its_basis(name):
    preset = open_preset(name)
    assert len({value.key for value in preset.values}) == len(preset.values)
    assert [value.key for value in preset.values if not value.basis.endswith(".")] == []
    assert {value.assumed for value in preset.values} == {False, True}
    assert set(preset.modes) <= MODES.keys()


@pytest.mark.parametrize("name", PAPERS)
def test_a_preset_names_every_setting_that_its_paper_depends_on(name):
    groups, unread = (set(words.split()) for words in RELEVANT_SETTINGS[name])
    unread |= {"skills", "courier_co2_kg"}  # no paper's orders need a skill or have a courier's price
    unread |= {key for key, each in catalogue().items() if each.is_annual or each.is_paper_switch}
    relevant = {key for key, each in catalogue().items() if each.group in groups and not {key, each.name} & unread}
    assert (relevant | {"cold_chain.enabled"}) - open_preset(name).changes.keys() == set()


@pytest.mark.parametrize("name", PRESETS)
def test_a_papers_own_switches_are_on_under_its_preset_only(name):
    own = {
        "li": {"alns.as_published"},
        "chen": {"day.moving_time_only"},
        "ma": {"alns.as_published", "drone.leaves_with_truck", "same_day.late_per_address"},
        "gong": {"cold_chain.linear_spoilage"},
    }
    keys = set().union(*own.values())
    settings = load("cold-chain").with_settings(dict.fromkeys(keys, True)).with_preset(name).settings
    assert {key for key in keys if catalogue()[key].value(settings)} == own.get(name, set())
    assert not any(catalogue()[key].default for key in keys)


def test_li_energy_rates_reproduce_the_papers_co2_rates():
    li = settings_of("li")
    grid, fuel = li.emissions.grid_kg_per_kwh, li.emissions.fuel_kg_per_l
    assert grid == 0.3773
    for vehicle, factor, rates in (
        (li.mobile_locker, grid, (0.266, 0.00041)),
        (li.truck, fuel, (0.266, 0.00041)),
        (li.robot, grid, (0.00398, 0.00022)),
    ):
        assert (vehicle.use_per_km * factor, vehicle.use_per_km_kg * factor) == pytest.approx(rates, rel=1e-8)
    assert li.mobile_locker.capacity_kg >= li.mobile_locker.capacity_parcels * li.day.order_kg == 100


def test_chen_has_the_papers_fuel_rates_and_a_round_trip_drone_range():
    chen = settings_of("chen")
    full = chen.truck.use_per_km + chen.truck.use_per_km_kg * chen.truck.capacity_kg
    assert (chen.truck.use_per_km, full) == pytest.approx((0.03, 0.1))
    assert (chen.drone.range_km, chen.drone.speed_kmh) == (2 * 10, 20 * 3.6)


def test_ma_converts_map_units_at_a_fifth_of_a_kilometre():
    ma, km = settings_of("ma"), 0.2
    vehicles = ma.truck, ma.drone, ma.resupply_drone
    assert [each.speed_kmh for each in vehicles] == pytest.approx([60 * km * units for units in (4, 6, 5)])
    assert [each.cost_per_km * km for each in vehicles] == pytest.approx([0.3, 0.02, 0.03])
    assert (ma.drone.range_km, ma.windows.late_per_h) == pytest.approx((75 * km, 60 * 1.5))
    assert (ma.drone.loops, ma.same_day.policy, ma.same_day.first_dispatch - ma.day.open) == (False, "myopic", 30)


def test_fan_lets_early_robots_serve_at_once_with_a_penalty():
    fan = settings_of("fan")
    assert (fan.windows.waits, fan.windows.early_per_h, fan.windows.late_per_h) == (False, 3, 5)
    assert (fan.ev.fixed_cost, fan.robot.fixed_cost, fan.prices.electricity_per_kwh) == (250, 50, 0.7)


def test_gong_has_the_papers_range_and_fixed_cost_share():
    gong = settings_of("gong")
    assert gong.ev.battery_kwh / gong.ev.use_per_km == pytest.approx(500)
    fixed = sum(vehicle.count * vehicle.fixed_cost for vehicle in (gong.truck, gong.ev))
    assert fixed / 7008.47 == pytest.approx(0.257, abs=0.0005)


def test_set_overrides_a_preset():
    robot = load_scenario("pingtan", ["robot.speed_kmh=7"], None, "fan", None, None).settings.robot
    assert (robot.speed_kmh, robot.fixed_cost) == (7, 50)


@pytest.mark.parametrize(
    ("name", "advice"), [("chan", "Did you mean 'chen'?"), ("Gong", "'gong'"), ("", "Choose from: li, fan, chen")]
)
def test_an_unknown_name_gets_the_nearest(name, advice):
    with pytest.raises(InputError, match="Unknown preset") as refusal:
        load_scenario("pingtan", None, None, name, None, None)
    assert advice in str(refusal.value)
