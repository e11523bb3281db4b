"""The tab that replays past days."""

import streamlit as st

from orsched.analysis.what_if.many_days import ManyDays
from orsched.analysis.what_if.replay import METHOD, Hours, replay, replay_caveat, replay_dates, replay_rows
from orsched.charts.many_days import overtime_by_day
from orsched.durations.study import Learning
from orsched.intake.text.values import typed_time
from orsched.model import InputError
from orsched.model.facilities import usual_room
from orsched.model.limits import MAX_DURATION
from orsched.model.words import clock, count
from orsched.solvers import Settings
from orsched.ui import progress
from orsched.ui.controls import remembered
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.what_if.many_days import show_undone
from orsched.ui.widgets import show_chart, show_table

JOB = "Replaying past days"
_USUAL_DAYS = 20
_LEARNING_SHARE = 0.3


def show(session: Session, learning: Learning) -> None:
    try:
        able = replay_dates(learning.cases)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            days = remembered(
                session, st.number_input, "Latest days", min(_USUAL_DAYS, len(able)), key=f"replay days {len(able)}",
                min_value=1, max_value=len(able), width=130,
            )  # fmt: skip
            inputs = (learning, able[-days:], _hours(session, learning))
            label = f"Replay {count(days, 'day')}"
            st.button(label, icon=":material/play_arrow:", type="primary", on_click=_start, args=(session, *inputs))
    except InputError as error:
        st.info(plain(error))
        return
    st.caption(METHOD)
    if (job := session.jobs.get(JOB)) and job.inputs[0] is learning:
        progress.show_job(job, live=lambda job: _chart(job.partial, "replayed so far"))
        if job.result:
            if job.inputs != inputs:
                st.warning("Out of date: the days or the hours have changed since. Replay again.")
            _results(job.result, len(job.inputs[1]))


def _hours(session: Session, learning: Learning) -> Hours:
    """The rooms of the user's own set-up keep any hours of their own."""
    usual, turnover = usual_room(session.work.day.rooms), learning.durations.turnover
    opens, closes = (
        remembered(session, st.text_input, label, clock(time), key=f"replay {label}", width=130)
        for label, time in (("Opening time", usual.open), ("Closing time", usual.close))
    )
    turnover = remembered(
        session, st.number_input, "Turnover", session.work.setup.turnover if turnover is None else turnover,
        key="replay turnover", min_value=0, max_value=MAX_DURATION, width=130,
    )  # fmt: skip
    own = tuple(room for room in session.visitor.workspace.hospital().rooms if room.hours != usual.hours)
    return Hours(typed_time(opens), typed_time(closes), turnover, own)


def _start(session: Session, learning: Learning, dates: list[str], hours: Hours) -> None:
    settings = Settings(seed=session.work.settings.seed, aim="practical")

    def task(job: Job) -> ManyDays:
        def learnt(days: int) -> None:
            job.report(_LEARNING_SHARE * days / len(dates), "Learning from the earlier days…")

        def report(many: ManyDays) -> None:
            share = _LEARNING_SHARE + (1 - _LEARNING_SHARE) * many.done / len(dates)
            job.report(share, f"{many.done} of {len(dates)} days done", many)

        return replay(learning.cases, dates, hours, settings, stop=job.stop, progress=report, learnt=learnt)

    session.start(JOB, Job(JOB, task, (learning, dates, hours)))


def _chart(many: ManyDays, key: str) -> None:
    if many.days:
        st.markdown(f"**{plain(many.summary)}** {plain(replay_caveat(many))}")
        show_chart(overtime_by_day(many, 240), key, "The booking's and the plan's overtime with the actual durations")


def _results(many: ManyDays, dates: int) -> None:
    _chart(many, "replayed")
    show_undone(many, dates)
    if many.days:
        show_table(replay_rows(many), "replay")
