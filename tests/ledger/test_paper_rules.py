"""The papers' own rules, which their presets turn on. Each figure is worked out from the paper's equation."""

import math

from pytest import approx

from engine.files.exports.shifts import shift_records
from engine.studies.repricing import Repricer
from tests.ledger.builders import assert_feasible, assert_violations, at, customer, door, tour
from tests.ledger.cases import DOORS, DRONES
from tests.ledger.sidekick_cases import HANDLED_SIDEKICK, HANDLING, RESUPPLIED, SIDEKICK, flight

MOVING = {"day": {"moving_time_only": True}, "truck": {"cost_per_h": 60}}
WITH_TRUCK = {"leaves_with_truck": True, "loops": False}
SHOULD_LEAVE = "when it should leave with its truck"
# The drone leaves g with the truck, which waits for it at h.
TOGETHER = SIDEKICK.set(drone=WITH_TRUCK).drive(
    tour("truck-1", at("D", 600), door("g", 608, 615), door("h", 621, 626), at("D", 636)),
    flight(at("g", 615), door("a", 620, 621), at("h", 626)),
)
# Orders b and c share an address, where they are handed over at 630: 5 and 10 minutes late.
TWO_LATE = (
    RESUPPLIED.add(customer("c", 0, 8, ordered_at=605))
    .edit_visit("truck-1", 2, loads=("b", "c"))
    .edit_visit("truck-1", 3, serves=("b", "c"))
    .edit_visit("resupply_drone-1", 0, loads=("b", "c"))
    .set(windows={"late_per_h": 90, "late_per_order": 4})
)


def line(case, name):
    return case.plan().cost_lines[name]


def assert_repriced(case, group, **values):
    changes = {f"{group}.{name}": value for name, value in values.items()}
    assert Repricer(case.plan()).objective(changes) == approx(case.set(**{group: values}).plan().totals.cost)


def test_ma_charge_lateness_once_for_an_address_from_its_first_order():
    once = TWO_LATE.set(same_day={"late_per_address": True})
    plan = once.plan()
    assert line(TWO_LATE, "late") == approx(1.5 * 15 + 2 * 4)
    assert plan.cost_lines["late"] == plan.waves[1].late_cost == approx(1.5 * 10 + 4)
    assert (plan.waves[1].late_orders, plan.totals.on_time_share) == (2, approx(1 / 3))
    assert_repriced(once, "windows", late_per_h=30, late_per_order=7)


def test_an_address_pays_again_in_another_wave():
    case = RESUPPLIED.edit("a", x=0, y=8).set(same_day={"promise_min": 5, "late_per_address": True})
    first = at("D", 600, 602, loads=("a",)), door("a", 610, 612)
    case = case.drive(tour("truck-1", *first, *RESUPPLIED.tours[0].visits[2:]))
    assert line(case.set(windows={"late_per_h": 60, "late_per_order": 0}), "late") == approx(5 + 15)


def test_mas_drones_leave_only_with_the_truck():
    assert_feasible(TOGETHER)
    assert_violations(SIDEKICK.set(drone=WITH_TRUCK), SHOULD_LEAVE)


def test_launches_that_take_time_are_then_the_drivers_last_work():
    assert_violations(HANDLED_SIDEKICK.set(drone=WITH_TRUCK), SHOULD_LEAVE)
    two = TOGETHER.set(drone=HANDLING).add(customer("b", 4, 3))
    assert_feasible(
        two.drive(
            tour("truck-1", at("D", 600), door("g", 608, 617), door("h", 623, 631), at("D", 641)),
            flight(at("g", 615, 616), door("a", 621, 622), at("h", 627, 629)),
            flight(at("g", 616, 617), door("b", 622, 623), at("h", 628, 631, start=629), name="drone-2"),
        )
    )


def test_gongs_spoilage_is_linear_but_freshness_is_not():
    case = DOORS.set(cold_chain={"enabled": True, "decay_per_h": 6, "value_per_kg": 4, "linear_spoilage": True})
    assert line(case, "spoilage") == approx(4 * 0.1 * (10 * 6 + 20 * 16))
    assert case.plan().deliveries[1].freshness == approx(math.exp(-1.6))
    assert_repriced(case, "cold_chain", value_per_kg=9)


def test_chen_pay_for_driving_and_not_for_standing():
    assert line(DOORS.set(**MOVING), "time") == approx(24)
    assert line(DRONES.set(**MOVING), "time") == approx(12)  # the drones fly 8 and 6 minutes
    assert_repriced(DOORS.set(**MOVING), "truck", cost_per_h=15)
    assert Repricer(DOORS.set(**MOVING).plan()).objective({"truck.service_min": 9}) == approx(
        DOORS.set(**MOVING).plan().totals.cost
    )


def test_chen_pay_for_the_busiest_drone_if_it_flies_for_longer():
    case = DRONES.set(**MOVING).set(truck={"speed_kmh": 360})
    case = case.edit("D", open=0).drive(tour("truck-1", at("D", 605), door("h", 606, 615), at("D", 616)))
    assert line(case, "time") == approx(8)
    assert_repriced(case, "truck", cost_per_h=15)


def test_the_shift_list_gives_the_hours_that_are_paid():
    for case in (DOORS, DRONES, RESUPPLIED):
        plan = case.set(**MOVING).plan()
        assert [60 * each["Paid (h)"] for each in shift_records(plan, plan.tours)] == [approx(plan.cost_lines["time"])]


def test_a_rule_that_cannot_hold_is_named():
    def warnings(case):
        return " ".join(case.plan().warnings)

    assert "does not honour drone.leaves_with_truck" in warnings(DRONES.set(drone=WITH_TRUCK))
    assert "No loops are flown" in warnings(TOGETHER.set(drone={"loops": True}))
    assert "leaves" not in warnings(TOGETHER)
    assert "truck.min_paid_h says" in warnings(DOORS.set(**MOVING).set(truck={"min_paid_h": 8}))
    assert "does not honour day.moving_time_only" in warnings(RESUPPLIED.set(**MOVING))
    assert line(RESUPPLIED.set(**MOVING), "time") == approx(40)
