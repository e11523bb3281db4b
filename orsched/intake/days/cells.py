"""The cells of one row, each read as its field demands. A bad cell becomes a `Problem`, so that all are reported."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from orsched.intake.choices import Problem
from orsched.intake.days.scales import Scales
from orsched.intake.grids.sheet import NOT_CALCULATED
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.dates import parse_date, split_stamp
from orsched.intake.text.offsets import offset_change, split_offset, zone_change
from orsched.intake.text.values import (
    HALF_DAY,
    CellError,
    as_header_says,
    bare_number,
    is_empty,
    is_error,
    parse_length,
    parse_time,
    round_minutes,
    split_range,
)
from orsched.intake.text.vocabulary import kind_of
from orsched.model.limits import MAX_DURATION, MAX_TIME
from orsched.model.words import MINUTES_PER_DAY, span

Value = TypeVar("Value")
_LONGEST_OVERNIGHT = 12 * 60


@dataclass
class Cells:
    """Each method gives None for a cell that is empty or bad. `date` is the day that times count from."""

    table: Table
    scales: Scales
    columns: Mapping[str, int]
    row: Row
    case: str
    date: datetime.date | None = None
    date_order: str = "day-first"
    problems: list[Problem] = field(default_factory=list)

    def raw(self, name: str) -> str:
        return self.row.cells[self.columns[name]] if name in self.columns else ""

    def at(self, column: int, name: str) -> "Cells":
        """The same row, with this column for the field."""
        return replace(self, columns={name: column})

    def each(self, name: str) -> list["Cells"]:
        """The same row once for each column of a field that may have several."""
        return [self.at(column, name) for column in self.table.columns_of(name)]

    def report_errors(self) -> None:
        """A spreadsheet's error stands for a value that is missing, and not for an empty cell."""
        fields = self.columns.keys() - {"patient"}
        read = {*self.table.columns_of(*fields), *self.table.added} - set(self.table.columns_of("date"))
        for at in sorted(at for at in read if is_error(self.row.cells[at])):
            uncalculated = "is a formula with no value; open the workbook in a spreadsheet and save it again"
            self.fault_at(at, uncalculated if self.row.cells[at] == NOT_CALCULATED else "is a spreadsheet's error")

    def fault(self, name: str, reason: str) -> None:
        self.fault_at(self.columns[name], reason)

    def fault_at(self, column: int, reason: str) -> None:
        header, value = self.table.headers[column], self.row.cells[column]
        self.problems.append(Problem(self.row.number, self.case, column, header, value, reason))

    def text(self, name: str) -> str | None:
        return None if is_empty(text := self.raw(name), names=True) or is_error(text) else text

    def number(self, name: str, least: float, most: float, whole: bool = False) -> float | None:
        def parse(text: str) -> float:
            value = bare_number(text.removesuffix("%"), self.scales.marks.get(self.columns[name]))
            value = value / 100 if value is not None and text.endswith("%") else value
            if value is None or not least <= value <= most or (whole and not value.is_integer()):
                raise CellError(f"is not a {'whole ' * whole}number from {least:,} to {most:,}")
            return value

        return self._read(name, parse)

    def word(self, name: str, *kinds: str) -> str | None:
        def parse(text: str) -> str:
            if kind := kind_of(text, *kinds):
                return kind
            raise CellError(f"is not '{kinds[0]}' or '{kinds[1]}'")

        return self._read(name, parse)

    def length(self, name: str, least: int) -> int | None:
        def parse(text: str) -> int:
            at = self.columns[name]
            text = as_header_says(self.table.headers[at], text)
            return _in_range(parse_length(text, self.scales.units[at], self.scales.marks[at]), least)

        return self._read(name, parse)

    def time(self, name: str, strict: bool = True) -> int | None:
        """Minutes after the day's midnight. Where it is not `strict`, a bad cell is no problem."""

        def parse(text: str) -> int:
            minutes = self._moment(name, text)
            if not 0 <= minutes <= MAX_TIME:
                raise CellError("is not a time on this day")
            return round_minutes(minutes)

        return self._read(name, parse, strict)

    def end_minus_start(self) -> int | None:
        for name in ("start", "end"):
            if is_empty(self.raw(name)):
                self.fault(name, "is empty, and the duration is the end minus the start")
        start = self._read("start", lambda text: self._moment("start", text))

        def parse(text: str) -> int | None:
            length = self._moment("end", text) - (start or 0)
            if length < 0 and not split_stamp(text)[0] and length % MINUTES_PER_DAY <= _LONGEST_OVERNIGHT:
                length %= MINUTES_PER_DAY
            length -= 0 if start is None else self.clock_change(start, start + length)
            if start is not None and length <= 0:
                raise CellError(f"is not after the start, {self.raw('start')}")
            return None if start is None else _in_range(length, 1)

        return self._read("end", parse)

    def clock_change(self, start: float, end: float) -> int:
        """The minutes by which the clocks went forward between the row's start and end."""
        change = offset_change(self.raw("start"), self.raw("end")) if self.table.zoned else None
        if change is None and self.table.zone and self.date and 0 <= start <= end <= MAX_TIME:
            return zone_change(self.table.zone, self.date, start, end)
        return change or 0

    def _moment(self, name: str, text: str) -> float:
        if name in self.scales.counted and (minutes := bare_number(text)) is not None:
            return minutes
        part, time = split_stamp(split_offset(text)[0] if self.table.zoned else text)
        date = parse_date(part, self.date_order) if part else None
        days = (date - self.date).days if date and self.date else 0
        if date and not time:
            return days * MINUTES_PER_DAY
        minutes = parse_time(split_range(time)[-1 if name in ("end", "departure") else 0])
        return days * MINUTES_PER_DAY + minutes + HALF_DAY * ((self.row.number, name) in self.scales.afternoon)

    def _read(self, name: str, parse: Callable[[str], Value], strict: bool = True) -> Value | None:
        if is_empty(self.raw(name)) or is_error(self.raw(name)):
            return None
        try:
            return parse(self.raw(name))
        except CellError as error:
            if strict:
                self.fault(name, str(error))
            return None


def _in_range(minutes: float, least: int) -> int:
    if minutes < 0 or (least and minutes == 0):
        raise CellError("is not a positive duration" if least else "is negative")
    if round_minutes(minutes) < least:
        raise CellError("is less than a minute")
    if round_minutes(minutes) > MAX_DURATION:
        raise CellError(f"makes {span(minutes)}, which is over 24 hours")
    return round_minutes(minutes)
