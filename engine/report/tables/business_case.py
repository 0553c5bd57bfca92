"""A business case as rows of text, which the terminal prints, and as HTML for the pages and the report."""

from collections.abc import Mapping, Sequence

from engine.model.settings.fields import CLOCK
from engine.model.wording import chance, listed, money, significant, whole_money
from engine.modes.registry import OWN_FLEET
from engine.report import palette
from engine.report.markup import figures_html, swatch
from engine.report.rounding import (
    KG_PER_TONNE,
    mass_range,
    money_range,
    money_within,
    rough_mass,
    span,
)
from engine.report.tables.scoreboard import findings_html, table_html
from engine.report.text import escape
from engine.studies.business_case.document import BusinessCase, Equipment, ModeCase, RankedAssumption
from engine.studies.business_case.wording import period_in_words, to_buy_in_words
from engine.studies.measures import in_sentence
from engine.studies.sweeps.axes import axis_named

Row = dict[str, str]  # by heading
NO_PRICE, NONE = "not given", "–"
LIKELY = "A range holds 8 in 10 of all futures, won or lost."
QUESTIONS = (
    "Which mode, and how sure?",
    "What must be bought, and when does it pay back?",
    "What should I find out first?",
    "Where does it pay?",
)
_TEXT_COLUMNS = ("To buy", "Break-even")


def currency_of(case: BusinessCase) -> str:
    return case.scenario.settings.prices.currency


def mode_name(title: str) -> str:
    """A mode's title, for the middle of a sentence."""
    return "your " * (title == OWN_FLEET.title) + in_sentence(title)


def baseline_of(case: BusinessCase) -> ModeCase | None:
    return next((mode for mode in case.modes if mode.title == case.baseline), None)


def challenger(case: BusinessCase) -> ModeCase | None:
    """The winner or, if that is the baseline, the best alternative. Payback and districts are about this mode."""
    others = [mode for mode in case.modes if mode.title != case.baseline]
    return next((mode for mode in others if mode.title == case.districts_of), others[0] if others else None)


def same_as_baseline(case: BusinessCase) -> list[ModeCase]:
    """The other modes that buy nothing and save nothing, at the present values and in the likely futures."""
    others = (mode for mode in case.modes if mode.title != case.baseline and not purchases(mode))
    return [mode for mode in others if not (mode.present_saving or mode.annual_saving.p10 or mode.annual_saving.p90)]


def in_tonnes(case: BusinessCase) -> bool:
    return any(mode.annual_co2_kg.p50 >= KG_PER_TONNE for mode in case.modes)


def purchases(mode: ModeCase) -> list[Equipment]:
    return [each for each in mode.equipment if each.to_buy]


def unpriced(mode: ModeCase) -> list[str]:
    """The names of what must be bought at a price that nobody gave. Investment and payback leave it out."""
    return [each.name for each in purchases(mode) if not each.purchase_price]


def purchases_text(mode: ModeCase) -> str:
    return listed(map(to_buy_in_words, purchases(mode))) or "nothing"


def investment_text(mode: ModeCase, currency: str) -> str:
    amount = whole_money(mode.investment, currency)
    return amount if not unpriced(mode) else f"over {amount}" if mode.investment else "unknown"


def payback_text(mode: ModeCase) -> str:
    years = mode.payback_years
    if unpriced(mode) and not mode.investment and years is not None:
        return "unknown"
    if years is None:
        return "never" if purchases(mode) else NONE
    if not mode.investment:
        return "at once"
    return "over " * bool(unpriced(mode)) + period_in_words(years)


def value_text(case: BusinessCase, assumption: RankedAssumption, value: float, digits: int = 4) -> str:
    """A value of an assumption, with its unit."""
    exact = assumption.unit == CLOCK or value == assumption.value
    axis = axis_named(assumption.key, case.scenario)
    return axis.format(value if exact else significant(value, digits), currency_of(case))


def range_text(case: BusinessCase, assumption: RankedAssumption) -> str:
    return span(*(value_text(case, assumption, end) for end in (assumption.low, assumption.high)))


