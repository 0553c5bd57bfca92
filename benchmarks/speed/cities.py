"""Seeded synthetic cities of any size. A larger one has more neighbourhoods, not denser ones."""

import math
from random import Random
from typing import Any

from engine import Scenario

CENTRE_LAT, CENTRE_LON = 48.0, 11.0
KM_PER_DEGREE = 111.2
CUSTOMERS_PER_NEIGHBOURHOOD = 25
KM2_PER_NEIGHBOURHOOD = 2.0
SPREAD_KM = 0.22  # the standard deviation of homes around a neighbourhood's centre
OUTLYING_SHARE = 0.05
CUSTOMERS_PER_DEPOT = 2000
CUSTOMERS_PER_VEHICLE = 10
NEIGHBOURHOODS_PER_CHARGER = 10

Fields = dict[str, Any]
Spot = tuple[float, float]  # km east and north of the centre


def city(customers: int, seed: int = 1) -> Scenario:
    """Parcels for a day, with default prices and equipment. Each neighbourhood has a stop and a locker."""
    dice = Random(seed)
    neighbourhoods = math.ceil(customers / CUSTOMERS_PER_NEIGHBOURHOOD)
    radius_km = math.sqrt(neighbourhoods * KM2_PER_NEIGHBOURHOOD / math.pi)
    centres = [_anywhere(dice, radius_km) for _ in range(neighbourhoods)]
    depots = math.ceil(customers / CUSTOMERS_PER_DEPOT)
    spots = {
        "depot": [_polar(radius_km, math.tau * number / depots) for number in range(depots)],
        "stop": centres,
        "locker": [_near(dice, centre, SPREAD_KM / 4) for centre in centres],
        "charger": [_near(dice, centre, SPREAD_KM) for centre in centres[::NEIGHBOURHOODS_PER_CHARGER]],
    }
    places = [_place(kind, number, spot) for kind in spots for number, spot in enumerate(spots[kind], 1)]
    for number in range(1, customers + 1):
        outlying = dice.random() < OUTLYING_SHARE
        home = _anywhere(dice, radius_km) if outlying else _near(dice, dice.choice(centres), SPREAD_KM)
        places.append(_place("customer", number, home) | _order(dice))
    fleet = {"count": math.ceil(customers / CUSTOMERS_PER_VEHICLE)}
    settings = dict.fromkeys(("truck", "ev", "mobile_locker"), fleet)
    return Scenario.from_dict({"name": f"Synthetic city of {customers:,}", "places": places, "settings": settings})


def _order(dice: Random) -> Fields:
    order: Fields = {
        "weight_kg": round(min(dice.lognormvariate(0.4, 0.9), 30), 2),
        "accepts": dice.choices(("either", "door", "pickup"), (75, 20, 5))[0],
        "truck_only": dice.random() < 0.01,
    }
    if dice.random() < 0.5:
        opens = 60 * dice.randint(9, 17)
        order |= {"open": opens, "close": opens + 60 * dice.randint(2, 4)}
    return order


def _place(kind: str, number: int, spot: Spot) -> Fields:
    east, north = spot
    lon = CENTRE_LON + east / (KM_PER_DEGREE * math.cos(math.radians(CENTRE_LAT)))
    lat = CENTRE_LAT + north / KM_PER_DEGREE
    return {"id": f"{kind}-{number}", "kind": kind, "lat": round(lat, 6), "lon": round(lon, 6)}


def _polar(km: float, angle: float) -> Spot:
    return km * math.cos(angle), km * math.sin(angle)


def _anywhere(dice: Random, radius_km: float) -> Spot:
    return _polar(radius_km * math.sqrt(dice.random()), dice.uniform(0, math.tau))


def _near(dice: Random, spot: Spot, spread_km: float) -> Spot:
    return dice.gauss(spot[0], spread_km), dice.gauss(spot[1], spread_km)
