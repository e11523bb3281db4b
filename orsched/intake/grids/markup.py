"""Tables in HTML or in Excel 2003 XML, which many hospital systems export under the name .xls."""

import datetime
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from orsched.intake.grids.sheet import (
    MAX_COLUMNS,
    NOT_CALCULATED,
    Allowance,
    Sheet,
    cell_text,
    error_text,
    fill_merged,
    require_grid,
)
from orsched.model import InputError

_BREAK = "\0"  # between the lines of a cell
_NOTHING: list[str] = []


def is_markup(text: str) -> bool:
    return bool(
        re.match(r"\s*<(!doctype|\?xml|html|table|meta|head|body|style|div|workbook)\b", text[:1000], re.IGNORECASE)
    )


def read_markup(text: str) -> list[Sheet]:
    parser = _Tables()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # how html.parser reports a broken declaration
        raise InputError("The file is a damaged web page. Save the list as CSV or XLSX.") from None
    if not parser.tables:
        raise InputError("The file is a web page or XML with no table in it. Save the list as CSV or XLSX.")
    return [table.sheet(number) for number, table in enumerate(parser.tables, 1)]


@dataclass
class _Table:
    """Each cell is a list of pieces of text. `covered` has the last row that a merge covers in each column."""

    name: str = ""
    hidden: bool = False
    rows: list[list[list[str]]] = field(default_factory=list)
    width: int = 0
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)

    def add_cell(self, numbers: dict[str, int]) -> list[str]:
        at, row = len(self.rows) - 1, self.rows[-1]
        require_grid(0, numbers.get("ss:index", 0))
        while self.covered.get(len(row), -1) >= at or len(row) < numbers.get("ss:index", 0) - 1:
            row.append(_NOTHING)
        down = max(numbers.get("rowspan", 1) - 1, numbers.get("ss:mergedown", 0))
        across = min(max(numbers.get("colspan", 1) - 1, numbers.get("ss:mergeacross", 0)), MAX_COLUMNS)
        if down:
            self.merges.append((at, at + down, len(row)))
            self.covered |= dict.fromkeys(range(len(row), len(row) + across + 1), at + down)
        cell: list[str] = []
        row += [cell, *[_NOTHING] * across]
        self.width = max(self.width, len(row))
        return cell

    def sheet(self, number: int) -> Sheet:
        rows = [[_text(cell) if cell else "" for cell in row] for row in self.rows]
        fill_merged(rows, self.merges)
        return Sheet(rows, self.name or f"Table {number}", self.hidden, hidden_rows=frozenset(self.hidden_rows))


def _text(pieces: list[str]) -> str:
    return "\n".join(filter(None, (" ".join(line.split()) for line in "".join(pieces).split(_BREAK))))


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._allowance = Allowance()
        self._cell: list[str] = []
        self._name, self._in, self._formula = "", "", False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.removeprefix("ss:"), {name: value or "" for name, value in attrs}
        numbers = {name: int(value) for name, value in given.items() if re.fullmatch("[0-9]{1,7}", value)}
        table = self.tables[-1] if self.tables else None
        if tag == "worksheet":
            self._name = given.get("ss:name", "")
        elif tag == "table":
            self._allowance.take(*(len(table.rows), table.width) if table else (0, 0))
            self.tables.append(_Table(self._name))
        elif table and tag in ("tr", "row"):
            height = max(len(table.rows) + 1, numbers.get("ss:index", 0))
            self._allowance.check(height, table.width)
            table.rows += [[] for _ in range(height - len(table.rows))]
            if numbers.get("ss:hidden") or "hidden" in given or re.search(r"display: ?none", given.get("style", "")):
                table.hidden_rows.add(height)
        elif table and table.rows and tag in ("td", "th", "cell"):
            self._cell, self._formula = table.add_cell(numbers), "ss:formula" in given
            self._allowance.check(len(table.rows), table.width)
        elif tag in ("br", "p", "div"):
            self._cell.append(_BREAK)
        elif tag in ("comment", "visible") or (tag == "data" and not self._in):
            self._in, self._formula = given.get("ss:type", tag), self._formula and tag != "data"

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in ("td", "th", "cell", "table"):
            self._cell += [NOT_CALCULATED] * self._formula
            self._cell, self._formula, self._in = [], False, ""
        elif tag in ("comment", "visible") or (tag == "data" and self._in != "comment"):
            self._in = ""

    def handle_data(self, data: str) -> None:
        if self._in == "visible" and self.tables:
            self.tables[-1].hidden = "Hidden" in data
        elif self._in == "Error":
            self._cell.append(error_text(data.strip()))
        elif self._in == "DateTime":
            self._cell.append(_moment(data.strip()))
        elif self._in != "comment":
            self._cell.append(data.replace("\n", _BREAK) if self._in else data)


def _moment(text: str) -> str:
    try:
        return cell_text(datetime.datetime.fromisoformat(text).replace(tzinfo=None)).removesuffix(" 00:00")
    except ValueError:
        return text
