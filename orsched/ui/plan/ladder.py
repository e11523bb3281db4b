"""What the best one, two and more moves save, and taking more or fewer of them."""

import streamlit as st

from orsched.application.commands import let_go, take_moves
from orsched.model.case import equal_weights
from orsched.model.words import cases_named, count, number
from orsched.planning.comparison import Comparison
from orsched.planning.sentences import Expect
from orsched.ui import solving
from orsched.ui.actions import apply_edit
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.text import plain


def show_ladder(session: Session, comparison: Comparison | None, expect: Expect | None) -> None:
    if not (comparison and expect and session.work.plan_fits and len(comparison.result.ladder) > 1):
        return
    result, booking = comparison.result, comparison.booking
    booked, labels = expect(booking.day, booking.plan), {}
    weighted = result.day.objective == "weighted" and not equal_weights(result.day.cases)
    for rung in result.ladder:
        own = expect(result.day, rung.plan)
        saved = booked.cost - own.cost if weighted else booked.overtime - own.overtime
        amount = number(abs(saved)) if weighted else result.day.span_text(abs(saved))
        labels[rung.moves] = f"**{count(rung.moves, 'move')}:** {'−' * (saved < 0)}{amount}"
    taken = next((rung.moves for rung in result.ladder if rung.plan == result.plan), None)
    with st.container(gap="xsmall", key="ladder"):
        figure = "weighted cost" if weighted else "overtime"
        st.markdown(f"Take more or fewer moves. Each shows the {figure} that it can be expected to save.")
        # The browser knows an option by its label, so a widget with other labels must be a new one.
        bound(
            session, st.pills, "Moves", taken, lambda moves: apply_edit(session, take_moves, moves),
            key=f"moves {hash(tuple(labels.values()))}", options=list(labels), format_func=labels.get, required=True,
            label_visibility="collapsed", disabled=solving.running(session),
        )  # fmt: skip


def afresh_button(session: Session) -> None:
    """Only where Solve would keep something that she did by hand."""

    def solve() -> None:
        with session.attempt():
            edit = session.do(let_go)
            solving.start(session, edit.label, completes=session.last_step, afresh=True)

    work = session.work
    if work.by_hand and work.settings.method == "memetic" and not work.day.under_way:
        meaning = plain(f"Solve leaves {cases_named(sorted(work.by_hand))} where you put them. This does not.")
        st.button("Solve afresh", on_click=solve, help=meaning, disabled=solving.running(session))
