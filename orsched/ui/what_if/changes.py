"""The tab that tries shorter turnover, longer cases or a closed room."""

from dataclasses import dataclass

import streamlit as st

from orsched.analysis.tables import comparison_rows
from orsched.analysis.what_if.adoption import scenario_work
from orsched.analysis.what_if.changes import MAX_PERCENT, Variation, plan_change
from orsched.analysis.what_if.trial import Answer
from orsched.model import InputError, metrics
from orsched.model.limits import MAX_DURATION
from orsched.model.words import count
from orsched.planning.sentences import difference_text
from orsched.solvers import Result
from orsched.ui import progress, solving
from orsched.ui.controls import remembered
from orsched.ui.expectation import page_expectation
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.what_if import scenarios
from orsched.ui.widgets import page_width, show_table

JOB = "Planning the change"


@dataclass(frozen=True)
class _Tried:
    name: str
    before: Result
    after: Answer


def show(session: Session) -> None:
    if (current := solving.current_result(session)) is None:
        return
    _controls(session, current)
    job = session.jobs.get(JOB)
    progress.show_job(job)
    if job and job.result:
        _result(session, job.inputs, job.result)
    elif not (job and job.running):
        st.info("What would quicker turnover save? What if cases take longer, or a room is lost? Set one or more.")


def _controls(session: Session, current: Result) -> None:
    day = current.day
    unit = "" if day.plain_units else " (min)"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shorter = remembered(
            session, st.number_input, f"Turnover shorter by{unit}", 0, key="change turnover", width=200,
            min_value=0, max_value=MAX_DURATION, step=5,
            help=f"Comes off the day's turnover of {day.span_text(day.turnover)}, and off any case's own.",
        )  # fmt: skip
        longer = remembered(
            session, st.number_input, "Cases longer by (%)", 0, key="change durations", width=180,
            min_value=0, max_value=MAX_PERCENT, step=5,
        )  # fmt: skip
        closed = remembered(
            session, st.selectbox, "Close a room", "", key="change room", width=200,
            options=["", *day.room_by_name], format_func=lambda name: name or "None",
        )  # fmt: skip
        change = Variation(shorter, longer, (closed,) if closed else ())
        idle = change == Variation()
        st.button(
            "Try it", icon=":material/play_arrow:", type="primary", on_click=_start, args=(session, current, change),
            disabled=idle, help="Set a change first." if idle else None,
        )  # fmt: skip


def _start(session: Session, current: Result, change: Variation) -> None:
    def task(job: Job, basis: scenarios.Basis) -> _Tried:
        before = basis.unchanged(current, job.stop)
        after = plan_change(before.day, change, basis.settings, before.plan, job.stop, job.report)
        return _Tried(change.name(before.day), before, after)

    scenarios.start_study(session, JOB, task)


def _result(session: Session, basis: scenarios.Basis, tried: _Tried) -> None:
    before, after = tried.before, tried.after
    scenarios.warn_if_out_of_date(session, basis)
    if isinstance(after, InputError):
        scenarios.show_reason(tried.name, after)
        return
    expect = page_expectation(session)
    effect = difference_text(before.day, before.plan, after.day, after.plan, expect)
    moved = count(len(metrics.changed_cases(before.plan, after.plan)), "case")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(f'{tried.name}: {effect}, with {moved} moved.')}** {plain(after.verdict)}.")
        scenarios.scenario_buttons(session, basis, scenario_work(basis.work, after), tried.name, "change")
    scenarios.explain_baseline(session, basis, before)
    scenarios.show_plan(after, "change", page_width(), 430, before)
    show_table(comparison_rows({"Before": before, tried.name: after}, expect), "change")
