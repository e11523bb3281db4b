"""A list for a date that has work already, or that needs a date: what it would change, and the questions."""

import datetime
from collections.abc import Callable

import streamlit as st

from orsched.application.merging import Merge, Question, preview_merge
from orsched.model import InputError
from orsched.model.words import count, date_text
from orsched.planning.sentences import booked_text
from orsched.planning.work import Work
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.surgery_list.state import Arrival, lists_of
from orsched.ui.text import plain
from orsched.ui.widgets import DATE_BOX
from orsched.workspace import UNDATED

_MOST_ASKED = 60


def show_arrival(session: Session, arrival: Arrival) -> None:
    workspace, undated = session.visitor.workspace, UNDATED in arrival.file.dates
    if arrival.date == UNDATED and workspace.path:
        arrival.date = (session.now().date() + datetime.timedelta(1)).isoformat()
    present, heading = workspace.get(arrival.date), st.container()
    if undated:
        _ask_date(session, arrival)
    export, merge = None, None
    try:
        export = loading.loaded(session, arrival).work
        merge = present and preview_merge(present, export, arrival.answers)
    except InputError as error:
        st.error(plain(error))
    with heading:
        _show_heading(session, arrival, export, present)
    if merge and present:
        _show_merge(session, arrival, present, merge)


def _show_heading(session: Session, arrival: Arrival, export: Work | None, present: Work | None) -> None:
    def button(label: str, action: Callable[[Session, Arrival], None], meaning: str | None, primary: bool) -> None:
        def act() -> None:
            with session.attempt():
                action(session, arrival)

        st.button(label, key=action.__name__, type="primary" if primary else "secondary", on_click=act, help=meaning)

    day = date_text(arrival.date) if arrival.date else "The day with no date"
    state = f"{day} has work on it already. Nothing changes until you choose." if present else "Not loaded yet."
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.markdown(f"**{plain(arrival.file.title)}**  \n{plain(state)}", width="content")
        with st.container(horizontal=True, width="content", gap="xsmall"):
            if export and present:
                button("Merge", loading.merge, "Your moves, pins, add-ons, cancellations and actual times stay.", True)
                meaning = "Drop all that was done on the day, and take the file as it is. Undo brings it back."
                button("Replace the day", loading.start_afresh, meaning, False)
            elif export:
                button(f"Load {count(len(export.cases), 'case')} for {day}", loading.add, None, True)
            st.button("Cancel", on_click=setattr, args=(lists_of(session), "arrival", None))


def _ask_date(session: Session, arrival: Arrival) -> None:
    def choose(date: datetime.date | None) -> None:
        arrival.date, arrival.answers = date.isoformat() if date else UNDATED, {}

    shown = datetime.date.fromisoformat(arrival.date) if arrival.date else None
    bound(
        session, st.date_input, "The list has no date. Which day is it for?", shown, choose, key="list date",
        value=None, width=320, **DATE_BOX,
    )  # fmt: skip


def _show_merge(session: Session, arrival: Arrival, present: Work, merge: Merge) -> None:
    kinds = {"New": merge.new, "Changed": merge.changed, "Gone": merge.gone, "Back": merge.back}
    if present.cases and not any(case.id in merge.work.day.case_by_id for case in present.cases):
        st.warning(
            "This file has none of the day's cases. If it is another list, use Replace the day, or another date."
        )
    with st.container(horizontal=True, gap="medium", width="content"):
        for kind, ids in kinds.items():
            if ids or kind != "Back":
                st.metric(kind, len(ids), width="content")
    for question in merge.questions[:_MOST_ASKED]:
        _ask(session, arrival, question)
    if more := merge.questions[_MOST_ASKED:]:
        st.caption(f"For {count(len(more), 'more question')}, what is yours stays.")
    for note in merge.notes:
        st.caption(plain(note))
    day, cases = merge.work.day, present.case_by_id | merge.work.case_by_id
    rows = [
        {"In the file": kind, "Case": case.id, "Procedure": case.procedure, "Surgeon": case.surgeon}
        | {"Booked": booked_text(day, case), "What changed": merge.changed.get(case.id) if kind == "Changed" else None}
        for kind, ids in kinds.items()
        for case in map(cases.__getitem__, ids)
    ]
    if rows:
        used = [header for header in rows[0] if any(row[header] for row in rows)]
        st.dataframe(rows, column_order=used, hide_index=True, placeholder="", alt="What is new, changed and gone")


def _ask(session: Session, arrival: Arrival, question: Question) -> None:
    """The first option is shown as chosen, so it counts as her answer."""
    if arrival.answers.get(question.key) not in question.options:
        arrival.answers[question.key] = next(iter(question.options))
    with st.container(border=True):
        bound(
            session, st.radio, plain(question.text), arrival.answers[question.key],
            lambda answer: arrival.answers.update({question.key: answer}), key=f"answer {question.key}",
            options=list(question.options), format_func=lambda answer: plain(question.options.get(answer, "")),
            horizontal=True,
        )  # fmt: skip
