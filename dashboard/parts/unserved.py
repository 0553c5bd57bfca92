"""The orders that a plan leaves unserved, with the reasons."""

import streamlit as st

from dashboard.parts import blocks
from engine import Plan
from engine.model.wording import counted

REASONS_SPELLED_OUT = 5


def show_unserved(plan: Plan) -> None:
    labels = {place.id: place.label for place in plan.scenario.places}
    rows = [(labels[entry.place], entry.reason) for entry in plan.unserved]
    with st.container():
        lines = [f"{order}: {reason}" for order, reason in rows[:REASONS_SPELLED_OUT]]
        blocks.callout("error", f"{counted(len(rows), 'order')} unserved", lines)
        if rest := rows[REASONS_SPELLED_OUT:]:
            st.dataframe([{"Also unserved": order, "Reason": reason} for order, reason in rest], hide_index=True)
