"""The lesson's own list and settings."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from orsched.analysis.teaching.example import EXAMPLE, MOST_CASES, MOST_ROOMS, small_day
from orsched.model import Day
from orsched.model.limits import MAX_DURATION, MAX_TIME, MAX_WEIGHT
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.teaching.lesson import LESSON_SETTINGS, Lesson
from orsched.ui.teaching.settings_inputs import show_settings

_NEW_CASE = (5, 1)


def show(session: Session, lesson: Lesson) -> None:
    st.caption("The paper's example has 9 cases and 3 rooms. It gives no durations or weights: these are ours.")
    with st.container(horizontal=True, width=620):
        with st.container(width=260):
            _show_cases(session, lesson)
        with st.container(horizontal=True, width=340, gap="xsmall"):
            _show_numbers(session, lesson)
    with st.container(horizontal=True):
        st.button("Back to the paper's example", on_click=lesson.restart, args=(EXAMPLE, LESSON_SETTINGS))
        day = session.work.day
        fits = 2 <= len(day.cases) <= MOST_CASES and len(day.rooms) <= MOST_ROOMS
        needs = f"It needs 2 to {MOST_CASES} cases and at most {MOST_ROOMS} rooms."
        st.button(
            "Use the list on the Plan page",
            on_click=_adopt,
            args=(session, lesson, day),
            disabled=not fits,
            help=f"{needs} Turnover is added to each duration and to the closing time; other rules are left out.",
        )


def _rows(day: Day) -> list[tuple[int, float]]:
    return [(case.duration, case.weight) for case in day.cases]


def _change_day(lesson: Lesson, **changes: Any) -> None:
    day = lesson.day
    parts: dict[str, Any] = {"rows": _rows(day), "rooms": len(day.rooms), "closing": day.rooms[0].close}
    lesson.restart(small_day(**parts | changes), lesson.settings)


def _adopt(session: Session, lesson: Lesson, day: Day) -> None:
    rows = [(duration + day.turnover, weight) for duration, weight in _rows(day)]
    hours = max(room.close - room.open for room in day.rooms)
    with session.attempt():
        _change_day(lesson, rows=rows, rooms=len(day.rooms), closing=hours + day.turnover)


def _show_cases(session: Session, lesson: Lesson) -> None:
    key = f"lesson cases {lesson.revision}"
    table = [{"Case": at, "Duration": row[0], "Weight": float(row[1])} for at, row in enumerate(_rows(lesson.day), 1)]

    def edited() -> None:
        edits = st.session_state[key]["edited_rows"]
        rows = [row | edits.get(at, {}) for at, row in enumerate(table)]
        lesson.revision += 1  # a refused edit leaves the table too
        with session.attempt():
            _change_day(lesson, rows=[(row["Duration"], row["Weight"]) for row in rows])

    columns = {
        "Duration": st.column_config.NumberColumn(min_value=1, max_value=MAX_DURATION, step=1, required=True),
        "Weight": st.column_config.NumberColumn(min_value=0, max_value=MAX_WEIGHT, required=True),
    }
    look: dict[str, Any] = {"hide_index": True, "row_height": 27, "height": "content", "disabled": ["Case"]}
    st.data_editor(table, key=key, on_change=edited, column_config=columns, **look)


def _show_numbers(session: Session, lesson: Lesson) -> None:
    day = lesson.day

    def ask(label: str, value: int, apply: Callable[[int], None], least: int, most: int) -> None:
        look = {"min_value": least, "max_value": most, "width": 160}
        bound(session, st.number_input, label, value, apply, key=f"lesson {label}", **look)

    def resize(cases: int) -> None:
        _change_day(lesson, rows=(_rows(day) + [_NEW_CASE] * cases)[:cases])

    ask("Cases", len(day.cases), resize, 2, MOST_CASES)
    ask("Rooms", len(day.rooms), lambda rooms: _change_day(lesson, rooms=rooms), 1, MOST_ROOMS)
    ask("Closing time (d)", day.rooms[0].close, lambda closing: _change_day(lesson, closing=closing), 1, MAX_TIME)
    show_settings(session, lesson.settings, partial(lesson.restart, day), most_population=20, most_iterations=300)
