"""Tells cases from the other rows under a header: repeated headers, headings, totals and footers.

A row that might be a case stays one, and is reported as bad if it lacks a duration.
"""

import re
from collections import Counter
from contextlib import suppress
from functools import cached_property
from statistics import median_high

from orsched.intake.dates import is_date
from orsched.intake.values import CellError, is_empty, parse_length
from orsched.intake.vocabulary import UNKNOWN, VALUES, WEEKDAYS, kind_of, meanings, squash, words

HEADING = "a heading"
_RULING = re.compile(r"[-=_*+:| ]*")
_ROW_COUNT = re.compile(r"\(?\d+ (rows?|records?|cases?|lignes?|zeilen|rijen|filas|linhas|righe)\b.*", re.IGNORECASE)
_ROOM_HEADING = re.compile(r"([^\W\d]+(?:[ -][^\W\d]+)?):? ?(\d{1,3}[A-Za-z]?|(?<= )[A-Z])\b")
_TOTAL_HINT = re.compile("tota|sum|som|gesamt|ergebnis|average|mean|moyenne|count", re.IGNORECASE)


def heading_of(name: str, cells: list[str]) -> str | None:
    """The room or the date that a heading row names."""
    for text in filter(None, cells):
        if name == "room" and (found := _ROOM_HEADING.match(text)) and meanings(found[1]) & {"room", "op"}:
            return found[0]
        label, _, rest = text.partition(": ")
        text = rest if meanings(label) & {"date", "day"} and rest else text
        if name == "date" and not text.isdigit() and not _is_footer(text) and is_date(text):
            return text
    return None


def _is_footer(text: str) -> bool:
    opening = words(text)[:2]
    return (
        bool({*opening[:1], "".join(opening)} & VALUES["footer"])
        or bool(_ROW_COUNT.fullmatch(text))
        or text[0] in "#*©"
    )


def _shape(text: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "A", text))


