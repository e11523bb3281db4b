"""The tab that finds what one more of each resource, recovery bed or room would save."""

import streamlit as st

from orsched.analysis.tables import bottleneck_rows
from orsched.analysis.what_if.adoption import scenario_work
from orsched.analysis.what_if.bottleneck import Bottlenecks, find_bottlenecks
from orsched.model import InputError
from orsched.solvers import Result
from orsched.ui import progress
from orsched.ui.controls import remembered
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.what_if import scenarios
from orsched.ui.widgets import page_width, show_table

JOB = "Trying one more of each"


def show(session: Session) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Find the bottleneck", icon=":material/play_arrow:", type="primary", on_click=_start, args=(session,),
            disabled=not session.work.cases,
        )  # fmt: skip
        st.caption(
            "The day is planned for the least overtime with one more of each resource, one more recovery bed, help for "
            "an overbooked surgeon and a twin of each kind of room, each in turn. "
            "The savings do not add up: adopt one, and ask again."
        )
    job = session.jobs.get(JOB)
    progress.show_job(job, live=lambda job: _table(job.partial, "bottlenecks-so-far"))
    if job and job.result:
        _results(session, job.inputs, job.result)
    elif not ((job and job.running) or session.work.day.resources or session.work.day.recovery_beds):
        st.page_link(
            "pages/rules.py", label="Only rooms are limited so far. Add staff, equipment and beds to the rules",
            icon=":material/arrow_forward:",
        )  # fmt: skip


def _start(session: Session) -> None:
    def task(job: Job, basis: scenarios.Basis) -> Bottlenecks:
        def report(found: Bottlenecks) -> None:
            job.report(len(found.tried) / max(1, found.size), f"{len(found.tried)} of {found.size} tried", found)

        work = basis.work
        return find_bottlenecks(
            work.setup,
            work.cases,
            basis.settings,
            work.plan,
            assumptions=basis.work.assumptions,
            stop=job.stop,
            progress=report,
        )

    scenarios.start_study(session, JOB, task)


def _results(session: Session, basis: scenarios.Basis, found: Bottlenecks) -> None:
    scenarios.warn_if_out_of_date(session, basis)
    st.markdown(f"**{plain(found.summary)}** {plain(found.caveat or '')}")
    if isinstance(found.before, InputError):
        scenarios.show_reason("The day as it is", found.before)
    _table(found, "bottlenecks")
    planned = {one.title: (one, after) for one, after in found.ranking if isinstance(after, Result)}
    if not planned:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = remembered(
            session, st.selectbox, "The day with", next(iter(planned)), key="addition", options=list(planned), width=300
        )
        addition, after = planned[title]
        scenario = scenario_work(basis.work, after, addition.setup)
        scenarios.scenario_buttons(session, basis, scenario, title, "addition")
    scenarios.show_plan(
        after, "addition", page_width(), 430, found.before if isinstance(found.before, Result) else None
    )


def _table(found: Bottlenecks, name: str) -> None:
    if found.tried:
        show_table(bottleneck_rows(found), name)
