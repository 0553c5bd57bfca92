"""Keep what a search finds: its best solution, and a Pareto front where one is wanted.

Every candidate is offered, accepted or not, so the front gets points that no weighted sum would choose.
"""

import math
from typing import Any

from engine.search.compiled import kernel
from engine.search.records import Table, copy_rows
from engine.search.state import FrontPoint, Score, Search, less, remember, shelve


@kernel
def note(state: Any, found: Score) -> bool:
    """Whether the candidate is a new best, or a new point of the front."""
    is_point = len(state.search.front_points) > 0 and _note_on_front(state, found)
    return _note_if_best(state, found) or is_point


@kernel
def _note_if_best(state: Any, found: Score) -> bool:
    best = state.search.best
    if found.unplaced != best.unplaced:
        better = found.unplaced < best.unplaced
    elif found.backup != best.backup:
        better = found.backup < best.backup
    else:
        better = less(found.objective, best.objective) or (
            not less(best.objective, found.objective) and less(found.cost, best.cost)
        )
    if better:
        best.unplaced, best.backup = found.unplaced, found.backup
        best.objective, best.cost, best.iteration = found.objective, found.cost, state.search.run.iteration
        remember(state)
    return better


@kernel
def _note_on_front(state: Any, found: Score) -> bool:
    front, points = state.search.front, state.search.front_points
    if (found.unplaced, found.backup) > (front.unplaced, front.backup):
        return False
    if (found.unplaced, found.backup) < (front.unplaced, front.backup):
        front.unplaced, front.backup, front.points = found.unplaced, found.backup, 0
    at = 0
    for index in range(front.points):
        if less(found.first, points[index].first):
            break
        if not less(found.second, points[index].second):
            return False
        at += less(points[index].first, found.first)
    while at < front.points and not less(points[at].second, found.second):
        _drop(state.search, at)
    row = points[front.points].row
    copy_rows(points, at + 1, points, at, front.points - at)
    points[at].first, points[at].second, points[at].row = found.first, found.second, row
    front.points += 1
    if front.points == len(points):
        least = _least_missed(points)
        _drop(state.search, least)
        if least == at:
            return False
    shelve(state, row)
    return True


@kernel
def _drop(search: Search, index: int) -> None:
    front, points = search.front, search.front_points
    row = points[index].row
    front.points -= 1
    copy_rows(points, index, points, index + 1, front.points - index)
    points[front.points].row = row


@kernel
def _least_missed(points: Table[FrontPoint]) -> int:
    """The point that adds least to the hypervolume. The two ends always stay."""
    chosen, least = 1, math.inf
    for index in range(1, len(points) - 1):
        area = (points[index + 1].first - points[index].first) * (points[index - 1].second - points[index].second)
        if area < least:
            chosen, least = index, area
    return chosen
