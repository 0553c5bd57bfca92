"""The genetic methods as published: their steps on paper, and the behaviour of their shared loop."""

import numpy as np
import pytest

import engine
from engine.model.settings.genetic import GENETIC_GROUPS
from engine.modes.algorithms import ALGORITHMS
from engine.modes.contestants import contestants
from engine.modes.registry import MODES
from engine.solver.budget import Budget
from engine.solver.genetic.methods import fan, gong
from engine.solver.genetic.methods.kmeans import ConstrainedKMeans, max_merged_size
from engine.solver.genetic.population import GeneticParams, Locus
from engine.solver.genetic.published import chromosomes
from engine.solver.genetic.search import new_population
from engine.solver.jit import new_rng, single, table
from engine.solver.phase_runner import PhaseRunner
from engine.solver.routes.problem_data import ProblemData
from engine.travel.travel import travel_for

METHODS = [
    ("ga-sa", "truck-drones", "suburb"),
    ("ga-vns", "van-robots", "van-robots"),
    ("pareto-ga", "mixed-fleet", "cold-chain"),
]
PUBLISHED = {f"{group}.as_published": True for group in GENETIC_GROUPS}
SMALL = PUBLISHED | {"ga_sa.population": 12, "ga_vns.population": 6, "pareto_ga.population": 12}


def scenario(*places, **settings):
    """Places are (id, x, y, fields): D is a depot, S… a stop, and the others are customers."""
    kinds = {"D": "depot", "S": "stop"}
    rows = [{"id": id, "kind": kinds.get(id[0], "customer"), "x": x, "y": y, **more} for id, x, y, more in places]
    return engine.Scenario.from_dict(
        {"coordinates": "planar", "places": rows, "settings": {"roads": {"detour": 1}, **settings}}
    ).with_settings(PUBLISHED)


def solver_for(mode, of):
    return MODES[mode].solver_class()(ProblemData(travel_for(of), MODES[mode].rules), new_rng(1))


class Clusters:
    """Runs single steps of the K-means on clusters that are written with ids."""

    def __init__(self, drones, *places):
        light = [(id, x, y, {"weight_kg": 50 if id == "heavy" else 1}) for id, x, y in places]
        self.solver = solver_for(
            "truck-drones", scenario(("D", 0, 0, {}), *light, truck={"drones": drones}, drone={"range_km": 6})
        )
        self.steps, self.number = ConstrainedKMeans(self.solver), self.solver.data.number_of

    def set(self, **clusters):
        self.steps.clusters |= {self.number[site]: [self.number[id] for id in ids] for site, ids in clusters.items()}
        return self.steps

    def get(self):
        ids = list(self.number)
        return {
            ids[site]: "".join(sorted(ids[order] for order in orders)) for site, orders in self.steps.clusters.items()
        }


def test_step_1_makes_a_cluster_for_every_truck_load_of_drones_and_leaves_heavy_orders_to_the_truck():
    case = Clusters(
        2,
        *((id, 10 + x, 0) for x, id in enumerate("abc")),
        *((id, 50, y) for y, id in enumerate("def")),
        ("heavy", 90, 0),
    )
    groups = case.steps.group(np.random.default_rng(1))
    assert sorted((list(centre), members) for centre, members in groups) == [([11, 0], [0, 1, 2]), ([50, 1], [3, 4, 5])]
    assert case.get() == {"D": "", "heavy": ""}


def test_step_2_snaps_to_a_place_and_sends_the_truck_where_no_drone_reaches():
    case = Clusters(3, ("a", 10, 0), ("b", 12, 0), ("c", 14.5, 0), ("d", 16, 0))
    case.steps.snap(np.array([13.125, 0]), [0, 1, 2, 3])
    assert case.get() == {"D": "", "b": "ac", "d": ""}


def test_step_3_keeps_the_drones_for_those_farthest_from_the_depot():
    case = Clusters(2, ("a", 10, 0), ("b", 11, 0), ("c", 12, 0), ("d", 13, 0))
    case.set(b="acd").trim()
    assert case.get() == {"D": "", "b": "cd", "a": ""}


def test_step_4_moves_a_visit_towards_the_depot_while_all_stay_in_range():
    case = Clusters(3, ("a", 10, 0), ("b", 11, 0), ("c", 12, 0), ("d", 13.5, 0))
    case.set(c="abd").move()
    assert case.get() == {"D": "", "b": "acd"}


