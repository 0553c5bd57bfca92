"""The hybrid genetic search: its parts on paper or against enumeration, and the whole against ALNS."""

import math
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest

import engine
from benchmarks.instances import place, planar, town
from engine.modes.registry import MODES
from engine.solver.budget import Budget
from engine.solver.genetic import selection
from engine.solver.genetic.hybrid import crossover
from engine.solver.genetic.hybrid.search import HybridSearch
from engine.solver.genetic.hybrid.survival import admit_child, distance
from engine.solver.jit import new_rng
from engine.solver.phase_runner import PhaseRunner
from engine.solver.routes.problem_data import ProblemData
from engine.solver.routes.state import NONE
from engine.travel.travel import travel_for

METHODS = [
    ("ga-sa", "truck"),
    ("ga-sa", "truck-drones"),
    ("ga-sa", "mobile-lockers"),
    ("ga-vns", "van-robots"),
    ("pareto-ga", "mixed-fleet"),
]


def search_for(scenario, **options):
    solver = MODES["truck"].solver_class()(ProblemData(travel_for(scenario), MODES["truck"].rules), new_rng(1))
    return HybridSearch(solver, scenario.settings.ga_sa, anneals=False, **options)


def doors(points, weights, **truck):
    places = [
        place("customer", at, point, weight_kg=kg) for at, (point, kg) in enumerate(zip(points, weights, strict=True))
    ]
    free = {"fixed_cost": 0, "cost_per_km": 1, "cost_per_h": 0, "use_per_km": 0, "use_per_km_kg": 0}
    return planar([*places, place("depot", 0, (0, 0))], roads={"detour": 1, "metric": "straight"}, truck=free | truck)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("trucks", [3, 9])
def test_split_finds_the_cheapest_cuts_that_the_fleet_allows(seed, trucks):
    """Doors lie on either side of the depot, so more routes are often shorter. Wages make an omission too dear."""
    rng = Random(seed)
    points = [(rng.choice([-1, 1]) * rng.uniform(2, 3), rng.uniform(-1, 1)) for _ in range(9)]
    weights, tour = [rng.randint(1, 3) for _ in points], rng.sample(range(9), 9)
    scenario = doors(points, weights, count=trucks, capacity_kg=9, speed_kmh=60, service_min=50, cost_per_h=60)

    def cost(cuts):
        routes = [tour[first:end] for first, end in pairwise([0, *cuts, 9])]
        if any(sum(weights[order] for order in route) > 9 for route in routes):
            return math.inf
        paths = [[(0, 0), *(points[order] for order in route), (0, 0)] for route in routes]
        return 9 * 50 + 2 * sum(math.dist(*leg) for path in paths for leg in pairwise(path))

    search = search_for(scenario, crosses=False, descends=False, giant_tours=[tour])
    PhaseRunner(search.solver.state, search.advance, Budget(iterations=1), 0, "truck").run(search.phases("cost"))
    cheapest = min(cost(cuts) for count in range(trucks) for cuts in combinations(range(1, 9), count))
    assert search.population.members[0].objective == pytest.approx(cheapest)


@pytest.fixture
def in_python(monkeypatch):
    """Let kernels run uncompiled, with draws that a test can predict."""

    def copy_rows(target, at, source, start, count):
        target[at : at + count] = source[start : start + count]

    for module in (crossover, selection):
        monkeypatch.setattr(module, "copy_rows", copy_rows)
    monkeypatch.setattr(crossover, "randint", lambda rng, end: min(2, end - 1))
    monkeypatch.setattr(selection, "uniform", lambda rng: 0.5)


class Parents:
    """Members of a search over the doors 0 to 7, written as lists of routes."""

    def __init__(self, *plans):
        self.search = search_for(doors([(at, 1) for at in range(8)], [1] * 8))
        self.search.solver.allocate_archive(len(plans))
        self.state, self.population = self.search.solver.state, self.search.population
        for row, routes in enumerate(plans):
            self.write(row, routes)

    def write(self, row, routes):
        tour, archive, links = np.concatenate(routes), self.state.archive, self.population.links[row]
        for route in routes:
            links.site[route], links.before[route], links.after[route] = route, [NONE, *route[:-1]], [*route[1:], NONE]
        if row < len(archive.entries):
            archive.entries[row].num_routes = len(routes)
            archive.routes[row].num_tasks[: len(routes)] = list(map(len, routes))
            archive.tasks[row].order[:8] = archive.tasks[row].site[:8] = tour

    def child(self, operator, seed):
        crossover.start_tour(self.population)
        operator(self.state, self.population, *self.population.members[:2], seed)
        return self.population.tasks.order[: self.population.generation.num_units].tolist()


