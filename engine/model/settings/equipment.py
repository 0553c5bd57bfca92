"""Settings of the vehicles, drones, robots and lockers."""

from typing import Any, Literal

from engine.model.base import Model
from engine.model.place import Label
from engine.model.settings.fields import (
    ASSUMED,
    CHEN,
    FAN,
    GONG,
    LI,
    MA,
    MONEY,
    NO_LIMIT,
    as_rule,
    number,
    option,
    rule,
)


def _count(default: int) -> Any:
    return number(default, "Vehicles available", "", "The total for all depots. Unused vehicles cost nothing.")


def _speed(default: float, source: str = ASSUMED, slider: tuple[float, float, float] | None = None) -> Any:
    return number(default, "Speed", "km/h", "The average speed without traffic.", source, low=0.01, slider=slider)


def _capacity_kg(default: float, source: str = ASSUMED) -> Any:
    return number(default, "Capacity", "kg", "The maximum load at any point of a route.", source)


def _capacity_parcels(default: int, source: str = ASSUMED) -> Any:
    return number(default, "Parcel capacity", "parcels", "The maximum number of parcels held at once.", source)


def _service(default: float, source: str = ASSUMED) -> Any:
    return number(default, "Time at a door", "min", "For customers who have no service time of their own.", source)


def _fixed_cost(default: float, source: str = ASSUMED) -> Any:
    return number(default, "Fixed cost", f"{MONEY}/day", "Paid for each one that is used.", source)


def _purchase_price() -> Any:
    return number(
        0, "Purchase price", MONEY, "For the business case. The fixed cost includes its depreciation.", high=1e12
    )


def _life_years(default: float) -> Any:
    return number(default, "Life", "years", "For the business case: the period of depreciation.", low=0.01, high=100)


def _cost_per_km(default: float, source: str = ASSUMED) -> Any:
    return number(default, "Distance cost", f"{MONEY}/km", "Wear and maintenance. Energy is priced separately.", source)


def _cost_per_h(default: float, source: str = ASSUMED) -> Any:
    return number(default, "Time cost", f"{MONEY}/h", "Paid from the start of a tour to its end.", source)


def _use_per_km(default: float, unit: str, source: str = ASSUMED) -> Any:
    return number(default, "Energy use when empty", f"{unit}/km", "Consumption with no load.", source)


def _use_per_km_kg(default: float, unit: str, source: str = ASSUMED) -> Any:
    return number(default, "Energy use for load", f"{unit}/km/kg", "Added for each kilogram of load.", source)


def _battery(default: float) -> Any:
    return number(default, "Battery", "kWh", "The capacity. The battery is full at the start of the day.")


def _reserve(source: str) -> Any:
    help = "The share of the battery that is never used."
    return number(0.2, "Battery reserve", "share", help, source, high=1, slider=(0, 0.5, 0.01))


def _efficiency(default: float, part: str) -> Any:
    return number(default, f"{part} efficiency", "share", "For the physics model.", low=0.01, high=1)


def _supervision() -> Any:
    return rule(
        0, "Supervision", f"{MONEY}/h", "A remote operator's pay for each hour that one is away from its carrier."
    )


def _door_share() -> Any:
    help = "The share of addresses that one can serve. Their positions decide which."
    return rule(1, "Addresses served", "share", help, high=1, slider=(0, 1, 0.05))


class RoadVehicle(Model):
    count: int
    speed_kmh: float
    capacity_kg: float
    capacity_parcels: int
    service_min: float
    fixed_cost: float
    purchase_price: float = _purchase_price()
    life_years: float = _life_years(8)
    cost_per_km: float
    cost_per_h: float
    use_per_km: float
    use_per_km_kg: float
    max_shift_h: float = rule(NO_LIMIT, "Longest shift", "h", "From the start of a tour to its end.", low=0.01)
    max_km: float = rule(NO_LIMIT, "Range for the day", "km", "The maximum length of a tour.")
    park_min: float = rule(0, "Time to park", "min", "Once at each new position other than a depot.")
    capacity_m3: float = rule(NO_LIMIT, "Load space", "m³", "The maximum volume of the orders in one load.")
    reloads: int = rule(0, "Reloads", "", "How often a tour may return to its depot for another load.")
    reload_min: float = rule(0, "Time to reload", "min", "At the depot, for each further load.")
    returns: bool = as_rule(option(True, "Returns to the depot", "When off, a tour ends at its last visit."))
    skills: tuple[Label, ...] = option((), "Skills", "What it offers to orders that need a skill, such as a tail lift.")


class DrivenVehicle(RoadVehicle):
    break_after_h: float = rule(NO_LIMIT, "Break after", "h", "The longest time without a break.", low=0.01)
    break_min: float = rule(30, "Length of a break", "min", "It is paid. Waiting or charging for this long counts.")
    min_paid_h: float = rule(0, "Minimum pay", "h", "A driver who goes out is paid for at least this long.")
    overtime_after_h: float = rule(NO_LIMIT, "Overtime after", "h", "Counted from the start of a tour.")
    overtime_per_h: float = rule(0, "Overtime premium", f"{MONEY}/h", "Paid on top of the time cost.")


