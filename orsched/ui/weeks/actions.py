"""The Weeks page's buttons: allocating in the background, accepting the draft, and its workbook."""

from functools import partial
from typing import Any

import streamlit as st

from orsched.export.weeks import weeks_workbook
from orsched.model import InputError
from orsched.planning.weeks import commands
from orsched.planning.weeks.commands import WeeksEdit
from orsched.planning.weeks.draft import Draft
from orsched.planning.weeks.state import Weeks
from orsched.solvers import Settings
from orsched.ui.controls import remembered
from orsched.ui.jobs import Job
from orsched.ui.progress import show_job
from orsched.ui.session import Session
from orsched.ui.weeks.desk import advice_on, desk_of, do, store_of, undo
from orsched.ui.widgets import download

JOB = "allocate"
_SETTINGS = {
    "time_limit": "Time limit",
    "population": "Population size",
    "pc": "Pc",
    "pm": "Pm",
    "iterations": "Iterations",
}
_EVENING_OUT = (
    "Move the few booked cases that each save an hour or more of overtime, to days on which their surgeons work. "
    "This frees their dates, unless the case is pinned or its day is published."
)


def collect(session: Session) -> None:
    """Take a finished allocation, unless the weeks have been changed meanwhile."""

    def take(_: Draft, weeks: Weeks) -> WeeksEdit:
        if weeks != job.inputs[1] or store_of(session) is not job.inputs[0]:
            raise InputError("The weeks were changed while the solver ran, so that run was dropped.")
        return job.result

    with session.lock:
        if (found := session.visitor.jobs.get(JOB)) and not found.running:
            job = session.visitor.jobs.pop(JOB)
            session.errors += filter(None, [job.error])
            if job.result:
                do(session, "allocated the cases", take)


def show_buttons(session: Session, draft: Draft) -> None:
    desk, busy = desk_of(session), JOB in session.visitor.jobs
    booked = any(entry.home for entry in draft.outlook.entries.values())
    unbooked = any(not entry.home for entry in draft.outlook.entries.values()) or draft.outlook.terms.freed
    if unbooked:
        kind: Any = "secondary" if draft.placed else "primary"
        st.button("Fill the sessions", type=kind, on_click=_start, args=(session, draft, False), disabled=busy)
    if booked:
        st.button("Even out the days", on_click=_start, args=(session, draft, True), disabled=busy, help=_EVENING_OUT)
    if draft.placed:
        meaning = "Put the cases on their days, where the Plan page takes over. Undo cannot take that back."
        st.button("Accept", type="primary", on_click=_accept, args=(session, draft), disabled=busy, help=meaning)
    with st.popover("More", key="weeks menu", on_change="rerun") as menu, st.container(width=280, gap="xsmall"):
        if menu.open:
            _show_more(session, draft)
    st.button("Undo", icon=":material/undo:", on_click=undo, args=(session,), disabled=not desk.undo or busy)


def show_progress(session: Session) -> None:
    show_job(session.visitor.jobs.get(JOB))


def _show_more(session: Session, draft: Draft) -> None:
    advice, offers = advice_on(session, draft), draft.offers or store_of(session).weeks().offers
    why = (lambda _: "") if isinstance(advice, InputError) else advice.why_waiting
    name = f"weeks-{draft.outlook.calendar[0]}.xlsx"
    download("Offers and surgeons' lists", partial(weeks_workbook, draft, offers, why), name, width="stretch")
    if draft.placed:
        arguments = session, "discarded the draft", lambda _, weeks: commands.discard(weeks)
        st.button("Discard the draft", on_click=do, args=arguments, width="stretch")
    usual = Settings().resolved()
    with st.grid(2, min_column_width=80, gap="xsmall"):
        for name, label in _SETTINGS.items():
            step = 0.05 if name in ("pc", "pm") else 1
            shown = getattr(usual, name)
            options = {"value": None, "step": step, "placeholder": "No limit" if shown is None else f"{shown:g}"}
            remembered(session, st.number_input, label, None, key=f"weeks {name}", **options)


def _start(session: Session, draft: Draft, evening_out: bool) -> None:
    store, chosen = store_of(session), session.visitor.state("choices", dict[str, Any])
    weeks = store.weeks()
    settings: dict[str, Any] = {name: chosen.get(f"weeks {name}") for name in _SETTINGS}

    def task(job: Job) -> WeeksEdit:
        limit = Settings(**settings).resolved().time_limit

        def report(step: Any) -> None:
            job.report(step.seconds / limit if limit else step.iteration / settings["iterations"])

        return commands.allocated(draft, weeks, evening_out, report, job.stop, **settings)

    session.visitor.start(JOB, Job("Allocating", task, (store, weeks), ["weeks", "search", "risk"]))


def _accept(session: Session, draft: Draft) -> None:
    with session.attempt():
        session.news.append(store_of(session).accept(session.visitor.actor, draft))
        desk_of(session).undo.clear()
        session.visitor.changes += 1
