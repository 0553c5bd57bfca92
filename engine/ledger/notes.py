"""What a planner should know about a scenario: what is assumed, and what looks wrong."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from engine.ledger.context import TOLERANCE, Context
from engine.model.clock import clock
from engine.model.place import KINDS
from engine.model.plan import Delivery, SearchRecord
from engine.model.rules import published_alns
from engine.model.scenario import Scenario
from engine.model.settings.presets import OTHER, REGIONS, region_for
from engine.model.streets import GroundProfile
from engine.model.wording import counted, listed
from engine.physics.flight import RELIABLE_UP_TO_M_S
from engine.travel.diagnostics import DistanceProblem, UnreliablePlace, unreliable_places
from engine.travel.travel import streets_for, streets_for_times, travel_for

MAX_PLACES_NAMED = 8
# A list's reader says these of a column that it left out. It would then be wrong to say that the list gives none.
UNREAD_WEIGHTS, UNREAD_WINDOWS = "may give the orders' weights", "may give times of delivery"
DISTANCE_SOURCES = {"osrm": "an OSRM server", "table": "an uploaded matrix"}
# Each problem has a headline, and the approximation that is used.
_PROBLEMS: dict[DistanceProblem, tuple[str, str]] = {
    "far": ("Far from any {ways}", "The stretch to the street counts as a straight line."),
    "cut off": (
        "Unreachable {means}",
        "The street there has no way in and out, so a straight line to the nearest connected one counts.",
    ),
    "no way": ("Unreachable {means}", "The missing distances are estimated from coordinates."),
    "unmeasured": ("Not in the {matrix} matrix", "Those distances are estimated from coordinates."),
    "barred": ("Out of robots' reach", "Only steps, a ferry or the like lead there, so no robot is sent."),
    "untimed": ("Driving times missing", "They are estimated from the distances, at the matrix's typical pace."),
}
_TRAVELLERS: dict[GroundProfile, dict[str, str]] = {
    "road": {"ways": "street", "means": "by road", "matrix": "driving"},
    "walk": {"ways": "street or path", "means": "on foot", "matrix": "walking"},
    "bike": {"ways": "way for bicycles", "means": "by bike"},
    "robot": {"ways": "way for robots", "means": "by robot"},
}


def assumptions(scenario: Scenario) -> list[str]:
    notes, workday, customers = list(scenario.notes), scenario.settings.day, scenario.of_kind("customer")
    said = " ".join(notes)
    if weightless := sum(customer.weight_kg is None for customer in customers):
        lacking = "No weight is read" if UNREAD_WEIGHTS in said else "No weight is given"
        notes.append(f"{lacking} for {counted(weightless, 'order')}: {workday.order_kg:g} kg each is assumed.")
    if customers and not any(order.has_window for order in customers):
        lacking = "No time windows are read" if UNREAD_WINDOWS in said else "No time windows are given"
        notes.append(f"{lacking}: any time of the working day is assumed to suit.")
    if not all(depot.has_window for depot in scenario.of_kind("depot")):
        notes.append(f"A depot without hours is assumed to work {clock(workday.open)}–{clock(workday.close)}.")
    for kind in KINDS:
        if suggested := sum(place.suggested for place in scenario.of_kind(kind)):
            advice = "it to match a real site" if suggested == 1 else "them to match real sites"
            notes.append(f"Lastleg suggested {counted(suggested, kind)}. Move or replace {advice}.")
    return notes + distance_notes(scenario) + _preset_notes(scenario)


def _preset_notes(scenario: Scenario) -> list[str]:
    """Name a preset that nobody chose, and propose the one that fits the coordinates."""
    if not (scenario.region and scenario.automatic_rules):
        return []
    note = f"Prices and working rules start from the {scenario.region} preset"
    fitting = region_for(scenario)
    if fitting == scenario.region:
        return [f"{note}, which fits these places. Check them against your own."]
    if fitting is None:
        return [f"{note}. The others are {listed([name for name in REGIONS if name != scenario.region])}."]
    if fitting == OTHER:
        return [
            f"{note}, but these places lie outside {listed(REGIONS)}. Give your country's figures in Settings, "
            "or with --preset other."
        ]
    return [f"{note}, but the {fitting} preset fits these places. Choose it in Settings, or with --preset {fitting}."]


def missing_sites(ctx: Context) -> list[str]:
    """A mode is left without the sites that it needs only if none was worth suggesting."""
    rules = ctx.rules
    if not ctx.customers or (rules.waves and not ctx.settings.same_day.resupply):
        return []
    if rules.waves:
        return ["There is no stop for the resupply drone, so the truck fetches each load."] * (not ctx.of_kind("stop"))
    return [
        f"No {kind} could pay for itself here, so none is suggested, and trucks take every order to its door. "
        f"To try some anyway, place {kind}s or ask for suggestions (--suggest {kind})."
        for kind in rules.needs
        if not ctx.of_kind(kind)
    ]


def search_notes(ctx: Context, search: SearchRecord | None) -> list[str]:
    """A comparison lists the notes of all its plans together, so this one says which modes it is about."""
    paper = published_alns(ctx.settings, ctx.rules)
    if not (paper and search and search.algorithm == "alns"):
        return []
    plans = "Plans with lockers or pickup" if ctx.rules.walk_to else "Plans with sidekick drones"
    return [f"{plans} are searched by the ALNS of {paper} as published. Turn off alns.as_published for better ones."]


def warnings(ctx: Context, deliveries: Sequence[Delivery]) -> list[str]:
    profiles = ctx.fleet.ground_profiles(ctx.rules)
    found, minimum = distance_warnings(ctx.scenario, profiles), ctx.settings.cold_chain.min_freshness
    if ctx.rules.helper == "drone" and ctx.settings.drone.speed_kmh / 3.6 > RELIABLE_UP_TO_M_S:
        found.append(
            f"The drone power model is unreliable above {RELIABLE_UP_TO_M_S * 3.6:.0f} km/h, "
            "and so is the drones' energy here."
        )
    stale = sum(delivery.freshness is not None and delivery.freshness < minimum - TOLERANCE for delivery in deliveries)
    if stale and not ctx.rules.plans_cold_chain:
        found.append(
            f"The minimum freshness of {minimum:.0%} is missed for {counted(stale, 'order')}. "
            "This mode prices the cold chain but does not plan for it."
        )
    return found


def distance_notes(scenario: Scenario) -> list[str]:
    """Say where the ground distances and the driving times come from."""
    notes, roads = [], scenario.settings.roads
    driving, walking = scenario.provenance_of("road_km"), scenario.provenance_of("walk_km")
    if streets_for(scenario, "road"):
        notes.append("Ground distances follow the streets (© OpenStreetMap contributors). Drones do not.")
        if scenario.has_cargo_bikes and not travel_for(scenario).rides_differ:
            notes.append("These streets mark no ways for bicycles, so cargo bikes are given the driving distances.")
    elif driving:
        notes.append(f"Driving distances come from {DISTANCE_SOURCES[driving.source]}.")
        if scenario.walk_km is None and scenario.streets is None:
            notes.append("Walkers and robots are given the driving distances, one-way streets included.")
    elif scenario.road_km is None and roads.detour != 1:
        pattern = "straight lines" if roads.metric == "straight" else "grid distances"
        notes.append(f"Ground distances are {pattern} × {roads.detour:g}, not real streets.")
    if walking:
        notes.append(f"Walking distances come from {DISTANCE_SOURCES[walking.source]}.")
    if source := time_source(scenario):
        notes.append(
            f"Driving times of trucks and electric vans come from {source}, so truck.speed_kmh and ev.speed_kmh have "
            f"no effect.{'' if roads.traffic == 'flat' else ' Traffic slows those times.'}"
        )
    return notes


def time_source(scenario: Scenario) -> str | None:
    """Where driving times come from, or None if they follow from the vehicles' speeds."""
    if timed := scenario.provenance_of("road_min"):
        return DISTANCE_SOURCES[timed.source]
    if scenario.road_min is not None:
        return "the scenario's own matrix"
    return "speed limits and road classes" if streets_for_times(scenario) else None


