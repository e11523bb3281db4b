"""The solver's settings, in the sidebar."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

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
# The field, its label, its step and its help. `Settings` checks the ranges, so that a bad value gets its message.
_FIELDS: tuple[tuple[str, str, float, str], ...] = (
    ("population", "Population size", 1, "How many plans evolve together. More gives variety, and slower iterations."),
    ("iterations", "Iterations", 1, "The most iterations. Memetic needs 5 to 20; the paper's algorithm, hundreds."),
    ("pc", "Pc", 0.05, "The crossover rate, from 0 to 1: how much of each generation is bred from two parents."),
    ("pm", "Pm", 0.05, "The mutation rate, from 0 to 1: how much of each generation gets a random change."),
    ("time_limit", "Time limit", 1.0, "The most seconds to run. The solver ends sooner once its plan is proven best."),
    ("seed", "Seed", 1, "The same seed and number of iterations, with no time limit, give the same plan."),
)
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

    bound(
        session, st.selectbox, "Method", settings.method, set_method,
        key="method", options=list(METHODS), format_func=METHODS.get, help=_METHOD_HELP,
    )  # fmt: skip
    if settings.method not in EVOLUTIONARY:
        return
    with st.grid(2, min_column_width=80, gap="xsmall"):
        for name, label, usual_step, meaning in _FIELDS:
            step = _PAPER_ITERATIONS_STEP if name == "iterations" and settings.method != "memetic" else usual_step
            value = getattr(settings.resolved(), name)
            bound(
                session, _number_input, label, None if value is None else type(step)(min(value, _LARGEST_SHOWN)),
                partial(set_field, name), key=name, step=step, placeholder="No limit", help=meaning,
            )  # fmt: skip
    defaults = Settings(settings.method, aim=settings.aim)
    st.button("Use the defaults", type="tertiary", on_click=commit, args=(defaults,), disabled=settings == defaults)


def _number_input(label: str, **options: Any) -> None:
    """One that can be emptied, which gives the method's default."""
    st.number_input(label, value=None, format="%g" if isinstance(options["step"], float) else None, **options)
