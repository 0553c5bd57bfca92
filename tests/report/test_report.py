"""What a report says. How it looks and prints is tested in the browser."""

import re
import subprocess
import sys
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import pytest

from engine import InputError, Scenario
from engine.model.plan import SearchRecord
from engine.model.settings.catalogue import catalogue
from engine.model.settings.genetic import GENETIC_GROUPS
from engine.modes.options import Options
from engine.modes.registry import MODES
from engine.report.html.contents import command_contents, has_results, workspace_contents
from engine.report.html.page import page_html
from engine.report.html.plans import MAX_REASONS
from engine.report.html.settings import relevant_settings
from engine.report.html.sources import CO2_LEAVES_OUT, COST_LEAVES_OUT, PAPERS
from engine.report.text import with_setting_names
from engine.studies.comparison import rank_plans
from engine.studies.entries import Entry
from engine.studies.workers.pool import Job
from engine.studies.workers.requests import Outcome
from engine.workspace.workspace import Workspace
from tests.report.cases import day_plan, town, truck_plan
from tests.report.reports import (
    NAME,
    everything,
    idle,
    report_of,
    rows,
    sections,
    swept,
    text_of,
    with_day,
    with_run,
)
from tests.studies.scenarios import single_order
from tests.workspace.results import EXPENSIVE, compared

LOCKER = {"id": "L", "kind": "locker", "x": 1, "y": 1}


@pytest.fixture(scope="module")
def full():
    work = everything()
    return work, sections(report_of(work))


def setting_rows(work):
    found = re.findall(r'(<tr class="(\w*)" data-setting="(.*?)">.*?</tr>)', sections(report_of(work))["assumptions"])
    return {key: (style, *rows(row)[0]) for row, style, key in found}


def summary(work):
    return text_of(sections(report_of(work))["summary"])


def test_the_first_page_has_every_verdict_and_the_scoreboard(full):
    work, parts = full
    first = text_of(parts["summary"])
    assert with_setting_names(" ".join(rank_plans(work.run.plans).verdict.split())) in first
    assert work.front.result.verdict in first
    assert work.sweep.result.sentences[0] in first
    assert [row[1:4:2] for row in rows(parts["summary"])[1:]] == [["<i>$110.00", "5.00 kg"], ["<i>$117.00", "2.00 kg"]]
    assert "Read with care" not in first


def test_each_plan_has_a_map_and_its_unserved_orders(full):
    work, parts = full
    assert parts["the-plans"].count("<iframe") == 2
    for plan in work.run.plans:
        assert ["1", f"Heavy {NAME}", with_setting_names(plan.unserved[0].reason)] in rows(parts["the-plans"])
    assert "truck.count" not in parts["the-plans"]


def test_studies_and_pins_have_their_figures(full):
    _, parts = full
    assert [(row[1], row[-1]) for row in rows(parts["the-trade-offs"])[1:]] == [
        ("110", "Cheapest"),
        ("117", "Greenest"),
    ]
    van, rival, turn, side, _ = rows(parts["the-sweep"])[1]
    assert (van, rival, side) == ("Mixed fleet (vehicles available: 0)", "Trucks", "from there on")
    assert turn == "<i>$2.3/kg"  # it costs 7 more and emits 3 kg less
    assert rows(parts["before-and-after"])[1][:3] == ["Trucks", "<i>$140.00", "<i>$110.00"]


def test_users_text_is_never_markup(full):
    page = report_of(full[0])
    ours = page.partition('<script id="drawings"')[0]
    assert NAME in text_of(ours)
    assert not [bit for bit in ("<img", "<i>", "</script", "{{7", "${a}", "<!--") if bit in ours]
    assert page.count("</script>") == page.count("<script") == 3


@pytest.mark.parametrize(
    ("vary", "tornado", "charts"),
    [
        ({"prices.carbon_per_kg": [0, 5], "ev.fixed_cost": [90, 115]}, False, 3),
        ({"prices.carbon_per_kg": [5], "truck.speed_kmh": [20]}, True, 2),
        ({"prices.carbon_per_kg": [0], "ev.fixed_cost": [90], "truck.speed_kmh": [20, 40]}, False, 0),
    ],
)
def test_a_sweep_of_any_shape_has_its_charts_and_every_point(vary, tornado, charts):
    findings = swept(single_order(), vary, tornado).result
    sweep = sections(page_html(command_contents(findings, single_order(), Options(iterations=5))))["the-sweep"]
    assert sweep.count("data-chart") == charts
    assert len(rows(sweep)) == 1 + len(findings.requested_points())


