"""The model of one road vehicle that all modes share: its path, times, load and cost."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from engine.solver.exact.instance import SLACK, Price
from engine.solver.exact.milp.program import Expr, Program, total
from engine.solver.exact.network import START, Network, Task
from engine.solver.exact.route import Route, Trip

Arc = tuple[int, int]
Shares = dict[int, dict[int, Expr]]  # by node and order: 1 if the order is handled at that node
MIN_LOAD_SHARE = 1e-3  # of the whole load; the flow of a lighter order could be lost in rounding


class VehicleLimits(NamedTuple):
    orders: set[int]  # the orders that the vehicle may serve
    helpers: range  # how many drones or robots it may use
    span: float  # the longest tour, in minutes
    home_by: float


class VehicleModel:
    """Subclasses add the work that is done at the nodes. The times of a node that is not visited are 0."""

    def __init__(self, program: Program, network: Network, limits: VehicleLimits) -> None:
        self.program, self.network, self.instance, self.orders = program, network, network.instance, limits.orders
        work = min(limits.span, network.max_work_min)
        self.horizon = max(min(network.day_min, limits.home_by, network.last_opening + work), 0)
        self.span = max(min(limits.span, self.horizon), 0)
        self.last_begin = min(network.last_opening, self.horizon)
        self.used = program.binary()
        self.cost, self.co2, self.km = network.vehicle.fixed_cost * self.used, Expr(), Expr()
        self.volunteers = Expr()  # walkers who could have been served at the door
        self.unloads: Shares = defaultdict(lambda: defaultdict(Expr))
        self.picks_up: Shares = defaultdict(lambda: defaultdict(Expr))

        # For each order, by the way it is served: the latest start of the tour, and its earliest end.
        self.begin_by: dict[int, Expr] = defaultdict(Expr)
        self.home_after: dict[int, Expr] = defaultdict(Expr)

        self.tasks = {
            number: tasks
            for number, node in enumerate(network.nodes)
            if (tasks := [task for task in node.tasks if task.order in self.orders])
            and (node.door is None or node.door in self.orders)
        }
        self.visits = {number: program.binary() for number in self.tasks if number not in (START, network.end)}
        self.visits |= {START: self.used, network.end: self.used}
        self.stay = {number: program.continuous(self.span) for number in self.visits}
        self._add_path()
        self.duration = total(network.minutes[a][b] * arc for (a, b), arc in self.arcs.items())
        self.duration.add(total(self.stay.values()))
        self.begin = Expr()
        self.timed = self._needs_times()
        if self.timed:
            self._add_times()
        program.at_most(self.duration, self.span * self.used)
        self._add_wage()
        self.finish = network.origin * self.used + self.begin + self.duration

        self._add_helpers(limits.helpers)
        self.add_work()
        self.serves = {order: total(shares[order] for shares in self.unloads.values()) for order in sorted(self.orders)}
        for served in self.serves.values():
            program.at_most(served, self.used)
        program.at_most(self.used, total(self.serves.values()))
        self._add_load()
        if self.timed:
            self._bound_tour_times()

    def _add_wage(self) -> None:
        vehicle = self.network.vehicle
        self._paid_h = self.duration * (1 / 60)
        if not self.instance.pays_standing:
            self._paid_h = self.km * (1 / vehicle.speed_kmh) + self.program.continuous()
        self.cost.add(self._paid_h, vehicle.cost_per_h)

    def pay_for_flying(self, km: Expr) -> None:
        """The driver is paid for at least the time in which one drone flies so far."""
        self.program.at_most(km * (1 / self.instance.settings.drone.speed_kmh), self._paid_h)

    def add_work(self) -> None:
        raise NotImplementedError

    def chosen_work(self, solution: Sequence[float], nodes: list[int]) -> tuple[list[tuple[int, int]], list[Trip]]:
        """The walkers and trips of a solution."""
        raise NotImplementedError

    def route(self, solution: Sequence[float]) -> Route:
        following = {a: b for (a, b), arc in self.arcs.items() if arc.is_one(solution)}
        nodes = [START]
        while nodes[-1] != self.network.end:
            nodes.append(following[nodes[-1]])
        walkers, trips = self.chosen_work(solution, nodes)
        return Route(self.network, tuple(nodes), tuple(walkers), tuple(trips))

    def pay(self, price: Price, times: Expr) -> None:
        self.cost.add(times, price.cost)
        self.co2.add(times, price.co2)

    def serve_at(self, node: int, task: Task, chosen: Expr) -> None:
        self.unloads[node][task.order].add(chosen)
        self.picks_up[node][task.order].add(chosen)
        self.pay(task.price, chosen)
        network, at = self.network, self.network.nodes[node]
        latest = network.deadlines[task.order] - task.out - at.from_depot
        self.begin_by[task.order].add(chosen, min(latest, self.last_begin))
        self.home_after[task.order].add(chosen, network.earliest_finish(at, task) + at.to_depot)

    def lateness(self, order: int) -> Expr | None:
        """A column for the minutes by which the order is late, priced; None if it cannot be late."""
        windows, upper = self.instance.settings.windows, self.horizon - self.network.closes[order]
        if windows.hard or upper <= 0:
            return None
        late, is_late = self.program.continuous(upper), self.program.binary()
        self.program.at_most(late, upper * is_late)
        self.cost.add(late, windows.late_per_h / 60).add(is_late, windows.late_per_order)
        return late

    def latest_departure(self, number: int) -> float:
        node = self.network.nodes[number]
        return max(min(node.closes, self.horizon - node.to_depot), 0)

    def _departures(self, origin: int, target: int) -> tuple[float, float]:
        """The earliest and the latest departure along this arc."""
        network = self.network
        earliest = network.nodes[origin].earliest + network.nodes[origin].min_stay
        arrive_by = self.latest_departure(target) - network.nodes[target].min_stay
        if needed := self._required_tasks(origin):
            earliest = max(earliest, min(network.earliest_finish(network.nodes[origin], one) for one in needed))
        if needed := self._required_tasks(target):
            leave_by = self.latest_departure(target)
            in_time = max(min(network.deadlines[one.order] - one.out, leave_by - one.minutes) for one in needed)
            arrive_by = min(arrive_by, in_time)
        return earliest, min(self.latest_departure(origin), arrive_by - network.minutes[origin][target])

    def _required_tasks(self, number: int) -> list[Task]:
        """Every visit to the node includes at least one of these tasks."""
        if number in (START, self.network.end):
            return []
        return self.tasks[number] if self.network.nodes[number].door is None else self.tasks[number][:1]

    def _add_path(self) -> None:
        program, network = self.program, self.network
        spans = {(a, b): self._departures(a, b) for a in self.visits for b in self.visits if network.may_drive(a, b)}
        self._spans = {arc: (first, max(first, last)) for arc, (first, last) in spans.items() if first <= last + SLACK}
        self.arcs = {arc: program.binary() for arc in self._spans}
        self.stays_home = self.arcs.get((START, network.end), Expr())
        into, out_of = self.by_node(self.arcs)
        for number, visited in self.visits.items():
            if number != START:
                program.equal(into[number], visited)
                program.at_most(visited, self.used)
            if number != network.end:
                program.equal(out_of[number], visited)
        for (a, b), arc in self.arcs.items():
            km = network.km[a][b]
            self.km.add(arc, km)
            self.pay(self.instance.price(network.type, km, km * network.vehicle.use_per_km), arc)

    def by_node(self, flow: dict[Arc, Expr]) -> tuple[dict[int, Expr], dict[int, Expr]]:
        """The flow into each node, and the flow out of it."""
        into: dict[int, Expr] = defaultdict(Expr)
        out_of: dict[int, Expr] = defaultdict(Expr)
        for (a, b), amount in flow.items():
            out_of[a].add(amount)
            into[b].add(amount)
        return into, out_of

    def _needs_times(self) -> bool:
        """If nothing opens or closes during the day, only a tour's duration matters."""
        network = self.network
        closings = [network.closes[order] for order in self.orders] + [node.closes for node in network.nodes]
        return self.instance.has_sidekicks or network.last_opening > 0 or min(closings) < self.horizon

    def _add_times(self) -> None:
        """The time of departure flows along the arc that is driven, which needs no big-M."""
        program, network = self.program, self.network
        self.begin = program.continuous(self.last_begin)
        leaves = {}
        for arc, (first, last) in self._spans.items():
            delay = program.continuous(last - first)
            program.at_most(delay, (last - first) * self.arcs[arc])
            leaves[arc] = first * self.arcs[arc] + delay
        _, out_of = self.by_node(leaves)
        into, _ = self.by_node({(a, b): at + network.minutes[a][b] * self.arcs[a, b] for (a, b), at in leaves.items()})
        into[START] = self.begin
        self.ready: dict[int, Expr] = {}  # when the vehicle has arrived and the site is open
        self.depart: dict[int, Expr] = {}
        for number, visited in self.visits.items():
            node, ready = network.nodes[number], program.continuous(self.latest_departure(number))
            if node.opens > node.from_depot:
                program.at_most(into[number], ready)
                program.at_most(node.opens * visited, ready)
                self.duration.add(ready).add(into[number], -1)
            else:
                program.equal(into[number], ready)
            self.ready[number], self.depart[number] = ready, ready + self.stay[number]
            if number != network.end:
                program.equal(self.depart[number], out_of[number])
        program.at_most(self.depart[network.end], self.horizon * self.used)

    def _bound_tour_times(self) -> None:
        """Without these rows, the relaxation mixes a short early tour with a short late one and avoids all waiting."""
        for order, served in self.serves.items():
            self.program.at_most(self.home_after[order], self.depart[self.network.end])
            self.program.at_most(self.begin, self.begin_by[order] + self.last_begin * (self.used - served))

    def _add_helpers(self, helpers: range) -> None:
        """A binary for each drone or robot. Each can be used only if the one before it is."""
        upper = min(self.network.max_helpers, len(self.orders), helpers[-1])
        self.helpers = [self.used if number < helpers.start else self.program.binary() for number in range(upper)]
        for before, helper in pairwise([self.used, *self.helpers]):
            self.program.at_most(helper, before)
            self.cost.add(helper, self.instance.helper_fixed_cost)

    def _add_load(self) -> None:
        program, instance, vehicle = self.program, self.instance, self.network.vehicle
        for sizes, room in (
            (instance.kg, vehicle.capacity_kg),
            (instance.pickup_kg, vehicle.capacity_kg),
            (instance.parcels, vehicle.capacity_parcels),
        ):
            if sum(sizes[order] for order in self.orders) > room:
                program.at_most(total(sizes[order] * served for order, served in self.serves.items()), room * self.used)

        kgs = [instance.kg[order] for order in self.orders]
        upper = min(vehicle.capacity_kg, sum(kgs) + sum(instance.pickup_kg[order] for order in self.orders))
        aboard = self._flow(instance.kg, self.unloads, outbound=True)
        if any(instance.pickup_kg[order] for order in self.orders):
            for arc, collected in self._flow(instance.pickup_kg, self.picks_up, outbound=False).items():
                aboard[arc] = aboard[arc] + collected
        for (a, b), kg in aboard.items():
            program.at_most(kg, upper * self.arcs[a, b])
            self.pay(instance.price(self.network.type, 0, self.network.km[a][b] * vehicle.use_per_km_kg), kg)
        # The flow of goods eliminates subtours. If some orders weigh almost nothing, a flow of order counts is added.
        if min(kgs) <= MIN_LOAD_SHARE * max(upper, 1):
            for arc, count in self._flow([1.0] * len(instance.orders), self.unloads, outbound=True).items():
                program.at_most(count, len(kgs) * self.arcs[arc])

    def _flow(self, sizes: list[float], shares: Shares, outbound: bool) -> dict[Arc, Expr]:
        flow = {arc: self.program.continuous() for arc in self.arcs}
        into, out_of = self.by_node(flow)
        for number in self.visits:
            if number != (START if outbound else self.network.end):
                moved = total(sizes[order] * share for order, share in shares[number].items())
                self.program.equal(into[number] - out_of[number], moved * (1 if outbound else -1))
        return flow
