"""A day's optimum, found once in the background for the lessons and the playground to measure against."""

import streamlit as st

from orsched.model import Day
from orsched.solvers import Result, solve
from orsched.solvers.loading import packages
from orsched.ui.jobs import Job
from orsched.ui.progress import show_job
from orsched.ui.session import Session

_JOB = "optimum"
_QUICK_SECONDS = 0.4


def best_known(session: Session, day: Day) -> Result | None:
    """None until the solver has ended. A page that calls this also calls `show_search`."""
    if _JOB not in session.visitor.jobs or session.visitor.jobs[_JOB].inputs != day:
        _start(session, day)
    job = session.visitor.jobs[_JOB]
    return None if job.running else job.result


def show_search(session: Session, best: Result | None) -> None:
    """The solver's progress, or a way to try again. `best` is what the page was drawn with."""
    job = session.visitor.jobs[_JOB]
    running = job.running
    show_job(job)
    if not job.running and (running or job.result is not best):
        st.rerun()
    if not running and not (best and best.status == "optimal"):
        st.button("Solve again", on_click=_start, args=(session, job.inputs))


def name_of(best: Result) -> str:
    return "The proven optimum" if best.status == "optimal" else "The solver's best, not proven,"


def _start(session: Session, day: Day) -> None:
    job = Job("Finding the optimum", lambda job: solve(day, stop=job.stop), day, packages("memetic"))
    session.visitor.start(_JOB, job).wait(0 if job.waiting else _QUICK_SECONDS)
