"""Tells totals, and other figures about the cases, from cases whose names begin with 'Total'."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from statistics import median_high

from orsched.intake.account import TOTAL
from orsched.intake.text.dates import is_date
from orsched.intake.text.values import CellError, parse_length
from orsched.intake.text.vocabulary import UNKNOWN, VALUES, WEEKDAYS, kind_of, meanings, squash, words

_TOTAL_HINT = re.compile("tota|sum|som|gesamt|ergebnis|average|mean|moyenne|count", re.IGNORECASE)


class Totals:
    def __init__(self, rows: list[list[str]], columns: Mapping[str, int]) -> None:
        self._rows, self._columns = rows, columns

    def summaries(self, reasons: list[str | None]) -> list[int]:
        """Rows such as 'Median' and 'Max' below the last case. As Max is a name too, a full row must follow a total."""
        first = len(reasons)
        while first and (reasons[first - 1] or kind_of(next(filter(None, self._rows[first - 1]), ""), "summary")):
            first -= 1
        fullest = max((sum(map(bool, row)) for row in self._rows[:first][-20:]), default=0)
        return [
            at
            for at in range(first, len(reasons))
            if not reasons[at] and (sum(map(bool, self._rows[at])) < fullest or TOTAL in reasons[first:at])
        ]

    def is_total(self, row: list[str]) -> bool:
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
        return not unknown or set(unknown) <= self.group_words or is_date(" ".join(rest))

    @cached_property
    def _usual_cells(self) -> int:
        return median_high(sum(map(bool, row)) for row in self._rows)

    @cached_property
    def group_words(self) -> set[str]:
        """The words of the names that a list may be totalled by."""
        groups = [self._columns[name] for name in ("surgeon", "specialty", "room") if name in self._columns]
        names = Counter(row[at] for row in self._rows for at in groups)
        return {word for name in names if not _TOTAL_HINT.search(name) for word in words(name)}

    def sums_up(self, last: int, others: list[int]) -> bool:
        """A last row with no label that we know, which is emptier than the cases and holds their sum."""
        at, row = self._columns.get("duration"), self._rows[last]
        if at is None or any(sum(map(bool, self._rows[other])) <= sum(map(bool, row)) for other in others):
            return False
        with suppress(CellError):
            total = sum(parse_length(self._rows[other][at]) for other in others)
            return abs(parse_length(row[at]) - total) < 0.01
        return False
