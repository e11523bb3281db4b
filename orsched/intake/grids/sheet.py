"""A grid of text, as any kind of file gives it, and the limits on its size."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass

from orsched.model import InputError

MAX_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 250 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 1000
MAX_CELLS = 10_000_000
MAX_SHEETS = 1000
HEADER_SEARCH_ROWS = 100
NOT_CALCULATED = "#NO VALUE!"  # stands for a formula that was saved without its result
DAMAGED = "The file is damaged, or is not a workbook. Open it in a spreadsheet and save it again as XLSX or CSV."


@dataclass(frozen=True)
class Sheet:
    """Rows of trimmed cells, which may differ in length. Row 1 of the file comes first, even if it is empty.

    `delimited` marks text that was cut at separators, where a stray separator shifts the rest of its row.
    `refusal` says why a hidden sheet was not read.
    """

    rows: list[list[str]]
    name: str = ""
    hidden: bool = False
    delimited: bool = False
    decimal_mark: str = "."
    hidden_rows: frozenset[int] = frozenset()
    refusal: str = ""


class TooLargeError(InputError):
    pass


class Allowance:
    """The limit on the size of one file's sheets, all together."""

    def __init__(self) -> None:
        self._rows = self._cells = self._sheets = 0

    def check(self, rows: int, columns: int) -> None:
        """Whether a sheet of this size fits beside those already taken."""
        require_grid(rows, columns)
        require_grid(self._rows + rows, 0, spare_rows=HEADER_SEARCH_ROWS * (self._sheets + 1))
        if self._cells + rows * columns > MAX_CELLS:
            raise TooLargeError(f"Its sheets together span more than the limit of {MAX_CELLS:,} cells. Delete some.")

    def take(self, rows: int, columns: int) -> None:
        self.check(rows, columns)
        self._rows, self._cells, self._sheets = self._rows + rows, self._cells + rows * columns, self._sheets + 1
        require_sheets(self._sheets)


def require_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. Export fewer days.")


def require_sheets(sheets: int) -> None:
    if sheets > MAX_SHEETS:
        raise InputError(f"The file has more than the limit of {MAX_SHEETS:,} sheets.")


def require_grid(rows: int, columns: int, spare_rows: int = HEADER_SEARCH_ROWS) -> None:
    """`spare_rows` allows for titles and a header that have not been told from the data yet."""
    if rows > MAX_ROWS + spare_rows:
        raise TooLargeError(f"The file has more than the limit of {MAX_ROWS:,} rows. Export fewer days.")
    if columns > MAX_COLUMNS:
        raise TooLargeError(f"The file has more than the limit of {MAX_COLUMNS:,} columns. Delete those not needed.")
    if rows * columns > MAX_CELLS:
        raise TooLargeError(
            f"The file spans {rows:,} rows by {columns:,} columns, more than the limit of {MAX_CELLS:,} cells."
        )


def passed_over(name: str, hidden: bool, error: TooLargeError) -> Sheet:
    """A hidden sheet that is too large must not stand in the way of a good list. A visible one might be the list."""
    refusal = f"Sheet {name} cannot be read. {error}"
    if not hidden:
        raise InputError(refusal) from None
    return Sheet([], name, hidden=True, refusal=refusal)


def fill_merged(rows: list[list[str]], merges: Iterable[tuple[int, int, int]]) -> None:
    """A room or surgeon merged down several rows belongs to each of them that has a figure of its own.

    A merge is its top row, its bottom row and its column, counted from 0.
    """
    merges = [(top, min(bottom, len(rows) - 1), left) for top, bottom, left in merges if bottom > top]
    if sum(max(0, bottom - top) for top, bottom, _ in merges) > MAX_CELLS:
        raise InputError(DAMAGED)
    own = [any(cell[:1].isdigit() for cell in row) for row in rows] if merges else []
    for top, bottom, left in merges:
        for at in range(top + 1, bottom + 1) if top < bottom and left < len(rows[top]) else ():
            if own[at]:
                rows[at] += [""] * (left + 1 - len(rows[at]))
                rows[at][left] = rows[at][left] or rows[top][left]


def error_text(code: str) -> str:
    """An error cell as text. In a text file #N/A is only one more word for empty, so it is marked."""
    return code if code.endswith(("!", "?")) and len(code) < 16 else "#N/A!" if code == "#N/A" else "#ERROR!"


def cell_text(cell: object) -> str:
    """A typed cell as the text that the reader takes for the same value."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    if isinstance(cell, datetime.date) and (cell.year <= 1900 or (cell.year, cell.month) == (1904, 1)):
        # A time of 24 hours or more is stored as a date just after the workbook's day zero, which has two forms.
        zero = datetime.datetime(1904, 1, 1) if cell.year == 1904 else datetime.datetime(1899, 12, 31)
        cell = datetime.datetime.fromisoformat(cell.isoformat()) - zero
    if isinstance(cell, datetime.datetime):
        return f"{cell.date()} {cell_text(cell.time())}"
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        sign = "-" if cell.total_seconds() < 0 else ""
        return f"{sign}{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
    return str(cell).upper()
