"""A provisional plan in the dashboard: its notice, and improving it once the kernels are compiled."""

import streamlit as st

from orsched.model import Plan
from orsched.planning.solving import kernels_for
from orsched.planning.work import Work
from orsched.ui import compilation, solving
from orsched.ui.progress import POLL_SECONDS
from orsched.ui.session import Session


def improve_when_ready(session: Session) -> None:
    """On any page. A plan is improved unasked only once, so that Stop and Undo hold."""
    with session.lock:
        work = session.work
        if not (work.result and work.result.provisional) or solving.running(session) or not session.may_change:
            return
        if not _ready(work):
            _await(work)
        elif _is_due(session):
            _tried(session).append(work.result.plan)
            solving.start(session)


def show_notice(session: Session) -> None:
    work = session.work
    if not (work.result and work.result.provisional) or work.out_of_date or solving.running(session):
        return
    badge = ":orange-badge[:material/hourglass_top: Provisional]"
    if not _ready(work):
        then = "Its plan will then replace this one." if _is_due(session) else "You can then have your plan improved."
        st.markdown(f"{badge} The solver is compiling, which takes about a minute after installing. {then}")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"{badge} The solver is ready now, and may find a better plan. Pins are kept.", width="content")
        label = solving.REPLAN if work.adjusted else solving.SOLVE
        st.button("Improve the plan", on_click=solving.start, args=(session, label))


def _ready(work: Work) -> bool:
    return compilation.finished(*kernels_for(work))


def _is_due(session: Session) -> bool:
    work = session.work
    return not (
        work.adjusted or work.published or work.out_of_date or any(plan is work.plan for plan in _tried(session))
    )


def _tried(session: Session) -> list[Plan]:
    return session.state("provisional plans", list)


@st.fragment(run_every=POLL_SECONDS)
def _await(work: Work) -> None:
    if _ready(work):
        st.rerun()
