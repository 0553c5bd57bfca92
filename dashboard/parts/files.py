"""Open a sample or a file, and save the scenario."""

import streamlit as st

from dashboard import session
from dashboard.words import file_stem, unmarked
from engine.files.customer_csv import places_csv, template_csv
from engine.files.loading import read_bytes
from engine.files.samples import SAMPLES, open_sample


def show_file_menus() -> None:
    with st.popover("Samples", icon=":material/location_city:", key="samples-menu", on_change="rerun"):
        for name, description in SAMPLES.items():
            with st.container(gap=None, width=380):
                label = f"**{unmarked(name.replace('-', ' ').capitalize())}**"
                st.button(label, key=f"sample-{name}", type="tertiary", on_click=session.action(_open_sample, name))
                st.caption(unmarked(description))
    with st.popover("Upload", icon=":material/upload:", key="upload-menu", on_change="rerun"), st.container(width=380):
        _upload_menu()
    with st.popover("Save", icon=":material/download:"), st.container(width=300):
        _save_menu()


def _open_sample(name: str) -> None:
    st.session_state["samples-menu"] = False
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
    st.session_state["upload-menu"] = False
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
