"""`Settings`, which holds every group of settings, and the groups for prices, roads and service."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.model.base import Model
from engine.model.clock import DAY_MIN, LATEST_MIN, clock
from engine.model.settings.equipment import (
    CargoBike,
    Drone,
    ElectricVan,
    Locker,
    MobileLocker,
    ResupplyDrone,
    Robot,
    Truck,
)
from engine.model.settings.fields import CHEN, CLOCK, FAN, GONG, LI, MA, MONEY, number, option, rule
from engine.model.settings.genetic import GaSa, GaVns, ParetoGa

SpeedFactor = Annotated[float, Field(ge=0, le=3)]


class Prices(Model):
    currency: str = option("¥", "Currency", "A symbol only: changing it does not convert prices.", max_length=8)
    fuel_per_l: float = number(6.68, "Fuel price", f"{MONEY}/L", "For trucks.", CHEN)
    electricity_per_kwh: float = number(0.7, "Electricity price", f"{MONEY}/kWh", "At depots and chargers.", FAN)
    carbon_per_kg: float = number(
        0.25, "Carbon price", f"{MONEY}/kg", "Charged on all CO2 emitted.", CHEN, slider=(0, 5, 0.05)
    )


class Emissions(Model):
    fuel_kg_per_l: float = number(2.6625, "CO2 of fuel", "kg/L", "At the tailpipe.", CHEN)
    grid_kg_per_kwh: float = number(0.581, "CO2 of electricity", "kg/kWh", "At the power station.", CHEN)


class WorkingDay(Model):
    open: float = number(480, "Day starts", CLOCK, "For a depot without hours of its own.", FAN, high=LATEST_MIN)
    close: float = number(1320, "Day ends", CLOCK, "For a depot without hours of its own.", FAN)
    order_kg: float = number(2, "Weight of an order", "kg", "For an order without a weight of its own.", LI)
    failed_share: float = rule(0, "Failed deliveries", "share", "Of the orders delivered to a door.", high=1)
    failed_cost: float = rule(0, "Cost of a failed delivery", f"{MONEY}/order", "A second attempt, calls and refunds.")
    courier_co2_kg: float = number(0, "CO2 of a courier", "kg/order", "For each order that goes to a courier.")
    moving_time_only: bool = option(
        False,
        "Pay for moving time only",
        "A road vehicle's hours are its km over its speed, or its busiest drone's if more. Standing still is free.",
        CHEN,
    )

    @model_validator(mode="after")
    def _check_hours(self) -> Self:
        if self.close < self.open:
            raise ValueError(f"The day ends at {clock(self.close)}, before it starts at {clock(self.open)}.")
        return self


class Year(Model):
    days: int = number(300, "Working days", "days", "In a year, for the business case.", low=1, high=366)
    demand_spread: float = number(
        0,
        "Variation in demand",
        "share",
        "For the business case on a list of one day: the standard deviation of the daily number of orders.",
        high=1,
    )


class Peak(Model):
    at: float = Field(ge=0, le=LATEST_MIN)
    width_min: float = Field(ge=0.01, le=LATEST_MIN)
    depth: float = Field(ge=0, le=1)


class WavePoint(Model):
    at: float = Field(ge=0, le=DAY_MIN)
    factor: SpeedFactor


_PEAKS = (
    Peak(at=510, width_min=45, depth=0.4),
    Peak(at=750, width_min=40, depth=0.15),
    Peak(at=1080, width_min=50, depth=0.45),
)
_WAVES = tuple(
    WavePoint(at=60 * hour, factor=factor)
    for hour, factor in ((6, 1), (8.5, 0.6), (11, 0.95), (12.5, 0.85), (15, 0.95), (18, 0.55), (21, 1))
)
_HOURLY = (*[1.0] * 7, 0.75, 0.6, 0.75, 0.9, 0.9, 0.85, 0.9, 0.9, 0.9, 0.8, 0.6, 0.6, 0.8, *[1.0] * 4)


class Roads(Model):
    metric: Literal["straight", "manhattan"] = option(
        "straight", "Street pattern", "Straight lines, or a grid running north–south and east–west."
    )
    detour: float = number(
        1.3, "Detour factor", "", "Multiplies the street pattern's distances.", low=0.01, high=100, slider=(1, 2, 0.05)
    )
    traffic: Literal["flat", "peaks", "waves", "table"] = option(
        "flat", "Traffic", "How the speed of road vehicles changes through the day."
    )
    peaks: tuple[Peak, ...] = option(_PEAKS, "Rush hours", "For 'peaks': each cuts speed by up to the share `depth`.")
    waves: tuple[WavePoint, ...] = option(
        _WAVES, "Speed highs and lows", "For 'waves': shares of full speed, joined by half sine waves.", min_length=1
    )
    hourly: tuple[SpeedFactor, ...] = option(
        _HOURLY, "Speed by the hour", "For 'table': 24 shares of full speed, from 00:00.", min_length=24, max_length=24
    )


class Windows(Model):
    hard: bool = option(True, "Hard time windows", "Never serve late. When off, lateness is allowed and priced.")
    wait_if_early: bool = option(
        True, "Wait if early", "When off, and windows are soft, an early vehicle serves at once."
    )
    early_per_h: float = number(0, "Cost of being early", f"{MONEY}/h", "Charged whether or not the vehicle waits.")
    late_per_h: float = number(30, "Cost of being late", f"{MONEY}/h", "Applies with soft windows.")
    late_per_order: float = number(20, "Cost of a late order", f"{MONEY}/order", "Applies with soft windows.", CHEN)

    @property
    def waits(self) -> bool:
        return self.hard or self.wait_if_early


class Pickup(Model):
    doors_only: bool = option(False, "Doors only", "Nobody walks, so that every mode gives the same service.")
    radius_km: float = number(
        0.5, "Walking distance", "km", "The farthest that a customer walks, one way.", LI, slider=(0, 2, 0.05)
    )
    max_share: float = number(
        0.5, "Maximum walkers", "share", "Those who insist on pickup may exceed it.", LI, high=1, slider=(0, 1, 0.05)
    )
    service_min: float = number(1, "Hand-over time", "min", "For each walker; hand-overs may overlap.")
    min_stay_min: float = rule(0, "Minimum stay", "min", "A vehicle that walkers come to stays at least this long.")
    cost_per_order: float = number(1.5, "Pickup discount", f"{MONEY}/order", "Paid for each order picked up.")


class ColdChain(Model):
    enabled: bool = option(False, "Cold chain", "Goods spoil with time, and vehicles spend energy on cooling.")
    decay_per_h: float = number(0.02, "Decay rate", "/h", "Freshness is exp(−rate × hours since the depot).", high=100)
    value_per_kg: float = number(10, "Value of goods", f"{MONEY}/kg", "Spoilage is value × kg × (1 − freshness).")
    linear_spoilage: bool = option(
        False, "Linear spoilage", "Spoilage is value × kg × decay rate × hours since the depot instead.", GONG
    )
    min_freshness: float = number(
        0, "Minimum freshness", "share", "No order is delivered less fresh than this.", high=1, slider=(0, 1, 0.01)
    )
    closed_kw: float = number(1.5, "Cooling, doors shut", "kW", "While driving, waiting or charging.")
    open_kw: float = number(3, "Cooling, doors open", "kW", "While handing over.")


class SameDay(Model):
    promise_min: float = number(
        60, "Promise", "min", "An order is due this long after it is placed.", MA, high=LATEST_MIN, slider=(15, 240, 5)
    )
    late_per_address: bool = option(
        False, "Late once per address", "Of a wave's orders at one address, only the first pays for being late.", MA
    )
    first_dispatch: float = number(
        510, "First dispatch", CLOCK, "When the truck first leaves, if it has an order.", MA, high=LATEST_MIN
    )
    resupply: bool = option(
        True, "Resupply by drone", "When off, the truck drives back to the depot for each load.", MA
    )
    policy: Literal["myopic", "lookahead"] = option(
        "lookahead",
        "Policy",
        "Myopic makes each wave cheapest. Lookahead plans for the orders to come, and may hold some back.",
    )
    load_min: float = number(2, "Time to load the truck", "min", "At the depot or from the resupply drone.", MA)
    generate: bool = option(False, "Generate the orders", "Create a random day of orders at the customers' addresses.")
    orders_per_h: float = number(
        25, "Orders per hour", "/h", "For a generated day: the mean for the whole area.", high=1000, slider=(1, 100, 1)
    )
    ordering_h: float = number(
        7, "Ordering period", "h", "For a generated day, from when the depot opens.", MA, high=24, slider=(1, 14, 0.5)
    )
    day_seed: int = number(1, "Generated day", "", "The random seed: each number gives a different day of orders.")


class Alns(Model):
    as_published: bool = option(
        False,
        "As published",
        "Search lockers and pickup as Li et al. do, and sidekick drones and same-day as Ma et al. do. Plans are worse.",
        f"{LI}; {MA}",
    )


class Settings(Model):
    prices: Prices = Field(default_factory=Prices, title="Prices")
    emissions: Emissions = Field(default_factory=Emissions, title="Emission factors")
    day: WorkingDay = Field(default_factory=WorkingDay, title="Working day")
    year: Year = Field(default_factory=Year, title="Working year")
    roads: Roads = Field(default_factory=Roads, title="Roads and traffic")
    windows: Windows = Field(default_factory=Windows, title="Time windows")
    pickup: Pickup = Field(default_factory=Pickup, title="Customer pickup")
    truck: Truck = Field(default_factory=Truck, title="Trucks")
    ev: ElectricVan = Field(default_factory=ElectricVan, title="Electric vans")
    cargo_bike: CargoBike = Field(default_factory=CargoBike, title="Cargo bikes")
    mobile_locker: MobileLocker = Field(default_factory=MobileLocker, title="Mobile lockers")
    locker: Locker = Field(default_factory=Locker, title="Fixed lockers")
    robot: Robot = Field(default_factory=Robot, title="Robots")
    drone: Drone = Field(default_factory=Drone, title="Drones")
    cold_chain: ColdChain = Field(default_factory=ColdChain, title="Cold chain")
    same_day: SameDay = Field(default_factory=SameDay, title="Same-day delivery")
    resupply_drone: ResupplyDrone = Field(default_factory=ResupplyDrone, title="Resupply drone")
    alns: Alns = Field(default_factory=Alns, title="Algorithm ALNS")
    ga_sa: GaSa = Field(default_factory=GaSa, title="Algorithm GA-SA")
    ga_vns: GaVns = Field(default_factory=GaVns, title="Algorithm GA-VNS")
    pareto_ga: ParetoGa = Field(default_factory=ParetoGa, title="Algorithm Pareto GA")

    @property
    def cost_per_litre(self) -> float:
        """Of fuel, with the price of its carbon."""
        return self.prices.fuel_per_l + self.prices.carbon_per_kg * self.emissions.fuel_kg_per_l

    @property
    def cost_per_kwh(self) -> float:
        """Of electricity, with the price of its carbon."""
        return self.prices.electricity_per_kwh + self.prices.carbon_per_kg * self.emissions.grid_kg_per_kwh
