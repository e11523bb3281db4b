"""The history's file, the choices about it, and learning from it in the background."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from orsched.durations.api import learn_from_book, open_history
from orsched.durations.study import FEWEST_CASES, Learning
from orsched.generated.samples import HISTORY
from orsched.intake.choices import NO_COLUMN, Choices, UnsettledError
from orsched.intake.documents import open_durations
from orsched.intake.grids.files import is_json
from orsched.intake.past import PAST_FIELDS, past_source
from orsched.model import InputError
from orsched.ui import progress
from orsched.ui.actions import file_box
from orsched.ui.controls import bound
from orsched.ui.history.using import adopt
from orsched.ui.jobs import Job
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.widgets import download

JOB = "Learning durations"
EXPLANATION = f"""
Booked durations often run short, and a plan is only as good as its durations. Drop in an export of past cases, and
orsched learns how long each procedure really takes, and how much it varies.

- **It needs** each case's actual minutes, or its times in and out of the room: at least {FEWEST_CASES} cases, and
  better a year's.
- **It uses** the booked minutes, procedure, surgeon and specialty, if they are there. With dates and rooms it can also
  replay past days.
- **It shows you first** how the learnt durations do on cases that it has not seen. Nothing changes until you say so.
"""
_QUICK_SECONDS = 0.5
_ANSWERED = ("date_order", "duration_unit", "clock", "time_zone", "odd_reading")
_GUESS = ""


@dataclass(frozen=True)
class HistoryFile:
    name: str
    content: bytes = field(repr=False)
    choices: Choices = field(default_factory=Choices)
    generated: bool = False


@dataclass(frozen=True)
class Outcome:
    """A learning, or the reason that there is none. The `headers` and `sheets` are there to choose from."""

    learning: Learning | InputError
    headers: list[str]
    sheets: list[str]


def show_source(session: Session) -> Learning | None:
    with st.container(horizontal=True, vertical_alignment="bottom", key="upload"):
        label = "An export of past cases, or durations that you saved"
        file_box(session, label, lambda name, content: _receive(session, HistoryFile(name, content)), width=520)
        st.button("Try the generated sample", on_click=_start_sample, args=(session,))
    job = session.visitor.jobs.get(JOB)
    progress.show_job(job)
    if not job or not job.result:
        return None
    if isinstance(learning := job.result.learning, Learning):
        return learning
    st.error(plain(f"Nothing was learnt from {job.inputs.name}. {learning}"))
    if isinstance(learning, UnsettledError) and learning.topic in _ANSWERED:
        with st.container(horizontal=True):
            for answer, label in learning.answers.items():
                st.button(plain(label), on_click=partial(_choose, session, **{learning.topic: answer}))
    return None


def has_file(session: Session) -> bool:
    return bool((job := session.visitor.jobs.get(JOB)) and job.result and job.result.headers)


def show_reading(session: Session, learning: Learning | None) -> None:
    job = session.visitor.jobs[JOB]
    file, outcome = job.inputs, job.result
    if learning and learning.notes:
        st.text("\n".join(note.text for note in learning.notes))
    if len(outcome.sheets) > 1:
        bound(
            session, st.selectbox, "Sheet", file.choices.sheet or _GUESS,
            lambda name: _choose(session, sheet=name or None, columns={}), key="history sheet",
            options=[_GUESS, *outcome.sheets], format_func=lambda name: name or "The likeliest", width=300,
        )  # fmt: skip
    labels = {NO_COLUMN: "None"} | {header: header for header in outcome.headers}

    def pick(name: str, header: str) -> None:
        others = {other: text for other, text in file.choices.columns.items() if other != name}
        _choose(session, columns=others | ({name: header} if header else {}))

    with st.grid(4, min_column_width=200):
        for name, label in PAST_FIELDS.items():
            found = "As found"
            if learning and name not in file.choices.columns:
                found = f"{learning.columns[name]} (found)" if name in learning.columns else "None found"
            shown = {_GUESS: found} | labels
            bound(
                session, st.selectbox, label, file.choices.columns.get(name, _GUESS), partial(pick, name),
                key=f"history column {name} {found}", options=list(shown), format_func=shown.get,
            )  # fmt: skip
    if file.generated:
        download("Download the sample", lambda: file.content, HISTORY.name)


def _receive(session: Session, file: HistoryFile) -> None:
    if not is_json(file.content[:1000].decode("utf-8-sig", "replace")):
        _start(session, file)
        return
    try:
        adopt(session, open_durations(file.content))
    except InputError as error:
        raise InputError(f"{file.name} was not loaded. {error}") from None


def _start_sample(session: Session) -> None:
    _start(session, HistoryFile("the generated sample", HISTORY.read_bytes(), generated=True))


def _choose(session: Session, **changes: Any) -> None:
    file = session.visitor.jobs[JOB].inputs
    _start(session, replace(file, choices=replace(file.choices, **changes)))


class _StoppedError(Exception):
    pass


def _start(session: Session, file: HistoryFile) -> None:
    planned = session.work.date

    def task(job: Job) -> Outcome | None:
        def report(share: float) -> None:
            if job.stop.is_set():
                raise _StoppedError
            job.report(share, f"Learning from {file.name}…")

        job.report(0.05, f"Reading {file.name}…")
        try:
            book = open_history(file.content)
        except InputError as error:
            return Outcome(error, [], [])
        sheets = [sheet.name for sheet in book.sheets]
        try:
            learning = learn_from_book(book, file.choices, progress=report, planned=planned)
        except _StoppedError:
            return None
        except InputError as error:
            return Outcome(error, past_source(book, Choices(sheet=file.choices.sheet)).table.headers, sheets)
        durations = replace(learning.durations, generated=file.generated)
        return Outcome(replace(learning, durations=durations), list(learning.headers), sheets)

    session.visitor.start(JOB, Job(JOB, task, file, compiled=False)).wait(_QUICK_SECONDS)
