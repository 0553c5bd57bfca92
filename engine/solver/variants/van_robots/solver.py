"""The solver, operator and entry points for vans with robots."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, groupby
from typing import Any

import numpy as np

from engine.model.plan import Tour, Visit
from engine.solver import params
from engine.solver.alns.loop import run_or_evaluate
from engine.solver.genetic.loop import run_genetic
from engine.solver.genetic.population import Population
from engine.solver.jit import Rng, by_reference, entry_point, integers, single, table
from engine.solver.operators.registry import DESTROY, operator, use_operators
from engine.solver.operators.repair import after_repair
from engine.solver.routes.objective import TypicalLeg
from engine.solver.routes.solution import unassign, vehicle_of, visit_tasks
from engine.solver.routes.state import INF, NONE, State
from engine.solver.routes.warm_start import TaskFields, TourReader, visits_with_trips
from engine.solver.solver import with_breaks
from engine.solver.variants.hubs.solver import HubSolver
from engine.solver.variants.hubs.state import Hubs
from engine.solver.variants.van_robots import genetic, insertion, regrouping, route, stop_swap  # noqa: F401  (hooks)
from engine.solver.variants.van_robots.exchange import load_best_passes
from engine.solver.variants.van_robots.robot import robot_service_minutes
from engine.solver.variants.van_robots.state import Drop, Exchange, RobotReturn, Robots, RobotTotals, Van, VanRobots

LOAD_BEST_PASSES = -2  # passed to the entry point in place of a slot


@operator(DESTROY, "One robot's orders")
def robot_removal(state: State) -> None:
    """Remove all orders of the seed's robot, so that other robots may take them and save its fixed cost."""
    seed = state.assignments[state.iteration.seed_order]
    if seed.route == NONE:
        return
    tasks, (first, end) = state.tasks[seed.route], visit_tasks(state, seed.route, seed.visit)
    if state.variant.robots.van_waits:
        first, end = 0, state.routes[seed.route].num_tasks
    for position in range(first, end):
        if tasks[position].helper == tasks[seed.position].helper:
            unassign(state, tasks[position].order)


@after_repair.override(VanRobots)
def _clear_tabu_site(state: State) -> None:
    state.variant.search.tabu_site = NONE


use_operators(VanRobots, params.VAN_ROBOT_OPERATORS)


@entry_point
def _alns(whole_state: State, slot: int) -> None:
    state = by_reference(whole_state)
    if slot == LOAD_BEST_PASSES:
        load_best_passes(state)
    else:
        run_or_evaluate(state, slot)


@entry_point
def _genetic(state: State, population: Population) -> None:
    run_genetic(by_reference(state), by_reference(population))


