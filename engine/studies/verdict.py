"""The verdict of a comparison: a headline with the winner and its lead, then one line for each further point."""

import math
from collections.abc import Iterator, Sequence

from engine.model.plan import VEHICLE_NAMES, Plan
from engine.model.setting_keys import setting_of, type_in
from engine.model.settings.catalogue import Setting
from engine.model.settings.fields import MONEY
from engine.model.today import Today
from engine.model.wording import counted, listed, money
from engine.studies.entries import Entry
from engine.studies.leverage import Lever, levers
from engine.studies.measures import MEASURES, in_sentence
from engine.studies.other_vehicles import unequal_terms
from engine.studies.ranking import TIE_DIGITS, baseline_of, distinct_plans, is_same_plan, is_trucks_alone, rank_key
from engine.studies.today.findings import today_lines
from engine.studies.waiting import compared_title

NOISE = 0.02  # a smaller lead can change hands with the seed; docs/modes.md has the measurement
LEVER_OPENINGS = ("The lead rests most on", "Next, on", "Then on")
WARNING = "Warning for "  # starts each line that warns
# Settings whose label does not make a phrase of the form "a drone's fixed cost".
_PHRASES = {
    "drone.cost_per_flight": "the cost of a flight",
    "drone.cost_per_h": "the cost of supervising a drone",
    "robot.cost_per_h": "the cost of supervising a robot",
    "ev.handling_min": "the time to drop or collect robots",
    "pickup.min_stay_min": "the minimum stay for walkers",
    "day.failed_share": "the share of failed deliveries",
}
# Of assumptions that every kind of vehicle shares, by the key that the others follow.
_JOINT_PHRASES = {
    "truck.cost_per_h": "a driver's hourly cost",
    "truck.min_paid_h": "a driver's minimum pay",
    "truck.overtime_per_h": "the overtime premium",
    "truck.service_min": "a driver's time at a door",
    "truck.park_min": "the time to park",
}


def verdict(ranked: Sequence[Plan], today: Today | None = None, *, headline_only: bool = False) -> str:
    """`ranked` is best first. The further points take far longer than the headline, as they reprice every plan."""
    winner, baseline = ranked[0], baseline_of(ranked)
    if winner.totals.orders == 0:
        return "There are no customers to serve."
    if winner.totals.unserved == winner.totals.orders:
        return "No mode can serve any order; each plan gives the reasons."
    rivals = distinct_plans(ranked)[1:]
    lines = [_headline(winner, rivals, baseline)]
    if not headline_only:
        lines += [
            *_service(winner),
            *(today_lines(today, ranked) if today else ()),
            *_unused_equipment(ranked),
            *_assumptions(winner, rivals),
            *_warnings(winner, baseline),
            *(f"{WARNING}{_names(plans, ranked)}: {warning}" for plans, warning in unequal_terms(ranked)),
            *_other_algorithm(ranked, baseline),
        ]
    return "\n".join(" ".join(line.split()) for line in lines)  # a currency or a place's name may hold a line break


def _name(plan: Plan) -> str:
    return in_sentence(compared_title(plan))


def _names(plans: Sequence[Plan], ranked: Sequence[Plan]) -> str:
    is_all_others = 1 < len(plans) == sum(not Entry.of(plan).mode.rules.own_fleet for plan in ranked)
    return "the other modes" if is_all_others else listed(map(_name, plans))


def _rival_name(plan: Plan) -> str:
    """A mode that leaves most orders to back-up trucks is not the rival that its name suggests."""
    served = plan.totals.orders - plan.totals.unserved
    return _name(plan) + " (mostly by back-up truck)" * (served / 2 < plan.totals.backup_orders < served)


