"""The two uses of the roulette wheel: picking parents, and picking the next population."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from orsched.analysis.teaching.generations import Slice
from orsched.charts.teaching import wheel
from orsched.kernels.paper.loop import CONVERGED
from orsched.model.words import count, number
from orsched.ui.session import Session
from orsched.ui.teaching import pictures
from orsched.ui.teaching.lesson import Lesson
from orsched.ui.teaching.parts import NO_CHILD, generation_heading
from orsched.ui.widgets import show_chart

_ROOMY_ROWS = 10


def show_roulette(session: Session, lesson: Lesson) -> None:
    slices, birth = lesson.generation.parent_wheel, lesson.birth
    spins = NO_CHILD
    if birth:
        (one, two), (first, second) = birth.pointers, birth.parents
        spins = f"The spins stop at {one:.3f} and {two:.3f}: the parents are **{first.name}** and **{second.name}**."
    origin = "The first population is random, then improved by COVERT. " if lesson.generation_number == 1 else ""
    words = f"{origin}{_fitness_rule(slices)} {spins}"
    generation_heading(session, lesson, "The roulette wheel picks two parents", words, child=True)
    marks = {birth.parents[1].name: "second", birth.parents[0].name: "first"} if birth else {}
    rows = [
        (marks.get(part.individual.name, ""), [*_cells(part, slices), f"{part.start:.3f}–{part.end:.3f}"])
        for part in slices
    ]
    table, chart = st.columns([2, 1])
    headers = ("", "Chromosome", "Cost", "Fitness", "Chance", "Slice")
    table.html(pictures.table(headers, rows, "dense" if len(rows) > _ROOMY_ROWS else ""))
    with chart:
        show_chart(wheel(slices, birth.pointers if birth else (), 400), "wheel", "The roulette wheel and its two spins")


def show_next_population(session: Session, lesson: Lesson) -> None:
    generation, at = lesson.generation, lesson.generation_number
    slices, (elite, *drawn) = generation.pool_wheel, generation.survivors
    if lesson.frame == 0:
        title, drawn = "The elite always survives", []
        words = (
            f"Parents (P), children (C) and mutants (M) form one pool. The cheapest, **{elite.name}** at "
            f"{number(elite.cost)}, goes straight through, so the best cost never rises."
        )
    else:
        title = "The wheel fills the next population"
        words = f"A new wheel, over the whole pool, is spun {count(len(drawn), 'time')}. {_stop_test(lesson)}"
    generation_heading(session, lesson, title, words)
    times = Counter(member.name for member in (elite, *drawn))
    pool = [
        (
            "first" if part.individual is elite else "faded" if drawn and not times[part.individual.name] else "",
            _cells(part, slices),
        )
        for part in slices
    ]
    survivors = [
        ("" if place else "first", [f"<b>P{place + 1}</b>", *pictures.individual_cells(member)[1:], member.name])
        for place, member in enumerate((elite, *drawn))
    ]
    before, after = st.columns([6, 5], gap="medium")
    before.html(pictures.table(("", "The pool", "Cost", "Fitness", "Chance"), pool, "dense"))
    after.html(pictures.table(("", "The next population", "Cost", "Was"), survivors, "dense"))
    if lesson.frame and at < len(lesson.trace.generations):
        after.button(f"Step through generation {at + 1}", on_click=lesson.open_generation, args=(at + 1, "Roulette"))


def _fitness_rule(slices: Sequence[Slice]) -> str:
    if not any(part.fitness for part in slices):
        return "All costs are equal, so every fitness is 0 and the slices are made equal."
    worst = max(part.individual.cost for part in slices)
    return f"Fitness is √(worst cost − own cost), here **√({number(worst)} − cost)**, and sets the size of each slice."


def _cells(part: Slice, slices: Sequence[Slice]) -> list[str]:
    chance = pictures.bar(part.chance / max(other.chance for other in slices), f"{part.chance:.1%}")
    return [*pictures.individual_cells(part.individual), f"{part.fitness:.2f}", chance]


def _stop_test(lesson: Lesson) -> str:
    share = lesson.trace.populations[lesson.generation_number].convergence
    found = f"**{share:.0%}** of the new population has the best cost"
    if lesson.generation_number < len(lesson.trace.generations):
        return f"{found}. That is not over {CONVERGED:.0%}, so the run goes on."
    if lesson.trace.stop_reason == "converged":
        return f"{found}. That is over {CONVERGED:.0%}, so the run stops."
    return f"{found}. This is the last iteration allowed, so the run stops."