class Truck(DrivenVehicle):
    count: int = _count(40)
    speed_kmh: float = _speed(30)
    capacity_kg: float = _capacity_kg(1300, CHEN)
    capacity_parcels: int = _capacity_parcels(200)
    service_min: float = _service(3)
    fixed_cost: float = _fixed_cost(100, LI)
    cost_per_km: float = _cost_per_km(1, LI)
    cost_per_h: float = _cost_per_h(50, CHEN)
    use_per_km: float = _use_per_km(0.1, "L", f"implied by table 3 of {CHEN}")
    use_per_km_kg: float = _use_per_km_kg(0.07 / 1300, "L", CHEN)
    drones: int = number(3, "Drones on each truck", "", "In modes with drones. Only drones that fly are paid for.")


class ElectricVan(DrivenVehicle):
    count: int = _count(40)
    speed_kmh: float = _speed(30)
    capacity_kg: float = _capacity_kg(1200, FAN)
    capacity_parcels: int = _capacity_parcels(200)
    service_min: float = _service(3)
    fixed_cost: float = _fixed_cost(120)
    cost_per_km: float = _cost_per_km(0.8)
    cost_per_h: float = _cost_per_h(50, CHEN)
    use_per_km: float = _use_per_km(0.22, "kWh")
    use_per_km_kg: float = _use_per_km_kg(0.00005, "kWh")
    battery_kwh: float = _battery(60)
    reserve: float = _reserve(GONG)
    charge_kw: float = number(60, "Charging power", "kW", "The same at every charger.", low=0.01)
    partial_charging: bool = option(
        False, "Partial charging", "Charge only enough to reach the next charger or the depot, instead of fully.", GONG
    )
    robots: int = number(4, "Robot slots", "", "The maximum number of robots in a van.")
    handling_min: float = number(2, "Time to drop or collect robots", "min", "Per stop, for any number of robots.")
    wait_for_robots: bool = option(
        False, "Wait for robots", "The van waits until its robots return. When off, it collects them later.", FAN
    )
    energy_model: Literal["linear", "physics"] = option(
        "linear", "Energy model", "'linear' uses the two rates above. 'physics' uses mass, drag and speed.", FAN
    )
    mass_kg: float = number(2200, "Empty mass", "kg", "For the physics model.")
    rolling_resistance: float = number(0.015, "Rolling resistance", "", "For the physics model.", high=1)
    drag_coefficient: float = number(0.45, "Drag coefficient", "", "For the physics model.", high=10)
    frontal_area_m2: float = number(4, "Frontal area", "m²", "For the physics model.", high=100)
    rotating_mass: float = number(1.1, "Rotating mass factor", "", "For the physics model.", low=1, high=10)
    transmission_efficiency: float = _efficiency(0.92, "Transmission")
    inverter_efficiency: float = _efficiency(0.95, "Inverter")
    motor_efficiency: float = _efficiency(0.85, "Motor")

    @property
    def usable_kwh(self) -> float:
        return self.battery_kwh * (1 - self.reserve)


class CargoBike(DrivenVehicle):
    count: int = _count(10)
    speed_kmh: float = _speed(15)
    capacity_kg: float = _capacity_kg(150)
    capacity_parcels: int = _capacity_parcels(60)
    service_min: float = _service(3)
    fixed_cost: float = _fixed_cost(25)
    life_years: float = _life_years(5)
    cost_per_km: float = _cost_per_km(0.2)
    cost_per_h: float = _cost_per_h(50)
    use_per_km: float = _use_per_km(0.02, "kWh")
    use_per_km_kg: float = _use_per_km_kg(0.00005, "kWh")


class MobileLocker(RoadVehicle):
    count: int = _count(40)
    speed_kmh: float = _speed(18, LI)
    capacity_kg: float = _capacity_kg(300)
    capacity_parcels: int = _capacity_parcels(50, LI)
    service_min: float = number(1, "Minimum time at a stop", "min", "Hand-overs and robot trips overlap with it.")
    fixed_cost: float = _fixed_cost(100, LI)
    life_years: float = _life_years(5)
    cost_per_km: float = _cost_per_km(1, LI)
    cost_per_h: float = _cost_per_h(8)
    use_per_km: float = _use_per_km(0.15, "kWh")
    use_per_km_kg: float = _use_per_km_kg(0.00005, "kWh")
    robots: int = number(2, "Robots on each locker", "", "Only robots that are used are paid for.", LI)


class Locker(Model):
    fixed_cost: float = _fixed_cost(20, LI)
    purchase_price: float = _purchase_price()
    life_years: float = _life_years(10)
    power_w: float = number(30, "Power", "W", "Each locker in use draws this power for 24 hours.", LI)
    capacity_parcels: int = _capacity_parcels(60)


