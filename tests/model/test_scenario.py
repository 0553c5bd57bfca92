import math

import pytest

from engine.model.errors import InputError
from tests.ledger.builders import DEPOT, customer, place, planar


@pytest.mark.parametrize(
    ("places", "fields", "message"),
    [
        ([DEPOT, customer("D", 1, 1)], {}, "2 places have the id 'D'"),
        ([{"id": "a", "kind": "stop"}], {}, "Place 'a' has no coordinates"),
        ([DEPOT], {"coordinates": "wgs84"}, "Place 'D' has x and y, .* it needs lon and lat"),
        ([DEPOT], {"road_km": [[0, 1]]}, "road_km must be 1 × 1"),
        ([DEPOT], {"walk_km": []}, "walk_km must be 1 × 1"),
        ([customer("a", 0, 0, open=1380, close=60)], {}, r"\(id 'a'\): It closes at 01:00, before it opens at 23:00"),
    ],
)
def test_places_that_do_not_fit_together_are_refused(places, fields, message):
    with pytest.raises(InputError, match=message):
        planar(*places, **fields)


@pytest.mark.parametrize(
    ("kind", "given", "hours"),
    [
        ("customer", {}, (0, math.inf)),
        ("stop", {"close": 0}, (0, 0)),
        ("depot", {}, (480, 1320)),
        ("depot", {"open": 0}, (0, 1320)),
        ("depot", {"close": 900}, (480, 900)),
        ("depot", {"close": 300}, (0, 300)),
        ("depot", {"open": 1380}, (1380, 2820)),
    ],
)
def test_hours(kind, given, hours):
    scenario = planar(place("p", kind, 0, 0, **given))
    assert scenario.hours(scenario.places[0]) == hours


def test_only_an_order_without_a_weight_gets_the_default():
    scenario = planar(customer("a", 0, 0, None), customer("b", 0, 0, 0))
    assert [scenario.weight_kg(order) for order in scenario.places] == [2, 0]


def test_changing_a_setting_leaves_the_original_alone():
    scenario = planar(DEPOT)
    faster = scenario.with_settings({"robot.speed_kmh": 9})
    assert (scenario.settings.robot.speed_kmh, faster.settings.robot.speed_kmh) == (6, 9)
