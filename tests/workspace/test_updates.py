"""A change updates the comparison by itself. The pool is a stand-in, so each test decides when a search ends."""

import json
from dataclasses import replace
from html import unescape

import pytest

from engine import InputError, audit
from engine.modes.registry import MODES, STANDARD_MODES
from engine.report.tables.movements import Movements
from engine.report.tables.scoreboard import scoreboard_html
from engine.studies.entries import Entry
from engine.studies.workers.pool import Pool
from engine.studies.workers.requests import Outcome, execute
from engine.travel.matrices import with_places
from engine.workspace.affected import Change
from engine.workspace.differences import what_was_changed
from engine.workspace.run import ComparisonQuestion
from engine.workspace.saved.writer import write_work
from engine.workspace.workspace import Workspace
from tests.studies.operations import VAN, operation, order, route, week
from tests.workspace.results import opened
from tests.workspace.waiting import wait_until

ORDERS = [order(id) for id in "abc"]
SITES = [{"id": kind, "kind": kind, "x": 1, "y": 1} for kind in ("stop", "locker", "charger")]
EVERY_MODE = {*STANDARD_MODES, "own-fleet"}
DRONES, ROBOTS = {"truck-drones", "sidekick-drones"}, {"mobile-lockers", "van-robots"}


class HeldPool(Pool):
    """It has no workers. `finish` solves its jobs in this process, with a tiny budget."""

    def __init__(self):
        super().__init__([])
        self.close()
        self.jobs = []

    def submit(self, request):
        self.jobs.append(job := super().submit(request))
        return job

    @property
    def open_jobs(self):
        return [job for job in self.jobs if job.outcome is None and not job.stopping]

    @property
    def searched(self):
        return {str(job.request.entry) for job in self.open_jobs}

    def solve(self, job):
        options = replace(job.request.options, seconds=None, iterations=30, effort="normal")
        job.outcome = execute(replace(job.request, options=options), None, lambda: False)

    def finish(self, work):
        wait_until(lambda: not list(map(self.solve, self.open_jobs)) and not work.run.pending)


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr("engine.workspace.sharing.POLL_S", 0.01)
    pool = HeldPool()
    yield pool
    pool.stop(pool.jobs)


def compared(pool, scenario, *modes):
    work = Workspace(scenario, ComparisonQuestion(modes))
    work.compare(pool)
    pool.finish(work)
    return work


@pytest.fixture
def work(pool):
    """A truck costs 100 and a van 200, and the way round is 14 km at 1 a km."""
    return compared(pool, operation(ORDERS, ()), "truck", "mixed-fleet")


def change(work, pool, settings):
    work.change_settings(settings)
    work.follow_changes(pool)


def moved(scenario, id, **point):
    return with_places(scenario, [each.model_copy(update=point) if each.id == id else each for each in scenario.places])


def costs(run):
    assert [audit(plan) for plan in run.plans] == [[]] * len(run.plans)
    return {plan.mode: round(plan.totals.cost, 6) for plan in run.plans}


def table(run):
    return unescape(scoreboard_html(run.comparison, Movements(run.before, run)))


def test_legal_plans_are_repriced_at_once_and_then_searched_on_from(work, pool):
    tours = work.run.plans[1].tours
    change(work, pool, {"truck.fixed_cost": 300})
    assert (costs(work.run), work.stale_because) == ({"truck": 314, "mixed-fleet": 314}, [])
    assert (pool.searched, work.run.pending) == ({"truck", "mixed-fleet"}, 2)
    assert all(tours in job.request.options.warm_starts for job in pool.open_jobs)
    assert all(job.request.options.share < 1 for job in pool.open_jobs)
    pool.finish(work)
    assert (costs(work.run), costs(work.run.before)) == (
        {"truck": 314, "mixed-fleet": 214},
        {"truck": 114, "mixed-fleet": 114},
    )
    assert what_was_changed(work.run.before, work.run) == ["Truck fixed cost: ¥100/day → ¥300/day"]
    first, second = table(work.run).split("<tr")[2:]
    assert all(text in first for text in ("Mixed fleet", "▲1", ">+¥100.00<", "Before: ¥114.00 (+87.7%)"))
    assert all(text in second for text in ("Trucks", "▼1", ">+¥200.00<"))


