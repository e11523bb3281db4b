"""Any rows as CSV that a spreadsheet opens rightly, with text kept as text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

# Apostrophes that are already there are guarded too, so that taking one off always gives the text back.
_LOOKS_LIKE_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def csv_bytes(rows: Iterable[Mapping[str, object]], headers: Sequence[str] | None = None) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. `headers` defaults to every key, in order of appearance."""
    rows = list(rows)
    if headers is None:
        headers = list(dict.fromkeys(header for row in rows for header in row))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, headers))
    writer.writerows([_cell(row.get(header)) for header in headers] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if _LOOKS_LIKE_FORMULA.match(value) else value
    return None if value != value else value  # NaN is an empty cell
