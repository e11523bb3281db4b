"""Solving the current work in the background, and taking the result when it comes."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from orsched.charts.convergence import convergence
from orsched.model import metrics
from orsched.model.words import count, number
from orsched.planning.comparison import against_booking
from orsched.planning.first_plan import first_plan, kernels_for
from orsched.planning.sentences import COST_NAMES, difference_text
from orsched.planning.solving import replan, solve_any_method
from orsched.planning.work import Work
from orsched.solvers import Progress, Result, Settings
from orsched.ui.jobs import Job
from orsched.ui.progress import POLL_SECONDS, show_job
from orsched.ui.session import Session
from orsched.ui.widgets import show_chart

JOB = "solve"
SOLVE, REPLAN = "Solve", "Re-plan"
_QUICK_SECONDS = 0.4


@dataclass(frozen=True)
class Request:
    """What a run was started on. The label names it for undo."""

    work: Work
    label: str
    max_changes: int | None


def start(session: Session, label: str = SOLVE, max_changes: int | None = None) -> None:
    work = session.work
    method: Callable[..., Result] = replan if label == REPLAN else solve_any_method

    def task(job: Job) -> Result:
        history: list[Progress] = []

        def report(step: Progress) -> None:
            history.append(step)
            job.report(_fraction(step, work.settings.resolved()), f"Solving: best cost {number(step.best)}", history)

        return method(work, max_changes=max_changes, progress=report, stop=job.stop)

    def stand_in(job: Job) -> Result | None:
        planned = work.result_for(work.settings.aim) or label != SOLVE  # such a plan stays until the solver is ready
        return None if planned else first_plan(work, max_changes, job.stop)

    job = session.start(JOB, Job("Solving", task, Request(work, label, max_changes), kernels_for(work), stand_in))
    job.wait(0 if job.waiting else _QUICK_SECONDS)  # a quick answer needs no progress bar
    collect(session)


def start_if_unplanned(session: Session) -> None:
    """A list with no plan is solved unasked, but only once: a run that failed or was stopped is not repeated."""
    with session.lock:
        if session.work.result is None and session.work.cases and JOB not in session.jobs:
            start(session)


def running(session: Session) -> bool:
    return JOB in session.jobs and session.jobs[JOB].running


def collect(session: Session) -> None:
    """Take a finished run's plan, and drop a run that later changes have made pointless."""
    with session.lock:
        if (job := session.jobs.get(JOB)) is None:
            return
        ended, asked, work = not job.running, job.inputs.work, session.work
        if _overtaken(asked, work):
            if work.result and (job.result or not ended):
                session.news.append("The plan changed while the solver ran, so that run was dropped.")
            session.jobs.pop(JOB).stop.set()
        elif ended and job.result:
            _take(session, session.jobs.pop(JOB).result, job.inputs)
        elif ended and job.error and job.inputs.max_changes is not None:
            # Only this request failed, and its control may be far down the page, where only messages stay in view.
            session.errors.append(job.error)
            del session.jobs[JOB]
        elif ended and _inputs(asked) != _inputs(work):
            del session.jobs[JOB]  # its error is about other inputs


def watch(session: Session) -> None:
    """On any page, run again when the solver ends."""
    if (job := session.jobs.get(JOB)) and (
        job.running or job.result or (job.error and job.inputs.max_changes is not None)
    ):
        _await(job)


def show_progress(session: Session, height: int = 260) -> None:
    def live(job: Job) -> None:
        curve = convergence(list(job.partial), cost_name=COST_NAMES[job.inputs.work.day.objective], height=height)
        show_chart(curve, "live curve", "The cost at each iteration so far")

    show_job(session.jobs.get(JOB), live)


def solve_button(session: Session) -> None:
    reason = "The solver is running." if running(session) else None if session.work.cases else "The list has no cases."
    st.button(
        SOLVE,
        key="solve",
        type="primary",
        icon=":material/play_arrow:",
        on_click=start,
        args=(session,),
        disabled=bool(reason),
        help=reason,
    )


def current_result(session: Session) -> Result | None:
    """The plan for today's list and rules. Where there is none, the page gets a Solve button instead."""
    if session.work.plan_fits:
        return session.work.result
    if session.work.on_papers_model:
        st.info("The present plan is for the paper's model, and this needs one that keeps your rules.")
        st.button(REPLAN, type="primary", on_click=start, args=(session, REPLAN), disabled=running(session))
        show_progress(session)
        return None
    st.info("There is no plan yet for the present list and rules.")
    solve_button(session)
    show_progress(session)
    return None


@st.fragment(run_every=POLL_SECONDS)
def _await(job: Job) -> None:
    if not job.running:
        st.rerun()


def _fraction(step: Progress, settings: Settings) -> float:
    by_time = step.seconds / settings.time_limit if settings.time_limit else 0
    return max(by_time, step.iteration / settings.iterations if settings.iterations else 0)


def _inputs(work: Work) -> tuple[object, ...]:
    return work.day, work.settings


def _overtaken(asked: Work, work: Work) -> bool:
    """Whether the run's plan would undo an edit, belong to another list, or be less up to date than the present."""
    if work.result is not asked.result:
        return True
    if work.result is None:
        return _inputs(work) != _inputs(asked)
    return work.plan_fits and work.day != asked.day


def _take(session: Session, result: Result, request: Request) -> None:
    before = session.work.shown
    work = session.work.with_result(result, request.work.settings)
    if before is None:
        session.amend(work)
        return
    session.commit(work, request.label)
    if request.label == REPLAN:
        moved = len(metrics.changed_cases(before.plan, result.plan))
        effect = difference_text(before.day, before.plan, result.day, result.plan)
        session.news.append(f"Re-planned with {count(moved, 'case') if moved else 'no case'} moved: {effect}.")
    elif request.max_changes is not None and (comparison := against_booking(work)):
        session.news.append(comparison.sentence)
    else:
        session.news.append(f"Solved in {result.seconds:.1f} s. {(work.shown or result).verdict}.")
