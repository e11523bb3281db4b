"""Everything that differs from the booking, what each move saves, and the two side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from orsched.charts.gantt import gantt
from orsched.export.rows import call_rows
from orsched.export.table import csv_bytes
from orsched.model import Day, Plan, metrics
from orsched.model.changes import Change, calls
from orsched.model.words import count, number
from orsched.planning.comparison import Comparison, refuse_change
from orsched.planning.savings import Saving, savings
from orsched.planning.sentences import Expect
from orsched.ui import solving
from orsched.ui.browser import is_narrow
from orsched.ui.controls import remembered
from orsched.ui.plan.sidebar import main_width
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import download, show_chart, show_lines

_MOST_LISTED, _MOST_UNBOXED, _BOX_HEIGHT = 150, 8, 420


def show_changes(session: Session, comparison: Comparison, expect: Expect | None) -> None:
    booking, result = comparison.booking, comparison.result
    busy = ":blue-badge[Solving] These are the previous plan's changes."
    st.markdown(busy if solving.running(session) else f"**{plain(comparison.sentence)}**")
    if comparison.changes:
        _show_list(session, comparison, _savings(session, comparison, expect))
    if booking.broken:
        with st.expander(f"The booking itself breaks {count(len(booking.broken), 'rule')}", icon=":material/warning:"):
            show_lines(booking.broken)
    for note in booking.notes:
        st.caption(plain(note))
    booked, planned = (booking.day, booking.plan), (result.day, result.plan)
    moved = {move.case.id for move in comparison.moves}
    left, right = (st.container(), st.container()) if is_narrow() else st.columns(2)
    with left:
        _show_side("Booking", booked, planned, moved, expect)
    with right:
        _show_side("Plan", planned, booked, moved, expect)
    if moved:
        st.caption("A dot marks each case that the plan moves.")


def _savings(session: Session, comparison: Comparison, expect: Expect | None) -> dict[str, Saving]:
    last, inputs = session.state("savings", dict[str, Any]), (comparison.result.day, comparison.result.plan, expect)
    if last.get("inputs") != inputs:
        last.update(found=savings(comparison, expect), inputs=inputs)
    return last["found"]


def _show_list(session: Session, comparison: Comparison, saved: Mapping[str, Saving]) -> None:
    found = comparison.changes
    rank = {case_id: at for at, case_id in enumerate(saved)}
    listed = sorted(found, key=lambda change: rank.get(change.case.id, len(rank)))[:_MOST_LISTED]
    with st.container(horizontal=True, vertical_alignment="center"):
        by_surgeon = any(change.case.surgeons for change in found) and remembered(
            session, st.toggle, "By surgeon: the calls to make", False, key="calls"
        )
        rows = call_rows(comparison.result.day, found, saved)
        download("Download the calls", lambda: csv_bytes(rows), "calls.csv")
    groups: Mapping[str, Sequence[Change]] = calls(listed) if by_surgeon else {"": listed}
    with st.container(height=_BOX_HEIGHT if len(found) > _MOST_UNBOXED else "content", gap="xsmall", key="changes"):
        for surgeon, own in groups.items():
            if surgeon:
                st.markdown(f"**{plain(surgeon)}**")
            for change in own:
                _show_change(session, change, saved.get(change.case.id), f"refuse {(surgeon, change.case.id)}")
    if len(found) > len(listed):
        st.caption(f"The download has the other {len(found) - len(listed):,}.")
    if saved:
        st.caption("Each move is measured against this plan with only that case put back, so savings do not add up.")
    elif comparison.moves:
        st.caption("There are too many moves to work out what each saves.")


def _show_change(session: Session, change: Change, saving: Saving | None, key: str) -> None:
    def refuse() -> None:
        with session.attempt():
            solving.solve_after(session, session.do(refuse_change, change), change.case.id)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(
            plain(change.sentence) + (f"  \n:gray[{plain(saving.sentence)}]" if saving else ""), width="stretch"
        )
        if change.before and change.after and session.may_change:
            st.button("Refuse", key, on_click=refuse, disabled=solving.running(session))


def _show_side(
    name: str, shown: tuple[Day, Plan], other: tuple[Day, Plan], moved: set[str], expect: Expect | None
) -> None:
    overtime, cost = shown[0].span_text(metrics.overtime(*shown)), number(metrics.weighted_cost(*shown))
    expected = f" ({shown[0].span_text(expect(*shown).overtime)} expected)" if expect else ""
    st.markdown(f"**{name}:** {overtime} overtime{expected}, weighted cost {cost}")
    width = main_width() // (1 if is_narrow() else 2)
    figure = gantt(*shown, beside=other, changed=moved, width=width, height=360, legend=False)
    show_chart(figure, f"side {name}", f"Gantt chart of the {name.lower()}")