def test_same_day_results_are_there():
    parts, cost = sections(report_of(with_day())), f"<i>${day_plan().totals.cost:.2f}"
    assert f"3 of 3 orders served in 2 waves, 67% on time, at {cost}" in text_of(parts["summary"])
    assert parts["the-same-day-plan"].count("data-chart") == 4
    assert rows(parts["the-same-day-strategies"])[1][:2] == ["Resupply by drone (no sidekicks, myopic)", cost]


def test_a_setting_has_its_value_unit_and_source_and_is_marked_if_changed():
    table = setting_rows(compared(town().with_settings({"prices.fuel_per_l": 9.5}), variants=(EXPENSIVE,)))
    assert table["emissions.fuel_kg_per_l"][:5] == ("", "CO2 of fuel", "2.6625", "kg/L", "Chen et al. 2026")
    assert table["truck.count"][2:5] == ("40", "", "assumption")
    assert table["day.open"][2] == "08:00"
    assert table["truck.use_per_km_kg"][2] == "0.00005385"
    source = "set for this scenario default 6.68 (Chen et al. 2026)"
    assert table["prices.fuel_per_l"][:5] == ("changed", "Fuel price ●", "9.5", "¥/L", source)
    assert table["truck.fixed_cost"][2] == "100"
    assert "It is 500 ¥/day for trucks (fixed cost: 500)." in table["truck.fixed_cost"][5]


def test_a_regional_value_has_its_basis_and_is_marked_only_if_edited():
    work = with_run(idle(town().with_preset("us").with_settings({"truck.fixed_cost": 60})))
    table = setting_rows(work)
    style, _, value, _, source, _ = table["truck.cost_per_h"]
    assert (style, value) == ("", "30")
    assert source.startswith("regional preset BLS 2024") and source.endswith("Range: 24 to 45.")
    assert table["truck.min_paid_h"][4].startswith("regional preset, assumption")
    assert table["truck.fixed_cost"][::4] == ("changed", "set for this scenario regional preset 48 (assumption)")
    assert "Regional preset: United States." in text_of(sections(report_of(work))["assumptions"])


def test_only_the_settings_that_the_modes_depend_on_are_listed():
    keys = setting_rows(compared()).keys()
    assert {"roads.metric", "windows.hard", "cold_chain.enabled", "prices.currency"} <= keys
    assert keys.isdisjoint({"truck.drones", "drone.loops", "roads.peaks", "cold_chain.open_kw", "ga_sa.population"})


def test_a_business_case_lists_the_published_alns_only_for_the_papers_modes():
    for mode, is_listed in ("mobile-lockers", True), ("truck", False):
        keys = {setting.key for setting in relevant_settings([], [town()], [Entry.parse(mode)])}
        assert ("alns.as_published" in keys) == is_listed


def test_the_report_can_show_every_setting():
    on = town(LOCKER).with_settings({"cold_chain.enabled": True, "ev.energy_model": "physics"})
    plans = [idle(on, mode) for mode in MODES]
    plans += [idle(on.with_settings({"roads.traffic": kind})) for kind in ("peaks", "waves", "table")]
    groups = ("alns", *GENETIC_GROUPS)
    searches = [SearchRecord(algorithm=group.replace("_", "-"), seed=1, iterations=1, seconds=1) for group in groups]
    plans += [plans[0].model_copy(update={"search": search}) for search in searches]
    assert relevant_settings(plans, [on], list(map(Entry.of, plans))) == list(catalogue().values())
    table = setting_rows(with_run(*plans))
    assert table.keys() == {key for key, each in catalogue().items() if not each.is_annual}  # it has no business case
    assert table["roads.peaks"][2].startswith("08:30, width 45 min, depth 0.4; 12:30")
    assert table["ev.reserve"][2:4] == ("20", "%")


def test_what_is_left_out_and_what_is_cited_agree_with_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "modes.md").read_text(encoding="utf-8")
    for opening, lines in ("and leave out:", CO2_LEAVES_OUT), ("The cost leaves out:", COST_LEAVES_OUT):
        assert re.findall(r"^- (.*)[;.]$", manual.partition(opening)[2].partition("##")[0], re.MULTILINE) == list(lines)
    assert all(title in " ".join(manual.split()) for title in PAPERS.values())
    shown = text_of(sections(report_of(compared()))["assumptions"])
    assert all(line.lower() in shown.lower() for line in CO2_LEAVES_OUT + COST_LEAVES_OUT)
    assert [name for name, title in PAPERS.items() if title in shown] == [
        "Chen et al. 2026",
        "Fan et al. 2025",
        "Li et al. 2025",
    ]


