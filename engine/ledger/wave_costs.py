"""Share out the cost of a same-day plan among its waves."""

from engine.ledger.day import Day
from engine.ledger.pricing import late_cost, spoilage_cost
from engine.ledger.trace import Call, Trace, handover_minutes
from engine.ledger.waves import loads_of
from engine.model.plan import Wave


def price_waves(day: Day, traces: list[Trace]) -> tuple[Wave, ...]:
    """The last wave also bears the drive home."""
    deliveries = {delivery.customer: delivery for trace in traces for delivery in trace.deliveries}
    per_min = day.settings.truck.cost_per_h / 60
    waves: list[Wave] = []
    paid_until = None
    for load in loads_of(traces):
        halt, last = load.calls[0], load.calls[-1]
        flights = [trip for call in load.calls for trip in call.launched]
        delivered = [deliveries[id] for id in halt.visit.loads]
        late = [delivery.late_min for delivery in delivered if delivery.late_min]
        loaded = halt.visit.start + day.settings.same_day.load_min
        done = [call.visit.start + handover_minutes(day, call) for call in load.handovers]
        ends = max(loaded, *done, *(flight.ends for flight in flights))
        fetching = [halt, *(load.flight.calls if load.flight else [])]
        delivering = [*load.calls[1:], *(call for flight in flights for call in flight.calls)]
        since, paid_until = (
            halt.visit.arrive if paid_until is None else paid_until,
            ends if last.ends_wave else last.visit.depart,
        )
        waves.append(
            Wave(
                place=halt.place.id,
                resupplied=load.flight is not None,
                loaded_at=load.loaded_at,
                starts=halt.visit.start,
                ends=ends,
                orders=halt.visit.loads,
                late_orders=len(late),
                late_min=sum(late),
                resupply_cost=_running_cost(day, fetching) + per_min * (loaded - since),
                delivery_cost=_running_cost(day, delivering)
                + per_min * (paid_until - loaded)
                + spoilage_cost(day, delivered),
                late_cost=late_cost(day, delivered),
            )
        )
    return tuple(waves)


def _running_cost(day: Day, calls: list[Call]) -> float:
    """Of the legs that end at these visits: distance, energy, cooling and carbon."""
    prices, factors = day.settings.prices, day.settings.emissions
    per_kwh = prices.electricity_per_kwh + prices.carbon_per_kg * factors.grid_kg_per_kwh
    per_litre = prices.fuel_per_l + prices.carbon_per_kg * factors.fuel_kg_per_l
    return sum(
        call.km * day.equipment(call.trace.tour.type).cost_per_km
        + call.cooling_kwh * per_kwh
        + call.energy * (per_litre if call.trace.on_road else per_kwh)
        for call in calls
    )
