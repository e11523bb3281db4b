"""Solving the current work in the background, and taking the result when it comes."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from orsched.application.commands import take_plan
from orsched.charts.convergence import convergence
from orsched.model import InputError
from orsched.model.changes import MOVED, Change, changes, tally
from orsched.model.words import cases_named, number
from orsched.planning.adjusting import Edit
from orsched.planning.comparison import against_booking
from orsched.planning.paper_model import PaperPlan
from orsched.planning.sentences import difference_text, minimised
from orsched.planning.solving import find_plan, kernels_for, provisional_plan
from orsched.planning.work import Work
from orsched.solvers import Progress, Result, Settings
from orsched.ui.expectation import page_expectation
from orsched.ui.jobs import Job
from orsched.ui.plan.runs import record_run
from orsched.ui.progress import POLL_SECONDS, show_job
from orsched.ui.session import Session
from orsched.ui.visitors import Step
from orsched.ui.widgets import show_chart

JOB = "solve"
SOLVE, REPLAN = "Solve", "Re-plan"
_QUICK_SECONDS = 0.4


@dataclass(frozen=True)
class Asked:
    """What a run was started on. The label names it for undo. One that `completes` a step of undo is part of that."""

    work: Work
    label: str
    max_changes: int | None
    completes: Step | None = None


def start(
    session: Session,
    label: str = SOLVE,
    max_changes: int | None = None,
    completes: Step | None = None,
    *,
    afresh: bool = False,
    refused: str | None = None,
) -> None:
    work = session.work

    def task(job: Job) -> Result:
        histories: dict[str, list[Progress]] = {}

        def report(step: Progress) -> None:
            histories.setdefault(step.aim, []).append(step)
            text = "weighing the changes" if step.aim == "practical" else f"best cost {number(step.best)}"
            job.report(_fraction(step, work.settings.resolved()), f"Solving: {text}", (step.aim, histories[step.aim]))

        return find_plan(
            work,
            replan=label == REPLAN,
            max_changes=max_changes,
            afresh=afresh,
            refused=refused,
            lenient=True,
            progress=report,
            stop=job.stop,
        )

    def stand_in(job: Job) -> Result | None:
        planned = work.result_for(work.settings.aim) or label != SOLVE  # such a plan stays until the solver is ready
        return None if planned else provisional_plan(work, max_changes, job.stop)

    asked = Asked(work, label, max_changes, completes)
    job = session.start(JOB, Job("Solving", task, asked, kernels_for(work), stand_in, holds_clock=True))
    job.wait(0 if job.waiting else _QUICK_SECONDS)  # a quick answer needs no progress bar
    collect(session)


def solve_after(session: Session, edit: Edit, refused: str | None = None) -> None:
    """Solve as part of the change that was just made, which is taken back if it leaves the day no plan."""
    start(session, edit.label, completes=session.last_step, refused=refused)


def start_if_unplanned(session: Session) -> None:
    """A list with no plan is solved unasked, but only once: a run that failed or was stopped is not repeated."""
    with session.lock:
        unplanned = session.work.result is None and session.work.cases and not session.work.facts.closed
        if unplanned and JOB not in session.jobs and session.may_change:
            start(session)
            with st.container(key="unseen-too"):
                watch(session)  # the run may end before the page has drawn its progress


def replanned_moves(session: Session) -> list[Change]:
    """The cases that a re-plan moved, for as long as its plan stands."""
    plan, moved = session.state("re-plan", dict[str, Any]).get("last", (None, []))
    return moved if plan == session.work.plan else []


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
            try:
                _take(session, job.result, job.inputs)
                del session.jobs[JOB]
            except InputError as error:  # it stays as a run that failed, so that it is not tried again unasked
                job.result, job.error = None, f"The plan could not be saved. {error}"
        elif ended and job.error and _is_own_request(job.inputs):
            # Only this request failed, and its control may be far down the page, where only messages stay in view.
            if job.inputs.completes and job.inputs.completes is session.last_step:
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


def _is_own_request(asked: Asked) -> bool:
    return bool(asked.completes) or asked.max_changes is not None


def _inputs(work: Work) -> tuple[object, ...]:
    return work.day, work.settings, work.pricing


def _overtaken(asked: Work, work: Work) -> bool:
    """Whether the run's plan would undo an edit, belong to another list, or be less up to date than the present."""
    if work.plan != asked.plan or work.settings.aim != asked.settings.aim:
        return True
    if work.result is None:
        return _inputs(work) != _inputs(asked)
    return work.plan_fits and work.day != asked.day


def _take(session: Session, result: Result, asked: Asked) -> None:
    record_run(session, asked.work, result, REPLAN if asked.label == REPLAN else "")
    before, step = session.work.shown, session.last_step
    work = session.do(take_plan, asked.label, result, asked.work).work
    if session.last_step is not step and (before is None or asked.completes):
        session.join_steps(step if before is None else asked.completes)  # a first plan is no step of its own
    if before is None:
        return
    if asked.label == REPLAN:
        expect = None if isinstance(before, PaperPlan) else page_expectation(session)
        effect = difference_text(before.day, before.plan, result.day, result.plan, expect)
        found = changes(result.day, before.plan, result.plan)
        session.state("re-plan", dict[str, Any])["last"] = result.plan, [one for one in found if one.kind == MOVED]
        session.news.append(f"Re-planned with {tally(found)}: {effect}.")
    elif asked.completes and (comparison := against_booking(work, page_expectation(session))):
        session.news.append(comparison.sentence)
    else:
        kept = f" Your moves by hand stand: {cases_named(sorted(work.by_hand))}." if work.by_hand else ""
        session.news.append(f"Solved in {result.seconds:.1f} s. {(work.shown or result).verdict}.{kept}")
    if lost := sorted(asked.work.by_hand.intersection(result.day.case_by_id) - work.by_hand):
        session.news.append(f"Moved from where you had put them: {cases_named(lost)}.")
