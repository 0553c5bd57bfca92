"""What a Pareto front can weigh against each other, and which plans are on one."""

from collections.abc import Sequence
from typing import Literal, get_args

from engine.model.plan import Totals

Criterion = Literal["cost", "co2", "satisfaction", "time"]
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)
SAME = 1e-9  # relative difference below which two figures count as equal


def figures(totals: Totals, criteria: tuple[Criterion, Criterion]) -> tuple[float, float]:
    """The less, the better: satisfaction is given as its shortfall."""
    first, second = (1 - totals.satisfaction if name == "satisfaction" else totals.objective(name) for name in criteria)
    return first, second


def on_front(
    all_totals: Sequence[Totals], criteria: tuple[Criterion, Criterion], shortfalls: Sequence[tuple[float, ...]]
) -> list[int]:
    """The indices of the undominated plans, among those with the least of `shortfalls`, which are no trade-off."""
    least = min(shortfalls, default=None)
    rivals = [index for index, shortfall in enumerate(shortfalls) if shortfall == least]
    return [rivals[at] for at in undominated([figures(all_totals[index], criteria) for index in rivals])]


def undominated(points: Sequence[tuple[float, float]]) -> list[int]:
    """The indices of the points that no other matches or beats in both figures, by rising first figure."""
    kept: list[int] = []
    for index in sorted(range(len(points)), key=points.__getitem__):
        if kept and not _less(points[index][1], points[kept[-1]][1]):
            continue
        if kept and not _less(points[kept[-1]][0], points[index][0]):
            kept.pop()
        kept.append(index)
    return kept


def _less(a: float, b: float) -> bool:
    return a < b - SAME * max(abs(a), 1)
