"""The opening chapter: what is to be planned, and what a plan costs."""

import math

import streamlit as st

from orsched.analysis.teaching.example import Chromosome
from orsched.model.words import count
from orsched.ui.session import Session
from orsched.ui.teaching import pictures
from orsched.ui.teaching.lesson import Lesson
from orsched.ui.teaching.parts import heading, show_plan


def show(session: Session, lesson: Lesson) -> None:
    day = lesson.day
    cases, rooms = len(day.cases), len(day.rooms)
    heading(
        f"The problem: {count(cases, 'case')}, {count(rooms, 'operating room')}, one closing time",
        f"Give each case a room and a place in that room's order. The rooms close at *d* = {day.rooms[0].close}. "
        "A case that ends later costs its **weight** (*w*) for each unit of time that it is late. "
        "Which plan costs least?",
    )
    listed = Chromosome.in_list_order(day)
    chart, sums = st.columns([3, 2], gap="large")
    with chart:
        show_plan(lesson, listed, "In list order", "problem", share=0.6)
    with sums:
        st.html(pictures.cost_table(day, listed))
        plans = math.factorial(cases) * math.comb(cases + rooms - 1, rooms - 1)
        st.container(key="lesson_notes").markdown(
            f"Even this day has **{plans:,}** plans. A real one has far too many to try, so we need a way to search."
        )
