"""Racing the algorithms on the Plan page."""

from tests.dashboard.browser.assertions import expect
from tests.dashboard.browser.planner import SOLVE_TIMEOUT_MS


def test_a_race_overlays_the_algorithms_and_opens_a_contestants_plan(planner):
    page = planner.page
    planner.upload()
    planner.compare("truck-drones")
    planner.go_to("Plan")
    planner.open_tab("Race")
    page.locator(".st-key-race-seconds").get_by_text("1", exact=True).click()
    planner.press("Start the race")
    legend = planner.chart("race").locator(".legendtext")
    expect(legend).to_have_text(["ALNS", "GA-SA", "Exact", "Lower bound"], timeout=SOLVE_TIMEOUT_MS)
    expect(page.locator(".callout", has_text="All race under the same rules")).to_contain_text("switched off")

    planner.wait_until_idle()
    page.locator(".st-key-racer-GA-SA button").click()
    expect(page.get_by_text("Found by GA-SA in a race of 1 s.")).to_be_in_viewport()
    planner.open_tab("Search")
    expect(page.locator(".heading", has_text="Best plan so far")).to_contain_text("generations")