def _headline(winner: Plan, rivals: Sequence[Plan], baseline: Plan | None) -> str:
    measure = MEASURES[winner.objective]
    criterion = measure.name
    if rivals and rivals[0].totals.unserved > winner.totals.unserved:
        criterion = f"orders served, before {criterion}"
    elif rivals and rank_key(rivals[0]).last_resort > rank_key(winner).last_resort:
        criterion = f"orders served without a courier, before {criterion}"
    elif rivals and _is_close(winner, rivals[0]):
        criterion += ", but too close to call"
    figure = measure.format_total(winner.totals, winner.scenario.settings.prices.currency)
    named = [plan for number, plan in enumerate(rivals) if number == 0 or plan is baseline]
    margins = listed(_margin(winner, rival) for rival in named)
    return f"Best on {criterion}: {compared_title(winner)}, at {figure}{', ' * bool(named)}{margins}."


def _is_close(winner: Plan, rival: Plan) -> bool:
    if not _competes(winner, rival) or all(plan.search and plan.search.optimal for plan in (winner, rival)):
        return False
    ours, theirs = (plan.totals.objective(winner.objective) for plan in (winner, rival))
    # A finish is a time of day, so its scale is the time since the day's first departure.
    zero = min((tour.visits[0].arrive for tour in rival.tours), default=0) if winner.objective == "time" else 0
    return theirs - ours < NOISE * (theirs - zero)


def _competes(winner: Plan, rival: Plan) -> bool:
    """Whether only the objective puts the rival behind."""
    return rank_key(winner).service == rank_key(rival).service


def _margin(winner: Plan, rival: Plan) -> str:
    name = _rival_name(rival)
    ours, theirs = (plan.totals.objective(winner.objective) for plan in (winner, rival))
    if more := rival.totals.unserved - winner.totals.unserved:
        return f"serving {counted(more, 'order')} more than {name}"
    if more := rank_key(rival).last_resort - rank_key(winner).last_resort:
        return f"leaving {counted(more, 'order')} fewer to couriers than {name}"
    if math.isclose(ours, theirs, rel_tol=10 ** (1 - TIE_DIGITS), abs_tol=1e-6):
        return f"level with {name}"
    if theirs < ours:
        return f"ahead of {name}, where back-up trucks do all the work"
    if winner.objective == "time":
        return f"{MEASURES['time'].format_difference(theirs - ours, '')} before {name}"
    share = 1 - ours / theirs
    return f"{share:.1%} below {name}" if share >= 0.001 else f"under 0.1% below {name}"


def _service(winner: Plan) -> Iterator[str]:
    totals, verb = winner.totals, "is" if winner.totals.unserved == 1 else "are"
    by_backup = sum(delivery.backup for delivery in winner.deliveries) if winner.by_courier else totals.backup_orders
    clauses = [
        *[f"{_share(totals.walkers, totals.orders)} of customers walk"] * bool(totals.walkers),
        *[f"back-up trucks take {_share(by_backup, totals.orders)} of orders"] * bool(by_backup),
        *[f"couriers take {counted(totals.courier_orders, 'order')}"] * bool(totals.courier_orders),
        *[f"{counted(totals.unserved, 'order')} {verb} unserved"] * bool(totals.unserved),
    ]
    if clauses:
        yield f"In that plan, {listed(clauses)}."


def _share(part: int, whole: int) -> str:
    if 0 < min(part, whole - part) < whole / 100:
        return "under 1%" if part < whole / 2 else "over 99%"
    return f"{part / whole:.0%}"


def _unused_equipment(ranked: Sequence[Plan]) -> Iterator[str]:
    """Name what modes had on offer and left at home, unless another mode or variant does better with it."""
    best_with: dict[str, Plan] = {}
    for plan in ranked:
        if name := _on_offer(plan):
            best_with.setdefault(name, plan)
    unused = [name for name, plan in best_with.items() if plan.tours and is_trucks_alone(plan)]
    if any(tour.vehicle_type and tour.type == "ev" for tour in ranked[0].tours):  # the planner's own do pay
        unused = [name for name in unused if name != "electric vans"]
    if unused:
        result = "do not pay" if ranked[0].objective == "cost" else "do not help"
        yield f"{listed(unused).capitalize()} {result} here: the best plan found with them on offer uses trucks alone."
    winner = ranked[0]
    twins = [plan for plan in ranked[1:] if is_same_plan(plan, winner)]
    if twins and not (winner.tours and is_trucks_alone(winner)):
        yield f"The plan is the same for {listed(map(_name, twins))}."


