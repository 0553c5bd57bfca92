"""Li's and Ma's own ALNS. `test_properties` checks their plans on random scenarios."""

from collections import Counter

import pytest

import engine
from engine.modes.options import Options
from engine.modes.solve import re_evaluate
from engine.solver import params
from engine.studies.entries import Entry
from engine.studies.warm_starts import WarmStarts
from engine.workspace.affected import Change
from tests.studies.scenarios import town

OURS = town(16)
PUBLISHED = OURS.with_settings({"alns.as_published": True})
LI_MODES = ("mobile-lockers", "fixed-lockers", "parked-pickup")


def uses_by_stage(plan):
    return sum((Counter({use.stage: use.uses}) for use in plan.search.operators), Counter())


def says_published(plan, paper):
    return any(f"{paper} et al. 2025 as published" in note for note in plan.notes)


@pytest.mark.parametrize("mode", LI_MODES)
def test_li_use_only_their_operators_and_change_stops_now_and_then(mode):
    plan = engine.solve(PUBLISHED.with_settings({"locker.fixed_cost": 0}), mode, iterations=200)
    stops = 200 // params.LI_STOP_PERIOD
    assert uses_by_stage(plan) == {
        "Remove orders": 200,
        "Remove stops": stops,
        "Insert stops": stops,
        "Insert orders": 200,
    }
    assert len(plan.search.operators) == 5 + 4 + 2 + 5
    assert says_published(plan, "Li")
    assert re_evaluate(plan).notes == plan.notes


def test_ma_use_only_their_operators_with_weights_that_follow_their_scores():
    plan = engine.solve(PUBLISHED, "sidekick-drones", iterations=300)
    assert uses_by_stage(plan) == {"Remove orders": 300, "Insert orders": 300}
    weights = [use.weight for use in plan.search.operators if use.stage == "Insert orders"]
    assert len(plan.search.operators) == 4 + 3
    assert 1 < max(weights) / min(weights) <= params.MA_NEW_BEST_SCORE / params.MA_REJECTED_SCORE
    assert says_published(plan, "Ma")
    assert plan.totals.cost < engine.solve(PUBLISHED, "sidekick-drones", iterations=0).totals.cost


def test_a_day_says_that_it_was_searched_as_published():
    assert says_published(engine.solve(PUBLISHED, "same-day", iterations=10), "Ma")
    assert not says_published(engine.solve(OURS, "same-day", iterations=10), "Ma")


@pytest.mark.parametrize("mode", ["truck", "truck-drones"])
def test_other_modes_are_unaffected(mode):
    ours, published = (engine.solve(scenario, mode, iterations=100) for scenario in (OURS, PUBLISHED))
    assert (published.tours, published.notes) == (ours.tours, ours.notes)
    assert not Change(OURS, PUBLISHED).affects(Entry.parse(mode))


def test_a_change_of_search_starts_afresh():
    entry, earlier = Entry.parse("mobile-lockers"), WarmStarts([engine.solve(OURS, "mobile-lockers", iterations=10)])
    assert Change(OURS, PUBLISHED).affects(entry)
    assert earlier.options(entry, PUBLISHED, Options()) == Options()
    assert earlier.options(entry, OURS, Options()).warm_starts
