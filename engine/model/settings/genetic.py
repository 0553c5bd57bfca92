"""The settings of the papers' genetic algorithms."""

from typing import Any

from engine.model.base import Model
from engine.model.settings.fields import ASSUMED, CHEN, FAN, GONG, number, option

GENETIC_GROUPS = ("ga_sa", "ga_vns", "pareto_ga")
TEMPERATURE_UNIT = 1e-4  # the share of the objective that one degree of temperature stands for


def _population(default: int, source: str) -> Any:
    return number(
        default,
        "Population",
        "",
        "The plans in each generation. Unless the method runs as published, at most 12.",
        source,
        low=2,
        high=1000,
    )


def _generations(source: str) -> Any:
    return number(200, "Generations", "", "Used if no time or iteration limit is set.", source, low=1, high=1_000_000)


def _crossover(source: str) -> Any:
    return number(0.9, "Crossover", "share", "The probability that a child has two parents.", source, high=1)


def _mutation(source: str, help: str = "The probability that a child is changed at random.") -> Any:
    return number(0.1, "Mutation", "share", help, source, high=1)


def _temperature(default: float, source: str) -> Any:
    help = "At 100, a plan that is 1% worse is at first accepted about one time in three."
    return number(default, "Initial temperature", "", help, source, high=10_000)


def _cooling(source: str) -> Any:
    help = "Multiplies the temperature in each generation. A time or iteration limit spreads the same total cooling."
    return number(0.98, "Cooling", "", help, source, low=0.5, high=1)


def _as_published(source: str) -> Any:
    help = "Run the paper's method to the letter. When off, children are split optimally and improved by local search."
    return option(False, "As published", help, source)


class GaSa(Model):
    population: int = _population(50, CHEN)
    generations: int = _generations(CHEN)
    crossover: float = _crossover(CHEN)
    mutation: float = _mutation(CHEN)
    temperature: float = _temperature(100, CHEN)
    cooling: float = _cooling(CHEN)
    as_published: bool = _as_published(CHEN)


class GaVns(Model):
    genetic: bool = option(True, "Genetic search", "When off, the search works on a single plan.", FAN)
    vns: bool = option(True, "Neighbourhood search", "Improve each child by local moves.", FAN)
    annealing: bool = option(False, "Annealing", "Sometimes accept a worse plan. Alone, this is the SA baseline.", FAN)
    population: int = _population(100, FAN)
    generations: int = _generations(FAN)
    patience: int = number(
        50,
        "Patience",
        "generations",
        "As published and without a budget, stop after this many with no new best.",
        FAN,
        low=1,
        high=1e6,
    )
    crossover: float = _crossover(ASSUMED)
    mutation: float = _mutation(
        ASSUMED, "The probability that a child is changed at random. As published, only without VNS."
    )
    temperature: float = _temperature(100, ASSUMED)
    cooling: float = _cooling(ASSUMED)
    as_published: bool = _as_published(FAN)


class ParetoGa(Model):
    clustering: bool = option(True, "Clustering", "Seed the population from clusters in space and time.", GONG)
    vns: bool = option(True, "Neighbourhood search", "Improve plans by local moves.", GONG)
    ranking: bool = option(True, "Pareto ranking", "When off, plans are selected on a single criterion.", GONG)
    population: int = _population(100, ASSUMED)
    generations: int = _generations(GONG)
    crossover: float = _crossover(GONG)
    mutation: float = _mutation(GONG)
    vns_every: int = number(
        5,
        "Improve the front every",
        "generations",
        "Only as published. Otherwise every child is improved.",
        low=1,
        high=1e6,
    )
    space_weight: float = number(0.5, "Spatial weight", "share", "Used in clustering. Time gets the rest.", high=1)
    temperature: float = _temperature(10, ASSUMED)
    cooling: float = _cooling(ASSUMED)
    as_published: bool = _as_published(GONG)
