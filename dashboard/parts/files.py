"""Open a sample or a file, and save the scenario."""

import streamlit as st

from dashboard import session
from dashboard.parts import blocks
from dashboard.words import file_stem, unmarked
from engine.files.customer_csv import places_csv, template_csv
from engine.files.loading import read_bytes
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
    st.file_uploader("A customer list (CSV), or a saved scenario", key=key, on_change=session.action(_open_upload, key))
    st.checkbox("Keep the current settings", key="keep-settings", persist_state="session")
    st.caption("A latitude and a longitude for each customer are enough. Weights, time windows and sites are optional.")
    st.download_button("CSV template", template_csv(), "lastleg-template.csv", "text/csv", on_click="ignore")


def _open_upload(key: str) -> None:
    work, upload = session.workspace(), st.session_state[key]
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1  # empties the uploader for the next file
    blocks.close_menu("Upload")
    if upload is not None:
        scenario = read_bytes(upload.getvalue(), upload.name)
        if st.session_state["keep-settings"]:
            scenario = scenario.model_copy(update={"settings": work.scenario.settings})
        work.open(scenario)


def _save_menu() -> None:
    work = session.workspace()

    def rename(name: str) -> None:
        work.edit(work.scenario.model_copy(update={"name": name.strip() or work.scenario.name}))

    st.text_input("Name", **session.mirror("scenario-name", work.scenario.name, rename))
    stem = file_stem(work.scenario.name)
    downloads = (
        ("Scenario, with its settings", lambda: work.scenario.to_json(), f"{stem}.json", "application/json"),
        ("Places only (CSV)", lambda: places_csv(work.scenario), f"{stem}.csv", "text/csv"),
    )
    for label, contents, name, mime in downloads:
        st.download_button(label, contents, name, mime, on_click="ignore", width="stretch")
