"""What one stage of the search minimises, as a single score."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from engine.model.plan import Objective
from engine.model.vehicles import AnyVehicleType
from engine.solver.exact.instance import Instance, Price
from engine.solver.exact.plans import RankKey, tie_tolerance


class Rates(NamedTuple):
    """The score of using a vehicle."""

    fixed: float
    per_km: float
    per_kg_km: float
    per_min: float


@dataclass(frozen=True)
class Goal:
    """A weighted sum of a plan's figures or, with `is_finish`, the time at which its last vehicle is home."""

    cost: float = 0
    co2: float = 0
    distance: float = 0
    is_finish: bool = False
    deadline: float = math.inf

    @classmethod
    def of(cls, objective: Objective) -> "Goal":
        return cls(objective == "cost", objective == "co2", objective == "distance", objective == "time")

    @classmethod
    def tie_break(cls, objective: Objective, best: RankKey) -> "Goal":
        """Cost, where no saving makes up for a worse objective."""
        if objective == "time":
            return cls(cost=1, deadline=best.objective)
        weight = max(best.cost, 1) / tie_tolerance(best.objective)
        return cls(1, weight * (objective == "co2"), weight * (objective == "distance"))

    def weigh(self, price: Price) -> float:
        return self.cost * price.cost + self.co2 * price.co2

    def score(self, plan: RankKey) -> float:
        return self.cost * plan.cost + (self.co2 + self.distance + self.is_finish) * plan.objective

    def combine(self, *scores: float) -> float:
        return max(scores) if self.is_finish else sum(scores)

    def rates(self, instance: Instance, type: AnyVehicleType) -> Rates:
        use, on_road = instance.ctx.energy_use(type), type.profile == "road"
        wage = self.cost * type.settings.cost_per_h * on_road
        per_km, per_min = (0, wage / 60) if instance.pays_standing else (wage / type.settings.speed_kmh, 0)
        return Rates(
            self.cost * type.settings.fixed_cost,
            self.weigh(instance.price(type, 1, use.per_km)) + self.distance * on_road + per_km,
            self.weigh(instance.price(type, 0, use.per_km_kg)),
            self.is_finish * on_road + per_min,
        )
