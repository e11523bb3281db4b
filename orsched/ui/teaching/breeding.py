"""The chapters on order crossover and on the two mutations."""

import streamlit as st

from orsched.analysis.teaching.generations import Birth, Mutation
from orsched.analysis.teaching.steps import Individual, cost_of
from orsched.model import Day
from orsched.model.words import count, listing, number
from orsched.ui.session import Session
from orsched.ui.teaching import covert, pictures
from orsched.ui.teaching.lesson import CROSSOVER_FRAMES, Lesson
from orsched.ui.teaching.parts import NO_CHILD, generation_heading, show_pair


def show_crossover(session: Session, lesson: Lesson) -> None:
    birth = lesson.birth
    if birth and lesson.frame == CROSSOVER_FRAMES - 1:
        covert.show_outcome(session, lesson, "Then COVERT reorders the child", birth.crossed)
        st.button("Step through these decisions", on_click=lesson.open_covert_on_child)
        return
    title, words = _crossover_words(birth)[lesson.frame] if birth else ("Order crossover", NO_CHILD)
    generation_heading(session, lesson, title, words, child=True)
    if birth:
        st.html(_crossover_picture(lesson.day, birth, lesson.frame))


def _crossover_words(birth: Birth) -> list[tuple[str, str]]:
    (first, second), (start, end) = birth.parents, birth.segment
    rest = [str(case) for case in second.chromosome.order if case not in birth.kept]
    filled = f"The missing cases fill the gaps from left to right, in {second.name}'s order: **{listing(rest, 12)}**."
    return [
        (
            "Order crossover: two cut points",
            f"Two random cuts, before position {start + 1} and after position {end}, mark a stretch of {first.name}.",
        ),
        (
            "Order crossover: copy from the first parent",
            f"The child takes that stretch in the same place, and {first.name}'s partition symbols. "
            f"Those cases are greyed out in {second.name}.",
        ),
        (
            "Order crossover: fill from the second parent",
            filled if rest else f"The stretch holds every case, so the child is a copy of {first.name}.",
        ),
    ]


def _crossover_picture(day: Day, birth: Birth, frame: int) -> str:
    (first, second), cases = birth.parents, len(day.cases)
    positions = range(cases + len(day.rooms) - 1)
    stretch = range(*birth.segment)
    copied = [at for at in positions if at in stretch or at >= cases] if frame else list(stretch)
    gaps = [at for at in positions if at not in copied]
    givers = [at for at, case in enumerate(second.chromosome.order) if case not in birth.kept]
    top = pictures.strip(
        first.chromosome,
        marks={at: "first" if at in copied else "faded" if frame else "" for at in positions},
        notes={at: str(at + 1) for at in range(cases)},
        cuts=birth.segment,
    )
    used = "second" if frame == 2 else ""
    bottom = pictures.strip(
        second.chromosome, marks={at: used if at in givers else "faded" for at in positions if frame}
    )
    child = pictures.strip(
        birth.crossed,
        marks={at: "second" if at in gaps else "first" for at in positions},
        notes={at: second.name if at in gaps else first.name for at in positions},
        hidden=(positions, gaps, ())[frame],
        cuts=birth.segment,
    )
    cost = f"cost {number(cost_of(day, birth.crossed))}" if frame == 2 else ""
    return (
        _named("Parent", first, top, "first")
        + pictures.labelled(f"Child {birth.child.name}", child, cost)
        + _named("Parent", second, bottom, "second")
    )


def show_mutation(session: Session, lesson: Lesson) -> None:
    mutations = lesson.generation.mutations
    if not mutations:
        generation_heading(session, lesson, "Mutation", "Pm is too small to give a mutant. Raise it under Example.")
        return
    mutation = mutations[lesson.frame]
    source, mutant = mutation.source, mutation.mutant
    rule = "swap two cases" if mutation.is_swap else "change a partition symbol"
    title = f"Mutation {lesson.frame + 1} of {len(mutations)}: {rule}"
    generation_heading(session, lesson, title, _mutation_words(mutation))
    before, after = _changed_positions(mutation)
    top = _named("From", source, pictures.strip(source.chromosome, marks=dict.fromkeys(before, "changed")))
    bottom = _named("Mutant", mutant, pictures.strip(mutant.chromosome, marks=dict.fromkeys(after, "changed")))
    st.html(f'<div class="snug">{top}{bottom}</div>')
    show_pair(lesson, (source.name, source.chromosome), (mutant.name, mutant.chromosome))


def _mutation_words(mutation: Mutation) -> str:
    genes = mutation.source.chromosome.order + mutation.source.chromosome.symbols
    drawn = (
        f"{mutation.source.name} is drawn at random from the parents and children, and a coin picks one of two rules."
    )
    if mutation.is_swap:
        return f"{drawn} Cases **{genes[mutation.at]}** and **{genes[mutation.value]}** change places."
    moved = count(abs(genes[mutation.at] - mutation.value), "place")
    return f"{drawn} The symbol **{genes[mutation.at]}** becomes **{mutation.value}**: a room's end moves {moved}."


def _changed_positions(mutation: Mutation) -> tuple[list[int], list[int]]:
    """In the source and in the mutant, whose symbols have been sorted again."""
    if mutation.is_swap:
        return [mutation.at, mutation.value], [mutation.at, mutation.value]
    after = mutation.mutant.chromosome
    return [mutation.at], [len(after.order) + after.symbols.index(mutation.value)]


def _named(role: str, individual: Individual, picture: str, mark: str = "") -> str:
    return pictures.labelled(f"{role} {individual.name}", picture, f"cost {number(individual.cost)}", mark)
