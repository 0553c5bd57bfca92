"""The solver and entry points for hubs."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any, ClassVar

import numpy as np

from engine.model.clock import DAY_MIN
from engine.model.plan import Tour, VehicleGroup
from engine.solver import params
from engine.solver.alns.helper_count import drone_may_pay, is_drone_cheap
from engine.solver.alns.loop import run_or_evaluate
from engine.solver.genetic.loop import run_genetic
from engine.solver.genetic.population import Population
from engine.solver.jit import Rng, by_reference, entry_point, single, table
from engine.solver.operators.registry import use_operators
from engine.solver.routes.builder import new_state
from engine.solver.routes.objective import TypicalLeg, typical_leg
from engine.solver.routes.problem_data import ProblemData, short_leg_km
from engine.solver.routes.state import NONE, State, Task
from engine.solver.routes.warm_start import TaskFields, TourReader, visits_with_trips
from engine.solver.solver import Solver
from engine.solver.variants.hubs import genetic, insertion, launches, operators  # noqa: F401  (hooks and operators)
from engine.solver.variants.hubs.options import LEDGER_TOLERANCE, helper_options, must_walk, walk_options
from engine.solver.variants.hubs.state import HubRules, Hubs, HubSearch, Site
from engine.travel.travel import Indices

use_operators(Hubs, params.HUB_OPERATORS)


@entry_point
def _alns(state: State, slot: int) -> None:
    run_or_evaluate(by_reference(state), slot)


@entry_point
def _genetic(state: State, population: Population) -> None:
    run_genetic(by_reference(state), by_reference(population))


class HubSolver(Solver):
    compiled_operators: ClassVar[Mapping[str, float]] = params.HUB_OPERATORS
    alns_entry, genetic_entry = _alns, _genetic

    def build(self, rng: Rng) -> tuple[State, TypicalLeg]:
        data, locations, count = self.data, self.data.locations, self.data.num_orders
        walkers, on_foot = walk_options(data)
        walk_only = must_walk(data, walkers)
        served, by_helper = helper_options(data, walk_only)
        orders, unsorted = np.concatenate([walkers, served]), np.concatenate([on_foot, by_helper])
        by_order = np.lexsort((unsorted["out_min"], unsorted["site"] < count, orders))
        orders, options = orders[by_order], unsorted[by_order].view(np.recarray)
        sites = _sites(data, orders, options)

        num_options = sites.end_option - sites.first_option
        locations.door_is_backup[:count] = walk_only | (not data.rules.to_doors)
        locations.may_walk[walkers], locations.may_get_at_door[:count] = True, ~walk_only
        locations.has_options, accepts_both = num_options > 0, locations.may_walk * locations.may_get_at_door
        locations.flexibility = (data.open_share + accepts_both + num_options / max(num_options.max(), 1)) / 3

        search = single(HubSearch, only_site=NONE, cleared_site=NONE, tabu_site=NONE)
        hubs = Hubs(_rules(data, int(walk_only.sum())), search, sites, options, single(Task))
        state = new_state(data, rng, self.variant_state(hubs))
        state.problem.has_savings = (options.cost < 0).any()
        if not data.rules.to_doors:
            _choose_initial_sites(data, state, orders, options)
        visited = np.arange(count) if data.rules.to_doors or not len(options) else np.unique(options.site)
        leg_km = short_leg_km(data.km[np.ix_(visited[:500], np.append(visited, data.of_kind("depot")))])
        return state, typical_leg(state, leg_km)

    def variant_state(self, hubs: Hubs) -> Any:
        """A subclass adds its own tables here."""
        return hubs

    def uses_operator(self, name: str) -> bool:
        if name in ("move_launch_site", "door_first_repair"):
            return "customer" in self.data.rules.launch_from
        return self._has_shuttles if name == "shared_wait_repair" else super().uses_operator(name)

    @property
    def _has_shuttles(self) -> bool:
        return self.data.rules.helper is not None and self.data.rules.trips == "shuttle"

    @property
    def schedule(self) -> params.CoolingSchedule:
        """Robots on rounds keep the usual schedule, because they can only be merged at a high temperature."""
        usual = super().schedule
        return usual._replace(ratio=params.SHUTTLE_COOLING_RATIO) if self._has_shuttles else usual

    @property
    def helper_limits(self) -> Any:
        return self.state.variant.rules if self._tries_helper_counts else None

    @cached_property
    def _tries_helper_counts(self) -> bool:
        data, rules = self.data, self.state.variant.rules
        if not (self._has_shuttles and rules.max_helpers and rules.helper_cost):
            return False
        if data.num_orders <= params.HELPER_COUNT_MAX_ORDERS:
            return True
        is_expensive_drone = data.rules.helper == "drone" and not is_drone_cheap(data)
        return is_expensive_drone and drone_may_pay(self.state, data, data.locations.has_options)

    @property
    def has_independent_routes(self) -> bool:
        """Routes may share lockers and the limit on walkers."""
        rules, orders = self.state.variant.rules, self.data.locations[: self.data.num_orders]
        limits_walkers = rules.max_optional_walkers < (orders.may_walk & orders.may_get_at_door).sum()
        return not (rules.has_lockers or limits_walkers)

    def tours_of(self, slot: int, name: str, group: VehicleGroup) -> Iterator[Tour]:
        tasks, visits, trips = self.state.tasks[slot], [], []
        for _, positions in self.visit_positions(slot):
            handed_over = [tasks[at].order for at in positions if not tasks[at].helper and tasks[at].order != NONE]
            visits.append(self.own_visit(slot, positions[0], handed_over))
            by_helper = [list(own) for helper, own in groupby(positions, lambda at: tasks[at].helper) if helper]
            for number, own in enumerate(by_helper, 1):
                trips += [self._trip(tasks[position], position, number, name) for position in own]
        yield Tour(vehicle=name, type=group, visits=self.with_depots(slot, visits))
        yield from trips

    def _trip(self, task: Task, position: int, number: int, carrier: str) -> Tour:
        option, times = self.state.variant.options[task.option], self.state.times[position]
        done, group = times.serve + option.service_min, self.data.rules.helper or "robot"
        door = self.visit(task.order, times.reach, times.serve, done, [task.order])
        visits = (
            self.launch(task.site, times.launch),
            door,
            self.landing(task.site, done + option.back_min, times.recovered),
        )
        return Tour(vehicle=f"{carrier}/{group}-{number}", type=group, carrier=carrier, visits=visits)

    @cached_property
    def option_index(self) -> dict[tuple[int, int, bool], int]:
        """The index of each option, by its order, its site, and whether the customer walks."""
        sites, options = self.state.variant.sites, self.state.variant.options
        orders = np.repeat(np.arange(len(sites)), sites.end_option - sites.first_option)
        keys = zip(orders.tolist(), options.site.tolist(), options.walks.tolist(), strict=True)
        return {key: index for index, key in enumerate(keys)}

    def read_tasks(self, tour: Tour, trips: Sequence[Tour], reader: TourReader) -> Iterator[TaskFields]:
        for visit, launched in visits_with_trips(tour, trips):
            site = reader.number(visit.place)
            if reader.is_reload(tour, visit):
                yield NONE, reader.vehicle.depot, NONE, 0
            for order in reader.new_orders(visit.serves):
                option = self.option_index.get((order, site, True))
                if order == site and reader.vehicle.serves_doors:
                    yield order, site, NONE, 0
                elif reader.vehicle.is_own and option is not None and self._add_walker(order, option, reader.usage):
                    yield order, site, option, 0
            for helper, name in enumerate(dict.fromkeys(trip.vehicle for trip in launched), 1):
                for order in reader.new_orders(trip.visits[1].place for trip in launched if trip.vehicle == name):
                    option = self.option_index.get((order, site, False))
                    if reader.vehicle.is_own and option is not None and helper <= self.state.variant.rules.max_helpers:
                        yield order, site, option, helper

    def _add_walker(self, order: int, index: int, usage: Counter[int]) -> bool:
        """Count a walker if the limits allow. `usage` has the parcels at each site, and optional walkers under NONE."""
        variant, parcels = self.state.variant, self.state.locations[order].parcels
        site, is_optional = variant.options[index].site, int(variant.options[index].is_optional_walk)
        if is_optional and usage[NONE] >= variant.rules.max_optional_walkers:
            return False
        if variant.sites[site].is_locker and usage[site] + parcels > variant.rules.locker_parcels:
            return False
        usage.update({NONE: is_optional, site: parcels})
        return True


def _sites(data: ProblemData, orders: Indices, options: Any) -> Any:
    places = np.arange(len(data.places))
    sites = table(Site, len(places), walk_option=NONE, helper_option=NONE, initial_site=NONE)
    sites.first_option, sites.end_option = np.searchsorted(orders, places), np.searchsorted(orders, places, "right")
    from_doors = np.bincount(orders[options.site < data.num_orders], minlength=len(places))
    sites.first_door_option = sites.end_option - from_doors
    sites.is_locker[data.of_kind("locker")] = True
    sites.shortest_stay_min[data.of_kind("stop")] = data.carrier.min_stay_min
    return sites


def _rules(data: ProblemData, num_must_walk: int) -> HubRules:
    settings, count, flies = data.settings, data.num_orders, data.rules.helper == "drone"
    locker_kwh = settings.locker.power_w / 1000 * DAY_MIN / 60
    max_trips = settings.drone.flights_per_halt if flies else count
    has_windows = any(each.open is not None or each.close is not None or each.more_windows for each in data.customers)
    return single(
        HubRules,
        max_helpers=min(data.carrier.slots_for(data.rules.helper), count),
        helper_cost=(settings.drone if flies else settings.robot).fixed_cost,
        helper_kwh=data.travel.fleet.drone.kwh_per_charge,
        energy_cost=settings.cost_per_kwh,
        energy_co2=settings.emissions.grid_kg_per_kwh,
        max_trips=max_trips,
        max_optional_walkers=math.floor(settings.pickup.max_share * count + LEDGER_TOLERANCE) - num_must_walk,
        has_windows=has_windows,
        balances_helpers=max_trips > 1 and not has_windows and not data.published_alns,
        walker_stay_min=settings.pickup.min_stay_min if data.rules.walk_to == "stop" else 0,
        has_lockers=data.rules.walk_to == "locker",
        locker_parcels=settings.locker.capacity_parcels,
        locker_cost=settings.locker.fixed_cost + locker_kwh * settings.cost_per_kwh,
        locker_co2=locker_kwh * settings.emissions.grid_kg_per_kwh,
    )


def _choose_initial_sites(data: ProblemData, state: Any, orders: Indices, options: Any) -> None:
    """Score a stop by the customers that it covers, over its km from the depot plus the hours that their windows span.

    This is eq. 28 of Li et al. (2025). Each order gets its best-scoring stop.
    """
    locations, sites, count = data.locations, state.variant.sites, data.num_orders
    pairs = np.unique(options.site * count + orders)
    covering, opens = pairs // count, locations.opens[pairs % count]
    first, last = np.full(len(locations), np.inf), np.zeros(len(locations))
    np.minimum.at(first, covering, opens)
    np.maximum.at(last, covering, opens)
    hours = np.maximum(last - first, 0) / 60
    scores = np.bincount(covering, minlength=len(locations)) / (locations.depot_km + hours + 1e-9)
    by_score = np.argsort(scores[options.site], kind="stable")
    sites.initial_site[orders[by_score]] = options.site[by_score]  # the best is written last
    initial, customers = sites.initial_site[:count], locations[:count]
    # Customers who must walk are inserted first. The others follow by stop and then by window.
    state.unassigned[:count] = np.lexsort((customers.opens, initial, -scores[initial], customers.may_get_at_door))
