"""What a sweep found, and adopting one of its settings."""

from dataclasses import replace
from typing import Literal

import streamlit as st

from orsched.analysis.sweep.running import Sweep, Tried
from orsched.analysis.tables import sweep_rows
from orsched.application.commands import decide
from orsched.charts.sweep import MOST_CURVES, curves_chart, spread_chart
from orsched.model.words import number
from orsched.solvers import METHODS, Settings
from orsched.ui import progress
from orsched.ui.session import Session
from orsched.ui.sweep.controls import JOB, day_for
from orsched.ui.text import plain
from orsched.ui.widgets import page_width, show_chart, show_table

_SIDE_BY_SIDE = 1500
_MOST_BUTTONS = 24


def show_results(session: Session) -> None:
    job = session.jobs.get(JOB)
    progress.show_job(job, live=lambda job: _charts(job.partial, "so far"))
    if job and job.result and job.result.runs:
        _findings(session, job.result)
    elif not (job and job.running):
        st.info(
            "Which settings matter on this day? Choose one or two, then run the sweep. Each setting "
            "runs with several seeds, so that a real difference can be told from luck."
        )


def _findings(session: Session, sweep: Sweep) -> None:
    design = sweep.design
    if sweep.day != day_for(design.base.method, session.work.day):
        st.warning("Out of date: the list or the rules have changed since this sweep.")
    stopped = f"Stopped after {len(sweep.runs)} of {design.runs} runs." * (len(sweep.runs) < design.runs)
    st.markdown(f"**{plain(sweep.verdict)}** {stopped}")
    _charts(sweep, "sweep")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("Adopt, best first:", width="content")
        for tried in sweep.ranked[:_MOST_BUTTONS]:
            kind: Literal["primary", "secondary"] = "primary" if tried is sweep.best else "secondary"
            st.button(plain(design.name(tried.settings)), type=kind, on_click=_adopt, args=(session, sweep, tried))
    show_table(sweep_rows(sweep), "sweep")
    curves = f" The curves are those of the best {MOST_CURVES} settings." * (len(sweep.tried) > MOST_CURVES)
    st.caption(
        f"{METHODS[design.base.method]}, each run on one core; {sweep.yardstick} is {number(sweep.bound)}. "
        "Settings that tie on cost are ranked by when they reached it. "
        f"A difference is within the noise unless a permutation test on the runs' ranks finds it (5% level).{curves}"
    )


def _charts(sweep: Sweep, key: str) -> None:
    with st.container(horizontal=page_width() >= _SIDE_BY_SIDE):
        with st.container():
            show_chart(spread_chart(sweep), f"{key} spread", "Cost and run time of each setting")
        with st.container():
            show_chart(curves_chart(sweep), f"{key} curves", "Convergence curve of each setting")


def _adopt(session: Session, sweep: Sweep, tried: Tried) -> None:
    own, method, name = session.work.settings, sweep.design.base.method, sweep.design.name(tried.settings)
    base = own if own.method == method else Settings(method, seed=own.seed)
    settings = replace(base, **sweep.design.values(tried.settings))
    with session.attempt():
        session.do(decide, f"Adopt {name}", settings=settings)
        session.news.append(f"Adopted: {METHODS[method]}, {name}. Solve on the Plan page to use it.")
