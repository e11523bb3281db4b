"""A list as a table: its columns' fields, the rows that are cases, and the rows that are not."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from orsched.intake.choices import Note, UnsettledError, shorten
from orsched.intake.text.names import name_key
from orsched.intake.writing import HEADERS, PLAN_HEADERS

_SAMPLE_ROWS = 300
_ALSO_CARRIED = ("priority", "site", "anaesthetist")


class Row(NamedTuple):
    """`overflows` marks a row with more cells than the header, whose values may be in the wrong columns."""

    number: int
    cells: list[str]
    overflows: bool = False

    def skipped(self, reason: str) -> "Skipped":
        return Skipped(self.number, reason, shorten(" | ".join(filter(None, self.cells)), 80))


class Skipped(NamedTuple):
    number: int
    reason: str
    text: str


@dataclass
class Table:
    """Every row has a cell for each header. `header_row` is 0 where the headers are made up.

    `further` has the other columns of a field that takes several, such as a second assistant. The minutes in the
    `added` columns are not yet in the duration. `published` marks a schedule that orsched wrote, and `facts`
    has its columns on what had happened, if its day was under way.

    A `superseded` column is no candidate for a field, as another holds the same. `timed_by` has the start and the end
    that give the duration, where they are not the booked ones. A `zoned` table has times with an offset from UTC,
    and `zone` is the hospital's.
    """

    headers: list[str]
    header_row: int
    columns: dict[str, int]
    rows: list[Row]
    decimal_mark: str = "."
    published: bool = False
    skipped: list[Skipped] = field(default_factory=list)
    further: dict[str, list[int]] = field(default_factory=dict)
    added: set[int] = field(default_factory=set)
    starts_after_prep: bool = False
    notes: list[Note] = field(default_factory=list)
    questions: list[UnsettledError] = field(default_factory=list)
    facts: dict[str, int] = field(default_factory=dict)
    file_headers: list[str] = field(default_factory=list)
    superseded: set[int] = field(default_factory=set)
    timed_by: tuple[int, int] | None = None
    zoned: bool = False
    zone: str | None = None
    _written: dict[tuple[int, int], str] = field(default_factory=dict)

    def column(self, name: str) -> list[str]:
        """The cells of a field; none if the table lacks it."""
        at = self.columns.get(name)
        return [] if at is None else [row.cells[at] for row in self.rows]

    def cell(self, row: Row, name: str) -> str:
        return row.cells[self.columns[name]] if name in self.columns else ""

    def rewrite(self, row: Row, at: int, text: str) -> None:
        """Change a cell to what it stands for."""
        if text != row.cells[at]:
            self._written.setdefault((row.number, at), row.cells[at])
            row.cells[at] = text

    def written(self, row: Row, at: int) -> str:
        """The cell as it was before any `rewrite`."""
        return self._written.get((row.number, at), row.cells[at])

    def header(self, name: str) -> str:
        return self.headers[self.columns[name]] if name in self.columns else ""

    def columns_of(self, *names: str) -> list[int]:
        return [
            at for name in names if name in self.columns for at in (self.columns[name], *self.further.get(name, ()))
        ]

    def unused(self) -> list[int]:
        """The columns that give no field of a case. Some may still identify its patient."""
        used = {*self.columns_of(*self.columns.keys() - {"patient"}), *self.added, *self.facts.values()}
        return [at for at in range(len(self.headers)) if at not in used]

    def sample(self, at: int) -> list[str]:
        """A column's cells in the same few hundred rows, whichever column it is."""
        return [row.cells[at] for row in self.rows[:: len(self.rows) // _SAMPLE_ROWS + 1]]

    @property
    def layout(self) -> str:
        """A digest of the headers, whatever their case and spacing; with no header, of the number of columns."""
        names = [name_key(name) for name in self.file_headers]
        while names and not names[-1]:
            names.pop()
        parts = names if self.header_row else [f"{len(names or self.file_headers)} columns with no header"]
        return hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()[:12]

    @cached_property
    def carried(self) -> list[int]:
        """The columns that are kept with each case as they stand."""
        derived = {*PLAN_HEADERS, HEADERS["booked_duration"]} if self.published else set()
        derived |= {HEADERS["patient"]} & {self.header("patient")}
        return sorted(
            at for at in {*self.unused(), *self.columns_of(*_ALSO_CARRIED)} if self.headers[at] not in derived
        )

    def add_column(self, header: str, cells: list[str], name: str | None = None) -> int:
        if name:
            self.columns[name] = len(self.headers)
        self.headers.append(header)
        for row, cell in zip(self.rows, cells, strict=True):
            row.cells.append(cell)
        return len(self.headers) - 1
