from urllib.parse import urlsplit

from tests.dashboard.browser.assertions import expect
from tests.report.cases import town


def test_the_first_screen_works_offline_and_is_each_browsers_own(new_planner):
    first = new_planner()
    expect(first.map.locator(".place-customer")).to_have_count(85)
    expect(first.map.locator("path.robot-reach")).to_have_count(11)
    expect(first.page.get_by_role("button", name="Compare the modes")).to_be_in_viewport()
    expect(first.map.get_by_text("OpenStreetMap")).to_be_visible()
    first.wait_until_idle()
    expect(first.page.get_by_test_id("stDataFrame")).to_have_count(0)  # its scripts would delay the map
    first.page.get_by_text("Street map").click()
    expect(first.map.get_by_text("OpenStreetMap")).to_have_count(0)
    hosts = {urlsplit(url).hostname for url in first.requested if url.startswith("http")}
    assert hosts <= {"127.0.0.1", "tile.openstreetmap.org"}

    first.press("Upload")
    template = first.download("CSV template")
    first.page.keyboard.press("Escape")
    first.upload("mine.csv", template)
    expect(new_planner().title).to_contain_text("85 customers")
    expect(first.title).to_contain_text("mine")


def test_a_bad_upload_names_its_row_and_changes_nothing(planner):
    before = planner.saved_scenario()
    planner.send_file("bad.csv", "id,lat,lon,weight_kg\na,52.5,13.4,2\nb,52.6,13.5,heavy\n")
    expect(planner.page.locator(".callout.error")).to_contain_text("Row 3")
    expect(planner.page.get_by_role("button", name="Replace the scenario")).to_be_disabled()
    planner.end_preview("Cancel")
    planner.send_file("scan.pdf", "%PDF-1.7")
    expect(planner.problem).to_contain_text("PDF document")
    assert planner.saved_scenario() == before
    planner.upload()
    expect(planner.problem).to_have_count(0)


def test_quick_clicks_deleting_and_undo_on_a_planar_map(planner):
    planner.upload("town.json", town(name="Plain").to_json())
    expect(planner.map.locator(".leaflet-control-scale")).to_contain_text("m")
    expect(planner.map.get_by_text("OpenStreetMap")).to_have_count(0)
    planner.place("charger", *[(80 + 30 * step, 200) for step in range(5)])
    expect(planner.title).to_contain_text("5 chargers")

    planner.marker("B").click()
    planner.map.get_by_role("button", name="Delete").click()
    expect(planner.marker("B")).to_have_count(0)
    planner.map.get_by_role("button", name="Undo").click()
    expect(planner.marker("B")).to_be_visible()
    planner.press("Lockers")
    expect(planner.map.locator(".place-locker .suggested")).to_have_count(2)
    saved = planner.saved_scenario()["places"]
    assert all(-5 < place["x"] < 3 and 0 < place["y"] < 4 for place in saved if place["kind"] == "charger")


def test_the_table_and_the_map_keep_in_step(planner):
    planner.upload()
    page, table = planner.page, planner.open_place_table()
    for row, id in enumerate(("hub", "first", "second")):
        planner.wait_until_idle()
        table.dblclick(position={"x": 55, "y": 50 + 33 * row})
        page.locator(".gdg-input").fill(id)
        page.keyboard.press("Enter")
        expect(planner.marker(id)).to_be_attached()
    planner.place("stop", (100, 200))
    expect(table.locator("td", has_text="stop-1")).to_be_attached()
    expect(table.locator("td", has_text="second")).to_be_attached()


def test_settings_are_checked_kept_and_reset(planner):
    page = planner.page
    planner.open_settings("Working day")
    planner.type_into("Day starts", "09:30")
    expect(page.get_by_text("1 of 7 edited")).to_be_visible()
    weight = planner.type_into("Weight of an order", "-4")
    expect(planner.problem).to_contain_text("day.order_kg")
    expect(weight).to_have_value("2")
    planner.press("Dismiss")

    planner.open_settings("Roads and traffic")
    planner.choose("Traffic", "Peaks")
    expect(planner.chart("traffic")).to_contain_text("Speed (km/h)")
    planner.go_to("Plan")
    planner.go_to("Scenario")
    settings = planner.saved_scenario()["settings"]
    assert (settings["day"]["open"], settings["day"]["order_kg"], settings["roads"]["traffic"]) == (570, 2, "peaks")

    planner.open_settings("Roads and traffic")
    planner.press("Reset to the preset")
    expect(planner.chart("traffic")).to_have_count(0)


def test_the_short_form_the_search_and_a_change_of_region(planner):
    page, form = planner.page, planner.page.locator(".st-key-settings")
    planner.open_tab("Settings")
    shift = planner.type_into("Longest shift", "")
    expect(form.get_by_text("edited", exact=True)).to_have_count(1)
    planner.choose("Region", "United States")
    expect(form).to_contain_text("Longest shift”: no limit → 10")
    planner.press("Use this region")
    expect(form).to_contain_text("Wage ($/h)")
    expect(shift).to_have_value("10")
    planner.press("Undo")
    expect(page.get_by_role("combobox", name="Region")).to_have_value("China")
    expect(shift).to_have_value("")

    page.get_by_label("Search the settings").fill("airspace")
    expect(form).to_contain_text("1 setting found")
    planner.type_into("Cost of a flight", "9")
    expect(form.get_by_text("edited", exact=True)).to_have_count(1)
    planner.choose_settings_view("Edited")
    expect(form).to_contain_text("4 edited settings")
