"""Solving the current work in the background, and taking the result when it comes."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from orsched.charts.convergence import convergence
from orsched.model.changes import changes, tally
from orsched.model.words import number
from orsched.planning.comparison import against_booking
from orsched.planning.first_plan import first_plan, kernels_for
from orsched.planning.paper_model import PaperPlan
from orsched.planning.sentences import difference_text, minimised
from orsched.planning.solving import replan, solve_any_method
from orsched.planning.work import Work
from orsched.solvers import Progress, Result, Settings
from orsched.ui.expectation import page_expectation
from orsched.ui.jobs import Job
from orsched.ui.plan.runs import record_run
from orsched.ui.progress import POLL_SECONDS, show_job
from orsched.ui.session import Session
from orsched.ui.widgets import show_chart

JOB = "solve"
SOLVE, REPLAN = "Solve", "Re-plan"
_QUICK_SECONDS = 0.4


@dataclass(frozen=True)
class Request:
    """What a run was started on. The label names it for undo. One that `completes` a change shares its undo step."""

    work: Work
    label: str
    max_changes: int | None
    completes: bool = False


def start(session: Session, label: str = SOLVE, max_changes: int | None = None, completes: bool = False) -> None:
    work = session.work
    method: Callable[..., Result] = replan if label == REPLAN else solve_any_method
    hints = {"start": work.plan} if completes and not work.on_papers_model else {}

    def task(job: Job) -> Result:
        histories: dict[str, list[Progress]] = {}

        def report(step: Progress) -> None:
            aim = step.aim
            histories.setdefault(aim, []).append(step)
            text = "Solving: weighing the changes" if aim == "practical" else f"Solving: best cost {number(step.best)}"
            job.report(_fraction(step, work.settings.resolved()), text, (aim, histories[aim]))

        return method(work, max_changes=max_changes, progress=report, stop=job.stop, **hints)

    def stand_in(job: Job) -> Result | None:
        planned = work.result_for(work.settings.aim) or label != SOLVE  # such a plan stays until the solver is ready
        return None if planned else first_plan(work, max_changes, job.stop)

    job = session.start(
        JOB, Job("Solving", task, Request(work, label, max_changes, completes), kernels_for(work), stand_in)
    )
    job.wait(0 if job.waiting else _QUICK_SECONDS)  # a quick answer needs no progress bar
    collect(session)


def change_and_solve(session: Session, work: Work, label: str) -> None:
    """One step of undo, which is taken back if the changed work has no plan. The search begins at the present plan."""
    session.commit(work, label)
    start(session, label, completes=True)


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
        elif ended and job.error and _is_own_request(job.inputs):
            # Only this request failed, and its control may be far down the page, where only messages stay in view.
            if job.inputs.completes and work is asked:
                session.undo()
            session.errors.append(job.error)
            del session.jobs[JOB]
        elif ended and _inputs(asked) != _inputs(work):
            del session.jobs[JOB]  # its error is about other inputs


def watch(session: Session) -> None:
    """On any page, run again when the solver ends."""
    if (job := session.jobs.get(JOB)) and (job.running or job.result or (job.error and _is_own_request(job.inputs))):
        _await(job)


def show_progress(session: Session, height: int = 260) -> None:
    def live(job: Job) -> None:
        aim, history = job.partial
        curve = convergence(list(history), cost_name=minimised(job.inputs.work.day, aim), height=height)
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


def _is_own_request(request: Request) -> bool:
    return request.completes or request.max_changes is not None


def _inputs(work: Work) -> tuple[object, ...]:
    return work.day, work.settings, work.terms


def _overtaken(asked: Work, work: Work) -> bool:
    """Whether the run's plan would undo an edit, belong to another list, or be less up to date than the present."""
    if work.result is not asked.result or work.settings.aim != asked.settings.aim:
        return True
    if work.result is None:
        return _inputs(work) != _inputs(asked)
    return work.plan_fits and work.day != asked.day


def _take(session: Session, result: Result, request: Request) -> None:
    record_run(session, request.work, result, REPLAN if request.label == REPLAN else "")
    before = session.work.shown
    work = session.work.with_result(result, request.work.settings, request.work.terms)
    if before is None:
        session.amend(work)
        return
    if request.completes and session.history.undo_label == request.label:
        session.amend(work)
    else:
        session.commit(work, request.label)
    if request.label == REPLAN:
        expect = None if isinstance(before, PaperPlan) else page_expectation(session)
        effect = difference_text(before.day, before.plan, result.day, result.plan, expect)
        session.news.append(f"Re-planned with {tally(changes(result.day, before.plan, result.plan))}: {effect}.")
    elif request.completes and (comparison := against_booking(work, page_expectation(session))):
        session.news.append(comparison.sentence)
    else:
        session.news.append(f"Solved in {result.seconds:.1f} s. {(work.shown or result).verdict}.")
