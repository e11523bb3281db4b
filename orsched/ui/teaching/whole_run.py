"""The chapter that plays a whole run, generation by generation."""

import time
from typing import Any

import streamlit as st

from orsched.charts.teaching import run_so_far
from orsched.model.words import count, number
from orsched.solvers import Result
from orsched.solvers.result import STOP_REASONS
from orsched.ui import optimum
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.teaching.lesson import Lesson
from orsched.ui.teaching.parts import heading, show_plan
from orsched.ui.widgets import show_chart

_FRAME_SECONDS = 0.7


def show(session: Session, lesson: Lesson) -> None:
    run, best = lesson.trace, optimum.best_known(session, lesson.day)
    heading(
        "A whole run",
        f"Each dot is a plan. This run stopped after {count(len(run.generations), 'generation')}, because "
        f"**{STOP_REASONS[run.stop_reason]}**. {_ending(run.populations[-1].best.cost, best)}",
    )
    proven = best.cost if best and best.status == "optimal" else None
    player = st.fragment(_player, run_every=_FRAME_SECONDS if lesson.playing else None)
    player(session, lesson, lesson.playing, proven)
    optimum.show_search(session, best)


def _ending(cost: float, best: Result | None) -> str:
    ended = f"It ended at a cost of **{number(cost)}**."
    if best is None:
        return ended
    if cost <= best.cost:
        proven = best.status == "optimal"
        return f"{ended} That is {'the proven optimum' if proven else 'the best known, but not proven'}."
    share = f" ({cost / best.cost - 1:.0%})" if best.cost else ""
    return (
        f"{ended} {optimum.name_of(best)} is **{number(best.cost)}**, so it stopped "
        f"**{number(cost - best.cost)}{share} above** that, and had no way to know."
    )


def _player(session: Session, lesson: Lesson, ticking: bool, proven: float | None) -> None:
    populations = lesson.trace.populations
    last = len(populations) - 1
    at = last if lesson.shown_population is None else lesson.shown_population
    # Clicks and resizes run this too, and must not hurry the film.
    if lesson.playing and time.monotonic() - lesson.shown_at > _FRAME_SECONDS / 2:
        at = min(last, at + 1)
        _scrub(lesson, at, playing=at < last)
    if lesson.playing != ticking or lesson.chapter != "Whole run":
        st.rerun()  # only a run of the whole page starts or stops the timer
    population = populations[at]
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        label, icon = ("Pause", ":material/pause:") if lesson.playing else ("Play", ":material/play_arrow:")
        start = 0 if at == last and not lesson.playing else at
        st.button(label, icon=icon, key="play", width=100, on_click=_scrub, args=(lesson, start, not lesson.playing))
        _show_slider(session, lesson, at, last)
        st.button("Step through this generation", on_click=lesson.open_generation, args=(max(1, at), "Roulette"))
    curve, plan = st.columns([6, 5], gap="large")
    with curve:
        show_chart(run_so_far(populations, at, 400, proven), "run", "Every individual's cost, generation by generation")
    with plan:
        with st.container(horizontal=True, gap="large"):
            st.metric("Generation", f"{at} of {last}", width="content")
            st.metric("Mean cost", number(round(population.mean, 1)), width="content")
            st.metric("Worst cost", number(max(member.cost for member in population.members)), width="content")
            meaning = "The share of the population that has the best cost."
            st.metric("Convergence", f"{population.convergence:.0%}", width="content", help=meaning)
        show_plan(lesson, population.best.chromosome, "The best plan", "best so far", share=0.45)


def _show_slider(session: Session, lesson: Lesson, at: int, last: int) -> None:
    look: dict[str, Any] = {"min_value": 0, "max_value": last, "label_visibility": "collapsed"}
    if lesson.playing:
        # A slow browser sends back an earlier position, which a live slider would take for a drag.
        st.slider("Generation shown", value=at, disabled=True, **look)
    else:
        bound(session, st.slider, "Generation shown", at, lambda new: _scrub(lesson, new), key="scrub", **look)


def _scrub(lesson: Lesson, generation: int, playing: bool = False) -> None:
    lesson.shown_population, lesson.playing, lesson.shown_at = generation, playing, time.monotonic()
