"""The chapter in which the three methods race on one day."""

from collections.abc import Sequence

import streamlit as st

from orsched.analysis.teaching.race import RUNNERS, Lap, race
from orsched.charts.teaching import race_chart
from orsched.generated.days import paper_day
from orsched.model import Day
from orsched.model.words import number
from orsched.planning.sentences import COST_NAMES
from orsched.solvers import METHODS, paper
from orsched.solvers.loading import packages
from orsched.solvers.result import STOP_REASONS
from orsched.ui.controls import remembered
from orsched.ui.jobs import Job
from orsched.ui.progress import show_job
from orsched.ui.session import Session
from orsched.ui.teaching import pictures
from orsched.ui.teaching.lesson import Lesson
from orsched.ui.teaching.parts import heading
from orsched.ui.text import plain
from orsched.ui.widgets import show_chart

_JOB = "race"
_GENERATED = {
    f"Generated: {cases} cases, {rooms} rooms": (cases, rooms) for cases, rooms in ((60, 6), (30, 4), (200, 10))
}
_LESSON, _PLAN = "The lesson's list", "The list on the Plan page"


def show(session: Session, lesson: Lesson) -> None:
    heading(
        "A race on one day",
        f"**{METHODS['paper']}** is the loop of this lesson, and **{METHODS['ga']}** is that loop without COVERT. "
        f"**{METHODS['memetic']}** makes the Plan page's plans. Each has one core and the same time.",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        days = [*_GENERATED, _LESSON, _PLAN]
        name = remembered(session, st.selectbox, "Day", days[0], key="race day", options=days, width=280)
        each = {"options": (0.1, 0.5, 1, 2, 5), "format_func": "{:g} s".format, "width": 130}
        seconds = remembered(session, st.selectbox, "Time for each", 1, key="race seconds", **each)
        seed = remembered(session, st.number_input, "Seed", 0, key="race seed", min_value=0, step=1, width=130)
        day = paper_day(*_GENERATED[name], seed) if name in _GENERATED else lesson.day
        day = session.work.day if name == _PLAN else day
        inputs = (paper.stripped(day), seconds, seed)
        if st.button("Start the race", icon=":material/play_arrow:") or _JOB not in session.visitor.jobs:
            _start(session, *inputs)
        zoom = remembered(session, st.toggle, "Zoom in on the finish", True, key="race zoom")
    if ignored := paper.obstacles(day):
        st.caption(plain(f"All three ignore the rules that the paper's model lacks: {'; '.join(ignored)}."))
    job = session.visitor.jobs[_JOB]
    show_job(job, live=lambda job: _show_laps(job.inputs[0], job.partial, zoom, "live race"))
    if job.result and not job.running:
        if job.inputs != inputs:
            st.warning("Out of date: start the race again to use these choices.")
        _show_laps(job.inputs[0], job.result, zoom, "race")


def _start(session: Session, day: Day, seconds: float, seed: int) -> None:
    def task(job: Job) -> list[Lap]:
        def progress(laps: list[Lap]) -> None:
            job.report(len(laps) / len(RUNNERS), f"{METHODS[laps[-1].method]} has finished", laps)

        return race(day, seconds, seed, job.stop, progress)

    session.visitor.start(_JOB, Job("Racing", task, (day, seconds, seed), ["paper", *packages("memetic")]))


def _show_laps(day: Day, laps: Sequence[Lap], zoom: bool, key: str) -> None:
    bound = max(lap.lower_bound for lap in laps)
    chart, table = st.columns([1, 1], gap="medium")
    with chart:
        cost_name = COST_NAMES[day.objective]
        show_chart(race_chart(laps, cost_name, 400, zoom), key, "The best cost of each method against time")
    rows = [
        (
            "first" if lap.cost <= bound else "",
            [f"<b>{METHODS[lap.method]}</b>", number(lap.cost), _above(lap.cost, bound), f"{lap.found_at:.3f} s"],
        )
        for lap in laps
    ]
    table.html(pictures.table(("Method", "Cost", "Above bound", "Reached at"), rows))
    stops = "".join(f"\n- {METHODS[lap.method]} stopped because {STOP_REASONS[lap.stop_reason]}." for lap in laps)
    notes = table.container(key=f"lesson_notes {key}")
    notes.markdown(f"No plan can cost less than the lower bound, **{number(bound)}**.\n{stops}")


def _above(cost: float, bound: float) -> str:
    if cost <= bound:
        return "optimal"
    return f"{cost / bound - 1:.2%}" if bound else "–"
