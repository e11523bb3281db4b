"""Puts the board on a page. `script/` is the browser's half."""

import re
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from orsched.charts.colours import colours_for
from orsched.charts.labels import text_width
from orsched.charts.timeline import lane_count, lane_height, rows_by_room, rows_by_surgeon, time_span
from orsched.export import svg
from orsched.export.drawing import Drawing, Marks, Scale, draw
from orsched.model import Day, Plan
from orsched.planning.adjusting import why_fixed
from orsched.ui.board import messages
from orsched.ui.expectation import page_expectation
from orsched.ui.session import Session

_HERE = Path(__file__).parent
_KEY, _ADVISER = "board", "adviser"
_AXIS_AND_FOOT, _LEGEND_LINE = 52, 17
_SOURCE_SANS = 0.9  # of Arial's width
_MOST_ZOOM = 8


def show_plan(
    session: Session,
    day: Day,
    plan: Plan,
    width: int,
    height: int,
    *,
    by: str = "room",
    colour_by: str | None = None,
    marks: Marks | None = None,
) -> None:
    """Draw a plan by "room" or "surgeon", in about so many pixels. Drags change the session's work."""
    work, state, tab, zoom = session.work, st.session_state, session.tab, session.tab.zoom
    drawing = _drawing(day, plan, by, colour_by, marks, width, height, zoom)
    start, end = time_span([(day, plan)])
    data = {
        "legend": svg.legend([drawing]),
        "chart": svg.chart(drawing, interactive=True),
        "tray": [{"id": case.id, "duration": case.duration, "name": case.procedure or ""} for case in work.taken_off],
        "stamp": messages.stamp(session),
        "locked": why_locked(session) or (None if by == "room" else "Cases are dragged in the view by room."),
        "step": 1 if day.plain_units and end - start < 300 else 5,
        "zoom": zoom,
        "mostZoom": _MOST_ZOOM,
        "reply": tab.board_reply,
    }

    def dropped() -> None:
        if request := state[_KEY].get("drop"):
            tab.board_reply = messages.drop(session, request)

    def chosen() -> None:
        if case_id := state[_KEY].get("select"):
            session.select(str(case_id))

    def zoomed() -> None:
        if factor := state[_KEY].get("zoom"):
            tab.zoom = min(_MOST_ZOOM, max(1, factor))

    mount = st.components.v2.component("orsched_board", **_sources())
    mount(key=_KEY, data=data, on_drop_change=dropped, on_select_change=chosen, on_zoom_change=zoomed)
    with st.container(key="board-adviser"):
        _advise(session)


def why_locked(session: Session) -> str | None:
    if not session.may_change:
        return "You can look at this plan, but not change it."
    return "The day is closed." if session.work.facts.closed else why_fixed(session.work)


@st.fragment
def _advise(session: Session) -> None:
    """An unseen component of its own, so that a question during a drag runs and sends nothing but its answer."""

    def asked() -> None:
        if question := st.session_state[_ADVISER].get("question"):
            session.tab.board_answer = messages.answer(session, question, page_expectation(session))

    mount = st.components.v2.component("orsched_adviser", js=_text("adviser.js"))
    mount(key=_ADVISER, data={"answer": session.tab.board_answer}, on_question_change=asked)


def _drawing(
    day: Day, plan: Plan, by: str, colour_by: str | None, marks: Marks | None, width: int, height: int, zoom: float
) -> Drawing:
    rows = rows_by_surgeon(day, plan) if by == "surgeon" else rows_by_room(day, plan)
    colours = colours_for(day.cases, colour_by)
    legend = sum(text_width(name, 11) + 30 for name in (*colours.legend, "Overtime", "Turnover", "Closing 16:00"))
    lane = lane_height(lane_count(rows), height - _AXIS_AND_FOOT - _LEGEND_LINE * int(1 + legend // width))
    font = 12 if lane >= 28 else 11 if lane >= 15 else 10
    return draw(day, plan, rows, colours, Scale(width * zoom, lane, font, _SOURCE_SANS), marks)


@cache
def _sources() -> dict[str, Any]:
    """Streamlit takes one script, so the modules are joined without their imports. No two may use one global name."""
    modules = "\n".join(path.read_text(encoding="utf-8") for path in sorted((_HERE / "script").glob("*.js")))
    script = re.sub(r'^import [^;]* from "\./\w+\.js";$', "", modules, flags=re.MULTILINE)
    return {"html": _text("board.html"), "css": f"{svg.css()}\n{_text('board.css')}", "js": script}


@cache
def _text(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")
