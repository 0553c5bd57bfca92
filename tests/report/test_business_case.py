"""How a business case is drawn and reported. The cases are written out, so nothing is searched."""

import io

import pytest
from openpyxl import load_workbook

import engine
from engine.model.wording import chance
from engine.modes.days import one_day
from engine.modes.options import Options
from engine.report import palette
from engine.report.charts.business_case import assumptions_panel, cash_flow_panel, modes_panel
from engine.report.html.contents import command_contents, has_results, workspace_contents
from engine.report.html.page import page_html
from engine.report.maps.districts import sketch_districts
from engine.report.rounding import money_range, money_within, rough_mass
from engine.report.tables import business_case as tables
from engine.studies.business_case.audit import misstatements
from engine.studies.business_case.document import BusinessCase, Percentiles
from engine.studies.business_case.exports import business_case_xlsx
from engine.studies.business_case.verdict import STILL_OPEN
from engine.studies.comparison import rank_plans
from engine.workspace.case_run import CaseQuestion
from engine.workspace.workspace import Workspace
from tests.report.business_cases import (
    DRONE,
    DRONES,
    TRUCK,
    TRUCKS,
    VAN,
    VANS,
    assumption,
    business_case,
    drones,
    mode_case,
    trucks,
    vans,
)
from tests.report.cases import AWKWARD, town
from tests.report.reports import idle, report_of, rows, sections, text_of, with_run

UNPRICED = VAN | {"purchase_price": 0}


def report(case):
    return sections(page_html(command_contents(case, case.scenario, Options())))


def notes(figure):
    return [text_of(each.text) for each in figure.layout.annotations]


def with_case(work, case):
    work.case = CaseQuestion(("mixed-fleet", "truck-drones")).restore(case)
    return work


@pytest.mark.parametrize(
    ("amount", "width", "text"),
    [
        (251_234.5, 62_000, "¥251,000"),
        (251_234.5, 900_000, "¥250,000"),
        (251_234.5, 3, "¥251,200"),
        (-4321, 27_000, "−¥4,300"),
        (4321, 0, "¥4,320"),
        (3.456, 0, "¥3.46"),
        (0, 50, "¥0"),
    ],
)
def test_money_has_only_the_digits_that_its_spread_supports(amount, width, text):
    assert money_within(amount, "¥", Percentiles(p10=0, p50=0, p90=width)) == text


def test_rounding_never_claims_certainty_or_a_range_that_is_none():
    assert [chance(share) for share in (0, 0.004, 0.856, 0.996, 1)] == ["0%", "<1%", "86%", ">99%", "100%"]
    assert money_range(Percentiles(p10=5000, p50=5000, p90=5000), "CHF") == "CHF 5,000"
    assert [rough_mass(kg) for kg in (18_432, 850.4, 0.26, 0)] == ["18.4 t", "850 kg", "0.3 kg", "0 kg"]


@pytest.mark.parametrize(
    ("mode", "investment", "payback", "on_chart"),
    [
        (vans(1), "¥120,000", "2.2 years", "Pays back in 2.2 years"),
        (vans(1, 220_000), "¥120,000", "6 months", "Pays back in 6 months"),
        (vans(1, -5000), "¥120,000", "8.0 years", "Does not pay back within 5 years"),
        (vans(1, -30_000), "¥120,000", "never", "Never pays back"),
        (vans(1, equipment=[VAN | {"to_buy": 0}]), "¥0", "at once", "¥173,000"),
        (vans(1, equipment=[UNPRICED]), "unknown", "unknown", None),
        (vans(1, 4800, [UNPRICED, DRONE]), "over ¥6,000", "over 1.0 years", "Pays back in over 1.0 years"),
    ],
)
def test_a_payback_is_stated_only_as_far_as_it_is_known(mode, investment, payback, on_chart):
    case = business_case([mode, trucks(0)])
    ((row,), panel) = tables.payback_rows(case), cash_flow_panel(case)
    assert (row["Investment"], row["Payback"]) == (investment, payback)
    assert on_chart in notes(panel.figure) if on_chart else "purchase price for: electric van" in panel.hint


def test_the_charts_show_the_figures_in_the_modes_colours():
    case = business_case()
    bars, van_cost, *_ = modes_panel(case).figure.data
    assert bars.x == (0.86, 0.09, 0.05)
    assert bars.marker.color == tuple(map(palette.mode_colour, ("mixed-fleet", "truck-drones", "truck")))
    assert van_cost.x == (185_556.5, 216_667.5, 247_778.5)
    line, mark = cash_flow_panel(case).figure.data
    assert line.y[:2] == (-120_000, -65_433)
    assert (mark.x, mark.y) == ((120_000 / 54_567,), (0,))
    assert notes(assumptions_panel(case).figure) == ["¥1,200", "¥320"]  # the third is worth nothing


def test_the_cash_flow_ends_with_the_life_of_the_equipment():
    short = VAN | {"life_years": 3}
    alone, mixed = (
        cash_flow_panel(business_case([vans(equipment=bought), trucks()])) for bought in ([short], [short, DRONE])
    )
    assert (alone.figure.data[0].x, "replaced" in alone.hint) == ((0, 1, 2, 3), False)
    assert (mixed.figure.data[0].x[-1], "replaced" in mixed.hint) == (5, True)


