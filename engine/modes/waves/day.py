"""Play a day through, wave by wave, and write it down as tours."""

from engine.model.place import Place
from engine.model.plan import Objective, Tour, Visit
from engine.model.promises import with_promises
from engine.model.rules import Rules
from engine.model.scenario import Scenario
from engine.modes.waves.dispatch import Dispatcher, Meeting, Truck
from engine.modes.waves.effort import Effort
from engine.modes.waves.queue import OrderQueue
from engine.modes.waves.routing import Router


def play_day(scenario: Scenario, rules: Rules, objective: Objective, seed: int, effort: Effort) -> list[Tour]:
    scenario = with_promises(scenario)
    router, vehicle = Router(scenario, rules, objective, seed, effort), scenario.settings.truck
    orders = [
        order
        for order in scenario.of_kind("customer")
        if order.parcels <= vehicle.capacity_parcels
        and max(scenario.weight_kg(order), order.pickup_kg) <= vehicle.capacity_kg
    ]
    queue = OrderQueue(scenario, orders, scenario.hours(router.depot)[0])
    dispatcher, log = Dispatcher(router, queue), DayLog(scenario, router.depot)
    truck = Truck(router.depot, 0, resupply_free=scenario.hours(router.depot)[0])
    while queue:
        effort.keep_pace(len(queue), len(orders))
        meeting = dispatcher.next_meeting(truck) if log.visits else dispatcher.first_meeting()
        if meeting:
            queue.strike(_play_wave(dispatcher, log, truck, meeting))
    return log.tours(dispatcher.drive(truck.place, router.depot, truck.free)) if log.visits else []


def _play_wave(dispatcher: Dispatcher, log: "DayLog", truck: Truck, meeting: Meeting) -> set[str]:
    """Returns the orders that are dealt with: delivered, or given up."""
    load = dispatcher.load(truck, meeting, meeting.packed)
    tours = dispatcher.route(load, meeting, meeting.packed, screening=False).tours
    served = {id for tour in tours for visit in tour.visits for id in visit.serves}
    if not served:  # what a whole wave has no time for, no later one will have
        return {order.id for order in load}
    log.add_wave(truck, meeting, [order for order in load if order.id in served], tours)
    # A crowded wave's leftovers may yet fit, but a hopeless one would take up room in every load.
    return {order.id for order in load if order.id in served or dispatcher.is_out_of_reach(order, meeting)}


class DayLog:
    def __init__(self, scenario: Scenario, depot: Place) -> None:
        self._settings, self._depot = scenario.settings, depot
        self._places = {place.id: place for place in scenario.places}
        self.visits: list[Visit] = []  # of the truck
        self._flights: list[Tour] = []

    def add_wave(self, truck: Truck, meeting: Meeting, load: list[Place], tours: list[Tour]) -> None:
        """Write the wave down, and move the truck on to its end."""
        ids, (first, *doors, _) = tuple(order.id for order in load), tours[0].visits
        if self.visits:
            self.visits[-1] = self.visits[-1].model_copy(update={"depart": meeting.truck_leaves})
        self.visits += [
            first.model_copy(update={"arrive": meeting.truck_arrives, "start": meeting.starts, "loads": ids}),
            *doors,
        ]
        self._flights += tours[1:]
        if meeting.flight_min is None:
            # The next load depends on this one, so it cannot be packed first.
            truck.returns_kg, truck.resupply_free = 0, max(truck.resupply_free, meeting.packed)
        else:
            self._flights.append(self._resupply(meeting, meeting.flight_min, ids))
            truck.resupply_free = self._flights[-1].visits[-1].depart
        truck.returns_kg += sum(order.pickup_kg for order in load)
        truck.place, truck.free = self._places[self.visits[-1].place], self.visits[-1].depart

    def tours(self, home: float) -> list[Tour]:
        last = Visit(place=self._depot.id, arrive=home, start=home, depart=home)
        return [Tour(vehicle="truck-1", type="truck", visits=(*self.visits, last)), *self._flights]

    def _resupply(self, meeting: Meeting, flight_min: float, ids: tuple[str, ...]) -> Tour:
        depot, unloaded = self._depot.id, meeting.starts + self._settings.same_day.load_min
        visits = (
            Visit(
                place=depot, arrive=meeting.packed, start=meeting.packed, depart=meeting.starts - flight_min, loads=ids
            ),
            Visit(place=meeting.place.id, arrive=meeting.starts, start=meeting.starts, depart=unloaded),
            Visit(place=depot, arrive=unloaded + flight_min, start=unloaded + flight_min, depart=unloaded + flight_min),
        )
        return Tour(vehicle="resupply-drone", type="resupply_drone", visits=visits)
