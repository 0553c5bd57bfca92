"""The editable table of places."""

from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import streamlit as st

from dashboard import session
from dashboard.editing.table import as_table, with_edits
from engine import InputError, Scenario
from engine.model.place import KINDS


@dataclass
class Sheet:
    """Streamlit's editor reports all edits since it was given its data, and drops some if the data then changes.

    So a sheet keeps its `source` for as long as the places and distances are those that its own edits made.
    """

    key: str
    document: int
    source: Scenario
    made: tuple[object, ...] | None


def show_place_table() -> None:
    work, sheet = session.workspace(), st.session_state.get("sheet")
    now = work.scenario.geography
    if sheet is None or sheet.key not in st.session_state or (sheet.document, sheet.made) != (work.document, now):
        sheet = st.session_state.sheet = Sheet(f"places-{uuid4().hex}", work.document, work.scenario, now)
    st.data_editor(
        as_table(sheet.source),
        key=sheet.key,
        on_change=session.action(_take_in, sheet),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_config=_columns(),
    )


def _take_in(sheet: Sheet) -> None:
    work = session.workspace()
    if sheet.made != work.scenario.geography:
        raise InputError("The places were changed in another tab. The table is now up to date: make your edit again.")
    sheet.made = None  # a refused edit leaves this, and the table starts afresh
    source = sheet.source.model_copy(update={"name": work.scenario.name, "settings": work.scenario.settings})
    work.edit(with_edits(source, st.session_state[sheet.key]))
    sheet.made = work.scenario.geography


def _columns() -> dict[str, Any]:
    column = st.column_config
    return {
        "id": column.TextColumn("Id", pinned=True),
        "kind": column.SelectboxColumn("Kind", options=KINDS, default="customer", required=True),
        "name": column.TextColumn("Name"),
        "lat": column.NumberColumn("Latitude", format="%.5f"),
        "lon": column.NumberColumn("Longitude", format="%.5f"),
        "x": column.NumberColumn("x (km)"),
        "y": column.NumberColumn("y (km)"),
        "open": column.TextColumn("From", help="Such as 09:30."),
        "close": column.TextColumn("Until", help="Such as 17:00, or 01:00 +1d for the next night."),
        "weight_kg": column.NumberColumn("Weight (kg)"),
        "parcels": column.NumberColumn("Parcels", step=1),
        "pickup_kg": column.NumberColumn("Returns (kg)", help="Collected on the same visit."),
        "service_min": column.NumberColumn("At door (min)", help="Replaces the vehicle's own time at a door."),
        "accepts": column.SelectboxColumn("Accepts", options=("either", "door", "pickup")),
        "truck_only": column.CheckboxColumn("Truck only", help="Needs a driver at the door."),
        "ordered_at": column.TextColumn("Ordered at"),
    }
