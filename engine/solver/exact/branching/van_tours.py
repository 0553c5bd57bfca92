"""Turn vans' routes and their robots' work into timed tours."""

from collections.abc import Mapping, Sequence

from engine.model.plan import Tour, Visit
from engine.solver.exact.branching.rounds import Rounds
from engine.solver.exact.branching.vans import Job, Jobs, VanRoute, Vans, Works


class VanTours:
    def __init__(self, vans: Vans, rounds: Mapping[int, Rounds], works: Works) -> None:
        self.vans, self.rounds, self.works = vans, rounds, works
        self._trips: dict[Job, list[Tour]] = {}

    def of(self, routes: Sequence[VanRoute], departures: Sequence[float]) -> list[Tour]:
        names = [f"ev-{number}" for number in range(1, len(routes) + 1)]
        visits = [[self._visit(route.start, begin)] for route, begin in zip(routes, departures, strict=True)]
        # No drop waits for another van, so all drops can be timed before any collection pass.
        for name, route, own in zip(names, routes, visits, strict=True):
            robots, here = self.vans.robots(route, self.works) or {}, route.start
            for jobs, is_drop in self.vans.visits(route._replace(collections=())):
                arrive, here = own[-1].depart + self.vans.minutes[here][jobs[0].stop], jobs[0].stop
                own.append(self._drop(name, jobs, robots, arrive) if is_drop else self._collect(jobs, arrive))
        tours = []
        for name, route, own in zip(names, routes, visits, strict=True):
            here = route.drops[-1][0].stop if route.drops else route.start
            for jobs in route.collections:
                own.append(self._collect(jobs, own[-1].depart + self.vans.minutes[here][jobs[0].stop]))
                here = jobs[0].stop
            own.append(self._visit(route.end, own[-1].depart + self.vans.minutes[here][route.end]))
            tours.append(Tour(vehicle=name, type="ev", visits=tuple(own)))
            tours += [trip for jobs in route.drops for job in jobs for trip in self._trips[job]]
        return tours

    def _visit(self, place: int, arrive: float) -> Visit:
        start = max(arrive, self.vans.hours[place][0])
        return Visit(place=self.vans.instance.places[place].id, arrive=arrive, start=start, depart=start)

    def _drop(self, van: str, jobs: Jobs, robots: dict[Job, int], arrive: float) -> Visit:
        visit, names = self._visit(jobs[0].stop, arrive), tuple(f"{van}/robot-{robots[job] + 1}" for job in jobs)
        depart = visit.start + self.vans.handling
        for job, name in zip(jobs, names, strict=True):
            self._trips[job] = self.rounds[job.stop].tours(self.works[job].trips, name, van, depart)
        return visit.model_copy(update={"depart": depart, "drops": names})

    def _collect(self, jobs: Jobs, arrive: float) -> Visit:
        visit, trips = self._visit(jobs[0].stop, arrive), [self._trips[job][-1] for job in jobs]
        depart = max(visit.start, *(trip.visits[-1].depart for trip in trips)) + self.vans.handling
        return visit.model_copy(update={"depart": depart, "collects": tuple(trip.vehicle for trip in trips)})
