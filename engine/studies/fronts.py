"""Merge, measure and describe fronts. A point is two figures, and the less of each, the better."""

from collections.abc import Callable, Sequence

from engine.model.criteria import Criterion, figures, on_front
from engine.model.plan import Plan
from engine.model.wording import counted
from engine.studies.comparison import merit
from engine.studies.entries import Entry
from engine.studies.measures import MEASURES, in_sentence

Figures = tuple[float, float]
MOST_PLANS = 100  # of one mode: each is a start for the next round, and a whole plan in the file
LEAST_BEND = 1e-6  # of the front's extent; less is a straight line


def merge(plans: Sequence[Plan], criteria: tuple[Criterion, Criterion]) -> list[Plan]:
    """The front of one mode's plans, best first by the first criterion. Of two that are level, the earlier stays.

    Leaving an order out, or to a back-up truck, is no trade-off: only the plans with the fewest of those count.
    """
    front = _front(plans, criteria, lambda plan: plan.totals.shortfall)
    return [front[index] for index in thinned([figures(plan.totals, criteria) for plan in front], MOST_PLANS)]


def thinned(front: Sequence[Figures], most: int) -> list[int]:
    """The indices that stay when, time and again, the point that adds least to the hypervolume goes. The ends stay."""
    kept = list(range(len(front)))

    def own_area(at: int) -> float:
        (_, above), (x, y), (beside, _) = (front[index] for index in kept[at - 1 : at + 2])
        return (beside - x) * (above - y)

    while len(kept) > most:
        del kept[min(range(1, len(kept) - 1), key=own_area)]
    return kept


def unbeaten(plans: Sequence[Plan], criteria: tuple[Criterion, Criterion]) -> list[Plan]:
    """The front of several modes' plans. As in a comparison, a plan that serves fewer orders is always beaten."""
    return _front(plans, criteria, lambda plan: merit(plan)[:2])


def _front(
    plans: Sequence[Plan], criteria: tuple[Criterion, Criterion], shortfall: Callable[[Plan], tuple[float, ...]]
) -> list[Plan]:
    return [plans[at] for at in on_front([plan.totals for plan in plans], criteria, list(map(shortfall, plans)))]


def knee(front: Sequence[Figures]) -> int | None:
    """The index of the point that lies farthest on the good side of the line between a front's ends, if any does.

    Each figure is measured against its range on the front, so units do not matter.
    """
    if len(front) < 3:
        return None
    (left, top), (right, bottom) = min(front), max(front)
    bends = [1 - (x - left) / (right - left) - (y - bottom) / (top - bottom) for x, y in front]
    return bends.index(max(bends)) if max(bends) > LEAST_BEND else None


def knee_of(front: Sequence[Plan], criteria: tuple[Criterion, Criterion]) -> Plan | None:
    index = knee([figures(plan.totals, criteria) for plan in front])
    return None if index is None else front[index]


def hypervolume(points: Sequence[Figures], reference: Figures) -> float:
    """The area that the points dominate, up to a reference point. Dominated points and those beyond it add nothing."""
    area, (right, ceiling) = 0.0, reference
    for x, y in sorted(points):
        if x < right and y < ceiling:
            area, ceiling = area + (right - x) * (ceiling - y), y
    return area


def verdict(front: Sequence[Plan], criteria: tuple[Criterion, Criterion]) -> str:
    """What the far end of a front gains and gives up against its first plan, and how much of that the knee gets."""
    if not front:
        return "There is no plan."
    start, end = front[0], front[-1]
    if start.totals.unserved == start.totals.orders:
        return "No order can be served; the plan gives the reasons." if start.unserved else "There are no customers."
    paid, gained = (MEASURES[name] for name in criteria)
    currency = start.scenario.settings.prices.currency
    short = f" {counted(start.totals.unserved, 'order')} cannot be served." * bool(start.totals.unserved)
    if start is end:
        both = f"{paid.read(start.totals, currency)} and {gained.read(start.totals, currency)}"
        return f"One plan is best on both {paid.name} and {gained.name}: {Entry.of(start).title}, at {both}.{short}"
    first, last = (in_sentence(Entry.of(plan).title) for plan in (start, end))
    price, gain = (each.of(end.totals) - each.of(start.totals) for each in (paid, gained))
    sentence = (
        f"{gained.title} can go from {gained.read(start.totals, currency)} to {gained.read(end.totals, currency)} "
        f"{f'with {first}' if first == last else f'by going from {first} to {last}'}, "
        f"while {paid.name} {'rises' if price > 0 else 'falls'} by {paid.write_gap(price, currency)}."
    )
    if bend := knee_of(front, criteria):
        part_price, part_gain = (each.of(bend.totals) - each.of(start.totals) for each in (paid, gained))
        sentence += f" The knee gets {part_gain / gain:.0%} of that for {paid.write_gap(part_price, currency)}."
    return sentence + short
