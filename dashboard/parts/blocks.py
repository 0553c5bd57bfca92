"""Small pieces of page. All text passed to them is shown as it is, so users' text is safe here."""

from collections.abc import Callable, Iterable
from typing import Any, Literal

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import session
from dashboard.words import inert

Tone = Literal["note", "warning", "error"]


def title(text: str, subtitle: str) -> None:
    st.html(f'<div class="title"><h1>{inert(text)}</h1><p>{inert(subtitle)}</p></div>')


def heading(text: str, hint: str = "", colour: str | None = None) -> None:
    st.html(f'<div class="heading"><h3>{swatch(colour)}{inert(text)}</h3><p>{inert(hint)}</p></div>')


def swatch(colour: str | None) -> str:
    return f'<span class="swatch" style="background: {colour}"></span>' if colour else ""


def callout(tone: Tone, headline: str, lines: Iterable[str]) -> None:
    """Nothing is shown without lines."""
    if items := "".join(f"<li>{inert(line)}</li>" for line in lines):
        st.html(f'<div class="callout {tone}"><strong>{inert(headline)}</strong><ul>{items}</ul></div>')


def figures(items: Iterable[tuple[str, str, str]]) -> None:
    """Tiles of a label, a value and a remark."""
    tiles = (
        f"<div><span>{inert(label)}</span><b>{inert(value)}</b><small>{inert(remark)}</small></div>"
        for label, value, remark in items
    )
    st.html(f'<div class="figures">{"".join(tiles)}</div>')


def empty_state(headline: str, advice: str) -> None:
    st.html(f'<div class="empty"><h2>{inert(headline)}</h2><p>{inert(advice)}</p></div>')


def menu(label: str, width: int, icon: str | None = None) -> DeltaGenerator:
    """A popover that `close_menu` can shut. Streamlit's own open state can be undone by a redraw in passing."""
    key = f"menu-{label}-{st.session_state.get(f'closings-{label}', 0)}"
    return st.popover(label, icon=icon, key=key).container(width=width)


def close_menu(label: str) -> None:
    st.session_state[f"closings-{label}"] = st.session_state.get(f"closings-{label}", 0) + 1


def chart(figure: go.Figure, key: str, on_click: Callable[[int], None] | None = None) -> None:
    """`on_click` gets the `customdata` of a mark that is clicked.

    Bars get a legend of ours: Plotly's, when it wraps anew in a resized window, can cover the first bar.
    """

    def clicked() -> None:
        """It is also called for a redrawn chart. That is no action, and must not clear a message."""
        for point in st.session_state[f"figure-{key}"].selection.points[-1:]:
            if on_click and "customdata" in point:
                session.action(on_click, point["customdata"])()

    choosing: dict[str, Any] = {"on_select": clicked, "selection_mode": "points"} if on_click else {}
    config = {"displaylogo": False, "showSendToCloud": False, "modeBarButtons": [["toImage", "resetScale2d"]]}
    with st.container(key=f"chart-{key}", gap=None):
        if bars := [trace for trace in figure.data if trace.type == "bar" and trace.name]:
            entries = "".join(f"<span>{swatch(bar.marker.color)}{inert(bar.name)}</span>" for bar in bars)
            st.html(f'<div class="chart-legend">{entries}</div>')
        st.plotly_chart(figure, key=f"figure-{key}", theme=None, config=config, **choosing)