def distance_warnings(
    scenario: Scenario, profiles: Iterable[GroundProfile] | None = None, max_named: int = MAX_PLACES_NAMED
) -> list[str]:
    """Warn of each kind of unreliable distance, naming up to `max_named` places, furthest from a street first."""
    groups: dict[tuple[DistanceProblem, GroundProfile], list[UnreliablePlace]] = defaultdict(list)
    for stray in unreliable_places(scenario, profiles):
        groups[stray.problem, stray.profile].append(stray)
    found = []
    for (problem, _), group in groups.items():
        group.sort(key=lambda stray: -stray.gap_km)
        names = ", ".join(stray.place.label + _gap(stray) for stray in group[:max_named])
        more = f" and {len(group) - max_named:,} more" if len(group) > max_named else ""
        found.append(f"{_headline(group[0])}: {names}{more}. {_PROBLEMS[problem][1]}")
    return found


def distance_problem_label(stray: UnreliablePlace) -> str:
    return _headline(stray) + _gap(stray)


def _headline(stray: UnreliablePlace) -> str:
    return _PROBLEMS[stray.problem][0].format_map(_TRAVELLERS[stray.profile])


def _gap(stray: UnreliablePlace) -> str:
    if not stray.gap_km:
        return ""
    return f" ({stray.gap_km:,.1f} km)" if stray.gap_km >= 1 else f" ({1000 * stray.gap_km:.0f} m)"
