"""The orders that a plan leaves unserved, with the reasons."""

from collections.abc import Sequence

import streamlit as st

from dashboard.parts import blocks
from dashboard.words import with_setting_names
from engine import Plan
from engine.model.wording import counted

REASONS_SPELLED_OUT = 5


def show_unserved(plan: Plan) -> None:
    labels = {place.id: place.label for place in plan.scenario.places}
    rows = [(labels[entry.place], with_setting_names(entry.reason)) for entry in plan.unserved]
    with st.container():
        lines = [f"{order}: {reason}" for order, reason in rows[:REASONS_SPELLED_OUT]]
        blocks.callout("error", f"{counted(len(rows), 'order')} unserved", lines)
        if rest := rows[REASONS_SPELLED_OUT:]:
            st.dataframe([{"Also unserved": order, "Reason": reason} for order, reason in rest], hide_index=True)


def serve_nothing(plans: Sequence[Plan]) -> bool:
    """Such plans all cost nothing, so there is no winner to name and no chart to draw."""
    return any(plan.unserved for plan in plans) and all(plan.totals.unserved == plan.totals.orders for plan in plans)


def show_why_nothing_is_served(plans: Sequence[Plan]) -> None:
    reasons = list(dict.fromkeys(entry.reason for plan in plans for entry in plan.unserved))
    blocks.callout("error", "No order can be served", map(with_setting_names, reasons[:REASONS_SPELLED_OUT]))
