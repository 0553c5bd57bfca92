"""The ledger's entry points: draw up a plan from a search's tours, appraise earlier tours, and audit a plan."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from engine.ledger.day import TOLERANCE, Day
from engine.ledger.limits import fleet_faults, limit_faults
from engine.ledger.pricing import co2_kg, price
from engine.ledger.reasons import Reasons
from engine.ledger.remarks import assumptions, warnings
from engine.ledger.rounds import link_rounds
from engine.ledger.service import coverage_faults, depot_faults, route_faults
from engine.ledger.shape import shape_faults
from engine.ledger.shuttles import link_shuttles
from engine.ledger.sidekicks import link_sidekicks
from engine.ledger.timing import timing_faults
from engine.ledger.trace import Trace, follow
from engine.ledger.wave_costs import price_waves
from engine.ledger.waves import link_waves
from engine.model.garbage import collection_paused
from engine.model.place import Place
from engine.model.plan import Plan, Totals, Tour, Unserved, Visit
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.physics.freshness import freshness

LINKS = {"shuttle": link_shuttles, "rounds": link_rounds, "sidekick": link_sidekicks}


class AuditError(RuntimeError):
    """A search produced a plan that breaks the rules. This is a bug, and the plan is never shown."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__("The plan failed its audit, which is a fault in Lastleg: " + " ".join(faults[:5]))
        self.faults = faults


@collection_paused()
def draw_up(scenario: Scenario, rules: Rules, tours: Sequence[Tour], **labels: Any) -> Plan:
    """Check and price `tours`, and explain the orders that they leave out. `labels` are further fields of the plan."""
    day = Day(scenario, rules)
    reasons = Reasons(day)
    unserved = tuple(
        Unserved(place=customer.id, reason=reasons.why_unserved(customer)) for customer in _left_out(day, tours)
    )
    traces, checks = _examine(day, tours, unserved)
    if faults := list(checks):
        raise AuditError(faults)
    totals, cost_lines = price(day, traces)
    deliveries = tuple(delivery for trace in traces for delivery in trace.deliveries)
    return Plan(
        totals=totals,
        cost_lines=cost_lines,
        tours=tuple(_annotated(day, trace) for trace in traces),
        deliveries=deliveries,
        waves=price_waves(day, traces) if rules.waves else (),
        unserved=unserved,
        notes=tuple(assumptions(day.scenario)),
        warnings=tuple(warnings(day, deliveries)),
        scenario=scenario,
        **labels,
    )


def appraise(
    scenario: Scenario, rules: Rules, plans: Iterable[Sequence[Tour]]
) -> list[tuple[tuple[Tour, ...], Totals]]:
    """Of these sets of tours, made for whatever scenario, those that are legal in this one, with their totals here."""
    day, legal = Day(scenario, rules), []
    for tours in plans:
        unserved = [Unserved(place=customer.id, reason="-") for customer in _left_out(day, tours)]
        traces, faults = _examine(day, tours, unserved)
        if next(faults, None) is None:
            legal.append((tuple(tours), price(day, traces)[0]))
    return legal


@collection_paused()
def audit(plan: Plan, rules: Rules) -> list[str]:
    """Every rule that the plan breaks, and every total that it misstates."""
    day = Day(plan.scenario, rules)
    traces, faults = _examine(day, plan.tours, plan.unserved)
    return list(faults) or list(_misstatements(day, plan, traces))


def _left_out(day: Day, tours: Sequence[Tour]) -> list[Place]:
    served = {id for tour in tours for visit in tour.visits for id in visit.serves}
    return [customer for customer in day.customers if customer.id not in served]


def _examine(day: Day, tours: Sequence[Tour], unserved: Sequence[Unserved]) -> tuple[list[Trace], Iterator[str]]:
    """The traces are filled in as the faults are read, so that a caller can stop at the first."""
    if faults := list(shape_faults(day, tours)):
        return [], iter(faults)
    traces = [Trace.of(day, tour) for tour in tours]
    return traces, _faults(day, traces, unserved)


def _faults(day: Day, traces: list[Trace], unserved: Sequence[Unserved]) -> Iterator[str]:
    yield from LINKS[day.rules.trips](day, traces)
    if day.rules.waves:
        yield from link_waves(day, traces)
    for trace in traces:
        follow(day, trace)
        yield from route_faults(day, trace)
        yield from timing_faults(day, trace)
        yield from limit_faults(day, trace)
    yield from coverage_faults(day, traces, unserved)
    yield from depot_faults(day, traces)
    yield from fleet_faults(day, traces)


def _misstatements(day: Day, plan: Plan, traces: list[Trace]) -> Iterator[str]:
    totals, cost_lines = price(day, traces)
    # A file from an earlier release may state fewer totals.
    stated = [
        (f"total {name}", value, getattr(totals, name))
        for name, value in plan.totals
        if name in plan.totals.model_fields_set
    ]
    stated += [(f"cost line {name}", value, cost_lines.get(name, 0.0)) for name, value in plan.cost_lines.items()]
    waves = price_waves(day, traces) if day.rules.waves else ()
    stated.append(("the number of waves", len(plan.waves), len(waves)))
    for number, (wave, true) in enumerate(zip(plan.waves, waves, strict=False), 1):
        figures = [(name, value) for name, value in wave if isinstance(value, int | float)]
        stated += [(f"{name} of wave {number}", value, getattr(true, name)) for name, value in figures]
    for what, value, found in stated:
        if not math.isclose(value, found, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
            yield f"The plan states {what} as {value:.8g}, but its tours give {found:.8g}."


def _annotated(day: Day, trace: Trace) -> Tour:
    cold = day.settings.cold_chain
    visits: list[Visit] = [
        call.visit.model_copy(
            update={
                "km": call.km,
                "load_kg": call.load_kg,
                "battery_kwh": call.battery_in,
                "battery_out_kwh": call.battery_out,
                "charged_kwh": call.charged_kwh or None,
                "freshness": freshness(cold, call.visit.start - trace.left_depot())
                if cold.enabled and not day.rules.waves
                else None,
            }
        )
        for call in trace.calls
    ]
    backup = (
        trace.on_road
        and bool(trace.orders)
        and (sum(delivery.backup for delivery in trace.deliveries) == len(trace.orders))
    )
    return trace.tour.model_copy(
        update={"visits": tuple(visits), "km": trace.km, "co2_kg": co2_kg(day, trace), "backup": backup}
    )
