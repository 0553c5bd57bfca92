"""A plan's details as tables."""

from collections.abc import Sequence

import pandas as pd

from engine import Plan
from engine.model.clock import clock
from engine.model.plan import SearchRecord, Tour, Visit
from engine.model.wording import counted


def stop_list(plan: Plan, tours: Sequence[Tour]) -> pd.DataFrame:
    """Columns that no visit fills are left out."""
    labels = {place.id: place.label for place in plan.scenario.places}
    rows = [
        {
            "Vehicle": tour.vehicle,
            "Place": labels[visit.place],
            "Arrives": clock(visit.arrive),
            "Starts": clock(visit.start),
            "Leaves": clock(visit.depart),
            "Work": _work(tour, visit, labels),
            "Leg (km)": visit.km,
            "Load (kg)": visit.load_kg,
            "Battery (kWh)": visit.battery_out_kwh,
            "Freshness (%)": None if visit.freshness is None else 100 * visit.freshness,
        }
        for tour in tours
        for visit in tour.visits
    ]
    return pd.DataFrame(rows).dropna(axis="columns", how="all").round(2)


def operators(search: SearchRecord) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Stage": use.stage,
            "Operator": use.name,
            "Uses": use.uses,
            "Gains": use.improvements,
            "New bests": use.new_bests,
            "Weight": use.weight,
        }
        for use in search.operators
    )


def _work(tour: Tour, visit: Visit, labels: dict[str, str]) -> str:
    walkers = [labels[id] for id in visit.serves if id != visit.place]
    flies, hovering_min = "drone" in tour.type, visit.depart - visit.arrive
    tasks = {
        f"Loads {counted(len(visit.loads), 'order')}": visit.loads,
        "Takes off": flies and visit is tour.visits[0],
        "Delivers at the door": visit.place in visit.serves,
        f"Hands over for {', '.join(walkers)}": walkers,
        f"Drops {counted(len(visit.drops), 'robot')}": visit.drops,
        f"Collects {counted(len(visit.collects), 'robot')}": visit.collects,
        f"Charges {visit.charged_kwh or 0:.1f} kWh": visit.charged_kwh,
        f"Hovers {hovering_min:.1f} min": flies and visit is tour.visits[-1] and round(hovering_min, 1),
        "Lands": flies and visit is tour.visits[-1],
    }
    return "; ".join(task for task, applies in tasks.items() if applies)