def test_without_modes_there_is_nothing_to_draw_or_report():
    case = business_case([])
    assert [draw(case).figure for draw in (modes_panel, cash_flow_panel, assumptions_panel)] == [None] * 3
    assert tables.modes_html(case) == tables.paybacks_html(case) == tables.districts_html(case) == ""
    assert [marker["id"] for marker in sketch_districts(case).markers] == ["D"]
    assert not has_results(with_case(Workspace(case.scenario), case))


@pytest.mark.parametrize(("coordinates", "centre"), [("planar", (1000, 1000)), ("wgs84", (25.51, 119.71))])
def test_districts_are_coloured_by_their_saving_and_the_ends_are_labelled(coordinates, centre):
    sketch = sketch_districts(business_case(coordinates=coordinates))
    best, middle, worst = sketch.districts
    assert best["at"] == pytest.approx(centre)
    assert best["label"] == [f"Best: {AWKWARD}", "Saves ¥4.03 an order"]
    assert (middle["label"], worst["label"]) == ([], ["Worst: District 3", "Costs ¥0.58 more an order"])
    colours = [sketch.layers[each["layer"]].colour for each in sketch.districts]
    assert colours == [palette.SAVINGS[2], palette.SAVINGS[0], palette.LOSSES[1]]


def test_a_single_district_is_neither_best_nor_worst():
    case = business_case(savings=[1])
    assert sketch_districts(case).districts[0]["label"] == [AWKWARD, "Saves ¥5.76 an order"]
    assert "The customers form one district" in text_of(report(case)["summary"])


def test_the_report_opens_with_the_managers_summary():
    parts = report(business_case(warnings=["Check truck.fixed_cost."]))
    assert list(parts)[:2] == ["summary", "the-business-case"]
    summary = text_of(parts["summary"])
    in_order = [
        "Recommendation: change to mixed fleet. The mixed fleet beats trucks in 86% of plausible futures.",
        "Investment ¥120,000 To buy: 2 electric vans",
        "Saving a year ¥35,000 At today's estimates",
        "Payback 2.2 years",
        "CO2 a year 11.1 t less",
        "Van fixed cost, taken as ¥80/day. Knowing it is worth about ¥1,200 a year. Above ¥131/day, trucks would win.",
        f"Start in {AWKWARD}: it saves ¥4.03",
        "Check “Trucks: Fixed cost”.",
    ]
    found = list(map(summary.index, in_order))
    assert found == sorted(found)
    assert ["Drone fixed cost", "¥20/day", "¥0/day to ¥60/day", "¥320", "97%", "62%", "–"] in rows(
        parts["the-business-case"]
    )
    assert "Assumptions are drawn independently." in text_of(parts["the-business-case"])


@pytest.mark.parametrize(
    ("case", "phrases"),
    [
        (
            business_case([trucks(0.9), drones(0.1, unserved_orders=30)], [0.5, 0.5]),
            ["keep trucks", "The best alternative: trucks with drones", "Nowhere: no district saves"],
        ),
        (business_case(verdict=f"Vans win in 50%.\n{STILL_OPEN}"), ["do not commit yet", "Vans win in 50%"]),
        (
            business_case([vans(1, uncertain=False), trucks(0, uncertain=False)], assumptions=[]),
            ["How sure this is has not been tested", "No assumption has a range"],
        ),
        (business_case([trucks(1)]), ["No recommendation: only trucks"]),
        (business_case(finished=False, stopped=True), ["stopped early, so its figures are provisional"]),
        (business_case([vans(investment=5), drones(), trucks()]), ["Do not rely on these figures", "investment is 5"]),
    ],
)
def test_the_summary_says_when_the_answer_is_not_a_plain_yes(case, phrases):
    summary = text_of(report(case)["summary"])
    assert [phrase for phrase in phrases if phrase not in summary] == []


def test_the_assumptions_give_typed_ranges_and_the_settings_of_every_assessed_mode():
    case = business_case()
    scenario = case.scenario.with_preset("china").with_ranges({"truck.speed_kmh": (1, 99)})
    assumptions = report(case.model_copy(update={"scenario": scenario}))["assumptions"]
    assert any(row[0] == "Truck speed" and row[2:] == ["1 km/h", "99 km/h"] for row in rows(assumptions))
    assert "Range set for this scenario: 1 to 99." in text_of(assumptions)
    assert all(
        f'data-setting="{key}"' in assumptions for key in ("year.days", "drone.purchase_price", "ev.battery_kwh")
    )
    assert 'data-setting="robot.purchase_price"' not in assumptions
    assert 'data-setting="year.days"' not in report_of(with_run(idle(scenario)))


