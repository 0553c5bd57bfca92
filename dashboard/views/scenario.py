"""What am I planning?"""

import time

import streamlit as st

from dashboard import session
from dashboard.parts import blocks
from dashboard.parts.files import show_file_menus
from dashboard.parts.map_editor import show_map_editor
from dashboard.parts.place_table import show_place_table
from dashboard.parts.running import compare_button, show_progress
from dashboard.parts.settings import show_settings
from dashboard.parts.streets import show_streets_menu
from dashboard.upload.preview import current_draft, inventory, show_preview

MAP_HEAD_START_S = 1.0


def show() -> None:
    if draft := current_draft():
        show_preview(draft)
        return
    work = session.workspace()
    with st.container(horizontal=True, vertical_alignment="center"):
        blocks.title(work.scenario.name, inventory(work.scenario))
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
            _let_the_map_load()
            show_place_table()


def _let_the_map_load() -> None:
    """The table is below the fold, and its scripts, which a browser loads once, would hold up the map."""
    if not st.session_state.get("has_table_scripts"):
        st.session_state.has_table_scripts = True
        time.sleep(MAP_HEAD_START_S)