def test_the_method_gives_budget_seed_audit_version_and_date():
    search = SearchRecord(algorithm="alns", seed=7, iterations=1234, seconds=2.04, stopped=True)
    valid = truck_plan().model_copy(update={"search": search})
    forged = valid.model_copy(
        update={"variant": "truck.count=9", "totals": valid.totals.model_copy(update={"cost": 1})}
    )
    contents = command_contents(rank_plans([valid, forged]), town(), Options(seed=7, seconds=2))
    parts = sections(page_html(contents, datetime(2030, 3, 4, 9, 5, tzinfo=UTC)))
    _, asked, _, first, second = rows(parts["how-the-figures-were-obtained"])
    assert asked == ["The comparison", "cost", "ALNS", "2 s for each solve", "7", "2"]
    assert first == ["Trucks", "1,234 iterations, stopped early", "2.04", "passed"]
    assert second[-1].startswith("1 violation")
    assert f"Lastleg {version('lastleg')} on 4 March 2030 at 09:05 UTC." in text_of(
        parts["how-the-figures-were-obtained"]
    )
    assert "The search was stopped early for Trucks" in text_of(parts["summary"])
    assert "Trucks (vehicles available: 9) fails its audit" in text_of(parts["summary"])


def test_a_study_of_another_version_says_how_that_differs():
    work = with_run(truck_plan())
    earlier = town({"id": "C", "kind": "customer", "x": 1, "y": 1}).with_settings({"truck.speed_kmh": 45})
    work.sweep = swept(earlier, {"prices.carbon_per_kg": [0]})
    parts = sections(report_of(work))
    said = "another version of the scenario than the plan. Truck speed: 60 km/h → 45 km/h; 1 customer added."
    assert said in text_of(parts["summary"])
    assert said in text_of(parts["the-sweep"])


def test_an_irrelevant_change_does_not_count_as_another_version():
    work = with_run(truck_plan(town(LOCKER).with_settings({"drone.range_km": 3})))
    work.sweep = swept(town(), {"prices.carbon_per_kg": [0]})
    assert "Read with care" not in summary(work)


def test_results_for_other_customers_are_left_out_with_a_note():
    work = compared()
    work.pin("Old")
    work.run = compared().run
    work.open(single_order())
    work.sweep = swept(single_order(), {"prices.carbon_per_kg": [0]})
    assert list(sections(report_of(work)))[:3] == ["summary", "the-sweep", "assumptions"]
    assert "Left out: the plan, solved for the other customers of “Untitled”." in summary(work)
    assert "Left out: the pinned run “Old”" in summary(work)


def test_a_scenario_that_was_renamed_after_the_solve_gives_the_report_its_new_name():
    work = compared(town(name="upload-7"))
    work.edit(work.scenario.model_copy(update={"name": "For the board"}))
    assert "<h1>For the board</h1>" in report_of(work)
    work.open(town({"id": "C", "kind": "customer", "x": 1, "y": 1}, name="Tuesday"))
    assert "Tuesday" not in summary(work)


def test_an_edit_after_the_solve_is_reported_and_changes_no_assumption():
    work = compared()
    work.change_settings({"prices.carbon_per_kg": 1})
    assert "edited after solving the plan. Carbon price: ¥0.25/kg → ¥1/kg." in summary(work)
    assert setting_rows(work)["prices.carbon_per_kg"][2] == "0.25"


def test_unfinished_and_failed_solves_are_reported():
    work = compared(variants=(EXPENSIVE,))
    request = work.run.jobs[0].request
    work.run.jobs.extend([Job(request), Job(request, outcome=Outcome(error="The worker died."))])
    assert summary(work).startswith("So far. Best on cost")
    assert "There is no plan for Trucks. The worker died." in summary(work)


def test_a_long_list_of_unserved_orders_is_cut_short_but_counted():
    heavy = [{"id": f"H{n}", "kind": "customer", "x": 1, "y": n, "weight_kg": 2000 + n} for n in range(MAX_REASONS + 4)]
    plan = sections(report_of(with_run(truck_plan(town(*heavy)))))["the-plan"]
    assert f"{len(heavy)} orders unserved" in text_of(plan)
    assert "And 4 more orders." in text_of(plan)


@pytest.mark.parametrize("mode", MODES)
def test_a_plan_with_nothing_to_do_has_a_report(mode):
    empty = Scenario.from_dict({"coordinates": "planar", "places": [{"id": "D", "kind": "depot", "x": 0, "y": 0}]})
    page = page_html(command_contents(idle(empty, mode), empty, Options()))
    assert "0 of 0 orders served" in text_of(sections(page)["summary"])


def test_a_workspace_without_results_has_no_report():
    work = Workspace(town())
    assert not has_results(work)
    assert has_results(compared())
    with pytest.raises(InputError, match="nothing to report"):
        workspace_contents(work)


def test_a_report_needs_no_streamlit():
    script = "import sys, engine.report.html.contents, engine.report.html.page; print('streamlit' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
