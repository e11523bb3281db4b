"""The sweep's design, its estimated time and its start."""

from dataclasses import replace
from typing import Any

import streamlit as st

from orsched.analysis.numbers import parse_numbers
from orsched.analysis.sweep import design as designs
from orsched.analysis.sweep.design import PARAMETERS, Design
from orsched.analysis.sweep.estimate import estimate, measure_pace
from orsched.analysis.sweep.running import Sweep, run_sweep
from orsched.generated.samples import HARD_SAMPLE, SAMPLES
from orsched.model import Day, InputError
from orsched.model.words import listing
from orsched.planning.paper_model import PAPER_METHODS
from orsched.planning.work import Work
from orsched.resources import cores
from orsched.solvers import METHODS, Settings, paper
from orsched.solvers.loading import packages
from orsched.solvers.settings import EVOLUTIONARY
from orsched.ui.controls import remembered
from orsched.ui.jobs import Job
from orsched.ui.progress import POLL_SECONDS
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.text import plain

JOB = "Sweeping"
_PACE_JOB = "Timing the solver"
_NOTHING = ""
_METHOD_KEY = "sweep method"
_RATES = {"pc": "0.2, 0.5, 0.8", "pm": "0.05, 0.3, 0.6"}
# The first of each is the one that shows most, and the sweep opens on it.
_SUGGESTED = {
    "memetic": {"iterations": "1, 2, 6", "population": "2, 8, 32", **_RATES},
    "paper": {"population": "4, 10, 30, 100", "iterations": "10, 50, 250, 2000", **_RATES},
}


def show_controls(session: Session) -> None:
    own = session.work.settings
    method = remembered(
        session, st.selectbox, "Method", _opening_method(session.work),
        key=_METHOD_KEY, options=EVOLUTIONARY, format_func=METHODS.get,
    )  # fmt: skip
    first, first_values = _parameter(session, method, "Vary", list(_SUGGESTED[_family(method)]))
    second, second_values = _parameter(session, method, "And", [_NOTHING, *(n for n in PARAMETERS if n != first)])
    base = replace(own, time_limit=None, aim="least-cost") if method == own.method else Settings(method, seed=own.seed)
    with st.container(horizontal=True):
        seeds = remembered(
            session, st.number_input, "Seeds", designs.DEFAULT_SEEDS, key="sweep seeds", min_value=2, max_value=100,
            help="Each setting runs once with each seed.",
        )  # fmt: skip
        if base.resolved().iterations is None and "iterations" not in (first, second):
            seconds = remembered(
                session, st.number_input, "Seconds a run", designs.RUN_SECONDS, key="sweep seconds",
                min_value=0.1, max_value=60.0, step=0.5, format="%.1f",
            )  # fmt: skip
            base = replace(base, time_limit=seconds)
    try:
        texts = {name: text for name, text in ((first, first_values), (second, second_values)) if name}
        varied = {name: parse_numbers(text, PARAMETERS[name]) for name, text in texts.items()}
        design = Design(base, varied, seeds)
    except InputError as error:
        st.error(plain(error))
        return
    _offer(session, design)


def _opening_method(work: Work) -> str:
    """Memetic's settings show little on a day that it proves, so there the sweep opens on the paper's algorithm."""
    if work.settings.method in PAPER_METHODS:
        return work.settings.method
    least = work.result_for("least-cost")
    unproven = least and least.method == "memetic" and least.status != "optimal" and not work.adjusted
    return "memetic" if unproven or _is_hard_sample(work) else "paper"


def _is_hard_sample(work: Work) -> bool:
    return work.title == SAMPLES[HARD_SAMPLE].title


def offer_hard_day(session: Session) -> None:
    def load() -> None:
        loading.load_sample_named(session, HARD_SAMPLE)
        session.tab.next_page = None
        session.visitor.state("choices", dict[str, Any]).pop(_METHOD_KEY, None)
        if job := session.jobs.pop(JOB, None):
            job.stop.set()

    if not _is_hard_sample(session.work):
        st.caption(f"{METHODS['memetic']} reaches the optimum of most days with any setting. To see its costs differ:")
        undo = "A generated sample. Your own days stay as they are."
        st.button("Load a hard day", on_click=load, width="stretch", help=undo)


def day_for(method: str, day: Day) -> Day:
    """The day as this method can plan it."""
    return day if method == "memetic" else paper.stripped(day)


def _family(method: str) -> str:
    return "memetic" if method == "memetic" else "paper"


def _parameter(session: Session, method: str, label: str, names: list[str]) -> tuple[str, str]:
    name = remembered(
        session, st.selectbox, label, names[0], key=f"sweep {_family(method)} {label}", options=names,
        format_func=lambda name: PARAMETERS.get(name, "Nothing else"),
    )  # fmt: skip
    if name == _NOTHING:
        return name, ""
    return name, remembered(
        session, st.text_input, f"Values of {PARAMETERS[name]}", _SUGGESTED[_family(method)][name],
        key=f"sweep {_family(method)} {name}", label_visibility="collapsed",
    )  # fmt: skip


def _offer(session: Session, design: Design) -> None:
    method = design.base.method
    day = day_for(method, session.work.day)

    def task(job: Job) -> Sweep:
        def report(sweep: Sweep) -> None:
            job.report(len(sweep.runs) / design.runs, f"{len(sweep.runs)} of {design.runs} runs done", sweep)

        job.report(0, "Finding the lower bound…")
        return run_sweep(day, design, stop=job.stop, progress=report, repeatable=False)

    if st.button("Run the sweep", icon=":material/play_arrow:", type="primary", width="stretch"):
        session.start(JOB, Job(JOB, task, compiled=[*packages(method), *packages("memetic")]))
    _estimate(session, day, design)
    if method != "memetic" and (obstacles := paper.obstacles(session.work.day)):
        st.caption(
            "This method cannot honour all of the day's rules. The sweep leaves those rules out.",
            help=plain(f"Left out: {listing(obstacles)}."),
        )


def _estimate(session: Session, day: Day, design: Design) -> None:
    method, pace = design.base.method, None
    if not design.timed:
        job = session.jobs.get(_PACE_JOB)
        if job is None or job.inputs != (day, method):
            job = Job(_PACE_JOB, lambda _: measure_pace(day, method), (day, method), packages(method, prove=False))
            session.start(_PACE_JOB, job)
        if job.running:
            _await(job, design)
            return
        if job.error:
            st.error(plain(job.error))
            return
        pace = job.result
    st.caption(f"{estimate(design, pace, cores())} A sweep may have up to {designs.MAX_RUNS:,} runs.")


@st.fragment(run_every=POLL_SECONDS)
def _await(job: Job, design: Design) -> None:
    if not job.running:
        st.rerun()
    st.caption(f"{design.runs:,} runs. Estimating the time…")
