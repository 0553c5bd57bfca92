import csv
import io
import json

from openpyxl import load_workbook
from playwright.sync_api import expect

from engine import Plan
from tests.dashboard.browser.planner import expect_drawn
from tests.dashboard.cases import AWKWARD

LIST = f"""id,kind,name,lat,lon
base,depot,,52.500,13.370
a,customer,=1+1,52.510,13.400
b,customer,{AWKWARD},52.512,13.404
"""


def test_each_export_is_of_the_plan_on_the_page_and_leaves_the_playback_alone(planner):
    map = planner.plan_map
    planner.upload("names.csv", LIST)
    planner.compare("truck")
    planner.go_to("Plan")
    expect_drawn(map, "truck")
    map.get_by_role("slider", name="Time of day").press("End")

    plan = Plan.from_json(planner.export("Plan file"))
    book = load_workbook(io.BytesIO(planner.export("Workbook")))
    assert round(dict(book["Summary"].values)["Cost (¥)"], 9) == round(plan.totals.cost, 9)
    assert {(cell.value, cell.data_type) for cell in book["truck-1"]["C"][2:4]} == {("=1+1", "s"), (AWKWARD, "s")}
    stops = csv.DictReader(io.StringIO(planner.export("Stop list (CSV)").decode("utf-8-sig")))
    assert {stop["Place"] for stop in stops} == {"base", "'=1+1", AWKWARD}
    route, *places = json.loads(planner.export("GeoJSON"))["features"]
    assert route["geometry"]["coordinates"][0] == [13.37, 52.5]
    assert {"=1+1", AWKWARD} < {place["properties"].get("name") for place in places}

    expect(map.locator(".count")).to_have_text("2 of 2 delivered")
    map.locator("[data-id=b]").hover()
    expect(map.locator(".tip strong")).to_have_text(AWKWARD)
    assert Plan.from_json(planner.export("Plan file")) == plan  # down to the search's timings: not solved again