def test_order_crossover_puts_the_mothers_segment_where_the_father_serves_its_first_order(in_python):
    parents = Parents([[0, 1, 2, 3, 4, 5, 6, 7]], [[7, 4, 6, 2, 5], [0, 3, 1]])
    assert parents.child(crossover.order_crossover, 2) == [7, 6, 2, 3, 4, 5, 0, 1]


def test_route_crossover_replaces_a_route_that_loses_most_of_its_orders(in_python):
    parents = Parents([[0, 1, 2, 3], [4, 5, 6, 7]], [[7, 3, 6, 5], [2, 4, 1, 0]])
    assert parents.child(crossover.route_crossover, 1) == [7, 6, 5, 0, 1, 2, 3]


def test_the_distance_counts_broken_pairs_in_either_direction():
    parents = Parents([[0, 1, 2, 3, 4, 5, 6, 7]], [[7, 6, 5, 4, 3, 2, 1, 0]], [[0, 1, 5, 4, 3, 2, 6, 7]])
    first, backwards, changed = parents.population.members[:3]
    assert distance(parents.population, first, backwards) == 0
    assert distance(parents.population, first, changed) == 2 / 8


@pytest.mark.parametrize(
    ("min_distance", "objective", "survivors"), [(0.3, 11, [10, 20]), (0.3, 9, [9, 20]), (0.2, 11, [10, 11])]
)
def test_a_child_competes_with_a_similar_member_and_only_otherwise_with_the_worst(
    in_python, min_distance, objective, survivors
):
    parents = Parents([[0, 1, 2, 3, 4, 5, 6, 7]], [[0, 2, 4, 6], [1, 3, 5, 7]], [[0, 1, 5, 4, 3, 2, 6, 7]])
    population = parents.population
    population.params.population_size = population.generation.initialised = 2
    population.params.min_distance, population.members.objective[:3] = min_distance, [10, 20, objective]
    admit_child(parents.state, population)
    assert population.members.objective[:2].tolist() == survivors


@pytest.mark.parametrize(("algorithm", "mode"), METHODS)
def test_in_a_town_with_windows_it_comes_close_to_alns(algorithm, mode):
    scenario = town(11, 40, 4, 180)
    genetic, alns = (
        engine.solve(scenario, mode, algorithm=name, iterations=count).totals
        for name, count in ((algorithm, 15), ("alns", 5000))
    )
    assert genetic.shortfall <= alns.shortfall
    assert genetic.cost <= 1.03 * alns.cost


def test_children_change_who_is_flown():
    """The one member starts with whatever greedy insertion flies, so the rest comes from mutation and local search."""
    scenario = town(12, 30, 8, None, ga_sa={"population": 2})
    first, later = (engine.solve(scenario, "truck-drones", algorithm="ga-sa", iterations=count) for count in (0, 20))
    flown = [{tour.visits[1].place for tour in plan.tours if tour.carrier} for plan in (first, later)]
    assert flown[1] - flown[0]
    assert later.totals.cost < first.totals.cost


@pytest.mark.parametrize(("algorithm", "mode"), METHODS)
def test_a_seed_repeats_however_the_loop_pauses(algorithm, mode, monkeypatch):
    scenario = town(13, 20, 4, 120, windows={"hard": False})
    plan = engine.solve(scenario, mode, algorithm=algorithm, iterations=4)
    monkeypatch.setattr("engine.solver.genetic.hybrid.search.STEPS_PER_BATCH", 1)
    assert engine.solve(scenario, mode, algorithm=algorithm, iterations=4).tours == plan.tours
    assert plan.search.iterations == 4


def test_it_chooses_reloads_later_windows_and_couriers_without_being_forced_to():
    """One truck that reloads drives 4 km and saves the other's fixed cost; the far door is cheaper by courier."""
    orders = [
        place("customer", "a", (1, 0), weight_kg=9, open=900, close=910),
        place("customer", "b", (-1, 0), weight_kg=9, open=480, close=490, more_windows=[[900, 990]]),
        place("customer", "far", (50, 0), weight_kg=1, courier_cost=5),
    ]
    truck = {"capacity_kg": 10, "reloads": 1, "reload_min": 5}
    plan = engine.solve(
        planar([place("depot", 0, (0, 0)), *orders], truck=truck), "truck", algorithm="ga-sa", iterations=3
    )
    assert (plan.totals.vehicles, plan.by_courier) == (1, ("customer-far",))
    assert plan.tours[0].visits[0].depart > 840
