"""A file that the user gave, with the choices made about it so far."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from orsched.intake.choices import Choices, Note
from orsched.intake.days.cases import Reading
from orsched.intake.grids.files import Book, open_file
from orsched.intake.resources import RECOVERY_BEDS
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.tables.table import Row
from orsched.intake.text.names import ThingSpellings
from orsched.model import InputError
from orsched.model.setup import Setup

_DATES_TRIED = 10


@dataclass(frozen=True, eq=False)
class Upload:
    """`setup` is the one that it is read with, before any of her choices."""

    title: str
    content: bytes = field(repr=False)
    source: SurgeryList
    setup: Setup
    wanted_date: str | None = None
    sample: bool = False

    @classmethod
    def of(cls, title: str, content: bytes, book: Book, setup: Setup, sample: bool = False) -> Upload:
        return cls(title, content, SurgeryList(book, setup=setup), setup, sample=sample)

    def choosing(self, **changes: Any) -> Upload:
        """With other choices. Those that rest on a changed sheet or header are dropped."""
        book, choices = self.source.book, self.source.choices
        if "encoding" in changes:
            reopened = open_file(self.content, changes["encoding"])
            book = reopened if isinstance(reopened, Book) else book
        if "sheet" in changes and book.sheet(changes["sheet"]) is not self.source.sheet:
            choices = Choices(encoding=choices.encoding)
        if changes.keys() & {"header_row", "encoding"}:
            choices = replace(choices, columns={})
        if "duration" in changes.get("columns", {}) and changes["columns"]["duration"] != choices.columns.get(
            "duration"
        ):
            choices = replace(choices, duration_unit=None)
        changed = replace(self, source=SurgeryList(book, replace(choices, **changes), self.setup))
        if changes.keys() & {"sheet", "header_row", "columns"} and "site" not in changed.source.table.columns:
            changed = replace(self, source=SurgeryList(book, replace(changed.source.choices, site=None), self.setup))
        changed.source.table  # noqa: B018  (a choice that cannot be met fails now, and so changes nothing)
        return changed

    def under(self, setup: Setup) -> Upload:
        if setup == self.setup:
            return self
        return replace(self, setup=setup, source=SurgeryList(self.source.book, self.source.choices, setup))

    @cached_property
    def questions(self) -> list[InputError]:
        """The doubts and errors that must be settled before any day can be read."""
        try:
            return [*self.source.questions()]
        except InputError as error:
            return [error]

    @property
    def dates(self) -> dict[str, int]:
        """The number of cases on each date."""
        return {} if self.questions else {date: len(rows) for date, rows in self.source.calendar.days.items()}

    @cached_property
    def date(self) -> str:
        """The wanted date. By default the first from tomorrow on, or else from the start, that has no bad row."""
        if self.wanted_date is not None and self.wanted_date in self.dates:
            return self.wanted_date
        today = str(datetime.date.today())
        coming = [] if self.sample else [date for date in self.dates if date > today]
        return coming[0] if coming else next(filter(self._is_sound, list(self.dates)[:_DATES_TRIED]), min(self.dates))

    def _is_sound(self, date: str) -> bool:
        try:
            return not self.source.read(date).problems
        except InputError:
            return False

    @cached_property
    def reading(self) -> Reading:
        """Raises `InputError` for a day that is past the limits."""
        return self.source.read(self.date)

    def needs_review(self) -> bool:
        source = self.source
        if self.questions or source.unweighed_priorities or source.other_sheets:
            return True
        if not self._is_sound(self.date) or self.has_new_layout:
            return True
        return bool(self.unanswered or self.unsized_needs or self.lacks_beds)

    @property
    def has_new_layout(self) -> bool:
        """Whether its reading has yet to be confirmed. orsched's own files and the paper's lists need no check."""
        source = self.source
        own = self.sample or source.table.published or source.scales.plain_units
        return not own and source.table.layout not in self.setup.layouts

    @cached_property
    def unwanted_rows(self) -> dict[str, list[Row]]:
        """The day's cancelled, hidden and repeated rows, left out or not."""
        source = self.source
        marked = {
            "cancelled": source.cancelled,
            "hidden": source.sheet.hidden_rows,
            "repeated": set(source.repeats.rows),
        }
        found = {
            topic: [row for row in source.rows_on(self.date) if row.number in rows] for topic, rows in marked.items()
        }
        return {topic: rows for topic, rows in found.items() if rows}

    @property
    def unanswered(self) -> list[str]:
        """The kinds of `unwanted_rows` that the user has yet to keep or leave out."""
        return [] if self.questions else [topic for topic in self.unwanted_rows if not self.source.answer(topic)]

    def suggested(self, topic: str) -> str:
        """The answer about such rows that loading confirms. Rows that are alike may be a session's alike cases."""
        return "keep" if topic == "repeated" and not self.source.repeats.certain else "leave-out"

    @property
    def unsized_needs(self) -> list[str]:
        """What the day's cases need that has no capacity, unless the user has said that it needs none."""
        known = ThingSpellings(self.source.unlimited)
        return [name for name in self.source.setup.unlimited_needs(self.reading.cases) if not known.knows(name)]

    @property
    def lacks_beds(self) -> bool:
        unsaid = self.source.setup.recovery_beds is None and RECOVERY_BEDS not in self.source.unlimited
        return unsaid and any(case.recovery for case in self.reading.cases)

    def notes(self) -> list[Note]:
        return [*self.source.notes(), *self.reading.notes]
