"""Solving the current work in the background, and taking the result when it comes."""

from dataclasses import asdict

from orsched.solvers import Result, solve
from orsched.ui.jobs import Job
from orsched.ui.session import Session

JOB = "solve"


def start(session: Session) -> None:
    work = session.work

    def task(job: Job) -> Result:
        return solve(work.day, **asdict(work.settings), stop=job.stop)

    session.start(JOB, Job("Solving", task, work))


def collect(session: Session) -> None:
    pass


def watch(session: Session) -> None:
    pass


def current_result(session: Session) -> Result | None:
    """The plan for today's list and rules. Where there is none, the page gets a Solve button instead."""
    return session.work.result if session.work.plan_fits else None
