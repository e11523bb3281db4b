"""Expected overtime on a page, which never waits for the compiler."""

import streamlit as st

from orsched.analysis.risk.expectation import expecting
from orsched.model.assumptions import Assumptions
from orsched.planning.sentences import Expect
from orsched.planning.work import Work
from orsched.ui import compilation
from orsched.ui.session import Session

_POLL_SECONDS = 1


def page_expectation(session: Session) -> Expect | None:
    """None for a plan on the paper's model, and until the simulation is compiled."""
    if session.work.on_papers_model or not compilation.finished("risk"):
        return None
    assumptions, kept = session.work.assumptions, session.state("expectations", dict[Assumptions, Expect])
    with session.lock:
        if assumptions not in kept:
            kept.clear()
            kept[assumptions] = expecting(assumptions)
        return kept[assumptions]


def await_expectation(work: Work, expect: Expect | None) -> None:
    """Where the page lacked the figure only for the compiler, run it again when that is done."""
    if work.result and expect is None and not work.on_papers_model:
        _await()


def await_simulation() -> None:
    """Run the page again when the simulation is compiled, if it is not yet."""
    if not compilation.finished("risk"):
        _await()


@st.fragment(run_every=_POLL_SECONDS)
def _await() -> None:
    if compilation.finished("risk"):
        st.rerun()
