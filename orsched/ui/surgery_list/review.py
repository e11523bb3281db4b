"""A file that is not loaded yet: its questions, its bad rows, and the button that loads it."""

from dataclasses import replace
from typing import cast

import streamlit as st

from orsched.intake.choices import UnsettledError
from orsched.intake.days.cases import Reading
from orsched.intake.tables.sites import site_names
from orsched.model import InputError
from orsched.model.words import count, date_text
from orsched.ui.controls import bound, time_zone_box
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.surgery_list.capacities import ask_capacities, shown_capacities
from orsched.ui.surgery_list.confirming import show_examples
from orsched.ui.surgery_list.leaving_out import offer_leaving_out
from orsched.ui.surgery_list.mapping import chooser, sheet_picker, show_mapping, site_picker
from orsched.ui.surgery_list.mending import show_bad_rows
from orsched.ui.surgery_list.state import lists_of
from orsched.ui.surgery_list.upload import Upload
from orsched.ui.surgery_list.weights import shown_weights, weigh_priorities
from orsched.ui.text import plain

_QUESTIONS = {
    "date_order": "Which is meant?",
    "duration_unit": "Which unit is meant?",
    "clock": "Which is meant?",
    "date_column": "Which is it?",
    "odd_reading": "Change the columns below, or:",
    "time_zone": "Choose the hospital's time zone, or:",
}
_ASKED_IN_PLACE = ("priority_weights", "cancelled", "hidden", "repeated")


def show_review(session: Session, upload: Upload) -> None:
    lists = lists_of(session)
    if not upload.sample:
        upload = lists.pending = upload.under(
            session.visitor.workspace.hospital()
        )  # the rules may have changed meanwhile
    if suggested := {topic: upload.suggested(topic) for topic in upload.unanswered}:
        upload = lists.pending = replace(upload, wanted_date=upload.date).choosing(**suggested)
    reading, obstacles = _attempt(upload)
    _show_heading(session, upload, reading)
    pickers = max(len(upload.dates), len(upload.source.book.sheets), len(site_names(upload.source.table))) > 1
    with st.grid(4, min_column_width=220) if pickers else st.empty():
        sheet_picker(session, upload)
        site_picker(session, upload)
        _date_picker(session, upload)
    for obstacle in obstacles:
        _ask(session, upload, obstacle)
    if upload.source.table.zoned and not upload.setup.time_zone:
        zone = upload.source.choices.time_zone
        time_zone_box(session, zone, chooser(session, upload, "time_zone"), "Times stand as written")
    if upload.source.choices.encoding == "latin-1":
        st.warning("The file's text encoding cannot be told from its letters. Check them, and choose it below.")
    if reading:
        show_bad_rows(session, upload, reading)
        if upload.has_new_layout:
            show_examples(upload)
        offer_leaving_out(session, upload)
        ask_capacities(session, upload)
        for note in upload.notes():
            if note.topic not in _ASKED_IN_PLACE:
                st.info(plain(note.text))
        weigh_priorities(session, upload)
    show_mapping(session, upload)


def _attempt(upload: Upload) -> tuple[Reading | None, list[InputError]]:
    try:
        return (None, upload.questions) if upload.questions else (upload.reading, [])
    except InputError as error:
        return None, [error]


def _show_heading(session: Session, upload: Upload, reading: Reading | None) -> None:
    def load() -> None:
        with session.attempt():
            weights = shown_weights(upload)
            capacities, sheet = shown_capacities(upload), upload.source.sheet.name
            confirmed = upload.choosing(priority_weights=weights, capacities=capacities, sheet=sheet)
            loading.load(session, confirmed)

    ready = reading is not None and not reading.problems
    reason = None if ready else "Mend the bad rows first." if reading else "Settle the question below first."
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.markdown(f"**{plain(upload.title)}**  \nNot loaded yet. Your days stay as they are.", width="content")
        with st.container(horizontal=True, width="content", gap="xsmall"):
            label = f"Load {count(len(reading.cases), 'case')}" if reading and ready else "Load"
            st.button(label, key="load list", type="primary", on_click=load, disabled=not ready, help=reason)
            st.button("Cancel", on_click=setattr, args=(lists_of(session), "pending", None))


def _date_picker(session: Session, upload: Upload) -> None:
    def choose(date: str) -> None:
        lists_of(session).pending = replace(upload, wanted_date=date)

    if len(dates := upload.dates) > 1:
        bound(
            session, st.selectbox, "Date", upload.date, choose, key="pending date", options=list(dates),
            format_func=lambda date: f"{date_text(date)}, {count(dates[date], 'case')}", filter_mode="contains",
            help=f"The file holds {len(dates):,} days. Type to search.",
        )  # fmt: skip


def _ask(session: Session, upload: Upload, obstacle: InputError) -> None:
    if not isinstance(obstacle, UnsettledError):
        st.error(plain(obstacle))
    elif obstacle.topic not in _QUESTIONS or not obstacle.answers:
        st.error(plain(f"{obstacle} You can choose below."))
    else:
        st.warning(plain(obstacle))
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(_QUESTIONS[obstacle.topic], width="content")
            for answer, label in obstacle.answers.items():
                topic, value = obstacle.topic, cast(object, answer)
                if topic == "date_column":
                    topic, value = "columns", {**upload.source.choices.columns, "date": answer}
                st.button(plain(label), key=f"answer {answer}", on_click=chooser(session, upload, topic), args=(value,))
