"""The ledger's entry points: `evaluate` turns tours into a priced plan, and `audit` checks a finished plan."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from engine.ledger.breaches import broken_rules, listing_faults
from engine.ledger.checks import driver, limits, loads, rounds, service, shuttles, sidekicks, structure, timing, waves
from engine.ledger.context import TOLERANCE, Context
from engine.ledger.notes import assumptions, missing_sites, search_notes, warnings
from engine.ledger.plausibility import doubts
from engine.ledger.pricing import co2_kg, price, price_waves
from engine.ledger.trace import Trace, follow
from engine.ledger.unhonoured import unhonoured_rules
from engine.ledger.unserved.reasons import Reasons
from engine.model.gc_pause import gc_paused
from engine.model.place import Place
from engine.model.plan import Plan, Totals, Tour, Unserved
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.model.today import Today
from engine.physics.freshness import freshness

_LINK_TRIPS = {"shuttle": shuttles.link_trips, "rounds": rounds.link_trips, "sidekick": sidekicks.link_trips}


class AuditError(RuntimeError):
    """A search produced a plan that breaks the rules. This is a bug, and the plan is never shown."""

    def __init__(self, violations: list[str]) -> None:
        super().__init__("The plan failed its audit, which is a bug in Lastleg: " + " ".join(violations[:5]))
        self.violations = violations


class _LeftOut(NamedTuple):
    """The orders that are on no tour."""

    unserved: tuple[Unserved, ...]
    by_courier: tuple[str, ...]


@gc_paused()
def evaluate(scenario: Scenario, rules: Rules, tours: Sequence[Tour], **labels: Any) -> Plan:
    """Check and price `tours`, and explain the orders that they leave out. `labels` are further fields of the plan."""
    ctx = Context(scenario, rules)
    left_out = _left_out(ctx, tours, Reasons(ctx).why_unserved)
    traces, violations = _trace_and_check(ctx, tours, left_out)
    if found := list(violations):
        raise AuditError(found)
    return _plan(ctx, traces, left_out, labels)


@gc_paused()
def evaluate_record(scenario: Scenario, rules: Rules, tours: Sequence[Tour], **labels: Any) -> Today:
    """Price tours that were driven, not planned, and list the rules that they break.

    Only tours that cannot be followed at all, such as those to an unknown place, raise `AuditError`.
    """
    ctx = Context(scenario, rules)
    if malformed := list(structure.violations(ctx, tours)):
        raise AuditError(malformed)
    left_out = _left_out(ctx, tours, lambda _: "It is on none of the routes.")
    traces, violations = _trace_and_check(ctx, tours, left_out)
    broken = tuple(violations)
    plan = _plan(ctx, traces, left_out, labels)
    return Today(violations=tuple(map(str, broken)), broken_rules=broken_rules(broken), plan=plan)


def evaluate_feasible(
    scenario: Scenario, rules: Rules, plans: Iterable[Sequence[Tour]]
) -> list[tuple[tuple[Tour, ...], Totals]]:
    """Keep the plans that are feasible in this scenario, each with its totals here. They may come from any scenario."""
    ctx, feasible = Context(scenario, rules), []
    for tours in plans:
        traces, violations = _trace_and_check(ctx, tours, _left_out(ctx, tours, lambda _: "-"))
        if next(violations, None) is None:
            feasible.append((tuple(tours), price(ctx, traces)[0]))
    return feasible


@gc_paused()
def audit(plan: Plan, rules: Rules) -> list[str]:
    """The rules that the plan breaks or, if none, the totals that it misstates."""
    ctx = Context(plan.scenario, rules)
    traces, violations = _trace_and_check(ctx, plan.tours, _LeftOut(plan.unserved, plan.by_courier))
    return list(violations) or list(_misstatements(ctx, plan, traces))


@gc_paused()
def audit_record(today: Today, rules: Rules) -> list[str]:
    """What a record misstates: its list of broken rules, or its totals."""
    plan = today.plan
    ctx = Context(plan.scenario, rules)
    if malformed := list(structure.violations(ctx, plan.tours)):
        return malformed
    traces, violations = _trace_and_check(ctx, plan.tours, _LeftOut(plan.unserved, plan.by_courier))
    return [*listing_faults(today, violations), *_misstatements(ctx, plan, traces)]


def tour_violations(ctx: Context, trace: Trace) -> Iterator[str]:
    """The rules that one followed tour breaks by itself."""
    for checks in service, timing, driver, loads, limits:
        yield from checks.tour_violations(ctx, trace)


def _left_out(ctx: Context, tours: Sequence[Tour], why: Callable[[Place], str]) -> _LeftOut:
    served = {id for tour in tours for visit in tour.visits for id in visit.serves}
    by_courier = tuple(order.id for order in ctx.by_courier(served))
    served.update(by_courier)
    unserved = (Unserved(place=order.id, reason=why(order)) for order in ctx.customers if order.id not in served)
    return _LeftOut(tuple(unserved), by_courier)


def _plan(ctx: Context, traces: list[Trace], left_out: _LeftOut, labels: dict[str, Any]) -> Plan:
    totals, cost_lines = price(ctx, traces)
    deliveries = tuple(delivery for trace in traces for delivery in trace.deliveries)
    return Plan(
        totals=totals,
        cost_lines=cost_lines,
        tours=tuple(_annotated(ctx, trace) for trace in traces),
        deliveries=deliveries,
        waves=price_waves(ctx, traces),
        by_courier=left_out.by_courier,
        unserved=left_out.unserved,
        notes=(*assumptions(ctx.scenario), *missing_sites(ctx), *search_notes(ctx, labels.get("search"))),
        warnings=(*unhonoured_rules(ctx), *doubts(ctx, traces), *warnings(ctx, deliveries)),
        scenario=ctx.given,
        **labels,
    )


def _trace_and_check(ctx: Context, tours: Sequence[Tour], left_out: _LeftOut) -> tuple[list[Trace], Iterator[str]]:
    """The violations are lazy, so a caller can stop at the first. The traces are complete once all have been read."""
    if violations := list(structure.violations(ctx, tours)):
        return [], iter(violations)
    traces = [Trace.of(ctx, tour) for tour in tours]
    return traces, _violations(ctx, traces, left_out)


def _violations(ctx: Context, traces: list[Trace], left_out: _LeftOut) -> Iterator[str]:
    # Linking comes first, because a carrier's load and departure times depend on the trips that it launches.
    yield from _LINK_TRIPS[ctx.rules.trips](ctx, traces)
    if ctx.rules.waves:
        yield from waves.link_waves(ctx, traces)
    for trace in traces:
        driver.settle_walkers_windows(ctx, trace)
        follow(ctx, trace)
        yield from tour_violations(ctx, trace)
    yield from service.coverage_violations(ctx, traces, *left_out)
    yield from service.depot_violations(ctx, traces)
    yield from limits.fleet_violations(ctx, traces)


def _misstatements(ctx: Context, plan: Plan, traces: list[Trace]) -> Iterator[str]:
    totals, cost_lines = price(ctx, traces)
    # A file from an earlier release may state fewer totals.
    stated = [
        (f"total {name}", value, getattr(totals, name))
        for name, value in plan.totals
        if name in plan.totals.model_fields_set
    ]
    stated += [(f"cost line {name}", value, cost_lines.get(name, 0.0)) for name, value in plan.cost_lines.items()]
    true_waves = price_waves(ctx, traces)
    stated.append(("the number of waves", len(plan.waves), len(true_waves)))
    for number, (wave, true) in enumerate(zip(plan.waves, true_waves, strict=False), 1):
        figures = [(name, value) for name, value in wave if isinstance(value, int | float)]
        stated += [(f"{name} of wave {number}", value, getattr(true, name)) for name, value in figures]
    for what, value, found in stated:
        if not math.isclose(value, found, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
            yield f"The plan states {what} as {value:.8g}, but its tours give {found:.8g}."


def _annotated(ctx: Context, trace: Trace) -> Tour:
    """The tour, with the ledger's figures filled in."""
    cold = ctx.settings.cold_chain
    shows_freshness = cold.enabled and not ctx.rules.waves  # each wave leaves the depot at its own time
    visits = [
        step.visit.model_copy(
            update={
                "breaks": tuple(step.breaks),
                "park_min": step.leg.park_min,
                "km": step.leg.km,
                "reload": step.reloads,
                "load_kg": step.load_kg,
                "load_m3": step.load_m3 if ctx.has_volumes else None,
                "battery_kwh": step.arrival_kwh,
                "battery_out_kwh": step.departure_kwh,
                "charged_kwh": step.charged_kwh or None,
                "freshness": freshness(cold, step.visit.start - step.carried.load.left_depot)
                if shows_freshness
                else None,
            }
        )
        for step in trace.steps
    ]
    backup = trace.on_road and 0 < sum(delivery.backup for delivery in trace.deliveries) == len(trace.orders)
    return trace.tour.model_copy(
        update={"visits": tuple(visits), "km": trace.km, "co2_kg": co2_kg(ctx, trace), "backup": backup}
    )
