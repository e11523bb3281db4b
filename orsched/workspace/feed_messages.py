"""Taking one HL7 message into a workspace: all that it changes, on one day or two, in one transaction."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from orsched.application.bookings import booked_row, drop_booking, first_booking, listed_row, take_booking
from orsched.application.tracking import take_tracking, tracked_minutes
from orsched.intake.choices import shorten
from orsched.intake.hl7.message import UnsupportedError, header_of
from orsched.intake.hl7.replies import Verdict
from orsched.intake.hl7.siu import Siu, read_siu, require_booking
from orsched.intake.overrides import Overrides
from orsched.model import Case, InputError
from orsched.model.setup import Setup
from orsched.model.words import date_text, listing
from orsched.planning.adjusting import Edit
from orsched.planning.work import Work
from orsched.workspace import feed_review, feed_tables, log
from orsched.workspace.database import is_passing
from orsched.workspace.importing import UNCHANGED
from orsched.workspace.log import Actor
from orsched.workspace.store import Workspace

BOOKING, CANCELLATION, TRACKING = "feed_booking", "feed_cancellation", "feed_tracking"  # commands in the log
_TIMED_SEGMENT = re.compile(rb"\r(?:SCH|TQ1|AIS|OBX)[^\r]*")
_DATE = re.compile(r"(?<!\d)(2\d{3})(0[1-9]|1[0-2])([0-3]\d)")


class Receipt(NamedTuple):
    """`text` says what the message changed, or why it was refused. It may name a case, but no patient."""

    verdict: Verdict
    text: str


class Importing(NamedTuple):
    """The user's options for a file of messages. A `setup` stands in for the hospital's."""

    setup: Setup | None = None
    overrides: Overrides = Overrides()


def sender_of(content: bytes) -> str:
    """The source's name, from MSH-3."""
    header = header_of(content)
    return shorten(header.get("MSH-3") if header else "", 40) or "an HL7 sender"


def take_message(
    workspace: Workspace,
    content: bytes,
    source: str,
    actor: Actor | None = None,
    importing: Importing | None = None,
) -> Receipt:
    """Apply the message, or keep it for review. Either is on disk when this returns; if not, it raises.

    With no `actor` the message comes live from its `source`, which is then noted as heard from.
    """
    log.require_planner(actor or Actor(source))
    try:
        with workspace.writing():
            text = apply_message(workspace, content, actor or Actor(source), importing)
            feed_review.clear_refusal(workspace, content)
            if actor is None:
                feed_review.note_heard(workspace, source)
        return Receipt(Verdict.ACCEPTED, text)
    except InputError as error:
        if is_passing(error):
            raise
        outcome = Receipt(Verdict.UNSUPPORTED if isinstance(error, UnsupportedError) else Verdict.UNUSABLE, str(error))
    with workspace.writing() as connection:
        dates = dates_in(content)
        with suppress(InputError):
            dates += feed_tables.dates_of(connection, read_siu(content, workspace.hospital()).case_id)
        feed_review.keep_refusal(workspace, source, outcome.text, content, dates)
        if actor is None:
            feed_review.note_heard(workspace, source)
    return outcome


def apply_message(workspace: Workspace, content: bytes, actor: Actor, importing: Importing | None = None) -> str:
    """Say what the message changed. One that cannot be used raises `InputError`, which rolls the transaction back."""
    importing = importing or Importing()
    with workspace.writing() as connection:
        hospital = importing.setup or workspace.hospital()
        siu = read_siu(content, hospital)
        history = feed_tables.history_of(connection, siu.case_id)
        if why := history.seen.why_stale(siu):
            return f"The message is {why}. {UNCHANGED}"
        change = _Change(workspace, siu, actor, hospital, importing.overrides)
        history = change.run(history, feed_tables.dates_of(connection, siu.case_id))
        history = history._replace(seen=history.seen.after(siu))
        feed_tables.keep_history(connection, siu.case_id, history, siu.date or workspace.now().date().isoformat())
    return " ".join(dict.fromkeys(change.said)) or " ".join([UNCHANGED, *siu.notes])


def dates_in(content: bytes) -> list[str]:
    """The dates that a message may be about, even one that cannot be read."""
    text = b" ".join(_TIMED_SEGMENT.findall(content)).decode("ascii", "replace")
    return ["-".join(parts) for parts in _DATE.findall(text)[:20]]


