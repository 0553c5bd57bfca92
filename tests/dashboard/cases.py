"""Small scenarios and hand-written plans, priced by the ledger with no search."""

from engine import Scenario
from engine.ledger.books import draw_up
from engine.model.plan import Tour
from engine.modes.registry import MODES

AWKWARD = "O'Neil & <b>Sons</b> {{7*7}} ${a} `x` {% y"


def town(*extra_places, **more):
    places = [
        {"id": "D", "kind": "depot", "x": 0, "y": 0},
        {"id": "A", "kind": "customer", "name": AWKWARD, "x": 3, "y": 0, "weight_kg": 2, "open": 480, "close": 720.4},
        {"id": "B", "kind": "customer", "x": 3, "y": 4, "weight_kg": 1},
        *extra_places,
    ]
    settings = {"roads": {"detour": 1}, "truck": {"speed_kmh": 60, "service_min": 3}}
    return Scenario.from_dict({"coordinates": "planar", "places": places, "settings": settings, **more})


def visit(place, arrive, depart=None, **more):
    return {"place": place, "arrive": arrive, "start": arrive, "depart": depart or arrive, **more}


def tour(vehicle, type, *visits, **more):
    return Tour.from_dict({"vehicle": vehicle, "type": type, "visits": visits, **more})


def truck_plan(scenario=None):
    """Round the 3-4-5 triangle at a kilometre a minute."""
    visits = visit("D", 480), visit("A", 483, 486, serves=["A"]), visit("B", 490, 493, serves=["B"]), visit("D", 498)
    return draw_up(scenario or town(), MODES["truck"].rules, [tour("truck-1", "truck", *visits)], mode="truck")
