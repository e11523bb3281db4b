"""The diagram of the loop: large as a chapter, and small above every chapter to show where that one stands."""

import streamlit as st

from orsched.ui.session import Session
from orsched.ui.teaching.lesson import CHAPTERS, CROSSOVER_FRAMES, Lesson
from orsched.ui.teaching.parts import heading

# Each step, the chapter that explains it, and what it does.
_STEPS = (
    ("Start", "Chromosome", "Write some random plans as strings of numbers."),
    ("Roulette", "Roulette", "Pick parents. Cheap plans have the better chance."),
    ("Crossover", "Crossover", "Mix two parents into a child."),
    ("COVERT", "COVERT", "Reorder each of the child's rooms by a rule of thumb."),
    ("Mutation", "Mutation", "Copy some plans with one random change."),
    ("Selection", "Selection", "Keep the best plan, and draw the others."),
    ("Stop?", "Whole run", "End once the plans are alike, or at the limit."),
)
_CHANGED_BY_TUNING = ("Crossover", "COVERT", "Selection", "Whole run")


def show(session: Session, lesson: Lesson) -> None:
    heading(
        "The idea: breed better plans from worse ones",
        "A **genetic algorithm** keeps a **population** of plans, and renews it in a loop. Each time round is a "
        "**generation**, or iteration. A **memetic** algorithm also improves each child; the paper does so by COVERT.",
    )
    steps = [
        f'<div class="step"><b>{name}</b><p>{words}</p><small>Chapter {CHAPTERS.index(chapter) + 1}</small></div>'
        for name, chapter, words in _STEPS
    ]
    st.html(_diagram(steps, "large", "If not: the next generation"))
    with st.container(key="lesson_notes"):
        settings = lesson.settings
        st.markdown(
            f"Four settings steer it. The **population size** ({settings.population} here) is how many plans there "
            f"are. Each generation makes children for a share **Pc** of them ({settings.pc:g}), and mutants for a "
            f"share **Pm** ({settings.pm:g}). **Iterations** ({settings.iterations}) is the most generations."
        )


def you_are_here(lesson: Lesson) -> str:
    chapter = lesson.chapter
    if chapter == "The tuned method":
        chapter = _CHANGED_BY_TUNING[lesson.frame]
    elif chapter == "Crossover" and lesson.frame == CROSSOVER_FRAMES - 1:
        chapter = "COVERT"
    steps = [
        f'<div class="step here" aria-current="step">{name}</div>'
        if own == chapter
        else f'<div class="step">{name}</div>'
        for name, own, _ in _STEPS
    ]
    return _diagram(steps, "small")


def _diagram(steps: list[str], size: str, way_back: str = "") -> str:
    return f'<div class="loop {size}">{"".join(steps)}<div class="again">{way_back}</div></div>'
