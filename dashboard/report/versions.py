"""Say how one version of a scenario differs from another."""

from collections import Counter
from collections.abc import Iterable, Sequence

from dashboard.report.settings import bearing_on, full_name, written
from dashboard.words import listed
from engine import Plan, Scenario
from engine.model.place import Kind, Place
from engine.model.wording import counted
from engine.studies.entries import Entry


def same_case(one: Scenario, other: Scenario) -> bool:
    """Whether they are versions of one scenario: they have a customer's address in common, or their name."""
    ours, theirs = ({place.point for place in each.of_kind("customer")} for each in (one, other))
    return one.name == other.name or not ours.isdisjoint(theirs)


def differences(
    ours: Scenario, theirs: Scenario, plans: Sequence[Plan], rivals: Sequence[Plan] | None = None
) -> list[str]:
    """What ours has that theirs has not, of all that bears on the plans. Each follows "It has".

    `rivals` are plans for theirs. Sites of a kind that those cannot use, such as lockers, set the two no further apart.
    """
    kinds = _kinds_used(plans) & _kinds_used(rivals or plans)
    own, other = ({place.id: place for place in each.of_kind(*kinds)} for each in (ours, theirs))
    groups = {
        "{} more": [place for id, place in own.items() if id not in other],
        "{} fewer": [place for id, place in other.items() if id not in own],
        "{} moved or changed": [place for id, place in own.items() if other.get(id, place) != place],
    }
    found = [phrase.format(places_counted(places)) for phrase, places in groups.items() if places]
    # A matrix has a row for each place, and so cannot stay the same when those change.
    if ours.streets != theirs.streets or (ours.places == theirs.places and ours.geography != theirs.geography):
        found.append("other distances")
    for setting in bearing_on(plans, [ours, theirs]):
        if setting.value(ours.settings) != setting.value(theirs.settings):
            here, there = (" ".join(written(setting, each.settings)).strip() for each in (ours, theirs))
            found.append(f"{full_name(setting)} {here} in place of {there}")
    return found


def places_counted(places: Iterable[Place]) -> str:
    kinds = Counter("suggested " * place.suggested + place.kind for place in places)
    return listed(counted(count, kind) for kind, count in kinds.items())


def _kinds_used(plans: Sequence[Plan]) -> set[Kind]:
    kinds: set[Kind] = {"depot", "customer"}
    for rules in {Entry.of(plan).mode.rules for plan in plans}:
        kinds.update(rules.needs, rules.launch_from, ("charger",) if rules.charging else ())
    return kinds
