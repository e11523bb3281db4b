"""Finds the header among a sheet's first rows."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice, pairwise, zip_longest

from orsched.intake.choices import UnsettledError
from orsched.intake.grids.sheet import HEADER_SEARCH_ROWS
from orsched.intake.text.vocabulary import UNKNOWN, candidates, meanings, squash

_UNITS = {"minutes", "hours", "seconds", "days", "units", "clock"}
_FIGURE = re.compile(r"[-+]?\d[\d\s.,:/hT-]*(min|[ap]m)?", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """`rows` are the indexes of the rows that hold the names; none if the table has no header.

    A `stacked` header has a line for each of a case's lines, and its `names` are those lines side by side.
    """

    names: list[str]
    rows: range = range(0)
    stacked: bool = False


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell))


def header_score(row: list[str], timed: bool = False) -> int:
    """How much the row reads as a header; 0 if not at all. `timed` demands a column that gives durations."""
    named = [cell for cell in row[:200] if cell and not is_figure(cell) and candidates(cell)]
    # "Surgeon A" and "OR 1" are values, though they hold a header's word.
    exact = [cell for cell in named if UNKNOWN not in meanings(cell) and not cell[-1].isdigit()]
    fields = {name for cell in named for name in candidates(cell)}
    has_lengths = "duration" in fields or {"start", "end"} <= fields
    if timed and not has_lengths:
        return 0
    return max(0, 2 * len({_likeliest(cell) for cell in exact}) + 2 * has_lengths - 3 * sum(map(is_figure, row[:200])))


def _likeliest(cell: str) -> str:
    ranks = candidates(cell)
    return max(ranks, key=ranks.__getitem__)


def best_header_score(rows: list[list[str]], timed: bool = False) -> int:
    return max((header_score(rows[at], timed) for at in _first_filled(rows)), default=0)


def find_header(rows: list[list[str]], number: int | None = None, known: Collection[str] = ()) -> Header:
    """`number` is the row that the user named, or 0 for none. `known` are headers that the user named."""
    if number is not None:
        if number > len(rows) or number < 0:
            raise UnsettledError(f"The header cannot be row {number}: there are {len(rows)} rows.", "header_row")
        return Header(rows[number - 1], range(number - 1, number)) if number else Header([])
    filled, wanted = _first_filled(rows), {squash(name) for name in known if not name.isdigit()} - {""}
    width = Counter(sum(map(bool, rows[at])) for at in filled[-20:]).most_common(1)[0][0]

    def merit(at: int) -> int:
        named = 4 * sum(squash(cell) in wanted for cell in rows[at]) if wanted else 0
        return (header_score(rows[at]) + named) * (2 * sum(map(bool, rows[at])) >= min(width, 5))

    at = max(filled, key=merit)
    data_above = sum(
        any(map(is_figure, rows[other])) and sum(map(bool, rows[other])) >= width for other in filled if other < at
    )
    if merit(at) > (4 if data_above and width > 2 else 0):
        return _line_for_line(rows, at) or _joined(rows, at)
    return _unrecognised(rows, filled, width)


def _first_filled(rows: list[list[str]]) -> list[int]:
    return list(islice((at for at, row in enumerate(rows) if any(row)), HEADER_SEARCH_ROWS))


def _unrecognised(rows: list[list[str]], filled: list[int], width: int) -> Header:
    """In another language, a header is a full row of words above rows with figures."""
    first = next(at for at in filled if sum(map(bool, rows[at])) >= width)
    if not any(map(is_figure, rows[first])) and any(is_figure(cell) for row in rows[first:][:10] for cell in row):
        return Header(rows[first], range(first, first + 1))
    return Header([])


def _line_for_line(rows: list[list[str]], at: int) -> Header | None:
    """Lines of names, one above the other, over cases whose lines alternate in the same way."""

    def has_names(other: int) -> bool:
        cells = [cell for cell in rows[other] if cell] if 0 <= other < len(rows) else []
        known = [cell for cell in cells if UNKNOWN not in meanings(cell) and not cell[-1].isdigit()]
        return len(known) > max(1, len(cells) / 2) and not any(map(is_figure, cells)) and header_score(cells) > 0

    first = at - has_names(at - 1) * (1 + has_names(at - 2))
    lines = range(first, at + 1 + has_names(at + 1) * (1 + has_names(at + 2)))
    body = [row for row in rows[lines.stop : lines.stop + 200] if sum(map(bool, row)) > 1]
    if len(lines) == 1 or not (marks := line_marks(body)):
        return None
    leads = [all(is_figure("".join(row[at : at + 1])) == figure for at, figure in marks.items()) for row in body]
    if sum(lead and not after for lead, after in pairwise(leads)) < max(2, 0.8 * sum(leads)):
        return None
    width = max(len(rows[line]) for line in lines)
    return Header([cell for line in lines for cell in (rows[line] + [""] * width)[:width]], lines, stacked=True)


def line_marks(body: list[list[str]]) -> dict[int, bool]:
    """A column that tells a case's first line from its second, and whether the first has a figure there."""
    one, two, *_ = [row for row in body[:50] if sum(map(bool, row)) > 1] + [[], []]
    pairs = enumerate(zip_longest(one, two, fillvalue=""))
    differing = [(at, is_figure(upper)) for at, (upper, lower) in pairs if is_figure(upper) != is_figure(lower)]
    return dict(sorted(differing, key=lambda mark: not mark[1])[:1])


def _joined(rows: list[list[str]], at: int) -> Header:
    """Join a header in two rows: units below the names, or 'Planned' and 'Actual' above 'Start' and 'End'."""
    row, above = rows[at], rows[at - 1] if at else []
    below = rows[at + 1] if at + 1 < len(rows) else []
    if any(map(squash, below)) and not any(map(is_figure, below)):
        joined = _stacked(row, below)
        units = [bool(meanings(cell)) and meanings(cell) <= _UNITS for cell in below if squash(cell)]
        only_names = all(UNKNOWN not in meanings(cell) for cell in below)
        if all(units) or (only_names and (any(units) or _repeats(below))):
            return Header(joined, range(at, at + 2))
    if sum(map(bool, above)) > 1 and not any(map(is_figure, above)):
        joined = _stacked(above, row)
        if header_score(joined) > header_score(row) or (_repeats(row) and not _repeats(joined)):
            return Header(joined, range(at - 1, at + 1))
    return Header(row, range(at, at + 1))


def _repeats(row: list[str]) -> bool:
    names = [cell for cell in row if cell]
    return len(set(names)) < len(names)


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    names, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or (group if bottom and lower.count(bottom) > 1 else "")
        names.append(f"{group} {bottom}".strip())
    return names
