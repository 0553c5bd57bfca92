"""The buttons and settings that are at hand on every page."""

import streamlit as st

from dashboard import session
from dashboard.parts import blocks
from dashboard.parts.fields import slider
from dashboard.parts.running import compiler_news
from dashboard.parts.saving import show_work_buttons
from engine.model.catalogue import catalogue

AT_HAND = {
    "robot.speed_kmh": "Robot speed",
    "robot.radius_km": "Robot radius",
    "drone.range_km": "Drone range",
    "drone.payload_kg": "Drone payload",
    "prices.carbon_per_kg": "Carbon price",
}


def show_sidebar() -> None:
    work = session.workspace()
    show_work_buttons()
    blocks.heading("What if…")
    for key, name in AT_HAND.items():
        slider(catalogue()[key], name)
    st.toggle(
        "Street map",
        help="Fetches the background from OpenStreetMap. All else works without a network.",
        disabled=work.scenario.coordinates == "planar",
        **session.mirror("street-map", work.street_map, lambda on: setattr(work, "street_map", on)),
    )
    if session.pool().warming_up:
        _compiler_notice()


@st.fragment(run_every=2)
def _compiler_notice() -> None:
    """Polls until the page is next drawn. It redraws nothing else, which could disturb an edit."""
    if session.pool().compiling:
        blocks.callout("note", "First start", [f"{compiler_news()} You can work meanwhile."])