def break_even_texts(case: BusinessCase, assumption: RankedAssumption) -> list[str]:
    """Such as `Above ¥34.4/day, trucks`. Each names the mode that takes over, away from the present value."""
    points = []
    for each in assumption.break_evens:
        side, title = ("Above", each.above) if each.value >= assumption.value else ("Below", each.below)
        outside = " (outside the range)" * (not assumption.low <= each.value <= assumption.high)
        points.append(f"{side} {value_text(case, assumption, each.value, 3)}{outside}, {mode_name(title)}")
    return points


def mode_rows(case: BusinessCase) -> list[Row]:
    currency, tonnes, rows = currency_of(case), in_tonnes(case), []
    for mode in case.modes:
        is_base = mode.title == case.baseline
        row = {
            "Mode": mode.title,
            "Chance of being best": chance(mode.choice_share),
            "Beats the baseline": "baseline" if is_base else chance(mode.beats_baseline_share),
            "Cost a year": money_range(mode.annual_cost, currency),
            "Saving a year": NONE if is_base else money_range(mode.annual_saving, currency),
            "CO2 a year": mass_range(mode.annual_co2_kg, tonnes),
        }
        if any(each.unserved_orders for each in case.modes):
            row["Unserved a year"] = orders_text(mode.unserved_orders)
        rows.append(row)
    return rows


def payback_rows(case: BusinessCase) -> list[Row]:
    """One for each mode but the baseline, at the present values."""
    currency = currency_of(case)
    return [
        {
            "Mode": mode.title,
            "To buy": purchases_text(mode),
            "Investment": investment_text(mode, currency),
            "Saving a year": money_within(mode.present_saving, currency, mode.annual_saving),
            "Before depreciation": money_within(mode.present_saving + mode.depreciation, currency, mode.annual_saving),
            "Payback": payback_text(mode),
        }
        for mode in case.modes
        if mode.title != case.baseline
    ]


def equipment_rows(case: BusinessCase, mode: ModeCase) -> list[Row]:
    currency = currency_of(case)

    def price(each: Equipment, count: int) -> str:
        return whole_money(count * each.purchase_price, currency) if each.purchase_price else NO_PRICE

    return [
        {
            "Equipment": each.name[:1].upper() + each.name[1:],
            "Needed": f"{each.needed:,}",
            "Owned": f"{each.needed - each.to_buy:,}",
            "New": f"{each.to_buy:,}",
            "Price of one": price(each, 1) if each.to_buy else NONE,
            "Life": f"{each.life_years:g} year{'s' * (each.life_years != 1)}" if each.to_buy else NONE,
            "Investment": price(each, each.to_buy) if each.to_buy else NONE,
        }
        for each in mode.equipment
    ]


def assumption_rows(case: BusinessCase, limit: int | None = None) -> list[Row]:
    shown, rows = case.assumptions[:limit], []
    for each in shown:
        row = {
            "Assumption": each.name,
            "Estimate": value_text(case, each, each.value),
            "Range": range_text(case, each),
            "Worth knowing, a year": worth_text(case, each),
            "Winner's chance if low": chance(each.win_share_if_low),
            "If high": chance(each.win_share_if_high),
        }
        if any(other.break_evens for other in shown):
            row["Break-even"] = ". ".join(break_even_texts(case, each)) or NONE
        rows.append(row)
    return rows


def district_rows(case: BusinessCase) -> list[Row]:
    currency = currency_of(case)
    return [
        {
            "District": each.name,
            "Orders a day": orders_text(each.orders),
            "Saving an order": money(each.saving_per_order, currency),
            "Saving a year": whole_money(round(significant(each.saving, 2)), currency),
        }
        for each in case.districts
    ]


def nothing_to_find_out(case: BusinessCase) -> str:
    if any(each.low <= point.value <= each.high for each in case.assumptions for point in each.break_evens):
        return "Some assumptions could change the choice, but knowing one would not measurably lower the cost."
    if case.assumptions:
        return "No single assumption would change the choice, wherever it lies in its range."
    return "No assumption has a range, so none could be ranked."


