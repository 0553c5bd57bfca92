"""One plan's figures, in words."""

from dashboard import palette
from dashboard.parts.blocks import swatch
from dashboard.words import inert, percent
from engine import Plan
from engine.model.clock import clock
from engine.model.plan import COST_LINES
from engine.model.wording import counted, money


def headline_figures(plan: Plan) -> list[tuple[str, str, str]]:
    """A label, a value and a remark for each."""
    totals, currency = plan.totals, plan.scenario.settings.prices.currency
    served = totals.orders - totals.unserved
    energy = {f"{totals.fuel_l:,.1f} L": totals.fuel_l, f"{totals.electricity_kwh:,.1f} kWh": totals.electricity_kwh}
    other_kms = {"flown": totals.air_km, "by robot": totals.robot_km, "walked": totals.walk_km}
    helpers = {"drone": totals.drones, "robot": totals.robots, "locker": totals.lockers}
    backup = f", {totals.backup_orders} by back-up" * bool(totals.backup_orders)
    return [
        ("Cost", money(totals.cost, currency), f"{money(totals.cost / served, currency)} an order" if served else ""),
        ("CO2", f"{totals.co2_kg:,.2f} kg", ", ".join(text for text, amount in energy.items() if amount)),
        (
            "By road",
            f"{totals.road_km:,.1f} km",
            ", ".join(f"{km:,.1f} km {how}" for how, km in other_kms.items() if km),
        ),
        ("Vehicles", f"{totals.vehicles:,}", ", ".join(counted(n, noun) for noun, n in helpers.items() if n)),
        ("Served", f"{served:,} of {totals.orders:,}", f"{percent(totals.door_share)} at the door{backup}"),
        ("Finish", clock(totals.finish) if plan.tours else "–", f"{percent(totals.on_time_share)} on time"),
    ]


def cost_lines_html(plan: Plan) -> str:
    currency = plan.scenario.settings.prices.currency
    rows = (
        f"<tr><th>{swatch(palette.cost_colour(line))}{title}</th><td>{inert(money(amount, currency))}</td></tr>"
        for line, title in COST_LINES.items()
        if (amount := plan.cost_lines.get(line))
    )
    return f'<table class="cost-lines">{"".join(rows)}</table>'
