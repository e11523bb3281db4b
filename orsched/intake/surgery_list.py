"""The one reader: a file's sheets and the user's choices, to each day's cases."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from orsched.intake.cases import CaseReader, Reading
from orsched.intake.choices import DATE_ORDERS, DURATION_UNITS, NO_COLUMN, Choices, Note, UnsettledError, shorten
from orsched.intake.columns import describe_columns
from orsched.intake.dating import NO_DATE, Calendar, sort_by_date
from orsched.intake.files import Book
from orsched.intake.presets import Presets
from orsched.intake.priorities import priority_values, weight_of
from orsched.intake.scales import Scales, find_scales
from orsched.intake.table import Table, find_table
from orsched.intake.values import bare_number
from orsched.intake.vocabulary import FIELDS
from orsched.model import InputError
from orsched.model.fields import as_choice
from orsched.model.words import count, listing

_ADULT_KILOS = range(35, 200)


class SurgeryList:
    """Each step is taken when it is first needed, and raises `UnsettledError` if it needs a choice to be made.

    `wanted_date` may show whether a date has the day or the month first.
    """

    def __init__(
        self, book: Book, choices: Choices | None = None, presets: Presets | None = None, wanted_date: str | None = None
    ) -> None:
        self.book = book
        self.choices = choices or Choices()
        presets = presets or Presets()
        self.presets = replace(presets, priority_weights={**presets.priority_weights, **self.choices.priority_weights})
        self.sheet = book.sheet(self.choices.sheet)
        self._usual = dict(presets.columns)
        self._wanted_date = wanted_date

    def _usual_answer(self, topic: str, answers: tuple[str, ...]) -> str | None:
        return as_choice(self._usual[topic], f"The set-up: {topic}", answers) if topic in self._usual else None

    def column_choices(self) -> dict[str, str]:
        """What a set-up keeps for the next list: each chosen column, and the date order and unit that were settled."""
        table, choices = self.table, self.choices
        chosen = dict.fromkeys(choices.columns, NO_COLUMN)
        for name in chosen.keys() & table.columns.keys():
            chosen[name] = table.header(name) if table.header_row else str(table.columns[name] + 1)
        answers = {"date_order": choices.date_order, "duration_unit": choices.duration_unit}
        return self._usual | chosen | {topic: answer for topic, answer in answers.items() if answer}

    @cached_property
    def table(self) -> Table:
        return find_table(
            self.sheet, self.choices, {name: text for name, text in self._usual.items() if name in FIELDS}
        )

    @cached_property
    def scales(self) -> Scales:
        table = self.table
        if "duration" not in table.columns and not {"start", "end"} <= table.columns.keys():
            if table.header_row:
                seen = f"The columns are {describe_columns(table.headers)}."
            else:
                first = [row.cells for row in table.rows[:1]]
                seen = "".join(f"No header was found; the first row holds {describe_columns(row)}." for row in first)
            raise UnsettledError(f"No duration column was found, nor a start and an end. {seen}".strip(), "columns")
        if not table.rows:
            raise InputError(f"The list has a header in row {table.header_row}, but no cases below it.")
        return find_scales(table, self.choices.duration_unit, self._usual_answer("duration_unit", DURATION_UNITS))

    @cached_property
    def calendar(self) -> Calendar:
        usual = self._usual_answer("date_order", DATE_ORDERS)
        return sort_by_date(self.table, self.choices.date_order, usual, self._wanted_date)

    def questions(self) -> list[UnsettledError]:
        """Every choice that must be made before any day can be read."""
        found: dict[str, UnsettledError] = {}
        for step in ("scales", "calendar"):
            try:
                getattr(self, step)
            except UnsettledError as question:
                found.setdefault(str(question), question)  # a question about the table stops both steps
        return list(found.values())

    def pick_date(self, date: str | None) -> str:
        """The key of the wanted day, or of the only one."""
        dates = list(self.calendar.days)
        held = (
            f"{count(len(dates), 'date')}: {listing(dates)}"
            if len(dates) <= 8
            else f"{len(dates):,} dates, from {dates[0]} to {dates[-1]}"
        )
        if date is None and len(dates) > 1:
            raise UnsettledError(f"The file holds {held}.", "date")
        if date is not None and dates != [NO_DATE] and date not in dates:
            raise UnsettledError(f"No case has the date {date}. The file holds {held}.", "date")
        return date if date in dates else dates[0]

    def read(self, date: str) -> Reading:
        return CaseReader(self.table, self.scales, self.presets).read(self.calendar, date)

    @cached_property
    def priorities(self) -> list[str]:
        """The values of the priority column, unless a weight column makes them needless."""
        return [] if any(self.table.column("weight")) else priority_values(self.table.column("priority"))

    @property
    def unweighed_priorities(self) -> list[str]:
        """Priorities whose weight the user has yet to confirm. One that all cases share does not matter."""
        alike = len(self.priorities) == 1 and all(self.table.column("priority"))
        return (
            []
            if alike
            else [text for text in self.priorities if weight_of(text, self.presets.priority_weights) is None]
        )

    @cached_property
    def other_sheets(self) -> list[str]:
        """Sheets that could as well be the list, where the user has not said which is."""
        rivals = self.book.lists() if self.choices.sheet is None and len(self.book.sheets) > 1 else []
        return [sheet.name for sheet in rivals if sheet is not self.sheet]

    def notes(self) -> Iterator[Note]:
        """What was assumed about the whole file."""
        yield from self.book.notes
        if self.other_sheets:
            yield Note(
                f"Sheet {self.sheet.name} was read. There are also lists on {listing(self.other_sheets)}.", "sheet"
            )
        yield from self.scales.notes
        yield from self.calendar.notes
        weights = [bare_number(text) or 0 for text in set(self.table.column("weight")) if text]
        if len(weights) > 1 and all(weight in _ADULT_KILOS for weight in map(round, weights)):
            yield Note(
                f"Column {self.table.header('weight')} was read as costs, but may be patients' weights.", "columns"
            )
        if values := self.unweighed_priorities:
            shown = listing((f"'{shorten(value, 30)}'" for value in values), 12)
            yield Note(
                f"Column {self.table.header('priority')} holds priorities, which are not weights: {shown}. "
                "These cases have weight 1.",
                "priority_weights",
            )
