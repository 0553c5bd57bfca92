"""A partial tour as a function of the time at which it begins.

Nothing idles, so that time decides all later ones. The function is piecewise linear, and a span is one piece of it.
"""

import math
from typing import NamedTuple

from engine.solver.exact.instance import SLACK

ROUNDING = 1e-9


class State(NamedTuple):
    begin: float
    clock: float
    score: float
    kwh: float = 0  # used since the battery was full


Span = tuple[State, State]  # for the earliest and the latest `begin`


def between(span: Span, share: float) -> State:
    (begin, clock, score, kwh), last = span
    return State(
        begin + share * (last.begin - begin),
        clock + share * (last.clock - clock),
        score + share * (last.score - score),
        kwh + share * (last.kwh - kwh),
    )


def beginning_at(span: Span, begin: float) -> State:
    width = span[1].begin - span[0].begin
    return between(span, min(max((begin - span[0].begin) / width, 0), 1)) if width > 0 else span[0]


def shifted(span: Span, minutes: float, score: float, kwh: float) -> Span:
    first, last = span
    return (
        State(first.begin, first.clock + minutes, first.score + score, first.kwh + kwh),
        State(last.begin, last.clock + minutes, last.score + score, last.kwh + kwh),
    )


def within(span: Span, first: float, last: float) -> Span | None:
    """The part of the span that keeps a limit, which its two ends exceed by `first` and `last`."""
    if first <= SLACK:
        return span if last <= SLACK else (span[0], between(span, max(-first, 0) / (last - first)))
    return None if last > SLACK else (between(span, min(first / (first - last), 1)), span[1])


def until(span: Span, clock: float) -> Span | None:
    return within(span, span[0].clock - clock, span[1].clock - clock)


def split(span: Span, clock: float, is_jump: bool) -> list[Span]:
    """Divide the span where it passes this time. Before a jump in the score, even a single point is worth keeping."""
    first, last = span[0].clock - clock, span[1].clock - clock
    if max(first, last) <= SLACK or min(first, last) > (SLACK if is_jump else -SLACK):
        return [span]
    middle = between(span, min(max(first / (first - last), 0), 1))
    return [(span[0], middle), (middle, span[1])]


class Harm(NamedTuple):
    """The most that being ahead of another partial tour can cost later on."""

    score_per_min: float = 0  # infinite if it could break a rule
    min_per_kwh: float = 0  # a fuller battery shortens the next charge, which puts a van further ahead
    kwh_per_min: float = 0  # for cooling during a longer wait


def undominated(span: Span, rival: Span, harm: Harm, margin: float = 0) -> Span | None:
    """Trim an end of the span where the rival, begun at the same time, is no worse even with `margin` on its score."""
    first, last = span[0].begin, span[1].begin
    low, high = max(first, rival[0].begin), min(last, rival[1].begin)
    if low > high or (low > first and high < last) or (low == high and first < last):
        return span
    if min(rival[0].clock, rival[1].clock) > max(span[0].clock, span[1].clock) + ROUNDING:
        return span
    since, upto = 0.0, 1.0
    ends = [_excesses(beginning_at(rival, begin), beginning_at(span, begin), harm, margin) for begin in (low, high)]
    for at_low, at_high in zip(*ends, strict=True):
        if at_low > ROUNDING:
            if at_high > ROUNDING:
                return span
            since = max(since, min(at_low / (at_low - at_high), 1))
        elif at_high > ROUNDING:
            upto = min(upto, max(at_low / (at_low - at_high), 0))
    covers_first, covers_last = low == first and since == 0, high == last and upto == 1
    if covers_first and covers_last:
        return None
    if covers_first:
        return beginning_at(span, low + upto * (high - low)), span[1]
    return (span[0], beginning_at(span, low + since * (high - low))) if covers_last else span


def _excesses(rival: State, own: State, harm: Harm, margin: float) -> tuple[float, ...]:
    """The rival is no worse if none of these is positive."""
    later, emptier, dearer = rival.clock - own.clock, rival.kwh - own.kwh, rival.score + margin - own.score
    if harm.score_per_min == math.inf:
        return later, -later, emptier, -emptier, dearer
    ahead = -later - emptier * harm.min_per_kwh
    return later, emptier - later * harm.kwh_per_min, dearer + ahead * harm.score_per_min
