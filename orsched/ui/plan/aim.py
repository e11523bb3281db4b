"""The other plans on offer: the switch between the practical and the least-cost one, and more or fewer moves."""

import streamlit as st

from orsched.application.commands import aim_at
from orsched.model.booking import Booking
from orsched.model.words import count
from orsched.planning.comparison import Comparison, compare
from orsched.planning.sentences import Expect
from orsched.planning.work import Work
from orsched.solvers import Result
from orsched.solvers.settings import AIMS
from orsched.ui import solving
from orsched.ui.controls import bound
from orsched.ui.plan.ladder import show_ladder
from orsched.ui.session import Session
from orsched.ui.text import plain


def has_a_choice(work: Work) -> bool:
    """A list of nothing but durations gets no switch on the Plan page, unless the Risk page's has been used."""
    minded = (case.booked_room or case.surgeon or case.specialty or case.cv is not None for case in work.cases)
    return work.settings.method == "memetic" and (any(minded) or work.result_for("practical") is not None)


def show_other_plans(session: Session, result: Result, comparison: Comparison | None, expect: Expect | None) -> None:
    with st.popover("Other plans", key="other-plans"), st.container(gap="xsmall"):
        show_switch(session, comparison.booking if comparison else None, expect)
        if result.aim == "practical" and not session.work.out_of_date:
            st.markdown(plain(f"The practical plan makes only the changes that pay. {result.verdict}."))
        show_ladder(session, comparison, expect)


def show_switch(session: Session, booking: Booking | None, expect: Expect | None) -> None:
    """A plan that is not at hand is solved when it is asked for."""

    def switch(aim: str) -> None:
        edit = session.do(aim_at, aim)
        if not edit.work.result_for(aim):
            solving.solve_after(session, edit)

    work = session.work
    labels = {aim: f"**{name}**{_figures(work, aim, booking, expect)}" for aim, name in AIMS.items()}
    # The browser knows an option by its label, so a widget with other labels must be a new one.
    key = f"aim {hash(tuple(labels.values()))}"
    with st.container(key="aim", width="content"):
        bound(
            session, st.segmented_control, "Plan", work.settings.aim, switch, key=key, required=True,
            options=["practical", "least-cost"], format_func=labels.get, label_visibility="collapsed",
            disabled=solving.running(session),
        )  # fmt: skip


def _figures(work: Work, aim: str, booking: Booking | None, expect: Expect | None) -> str:
    if (result := work.result_for(aim)) is None:
        return " plan"
    day, parts = result.day, [f"{result.day.span_text(result.overtime_minutes)} overtime"]
    if expect:
        parts.append(f"{day.span_text(expect(day, result.plan).overtime)} expected")
    if booking:
        changed = len(compare(booking, result, work.taken_off).changes)
        parts.append(count(changed, "change") if changed else "no changes")
    return ": " + " · ".join(parts)