class Clutter:
    def __init__(
        self, rows: list[list[str]], columns: dict[str, int], header: list[list[str]], titles: list[list[str]]
    ) -> None:
        self._rows = rows
        self._columns = columns
        self._header = [[squash(cell) for cell in row if cell] for row in header]
        self._titles = [[cell for cell in row if cell] for row in titles]
        self._timing = [columns[name] for name in ("duration", "start", "end") if name in columns]
        self._length = columns.get("duration", columns.get("end"))

    def reasons(self, numbers: list[int]) -> list[str | None]:
        """For each row, why it is not a case; None if it is one. `numbers` are the rows' numbers in the file."""
        timed = [self._length is None or row[self._length][:1].isdigit() for row in self._rows]
        last = max((at for at, has_figure in enumerate(timed) if has_figure), default=len(timed))
        gaps = (at for at in range(last + 1, len(numbers)) if numbers[at] > numbers[at - 1] + 1)
        apart = next(gaps, len(numbers))
        reasons = [
            "a total" if self._is_total(row) else None if timed[at] else self._untimed(row, at > last, at >= apart)
            for at, row in enumerate(self._rows)
        ]
        for at in self._summaries(reasons):
            reasons[at] = "a total"
        kept = [at for at, reason in enumerate(reasons) if not reason]
        if len(kept) > 2 and self._sums_up(kept[-1], kept[:-1]):
            reasons[kept[-1]] = "a total"
        return reasons

    def _summaries(self, reasons: list[str | None]) -> list[int]:
        """Rows such as 'Median' and 'Max' below the last case. As Max is a name too, a full row must follow a total."""
        first = len(reasons)
        while first and (reasons[first - 1] or kind_of(next(filter(None, self._rows[first - 1]), ""), "summary")):
            first -= 1
        fullest = max((sum(map(bool, row)) for row in self._rows[:first][-20:]), default=0)
        return [
            at
            for at in range(first, len(reasons))
            if not reasons[at] and (sum(map(bool, self._rows[at])) < fullest or "a total" in reasons[first:at])
        ]

    def _is_total(self, row: list[str]) -> bool:
        """'Total', 'Total for OR 1' and 'Ortho total' are totals; 'Total hip replacement' is an operation."""
        label = next(cell for cell in [*row, " "] if cell)
        if label[0].isdigit() and 2 * sum(map(bool, row)) <= len(row) + 1:
            label = next((cell for cell in row if cell[:1].isalpha()), label)
        if not _TOTAL_HINT.search(label):
            return False
        if sum(map(bool, row)) >= max(3, self._usual_cells) and not squash(label).startswith("tota"):
            return False  # a full row that starts with "Soma" or "SUM-1" is a case
        rest = [word for word in words(label) if word not in VALUES["total"] and word not in ("grand", "sub", "sous")]
        if len(rest) == len(words(label)):
            return False
        named = [word for word in rest if len(word) > 1 and not word.isdigit() and word not in WEEKDAYS]
        unknown = [word for word in named if UNKNOWN in meanings(word) and word not in ("general", "geral", "generale")]
        return not unknown or set(unknown) <= self._group_words or is_date(" ".join(rest))

    @cached_property
    def _usual_cells(self) -> int:
        return median_high(sum(map(bool, row)) for row in self._rows)

    @cached_property
    def _group_words(self) -> set[str]:
        """The words of the names that a list may be totalled by."""
        groups = [self._columns[name] for name in ("surgeon", "specialty", "room") if name in self._columns]
        names = Counter(row[at] for row in self._rows for at in groups)
        return {word for name in names if not _TOTAL_HINT.search(name) for word in words(name)}

    def _untimed(self, row: list[str], below_table: bool, apart: bool) -> str | None:
        """Why a row with no duration is not a case. `apart` rows are below the table, after an empty row."""
        filled = [cell for cell in row if not is_empty(cell, names=True)]
        if all(map(_RULING.fullmatch, filled)):
            return "no values"
        if [squash(cell) for cell in row if cell] in self._header:
            return "a repeated header"
        if filled in self._titles and not any(heading_of(name, filled) for name in ("room", "date")):
            return "a repeated title"
        if self._has_id(row):
            return None
        if _is_footer(filled[0]):
            return "a footer"
        lone = len(set(filled)) == 1
        if lone and (kind_of(filled[0], "pause") or heading_of("room", filled) or heading_of("date", filled)):
            return HEADING
        if any(row[at] for at in self._timing if row[at] != filled[0]) or (not lone and self._names_a_case(row)):
            return None
        if lone and self._text(row, "procedure") and not apart and not self._reads_as_remark(filled[0], below_table):
            return None
        if lone and self._length is not None and row[self._length] and len(words(filled[0])) < 3:
            return None
        return "a footer" if below_table else HEADING if lone else None

    def _text(self, row: list[str], name: str) -> str:
        return row[self._columns[name]] if name in self._columns else ""

    def _has_id(self, row: list[str]) -> bool:
        text = self._text(row, "id")
        like_others = _shape(text) in self._id_shapes
        return bool(text) and like_others and (len(text) <= 2 or not _is_footer(text) or any(map(str.isdigit, text)))

    @cached_property
    def _id_shapes(self) -> set[str]:
        timed = (row for row in self._rows if self._length is not None and row[self._length][:1].isdigit())
        return {_shape(self._text(row, "id")) for row in timed}

    def _names_a_case(self, row: list[str]) -> bool:
        return any(self._text(row, name) for name in ("id", "procedure", "surgeon"))

    def _reads_as_remark(self, text: str, below_table: bool) -> bool:
        return text.endswith(":") or (below_table and (text.endswith((".", "!")) or len(words(text)) > 6))

    def _sums_up(self, last: int, others: list[int]) -> bool:
        """A last row with no label that we know, which is emptier than the cases and holds their sum."""
        at, row = self._columns.get("duration"), self._rows[last]
        if at is None or any(sum(map(bool, self._rows[other])) <= sum(map(bool, row)) for other in others):
            return False
        with suppress(CellError):
            total = sum(parse_length(self._rows[other][at]) for other in others)
            return not self._has_id(row) and abs(parse_length(row[at]) - total) < 0.01
        return False
