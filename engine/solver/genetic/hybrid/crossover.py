"""Write a child's giant tour: its father's, with a part of its mother's in place of the same orders."""

from engine.solver import params
from engine.solver.genetic.population import Member, Population
from engine.solver.jit import Table, copy_rows, kernel, randint
from engine.solver.routes.loads import is_charge
from engine.solver.routes.solution import set_task
from engine.solver.routes.state import NONE, State, Task
from engine.solver.routes.windows import choose_window


@kernel
def start_tour(population: Population) -> None:
    population.generation.num_units = 0
    population.generation.mark += 1


@kernel
def write_door_tour(state: State, population: Population, orders: Table[int]) -> None:
    start_tour(population)
    for position in range(len(orders)):
        unit = population.units[position]
        unit.first, unit.end, unit.helpers = position, position + 1, 0
        set_task(population.tasks[position], orders[position], orders[position], NONE, 0)
        choose_window(state, orders[position], 0)
    population.generation.num_units = len(orders)


@kernel
def order_crossover(state: State, population: Population, mother: Member, father: Member, seed: int) -> None:
    """A segment of one of the mother's routes starts with the seed, and stands where the father serves that order.

    Both parents reach the seed within its window, so fewer visits clash than if the segment kept its position.
    """
    row = population.params.first_row + mother.row
    tasks, (route_first, route_end) = state.archive.tasks[row], _route_of(state, row, seed)
    first = _position_of(tasks, route_first, route_end, seed)
    end = first + 1 + randint(state.rng, route_end - first)
    is_within_stop = tasks[first].site >= state.problem.num_orders and tasks[end - 1].site == tasks[first].site
    while first > route_first and _belong_together(tasks[first - 1], tasks[first], is_within_stop):
        first -= 1
    while end < route_end and _belong_together(tasks[end - 1], tasks[end], is_within_stop):
        end += 1
    _mark(population, tasks, first, end)

    own_row, start = population.params.first_row + father.row, 0
    own = state.archive.tasks[own_row]
    for index in range(state.archive.entries[own_row].num_routes):
        stop = start + state.archive.routes[own_row][index].num_tasks
        cut = _position_of(own, start, stop, seed)
        while start < cut < stop and own[cut - 1].site == own[cut].site:
            cut -= 1
        _append(state, population, own, start, cut, True, True)
        if cut < stop:
            _append(state, population, tasks, first, end, cut == start, False)
            _append(state, population, own, cut, stop, False, True)
        start = stop