def test_step_5_merges_a_small_cluster_into_a_fixed_site_before_a_nearer_one():
    case = Clusters(3, ("a", 10, 0), ("b", 11, 0), ("c", 12, 0), ("heavy", 7.5, 0))
    case.set(a="", b="c").merge()
    assert case.get() == {"D": "", "heavy": "a", "b": "c"}
    assert [max_merged_size(drones) for drones in range(1, 7)] == [0, 0, 1, 1, 2, 2]


def test_fan_sends_a_robot_back_when_it_is_full_and_another_when_it_is_out_of_charge():
    """Each trip is 2 km and takes 0.02 kWh, and no two orders fit together."""
    orders = [(id, 5 + x, y, {"weight_kg": 6}) for id, x, y in (("a", 1, 0), ("b", -1, 0), ("c", 0, 1))]
    robot = {
        "capacity_kg": 10,
        "radius_km": 9,
        "battery_kwh": 0.05,
        "reserve": 0,
        "use_per_km": 0.01,
        "use_per_km_kg": 0,
    }
    town = scenario(("D", 0, 0, {}), ("S1", 5, 0, {}), ("S2", 0, 1, {}), *orders, robot=robot)
    tasks = fan.configure(solver_for("van-robots", town), np.random.default_rng(1), ["cost"]).population.tasks
    assert [(task.order, task.site) for task in tasks[-3:]] == [(0, 4), (1, 4), (2, 4)]
    plan = engine.solve(town, "van-robots", algorithm="ga-vns", iterations=0)
    assert [tour.vehicle for tour in plan.tours] == ["ev-1", "ev-1/robot-1", "ev-1/robot-1", "ev-1/robot-2"]


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 1, 0)])
def test_fans_chromosome_orders_the_collections(order):
    places = [place for at in (1, 2, 3) for place in ((f"S{at}", 3 * at, 0, {}), (f"c{at}", 3 * at, 0.1, {}))]
    town = scenario(("D", 0, 0, {}), *places, ev={"count": 1, "robots": 3}, ga_vns={"population": 2})
    search = fan.configure(solver_for("van-robots", town), np.random.default_rng(1), ["cost"])
    population = search.population
    population.chromosomes[:, -3:] = population.params.first_collection + np.array(order)
    PhaseRunner(search.solver.state, search.advance, Budget(iterations=0), 0, "van-robots").run(search.phases("cost"))
    collected = [visit.place for visit in search.best_tours()[0].visits if visit.collects]
    assert collected == [f"S{at + 1}" for at in order]


@pytest.mark.parametrize(("preset", "group"), [("chen", "ga_sa"), ("fan", "ga_vns"), ("gong", "pareto_ga")])
def test_a_papers_preset_turns_its_method_on_and_a_race_offers_both_forms(preset, group):
    town = engine.load("suburb").with_preset(preset)
    assert [name for name in GENETIC_GROUPS if getattr(town.settings, name).as_published] == [group]
    algorithm = ALGORITHMS[group.replace("_", "-")]
    race = contestants(algorithm.modes[0])
    forms = [race[algorithm.title + ending].switches[f"{group}.as_published"] for ending in ("", " as published")]
    assert forms == [False, True]


@pytest.mark.parametrize(("later_window", "expected"), [((100, 200), 30), ((5, 8), 4), ((30, 200), 15), ((5, 90), 10)])
def test_gongs_time_distance(later_window, expected):
    """From a window of 0–60 with 10 minutes of service and driving, the van comes between 10 and 70."""
    assert gong.time_distance(np.array(0), 60, 10, *later_window) == expected


def test_gongs_clusters_separate_neighbours_whose_windows_are_far_apart():
    hours = [{"open": opens, "close": opens + 30} for opens in (480, 1100)]
    town = scenario(("D", 0, 0, {}), *((f"c{x}", 1 + x / 10, 0, hours[x % 2]) for x in range(6)))
    clusters = gong.SpaceTimeMetric(solver_for("truck", town)).clusters(2, np.random.default_rng(3))
    assert sorted(sorted(cluster) for cluster in clusters) == [[0, 2, 4], [1, 3, 5]]


