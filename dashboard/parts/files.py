"""Open a sample or a file, and save the scenario."""

import streamlit as st

from dashboard import session
from dashboard.parts import blocks
from dashboard.upload.preview import begin_preview, replace_scenario
from dashboard.words import file_stem, unmarked
from engine.files.customer_csv import places_csv, template_csv
from engine.files.customer_workbook import MIME_TYPE, places_xlsx
from engine.files.limits import MOST_CUSTOMERS, MOST_LIST_MB
from engine.files.lists.source import ListFile
from engine.files.loading import open_bytes
from engine.files.samples import SAMPLES, open_sample


def show_file_menus() -> None:
    with blocks.menu("Samples", 380, ":material/location_city:"):
        for name, description in SAMPLES.items():
            with st.container(gap=None):
                label = f"**{unmarked(name.replace('-', ' ').capitalize())}**"
                choose = session.action(_open_sample, name)
                st.button(
                    label, key=f"sample-{name}", type="tertiary", icon=":material/arrow_forward:", on_click=choose
                )
                st.caption(unmarked(description))
    with blocks.menu("Upload", 380, ":material/upload:"):
        _upload_menu()
    with blocks.menu("Save", 300, ":material/download:"):
        _save_menu()


def _open_sample(name: str) -> None:
    blocks.close_menu("Samples")
    session.workspace().open(open_sample(name))


def _upload_menu() -> None:
    key = f"upload-{st.session_state.get('uploads', 0)}"
    label = "A customer list (Excel, CSV, ODS or GeoJSON), or a saved scenario"
    st.file_uploader(label, key=key, on_change=session.action(_open_upload, key))
    st.checkbox("Keep the current settings", key="keep-settings", persist_state="session")
    st.caption(
        f"A list may have {MOST_CUSTOMERS:,} customers and {MOST_LIST_MB} MB. A latitude and a longitude are enough; "
        "weights, time windows and sites are optional. You see what was understood before anything changes."
    )
    st.download_button("CSV template", template_csv(), "lastleg-template.csv", "text/csv", on_click="ignore")


def _open_upload(key: str) -> None:
    upload = st.session_state[key]
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1  # empties the uploader for the next file
    blocks.close_menu("Upload")
    if upload is None:
        return
    if isinstance(opened := open_bytes(upload.getvalue(), upload.name), ListFile):
        begin_preview(opened)
    else:
        replace_scenario(opened)


def _save_menu() -> None:
    work = session.workspace()

    def rename(name: str) -> None:
        work.edit(work.scenario.model_copy(update={"name": name.strip() or work.scenario.name}))

    st.text_input("Name", **session.mirror("scenario-name", work.scenario.name, rename))
    stem = file_stem(work.scenario.name)
    downloads = (
        ("Scenario, with its settings", lambda: work.scenario.to_json(), f"{stem}.json", "application/json"),
        ("Places only (CSV)", lambda: places_csv(work.scenario), f"{stem}.csv", "text/csv"),
        ("Places only (Excel)", lambda: places_xlsx(work.scenario), f"{stem}.xlsx", MIME_TYPE),
    )
    for label, contents, name, mime in downloads:
        st.download_button(label, contents, name, mime, on_click="ignore", width="stretch")
