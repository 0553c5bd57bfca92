"""Downloads of a plan or a comparison. A file is built when its button is pressed, and never before."""

from collections.abc import Callable

import streamlit as st

from dashboard.parts import blocks
from dashboard.words import file_stem
from engine import Comparison, Plan
from engine.files.exports import geojson, workbook
from engine.files.exports.comparisons import comparison_csv, comparison_xlsx
from engine.files.exports.plans import plan_csv, plan_xlsx
from engine.studies.entries import Entry

MIME_TYPES = {"xlsx": workbook.MIME_TYPE, "csv": "text/csv", "geojson": geojson.MIME_TYPE, "json": "application/json"}


def show_export_menu(plan: Plan) -> None:
    entry, planar = Entry.of(plan), plan.scenario.coordinates == "planar"
    stem = f"{file_stem(plan.scenario.name)}-{file_stem(str(entry))}"
    with blocks.menu("Export", 320, ":material/download:"):
        about = "Summary, costs, assumptions and each vehicle's stops."
        _offer("Workbook (Excel)", about, f"{stem}.xlsx", lambda: plan_xlsx(plan, entry.title))
        _offer("Stop list (CSV)", "Every vehicle's stops in one table.", f"{stem}.csv", lambda: plan_csv(plan))
        about = geojson.NOT_ON_EARTH if planar else "Routes and places, for a map program."
        _offer("Map (GeoJSON)", about, f"{stem}.geojson", lambda: geojson.plan_geojson(plan), disabled=planar)
        _offer("Plan file (JSON)", "The whole plan with its scenario, for Lastleg.", f"{stem}.json", plan.to_json)


def show_comparison_exports(comparison: Comparison) -> None:
    """The buttons alone, for a menu."""
    stem = f"{file_stem(comparison.winner.scenario.name)}-comparison"
    about = "The modes, their costs side by side, and each plan's stops."
    _offer("Workbook (Excel)", about, f"{stem}.xlsx", lambda: comparison_xlsx(comparison))
    _offer("Table (CSV)", "A row for each mode.", f"{stem}.csv", lambda: comparison_csv(comparison))


def _offer(label: str, about: str, name: str, build: Callable[[], str | bytes], disabled: bool = False) -> None:
    mime = MIME_TYPES[name.rpartition(".")[2]]
    with st.container(gap="xxsmall"):
        st.download_button(label, build, name, mime, on_click="ignore", width="stretch", disabled=disabled)
        st.caption(about)
