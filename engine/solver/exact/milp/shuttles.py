"""The model of a vehicle that stays parked while its driver, walkers and shuttling helpers serve orders."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise

from engine.solver.exact.milp.program import Expr, total
from engine.solver.exact.milp.vehicle import VehicleModel
from engine.solver.exact.network import START, Task
from engine.solver.exact.route import Trip

Choices = list[tuple[Task, Expr]]


class ShuttleModel(VehicleModel):
    """The model allows idle time, which the audit forbids. That is safe, because removing it never adds cost."""

    def add_work(self) -> None:
        self._chosen: dict[int, Choices] = {}
        self._queues: dict[tuple[int, int], Choices] = {}  # by node and helper, if it matters which makes a trip
        self._flies_once = self.instance.trips_per_visit == 1
        self._are_alike = self._flies_once and not self.instance.pays_flying
        self._handover: dict[int, Expr] = {}
        self._late = {order: self.lateness(order) for order in sorted(self.orders)}
        for number in self.tasks:
            self._add_node(number)
        self._work_at_depot_once()
        self._charge_for_helpers()
        for helper in range(len(self.helpers)) if self.instance.pays_flying else ():
            queues = (queue for (_, own), queue in self._queues.items() if own == helper)
            self.pay_for_flying(total(task.km * chosen for queue in queues for task, chosen in queue))
        if self.timed and self._queues and not self._flies_once:
            self._sequence_queues()

    def _add_node(self, number: int) -> None:
        program, node, visited = self.program, self.network.nodes[number], self.visits[number]
        choices = [(task, visited if task.by == "driver" else program.binary()) for task in self.tasks[number]]
        self._chosen[number] = choices
        for task, chosen in choices:
            self.serve_at(number, task, chosen)
            if task.by == "walker" and not self.instance.must_walk[task.order]:
                self.volunteers.add(chosen)
        for order, share in self.unloads[number].items():
            if order != node.door:
                program.at_most(share, visited)
        if node.door is None and number not in (START, self.network.end):
            program.at_most(visited, total(chosen for _, chosen in choices))

        min_stay = node.min_stay if node.door is None else choices[0][0].service
        trips = [(task, chosen) for task, chosen in choices if task.by == "helper"]
        lengths = [(task.minutes, chosen) for task, chosen in choices]
        program.at_most(program.maximum(lengths, visited, min_stay), self.stay[number])
        if self._flies_once:
            self._send_at_once(number, trips, min_stay)
        if trips and not self._are_alike:
            self._form_queues(number, trips)
        if self.timed:
            self._add_windows(number, choices)

    def _send_at_once(self, number: int, trips: Choices, min_stay: float) -> None:
        """Each drone flies once, so only their number matters."""
        program, visited = self.program, self.visits[number]
        sent = total(chosen for _, chosen in trips)
        for paid in range(len(self.helpers) + 1 if trips else 0):
            program.at_most(sent, paid * visited + total(self.helpers[paid:]))
        if len(trips) > len(self.helpers):
            beyond = total(max(task.minutes - min_stay, 0) * chosen for task, chosen in trips)
            program.at_most(beyond, len(self.helpers) * (self.stay[number] - min_stay * visited))

    def _form_queues(self, number: int, trips: Choices) -> None:
        program, pays_flying = self.program, self.instance.pays_flying
        helpers = range(len(self.helpers) if pays_flying else min(len(self.helpers), len(trips)))
        queues = [[(task, program.binary()) for task, _ in trips] for _ in helpers]
        for at, (_, chosen) in enumerate(trips):
            program.equal(chosen, total(queue[at][1] for queue in queues))
        # The busiest helper is the first, which breaks their symmetry, unless their work over the whole day counts.
        work = [total(task.minutes * chosen for task, chosen in queue) for queue in queues]
        for more, less in pairwise([self.stay[number], *work]):
            program.at_most(less, self.stay[number] if pays_flying else more)
        for helper, queue in enumerate(queues):
            self._queues[number, helper] = queue
            if (max_trips := self.instance.trips_per_visit) < len(queue):
                program.at_most(total(chosen for _, chosen in queue), max_trips * self.visits[number])

    def _add_windows(self, number: int, choices: Choices) -> None:
        program, network, visited = self.program, self.network, self.visits[number]
        ready, latest = self.ready[number], self.latest_departure(number)
        waited_for = [(task, chosen) for task, chosen in choices if network.opens[task.order] > 0]
        if waited_for:
            done = [(network.earliest_finish(network.nodes[number], one), chosen) for one, chosen in waited_for]
            program.at_most(program.maximum(done, visited), self.depart[number])
        margins = [(latest - network.deadlines[task.order] + task.out, chosen) for task, chosen in choices]
        program.at_most(ready + program.maximum(margins, visited), latest * visited)
        for task, chosen in choices:
            if (late := self._late[task.order]) is not None:
                due = network.closes[task.order] - task.out
                program.at_most(ready, due * chosen + latest * (visited - chosen) + late)

    def _work_at_depot_once(self) -> None:
        program, end = self.program, self.network.end
        nodes = []
        for number in self.network.at_home & self._chosen.keys():
            nodes.append(program.binary() if number in (START, end) else self.visits[number])
            for _, chosen in self._chosen[number]:
                program.at_most(chosen, nodes[-1])
            if number == end:
                program.at_most(nodes[-1] + self.stays_home, self.used)
        program.at_most(total(nodes), self.used)

    def _charge_for_helpers(self) -> None:
        uses: dict[tuple[int, int], Expr] = defaultdict(Expr)
        for task, chosen in (choice for choices in self._chosen.values() for choice in choices):
            if task.by == "helper":
                uses[0, task.order].add(chosen)
        for (_, helper), queue in self._queues.items():
            for task, chosen in queue if helper else ():
                uses[helper, task.order].add(chosen)
        for (helper, _), used in uses.items():
            self.program.at_most(used, self.helpers[helper])

    def _sequence_queues(self) -> None:
        """With time windows, the sequence of a helper's trips matters."""
        program, network, horizon = self.program, self.network, self.horizon
        trips: dict[int, list[tuple[int, Task, Expr]]] = defaultdict(list)
        for number, choices in self._chosen.items():
            for task, chosen in choices:
                if task.by == "helper":
                    trips[task.order].append((number, task, chosen))

        leaves, returns, last = {}, {}, {}
        for order, ways in trips.items():
            sent = total(chosen for *_, chosen in ways)
            latest = max(min(network.deadlines[order], horizon), 0)
            self._handover[order] = at = program.continuous(latest)
            program.at_most(network.opens[order] * sent, at)
            program.at_most(at, latest * sent)
            if (late := self._late[order]) is not None:
                program.at_most(at, network.closes[order] * sent + late)
            leaves[order] = at - total(task.out * chosen for _, task, chosen in ways)
            returns[order] = at + total((task.service + task.back) * chosen for _, task, chosen in ways)
            last[order] = min(latest + max(task.service + task.back for _, task, _ in ways), horizon)
            program.at_most(0, leaves[order])
            for number, _, chosen in ways:
                visited, closes = self.visits[number], self.latest_departure(number)
                program.at_most(self.ready[number], leaves[order] + closes * (visited - chosen))
                program.at_most(returns[order], self.depart[number] + last[order] * (sent - chosen))

        ordered: dict[tuple[int, int], Expr] = {}
        for queue in self._queues.values():
            for (one, first), (other, second) in combinations(queue, 2):
                pair = one.order, other.order
                if pair not in ordered:
                    ordered[pair] = Expr()
                    for a, b in (pair, pair[::-1]):
                        if network.opens[a] <= network.deadlines[b]:
                            ahead = program.binary()
                            program.at_most_if(ahead, returns[a], leaves[b], last[a])
                            ordered[pair].add(ahead)
                program.at_most(first + second - 1, ordered[pair])

    def chosen_work(self, solution: Sequence[float], nodes: list[int]) -> tuple[list[tuple[int, int]], list[Trip]]:
        walkers, trips = [], []
        for number in nodes:
            tasks = [task for task, chosen in self._chosen.get(number, []) if chosen.is_one(solution)]
            walkers += [(number, task.order) for task in tasks if task.by == "walker"]
            if self._are_alike:
                flown = [task.order for task in tasks if task.by == "helper"]
                trips += [Trip(helper, number, (order,), number) for helper, order in enumerate(flown)]
        for (number, helper), queue in self._queues.items():
            tasks = [task for task, chosen in queue if chosen.is_one(solution)]
            if self._handover:  # a trip's midpoint gives its position even if the trip takes no time
                tasks.sort(key=lambda one: self._handover[one.order].value(solution) - one.out + one.minutes / 2)
            trips += [Trip(helper, number, (task.order,), number) for task in tasks]
        return walkers, trips