def test_the_interim_ranking_lacks_only_the_grounds_of_the_verdict(work):
    headline, *grounds = work.run.comparison.verdict.splitlines()
    assert grounds
    assert work.run.interim == work.run.comparison.model_copy(update={"verdict": headline})


def test_only_the_affected_modes_search(work, pool):
    change(work, pool, {"ev.fixed_cost": 10})
    assert pool.searched == {"mixed-fleet"}
    pool.finish(work)
    assert costs(work.run) == {"truck": 114, "mixed-fleet": 24}
    change(work, pool, {"drone.range_km": 1})
    assert (pool.searched, work.run.pending, work.stale_because) == (set(), 0, [])


@pytest.mark.parametrize(
    ("edit", "modes"),
    [
        ({"prices.carbon_per_kg": 1}, EVERY_MODE),
        ({"windows.hard": False}, EVERY_MODE),
        ({"prices.electricity_per_kwh": 1}, EVERY_MODE - {"truck", "parked-pickup"}),
        ({"drone.range_km": 1}, DRONES),
        ({"drone.loops": False}, DRONES),
        ({"robot.speed_kmh": 9}, ROBOTS),
        ({"pickup.doors_only": True}, {"mobile-lockers", "fixed-lockers", "parked-pickup"}),
        ({"vehicles.Van.count": 1}, {"own-fleet"}),
        ({"vehicles.Van.purchase_price": 1, "year.days": 1, "same_day.promise_min": 1}, set()),
        ("a", EVERY_MODE),
        ("D", EVERY_MODE),
        ("stop", {"truck-drones", "parked-pickup", *ROBOTS}),
        ("locker", {"fixed-lockers"}),
        ("charger", {"mixed-fleet", "own-fleet"}),
        ("no-fly", DRONES),
        ("no-fuel", EVERY_MODE),
    ],
    ids=lambda value: "" if isinstance(value, set) else str(value),
)
def test_which_modes_a_change_affects(edit, modes):
    old = operation([*ORDERS, *SITES])
    if isinstance(edit, dict):
        new = old.with_settings(edit)
    elif edit.startswith("no-"):
        new = old.from_dict(old.model_dump() | {"zones": [{"kind": edit, "polygon": [(5, 5), (5, 6), (6, 6)]}]})
    else:
        new = moved(old, edit, x=2)
    assert {name for name in EVERY_MODE if Change(old, new).affects(Entry(MODES[name]))} == modes


def test_a_plan_that_is_no_longer_legal_is_not_shown_even_after_stop(work, pool):
    change(work, pool, {"ev.fixed_cost": 10})
    pool.finish(work)
    change(work, pool, {"truck.capacity_kg": 10, "ev.fixed_cost": 20})
    assert costs(work.run) == {"mixed-fleet": 34}
    assert table(work.run).split("<tr")[3].count("Trucks</th><td colspan") == 1
    work.stop_solving(pool)
    wait_until(lambda: not work.run.pending)
    work.follow_changes(pool)
    assert (costs(work.run), pool.searched) == ({"mixed-fleet": 34}, set())
    assert list(map(str, work.run.only_repriced)) == ["mixed-fleet"]
    change(work, pool, {"drone.range_km": 1})
    assert pool.searched == {"truck", "mixed-fleet"}
    assert all(job.request.options.share < 1 for job in pool.open_jobs)


def test_a_newer_change_cancels_the_older_and_takes_over_its_modes(work, pool):
    change(work, pool, {"truck.fixed_cost": 300})
    older = pool.open_jobs
    older[0].started = True
    change(work, pool, {"ev.fixed_cost": 10})
    assert all(job.stopping for job in older)
    assert pool.searched == {"truck", "mixed-fleet"}
    pool.finish(work)
    pool.solve(older[0])
    assert costs(work.run) == {"truck": 314, "mixed-fleet": 24}
    assert all(plan.scenario == work.scenario for plan in work.run.plans)
    assert len(what_was_changed(work.run.before, work.run)) == 2