def scripted(monkeypatch, draws, size=8, cuts=0):
    draws = iter(draws)
    monkeypatch.setattr(chromosomes, "randint", lambda rng, end: next(draws))
    return new_population(single(GeneticParams, cut_points=cuts), 0, 1, loci=table(Locus, size, end=size))


@pytest.mark.parametrize(
    ("cuts", "draws", "expected"),
    [
        (0, [4, 2], [6, 5, 2, 3, 4, 1, 0, 7]),
        (4, [9, 0, 9, 0, 9, 0, 0, 9], [1, 2, 5, 7, 6, 4, 3, 0]),
    ],
)
def test_crossovers(monkeypatch, cuts, draws, expected):
    child, mother = [None] * 8, list(range(8))
    chromosomes.crossover(scripted(monkeypatch, draws, cuts=cuts), None, child, mother, mother[::-1])
    assert child == expected


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (chromosomes.INSERT, "acdefbgh"),
        (chromosomes.SWAP, "afcdebgh"),
        (chromosomes.REVERSE, "afedcbgh"),
        (chromosomes.INSERT_PAIR, "adefbcgh"),
        (chromosomes.OR_OPT, "aefdcbgh"),
    ],
)
def test_moves_from_the_second_gene_to_the_sixth(monkeypatch, kind, expected):
    genes = list("abcdefgh")
    chromosomes.random_move(scripted(monkeypatch, [1, 3, 1]), None, genes, kind)
    assert "".join(genes) == expected


@pytest.mark.parametrize(("algorithm", "mode", "sample"), METHODS)
def test_generations_improve_on_the_first_and_a_seed_repeats_however_the_loop_pauses(
    algorithm, mode, sample, monkeypatch
):
    town = engine.load(sample).with_settings(SMALL)
    first, later = (engine.solve(town, mode, algorithm=algorithm, iterations=count) for count in (1, 12))
    assert later.totals.cost < first.totals.cost
    assert (later.search.algorithm, later.search.iterations) == (algorithm, 12)
    monkeypatch.setattr("engine.solver.genetic.published.tables.ORDERS_PER_BATCH", 1)
    assert engine.solve(town, mode, algorithm=algorithm, iterations=12).tours == later.tours


@pytest.mark.parametrize(("algorithm", "mode", "sample"), METHODS)
def test_stop_holds_within_a_generation(algorithm, mode, sample):
    asked = iter(range(10**9))
    plan = engine.solve(engine.load(sample), mode, algorithm=algorithm, should_stop=lambda: next(asked) > 1)
    assert (plan.search.stopped, plan.search.iterations, plan.totals.unserved) == (True, 0, 0)


def test_without_a_budget_the_papers_own_rules_end_the_search():
    town = scenario(("D", 0, 0, {}), ("S", 1, 0, {}), ("a", 1, 0.2, {})).with_settings(SMALL | {"ga_vns.patience": 3})
    assert engine.solve(town, "truck", algorithm="ga-sa").search.iterations == 200
    assert engine.solve(town, "van-robots", algorithm="ga-vns").search.iterations == 4
    assert engine.solve(town, "van-robots", algorithm="ga-vns", iterations=9).search.iterations == 9


def test_each_of_gongs_parts_helps():
    def cost(clustering, vns):
        switches = {"pareto_ga.clustering": clustering, "pareto_ga.vns": vns, "pareto_ga.ranking": False}
        town = engine.load("cold-chain").with_settings(SMALL | switches)
        return engine.solve(town, "truck", algorithm="pareto-ga", iterations=11).totals.cost

    assert cost(False, False) > cost(True, False) > cost(True, True)


def test_an_algorithm_names_the_modes_that_it_solves():
    with pytest.raises(engine.InputError, match=r"ga-vns does not solve truck; it solves van-robots.*alns, ga-sa"):
        engine.solve(engine.load("suburb"), "truck", algorithm="ga-vns")


@pytest.mark.parametrize("algorithm", ["ga-sa", "pareto-ga"])
def test_when_minimising_time_every_door_can_have_its_own_truck(algorithm):
    doors = [(f"c{x}{y}", 9 * x, 9 * y, {}) for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1))]
    town = scenario(("D", 0, 0, {}), *doors, truck={"count": 4})
    assert engine.solve(town, "truck", objective="time", algorithm=algorithm, iterations=30).totals.vehicles == 4