def test_a_workspaces_report_and_workbook_have_the_business_case_and_say_when_it_is_out_of_date():
    case = business_case()
    work = with_case(with_run(idle(case.scenario)), case)
    assert list(sections(report_of(work)))[:4] == ["summary", "the-business-case", "other-results", "the-plan"]
    assert "out of date" not in text_of(sections(report_of(work))["summary"])

    work.scenario = work.scenario.with_ranges({"drone.fixed_cost": (0, 999)})
    caution = "The business case is out of date: the ranges changed after it was assessed."
    assert caution in text_of(sections(report_of(work))["summary"])
    assert ("Warning", caution) in work.case.sheets_beside(work.run.comparison, work.scenario)[0].rows


def test_one_days_plan_is_not_taken_for_another_version_of_a_business_cases_week():
    case = business_case()
    depot, *orders = case.scenario.places
    orders = [each.model_copy(update={"day": f"2026-03-0{2 + number % 2}"}) for number, each in enumerate(orders)]
    week = case.scenario.model_copy(update={"places": (depot, *orders)})
    work = with_case(with_run(idle(one_day(week.with_day("2026-03-03")))), case.model_copy(update={"scenario": week}))
    work.scenario = week.with_day("2026-03-03")
    page = report_of(work)
    assert "2 days: 1 depot and 4 customers" in text_of(page[page.index("<header>") : page.index("</header>")])
    assert "Read with care" not in text_of("".join(sections(page).values()))


def test_a_business_case_for_other_customers_is_left_out():
    work = with_case(with_run(idle(town())), business_case())
    assert workspace_contents(work).case is None
    assert "Left out: the business case" in text_of(sections(report_of(work))["summary"])
    assert work.case.sheets_beside(rank_plans([idle(town())]), work.scenario) == []


def test_the_workbook_has_numbers_in_full_and_names_as_text():
    case = business_case([vans(equipment=[UNPRICED | {"name": "=1+1"}]), drones(), trucks()])
    book = load_workbook(io.BytesIO(business_case_xlsx(case)))

    def records(name):
        headings, *values = book[name].values
        return [dict(zip(headings, row, strict=True)) for row in values]

    van, drone, _ = records("Modes over a year")
    assert (van["Chance of being best"], van["Cost a year, p10 (¥)"]) == (0.86, 185_556.5)
    assert (drone["Investment (¥)"], drone["Payback (years)"]) == (6000, None)
    assert book["Equipment"]["B2"].data_type == "s"
    assert [records("Equipment")[0][name] for name in ("Equipment", "Investment (¥)")] == ["=1+1", None]
    assert records("Cash flow")[1]["After year 1 (¥)"] == -6000 - 4321 + 1200
    assert [records("Worth knowing")[0][name] for name in ("Low", "High", "Unit")] == [60, 150, "¥/day"]
    assert records("Break-evens")[0]["Break-even"] == 131.2345
    assert sum(each["Saving a year (¥)"] for each in records("Districts")) == pytest.approx(34_567)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"win_share": 0.9}, "add up to 1.04, not 1"),
        ({"investment": 100}, "investment is 100.00, but 120,000.00 follows from its equipment"),
        ({"depreciation": 0}, "depreciation is 0.00"),
        ({"payback_years": 1}, "payback_years is 1, but 2.19913"),
        ({"payback_years": None}, "payback_years is null"),
        ({"present_cost": 1}, "present_saving is 34,567.00"),
        ({"cash_flow": []}, "cash_flow does not follow"),
        ({"annual_cost": {"p10": 3, "p50": 2, "p90": 4}}, "percentiles of annual_cost"),
        ({"equipment": [VAN | {"life_years": 0}]}, "must have a life"),
        ({"mode": "balloon"}, "balloon"),
        ({"title": "Other"}, "districts_of: 'Mixed fleet' is not one of the modes"),
    ],
)
def test_the_audit_finds_a_figure_that_disagrees_with_the_others(change, fault):
    data = business_case().model_dump(mode="json")
    assert misstatements(BusinessCase.from_dict(data)) == []
    data["modes"][0] |= change
    assert fault in misstatements(BusinessCase.from_dict(data))[0]


def test_a_saved_business_case_stands_for_its_scenario(tmp_path):
    business_case().save(file := tmp_path / "case.json")
    assert engine.load(file) == business_case().scenario
    file.write_text(file.read_text("utf-8").replace('"format":1', '"format":2', 1), "utf-8")
    with pytest.raises(engine.InputError, match="This business case has format 2"):
        engine.load(file)


def test_a_mode_that_costs_the_same_as_the_baseline_is_explained():
    idle = mode_case("truck-drones", DRONES, 0, 0, 18_432, [TRUCK], uncertain=False)
    case = business_case([vans(), trucks(), idle])
    assert "With trucks with drones, it is usually best to buy nothing" in modes_panel(case).hint
    assert "buy" not in modes_panel(business_case()).hint


def test_the_choice_is_called_safe_only_if_no_break_even_is_within_its_range():
    def with_break_even(value):
        even = {"value": value, "below": VANS, "above": TRUCKS}
        ranked = assumption("ev.fixed_cost", "Van fixed cost", 100, 50, 150, 0, break_evens=[even])
        return tables.nothing_to_find_out(business_case(assumptions=[ranked]))

    assert "could change the choice" in with_break_even(140)
    assert "No single assumption" in with_break_even(160)