def test_another_objective_gets_a_full_search_even_if_a_change_interrupts_it(work, pool):
    work.update_question(objective="co2")
    work.follow_changes(pool)
    change(work, pool, {"ev.fixed_cost": 10})
    assert [(job.request.options.objective, job.request.options.share) for job in pool.open_jobs] == [("co2", 1)] * 2


def test_undo_and_redo_bring_back_the_same_figures_without_a_search(work, pool):
    work.pin()
    work.edit(moved(work.scenario, "b", x=6, y=8))
    work.follow_changes(pool)
    assert (work.run.plans, what_was_changed(work.run.before, work.run)) == ([], ["1 customer moved"])
    pool.finish(work)
    later = work.run.plans
    work.undo()
    work.follow_changes(pool)
    assert work.pinned[0].matches(work.run)
    work.redo()
    work.follow_changes(pool)
    assert (work.run.plans, pool.searched, costs(work.run.before)["truck"]) == (later, set(), 114)


def test_the_modes_share_their_plans_and_a_failure_is_shown(work, pool):
    change(work, pool, {"truck.capacity_kg": 10})
    by_mode = {job.request.entry.mode.name: job for job in pool.open_jobs}
    only_vans = by_mode["mixed-fleet"].request.scenario.with_settings({"truck.count": 0, "ev.capacity_kg": 5})
    poor = execute(
        replace(
            by_mode["mixed-fleet"].request, scenario=only_vans, options=replace(work.question.options, iterations=0)
        ),
        None,
        bool,
    )
    by_mode["mixed-fleet"].outcome = Outcome(poor.plan.model_copy(update={"scenario": work.scenario}))
    pool.finish(work)
    assert costs(work.run) == {"truck": 218, "mixed-fleet": 218}
    change(work, pool, {"ev.fixed_cost": 10})
    pool.open_jobs[0].outcome = Outcome(error="Out of memory.")
    pool.finish(work)
    assert [job.outcome.error for job in work.run.jobs] == [None, "Out of memory."]


def test_an_update_ends_although_sharing_fails(work, pool, monkeypatch, capsys):
    monkeypatch.setattr("engine.studies.sharing.PlanExchange.share_unchanged", lambda *_: 1 / 0)
    change(work, pool, {"truck.fixed_cost": 300})
    pool.solve(pool.open_jobs[0])
    wait_until(lambda: "ZeroDivisionError" in capsys.readouterr().err)
    pool.finish(work)
    assert costs(work.run) == {"truck": 314, "mixed-fleet": 214}


def test_today_is_priced_again_for_other_prices_times_and_days(pool):
    work = compared(pool, week().with_day("2026-03-03"))
    change(work, pool, {"vehicles.Van.fixed_cost": 70})
    assert work.run.today.plan.totals.cost == 70 + 16
    change(work, pool, {"truck.speed_kmh": 30})
    assert (work.run.today, work.run.awaits_today) == (None, True)
    pool.finish(work)
    assert (work.run.today.plan.totals.finish, work.run.today.violations) == (480 + 32, ())
    assert ">+¥20.00<" in table(work.run).split("<tr")[2]
    work.choose_day("2026-03-02")
    work.follow_changes(pool)
    pool.finish(work)
    assert (work.run.today.plan.totals.cost, costs(work.run)) == (76, {"own-fleet": 76})


def test_an_update_that_is_saved_halfway_opens_with_its_legal_plans(pool):
    work = compared(pool, operation(route("1", "acb")), "truck")
    change(work, pool, {"vehicles.Van.fixed_cost": 70, "truck.capacity_kg": 10})
    again = opened(write_work(work))
    again.follow_changes(pool)
    assert (costs(again.run), again.run.today) == ({"own-fleet": 84}, work.run.today)
    assert (again.notices, again.stale_because, again.run.pending) == ({}, [], 0)