def _on_offer(plan: Plan) -> str | None:
    """What the plan's mode adds to trucks. Lockers and pickup are not on offer if nobody may walk."""
    rules = Entry.of(plan).mode.rules
    if rules.own_fleet:
        return None
    if not rules.to_doors:
        return in_sentence(Entry.of(plan).mode.title)
    if rules.helper:
        return f"{rules.helper}s"
    if rules.walk_to and not plan.scenario.settings.pickup.doors_only:
        return "fixed lockers" if rules.walk_to == "locker" else "pickup stops"
    return "electric vans" if "ev" in rules.fleet else None


def _assumptions(winner: Plan, rivals: Sequence[Plan]) -> Iterator[str]:
    rivals = [rival for rival in rivals if _competes(winner, rival)]
    # Same-day strategies react to the times, so their routes would not stay the same.
    if rivals and not Entry.of(winner).mode.rules.waves:
        for opening, lever in zip(LEVER_OPENINGS, levers(winner, rivals), strict=False):
            yield f"{opening} {_lever(lever, winner)}."


def _lever(lever: Lever, winner: Plan) -> str:
    currency, rival = winner.scenario.settings.prices.currency, _rival_name(lever.rival)
    setting = setting_of(winner.scenario, lever.keys[0])
    present = _amount(setting, lever.value, currency)
    others = " and that of vehicles like it" * (len(lever.keys) > 1)
    subject = f"{_phrase(setting, type_in(lever.keys[0]))} ({present}){others}"
    if lever.assumption.key in _JOINT_PHRASES and len(lever.assumption.values) > 1:
        subject = f"{_JOINT_PHRASES[lever.assumption.key]} ({present})"
    if lever.flips_at is not None:
        side = "above" if lever.worst_value > lever.value else "below"
        limit = _amount(setting, lever.flips_at, currency)
        where = f"just {side} that" if limit == present else f"{side} about {limit}"
        return f"{subject}: {where}, {rival} would win"
    measure = MEASURES[winner.objective]
    gaps = lever.lead, measure.of(lever.rival.totals) - measure.of(winner.totals)
    lead, now = (measure.format_difference(gap, currency) for gap in gaps)
    worst = _amount(setting, lever.worst_value, currency)
    return f"{subject}: at {worst}, the lead over {rival} shrinks from {now} to {lead}"


def _phrase(setting: Setting, own_type: str | None) -> str:
    if own_type:
        return f"the {in_sentence(setting.label)} of '{own_type}'"
    owner = {**VEHICLE_NAMES, "locker": "fixed locker"}.get(setting.group)
    article = f"{'an' if owner[0] in 'aeiou' else 'a'} {owner}'s" if owner else "the"
    return _PHRASES.get(setting.key, f"{article} {in_sentence(setting.label)}")


def _amount(setting: Setting, value: float, currency: str) -> str:
    unit = setting.unit
    if unit == "share":
        return f"{100 * value:.3g}%"
    if unit.startswith(MONEY):
        return money(value if value < 100 else round(value), currency).removesuffix(".00") + unit.removeprefix(MONEY)
    return f"{float(f'{value:.3g}'):,g} {unit}"


def _other_algorithm(ranked: Sequence[Plan], baseline: Plan | None) -> Iterator[str]:
    if baseline and baseline.search and baseline.scenario.vehicles:
        own = baseline.search.algorithm
        if others := {plan.search.algorithm for plan in ranked if plan.search} - {own}:
            yield f"The own fleet was searched with {own}, since {listed(sorted(others))} does not solve it."


def _warnings(winner: Plan, baseline: Plan | None) -> Iterator[str]:
    plans = [winner, *([baseline] if baseline is not None and baseline is not winner else [])]
    for warning in dict.fromkeys(warning for plan in plans for warning in plan.warnings):
        yield f"{WARNING}{listed(_name(plan) for plan in plans if warning in plan.warnings)}: {warning}"
