"""Comparisons that are pinned, to set later ones against. Nothing here needs Streamlit."""
