"""Plan for uncertainty: its button, its progress, and its plan beside the ordinary one."""

from dataclasses import replace

import streamlit as st

from orsched.analysis.risk.assumptions import Assumptions
from orsched.analysis.risk.judgement import Judgement
from orsched.analysis.risk.search import plan_for_uncertainty
from orsched.analysis.risk.simulation import Risk
from orsched.analysis.tables import judgement_rows, risk_rows
from orsched.charts.risk import risk_gantt
from orsched.solvers import Progress, Result
from orsched.solvers.settings import DEFAULT_SECONDS
from orsched.ui import progress
from orsched.ui.controls import remembered
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import halves, show_chart, show_table

JOB = "Planning for uncertainty"


def offer(session: Session, current: Result, assumptions: Assumptions) -> None:
    def task(job: Job) -> Judgement:
        def report(step: Progress) -> None:
            job.report(min(1, step.seconds / seconds), "Searching")

        day, plan = current.day, current.plan
        return plan_for_uncertainty(day, plan, assumptions, time_limit=seconds, stop=job.stop, progress=report)

    seconds = remembered(
        session, st.number_input, "Search time (s)", DEFAULT_SECONDS, key="risk seconds", width=140,
        min_value=1, max_value=600,
    )  # fmt: skip
    meaning = "Search for the plan with the least expected cost, under all the rules."
    if st.button("Plan for uncertainty", icon=":material/play_arrow:", type="primary", help=meaning):
        session.start(JOB, Job(JOB, task, session.work))


def judged(session: Session, current: Result, assumptions: Assumptions) -> Judgement | None:
    """The search's outcome, as long as one of its two plans is the current one under the same assumptions."""
    job = session.jobs.get(JOB)
    progress.show_job(job)
    if not (job and job.result):
        return None
    now = current.day, current.plan, assumptions
    if any((risk.day, risk.plan, risk.assumptions) == now for risk in (job.result.ordinary, job.result.robust)):
        return job.result
    st.caption("The last plan for uncertainty was for another plan or other assumptions. Search again to compare.")
    return None


def is_adopted(session: Session) -> bool:
    """Whether the current plan is the one that the search found."""
    job = session.jobs.get(JOB)
    return bool(job and job.result and job.inputs.plan != session.work.plan == job.result.robust.plan)


def show_both(session: Session, current: Result, judgement: Judgement) -> None:
    st.markdown(f"**{plain(judgement.verdict)}**")
    show_table(judgement_rows(judgement), "both-plans")
    beside, width = halves()
    sides = [
        ("Ordinary plan", judgement.ordinary, judgement.robust),
        ("Plan for uncertainty", judgement.robust, judgement.ordinary),
    ]
    with st.container(horizontal=beside):
        for name, risk, other in sides if beside else reversed(sides):  # stacked, the new plan comes first
            _side(session, current, name, risk, other, width)
    st.caption(
        f"Each blue line ends at the room's 90% finish time. Both plans have the same draws, none of which the search "
        f"has seen: {judgement.robust.method}"
    )


def _side(session: Session, current: Result, name: str, risk: Risk, other: Risk, width: int) -> None:
    def adopt() -> None:
        searched_from = session.jobs[JOB].inputs
        adjusted = searched_from.adjusted or risk.plan != searched_from.plan
        work = replace(session.work, result=replace(current, plan=risk.plan), adjusted=adjusted)
        session.commit(work, f"Adopt the {name.lower()}")
        session.news.append(f"Adopted the {name.lower()}. It is now the current plan.")

    with st.container():
        with st.container(horizontal=True, vertical_alignment="center", height=44, border=False):
            st.markdown(f"**{name}**", width="stretch")
            if risk.plan == current.plan:
                st.badge("Current plan", color="gray")
            else:
                st.button("Adopt", key=f"adopt {name}", icon=":material/check:", on_click=adopt)
        show_chart(risk_gantt(risk, beside=other, width=width, height=340), name, f"{name}, with each room's risk")
        show_table(risk_rows(risk), name.lower().replace(" ", "-"))
