"""What am I planning?"""

import streamlit as st

from dashboard import session
from dashboard.parts import blocks
from dashboard.parts.files import show_file_menus
from dashboard.parts.map_editor import show_map_editor
from dashboard.parts.place_table import show_place_table
from dashboard.parts.running import compare_button, show_progress
from dashboard.parts.settings import show_settings
from dashboard.parts.streets import show_streets_menu
from engine import Scenario
from engine.model.place import KINDS
from engine.model.wording import counted


def show() -> None:
    work = session.workspace()
    with st.container(horizontal=True, vertical_alignment="center"):
        blocks.title(work.scenario.name, _inventory(work.scenario))
        show_file_menus()
        show_streets_menu()
        compare_button("compare", then="compare")
    show_progress(work.run, "overall")

    places, settings = st.tabs(["Places", "Settings"], key="scenario-tab", on_change="rerun")
    if settings.open:
        with settings:
            show_settings()
    else:  # a map drawn in a hidden tab has no size to fit its places to
        with places:
            show_map_editor()
            blocks.heading("All places", "Edit a cell, add a row at the end, or tick rows and delete them.")
            show_place_table()


def _inventory(scenario: Scenario) -> str:
    kinds = sorted(KINDS, key=lambda kind: kind != "customer")
    parts = [counted(count, kind) for kind in kinds if (count := len(scenario.of_kind(kind)))]
    if customers := scenario.of_kind("customer"):
        parts.append(f"{sum(map(scenario.weight_kg, customers)):,.0f} kg")
    return " · ".join(parts) or "No places yet"
