"""The one reader: a file's sheets and the user's choices, to each day's cases."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from orsched.intake.account import (
    BY_USER,
    CANCELLED,
    HIDDEN,
    ON_A_BAD_DAY,
    OTHER_DATE,
    OTHER_SITE,
    REPEATED_ROW,
    UNDATED,
    Account,
    line_of_days,
)
from orsched.intake.choices import NO_COLUMN, REMEMBERED, Choices, Note, UnsettledError, shorten
from orsched.intake.days.cases import CaseReader, Reading
from orsched.intake.days.dating import NO_DATE, Calendar, sort_by_date
from orsched.intake.days.scales import Scales, find_scales
from orsched.intake.grids.files import Book
from orsched.intake.hl7.bookings import read_bookings
from orsched.intake.oddities import (
    discarded_rows,
    night_starts,
    odd_lengths,
    open_at_night,
    overfull_rooms,
    require_plausible,
)
from orsched.intake.overrides import Overrides
from orsched.intake.resources import NO_LIMIT, unlimited_names, with_capacities
from orsched.intake.tables.cancelled import cancelled_rows
from orsched.intake.tables.columns import describe_columns
from orsched.intake.tables.layout import find_table
from orsched.intake.tables.repeats import Repeats, find_repeats
from orsched.intake.tables.sites import kept_apart, share_room_names, site_names
from orsched.intake.tables.table import Row, Skipped, Table
from orsched.intake.text.names import joined_names, name_key
from orsched.intake.text.priorities import priority_values, weight_of
from orsched.intake.text.values import bare_number, is_empty
from orsched.intake.text.vocabulary import UNKNOWN, meanings
from orsched.model import Case, Day, InputError
from orsched.model.fields import as_choice
from orsched.model.limits import MAX_CASES
from orsched.model.setup import Setup
from orsched.model.words import count, listing
from orsched.model.zones import as_zone

_ADULT_KILOS = range(35, 200)
_DATES_JUDGED = 5


class SurgeryList:
    """Each step is taken when it is first needed, and raises `UnsettledError` if it needs a choice to be made.

    `wanted_date` may show whether a date has the day or the month first.
    """

    def __init__(
        self, book: Book, choices: Choices | None = None, setup: Setup | None = None, wanted_date: str | None = None
    ) -> None:
        self.book = book
        self.choices = choices = choices or Choices()
        setup = with_capacities(setup or Setup(), choices.capacities, choices.recovery_beds)
        zone = as_zone(choices.time_zone, "The time zone") if choices.time_zone else setup.time_zone
        weights = {**setup.priority_weights, **choices.priority_weights}
        self.setup = replace(setup, priority_weights=weights, time_zone=zone)
        self._bookings = read_bookings(book.messages, self.setup) if book.is_hl7 else None
        self.sheet = self._bookings.sheet if self._bookings else book.sheet(choices.sheet)
        for answers in (setup.columns, *setup.layouts.values()):
            for topic in REMEMBERED.keys() & answers.keys():
                as_choice(answers[topic], f"The set-up: {topic}", REMEMBERED[topic])
        self._wanted_date = wanted_date
        self._readings: dict[str, Reading] = {}

    @cached_property
    def _usual(self) -> dict[str, str]:
        """The answers that this layout was confirmed with, whatever others were given since; else the latest."""
        latest, layouts = dict(self.setup.columns), self.setup.layouts
        own = layouts.get(self._first_table.layout) if layouts and not self._bookings else None
        return latest if own is None else {**own, **({NO_LIMIT: latest[NO_LIMIT]} if NO_LIMIT in latest else {})}

    @cached_property
    def _first_table(self) -> Table:
        return find_table(self.sheet, self.choices, self.setup.columns, self.setup.time_zone)

    def confirmed_setup(self) -> Setup:
        """The set-up once the user has accepted this reading."""
        answers = self.column_choices()
        return replace(self.setup, columns=answers, layouts={**self.setup.layouts, self.table.layout: answers})

    def column_choices(self) -> dict[str, str]:
        """What a set-up keeps for the next list: each chosen column, and the doubts that were settled."""
        table, choices = self.table, self.choices
        chosen = dict.fromkeys(choices.columns, NO_COLUMN)
        for name in chosen.keys() & table.columns.keys():
            chosen[name] = table.header(name) if table.header_row else str(table.columns[name] + 1)
        answers = {topic: getattr(choices, topic) for topic in REMEMBERED}
        answers[NO_LIMIT] = joined_names(self.unlimited)
        return self._usual | chosen | {topic: answer for topic, answer in answers.items() if answer}

    @cached_property
    def table(self) -> Table:
        if self._bookings:
            return self._bookings.table(self.choices)
        if self._usual == self.setup.columns:
            return self._first_table
        return find_table(self.sheet, self.choices, self._usual, self.setup.time_zone)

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
        if self._bookings:
            return find_scales(table, Choices(duration_unit="minutes", clock="24-hour"), {})
        return find_scales(table, self.choices, self._usual)

    @cached_property
    def _every_day(self) -> Calendar:
        """Rows are dated before any is left out, since one may hold the date of those below it."""
        if self.table.questions:
            raise self.table.questions[0]
        return sort_by_date(self.table, self.choices.date_order, self._usual.get("date_order"), self._wanted_date)

    @cached_property
    def calendar(self) -> Calendar:
        days = self._every_day.days.items()
        kept = {date: [row for row in rows if row.number not in self.left_out] for date, rows in days}
        return replace(self._every_day, days=kept)

    @cached_property
    def left_out(self) -> dict[int, str]:
        """The rows that are cases but that the user does not want, each with the reason."""
        reasons = {}
        if site := self.choices.site:
            sites = site_names(self.table)
            if name_key(site) not in map(name_key, sites):
                held = f"The list has {listing(sites)}" if sites else "No column of sites was found"
                raise UnsettledError(f"No case is at the site {shorten(site)}. {held}.", "site" if sites else "columns")
            elsewhere = {text for text in set(self.table.column("site")) if name_key(text) != name_key(site)}
            elsewhere = {text for text in elsewhere if not is_empty(text)}
            reasons = {row.number: OTHER_SITE for row in self.table.rows if self.table.cell(row, "site") in elsewhere}
        reasons |= dict.fromkeys(self.sheet.hidden_rows if self.choices.hidden == "leave-out" else (), HIDDEN)
        reasons |= dict.fromkeys(self.cancelled if self.answer("cancelled") == "leave-out" else (), CANCELLED)
        copies = self.choices.repeated == "leave-out" or (self.choices.repeated is None and self.repeats.certain)
        reasons |= dict.fromkeys(self.repeats.rows if copies else (), REPEATED_ROW)
        return reasons | dict.fromkeys(self.choices.left_out, BY_USER)

    @cached_property
    def repeats(self) -> Repeats:
        return find_repeats(self.table)

    def answer(self, topic: str) -> str | None:
        """The user's word for this file, or else the set-up's."""
        return getattr(self.choices, topic) or self._usual.get(topic)

    @cached_property
    def cancelled(self) -> set[int]:
        """The rows that are marked so, whether or not they are left out."""
        return cancelled_rows(self.table)

    def rows_on(self, date: str) -> list[Row]:
        """The day's rows, with those that are left out."""
        return self._every_day.days[date]

    @cached_property
    def unlimited(self) -> list[str]:
        """The needs that the user has said are no limit."""
        return unlimited_names(self._usual, self.choices.capacities)

    def questions(self, overrides: Overrides | None = None) -> list[UnsettledError]:
        """Every choice that must be made before any day can be read. The user's `overrides` may explain an odd day."""
        found: dict[str, UnsettledError] = {}
        for step in ("scales", "calendar"):
            try:
                getattr(self, step)
            except UnsettledError as question:
                found.setdefault(str(question), question)  # a question about the table stops both steps
        try:
            require_plausible(() if found else self._oddities(overrides or Overrides()), self.choices)
        except UnsettledError as question:
            return [question]
        return list(found.values())

    def _oddities(self, overrides: Overrides) -> Iterator[str]:
        """Judged on the wanted date, or else on a few that are spread over the file."""
        table, dates = self.table, list(self.calendar.days)
        yield from self._bookings.faults if self._bookings else ()
        yield from discarded_rows(self.sheet, table, self.calendar.strays)
        dates = [self._wanted_date] if self._wanted_date in dates else dates[:: len(dates) // _DATES_JUDGED + 1]
        days = [self.read(date).cases for date in dates if len(self.calendar.days[date]) <= MAX_CASES]
        if self.scales.plain_units or table.published:
            return
        cases, rooms = [case for day in days for case in day], self.setup.rooms
        from_zero = "start" in self.scales.counted and UNKNOWN not in meanings(table.header("start"))
        if not (from_zero or self.answer("clock") == "24-hour" or open_at_night(rooms, overrides)):
            starts = [case.booked_start for case in cases if case.booked_start is not None]
            yield from night_starts(starts, table.header("start"))
        if not self.choices.duration_unit:
            source = table.header("duration") or f"{table.header('end')} minus {table.header('start')}"
            stated = meanings(source) == {"duration", "minutes"}  # a lesson's cases may take a minute or two
            yield from odd_lengths([case.duration for case in cases], source, stated)
        if max(overrides.rooms or 0, len(rooms)) <= len({case.booked_room for case in cases} - {None}):
            yield from overfull_rooms(days)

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
        """The first few are kept, as `questions` has already read them."""
        reading = self._readings.get(date) or self._read(date)
        if len(self._readings) <= _DATES_JUDGED:
            self._readings[date] = reading
        return reading

    def _read(self, date: str) -> Reading:
        reading = CaseReader(self.table, self.scales, self.setup).read(self.calendar, date)
        cases: Sequence[Case] = reading.cases
        notes: list[Note] = []
        if "site" in self.table.columns and not self.choices.site:
            cases, notes = kept_apart(
                cases, self.table, self._share_room_names, [room.name for room in self.setup.rooms]
            )
        for topic, rows, what in (
            ("cancelled", self.cancelled, "Marked as cancelled"),
            ("hidden", self.sheet.hidden_rows, "In rows that are hidden or filtered out"),
        ):
            if ids := [f"case {shorten(case)}" for case, number in reading.rows.items() if number in rows]:
                notes.append(Note(f"{what}, but still on the list: {listing(ids)}.", topic))
        repeated = set(self.repeats.rows if self.choices.repeated is None else ())
        if numbers := [str(row.number) for row in self.rows_on(date) if row.number in repeated]:
            done = "left out" if self.repeats.certain else "kept as further cases"
            notes.append(Note(f"Rows that repeat an earlier row were {done}: {listing(numbers)}.", "repeated"))
        return replace(reading, cases=tuple(cases), notes=(*reading.notes, *notes))

    @cached_property
    def _share_room_names(self) -> bool:
        return share_room_names(self.table)

    def skipped(self, *dates: str) -> list[Skipped]:
        """The rows that are no case of any day, and those that are left out of these days, in order."""
        rows = (row for date in dates for row in self.rows_on(date))
        unwanted = [row.skipped(why) for row in rows if (why := self.left_out.get(row.number))]
        return sorted([*self.table.skipped, *unwanted, *(row.skipped(UNDATED) for row in self.calendar.strays)])

    def account(self, reading: Reading, date: str) -> Account:
        return Account(reading.rows, self._other_rows(date))

    def account_of_days(self, days: Mapping[str, Day | InputError]) -> str:
        """One line for several dates, each with its day or the reason that it has none."""
        others = self._other_rows(*days)
        unread = (date for date, day in days.items() if isinstance(day, InputError))
        others[ON_A_BAD_DAY] = [row.number for date in unread for row in self.calendar.days[date]]
        return line_of_days([day for day in days.values() if isinstance(day, Day)], others)

    def _other_rows(self, *dates: str) -> dict[str, list[int]]:
        """The number of each row that is no case of these dates, by the reason."""
        days = self._every_day.days
        others = {OTHER_DATE: [row.number for date in days if date not in dates for row in days[date]]}
        for row in self.skipped(*dates):
            others.setdefault(row.reason, []).append(row.number)
        return others

    @cached_property
    def priorities(self) -> list[str]:
        """The values of the priority column, unless a weight column makes them needless."""
        return [] if any(self.table.column("weight")) else priority_values(self.table.column("priority"))

    @property
    def unweighed_priorities(self) -> list[str]:
        """Priorities whose weight the user has yet to confirm. One that all cases share does not matter."""
        alike = len(self.priorities) == 1 and all(self.table.column("priority"))
        return (
            [] if alike else [text for text in self.priorities if weight_of(text, self.setup.priority_weights) is None]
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
        yield from self.table.notes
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
