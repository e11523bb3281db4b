"""Inputs for the paper's settings, as the lesson and the experiment ask for them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from orsched.solvers import Settings
from orsched.ui.controls import bound
from orsched.ui.session import Session


def show_settings(
    session: Session, settings: Settings, apply: Callable[[Settings], None], most_population: int, most_iterations: int
) -> None:
    def change(name: str, value: float) -> None:
        apply(replace(settings, **{name: value}))  # type: ignore[arg-type]

    for name, label, least, most, step, meaning in (
        ("population", "Population size", 2, most_population, 1, "How many plans evolve together."),
        ("iterations", "Iterations", 1, most_iterations, 10, "The most generations to run."),
        ("pc", "Pc", 0.0, 1.0, 0.05, "Children in each generation, as a share of the population."),
        ("pm", "Pm", 0.0, 1.0, 0.05, "Mutants in each generation, as a share of the population."),
        ("seed", "Seed", 0, 999_999, 1, "Another seed gives other random choices."),
    ):
        look = {"min_value": least, "max_value": most, "step": step, "help": meaning, "width": 160}
        value = type(least)(getattr(settings, name))
        bound(session, st.number_input, label, value, partial(change, name), key=f"paper {name}", **look)
