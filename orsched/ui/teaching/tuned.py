"""The chapter on what the tuned method does differently, on the plans of the chapters before."""

import streamlit as st

from orsched.analysis.teaching.example import Chromosome
from orsched.analysis.teaching.steps import Individual, cost_of, improved
from orsched.analysis.teaching.tuned import POPULATION, Fate, RoomCrossover, TunedSteps
from orsched.model.words import cases_named, count, listing, number
from orsched.solvers import METHODS
from orsched.solvers.result import STOP_REASONS
from orsched.ui import optimum
from orsched.ui.session import Session
from orsched.ui.teaching import pictures
from orsched.ui.teaching.lesson import TUNED_FRAMES, Lesson
from orsched.ui.teaching.parts import heading, show_pair, show_plan

_CHILD = "Child"
_MOST_ROWS = 10


def show(session: Session, lesson: Lesson) -> None:
    if lesson.frame == TUNED_FRAMES - 1:
        _show_proof(session, lesson)
        return
    steps = TunedSteps(lesson.day, lesson.settings.seed)
    first, second = lesson.birth.parents if lesson.birth else lesson.trace.populations[0].members[:2]
    crossing = steps.crossover(first, second)
    if lesson.frame == 0:
        _show_crossover(lesson, crossing)
    elif lesson.frame == 1:
        _show_annealing(lesson, crossing.placed, steps.annealed(_CHILD, crossing.placed), steps.moves)
    else:
        pool = [part.individual for part in lesson.trace.generations[-1].pool_wheel]
        _show_survival(steps.survival([*pool, steps.annealed(_CHILD, crossing.placed)]))


def _heading(frame: int, title: str, words: str) -> None:
    heading(f"{METHODS['memetic']}, difference {frame} of {TUNED_FRAMES}: {title}", words)


def _show_crossover(lesson: Lesson, crossing: RoomCrossover) -> None:
    day, taker, giver = lesson.day, crossing.taker, crossing.giver
    rooms = listing(day.rooms[at].name for at in crossing.given_rooms)
    displaced = "No case loses its place."
    if crossing.displaced:
        displaced = f"That displaces **{cases_named(map(str, crossing.displaced))}**, put back where it costs least."
    _heading(
        1,
        "a child inherits whole rooms",
        f"Order crossover can break up a room that was well filled. Here the child is {taker.name} with **{rooms}** "
        f"taken whole from {giver.name}, whose rooms are first renamed to match. {displaced}",
    )
    plans = zip(day.rooms, taker.chromosome.lists, giver.chromosome.lists, crossing.placed.lists, strict=True)
    rows = [
        (
            "second" if at in crossing.given_rooms else "",
            [room.name, pictures.genes(one), pictures.genes(two), pictures.genes(child, marked=crossing.displaced)],
        )
        for at, (room, one, two, child) in enumerate(plans)
    ]
    rows.append(("", ["Cost", *map(number, (taker.cost, giver.cost, cost_of(day, crossing.placed)))]))
    st.html(pictures.table(("", f"Parent {taker.name}", f"Parent {giver.name}", _CHILD), rows, "large"))
    st.container(key="lesson_notes").markdown(
        "This is one crossing; the solver tries several, and keeps the most promising. Its mutation goes by rooms "
        "too: it empties one, and places those cases afresh."
    )


def _show_annealing(lesson: Lesson, child: Chromosome, annealed: Individual, moves: int) -> None:
    _heading(
        2,
        "annealing in place of COVERT",
        f"COVERT only reorders a room. **Simulated annealing** gives the same child, which costs "
        f"{number(cost_of(lesson.day, child))}, **{moves:,} random moves**, within rooms and between them. It takes "
        "each move that helps, and some that harm, fewer as it cools, so it can climb out of a dead end.",
    )
    show_pair(lesson, ("By COVERT", improved(lesson.day, child)), ("By annealing", annealed.chromosome))
    st.container(key="lesson_notes").markdown(
        "On a real day it also anneals a few rooms at a time, or one list of all cases, and learns which pays."
    )


def _show_survival(fates: list[Fate]) -> None:
    clones = sum(fate.distance == 0 for fate in fates)
    _heading(
        3,
        "clones go first",
        f"The wheel lets one plan take over. Here are the whole run's last pool and our child, with "
        f"**{count(clones, 'clone')}** among them. The tuned method keeps {POPULATION} plans, ranked by cost and by "
        "how many cases are in other rooms than in any better plan. A clone stays only if there is nothing else.",
    )
    rows = [
        (
            "first" if fate.survives else "faded",
            [*pictures.individual_cells(fate.individual), _distance(fate), "Stays" if fate.survives else "Goes"],
        )
        for fate in fates
    ]
    headers = ("", "Chromosome", "Cost", "In other rooms", "")
    st.html(pictures.table(headers, rows, "dense" if len(rows) > _MOST_ROWS else ""))


def _distance(fate: Fate) -> str:
    return "The best" if fate.distance is None else count(fate.distance, "case") if fate.distance else "A clone"


def _show_proof(session: Session, lesson: Lesson) -> None:
    best = optimum.best_known(session, lesson.day)
    ended = f" This run ended after {best.seconds:.2f} s, because **{STOP_REASONS[best.stop_reason]}**." if best else ""
    _heading(
        4,
        "it knows when to stop",
        "The paper's loop stops when its plans are alike, however good they are. Beside the tuned search, a proof "
        f"raises a **lower bound**, a cost that no plan can beat. When the two meet, the plan is optimal.{ended}",
    )
    optimum.show_search(session, best)
    if best is None:
        return
    table, chart = st.columns([2, 3], gap="large")
    rows = [
        (
            "first" if step.best <= step.lower_bound else "",
            [*map(number, (step.iteration, step.best, step.lower_bound))],
        )
        for step in best.history[-_MOST_ROWS:]
    ]
    with table:
        st.html(pictures.table(("Generation", "Best plan", "Lower bound"), rows, "large"))
        st.container(key="lesson_notes").markdown(
            f"The paper's run ended at **{number(lesson.trace.populations[-1].best.cost)}**. Where a day has groups of "
            "cases that share no room, surgeon or equipment, each gets a population and a proof of its own."
        )
    with chart:
        show_plan(lesson, Chromosome.of_plan(lesson.day, best.plan), "The tuned plan", "tuned", share=0.6)
