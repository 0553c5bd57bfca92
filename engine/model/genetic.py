"""The settings of the papers' genetic algorithms."""

from typing import Any

from engine.model.base import Model
from engine.model.fields import ASSUMED, CHEN, FAN, GONG, number, option

GROUPS = ("ga_sa", "ga_vns", "pareto_ga")
DEGREE = 1e-4  # the share of the objective that one degree of temperature stands for


def _population(default: int, source: str) -> Any:
    return number(default, "Population", "", "Plans in each generation.", source, low=2, high=1000)


def _generations(source: str) -> Any:
    return number(200, "Generations", "", "Where no seconds or iterations are given.", source, low=1, high=1_000_000)


def _crossover(source: str) -> Any:
    return number(0.9, "Crossover", "share", "The chance that a child has two parents.", source, high=1)


def _mutation(source: str, help: str = "The chance that a child is changed at random.") -> Any:
    return number(0.1, "Mutation", "share", help, source, high=1)


def _temperature(default: float, source: str) -> Any:
    help = "At 100, a plan that is 1% worse is at first accepted about one time in three."
    return number(default, "First temperature", "", help, source, high=10_000)


def _cooling(source: str) -> Any:
    help = "The factor on the temperature for each generation. A given budget stretches the same fall over its length."
    return number(0.98, "Cooling", "", help, source, low=0.5, high=1)


class GaSa(Model):
    population: int = _population(50, CHEN)
    generations: int = _generations(CHEN)
    crossover: float = _crossover(CHEN)
    mutation: float = _mutation(CHEN)
    temperature: float = _temperature(100, CHEN)
    cooling: float = _cooling(CHEN)


class GaVns(Model):
    genetic: bool = option(True, "Genetic search", "When off, the search works on one plan alone.", FAN)
    vns: bool = option(True, "Neighbourhood search", "Improve each child by insert, swap and 2-opt.", FAN)
    annealing: bool = option(False, "Annealing", "Sometimes keep a worse plan. By itself, the SA baseline.", FAN)
    population: int = _population(100, FAN)
    generations: int = _generations(FAN)
    patience: int = number(
        50,
        "Patience",
        "generations",
        "Without a budget, so many with no new best end the search.",
        FAN,
        low=1,
        high=1e6,
    )
    crossover: float = _crossover(ASSUMED)
    mutation: float = _mutation(ASSUMED, "The chance that a child is changed at random, in the GA baseline.")
    temperature: float = _temperature(100, ASSUMED)
    cooling: float = _cooling(ASSUMED)


class ParetoGa(Model):
    clustering: bool = option(True, "Clustering", "Seed the population from clusters in space and time.", GONG)
    vns: bool = option(True, "Neighbourhood search", "Improve the front's plans by five kinds of move.", GONG)
    ranking: bool = option(True, "Pareto ranking", "When off, plans are selected on one criterion alone.", GONG)
    population: int = _population(100, ASSUMED)
    generations: int = _generations(GONG)
    crossover: float = _crossover(GONG)
    mutation: float = _mutation(GONG)
    vns_every: int = number(5, "Improve the front every", "generations", "By neighbourhood search.", low=1, high=1e6)
    space_weight: float = number(0.5, "Weight of space", "share", "In clustering; the rest is that of time.", high=1)
    temperature: float = _temperature(10, ASSUMED)
    cooling: float = _cooling(ASSUMED)
