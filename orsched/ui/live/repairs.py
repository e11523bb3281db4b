"""The dialog that offers a few ways to re-plan the rest of the day."""

import streamlit as st

from orsched.analysis.risk.expectation import expecting
from orsched.planning.live.replanning import Repair, repairs, take_repair
from orsched.ui.actions import apply_edit
from orsched.ui.jobs import Job
from orsched.ui.progress import show_job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_lines

JOB = "repairs"
_STEPS_IN_VIEW = 3


def replan_button(session: Session) -> None:
    if st.button("Re-plan", type="primary", disabled=not session.work.day.to_come and session.work.plan_fits):
        work = session.work

        def task(job: Job) -> list[Repair]:
            return repairs(work, expecting(work.assumptions), job.report, job.stop)

        session.start(JOB, Job("Looking for repairs", task, work, holds_clock=True))
        session.tab.dialog = JOB
    if session.tab.dialog == JOB and JOB in session.jobs:
        st.dialog("Re-plan the rest of the day", width=720, on_dismiss=lambda: _close(session))(_offer)(session)


def _close(session: Session) -> None:
    session.tab.dialog = None
    if job := session.jobs.pop(JOB, None):
        job.stop.set()


def _offer(session: Session) -> None:
    if (job := session.jobs.get(JOB)) is None:
        st.rerun()
    if job.running or job.error:
        show_job(job)
        return
    notice = job.inputs.day.span_text(job.inputs.decisions.notice)
    if not job.result:
        st.markdown("No repair was found that lowers the expected overtime or keeps another rule.")
    for number, repair in enumerate(job.result or (), 1):
        if _is_chosen(repair, number):
            apply_edit(session, take_repair, repair)
            _close(session)
            st.rerun()
    st.caption(f"What has happened stands, and no patient is brought forward with less than {notice} of notice.")


def _is_chosen(repair: Repair, number: int) -> bool:
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            gain, title = (plain(text[0].upper() + text[1:]) for text in (repair.gain, repair.title))
            worst = f":orange-badge[Worst effect] **{plain(repair.worst)}**  \n" if repair.worst else ""
            st.markdown(f"{worst}:green-badge[Gain] {gain}  \n{title}", width="stretch")
            chosen = st.button("Use this", f"repair {number}", type="primary")
        st.text("\n".join(repair.steps[:_STEPS_IN_VIEW]))
        if rest := repair.steps[_STEPS_IN_VIEW:]:
            with st.expander(f"{len(rest)} more"):
                show_lines(rest)
    return chosen
