"""Place charging stops in a fixed sequence of doors, by labelling.

A label is one way to reach a halt. It is dropped if another leaves no later, with no less charge, for no more value.
Labels are reckoned from one departure time, and the route that comes out is then driven exactly.
"""

from engine.routing.core.roads import after_driving, leg_energy
from engine.routing.core.routes import set_task
from engine.routing.core.state import NEVER, NONE, SLACK, State
from engine.routing.core.values import lateness_value
from engine.routing.doorstep.driving import cooling_kwh, spoilage_cost
from engine.routing.doorstep.state import Label
from engine.search.compiled import kernel

MOST_RIVALS = 40


@kernel
def best_label(state: State, slot: int, depart: float, chains: bool) -> int:
    """The best label that gets home, or NONE."""
    charging, labels, halts = state.family.charging, state.family.labels, state.halts[slot]
    root = labels[0]
    root.alive, root.place, root.halt, root.parent, root.leaves = True, halts[0].place, 0, NONE, depart
    root.used_kwh, root.value, root.waited, root.paid_kwh = 0.0, 0.0, 0.0, NEVER
    root.waited_since, root.room_since = 0.0, NEVER
    root.spent_kwh = 0.0 if _can_finish(state, slot, root) else SLACK
    charging.labels, first = 1, 0
    for halt in range(1, state.routes[slot].last + 1):
        plugged, parent = charging.labels, first
        while parent < (charging.labels if chains else plugged):
            if labels[parent].alive and labels[parent].spent_kwh > 0:
                _branch_to_chargers(state, slot, parent, plugged, chains)
            parent += 1
        arrived = charging.labels
        for parent in range(first, arrived):
            if labels[parent].alive:
                _extend(state, slot, parent, halts[halt].place, halt, arrived)
        first = arrived
    winner, least = NONE, NEVER
    for index in range(first, charging.labels):
        value = labels[index].value + state.aim.overrun * max(labels[index].leaves - state.aim.horizon, 0.0)
        if labels[index].alive and value < least:
            winner, least = index, value
    return winner


@kernel
def _branch_to_chargers(state: State, slot: int, parent: int, rivals: int, chains: bool) -> None:
    """Without chains, a charger is tried only if it is nearer the next halt than every nearer one that worked."""
    label, fleet = state.family.labels[parent], state.fleets[state.routes[slot].fleet]
    onward_km, nearest_km = state.km_to[state.halts[slot][label.halt + 1].place], NEVER
    for charger in state.family.chargers[label.place]:
        if not fleet.use_varies and label.used_kwh + state.km[label.place][charger] * fleet.use_per_km > (
            fleet.usable_kwh + SLACK
        ):
            break
        if charger != label.place and (chains or onward_km[charger] < nearest_km):
            worked = _extend(state, slot, parent, charger, label.halt, rivals)
            if worked and state.points[charger].opens <= label.leaves:
                nearest_km = onward_km[charger]


