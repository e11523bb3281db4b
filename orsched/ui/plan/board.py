"""The board, the controls above it and the panel beside it."""

import math

import streamlit as st

from orsched.charts.colours import colour_choices
from orsched.charts.resource_use import resource_chart
from orsched.export.drawing import Marks, with_progress
from orsched.intake.details import details_of
from orsched.model import Case, Day, InputError
from orsched.model.changes import case_text
from orsched.model.check import violations
from orsched.model.conflicts import require_consistent
from orsched.model.patients import patient_notes
from orsched.planning import edits
from orsched.planning.gaps import marked_gaps
from orsched.solvers import Result
from orsched.solvers.dispatch import dispatch
from orsched.ui import browser, keeping, solving
from orsched.ui.actions import apply_edit, undo_buttons
from orsched.ui.board.component import show_plan
from orsched.ui.controls import bound, remembered
from orsched.ui.live import bar, repairs
from orsched.ui.plan.add_on import add_on_button
from orsched.ui.plan.case_panel import show_case_panel
from orsched.ui.plan.sidebar import main_width
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import show_chart, show_lines

_PANEL_WIDTH, _LEAST_WIDTH, _CURVE_HEIGHT = 290, 435, 320
_ROOM_BUTTON = 128, 50  # wide and high, as style.css has it
_ABOVE_CHART, _NOTICE_HEIGHT, _LEAST_HEIGHT, _EASY_ROW = 262, 30, 380, 20


def show_board(session: Session, result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="tools"):
        by, colour_by = _ask_view(session, result.day)
        _ask_case(session)
        if session.may_change:
            _show_tools(session)
    case_id, busy = session.selected, solving.running(session)
    beside = (case_id or busy) and main_width() - _PANEL_WIDTH >= _LEAST_WIDTH  # or else the panel goes below
    width = main_width() - (_PANEL_WIDTH if beside else 0)
    tallest = max(main_width() * 3 // 4, _EASY_ROW * len(result.day.rooms))
    above = _ABOVE_CHART + _NOTICE_HEIGHT * keeping.has_unkept_days(session)
    if result.day.under_way and session.may_change:
        above += _ROOM_BUTTON[1] * math.ceil(len(result.day.rooms) / max(1, main_width() // _ROOM_BUTTON[0]))
    height = max(_LEAST_HEIGHT, min(browser.window()[1] - above, tallest))
    moved = solving.replanned_moves(session)
    with st.container(horizontal=True):
        if by == "resource":
            figure = resource_chart(result.day, result.plan, width, height)
            show_chart(figure, "resources", "Each resource's use against its capacity")
        else:
            marks = with_progress(Marks(case_id, {move.case.id for move in moved}), result.day)
            show_plan(session, result.day, result.plan, width, height, by=by, colour_by=colour_by, marks=marks)
        if case_id or busy:
            with st.container(border=True, width=_PANEL_WIDTH, gap="xsmall", key="panel"):
                if busy:
                    solving.show_progress(session, _CURVE_HEIGHT)
                elif case_id:
                    show_case_panel(session, case_id)
    if moved:
        with st.expander("What the re-plan moved", expanded=True):
            st.text("\n".join(move.sentence for move in moved))
    for note in patient_notes(result.day.cases):
        st.caption(plain(note))
    _show_waits(result)


def _show_tools(session: Session) -> None:
    if not session.work.day.under_way:
        add_on_button(session)
        _replan_button(session)
        bar.start_button(session)
    elif not session.work.facts.closed:
        add_on_button(session)
        repairs.replan_button(session)
    undo_buttons(session)


def show_draft(session: Session) -> None:
    """Something to look at until a new list has its plan, which after installing can take a minute."""
    day = session.work.day
    chart, panel = st.columns([2, 1])
    with panel.container(border=True):
        solving.show_progress(session)
    try:
        require_consistent(day)
    except InputError:
        return  # the solver is about to say so
    if not violations(day, draft := dispatch(day, "longest-first")):
        with chart:
            st.caption("A first draft, longest cases first, while the solver looks for the best plan.")
            show_plan(session, day, draft, main_width() * 2 // 3, _LEAST_HEIGHT)


def show_taken_off(session: Session) -> None:
    work = session.work
    if not work.taken_off:
        return
    st.subheader("Taken off the day", anchor=False)
    for case in work.taken_off:
        with st.container(horizontal=True, vertical_alignment="center"):
            if session.may_change and not work.facts.closed:
                arguments = session, edits.put_back, case.id
                st.button("Put back", f"put back {case.id}", on_click=apply_edit, args=arguments)
            st.text(f"{_case_name(case)} · {work.day.span_text(case.duration)}")


def _show_waits(result: Result) -> None:
    """Every wait in full, since a short gap in the chart has no room for its words."""
    if gaps := marked_gaps(result.day, result.plan):
        day, slots = result.day, result.plan.slot_by_id
        with st.expander("What cases wait for", expanded=True, icon=":material/hourglass_empty:"):
            show_lines([
                f"In {slots[case_id].room}, {case_text(day.case_by_id[case_id])} {gap.text} "
                f"({day.span_text(gap.end - gap.start)})."
                for case_id, gap in gaps.items()
            ])  # fmt: skip


def _ask_view(session: Session, day: Day) -> tuple[str, str | None]:
    """Only the choices that this list makes possible."""
    by, colours = "room", colour_choices(day.cases)
    possible = {
        "room": True,
        "surgeon": any(case.surgeons for case in day.cases),
        "resource": day.resources or day.recovery_beds is not None,
    }
    if len(views := [view for view, offered in possible.items() if offered]) > 1:
        by = remembered(
            session, st.segmented_control, "View", by, key="view", options=views,
            format_func="By {}".format, required=True, label_visibility="collapsed",
        )  # fmt: skip
    if len(colours) < 2 or by == "resource":
        return by, None
    return by, remembered(
        session, st.selectbox, "Colour by", colours[0], key="colour", options=colours,
        format_func="Colour by {}".format, label_visibility="collapsed", width=175,
    )  # fmt: skip


def _ask_case(session: Session) -> None:
    names = {case.id: _case_name(case) for case in session.work.cases}
    bound(
        session, st.selectbox, "Adjust a case", session.selected, session.select, key="case", options=list(names),
        index=None, format_func=lambda case_id: names.get(case_id, case_id), label_visibility="collapsed",
        placeholder="Find a case or patient", filter_mode="contains",
    )  # fmt: skip


def _case_name(case: Case) -> str:
    """With the patient, so that typing a name or a record number finds the case."""
    details = details_of(case)
    return " · ".join(filter(None, [f"Case {case.id}", details.patient, details.record, case.procedure, case.surgeon]))


def _replan_button(session: Session) -> None:
    def start() -> None:
        st.session_state.replan = False
        solving.start(session, solving.REPLAN, st.session_state["most moves"])

    with st.popover("Re-plan", key="replan", on_change="rerun", disabled=solving.running(session)):
        st.markdown("Keep the pins, and move other cases only where that lowers the cost.", width=280)
        remembered(
            session, st.number_input, "Most cases to move", None, key="most moves", value=None, min_value=0,
            placeholder="As few as give the best plan",
        )  # fmt: skip
        st.button("Re-plan now", type="primary", on_click=start)
