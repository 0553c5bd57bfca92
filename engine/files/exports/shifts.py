"""The shift list: a record for each road vehicle, for the Plan page, the report, the terminal and workbooks."""

from collections import Counter
from collections.abc import Sequence

from engine.files.exports.table import Clock, Record
from engine.model.clock import clock_span
from engine.model.driver_work import breaks_at
from engine.model.moving_time import MovingTime
from engine.model.plan import ROAD_GROUPS, Plan, Tour
from engine.model.vehicles import Fleet


def shift_records(plan: Plan, tours: Sequence[Tour]) -> list[Record]:
    """A vehicle's orders include those that its drones or robots deliver."""
    fleet, orders, moving_time = Fleet(plan.scenario), Counter[str](), MovingTime(plan)
    for tour in plan.tours:
        orders[tour.carrier or tour.vehicle] += sum(len(visit.serves) for visit in tour.visits)
    records: list[Record] = []
    for tour in (tour for tour in tours if tour.type in ROAD_GROUPS):
        vehicle, begins, ends = fleet.of_tour(tour), tour.visits[0].arrive, tour.visits[-1].depart
        breaks = [clock_span(*each) for visit in tour.visits for each in breaks_at(visit, vehicle.shift)]
        paid_h = vehicle.shift.paid_min(ends - begins) / 60
        if moving_time.is_all_that_is_paid:
            paid_h = float(moving_time.hours(tour, vehicle.settings.speed_kmh))
        records.append(
            {
                "Vehicle": tour.vehicle,
                "Type": None if tour.vehicle.startswith(tour.vehicle_type or "") else tour.vehicle_type,
                "Starts": Clock(begins),
                "Ends": Clock(ends),
                "Shift (h)": (ends - begins) / 60,
                "Paid (h)": paid_h if vehicle.has_driver else None,
                "Overtime (h)": vehicle.shift.overtime_min(ends - begins) / 60 or None,
                "Breaks": ", ".join(breaks) or None,
                "Reloads": sum(visit.reload for visit in tour.visits) or None,
                "Orders": orders[tour.vehicle],
                "Driven (km)": float(tour.km or 0),
            }
        )
    return records