def worth_text(case: BusinessCase, assumption: RankedAssumption) -> str:
    return whole_money(significant(assumption.value_of_information, 2), currency_of(case))


def orders_text(orders: float) -> str:
    """An average, which must not read as 0 unless it is."""
    return f"{orders:,.0f}" if orders >= 2 else f"{significant(orders, 2):g}"


def payback_figures(case: BusinessCase, mode: ModeCase) -> list[tuple[str, str, str]]:
    """The label, value and remark of each headline figure of a mode other than the baseline."""
    currency, base, saving = currency_of(case), baseline_of(case), mode.annual_saving
    cash = mode.present_saving + mode.depreciation
    if unpriced(mode):
        basis = f"No purchase price for: {listed(unpriced(mode))}"
    elif mode.payback_years is None:
        basis = "It saves nothing, even before depreciation" if purchases(mode) else "It buys and saves nothing"
    elif mode.investment:
        basis = f"From {money_within(cash, currency, saving)} a year before depreciation"
        if all(each.life_years < mode.payback_years for each in purchases(mode)):
            basis = "Longer than the equipment lasts"
    else:
        basis = "There is nothing to buy"
    figures = [
        ("Investment", investment_text(mode, currency), f"To buy: {purchases_text(mode)}"),
        ("Saving a year", money_within(mode.present_saving, currency, saving), "At today's estimates"),
        ("Payback", payback_text(mode), basis),
    ]
    if base:
        gap = mode.present_co2_kg - base.present_co2_kg
        amount = f"{rough_mass(abs(gap))} {'more' if gap > 0 else 'less'}" if round(gap, 1) else "no change"
        both = (rough_mass(each.present_co2_kg, in_tonnes=in_tonnes(case)) for each in (base, mode))
        figures.append(("CO2 a year", amount, ("From {} to {}" if round(gap, 1) else "It stays at {}").format(*both)))
    return figures


def verdict_html(case: BusinessCase, final: bool = True) -> str:
    """While it is not `final`, only the headline is shown."""
    return findings_html(case.verdict, palette.mode_colour(case.winner.mode) if case.winner else palette.FAINT, final)


def payback_figures_html(case: BusinessCase, mode: ModeCase) -> str:
    return f'<div class="payback">{figures_html(payback_figures(case, mode))}</div>'


def modes_html(case: BusinessCase) -> str:
    return rows_html(mode_rows(case), mode_colours(case))


def paybacks_html(case: BusinessCase) -> str:
    return rows_html(payback_rows(case), mode_colours(case))


def equipment_html(case: BusinessCase, mode: ModeCase) -> str:
    return rows_html(equipment_rows(case, mode))


def assumptions_html(case: BusinessCase, limit: int | None = None) -> str:
    return rows_html(assumption_rows(case, limit))


def districts_html(case: BusinessCase) -> str:
    return rows_html(district_rows(case))


def rows_html(rows: Sequence[Row], colours: Mapping[str, str] | None = None) -> str:
    """The first cell heads its row, with its swatch from `colours`. Return an empty string if there are no rows."""
    if not rows:
        return ""

    def cells(row: Row, tag: str) -> str:
        first, *others = row.items()
        heading = f"<th>{swatch((colours or {}).get(first[1]) if tag == 'td' else None)}{escape(first[1])}</th>"
        return heading + "".join(
            f'<{tag} class="{"text" * (name in _TEXT_COLUMNS)}">{escape(text)}</{tag}>' for name, text in others
        )

    body = "".join(f"<tr>{cells(row, 'td')}</tr>" for row in rows)
    return f'<div class="case-table">{table_html(cells({name: name for name in rows[0]}, "th"), body)}</div>'


def mode_colours(case: BusinessCase) -> dict[str, str]:
    return {mode.title: palette.mode_colour(mode.mode) for mode in case.modes}