class Robot(Model):
    speed_kmh: float = _speed(3.6, LI, slider=(1, 15, 0.1))
    radius_km: float = number(
        1, "Radius", "km", "The maximum ground distance from a stop to a customer.", LI, slider=(0, 5, 0.05)
    )
    capacity_kg: float = _capacity_kg(20, FAN)
    mass_kg: float = number(30, "Empty mass", "kg", "Counts towards the load of the van that carries the robot.")
    battery_kwh: float = _battery(1)
    reserve: float = _reserve(FAN)
    service_min: float = _service(2)
    service_min_per_kg: float = number(
        0, "Handling time", "min/kg", "For a van's robots: added at the door, and for reloading between trips."
    )
    fixed_cost: float = _fixed_cost(15)
    purchase_price: float = _purchase_price()
    life_years: float = _life_years(4)
    cost_per_km: float = _cost_per_km(0.1, LI)
    use_per_km: float = _use_per_km(0.00685, "kWh", f"the CO2 rate of {LI} over the default grid factor")
    use_per_km_kg: float = _use_per_km_kg(0.00038, "kWh", f"the CO2 rate of {LI} over the default grid factor")
    cost_per_h: float = _supervision()
    door_share: float = _door_share()

    @property
    def usable_kwh(self) -> float:
        return self.battery_kwh * (1 - self.reserve)


def _coefficient(default: float, name: str) -> Any:
    return number(default, f"Power coefficient {name}", "", "For the rotor power model.", CHEN, low=1e-6, high=1000)


class Drone(Model):
    speed_kmh: float = _speed(72, CHEN)
    range_km: float = number(20, "Range", "km", "The maximum length of a whole flight.", CHEN, slider=(0, 50, 0.5))
    payload_kg: float = number(3, "Payload", "kg", "The maximum load on a flight.", slider=(0, 10, 0.1))
    capacity_parcels: int = number(
        2, "Parcel capacity", "parcels", "Per sidekick flight. A drone from a parked truck carries one parcel."
    )
    altitude_m: float = number(50, "Cruising height", "m", "Every leg climbs to it at 5 m/s and descends at 10 m/s.")
    flights_per_halt: int = number(1, "Flights per stop", "", "For each drone, while its truck is parked.", CHEN, low=1)
    loops: bool = option(True, "Loops", "A sidekick drone may land where it took off, while its truck waits.")
    leaves_with_truck: bool = option(
        False,
        "Leave with the truck",
        "A sidekick drone takes off only as its truck drives off, so it flies no loops.",
        MA,
    )
    service_min: float = _service(1, CHEN)
    fixed_cost: float = _fixed_cost(10)
    purchase_price: float = _purchase_price()
    life_years: float = _life_years(3)
    grounded_share: float = number(
        0, "Days grounded", "share", "For the business case: working days on which no drone flies.", high=1
    )
    cost_per_km: float = _cost_per_km(0.3, CHEN)
    battery_kwh: float = number(NO_LIMIT, "Battery", "kWh", "Per flight. At 1,000,000, only the range limits a flight.")
    reserve: float = rule(
        0, "Reserve", "share", "The share of the battery and range that is never used.", high=1, slider=(0, 0.5, 0.01)
    )
    launch_min: float = rule(0, "Time to launch", "min", "The driver's work before each flight, loading included.")
    recover_min: float = rule(
        0, "Time to recover", "min", "The driver's work after each flight, battery swap included."
    )
    cost_per_h: float = _supervision()
    cost_per_flight: float = rule(
        0, "Cost of a flight", f"{MONEY}/flight", "Battery wear, packaging and airspace fees."
    )
    door_share: float = _door_share()
    frame_kg: float = number(1.5, "Empty mass", "kg", "Without a parcel.", CHEN)
    k1: float = _coefficient(0.8554, "k1")
    k2: float = _coefficient(0.3051, "k2")
    c1: float = _coefficient(2.8037, "c1")
    c2: float = _coefficient(0.3177, "c2")
    c4: float = _coefficient(0.0296, "c4")
    c5: float = _coefficient(0.0279, "c5")
    attack_deg: float = number(10, "Angle of attack", "°", "In level flight.", CHEN, high=90)

    @property
    def usable_km(self) -> float:
        return self.range_km * (1 - self.reserve)

    @property
    def usable_kwh(self) -> float:
        return self.battery_kwh * (1 - self.reserve)

    @property
    def may_loop(self) -> bool:
        return self.loops and not self.leaves_with_truck

    @property
    def needs_driver(self) -> bool:
        """Whether launches or recoveries take any of the driver's time."""
        return self.launch_min + self.recover_min > 0


class ResupplyDrone(Model):
    speed_kmh: float = _speed(60, MA)
    capacity_kg: float = _capacity_kg(200, MA)
    load_min: float = number(2, "Loading time", "min", "At the depot, before each flight.", MA)
    fixed_cost: float = _fixed_cost(0, MA)
    cost_per_km: float = _cost_per_km(0.15, MA)
    use_per_km: float = _use_per_km(0.3, "kWh")
    use_per_km_kg: float = _use_per_km_kg(0.002, "kWh")
