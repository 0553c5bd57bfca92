"""The verdict of a business case, and the sentence on each assumption's break-even."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from engine.model.scenario import Scenario
from engine.model.wording import chance, counted, listed, rough_money, significant
from engine.studies.assumptions import Assumption
from engine.studies.business_case.document import BreakEvenValue, ModeCase, RankedAssumption
from engine.studies.business_case.draws import DRAWN, EXACT, FIRST_DRAW
from engine.studies.business_case.wording import (
    Modes,
    currency_of,
    mode_name,
    noun_for,
    period_in_words,
    to_buy_in_words,
)
from engine.studies.business_case.years import TIE, Years
from engine.studies.entries import Entry
from engine.studies.measures import in_sentence
from engine.studies.verdict import NOISE

SAFE_SHARE = 2 / 3  # with fewer wins, the choice is open
NAMED_SHARE = 0.01  # a mode with fewer wins is not named
NAMED_WORTH = 0.001  # of the annual cost; knowledge that is worth less is not recommended
PURCHASE, FIND_OUT = "At today's estimates it needs", "Find out first:"  # each starts a line of the verdict
STILL_OPEN = "The choice is still open: no mode wins in two futures out of three."


def verdict(years: Years, modes: Modes, assumptions: Sequence[RankedAssumption]) -> str:
    winner, currency = next(iter(modes)), currency_of(years)
    lines = [_headline(years, modes, bool(assumptions)), *_service(years, modes), *_purchase(modes[winner], currency)]
    if winner != years.baseline and not (modes[winner].present_saving or modes[winner].investment):
        lines += _usual_purchase(years, winner)
    lines += [*_best_at_present(years, modes), *_ties(modes)]
    if assumptions:
        lines += _risk(years, modes)
    if assumptions and (first := assumptions[0]).value_of_information > NAMED_WORTH * modes[winner].present_cost:
        worth = rough_money(first.value_of_information, currency, 2)
        lines.append(f"{FIND_OUT} {in_sentence(first.name)}. Knowing it is worth about {worth} a year.")
    return "\n".join(" ".join(line.split()) for line in lines)  # a currency or a type's name may hold a line break


def _headline(years: Years, modes: Modes, is_uncertain: bool) -> str:
    (winner, *others), currency = modes, currency_of(years)
    if not others:
        return f"{_subject(winner, 'cost')} {_between(years.cost(winner)[DRAWN], currency)} a year."
    wins = {entry: case.choice_share for entry, case in modes.items()}
    beats = years.beats_baseline(winner)[DRAWN]

    def futures(share: float) -> str:
        return f" in {chance(share)} of plausible futures" * is_uncertain

    if winner == years.baseline:
        headline = f"{_subject(winner, 'stay')} the best choice{futures(wins[winner])}"
    elif not beats.any():
        headline = f"{_subject(winner, 'cost')} as much as {mode_name(years.baseline)}, for a smaller investment"
    else:
        savings = (years.cost(years.baseline) - years.cost(winner))[DRAWN][beats]
        headline = f"{_subject(winner, 'beat')} {mode_name(years.baseline)}{futures(beats.mean())}, by "
        headline += f"{_between(savings, currency)} a year" if np.percentile(savings, 10) > 0 else "serving more orders"
        if chance(wins[winner]) != chance(beats.mean()):
            headline += f", and {_verb(winner, 'win')} against all modes in {chance(wins[winner])}"
    rivals = [entry for entry in others if wins[entry] >= NAMED_SHARE][:3]
    shares = listed(f"{mode_name(entry)} {_verb(entry, 'win')} in {chance(wins[entry])}" for entry in rivals)
    return f"{headline}. {_capitalised(shares)}." if rivals else f"{headline}."


def _best_at_present(years: Years, modes: Modes) -> Iterator[str]:
    winner, best = next(iter(modes)), next(entry for entry in modes if years.credited[entry][EXACT])
    if (lead := modes[winner].present_cost - modes[best].present_cost) > TIE * modes[winner].present_cost:
        margin = rough_money(lead, currency_of(years), 2)
        yield f"At today's estimates alone, {mode_name(best)} would cost {margin} a year less than {mode_name(winner)}."


def _ties(modes: Modes) -> Iterator[str]:
    if twins := [entry for entry, case in modes.items() if case.win_share > case.choice_share + NAMED_SHARE / 2]:
        yield (
            f"{_capitalised(listed(map(mode_name, twins)))} can match another mode's winning cost in some futures. "
            "Such a tie counts for the simpler mode."
        )


def _service(years: Years, modes: Modes) -> Iterator[str]:
    winner = next(iter(modes))
    for entry in dict.fromkeys((winner, years.baseline)):
        if unserved := modes[entry].unserved_orders:
            left = counted(max(round(unserved), 1), "order")
            yield f"{_subject(entry, 'leave')} about {left} a year unserved."
    plans = years[winner].plans[EXACT]
    walkers, orders = (
        sum(share * getattr(each.plan.totals, name) for share, each in plans) for name in ("walkers", "orders")
    )
    if walkers:
        yield f"With {mode_name(winner)}, {chance(walkers / orders)} of customers walk to fetch their order."


def _purchase(case: ModeCase, currency: str) -> Iterator[str]:
    bought = [each for each in case.equipment if each.to_buy]
    if not bought:
        if case.present_saving > 0:
            saving = rough_money(case.present_saving, currency)
            yield f"{PURCHASE} no new equipment, and saves {saving} a year."
        return
    needs = f"{PURCHASE} {listed(to_buy_in_words(each) for each in bought)}"
    if not all(each.purchase_price for each in bought):
        yield f"{needs}. The payback is not known without a purchase price."
    elif case.payback_years is None:
        yield f"{needs}, for {rough_money(case.investment, currency)}, and does not pay that back."
    else:
        life = max(each.life_years for each in bought)
        period = period_in_words(case.payback_years)
        too_late = f", which is longer than the equipment's life of {life:g}" * (case.payback_years > life)
        yield f"{needs}, for {rough_money(case.investment, currency)}, and pays that back in {period}{too_late}."


def _usual_purchase(years: Years, winner: Entry) -> Iterator[str]:
    """Ranges lean to one side, so a mode may win most futures and still not pay at the present values."""
    won = FIRST_DRAW + np.flatnonzero(years.credited[winner][DRAWN])
    [(usual, _)] = Counter(tuple(years.to_buy(winner, case).items()) for case in won.tolist()).most_common(1)
    terms, sentence = years.pool.terms[winner], "At today's estimates it does not pay yet."
    if usual:
        price = sum(count * terms.value_for(years.cases, kind, "purchase_price")[EXACT] for kind, count in usual)
        needs = listed(counted(count, noun_for(kind)) for kind, count in usual)
        cost = f", for {rough_money(price, currency_of(years))}" if price else ""
        sentence += f" Where it wins, it most often needs {needs}{cost}."
    yield sentence


def _risk(years: Years, modes: Modes) -> Iterator[str]:
    (winner, case), currency = next(iter(modes.items())), currency_of(years)
    if len(modes) > 1 and case.choice_share < SAFE_SHARE:
        yield STILL_OPEN
    if winner == years.baseline:
        return
    baseline = years.cost(years.baseline)[DRAWN]
    savings = baseline - years.annual(winner, years[winner].committed_cost)[DRAWN]
    if (worst := np.percentile(savings, 10)) < 0 and any(each.to_buy for each in case.equipment):
        loss = rough_money(-worst, currency, 2)
        yield f"If you buy now, one future in ten costs at least {loss} a year more than {mode_name(years.baseline)}."
    if 0 < (share := case.annual_saving.p50 / (np.median(baseline) or np.inf)) < NOISE:
        amount = f"{share:.1%}" if share >= 0.001 else "under 0.1%"
        yield f"The usual saving is small: {amount} of the annual cost."


def break_even_sentence(scenario: Scenario, assumption: Assumption, found: Sequence[BreakEvenValue]) -> str:
    def amount(value: float) -> str:
        rounded = round(value) if assumption.axis.is_integer else significant(value, 3)
        return assumption.axis.format(rounded, scenario.settings.prices.currency)

    (low, high), clauses = assumption.range, []
    for each in found:
        side, then, now = ("above", each.above, each.below)
        if each.value < assumption.value:
            side, then, now = "below", now, then
        outside = "" if low <= each.value <= high else ", which is outside its range"
        clauses.append(f"{side} about {amount(each.value)}{outside}, {in_sentence(then)} would beat {in_sentence(now)}")
    finding = "; ".join(clauses) or "no value in its range changes the choice by itself"
    return f"{assumption.name}, now {amount(assumption.value)}: {finding}."


def _subject(entry: Entry, verb: str) -> str:
    return f"{_capitalised(mode_name(entry))} {_verb(entry, verb)}"


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _verb(entry: Entry, verb: str) -> str:
    is_plural = entry.mode.title.partition(" with ")[0].endswith("s")
    return verb if is_plural else f"{verb}s"


def _between(amounts: np.ndarray, currency: str) -> str:
    """The range of the middle 80%."""
    digits = 2 + (np.ptp(amounts) == 0)
    return " to ".join(dict.fromkeys(rough_money(each, currency, digits) for each in np.percentile(amounts, (10, 90))))
