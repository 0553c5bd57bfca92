"""The best time to leave the depot, found by trying every minute and then looking ever closer.

Two vans that depend on each other are tried at every pair of minutes.
"""

import numpy as np

from tests.brute_force.world import ROUNDING, larger

OBJECTIVE_WEIGHT = 1e6  # so that cost only breaks ties
BROKEN = 1e10  # above any sound score
NEAR_MISS = 1  # a limit broken by less than this at a whole minute may be met between two minutes
DIPS_EXAMINED = 3
CLOSER = np.linspace(-1, 1, 41)
STEPS_MIN = (1, 1 / 20, 1 / 20**2, 1 / 20**3, 1 / 20**4, 1 / 20**5)


def score(objective, cost):
    return OBJECTIVE_WEIGHT * objective + cost


def best_departures(world, option, objective, deadline, whole_minutes):
    """A time for each of the option's vehicles, or None if no times will do."""
    hours = [world.hours[depot] for depot in option.depots]

    def scores(axes):
        tally = option.run(world, np.meshgrid(*axes, indexing="ij", sparse=True))
        breach = larger(tally.breach, tally.time - deadline)
        sound = score(getattr(tally, objective), tally.cost)
        return np.where(breach > ROUNDING, BROKEN * (1 + breach), sound)

    def look_closer(times):
        for step in STEPS_MIN:
            axes = [np.clip(time + step * CLOSER, *span) for time, span in zip(times, hours, strict=True)]
            table = scores(axes)
            times = _times_at(axes, table.argmin())
        return table.min(), times

    minutes = [np.arange(opens, closes + 1.0) for opens, closes in hours]
    table = scores(minutes)
    found = [(table.min(), _times_at(minutes, table.argmin()))]
    if not whole_minutes:
        promising = [dip for dip in _dips(table)[:DIPS_EXAMINED] if table.flat[dip] < BROKEN * (1 + NEAR_MISS)]
        found += [look_closer(_times_at(minutes, dip)) for dip in promising]
    lowest, times = min(found)
    return times if lowest < BROKEN else None


def _times_at(axes, position):
    indices = np.unravel_index(position, [len(axis) for axis in axes])
    return [float(axis[index]) for axis, index in zip(axes, indices, strict=True)]


def _dips(table):
    """The positions that no neighbour beats, best first. A level stretch counts once."""
    level, lowest = table.round(5), np.ones(table.shape, dtype=bool)
    for axis in range(table.ndim):
        lowest &= np.diff(level, axis=axis, prepend=np.inf) < 0
        lowest &= np.diff(level, axis=axis, append=np.inf) >= 0
    positions = np.flatnonzero(lowest)
    return positions[np.argsort(table.flat[positions], kind="stable")]
