"""The warnings of a business case, and what its method leaves out."""

from collections.abc import Iterator, Sequence

from engine.model.plan import Plan
from engine.model.ranges import JOINT_SETTINGS
from engine.model.scenario import Scenario
from engine.model.wording import counted, listed, money
from engine.studies.assumptions import Assumption
from engine.studies.business_case.draws import EXACT, needs_search
from engine.studies.business_case.wording import Modes, currency_of, mode_name, noun_for
from engine.studies.business_case.years import Years
from engine.studies.measures import in_sentence
from engine.studies.other_vehicles import unequal_terms

NO_RANGES = "No assumption has a range, so every draw is the same. Choose a regional preset, or give ranges."


def warnings(years: Years, modes: Modes, plans: Sequence[Plan]) -> Iterator[str]:
    currency, winner = currency_of(years), next(iter(modes))
    for entry, case in modes.items():
        terms = years.pool.terms[entry]
        days = terms.value(years.cases, "year.days")[EXACT]
        for each in case.equipment:
            if each.to_buy and not each.purchase_price:
                noun = noun_for(each.kind)
                yield f"No purchase price is set, so {noun}s count as free. Set {each.kind}.purchase_price."
        for kind in years.pool.kinds_of(entry):
            price, life, fixed = (
                terms.value_for(years.cases, kind, name)[EXACT]
                for name in ("purchase_price", "life_years", "fixed_cost")
            )
            if (depreciation := price / life / days) > fixed * (1 + 1e-9):
                yield (
                    f"The depreciation from {kind}.purchase_price and {kind}.life_years is "
                    f"{money(depreciation, currency)} a day, which is more than the {money(fixed, currency)} of "
                    f"{kind}.fixed_cost. The fixed cost must include it, so the annual cost is too low."
                )
    uses_vans = any("ev" in entry.mode.rules.fleet and not entry.mode.rules.own_fleet for entry in modes)
    for name in JOINT_SETTINGS if uses_vans else ():
        if f"truck.{name}" in years.cases.values and f"ev.{name}" not in years.cases.values:
            yield f"truck.{name} has a range but ev.{name} has none, so trucks and vans differ in it by chance."
    shown = dict(zip((years.baseline, winner), plans, strict=False)) if winner != years.baseline else {winner: plans[0]}
    for warning in dict.fromkeys(warning for plan in shown.values() for warning in plan.warnings):
        names = listed(mode_name(entry) for entry, plan in shown.items() if warning in plan.warnings)
        yield f"For {names}: {warning}"
    yield from (warning for _, warning in unequal_terms(plans[::-1]))


def limits(scenario: Scenario, assumptions: Sequence[Assumption], days: int, levels: int) -> Iterator[str]:
    yield (
        "Assumptions are drawn independently, although fuel, electricity and wages tend to rise together. Only what is "
        "common to all drivers, such as their wage and their time at a door, moves together."
    )
    yield "Anything without a range counts as certain. A value holds for all years: there is no growth or inflation."
    yield "In each draw, a mode buys the equipment that suits that draw, as if it were known beforehand."
    yield (
        "Payback has no tax, discounting, resale value, training or cost of changing over. A baseline's vehicle that "
        "is no longer needed saves its whole fixed cost."
    )
    yield "Costs are compared with the best routes found for the baseline, not with the routes that are driven today."
    yield "Customers are taken to accept walking, drones and robots wherever the settings allow them."
    if (listed_days := len(scenario.days)) > 1:
        some = f"{days} of " * (days < listed_days)
        yield f"The year repeats {some}the list's {listed_days:,} days. It has no season or peak that they lack."
    elif days > 1:
        yield "The year is resampled from one day. Busy days repeat its addresses, and there is no peak season."
    else:
        yield "The year repeats one day, so no equipment is held for busier ones."
    yield "Most draws reprice plans that were searched for others. The effects of times and limits are estimates."
    if searched := [in_sentence(each.name) for each in assumptions if needs_search(scenario, each.key)]:
        yield f"Each draw takes the nearest of {counted(levels, 'searched value')} of {listed(searched)}."
    yield "Districts share each route's cost by distance and time. A pilot in one would need vehicles of its own."
