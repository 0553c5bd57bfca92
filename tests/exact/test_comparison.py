"""The exact algorithm among other plans."""

import pytest

import engine

LIST = """id,kind,lat,lon,weight_kg,route,sequence
base,depot,52.500,13.370,,,
a,customer,52.510,13.400,1,A,1
b,customer,52.512,13.404,2,A,2
"""


def test_todays_routes_are_priced_without_the_rules_that_exact_switches_off(tmp_path):
    (path := tmp_path / "today.csv").write_text(LIST)
    comparison = engine.compare(engine.load(path), "truck", algorithm="exact")
    assert comparison.today.plan.totals.cost == pytest.approx(comparison.winner.totals.cost, abs=0.05)
