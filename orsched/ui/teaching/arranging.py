"""The chapters in which the student arranges the cases: Chromosome, and Beat the solver."""

from typing import Any

import streamlit as st

from orsched.analysis.teaching.example import Chromosome
from orsched.analysis.teaching.steps import cost_of
from orsched.charts import style
from orsched.charts.gantt import clicked_case
from orsched.charts.teaching import gene_colour
from orsched.model import Day
from orsched.model.words import number
from orsched.solvers import Result
from orsched.ui import optimum
from orsched.ui.controls import bound, remembered
from orsched.ui.session import Session
from orsched.ui.teaching import pictures
from orsched.ui.teaching.lesson import Arrangement, Lesson
from orsched.ui.teaching.parts import heading, show_plan


def show_chromosome(session: Session, lesson: Lesson) -> None:
    day, own = lesson.day, lesson.own
    heading(
        "A plan is a string of numbers",
        f"The first {len(day.cases)} numbers put the cases in order. The round **partition symbols** say where each "
        "room's list ends. Such a string is a **chromosome**, and each of its numbers a **gene**.",
    )
    _show_genes(day, own)
    chart, sums = st.columns([3, 2], gap="large")
    with chart:
        _show_clickable_plan(lesson, own, "This plan", 0.6)
    with sums:
        bound(
            session,
            st.text_input,
            "Or type a chromosome",
            str(own.chromosome),
            lambda text: own.set(Chromosome.parse(text, day)),
            key="typed chromosome",
        )
        st.html(pictures.cost_table(day, own.chromosome))


def show_challenge(session: Session, lesson: Lesson) -> None:
    day, attempt = lesson.day, lesson.attempt
    best = optimum.best_known(session, day)
    with heading("Beat the solver", _standing(cost_of(day, attempt.chromosome), best)):
        reveal = remembered(session, st.toggle, "Show the solver's plan", False, key="reveal")
    answer = Chromosome.of_plan(day, best.plan) if best and reveal else None
    _show_genes(day, attempt)
    yours, solvers = st.columns(2, gap="large")
    with yours:
        _show_clickable_plan(lesson, attempt, "Your plan", 0.5, answer)
    with solvers:
        optimum.show_search(session, best)
        if answer:
            show_plan(lesson, answer, "The solver's plan", "optimum", beside=attempt.chromosome)
        else:
            st.html(pictures.cost_table(day, attempt.chromosome))


def _standing(cost: float, best: Result | None) -> str:
    yours = f"Your plan costs **{number(cost)}**."
    if best is None:
        return f"{yours} Arrange the cases to bring that down."
    proven = best.status == "optimal"
    if cost > best.cost:
        return f"{yours} {optimum.name_of(best)} is **{number(best.cost)}**: {number(cost - best.cost)} to go."
    if proven:
        return f"{yours} :green-background[**That is the proven optimum. No plan can do better.**]"
    return f"{yours} You have {'beaten' if cost < best.cost else 'matched'} the solver's best, which is not proven."


def _show_genes(day: Day, arrangement: Arrangement) -> None:
    """The genes are buttons, so a chromosome can be edited by mouse, finger or keyboard."""
    chromosome, picked = arrangement.chromosome, arrangement.picked
    rules = [f".st-key-gene_{case} button {{background:{gene_colour(case)} !important}}" for case in chromosome.order]
    rules += [
        f".st-key-gene_{chromosome.order[at]} {{margin-left:1.4cqw}}"
        for at in chromosome.symbols
        if 0 < at < len(day.cases)
    ]
    rules.append(f".st-key-gene_{picked} button {{outline:4px solid {style.SELECTED} !important}}")
    rules.append(f".st-key-lesson_genes {{--genes:{len(day.cases) + len(day.rooms)}}}")
    st.html(f"<style>{' '.join(rules)}</style>")
    with st.container(horizontal=True, wrap=False, gap="xxsmall", vertical_alignment="center", key="lesson_genes"):
        for case in chromosome.order:
            st.button(str(case), key=f"gene_{case}", on_click=arrangement.pick, args=(case,))
        st.html(pictures.strip(Chromosome((), chromosome.symbols)))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        words = "Click a case, then another to swap them" if picked is None else f"Swap case {picked} with another case"
        st.markdown(f"{words}, or move it to the end of", width="content")
        for at, room in enumerate(day.rooms):
            st.button(room.name, on_click=arrangement.move_picked, args=(at,), disabled=picked is None)


def _show_clickable_plan(
    lesson: Lesson, arrangement: Arrangement, name: str, share: float, beside: Chromosome | None = None
) -> None:
    def clicked(points: list[dict[str, Any]]) -> None:
        if case := clicked_case(points):
            arrangement.pick(int(case))

    # A new key after each edit clears Plotly's selection, so that the same case can be clicked again.
    key = f"{name} {arrangement.edits}"
    show_plan(
        lesson,
        arrangement.chromosome,
        name,
        key,
        beside=beside,
        share=share,
        selected=arrangement.picked,
        on_click=clicked,
    )
