"""What several chapters show: a heading, the choice of generation and child, and a chromosome's Gantt chart."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from orsched.analysis.teaching.example import Chromosome
from orsched.analysis.teaching.steps import cost_of, plan_of
from orsched.charts.teaching import gene_gantt
from orsched.model.words import number
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.teaching.lesson import Lesson
from orsched.ui.widgets import page_width, show_chart

NO_CHILD = "Pc is too small to give a child. Raise it under Example."
_OWN = "Yours"


def heading(title: str, words: str) -> DeltaGenerator:
    """Returns the title's row, which has room for controls."""
    with st.container(key="lesson_words", gap="xsmall"):
        row = st.container(horizontal=True, vertical_alignment="center")
        row.subheader(title, anchor=False)
        st.markdown(words)
    return row


def generation_heading(session: Session, lesson: Lesson, title: str, words: str, child: bool = False) -> None:
    """With the choice of generation and, if asked, of the child to follow."""
    with heading(title, words):
        if child:
            _choose_child(session, lesson)
        if _on_own(lesson):
            return
        bound(
            session,
            st.selectbox,
            "Generation",
            lesson.generation_number,
            lambda number: lesson.open_generation(number, lesson.chapter),
            key="generation",
            options=range(1, len(lesson.trace.generations) + 1),
            format_func="Generation {}".format,
            label_visibility="collapsed",
            width=160,
        )


def _on_own(lesson: Lesson) -> bool:
    return lesson.chapter == "COVERT" and (lesson.covert_on_own or not lesson.birth)


def _choose_child(session: Session, lesson: Lesson) -> None:
    children: dict[str, int | None] = {birth.child.name: at for at, birth in enumerate(lesson.generation.births)}
    if lesson.chapter == "COVERT":
        children[_OWN] = None
    if not children:
        return
    current = _OWN if _on_own(lesson) else list(children)[lesson.child]
    bound(
        session,
        st.selectbox,
        "Child",
        current,
        lambda name: lesson.follow(children[name]),
        key="child",
        options=list(children),
        format_func=lambda name: "Your chromosome" if name == _OWN else f"Child {name}",
        label_visibility="collapsed",
        width=180,
    )


def show_plan(
    lesson: Lesson,
    chromosome: Chromosome,
    name: str,
    key: str,
    *,
    beside: Chromosome | None = None,
    share: float = 0.5,
    selected: int | None = None,
    on_click: Callable[[list[dict[str, Any]]], None] | None = None,
) -> None:
    """The chromosome's cost and Gantt chart, in `share` of the page's width, on the same axis as `beside`."""
    st.markdown(f"## {name}: weighted cost {number(cost_of(lesson.day, chromosome))}", anchors=False)
    other = plan_of(lesson.day, beside) if beside else None
    figure = gene_gantt(lesson.day, plan_of(lesson.day, chromosome), int(page_width() * share), selected, other)
    show_chart(figure, key, f"Gantt chart of the chromosome {chromosome}", on_click)


def show_pair(lesson: Lesson, *plans: tuple[str, Chromosome]) -> None:
    """Two named chromosomes side by side."""
    for at, (column, (name, chromosome)) in enumerate(zip(st.columns(2, gap="large"), plans, strict=True)):
        with column:
            show_plan(lesson, chromosome, name, f"pair {at}", beside=plans[1 - at][1])
