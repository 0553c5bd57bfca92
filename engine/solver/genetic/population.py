"""The records of a genetic search.

As published, a chromosome is a permutation in segments, and no gene leaves its segment. The first segment is a giant
tour of units. A unit is a visit with its orders, or a delimiter that starts another route. Further segments order a
visit's tasks, and the collections of robots.

The hybrid search keeps its members' routes in `State.archive`, and has tables for the child that it is making.
"""

from typing import NamedTuple

from engine.solver.jit import Table
from engine.solver.routes.state import Load, Task, Visit

# Replacement: each child competes with one member; the children replace all but the best member; or the best of parents
# and children survive, by Pareto rank and crowding distance.
PAIRWISE, ELITIST, PARETO = range(3)


class GeneticParams:
    as_published: bool
    population_size: int
    crossover_rate: float
    mutation_rate: float
    replacement: int
    # As published.
    cut_points: int  # of a multi-point crossover; 0 for order crossover
    swap_mutation_only: bool
    neighbourhoods: int  # of variable neighbourhood search (VNS); 0 without it
    min_tries: int  # failed moves that end a neighbourhood; one is added for each generation without a new best
    max_tries: int
    repeats_moves: bool  # an improvement starts the count of failed moves again
    vns_interval: int  # the generations between runs of VNS on the front; 0 to run it on every child
    patience: int  # the generations without a new best that end the search; 0 for no limit
    first_collection: int  # the position of the segment that orders the collections; 0 without it
    # Hybrid.
    temperature: float  # relative to the objective value
    min_distance: float  # a child that is closer to a member competes with that one
    seeded: int  # the members that start from a giant tour in `Population.chromosomes`
    first_row: int  # of the members in `State.archive`
    max_helpers: int  # the scenario's own limit and price of a drone or robot
    helper_cost: float
    varies_helpers: bool
    objective_weight: float  # of a front's first objective
    usual_rate: float  # of the second to the first, while the members do not differ in it


class Member:
    row: int  # of its chromosome
    helper_limit: int  # on each vehicle, with their cost taken as sunk in local search; NONE to price each one
    infeasibility: int
    objective: float
    cost: float
    first: float
    second: float
    pareto_rank: int  # 0 if it is non-dominated
    crowding: float
    cumulative_fitness: float


class Generation:
    """The progress of the current generation, so that the loop can pause after any step."""

    initialised: int  # the members of the initial population that have been evaluated
    child: int
    in_local_search: bool
    neighbourhood: int
    failures: int
    first_weight: float  # of the two objectives, in a published child's VNS
    second_weight: float
    stagnant: int  # generations without a new best
    has_new_best: bool
    batch_size: int  # steps between pauses
    mark: int
    # The hybrid search's child.
    num_units: int
    num_active: int
    omission_cost: float  # of an order that splitting leaves for insertion


class Locus:
    first: int  # the segment of this position is range(first, end)
    end: int
    mark: int  # equals `Generation.mark` if the child already has the gene with this number


class Unit:
    vehicle_type: int  # of a delimiter; NONE for a visit
    first: int  # its tasks are range(first, end); if a published chromosome has those positions, it orders them
    end: int
    load: Load
    helpers: int


class Link:
    """How a plan serves an order."""

    site: int  # NONE if no route does
    before: int  # the orders beside it in its route, or NONE
    after: int
    is_active: bool  # local search has yet to try the moves around it


class SplitLabel:
    """The cheapest way to serve the start of a giant tour with some number of routes."""

    cost: float
    first: int  # the unit at which the last route starts
    vehicle_type: int  # of that route; NONE if the unit is left out


class Move:
    """A move of local search around an order. It takes out some orders, and then applies operators."""

    rate: float  # the probability of trying it
    chain: int  # the tasks taken out, from the order's own on; or `params.WHOLE_VISIT`
    neighbours: int  # taken out as well
    first: int  # its operators are range(first, end) of `Population.operators`
    end: int


class Population(NamedTuple):
    params: GeneticParams
    generation: Generation
    members: Table[Member]  # the parents, their children, one neighbour on trial, and one row for swapping
    chromosomes: Table[Table[int]]
    loci: Table[Locus]
    units: Table[Unit]
    tasks: Table[Task]
    # Hybrid.
    links: Table[Table[Link]]  # [member's row][order]
    active: Table[int]  # orders
    unit_visits: Table[Table[Visit]]  # [vehicle type][unit]; the place is NONE if that type cannot make the visit
    labels: Table[Table[SplitLabel]]  # [units served][routes]
    kept: Table[int]  # the units of the route being priced
    moves: Table[Move]
    operators: Table[int]
