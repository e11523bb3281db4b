"""Tells cases from the other rows under a header: repeated headers, headings, totals and footers.

A row that might be a case stays one, and is reported as bad if it lacks a duration.
"""

import re
from functools import cached_property

from orsched.intake.account import FOOTER, HEADING, NO_VALUES, REPEATED_HEADER, REPEATED_TITLE, TOTAL
from orsched.intake.tables.headings import HEADED, heading_values, is_footer, labelled
from orsched.intake.tables.table import Row, Table
from orsched.intake.tables.totals import Totals
from orsched.intake.text.dates import is_date
from orsched.intake.text.values import is_empty, is_error
from orsched.intake.text.vocabulary import WEEKDAYS, kind_of, meanings, squash, words

_RULING = re.compile(r"[-=_*+:|`~ ]*")


def _shape(text: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "A", text))


def _reads_as_id(text: str) -> bool:
    """'ADD-7' does, though no other id looks like it. 'Theatre 2', 'Page 1' and 'Session 1' do not."""
    if not any(map(str.isdigit, text)) or len(text.split()) > 3 or ":" in text:
        return False
    of_a_group = any(len(word) > 3 and not meanings(word) for word in words(text))
    return not (of_a_group or is_footer(text) or heading_values([text]))


class Clutter:
    def __init__(self, table: Table, header: list[list[str]], titles: list[list[str]]) -> None:
        self._numbers = [row.number for row in table.rows]
        self._rows = [row.cells for row in table.rows]
        self._columns = columns = dict(table.columns)
        self._totals = Totals(self._rows, columns)
        self._header = [[squash(cell) for cell in row if cell] for row in header]
        self._titles = [[cell for cell in row if cell] for row in titles]
        self._timing = [columns[name] for name in ("duration", "start", "end") if name in columns]
        self._length = columns.get("duration", columns.get("end"))

    def is_timed(self, row: Row) -> bool:
        return self._is_timed(row.cells)

    def has_id(self, row: Row) -> bool:
        return self._has_id(row.cells) or _reads_as_id(self._text(row.cells, "id"))

    def _is_timed(self, row: list[str]) -> bool:
        """A heading that is a date may stand in the column of durations, or be merged across it."""
        if self._length is None or not row[self._length][:1].isdigit():
            return self._length is None
        text = row[self._length]
        return text.isdigit() or not (row.count("") + row.count(text) == len(row) > 1 and "date" in heading_values(row))

    def reasons(self) -> list[str | None]:
        """For each row, why it is not a case; None if it is one."""
        numbers, timed = self._numbers, [self._is_timed(row) for row in self._rows]
        last = max((at for at, has_figure in enumerate(timed) if has_figure), default=len(timed))
        gaps = (at for at in range(last + 1, len(numbers)) if numbers[at] > numbers[at - 1] + 1)
        apart = next(gaps, len(numbers))
        reasons = [
            TOTAL if self._totals.is_total(row) else None if timed[at] else self._untimed(row, at > last, at >= apart)
            for at, row in enumerate(self._rows)
        ]
        for at in self._totals.summaries(reasons):
            reasons[at] = TOTAL
        kept = [at for at, reason in enumerate(reasons) if not reason]
        if len(kept) > 2 and not self._has_id(self._rows[kept[-1]]) and self._totals.sums_up(kept[-1], kept[:-1]):
            reasons[kept[-1]] = TOTAL
        return reasons

    def _untimed(self, row: list[str], below_table: bool, apart: bool) -> str | None:
        """Why a row with no duration is not a case. `apart` rows are below the table, after an empty row."""
        filled = [cell for cell in row if not is_empty(cell, names=True)]
        if all(map(_RULING.fullmatch, filled)):
            return NO_VALUES
        if [squash(cell) for cell in row if cell] in self._header:
            return REPEATED_HEADER
        named = heading_values(filled)
        if filled in self._titles and not named:
            return REPEATED_TITLE
        lone = len(set(filled)) == 1
        if self._has_id(row) and not (lone and self._is_heading_among_ids(filled[0], named)):
            return None
        if _reads_as_id(self._text(row, "id")):
            return None
        if is_footer(filled[0]):
            return FOOTER
        if (lone and kind_of(filled[0], "pause")) or self._only_heads(row, filled):
            return HEADING
        if any(row[at] for at in self._timing if row[at] != filled[0]):
            return None
        if not lone:
            return FOOTER if apart and not self._names_a_case(row) else None
        if self._length is not None and row[self._length] and len(words(filled[0])) < 3:
            return None
        if self._could_be_a_case(row, filled[0], below_table, apart):
            return None
        return FOOTER if below_table else HEADING

    def _is_heading_among_ids(self, text: str, named: dict[str, str]) -> bool:
        """'OR 2' has the shape of 'Case 2', and 'Morning' that of 'AB'."""
        heads = named.keys() & {"room", "date"} or kind_of(text, "pause")
        return bool(heads) and squash(text).rstrip("0123456789") not in self._id_stems

    @cached_property
    def _id_stems(self) -> set[str]:
        return {squash(self._text(row, "id")).rstrip("0123456789") for row in self._cases}

    def _only_heads(self, row: list[str], filled: list[str]) -> bool:
        """Whether each cell gives a date, a room or the like for the cases below."""
        if labelled(filled).keys() & set(HEADED):
            return True
        unused = {row[at] for name, at in self._columns.items() if name in HEADED and at not in self._used_by_cases}
        rest = {text for text in filled if text not in unused and not set(words(text)) <= WEEKDAYS.keys()}
        named = [heading_values([text]).keys() for text in rest]
        if len(set(filled)) == 1:
            return all(named) and bool(words(filled[0]))
        # A row with a date, a room and a surgeon may be a case, if the cases have those too.
        cased = [at for at, text in enumerate(row) if text in rest and at in self._used_by_cases]
        own = any(self._columns.get(name) in cased for names in named for name in names)
        dated = any(at not in self._used_by_cases and is_date(text) for at, text in enumerate(row) if text)
        return (dated and not self._names_a_case(row)) or (all(named) and (dated or not own))

    def _could_be_a_case(self, row: list[str], text: str, below_table: bool, apart: bool) -> bool:
        """Of a row that holds one thing: an id, a procedure or a patient may be a case; a group's name is none."""
        at = row.index(text)
        if is_error(text):
            return True
        if self._reads_as_remark(text, below_table) or row.count(text) > 1:
            return False
        if at == self._columns.get("id"):
            return (
                " " not in text
                and not apart
                and not self._opens_with_heading
                and squash(text) not in self._totals.group_words
            )
        if at == self._columns.get("procedure"):
            return not apart
        return not apart and at > 0 and at in self._used_by_cases and at not in self._columns.values()

    @cached_property
    def _cases(self) -> list[list[str]]:
        return [row for row in self._rows if self._is_timed(row)]

    @cached_property
    def _used_by_cases(self) -> set[int]:
        return {at for row in self._cases[:2000] for at, text in enumerate(row) if text}

    @cached_property
    def _opens_with_heading(self) -> bool:
        """Whether the list is in groups, each under a word in the column of ids."""
        ids = {at: self._text(row, "id") for at, row in enumerate(self._rows) if sum(map(bool, row)) == 1}
        lone = [at for at, text in ids.items() if text and not any(map(str.isdigit, text))]
        return lone[:1] == [0] and (len(lone) > 1 or self._text(self._rows[0], "id").istitle())

    def _text(self, row: list[str], name: str) -> str:
        return row[self._columns[name]] if name in self._columns else ""

    def _has_id(self, row: list[str]) -> bool:
        text = self._text(row, "id")
        like_others = _shape(text) in self._id_shapes
        return bool(text) and like_others and (len(text) <= 2 or not is_footer(text) or any(map(str.isdigit, text)))

    @cached_property
    def _id_shapes(self) -> set[str]:
        return {_shape(text) for text in {self._text(row, "id") for row in self._cases}}

    def _names_a_case(self, row: list[str]) -> bool:
        return any(self._text(row, name) for name in ("id", "procedure", "surgeon"))

    def _reads_as_remark(self, text: str, below_table: bool) -> bool:
        return text.endswith(":") or (below_table and (text.endswith((".", "!")) or len(words(text)) > 6))
