"""How long a search runs where nobody gives it seconds or iterations."""

from engine.model.scenario import Scenario
from engine.modes.mode import Mode

EFFORTS = {"quick": 0.3, "normal": 1.0, "thorough": 10.0}  # times the usual
LEAST_S = 0.3
SECONDS_FOR_100 = 0.4  # orders, for plain trucks
GROWTH = 1.5
RICH_DIFFICULTY = 5.0  # added where each change to a route has to be driven to be priced
# The most, so that 1,000 orders are planned within half a minute in all, and 5,000 within two.
MOST_S, MOST_S_PER_ORDER = 9.0, 0.017


def usual_seconds(scenario: Scenario, mode: Mode) -> float:
    """It grows with the orders, with the choices that the mode has for each, and with what time costs."""
    settings, orders = scenario.settings, len(scenario.of_kind("customer"))
    is_rich = (
        not settings.windows.hard
        or settings.windows.early_per_h > 0
        or settings.roads.traffic != "flat"
        or (settings.cold_chain.enabled and mode.rules.plans_cold_chain)
        or (mode.rules.charging and bool(scenario.of_kind("charger")))
    )
    difficulty = mode.difficulty + RICH_DIFFICULTY * is_rich
    return min(LEAST_S + difficulty * SECONDS_FOR_100 * (orders / 100) ** GROWTH, MOST_S + MOST_S_PER_ORDER * orders)
