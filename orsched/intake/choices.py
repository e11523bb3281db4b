"""What the user can settle about a file, and what the reader has to say back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from orsched.model import InputError

DATE_ORDERS = ("day-first", "month-first")
NO_COLUMN = "0"
DURATION_UNITS = ("minutes", "hours", "seconds", "days")
CLOCKS = ("12-hour", "24-hour")
STAGES = ("added", "included")
KEEPING = ("keep", "leave-out")
ACCEPT = "accept"
# The answers that a set-up keeps for the next list.
REMEMBERED = {
    "date_order": DATE_ORDERS,
    "duration_unit": DURATION_UNITS,
    "clock": CLOCKS,
    "stages": STAGES,
    "cancelled": KEEPING,
}


@dataclass(frozen=True)
class Choices:
    """None leaves a matter to the reader. Rows are numbered as a spreadsheet shows them.

    `columns` maps a field to a header, a column number from 1, or `NO_COLUMN`. `header_row` 0 means no header.
    `mends` holds the text that replaces a cell, by row and column index. `stages` says whether prep and wrap-up
    are part of the duration. A capacity of None means that the name is no limit. `time_zone` is the hospital's, in
    place of the set-up's. An `odd_reading` of `ACCEPT` goes on despite signs that the file was misread.
    """

    sheet: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    duration_unit: str | None = None
    priority_weights: Mapping[str, float] = field(default_factory=dict)
    mends: Mapping[tuple[int, int], str] = field(default_factory=dict)
    left_out: frozenset[int] = frozenset()
    cancelled: str | None = None
    hidden: str | None = None
    site: str | None = None
    clock: str | None = None
    stages: str | None = None
    capacities: Mapping[str, int | None] = field(default_factory=dict)
    recovery_beds: int | None = None
    time_zone: str | None = None
    repeated: str | None = None
    odd_reading: str | None = None


@dataclass(frozen=True)
class Note:
    """Something that the reader did and the user should know. `topic` names the choice that changes it."""

    text: str
    topic: str | None = None


class UnsettledError(InputError):
    """The file cannot be read until the user makes the choice that `topic` names. `answers` labels each option."""

    def __init__(self, text: str, topic: str, answers: Mapping[str, str] | None = None) -> None:
        super().__init__(text)
        self.topic = topic
        self.answers = dict(answers or {})


@dataclass(frozen=True)
class Problem:
    """A cell that cannot be used."""

    row: int
    case: str
    column: int
    header: str
    value: str
    reason: str

    def __str__(self) -> str:
        shown = f"'{shorten(self.value)}'" if self.value else "the cell"
        return f"Row {self.row}, case {shorten(self.case)}, column {shorten(self.header)}: {shown} {self.reason}."


def shorten(text: str, most: int = 60) -> str:
    """One line of a user's text, short enough for a message."""
    line = " ".join(text.split())
    return line if len(line) <= most else line[: most - 1] + "…"
