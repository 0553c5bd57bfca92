"""Changes to a scenario, as plain functions that know nothing of Streamlit."""
