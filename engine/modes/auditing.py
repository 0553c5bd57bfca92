"""Hold a plan from a file to the rules of its mode."""

from engine.ledger import books
from engine.model.plan import Plan
from engine.modes.registry import mode_named


def audit(plan: Plan) -> list[str]:
    """Each rule that the plan breaks and each total that it misstates. A sound plan gives an empty list."""
    return books.audit(plan, mode_named(plan.mode).rules)


def drawn_up_again(plan: Plan) -> Plan:
    """An audit passes over the details, such as loads and deliveries, which a file may lack or misstate."""
    labels = {name: getattr(plan, name) for name in ("mode", "variant", "objective", "search")}
    return books.draw_up(plan.scenario, mode_named(plan.mode).rules, plan.tours, **labels)