def test_it_can_be_switched_off_and_that_is_saved(work, pool):
    work.set_auto_update(False)
    change(work, pool, {"truck.fixed_cost": 300})
    assert (work.stale_because, pool.searched) == (["the settings"], set())
    saved = write_work(work)
    assert json.loads(saved)["results"]["auto_update"] is False
    again = opened(saved)
    again.follow_changes(pool)
    assert (again.stale_because, pool.searched) == (["the settings"], set())  # opening solves nothing
    work.set_auto_update(True)
    work.follow_changes(pool)
    assert (work.stale_because, costs(work.run)["truck"]) == ([], 314)


def test_a_large_scenario_asks_first(work, pool, monkeypatch):
    monkeypatch.setattr("engine.workspace.what_if.MAX_AUTOMATIC_ORDERS", 2)
    change(work, pool, {"truck.fixed_cost": 300})
    assert (work.stale_because, pool.searched, work.can_update) == (["the settings"], set(), True)
    assert "only when you ask" in work.what_if.refusal
    work.update(pool)
    assert costs(work.run)["truck"] == 314


def test_another_list_is_not_a_what_if_even_with_the_same_ids(work, pool):
    work.open(operation([order(id, (9, number)) for number, id in enumerate("abc")], ()))
    change(work, pool, {"truck.fixed_cost": 300})
    assert (work.stale_because, pool.searched, work.can_update) == (["the places", "the settings"], set(), False)


def test_a_change_that_cannot_be_compared_keeps_the_results_and_says_why(work, pool):
    work.update_question(modes=())
    work.follow_changes(pool)
    assert (len(work.run.plans), work.what_if.refusal) == (2, "Choose at least one mode to compare.")
    work.update_question(modes=("truck",))
    work.follow_changes(pool)
    assert (costs(work.run), pool.searched, work.what_if.refusal) == ({"truck": 114}, set(), None)


def test_a_refused_change_leaves_the_running_update_alone(work, pool, monkeypatch):
    def refuse(*_):
        raise InputError("The earlier sites do not fit.")

    change(work, pool, {"truck.fixed_cost": 300})
    monkeypatch.setattr("engine.studies.warm_starts.WarmStarts.with_sites", refuse)
    change(work, pool, {"ev.fixed_cost": 10})
    assert (work.what_if.refusal, pool.searched) == ("The earlier sites do not fit.", {"truck", "mixed-fleet"})


def test_what_only_the_business_case_uses_starts_nothing_but_ranges_reach_the_verdict(pool):
    work = compared(pool, operation(ORDERS, [VAN | {"fixed_cost": 60}]), "truck")
    work.pin()
    assert "would win" not in work.run.comparison.verdict
    change(work, pool, {"year.days": 200, "truck.purchase_price": 9, "vehicles.Van.life_years": 2})
    work.edit(work.scenario.with_ranges({"truck.fixed_cost": (10, 110), "truck.purchase_price": (8, 10)}))
    work.follow_changes(pool)
    for each in work, opened(write_work(work)):
        assert (each.stale_because, each.notices, pool.searched, each.run.before) == ([], {}, set(), None)
        assert "below about ¥60/day, trucks would win" in each.run.comparison.verdict
        assert each.pinned[0].matches(each.run)


def test_suggested_sites_stay_and_do_not_count_as_the_planners_change(pool):
    scenario = operation(
        [order(str(number), (9 + number / 50, 0)) for number in range(9)],
        (),
        truck={"service_min": 9, "cost_per_h": 60},
    )
    work = compared(pool, scenario, "truck", "parked-pickup")
    sites = work.run.scenario.of_kind("stop")
    change(work, pool, {"ev.fixed_cost": 10})
    assert sites and (work.run.scenario.of_kind("stop"), pool.searched, work.stale_because) == (sites, set(), [])
    change(work, pool, {"pickup.radius_km": 0})
    assert what_was_changed(work.run.before, work.run) == ["Walking distance: 0.5 km → 0 km"]
