"""The frame round every chapter: the choice of chapter, its place in the loop, Back and Next."""

from pathlib import Path

import streamlit as st

from orsched.ui.jobs import Job
from orsched.ui.progress import show_job
from orsched.ui.session import Session
from orsched.ui.teaching import arranging, breeding, covert, loop, problem, selection, setup, tuned, whole_run
from orsched.ui.teaching.lesson import CHAPTERS, KERNELS, Lesson

_STYLE = Path(__file__).with_name("lesson.css")
_JOB = "lesson"
_SHOW = {
    "The problem": problem.show,
    "The loop": loop.show,
    "Chromosome": arranging.show_chromosome,
    "COVERT": covert.show,
    "Roulette": selection.show_roulette,
    "Crossover": breeding.show_crossover,
    "Mutation": breeding.show_mutation,
    "Selection": selection.show_next_population,
    "Whole run": whole_run.show,
    "Beat the solver": arranging.show_challenge,
    "The tuned method": tuned.show,
}


def show_lesson(session: Session) -> None:
    lesson = session.visitor.state("lesson", Lesson)
    st.html(_STYLE)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="lesson_bar"):
        _choose_chapter(lesson)
        st.container(key="lesson_place").html(loop.you_are_here(lesson))
        with (example := st.popover("Example", key="example", on_change="rerun")):
            if example.open:
                setup.show(session, lesson)
        st.button("Back", on_click=lesson.back, disabled=lesson.chapter == CHAPTERS[0], shortcut="Left")
        at_end = lesson.chapter == CHAPTERS[-1]
        st.button("Next", on_click=lesson.forward, disabled=at_end, shortcut="Right", type="primary")
    if lesson.ready:
        _SHOW[lesson.chapter](session, lesson)
    else:
        _await_kernels(session, KERNELS[lesson.chapter])


def _choose_chapter(lesson: Lesson) -> None:
    """Each chapter has a box of its own, so no box keeps the focus from the arrow keys or echoes an earlier choice."""
    key = f"chapter {lesson.chapter}"
    st.selectbox(
        "Chapter",
        CHAPTERS,
        CHAPTERS.index(lesson.chapter),
        lambda name: f"{CHAPTERS.index(name) + 1}. {name}",
        key=key,
        on_change=lambda: lesson.open(st.session_state[key]),
        label_visibility="collapsed",
        width=200,
    )


def _await_kernels(session: Session, packages: tuple[str, ...]) -> None:
    job = session.visitor.jobs.get(_JOB)
    if job is None or job.inputs != packages or (job.stop.is_set() and st.button("Open the chapter")):
        job = session.visitor.start(_JOB, Job("Preparing the chapter", lambda job: None, packages, packages))
    show_job(job)
    if not job.running and not job.stop.is_set():
        del session.visitor.jobs[_JOB]
        st.rerun()
