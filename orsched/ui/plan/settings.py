"""The solver's settings, in the sidebar."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from orsched.analysis.runs import settings_effect
from orsched.application.commands import decide
from orsched.solvers import METHODS, Settings
from orsched.solvers.settings import EVOLUTIONARY
from orsched.ui.controls import bound
from orsched.ui.session import Session

_METHOD_HELP = (
    "Memetic finds the best plans, keeps every rule and proves its result. The paper's algorithm and the genetic "
    "algorithm follow the published method, on its simpler model of the day. "
    "The other three place the cases one by one, as baselines."
)
# By field, the label and the step. `Settings` checks the ranges, so that a bad value gets its message.
_IN_VIEW = {
    "population": ("Population size", 1),
    "iterations": ("Iterations", 1),
    "pc": ("Pc", 0.05),
    "pm": ("Pm", 0.05),
}
_FURTHER = {"time_limit": ("Time limit", 1.0), "seed": ("Seed", 1)}
_PAPER_ITERATIONS_STEP = 50
_LARGEST_SHOWN = 2**53 - 1  # a browser's largest whole number


def show_solver_settings(session: Session) -> None:
    settings = session.work.settings

    def commit(changed: Settings) -> None:
        with session.attempt():
            session.do(decide, "Change the solver's settings", settings=changed)

    def set_field(name: str, value: Any) -> None:
        changes: dict[str, Any] = {name: getattr(Settings(), name) if value is None else value}
        commit(replace(session.work.settings, **changes))

    def set_method(method: str) -> None:
        # One method's rates and limits do not suit another.
        work = session.work
        commit(work.following(replace(work.decisions, settings=Settings(method, seed=work.settings.seed))).settings)

    def show_fields(fields: Mapping[str, tuple[str, float]]) -> None:
        if settings.method not in EVOLUTIONARY:
            return
        with st.grid(2, min_column_width=80, gap="xsmall"):
            for name, (label, usual_step) in fields.items():
                step = _PAPER_ITERATIONS_STEP if name == "iterations" and settings.method != "memetic" else usual_step
                value = getattr(settings.resolved(), name)
                bound(
                    session, _number_input, label, None if value is None else type(step)(min(value, _LARGEST_SHOWN)),
                    partial(set_field, name), key=name, step=step, placeholder="No limit",
                )  # fmt: skip

    show_fields(_IN_VIEW)
    with st.container(gap="xsmall", key="settings-effect"):
        if (result := session.work.shown) and not session.work.out_of_date and (effect := settings_effect(result)):
            st.caption(effect)
        st.page_link("pages/solver_settings.py", label="See what each setting does", icon=":material/tune:")
    with st.expander("Method and limits", expanded=settings.method not in EVOLUTIONARY):
        bound(
            session, st.selectbox, "Method", settings.method, set_method,
            key="method", options=list(METHODS), format_func=METHODS.get, help=_METHOD_HELP,
        )  # fmt: skip
        show_fields(_FURTHER)
        defaults = Settings(settings.method, aim=settings.aim)
        st.button("Use the defaults", type="tertiary", on_click=commit, args=(defaults,), disabled=settings == defaults)


def _number_input(label: str, **options: Any) -> None:
    """One that can be emptied, which gives the method's default."""
    st.number_input(label, value=None, format="%g" if isinstance(options["step"], float) else None, **options)
