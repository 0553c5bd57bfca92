"""The sweeps of the five papers, ready to run on any scenario."""

from collections.abc import Iterable
from dataclasses import dataclass

from engine.model.fields import CHEN, FAN, GONG, LI, MA
from engine.model.scenario import Scenario
from engine.studies.entries import Entry
from engine.studies.sweeps.axes import axes
from engine.studies.sweeps.values import round_up, usual_values

RESERVES = (0.15, 0.2, 0.25)
LEAST_CAPACITY_KG = 100
# What planners are least sure of: prices, wages, speeds and reach.
_UNCERTAIN = (
    "prices.fuel_per_l",
    "prices.electricity_per_kwh",
    "prices.carbon_per_kg",
    "demand.scale",
    *(f"{{road}}.{name}" for name in ("fixed_cost", "cost_per_h", "speed_kmh")),
    *(f"drone.{name}" for name in ("range_km", "payload_kg", "fixed_cost")),
    *(f"robot.{name}" for name in ("speed_kmh", "radius_km", "fixed_cost")),
    "pickup.cost_per_order",
    "locker.fixed_cost",
    "same_day.promise_min",
)


@dataclass(frozen=True)
class Ready:
    title: str
    source: str
    modes: tuple[str, ...]
    vary: dict[str, tuple[float, ...]]


def ready_sweeps(scenario: Scenario) -> dict[str, Ready]:
    """The values are the papers' own, except where they would mean nothing on this scenario."""
    has_times = scenario.settings.same_day.generate or any(place.ordered_at is not None for place in scenario.places)
    same_day = "same-day" if has_times else "same-day:same_day.generate=true"
    drones, doorstep = ("truck", "truck-drones"), ("truck", "mixed-fleet")
    robots = {"robot.speed_kmh": (2.4, 3.6, 4.8, 6.0), "robot.radius_km": (0.5, 0.75, 1.0, 1.25, 1.5)}
    shifts = {key: usual_values(axes()[key], scenario)[::2] for key in ("depot.east_km", "depot.north_km")}
    return {
        "robots": Ready("Robot speed × radius", LI, ("mobile-lockers",), robots),
        "range": Ready("Drone range", CHEN, drones, {"drone.range_km": (15, 17.5, 20, 22.5, 25, 27.5, 30)}),
        "payload": Ready("Drone payload", CHEN, drones, {"drone.payload_kg": (0.5, 1, 1.5, 2, 2.5, 3, 4, 5)}),
        "carbon": Ready(
            "Carbon price", CHEN, (*doorstep, "truck-drones"), {"prices.carbon_per_kg": (0.25, 0.5, 1, 1.5, 2)}
        ),
        "reserves": Ready(
            "Battery reserves", FAN, ("van-robots",), {"ev.reserve": RESERVES, "robot.reserve": RESERVES}
        ),
        "promise": Ready("Promise time", MA, (same_day,), {"same_day.promise_min": (60, 90, 120)}),
        "drones": Ready(
            "Number of drones",
            MA,
            (same_day,) if has_times else (*drones, "sidekick-drones"),
            {"truck.drones": (0, 1, 2, 3, 4)},
        ),
        "electric": Ready("Electric share", GONG, ("mixed-fleet",), {"fleet.electric_share": (0, 0.25, 0.5, 0.75, 1)}),
        "capacity": Ready("Capacity", GONG, doorstep, {"fleet.capacity_kg": _capacities(scenario)}),
        "demand": Ready("Demand", GONG, doorstep, {"demand.scale": (1, 2, 3)}),
        "depot": Ready("Depot position", GONG, ("mixed-fleet",), shifts),
    }


def uncertain_settings(entries: Iterable[Entry]) -> list[str]:
    """A first choice of settings for a tornado."""
    rules = [entry.mode.rules for entry in entries]
    keys = (key.format(road=type) for key in _UNCERTAIN for each in rules for type in each.fleet)
    return [key for key in dict.fromkeys(keys) if any(map(axes()[key].bears_on, rules))]


def _capacities(scenario: Scenario) -> tuple[float, ...]:
    """The paper's 100 to 500 kg, scaled up where the trucks available could not carry the orders at the least."""
    weights = [max(scenario.weight_kg(order), order.pickup_kg) for order in scenario.of_kind("customer")]
    least = round_up(max(LEAST_CAPACITY_KG, *weights, sum(weights) / max(scenario.settings.truck.count, 1)))
    return tuple(least * times for times in (1, 2, 3, 5))
