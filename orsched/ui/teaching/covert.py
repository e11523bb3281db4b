"""The chapter on COVERT, one decision at a time."""

import streamlit as st

from orsched.analysis.teaching.example import Chromosome
from orsched.analysis.teaching.steps import Decision, cost_of, covert_decisions, improved
from orsched.kernels.paper.covert import LOOK_AHEAD
from orsched.model import Day
from orsched.model.words import number
from orsched.ui.session import Session
from orsched.ui.teaching import pictures
from orsched.ui.teaching.lesson import Lesson
from orsched.ui.teaching.parts import generation_heading, show_pair, show_plan

_INDEX = rf"\text{{index}} = \frac{{w}}{{p}}\cdot\max\left(0,\;1-\frac{{\text{{slack}}}}{{{LOOK_AHEAD}\,p}}\right)"


def show(session: Session, lesson: Lesson) -> None:
    decisions = covert_decisions(lesson.day, lesson.covert_input)
    if lesson.frame == 0:
        _show_idea(session, lesson)
        return
    if lesson.frame > len(decisions):
        show_outcome(session, lesson, "COVERT: before and after", lesson.covert_input)
        return
    day, decision = lesson.day, decisions[lesson.frame - 1]
    title = f"COVERT reorders each room: decision {lesson.frame} of {len(decisions)}"
    generation_heading(session, lesson, title, _words(day, decision), child=True)
    table, chart = st.columns(2, gap="large")
    with table:
        st.html(_index_table(day, decision))
        st.latex(_INDEX)
        st.markdown("Slack is *d* − *t* − *p*, or 0 if that is less.")
    with chart:
        so_far = _after(lesson.covert_input, decisions[: lesson.frame])
        show_plan(lesson, so_far, "After this decision", "covert", selected=decision.chosen)


def _show_idea(session: Session, lesson: Lesson) -> None:
    words = (
        "COVERT, for **cost over time**, is a rule of thumb for the order within one room. Whenever the room is free, "
        "it gives each waiting case an **index**, and the largest goes next."
    )
    generation_heading(session, lesson, "COVERT puts one room in order", words, child=True)
    rule, chart = st.columns(2, gap="large")
    with rule, st.container(key="lesson_notes"):
        st.latex(_INDEX)
        st.markdown(
            "- **Heavy, short cases first.** *w*/*p* is a case's weight for each unit of its duration.\n"
            "- **But only once it matters.** Its **slack** is how long it can still wait, and end by closing time.\n"
            f"- With a slack of {LOOK_AHEAD} times its duration or more, a case scores 0. With none, it scores *w*/*p*."
        )
    with chart:
        show_plan(lesson, lesson.covert_input, "Before COVERT", "covert")


def _after(chromosome: Chromosome, decisions: list[Decision]) -> Chromosome:
    lists = chromosome.lists
    for decision in decisions:
        waiting = [case for case in decision.indexes if case != decision.chosen]
        lists[decision.room] = [*decision.placed, decision.chosen, *waiting]
    return Chromosome.of_lists(lists)


def _words(day: Day, decision: Decision) -> str:
    room = day.rooms[decision.room]
    moment = f"**{room.name}** is free at *t* = {decision.time}, and closes at *d* = {room.close}."
    if decision.tied:
        return f"{moment} Cases tie for the largest index, so the first goes next: **case {decision.chosen}**."
    return f"{moment} **Case {decision.chosen}** has the largest index, so it goes next."


def _index_table(day: Day, decision: Decision) -> str:
    rows, largest = [], decision.indexes[decision.chosen]
    for case, index in decision.indexes.items():
        waiting = day.cases[case - 1]
        slack = max(0, day.rooms[decision.room].close - decision.time - waiting.duration)
        figures = map(number, (waiting.duration, waiting.weight, slack))
        cells = [pictures.genes([case]), *figures, pictures.bar(index / (largest or 1), f"{index:.3f}")]
        rows.append(("first" if case == decision.chosen else "", cells))
    headers = ("Waiting case", "Duration (<i>p</i>)", "Weight (<i>w</i>)", "Slack", "Index")
    return pictures.table(headers, rows, "dense" if len(rows) > 8 else "large" if len(rows) < 6 else "")


def show_outcome(session: Session, lesson: Lesson, title: str, before: Chromosome) -> None:
    after = improved(lesson.day, before)
    old, new = cost_of(lesson.day, before), cost_of(lesson.day, after)
    if new < old:
        change = f"The cost falls from {number(old)} to **{number(new)}**."
    elif new > old:
        change = f"The cost rises from {number(old)} to **{number(new)}**: COVERT is a rule of thumb, kept regardless."
    else:
        change = f"The cost stays at **{number(new)}**."
    words = f"{change} No case changes room. This local step is what makes a genetic algorithm memetic."
    generation_heading(session, lesson, title, words, child=True)
    stages = (("Before", before), ("After", after))
    strips = (pictures.labelled(name, pictures.strip(chromosome, rooms_apart=True)) for name, chromosome in stages)
    st.html(f'<div class="snug">{"".join(strips)}</div>')
    show_pair(lesson, *stages)
