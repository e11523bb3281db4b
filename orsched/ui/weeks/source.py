"""Loading a waiting list: its columns, its doubts, and a few cases as they were read."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from orsched.generated.waiting import waiting_sample
from orsched.intake.choices import NO_COLUMN, UnsettledError
from orsched.intake.text.vocabulary import FIELDS
from orsched.intake.waiting import WAITING_FIELDS, WaitingReading, open_waiting, read_waiting, waiting_source
from orsched.model import InputError
from orsched.model.words import count
from orsched.planning.weeks.state import WaitingList, WeeksSettings
from orsched.ui.actions import file_box
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.weeks.desk import WaitingFile, desk_of, store_of, use_sample
from orsched.ui.widgets import download, show_lines

EXPLANATION = """
Fill the coming weeks' sessions from your waiting list, so that urgent and long-waiting patients come first.

- **Each case needs** only a duration. Its surgeon, date listed, priority class, due date, ward and nights are used too.
- **Sessions** come from your rooms, their weekly blocks and your surgeons' leave, as the Rules page has them.
- **Days that are booked already** appear here, and can be evened out by moving a few cases.
- **Nothing reaches your days** until you accept it.
"""
_LABELS = {
    name: FIELDS[name].label for name in ("id", "procedure", "duration", "surgeon", "specialty")
} | WAITING_FIELDS
_ANSWERED = ("date_order", "duration_unit", "odd_reading")


def show_uploader(session: Session) -> None:
    def receive(name: str, content: bytes) -> None:
        try:
            desk_of(session).pending = WaitingFile(name, open_waiting(content))
        except InputError as error:
            raise InputError(f"{name} was not loaded. {error}") from None

    with st.container(gap="xsmall", key="upload"):
        file_box(session, "Your waiting list", receive)
    if desk_of(session).sample:
        st.button("Leave the sample", type="tertiary", on_click=use_sample, args=(session, False))


def show_start(session: Session) -> None:
    st.subheader("The weeks ahead", anchor=False)
    st.markdown(EXPLANATION)
    with st.container(horizontal=True):
        st.button("Try the generated sample", type="primary", on_click=use_sample, args=(session,))
        monday = WeeksSettings().dates(session.now().date())[0]
        download("Download it as a list", lambda: waiting_sample(monday).content, "waiting-list.csv")


def show_review(session: Session, file: WaitingFile) -> None:
    def choose(**changes: Any) -> None:
        desk_of(session).pending = replace(file, choices=replace(file.choices, **changes))

    heading, hospital, reading = st.container(), session.visitor.workspace.hospital(), None
    try:
        reading = read_waiting(file.book, file.choices, hospital)
    except InputError as error:
        st.warning(plain(error))
        if isinstance(error, UnsettledError) and error.topic in _ANSWERED:
            with st.container(horizontal=True):
                for answer, label in error.answers.items():
                    st.button(plain(label), on_click=partial(choose, **{error.topic: answer}))
    with heading:
        _show_heading(session, file, reading)
    if reading and reading.problems:
        rows = frozenset(problem.row for problem in reading.problems)
        st.error(f"{count(len(rows), 'row')} cannot be used. Mend the file, or leave them out.")
        show_lines([str(problem) for problem in reading.problems[:200]])
        st.button("Leave these rows out", on_click=partial(choose, left_out=file.choices.left_out | rows))
    _pick_columns(session, file, reading, choose)
    if reading:
        _show_cases(reading)


def _show_heading(session: Session, file: WaitingFile, reading: WaitingReading | None) -> None:
    desk = desk_of(session)

    def load() -> None:
        assert reading is not None
        with session.attempt():
            use_sample(session, False)
            store_of(session).load(session.visitor.actor, WaitingList(reading.cases, file.name))
            desk.pending = None
            session.visitor.changes += 1

    ready = bool(reading and reading.cases and not reading.problems)
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.markdown(f"**{plain(file.name)}**  \nNot loaded yet. Check the columns and the cases.", width="content")
        with st.container(horizontal=True, width="content", gap="xsmall"):
            label = f"Load {count(len(reading.cases), 'case')}" if reading and ready else "Load"
            st.button(label, key="load waiting list", type="primary", on_click=load, disabled=not ready)
            st.button("Cancel", on_click=setattr, args=(desk, "pending", None))


def _pick_columns(session: Session, file: WaitingFile, reading: WaitingReading | None, choose: Any) -> None:
    try:
        headers = waiting_source(file.book, replace(file.choices, columns={}), session.work.setup).table.headers
    except InputError:
        return  # as the warning above says
    shown = {NO_COLUMN: "None"} | {header: header for header in headers}
    with st.grid(6, min_column_width=140, gap=("xsmall", "xsmall")):
        for name, label in _LABELS.items():
            found = (reading.columns if reading else file.choices.columns).get(name, NO_COLUMN)
            bound(
                session, st.selectbox, label, found if found in shown else NO_COLUMN,
                partial(lambda name, header: choose(columns={**file.choices.columns, name: header}), name),
                key=f"waiting column {name}", options=list(shown), format_func=lambda key: shown.get(key, ""),
            )  # fmt: skip


def _show_cases(reading: WaitingReading) -> None:
    names = [name for name in _LABELS if name in reading.columns or name in ("id", "duration")]
    rows = [{_LABELS[name]: getattr(case, name) for name in names} for case in reading.cases[:8]]
    st.dataframe(rows, hide_index=True, placeholder="", alt="The first cases, as they were read")
    for note in reading.notes:
        st.caption(plain(note))