class VanRobotSolver(HubSolver):
    compiled_operators, alns_entry, genetic_entry = params.VAN_ROBOT_OPERATORS, _alns, _genetic

    def build(self, rng: Rng) -> tuple[State, TypicalLeg]:
        state, leg = super().build(rng)
        state.problem.has_hidden_load = True  # the robots, and the returns that they bring
        # Orders that only a back-up truck can serve share no route with the others, so an iteration keeps to one kind.
        by_robot = self.data.locations.has_options[self.data.nearest]
        own_kind_first = np.argsort(by_robot != by_robot[:, :1], axis=1, kind="stable")
        nearest: Any = state.nearest
        return state._replace(nearest=np.take_along_axis(nearest, own_kind_first, axis=1)), leg

    @property
    def priors(self) -> Mapping[str, float]:
        return params.WAITING_VAN_OPERATORS if self.data.settings.ev.wait_for_robots else self.compiled_operators

    @property
    def schedule(self) -> params.CoolingSchedule:
        waits = self.data.settings.ev.wait_for_robots
        return params.WAITING_VAN_SCHEDULE if waits and not self.data.is_time_dependent else super().schedule

    def variant_state(self, hubs: Hubs) -> VanRobots:
        data, robot = self.data, self.data.settings.robot
        stops, helpers = self.data.of_kind("stop"), hubs.rules.max_helpers
        rows = 2 * data.num_slots + len(data.of_kind("depot"))
        copied = "capacity_kg mass_kg usable_kwh service_min service_min_per_kg cost_per_km use_per_km use_per_km_kg"
        robots = single(
            Robots,
            van_waits=data.settings.ev.wait_for_robots,
            handling_min=data.carrier.robot_handling_min,
            minutes_per_km=60 / robot.speed_kmh,
            energy_cost=data.settings.cost_per_kwh,
            energy_co2=data.settings.emissions.grid_kg_per_kwh,
            first_drop=data.num_orders,
            van_row=2 * rows,
            num_van_rows=rows,
            **{name: getattr(robot, name) for name in copied.split()},
        )
        neighbourhood_km: Any = np.zeros(len(data.places))
        if len(stops):
            by_distance = np.sort(data.km[np.ix_(stops, stops)], axis=0)
            neighbourhood_km[stops] = by_distance[min(params.EXCHANGE_NEAREST_STOPS, len(stops) - 1)]
        robot_kwh: Any = np.zeros(helpers + 1)
        return VanRobots(
            *hubs,
            robots=robots,
            walk_km=data.robot_km,
            neighbourhood_km=neighbourhood_km,
            robot_kwh=robot_kwh,
            robot_totals=table(RobotTotals, data.num_orders),
            drops=table(Drop, 2 * data.num_orders + 1),
            returns=table(RobotReturn, data.num_orders),
            vans=table(Van, 2 * rows + 2),
            passes=integers(2 * rows + 2, max(helpers, 1)),
            exchange=single(Exchange),
        )

    def best_tours(self) -> list[Tour]:
        state, variant, names, group = self.state, self.state.variant, self.best_vehicles(), self.data.carrier.group
        self._entry(state, LOAD_BEST_PASSES)
        robots_of: list[tuple[str, ...]] = []  # for each drop
        drop_passes: dict[int, list[Visit]] = {}
        others: list[Tour] = []
        for slot in sorted(names):
            self.evaluate(slot)
            if not vehicle_of(state, slot).is_own:
                others += self.tours_of(slot, *names[slot])
                continue
            drop_passes[slot] = []
            for visits, trips in self._drops(slot, names[slot][0]):
                drop_passes[slot] += visits
                robots_of.append(visits[0].drops)
                others += trips

        tours, slots, relief_numbers = [], iter(drop_passes), count(len(drop_passes) + 1)
        for van, collected in zip(variant.vans[: variant.exchange.num_vans], variant.passes, strict=False):
            if not van.is_used:
                continue
            if van.is_relief:
                name, depart, visits = f"{group}-{next(relief_numbers)}", van.clock.time, []
            else:
                slot = next(slots)
                name, depart, visits = names[slot][0], state.routes[slot].depart, drop_passes[slot]
            visits += [self._collection(drop, robots_of[drop]) for drop in collected[: van.num_drops]]
            start = self.visit(state.vehicle_types[van.vehicle_type].depot, depart)
            end = self.visit(van.end_depot, van.end_arrive, van.finish, van.finish)
            tours.append(Tour(vehicle=name, type=group, visits=(start, *visits, end)))
        rank = {name: rank for rank, (name, _) in enumerate(names.values())}
        return sorted([*tours, *others], key=lambda tour: rank.get(tour.carrier or tour.vehicle, len(rank)))

    def _collection(self, row: int, robots: tuple[str, ...]) -> Visit:
        drop = self.state.variant.drops[row]
        rested = drop.arrive + self.data.carrier.shift.break_min if drop.break_before_at < INF else drop.arrive
        visit = self.visit(drop.place, drop.arrive, max(rested, self.state.locations[drop.place].opens), drop.depart)
        return with_breaks(visit, [drop.break_before_at, drop.break_after_at]).model_copy(update={"collects": robots})

    def _drops(self, slot: int, van: str) -> Iterator[tuple[list[Visit], list[Tour]]]:
        """For each stop of the route just evaluated: the drop, the collection if the van waits, and the trips."""
        tasks, robots, numbers = self.state.tasks[slot], self.state.variant.robots, dict[tuple[int, int], int]()
        for site, positions in self.visit_positions(slot):
            trips = []
            for helper, run in groupby(positions, key=lambda position: tasks[position].helper):
                own = list(run)
                robot = (helper, 0) if robots.van_waits else (site, own[0])
                name = f"{van}/robot-{numbers.setdefault(robot, len(numbers) + 1)}"
                for _, trip in groupby(own, key=lambda position: tasks[position].option):
                    visits = self._trip_visits(slot, list(trip))
                    trips.append(Tour(vehicle=name, type="robot", carrier=van, visits=visits))
            stay, names = self.own_visit(slot, positions[0]), tuple(dict.fromkeys(trip.vehicle for trip in trips))
            if not robots.van_waits:
                yield [stay.model_copy(update={"drops": names})], trips
                continue
            dropped = stay.start + robots.handling_min
            drop = stay.model_copy(update={"depart": dropped, "drops": names})
            start = (
                dropped + self.data.carrier.shift.break_min
                if tasks[positions[0]].break_before and stay.break_starts
                else dropped
            )
            collection = stay.model_copy(update={"arrive": dropped, "start": start, "collects": names})
            yield [with_breaks(drop, []), collection], trips

    def _trip_visits(self, slot: int, positions: list[int]) -> tuple[Visit, ...]:
        state, robots, stop = self.state, self.state.variant.robots, self.state.tasks[slot][positions[0]].site
        visits = [self.visit(stop, state.times[positions[0]].launch)]
        for position in positions:
            order, times = state.tasks[slot][position].order, state.times[position]
            done = times.serve + robot_service_minutes(robots, state.locations[order])
            visits.append(self.visit(order, times.reach, times.serve, done, [order]))
        return (*visits, self.visit(stop, done + state.variant.walk_km[order][stop] * robots.minutes_per_km))

    def read_tasks(self, tour: Tour, trips: Sequence[Tour], reader: TourReader) -> Iterator[TaskFields]:
        if not reader.vehicle.is_own:
            yield from super().read_tasks(tour, (), reader)
            return
        robots, numbers = self.state.variant.robots, dict[str, int]()
        drop_pass = tour.model_copy(update={"visits": [visit for visit in tour.visits if visit.drops]})
        for visit, launched in visits_with_trips(drop_pass, trips):
            site, numbers = reader.number(visit.place), numbers if robots.van_waits else {}
            for trip in sorted(launched, key=lambda trip: trip.vehicle):
                robots.last_trip_id += 1
                robot = numbers.setdefault(trip.vehicle, len(numbers) + 1)
                for order in reader.new_orders(door.place for door in trip.visits[1:-1]):
                    if robot <= self.state.variant.rules.max_helpers and (order, site, False) in self.option_index:
                        yield order, site, robots.last_trip_id, robot
