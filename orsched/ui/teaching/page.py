"""The frame round every chapter: the chapter bar, Back and Next."""

from pathlib import Path

import streamlit as st

from orsched.ui import compilation
from orsched.ui.controls import bound
from orsched.ui.jobs import Job
from orsched.ui.progress import show_job
from orsched.ui.session import Session

_STYLE = Path(__file__).with_name("lesson.css")


def kernels_ready(session: Session) -> bool:
    """If they are not, shows the wait."""
    if compilation.finished("paper"):
        return True
    job = session.jobs.get("lesson")
    if job is None or (job.stop.is_set() and st.button("Open the lesson")):
        session.start("lesson", Job("Preparing the lesson", lambda job: None, compiled=["paper"]))
        st.rerun()
    show_job(job)
    return False


def show_lesson(session: Session) -> None:
    # These load Numba, which must wait until the kernels are compiled.
    from orsched.ui.teaching import arranging, breeding, covert, race, selection, setup, whole_run
    from orsched.ui.teaching.lesson import CHAPTERS, Lesson

    lesson = session.state("lesson", Lesson)
    st.html(_STYLE)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        choice = {"options": CHAPTERS, "required": True, "label_visibility": "collapsed"}
        bound(session, st.segmented_control, "Chapter", lesson.chapter, lesson.open, key="chapter", **choice)
        with st.container(horizontal=True, horizontal_alignment="right", gap="xsmall", key="lesson_buttons"):
            with (example := st.popover("Example", key="example", on_change="rerun")):
                if example.open:
                    setup.show(session, lesson)
            at_start = lesson.chapter == CHAPTERS[0]
            st.button("Back", on_click=lesson.back, disabled=at_start, shortcut="Left")
            at_end = lesson.chapter == CHAPTERS[-1]
            st.button("Next", on_click=lesson.forward, disabled=at_end, shortcut="Right", type="primary")
    chapters = (
        arranging.show_chromosome,
        selection.show_roulette,
        breeding.show_crossover,
        covert.show,
        breeding.show_mutation,
        selection.show_next_population,
        whole_run.show,
        arranging.show_challenge,
        race.show,
    )
    chapters[CHAPTERS.index(lesson.chapter)](session, lesson)
