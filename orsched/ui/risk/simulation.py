"""The assumptions, and the current plan's risk under them."""

import streamlit as st

from orsched.analysis.risk.simulation import Risk, simulate
from orsched.analysis.tables import risk_rows
from orsched.application.commands import decide
from orsched.charts.risk import chance_text, risk_gantt
from orsched.model import metrics
from orsched.model.limits import MAX_CV
from orsched.model.words import number
from orsched.solvers import Result
from orsched.ui import progress, solving
from orsched.ui.controls import bound
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import page_width, show_chart, show_table

JOB = "Simulating"
_WORTH_WAITING_SECONDS = 2
_STARTS = {True: "May start before its planned time", False: "Never starts before its planned time"}


def choose_assumptions(session: Session) -> None:
    def set_cv(cv: float) -> None:
        session.do(decide, "Change the coefficient of variation", cv=round(cv, 6))

    bound(
        session, st.number_input, "Coefficient of variation", float(session.work.decisions.cv), set_cv, key="risk cv",
        width=190, min_value=0.0, max_value=float(MAX_CV), step=0.05,
        help="How uncertain a duration is: its standard deviation over its mean. At 0.3, eight in ten cases listed "
        "at 100 minutes take from 66 to 140. A case's own value, from the list's cv column, comes first.",
    )  # fmt: skip
    bound(
        session, st.selectbox, "If its room and surgeon are ready, a case", session.work.decisions.early_starts,
        lambda early: session.do(decide, "Change the rule for early starts", early_starts=early), key="risk starts",
        options=list(_STARTS), format_func=_STARTS.get, width=310,
        help="Earliest starts, surgeons' arrivals and pinned starts hold either way.",
    )  # fmt: skip


def show_update(session: Session) -> None:
    """A run that was started here, or the offer of one where the plan was made on other assumptions."""
    if session.work.out_of_date and not solving.running(session):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("This plan was made with other settings, prices or variation.", width="content")
            solving.solve_button(session)
    solving.show_progress(session, 160)


def simulated(session: Session, result: Result) -> Risk | None:
    """The plan's risk. It takes a moment, unless the kernels are still compiling: then the page shows progress."""
    inputs = result.day, result.plan, session.work.assumptions
    job = session.jobs.get(JOB)
    if job is None or job.inputs != inputs:
        job = session.start(JOB, Job(JOB, lambda _: simulate(*inputs), inputs, compiled=["risk"]))
        job.wait(0 if job.waiting else _WORTH_WAITING_SECONDS)
    progress.show_job(job)
    if not (job.running or job.result) and st.button("Simulate", icon=":material/play_arrow:", type="primary"):
        del session.jobs[JOB]
        st.rerun()
    return job.result


def show_risk(risk: Risk) -> None:
    _figures(risk)
    show_chart(risk_gantt(risk, width=page_width(), height=470), "risk", "Gantt chart with each room's risk")
    st.caption(f"After each room's list: its chance of running late, and its expected overtime. {risk.method}")
    show_table(risk_rows(risk), "risk")


def _figures(risk: Risk) -> None:
    day, planned = risk.day, metrics.figures(risk.day, risk.plan)
    worst = max(risk.rooms, key=lambda room: room.expected_overtime)
    shown = {
        "Expected overtime": day.span_text(round(risk.expected_overtime, 1 if day.plain_units else None)),
        "Planned overtime": day.span_text(planned.overtime),
        "Expected weighted cost": number(round(risk.expected_cost, 1)) if day.objective == "weighted" else None,
        "Expected late rooms": f"{risk.expected_late_rooms:.1f} of {len(day.rooms)}",
        "Chance of a late room": chance_text(risk.any_late_probability),
        "Most at risk": plain(worst.name) if worst.expected_overtime else None,
    }
    with st.container(horizontal=True, gap="medium", width="content"):
        for label, value in shown.items():
            if value:
                st.metric(label, value, width="content")