@kernel
def route_crossover(state: State, population: Population, mother: Member, father: Member, seed: int) -> None:
    """The mother's routes around the seed replace as many of the father's (after Nagata and Kobayashi 2010)."""
    row, own_row = population.params.first_row + mother.row, population.params.first_row + father.row
    tasks, count = state.archive.tasks[row], 0
    wanted = 1 + randint(state.rng, min(state.archive.entries[row].num_routes // 2, params.MAX_CROSSED_ROUTES))
    for order in state.nearest[seed]:
        is_served = population.links[mother.row][order].site != NONE
        if count < wanted and is_served and not _is_marked(population, order):
            first, end = _route_of(state, row, order)
            _mark(population, tasks, first, end)
            population.kept[count], count = order, count + 1
    own, start, routes = state.archive.tasks[own_row], 0, state.archive.routes[own_row]
    for index in range(state.archive.entries[own_row].num_routes):
        stop = start + routes[index].num_tasks
        if count and _marked_share(population, own, start, stop) > params.LOST_ROUTE_SHARE:
            count -= 1
            _append_route(state, population, row, population.kept[count])
        else:
            _append(state, population, own, start, stop, True, True)
        start = stop
    for index in range(count):
        _append_route(state, population, row, population.kept[index])


@kernel
def copy_tour(state: State, population: Population, parent: Member) -> None:
    row, start = population.params.first_row + parent.row, 0
    for index in range(state.archive.entries[row].num_routes):
        route = state.archive.routes[row][index]
        _append(state, population, state.archive.tasks[row], start, start + route.num_tasks, True, True)
        start += route.num_tasks


@kernel
def mutate(state: State, population: Population, father: Member) -> None:
    """Leave a segment of the father's giant tour out of the child's, so that its orders are served anew."""
    links, order = population.links[father.row], randint(state.rng, state.problem.num_orders)
    for _ in range(1 + randint(state.rng, params.MAX_MUTATED)):
        if order != NONE:
            population.loci[order].mark, order = population.generation.mark, links[order].after


@kernel
def _belong_together(one: Task, other: Task, is_within_stop: bool) -> bool:
    """A segment holds whole visits, or whole rounds of the helpers at one stop."""
    return one.site == other.site and (not is_within_stop or (one.helper == other.helper and one.helper > 0))


@kernel
def _route_of(state: State, row: int, order: int) -> tuple[int, int]:
    """The range of tasks of the archived route that serves the order."""
    first = 0
    for index in range(state.archive.entries[row].num_routes):
        route = state.archive.routes[row][index]
        end = first + route.num_tasks
        if _position_of(state.archive.tasks[row], first, end, order) < end:
            return first, end
        first = end
    return 0, 0


@kernel
def _position_of(tasks: Table[Task], first: int, end: int, order: int) -> int:
    while first < end and tasks[first].order != order:
        first += 1
    return first


@kernel
def _mark(population: Population, tasks: Table[Task], first: int, end: int) -> None:
    for position in range(first, end):
        if tasks[position].order != NONE:
            population.loci[tasks[position].order].mark = population.generation.mark


@kernel
def _is_marked(population: Population, order: int) -> bool:
    return 0 <= order < len(population.loci) and population.loci[order].mark == population.generation.mark


@kernel
def _marked_share(population: Population, tasks: Table[Task], first: int, end: int) -> float:
    marked = 0
    for position in range(first, end):
        marked += _is_marked(population, tasks[position].order)
    return marked / (end - first)


@kernel
def _append_route(state: State, population: Population, row: int, order: int) -> None:
    first, end = _route_of(state, row, order)
    _append(state, population, state.archive.tasks[row], first, end, True, False)


@kernel
def _append(
    state: State, population: Population, tasks: Table[Task], first: int, end: int, starts_route: bool, is_fathers: bool
) -> None:
    """Append a parent's tasks, without charging stops. Of the father's, those of marked orders are left out.

    So are those of a helper that loses most of its orders, as the mother's helper takes its place.
    """
    while first < end:
        last, helper, is_new = first + 1, NONE, True
        while last < end and _belong_together(tasks[last - 1], tasks[last], True):
            last += 1
        is_lost = _is_marked(population, tasks[first].site)
        is_lost = is_lost or _marked_share(population, tasks, first, last) > params.LOST_HELPER_SHARE
        for position in range(first, first if (is_fathers and is_lost) or is_charge(state, tasks[first]) else last):
            if is_fathers and _is_marked(population, tasks[position].order):
                continue
            if is_new:
                helper, is_new, starts_route = _join_unit(population, tasks[position], starts_route), False, False
            if helper != NONE:
                _append_task(state, population, tasks, position, helper)
        first = last


@kernel
def _join_unit(population: Population, task: Task, starts_route: bool) -> int:
    """Start a unit, unless the route's last one is at the task's site. Returns a helper that is idle there, or NONE."""
    generation, units, tasks = population.generation, population.units, population.tasks
    last = units[max(generation.num_units - 1, 0)]
    filled = last.end if generation.num_units else 0
    is_same_visit = filled > 0 and last.first < last.end and tasks[last.first].site == task.site
    if starts_route or not is_same_visit or NONE in (task.order, tasks[last.first].order):
        last, generation.num_units = units[generation.num_units], generation.num_units + 1
        last.first, last.end, last.helpers = filled, filled, 0
    if not task.helper:
        return 0
    limit = population.members[population.params.population_size].helper_limit
    limit = population.params.max_helpers if limit == NONE else limit
    if last.helpers >= limit:
        return NONE
    last.helpers, helper, position = last.helpers + 1, (task.helper - 1) % limit + 1, last.first
    while position < last.end:  # a robot that a van reuses keeps its number if it can, as that stands for its battery
        helper, position = (
            (helper % limit + 1, last.first) if tasks[position].helper == helper else (helper, position + 1)
        )
    return helper


@kernel
def _append_task(state: State, population: Population, tasks: Table[Task], position: int, helper: int) -> None:
    unit, task = population.units[population.generation.num_units - 1], tasks[position]
    copy_rows(population.tasks, unit.end, tasks, position, 1)
    population.tasks[unit.end].helper, unit.end = helper, unit.end + 1
    if task.order != NONE:
        choose_window(state, task.order, task.window)