@kernel
def _extend(state: State, slot: int, parent: int, place: int, halt: int, rivals: int) -> bool:
    """Add the label that goes on from `parent` to `place`, unless it is beaten. False if it breaks a limit."""
    terms, charging, labels = state.terms, state.family.charging, state.family.labels
    if charging.labels == len(labels):
        return False
    route, halts, old, new = state.routes[slot], state.halts[slot], labels[parent], labels[charging.labels]
    fleet, point = state.fleets[route.fleet], state.points[place]
    at_charger, at_door = halt == old.halt, place < terms.orders
    km, load = state.km[old.place][place], halts[old.halt].aboard_kg
    arrive = after_driving(state, old.leaves, km * fleet.pace)
    energy = leg_energy(state, fleet, km, load, old.leaves, arrive)
    opens = point.opens if terms.waits or not at_door else -NEVER
    minutes = 0.0 if at_charger else halts[halt].duration
    used_kwh = old.used_kwh + energy + cooling_kwh(terms, max(arrive, opens) - old.leaves, minutes)
    if used_kwh > fleet.usable_kwh + SLACK:
        return False

    longer = max(used_kwh - old.paid_kwh, 0.0) / charging.kwh_per_min
    arrive += max(longer - old.waited_since, 0.0)
    start = max(arrive, opens)
    new.waited_since = max(old.waited_since - longer, 0.0) + start - arrive
    new.paid_kwh, new.room_since = max(old.paid_kwh, used_kwh), old.room_since - longer
    leaves = start + minutes
    if at_charger:
        leaves += 0.0 if charging.partial else used_kwh / charging.kwh_per_min
        new.paid_kwh = max(new.paid_kwh - used_kwh, 0.0) if old.paid_kwh < NEVER else fleet.usable_kwh - used_kwh
        new.paid_kwh = new.paid_kwh if charging.partial else NEVER
        used_kwh, new.waited_since = 0.0, 0.0
    spare = point.closes - (start if at_door else leaves) if terms.hard or not at_door else NEVER
    if min(spare, new.room_since) < -SLACK:
        return False
    new.room_since = spare if at_charger else min(new.room_since, spare + new.waited_since)

    ahead = halts[halt + 1] if at_charger else halts[halt]
    to_ahead = state.km[place][ahead.place]
    if terms.hard and (after_driving(state, leaves, to_ahead * fleet.pace) if at_charger else arrive) > (
        ahead.latest + SLACK
    ):
        return False
    value = old.value + km * (fleet.value_per_km + fleet.value_per_kg_km * load)
    value += fleet.value_per_min * (leaves - old.leaves)
    if at_door and terms.timed:
        age = start - labels[0].leaves
        if age - old.waited - (start - arrive) > terms.shelf_life + SLACK:
            return False
        value += (
            spoilage_cost(terms, point, age)
            + lateness_value(state, start - point.closes)
            + terms.early_per_min * max(point.opens - arrive, 0.0)
        )
    new.alive, new.place, new.halt, new.parent, new.leaves = True, place, halt, parent, leaves
    new.used_kwh, new.value, new.waited = used_kwh, value, old.waited + start - arrive

    # A later departure may yet save the waiting, so the bound leaves it out.
    bound = fleet.value_fixed + value + fleet.value_per_km * (to_ahead + route.halts_km - ahead.km_so_far)
    if terms.timed:
        bound += fleet.value_per_min * (ahead.busy_after - minutes - new.waited)
        bound -= terms.early_per_min * new.waited
    if bound < charging.cutoff:
        new.spent_kwh = 0.0 if _can_finish(state, slot, new) else used_kwh + SLACK
        _admit(state, rivals)
    return True


@kernel
def _can_finish(state: State, slot: int, label: Label) -> bool:
    """Whether it surely gets home without charging again."""
    terms, route, halts = state.terms, state.routes[slot], state.halts[slot]
    if label.halt == route.last:
        return True
    fleet, ahead = state.fleets[route.fleet], halts[label.halt + 1]
    km = state.km[label.place][ahead.place] + route.halts_km - ahead.km_so_far
    kwh = km * (fleet.use_per_km + fleet.use_per_km_kg * halts[label.halt].peak_kg_after)
    if terms.timed:
        minutes = max(
            ahead.busy_after + state.km[label.place][ahead.place] * fleet.pace, ahead.home_floor - label.leaves
        )
        kwh += max(terms.closed_kwh_per_min, terms.open_kwh_per_min) * minutes
    return label.used_kwh + kwh * (1.25 if fleet.use_varies else 1.0) <= fleet.usable_kwh


@kernel
def _admit(state: State, rivals: int) -> None:
    """Keep the label just written if none of its rivals at the same place beats it, and retire those that it beats."""
    charging, labels = state.family.charging, state.family.labels
    new, standing = labels[charging.labels], 0
    for index in range(rivals, charging.labels):
        rival = labels[index]
        if rival.alive and rival.place == new.place:
            if _beats(rival, new):
                return
            rival.alive = not _beats(new, rival)
            standing += rival.alive
    if standing < MOST_RIVALS:
        charging.labels += 1


@kernel
def _beats(one: Label, other: Label) -> bool:
    return (
        one.value <= other.value + SLACK
        and one.leaves <= other.leaves + SLACK
        and one.spent_kwh <= other.spent_kwh
        and one.paid_kwh - one.used_kwh >= min(other.paid_kwh - other.used_kwh, NEVER / 2) - SLACK
    )


@kernel
def write_tasks(state: State, slot: int, winner: int) -> bool:
    labels, tasks = state.family.labels, state.tasks[slot]
    size, index = 0, labels[winner].parent
    while index != 0:
        size, index = size + 1, labels[index].parent
    if size > len(tasks):
        return False
    state.routes[slot].length, index = size, labels[winner].parent
    for position in range(size - 1, -1, -1):
        place = labels[index].place
        set_task(tasks[position], place if place < state.terms.orders else NONE, place, NONE, 0)
        index = labels[index].parent
    return True
