"""The decay of chilled goods (Gong et al. 2026, eq. 9 and 37–38)."""

import math
import sys

from engine.model.settings.groups import ColdChain


def freshness(cold: ColdChain, minutes: float) -> float:
    return math.exp(-cold.decay_per_h * max(minutes, 0) / 60)


def spoiled_share(cold: ColdChain, fresh: float) -> float:
    """The share of its value that an order loses if it is handed over this fresh."""
    if cold.linear_spoilage:
        return -math.log(max(fresh, sys.float_info.min))  # the rate × the hours
    return 1 - fresh


def shelf_life_min(cold: ColdChain) -> float:
    """How long after leaving the depot an order may still be handed over."""
    if not cold.enabled or cold.min_freshness == 0 or cold.decay_per_h == 0:
        return math.inf
    return -60 * math.log(cold.min_freshness) / cold.decay_per_h
