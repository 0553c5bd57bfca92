"""One assumption, with fields for the planner's own figure and range."""

from collections.abc import Callable

import streamlit as st

from dashboard import session
from dashboard.widgets import blocks
from engine import InputError, Scenario
from engine.model.ranges import ranges_of
from engine.model.setting_keys import type_in, value_of
from engine.model.settings.catalogue import GROUP_TITLES
from engine.model.settings.fields import CLOCK
from engine.model.wording import listed, significant
from engine.report.rounding import span
from engine.report.text import escape, escape_markdown, unit_in
from engine.studies.sweeps.axes import SHARE, Axis, axis_named
from engine.workspace import estimates
from engine.workspace.estimates import Estimate

_UNITS = {SHARE: "%", CLOCK: "h:min"}


def show_estimate_form(
    key: str, finding: str = "", prefix: str = "own", then: Callable[[], None] = lambda: None
) -> None:
    """Two forms for one setting need different values of `prefix`. `then` is called once a change is accepted.

    `finding` continues a sentence that starts with the setting's name.
    """
    work = session.workspace()
    scenario, form = work.scenario, f"{prefix}-{key}"
    axis, typed = axis_named(key, scenario), estimates.estimate_of(scenario, key)
    # The fields keep a refused entry. They start afresh once one is accepted, or when Undo changes the estimate.
    draft = f"{session.widget_key(form)}-{hash(typed)}"
    fields, refusal = [f"{draft}-{name}" for name in Estimate._fields], f"refusal-{draft}"

    def accept(edited: Scenario) -> None:
        work.edit(edited)
        session.reset_widget(form)
        then()
        work.reassess(session.pool())

    def submit() -> None:
        try:
            accept(estimates.with_estimate(work.scenario, key, Estimate(*map(st.session_state.__getitem__, fields))))
        except InputError as error:
            st.session_state[refusal] = str(error)

    def reset() -> None:
        accept(estimates.without_estimate(work.scenario, key))

    with st.container(key=f"estimate-{form}"), st.form(f"form-{form}"):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="small"):
            st.html(_description(scenario, axis, finding))
            for field, label, text, hint in zip(
                fields, _labels(scenario, axis), typed, _hints(scenario, axis), strict=True
            ):
                width = 150 if field == fields[0] else 90
                st.text_input(label, text, key=field, placeholder=hint, width=width, persist_state="session")
            help = "A figure alone makes it certain. With a low and a high value, it is the likeliest one."
            st.form_submit_button("Use", help, session.action(submit), key=f"use-{form}")
            has_preset = scenario.region and type_in(key) is None
            help = "Goes back to the preset's value and range." if has_preset else "Removes your range."
            is_typed = key in scenario.ranges
            st.form_submit_button(
                "Reset", help, session.action(reset), key=f"reset-{form}", type="tertiary", disabled=not is_typed
            )
        if refusal in st.session_state:
            blocks.callout("error", "Not used", st.session_state[refusal].splitlines())


def _labels(scenario: Scenario, axis: Axis) -> tuple[str, str, str]:
    unit = _UNITS.get(axis.unit) or unit_in(axis.unit, scenario.settings.prices.currency)
    return escape_markdown(f"Your figure ({unit})" if unit else "Your figure"), "Low", "High"


def _hints(scenario: Scenario, axis: Axis) -> Estimate:
    """The present value and range, which the empty fields show in grey."""
    value = value_of(scenario, axis.key)
    low, high = _rounded_range(scenario, axis)
    return Estimate(*(estimates.as_typed(axis, each) for each in (value, low, high)[: 3 if low < high else 1]))


def _rounded_range(scenario: Scenario, axis: Axis) -> tuple[float, float]:
    """A preset's range moves with an edited value, which can give it many digits."""
    if axis.key in scenario.ranges:
        return scenario.ranges[axis.key]
    low, high = ranges_of(scenario).get(axis.key, (0, 0))
    return significant(low, 4), significant(high, 4)


def _description(scenario: Scenario, axis: Axis, finding: str) -> str:
    key, currency = axis.key, scenario.settings.prices.currency
    value, (low, high) = axis.format(value_of(scenario, key), currency), _rounded_range(scenario, axis)
    ends = span(axis.format(low, currency), axis.format(high, currency))
    if key not in scenario.ranges:
        state = f"The preset's range is {ends}." if low < high else "It has no range."
    else:
        state = f"Your range is {ends}." if low < high else f"Your figure of {ends} is taken as certain."
    if groups := [GROUP_TITLES[each.group].lower() for each in estimates.followers_of(scenario, key)]:
        state += f" It also holds for {listed(groups)}."
    name, rest = estimates.name_of(scenario, key), finding or f", now {value}."
    return f'<div class="assumption"><p><b>{escape(name)}</b>{escape(rest)}</p><small>{escape(state)}</small></div>'
