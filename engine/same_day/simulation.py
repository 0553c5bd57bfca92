"""Simulate a day, wave by wave."""

from engine.model.plan import Objective, Tour
from engine.model.rules import Rules
from engine.model.same_day import with_promises
from engine.model.scenario import Scenario
from engine.same_day.budget import DayBudget
from engine.same_day.demand import forecast
from engine.same_day.dispatcher import Dispatcher, Reload, Truck
from engine.same_day.log import DayLog
from engine.same_day.lookahead import Lookahead
from engine.same_day.queue import OrderQueue
from engine.same_day.router import Router

MIN_ORDERS_TO_COME = 20  # for which a budget of seconds keeps time


def simulate_day(scenario: Scenario, rules: Rules, objective: Objective, seed: int, budget: DayBudget) -> list[Tour]:
    scenario = with_promises(scenario)
    router, vehicle = Router(scenario, rules, objective, seed, budget), scenario.settings.truck
    orders = [
        order
        for order in scenario.of_kind("customer")
        if order.parcels <= vehicle.capacity_parcels
        and max(scenario.weight_kg(order), order.pickup_kg) <= vehicle.capacity_kg
    ]
    queue = OrderQueue(scenario, orders)
    policy = Lookahead if scenario.settings.same_day.policy == "lookahead" else Dispatcher
    dispatcher, log = policy(router, queue), DayLog(scenario, router.depot)
    truck = Truck(router.depot, 0, resupply_free=scenario.hours(router.depot)[0])
    while queue and scenario.settings.same_day.load_min <= router.truck.shift.break_after_min:
        budget.update(len(orders) - len(queue), _expected_orders(dispatcher, truck), len(orders))
        reload = dispatcher.next_reload(truck) if log.visits else dispatcher.first_reload(truck)
        if reload:
            queue.remove(_run_wave(dispatcher, log, truck, reload))
    if not log.visits:
        return []
    leaves = dispatcher.leaves_for_home(truck)
    return log.tours(leaves, dispatcher.drive(truck.place, router.depot, leaves))


def _expected_orders(dispatcher: Dispatcher, truck: Truck) -> float:
    """Those waiting and those to come. Even the time for a search may not depend on how many really will."""
    queue = dispatcher.queue
    now = max(truck.free, queue.next_placed)
    demand = forecast(queue.placed_by(now), now, *dispatcher.scenario.hours(dispatcher.depot))
    return len(queue.waiting(now)) + max(demand.rate * demand.horizon_min, MIN_ORDERS_TO_COME)


def _run_wave(dispatcher: Dispatcher, log: DayLog, truck: Truck, reload: Reload) -> set[str]:
    """Returns the orders that were delivered or given up."""
    load = dispatcher.load(truck, reload, reload.cutoff)
    route = dispatcher.route_wave(truck, reload, load)
    start, served = route.start, route.delivered_at
    if not served:  # if this wave has time for none of them, no later wave will
        return {order.id for order in load}
    log.add_wave(truck, reload, start, [order for order in load if order.id in served], route.tours)
    rows = [dispatcher.router.rows[visit.place] for visit in route.tours[0].visits[:-1]]
    truck.km, truck.rested = start.km + float(dispatcher.router.travel.road(rows[:-1], rows[1:]).sum()), route.rested
    # An order left over may fit into a later wave. One that is out of reach would only take up room in every load.
    return {order.id for order in load if order.id in served or dispatcher.is_out_of_reach(order, start)}