class _Change:
    """One message's commands. `said` gathers their sentences."""

    def __init__(self, workspace: Workspace, siu: Siu, actor: Actor, hospital: Setup, overrides: Overrides) -> None:
        self._workspace, self._siu, self._actor = workspace, siu, actor
        self._hospital, self._overrides = hospital, overrides
        self.said: list[str] = []

    def run(self, history: feed_tables.CaseHistory, dates: list[str]) -> feed_tables.CaseHistory:
        siu, home = self._siu, self._home(history.date, dates)
        work = self._workspace.require(home) if home else None
        if siu.cancelled:
            if home and work and not (work.facts.closed and siu.case_id not in work.day.case_by_id):
                self._apply(home, CANCELLATION, lambda work: drop_booking(work, siu.case_id, siu.cancelled))
            return history._replace(date=home)
        old, date = listed_row(work, siu.case_id) if work else None, siu.date or home
        if old is None or date is None:
            require_booking(siu.case_id, date, siu.values)
        assert date is not None
        if home and work and date != home and siu.case_id in work.facts.actuals:
            if not siu.tracking:
                raise InputError(f"Case {siu.case_id} has started on {home}, so it was not moved to {date}.")
            date = home  # as when a delay takes its start past midnight
        elif siu.date or not (work and siu.case_id in work.listing.gone):
            self._book(date, home, old)
        earlier = history.times if date == history.date else {}
        return history._replace(date=date, times=earlier | self._track(date, earlier, old))

    def _home(self, last: str | None, dates: list[str]) -> str | None:
        """The date that the case is on, or else the one that it was last on."""
        case_id = self._siu.case_id
        works = {date: work for date in dates if (work := self._workspace.get(date)) and listed_row(work, case_id)}
        present = [
            date for date, work in works.items() if case_id not in work.listing.gone or case_id in work.facts.actuals
        ]
        for date in (last, self._siu.date):
            if date in present:
                return date
        if len(present) > 1:
            raise InputError(f"There is a case {case_id} on {listing(present)}, so it is not clear which is meant.")
        return next((date for date in (*present, last, self._siu.date) if date in works), None)

    def _book(self, date: str, home: str | None, old: Case | None) -> None:
        siu, workspace, moved_from = self._siu, self._workspace, None
        workspace.require_recent(date)
        if home and old and home != date:
            old, left = replace(old, patient=None, pin=None), workspace.require(home)
            moved_from = None if siu.case_id in left.listing.gone else home
            if not left.facts.closed:  # a case that a closed day did not get to may still be booked anew
                self._apply(home, CANCELLATION, lambda work: drop_booking(work, old.id, f"moved to {date_text(date)}"))
        if work := workspace.get(date):
            row = booked_row(siu, old, work.setup, work.listing.cases)
            self._apply(
                date, BOOKING, lambda work: take_booking(work, row, self._hospital, self._overrides, moved_from)
            )
        else:
            edit = first_booking(
                booked_row(siu, old, self._hospital), date, self._hospital, self._overrides, moved_from
            )
            self.said.append(self._with_notes(edit).done)
            workspace.add(date, edit.work, self._actor, BOOKING, self.said[-1])

    def _track(self, date: str, earlier: dict[str, int], old: Case | None) -> dict[str, int]:
        siu = self._siu
        if not (times := tracked_minutes(date, siu.case_id, siu.tracking)):
            return {}
        work = self._workspace.require(date)
        room = booked_row(siu, old, work.setup).booked_room
        if work.published and old and room == old.booked_room:
            room = None  # nothing is written back, so the booked room says less than a plan that people were given
        now = self._workspace.now()
        self._apply(date, TRACKING, lambda work: take_tracking(work, siu.case_id, times, earlier, room, now))
        return times

    def _apply(self, date: str, name: str, command: Callable[[Work], Edit]) -> None:
        workspace = self._workspace
        workspace.require_recent(date)
        before, edit, _ = workspace.apply(
            date, self._actor, name, lambda work: self._with_notes(command(work)), workspace.now()
        )
        if edit.work != before or (name == TRACKING and edit.done):
            self.said.append(edit.done)

    def _with_notes(self, edit: Edit) -> Edit:
        return replace(edit, done=" ".join([edit.done, *self._siu.notes]).strip())
