"""A job on a page: its progress, its partial results and its Stop button."""

from collections.abc import Callable

import streamlit as st

from orsched.ui.jobs import Job
from orsched.ui.text import plain

POLL_SECONDS = 0.5
_USUAL_WAIT_SECONDS = 8


def show_job(job: Job | None, live: Callable[[Job], None] | None = None) -> None:
    """While the job runs, follow it and call `live` to draw its partial result. When it ends, the page runs again."""
    if job and job.running:
        _follow(job, live)
    elif job and job.error:
        st.error(plain(job.error))


@st.fragment(run_every=POLL_SECONDS)
def _follow(job: Job, live: Callable[[Job], None] | None) -> None:
    if not job.running:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(job.fraction, plain(_status(job)))
        st.button(
            "Stop",
            key=f"stop {job.title}",
            icon=":material/stop:",
            on_click=job.stop.set,
            help="End now and keep the best found so far.",
        )
    if live and job.partial is not None:
        live(job)


def _status(job: Job) -> str:
    if job.stop.is_set():
        return "Stopping…"
    if not job.waiting:
        return job.text or f"{job.title}…"
    if job.seconds < _USUAL_WAIT_SECONDS:
        return "Preparing the solver…"
    return f"Compiling the solver ({job.seconds:.0f} s). This happens once after installing and takes about a minute."
