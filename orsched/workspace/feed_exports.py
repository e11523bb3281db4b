"""Taking a file from a watched folder: all of it, or none if it may be half-written, misread or out of date."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from orsched.application.loading import CaseFile
from orsched.application.merging import preview_merge
from orsched.intake.grids.files import Book, open_file
from orsched.intake.hl7.message import UnsupportedError
from orsched.intake.overrides import Overrides
from orsched.intake.surgery_list import SurgeryList
from orsched.model import InputError
from orsched.model.setup import Setup
from orsched.model.words import count
from orsched.planning.work import Work
from orsched.workspace import feed_tables
from orsched.workspace.database import is_passing
from orsched.workspace.feed_messages import BOOKING, CANCELLATION, apply_message, dates_in
from orsched.workspace.importing import earlier_setups, import_day
from orsched.workspace.log import Actor
from orsched.workspace.store import Workspace

EXPORT = "feed_export"  # the command in the log
_LISTING_COMMANDS = ("load", "merge_export", "replace_work", BOOKING, CANCELLATION)
_HL7_LAYOUT = "hl7"


class Export:
    """One file as it was read. `dates` are those that it is known to be about, even once it has been refused."""

    def __init__(self, workspace: Workspace, path: Path, content: bytes, written: float) -> None:
        """`written` is the file's time, in seconds since 1970."""
        self._workspace, self._name, self._content = workspace, path.name, content
        self._written = written
        self._days: dict[str, Work] = {}
        self._messages: Sequence[bytes] = ()
        self._layout = _HL7_LAYOUT
        self.dates: list[str] = []
        self.is_text = False

    def read(self) -> None:
        """This may take long, so it comes before the transaction. Any doubt is raised as `InputError`."""
        if not isinstance(book := open_file(self._content), Book):
            raise InputError("The file is JSON, and not an export. Take it with `orsched import`.")
        self.is_text, self._messages = book.is_text, book.messages
        if book.is_hl7:
            self.dates = [date for content in book.messages for date in dates_in(content)]
            self._require_line_end(is_short=False)
            return
        hospital = self._workspace.hospital()
        source = SurgeryList(book, setup=hospital)
        with suppress(InputError):
            self.dates = list(filter(None, source.calendar.days))
        self._layout = source.table.layout
        if self._layout not in hospital.layouts:
            raise InputError(
                "Its layout is not confirmed. Load it once in the dashboard, or with `orsched import --confirm-layout`."
            )
        rows = source.sheet.rows
        self._require_line_end(is_short=len(rows[-1]) < len(rows[max(0, source.table.header_row - 1)]))
        self._read_days(source)

    def take(self, actor: Actor) -> str:
        """Within one transaction. It returns what was taken, with no case id."""
        workspace = self._workspace
        with workspace.writing() as connection:
            for number, content in enumerate(self._messages, 1):
                try:
                    apply_message(workspace, content, actor)
                except UnsupportedError:
                    if not content.startswith(b"MSH") or content.count(b"\r") < 2:  # cut short, and not of another type
                        raise
                except InputError as error:
                    if is_passing(error):
                        raise
                    raise InputError(f"Message {number} cannot be used. {error}") from None
            for date, export in self._days.items():
                self._require_safe(date, export)
                import_day(workspace, export, actor, EXPORT)
                feed_tables.note_export(connection, date, self._written)
            note_line_end(workspace, self._layout, self._content)
        return count(len(self._messages), "message") if self._messages else count(len(self._days), "date")

    def _read_days(self, source: SurgeryList) -> None:
        file = CaseFile(self._name, source, Overrides(guess_turnover=True, guess_objective=True))
        if "" in file.dates:
            raise InputError("The list has no dates.")
        if source.cancelled and not source.answer("cancelled"):
            raise InputError("It marks cases as cancelled, and the set-up does not say whether to leave them out.")
        for row in (row for row in source.calendar.strays if source.table.cell(row, "date")):
            raise InputError(f"Row {row.number} has no readable date.")
        dates = [date for date in file.dates if not self._workspace.is_past_keeping(date)]
        earlier = earlier_setups(self._workspace, dates)
        for date in dates:
            work = file.load(date, earlier.get(date)).work
            self._days[date] = work.following(work.decisions)

    def _require_line_end(self, is_short: bool) -> None:
        """Some systems never end the last line, so that alone is no sign."""
        if self.is_text and not _ends_line(self._content):
            with self._workspace.reading() as connection:
                usual = connection.execute("SELECT 1 FROM settings WHERE name = ?", [_setting(self._layout)]).fetchone()
            if usual or is_short:
                raise InputError("It stops in the middle of a line, so it may be half-written.")

    def _require_safe(self, date: str, export: Work) -> None:
        work = self._workspace.get(date)
        if work is None or work.facts.closed or (merge := preview_merge(work, export)).work == work:
            return
        if self._written < self._listed_at(date):
            raise InputError(f"It was written before the list that {date} has now, which it would overwrite.")
        listed = len(work.listing.cases) - len(work.listing.gone)
        if len(merge.gone) > max(1, listed / 2):
            raise InputError(
                f"It would take {len(merge.gone)} of the {listed} cases of {date} off, so it may be cut short."
            )

    def _listed_at(self, date: str) -> float:
        """When the day's latest export was written, or when an upload or a message changed its list since."""
        with self._workspace.reading() as connection:
            written, version = feed_tables.latest_export(connection, date)
        entries = (change.entry for change in self._workspace.changes_since(date, version))
        times = (datetime.datetime.fromisoformat(one.time) for one in entries if one.command in _LISTING_COMMANDS)
        return max([written, *(moment.timestamp() for moment in times)])


def confirm_layout(workspace: Workspace, source: SurgeryList, content: bytes, actor: Actor) -> None:
    """Keep the list's layout in the hospital's set-up, with the answers that it was read by."""

    def confirmed(hospital: Setup) -> Setup:
        return replace(
            hospital,
            layouts={**hospital.layouts, source.table.layout: source.column_choices()},
            columns={**hospital.columns, **source.column_choices()},
            priority_weights={**hospital.priority_weights, **source.setup.priority_weights},
            time_zone=source.setup.time_zone or hospital.time_zone,
        )

    with workspace.writing() as connection:
        workspace.change_hospital(actor, "Confirm a layout", confirmed)
        connection.execute("DELETE FROM settings WHERE name = ?", [_setting(source.table.layout)])
        note_line_end(workspace, source.table.layout, content)


def note_line_end(workspace: Workspace, layout: str, content: bytes) -> None:
    """Once a file of a layout has ended its last line, one that does not is taken as cut short."""
    if _ends_line(content):
        with workspace.writing() as connection:
            connection.execute("INSERT OR IGNORE INTO settings VALUES (?, 1)", [_setting(layout)])


def _ends_line(content: bytes) -> bool:
    return content[-16:].rstrip(b"\0\x1a").endswith((b"\n", b"\r", b"\x1c"))


def _setting(layout: str) -> str:
    return f"ends_last_line {layout}"
