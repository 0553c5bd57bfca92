"""Turns each mode's years into the saved result."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from engine.model.plan import Plan
from engine.model.scenario import Scenario
from engine.modes.solve import re_evaluate
from engine.physics.globe import Floats
from engine.studies.assumptions import Assumption
from engine.studies.business_case import caveats, payback
from engine.studies.business_case.districts import Districts
from engine.studies.business_case.document import (
    BusinessCase,
    Equipment,
    ModeCase,
    Percentiles,
    RankedAssumption,
    YearDay,
)
from engine.studies.business_case.draws import DRAWN, EXACT, needs_search
from engine.studies.business_case.information import break_evens, influences
from engine.studies.business_case.pool import name_of
from engine.studies.business_case.verdict import break_even_sentence, verdict
from engine.studies.business_case.years import TIE, Levels, Years, by_kind
from engine.studies.entries import Entry

TOP_ASSUMPTIONS = 5  # that get a break-even
MIN_CASH_FLOW_YEARS, MAX_CASH_FLOW_YEARS = 5, 15


class Summary:
    def __init__(
        self,
        scenario: Scenario,
        entries: Sequence[Entry],
        assumptions: Sequence[Assumption],
        levels: Levels,
        draws: int,
        seed: int,
    ) -> None:
        self._scenario, self._entries, self._assumptions, self._levels = scenario, entries, assumptions, levels
        self._draws, self._seed, self._districts = draws, seed, Districts(scenario)
        self.searches, self.failures = 0, dict[Entry, str]()

    def empty(self) -> BusinessCase:
        return BusinessCase(
            verdict="There is no answer yet, because the baseline has no plan.",
            baseline=self._entries[0].title,
            draws=self._draws,
            seed=self._seed,
            searches=0,
            finished=False,
            modes=(),
            assumptions=(),
            days=(),
            plans=(),
            scenario=self._scenario,
        )

    def of(self, years: Years, with_break_evens: bool = False) -> BusinessCase:
        wins = dict(zip(years.entries, years.wins[:, DRAWN], strict=True))
        ranked = sorted(years.entries, key=lambda entry: _rank_key(years, entry))
        horizon = _horizon(years, ranked)
        modes = {entry: _mode_case(years, entry, wins[entry], horizon) for entry in ranked}
        mapped = next((entry for entry in ranked if _differs_from_baseline(years, entry)), None)
        plans = [_typical_plan(years, entry) for entry in (years.baseline, mapped) if entry]
        assumptions = self._ranked_assumptions(years, years.credited[ranked[0]][DRAWN], with_break_evens)
        days = years.days(EXACT)
        update = {
            "verdict": verdict(years, modes, assumptions),
            "searches": self.searches,
            "modes": tuple(modes.values()),
            "assumptions": tuple(assumptions),
            "districts_of": mapped and mapped.title,
            "districts": tuple(self._districts.of(years, mapped)) if mapped else (),
            "days": tuple(YearDay(name=day.name, orders=day.orders, share=share) for day, share in days.items()),
            "warnings": tuple(dict.fromkeys(self._warnings(years, modes, plans))),
            "limits": tuple(caveats.limits(self._scenario, self._assumptions, len(days), len(self._levels.searched))),
            "plans": tuple(plans),
        }
        return self.empty().model_copy(update=update)

    def _warnings(self, years: Years, modes: dict[Entry, ModeCase], plans: Sequence[Plan]) -> Iterator[str]:
        typed = [key for key, (low, high) in self._scenario.ranges.items() if low < high]
        unused = [key for key in typed if key not in years.cases.values]
        yield from (f"The range of {key} changes nothing, because no assessed mode depends on it." for key in unused)
        if not (self._assumptions or unused):
            yield caveats.NO_RANGES
        if len(years.days(EXACT)) < len(self._levels.days(years.level(EXACT))):
            yield "Not every day has been planned yet, so the equipment may be too little for the busiest."
        for entry in self._entries:
            if entry not in modes:
                yield f"{entry.title}: It is left out. {self.failures.get(entry, 'It has no plan yet.')}"
            elif entry in self.failures:
                yield f"{entry.title}: Some searches failed. {self.failures[entry]}"
        yield from caveats.warnings(years, modes, plans)

    def _ranked_assumptions(self, years: Years, wins: Floats, with_break_evens: bool) -> list[RankedAssumption]:
        scenario, assumptions = self._scenario, self._assumptions
        found_out = influences(years, assumptions, wins)
        order = sorted(range(len(assumptions)), key=found_out.__getitem__, reverse=True)
        # With several settings that need a search, none was searched with the others at their present values.
        top = [
            at
            for at in order[: TOP_ASSUMPTIONS * with_break_evens]
            if len(self._levels.keys) == 1 or not needs_search(scenario, assumptions[at].key)
        ]
        found = break_evens(
            scenario, assumptions, top, lambda cases: Years(years.pool, self._levels, years.entries, cases)
        )
        return [
            RankedAssumption(
                key=assumptions[at].key,
                moves_with=tuple(assumptions[at].values)[1:],
                name=assumptions[at].name,
                unit=assumptions[at].axis.unit,
                value=assumptions[at].value,
                low=assumptions[at].range[0],
                high=assumptions[at].range[1],
                value_of_information=found_out[at].value_of_information,
                win_share_if_low=found_out[at].share_if_low,
                win_share_if_high=found_out[at].share_if_high,
                break_evens=tuple(found.get(at, ())),
                sentence=break_even_sentence(scenario, assumptions[at], found[at]) if at in found else None,
            )
            for at in order
        ]


def _rank_key(years: Years, entry: Entry) -> tuple[float, ...]:
    sizing, wins = years[entry], years.credited[entry][DRAWN].mean()
    is_trucks_alone = entry != years.baseline and not _differs_from_baseline(years, entry)
    return -wins, sizing.unserved[DRAWN].mean(), is_trucks_alone, sizing.committed_cost[DRAWN].mean()


def _differs_from_baseline(years: Years, entry: Entry) -> bool:
    cost, plans = years.shown(entry)
    is_equal = math.isclose(cost, years[years.baseline].cost[EXACT], rel_tol=TIE)
    return not (is_equal or all(pooled.is_only_backup for _, pooled in plans))


def _horizon(years: Years, entries: Sequence[Entry]) -> int:
    """The longest life of anything that a mode buys."""
    lives = [_present(years, entry, kind, "life_years") for entry in entries for kind in years.to_buy(entry, EXACT)]
    return min(math.ceil(max([MIN_CASH_FLOW_YEARS, *lives])), MAX_CASH_FLOW_YEARS)


def _present(years: Years, entry: Entry, kind: str, name: str) -> float:
    return float(years.pool.terms[entry].value_for(years.cases, kind, name)[EXACT])


def _mode_case(years: Years, entry: Entry, wins: Floats, horizon: int) -> ModeCase:
    sizing, cost, to_buy = years[entry], years.cost(entry), years.to_buy(entry, EXACT)
    co2_kg, saving = years.annual(entry, sizing.co2_kg), years.cost(years.baseline) - cost
    saving[np.abs(saving) <= TIE * np.abs(cost)] = 0
    equipment = [
        Equipment(
            kind=kind,
            name=name_of(kind),
            needed=count,
            to_buy=to_buy[kind],
            purchase_price=_present(years, entry, kind, "purchase_price"),
            life_years=_present(years, entry, kind, "life_years"),
        )
        for kind, count in by_kind(sizing.fleet[EXACT]).items()
    ]
    return ModeCase(
        mode=entry.mode.name,
        variant=entry.variant,
        title=entry.title,
        win_share=wins.mean(),
        choice_share=years.credited[entry][DRAWN].mean(),
        beats_baseline_share=years.beats_baseline(entry)[DRAWN].mean(),
        annual_cost=percentiles(cost[DRAWN]),
        annual_co2_kg=percentiles(co2_kg[DRAWN]),
        annual_saving=percentiles(saving[DRAWN]),
        present_cost=cost[EXACT],
        present_co2_kg=co2_kg[EXACT],
        present_saving=saving[EXACT],
        unserved_orders=years.annual(entry, sizing.unserved)[EXACT],
        equipment=tuple(equipment),
        investment=payback.investment(equipment),
        depreciation=payback.depreciation(equipment),
        payback_years=payback.payback_years(equipment, saving[EXACT]),
        cash_flow=payback.cash_flow(equipment, saving[EXACT], horizon),
    )


def percentiles(values: Floats) -> Percentiles:
    p10, p50, p90 = np.percentile(values, (10, 50, 90))
    return Percentiles(p10=p10, p50=p50, p90=p90)


def _typical_plan(years: Years, entry: Entry) -> Plan:
    day = next(iter(years.days(EXACT)))
    _, pooled = max((each for each in years.shown(entry)[1] if each[1].day is day), key=lambda each: each[0])
    return re_evaluate(years.pool.terms[entry].with_true_prices(pooled))
