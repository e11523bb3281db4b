"""The tab that plans every day of the loaded file."""

from dataclasses import replace

import streamlit as st

from orsched.analysis.tables import many_days_rows, problem_rows
from orsched.analysis.what_if.many_days import ManyDays, plan_days
from orsched.charts.many_days import overtime_by_day
from orsched.export.table import csv_bytes
from orsched.model import Day, InputError
from orsched.model.words import count
from orsched.planning.sentences import COST_NAMES
from orsched.solvers import Settings
from orsched.ui import progress
from orsched.ui.controls import remembered
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.surgery_list.state import file_days
from orsched.ui.text import plain
from orsched.ui.widgets import download, show_chart, show_table

JOB = "Planning every day"


def show(session: Session) -> None:
    if not (days := file_days(session)):
        st.info("This needs a file with several dates. Upload one, or pick the sample of one week.")
        st.page_link("pages/surgery_list.py", label="Go to the surgery list", icon=":material/arrow_forward:")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        objective = remembered(
            session, st.selectbox, "Plan for the least", session.work.setup.objective, key="days objective", width=200,
            options=list(COST_NAMES), format_func=COST_NAMES.get,
            help="The plan with the least weighted cost need not have the least overtime.",
        )  # fmt: skip
        days = {date: replace(day, objective=objective) if isinstance(day, Day) else day for date, day in days.items()}
        st.button(
            f"Plan all {len(days)} days",
            icon=":material/play_arrow:",
            type="primary",
            on_click=_start,
            args=(session, days),
        )
        st.caption("Each day as the file has it, under the current rules.")
    job = session.jobs.get(JOB)
    progress.show_job(job, live=lambda job: _chart(job.partial, "days so far"))
    if job and job.result:
        if job.inputs != _comparable(days):
            st.warning("Out of date: the file, the rules or the objective have changed since. Plan the days again.")
        _results(job.result, len(job.inputs))


def _start(session: Session, days: dict[str, Day | InputError]) -> None:
    settings, assumptions = Settings(seed=session.work.settings.seed), session.work.assumptions

    def task(job: Job) -> ManyDays:
        def report(many: ManyDays) -> None:
            job.report(many.done / len(days), f"{many.done} of {len(days)} days done", many)

        return plan_days(days, settings, assumptions=assumptions, stop=job.stop, progress=report)

    session.start(JOB, Job(JOB, task, _comparable(days)))


def _comparable(days: dict[str, Day | InputError]) -> dict[str, Day | str]:
    return {date: day if isinstance(day, Day) else str(day) for date, day in days.items()}


def _chart(many: ManyDays, key: str) -> None:
    if many.days:
        st.markdown(f"**{plain(many.summary)}** {plain(many.hindsight or '')} {plain(many.caveat or '')}")
        show_chart(overtime_by_day(many), key, "Booked and planned overtime by day")


def _results(many: ManyDays, dates: int) -> None:
    _chart(many, "overtime by day")
    show_undone(many, dates)
    if many.days:
        show_table(many_days_rows(many), "days")


def show_undone(many: ManyDays, dates: int) -> None:
    """The days that have no result. The reasons are text, since a table would cut them short."""
    if many.done < dates:
        st.caption(f"Stopped after {many.done} of {dates} days.")
    if not (rows := problem_rows(many)):
        return
    label = f"{count(len(rows), 'day')} could not be read or planned"
    with st.expander(label, expanded=True, icon=":material/warning:"):
        st.text("\n".join(f"{row['Date']}: {row['Reason']}" for row in rows))
        download("Download the reasons", lambda: csv_bytes(rows), "days-not-planned.csv")
