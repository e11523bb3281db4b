"""A grid of text, as any kind of file gives it, and the limits on its size."""

from dataclasses import dataclass

from orsched.model import InputError

MAX_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 250 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 1000
MAX_CELLS = 20_000_000
HEADER_SEARCH_ROWS = 100


@dataclass(frozen=True)
class Sheet:
    """Rows of trimmed cells, which may differ in length. Row 1 of the file comes first, even if it is empty.

    `delimited` marks text that was cut at separators, where a stray separator shifts the rest of its row.
    """

    rows: list[list[str]]
    name: str = ""
    hidden: bool = False
    delimited: bool = False
    decimal_mark: str = "."


def require_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MB. Export fewer days.")


def require_grid(rows: int, columns: int, spare_rows: int = HEADER_SEARCH_ROWS) -> None:
    """`spare_rows` allows for titles and a header that have not been told from the data yet."""
    if rows > MAX_ROWS + spare_rows:
        raise InputError(f"The file has more than the limit of {MAX_ROWS:,} rows. Export fewer days.")
    if columns > MAX_COLUMNS:
        raise InputError(f"The file has more than the limit of {MAX_COLUMNS:,} columns. Delete those not needed.")
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The file spans {rows:,} rows by {columns:,} columns, more than the limit of {MAX_CELLS:,} cells."
        )
