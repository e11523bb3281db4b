"""ODS workbooks to sheets of text. Runs of empty rows and cells count only where a value follows them."""

import datetime
import re
from contextlib import suppress
from xml.parsers import expat
from zipfile import ZipFile

from orsched.intake.grids.sheet import (
    DAMAGED,
    NOT_CALCULATED,
    Allowance,
    Sheet,
    TooLargeError,
    cell_text,
    error_text,
    fill_merged,
    passed_over,
)
from orsched.model import InputError

_LENGTH = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": " ", "text:line-break": "\n", "text:p": "\n"}
_ASIDES = ("office:annotation", "draw:frame", "table:shapes", "table:dde-links")


def read_ods(archive: ZipFile) -> list[Sheet]:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler, parser.buffer_text = reader.text, True
    parser.EntityDeclHandler = _refuse
    with archive.open("content.xml") as file:
        parser.ParseFile(file)
    return reader.sheets


def _refuse(*_: object) -> None:
    raise InputError(DAMAGED)


class _Grid:
    """One sheet as it is read. `height` and `column` count the empty rows and cells too."""

    def __init__(self, name: str, hidden: bool) -> None:
        self.name, self.hidden = name, hidden
        self.rows: list[list[str]] = []
        self.row: list[str] = []
        self.merges: list[tuple[int, int, int]] = []
        self.hidden_rows: set[int] = set()
        self.height = self.width = self.column = 0
        self.refused: Sheet | None = None

    def add_cell(self, text: str, attributes: dict[str, str], allowance: Allowance) -> None:
        repeats = _times(attributes, "table:number-columns-repeated")
        if text and self._fits(self.height + 1, self.column + repeats, allowance):
            self.row += [""] * (self.column - len(self.row)) + [text] * repeats
            if (spanned := _times(attributes, "table:number-rows-spanned")) > 1:
                self.merges.append((self.height, self.height + spanned - 1, self.column))
        self.column += repeats

    def end_row(self, attributes: dict[str, str], allowance: Allowance) -> None:
        repeats = _times(attributes, "table:number-rows-repeated")
        if self.row and self._fits(self.height + repeats, self.width, allowance):
            self.rows += [[] for _ in range(self.height - len(self.rows))] + [[*self.row] for _ in range(repeats)]
            if attributes.get("table:visibility", "visible") != "visible":
                self.hidden_rows.update(range(self.height + 1, self.height + repeats + 1))
        self.row, self.column, self.height = [], 0, self.height + repeats

    def _fits(self, height: int, width: int, allowance: Allowance) -> bool:
        if not self.refused and (height > len(self.rows) + 1 or width > self.width or not self.row):
            self.width = max(self.width, width)
            try:
                allowance.check(height, self.width)
            except TooLargeError as error:
                self.refused = passed_over(self.name, self.hidden, error)
        return not self.refused

    def sheet(self, allowance: Allowance) -> Sheet:
        if self.refused:
            return self.refused
        allowance.take(len(self.rows), self.width)
        fill_merged(self.rows, self.merges)
        return Sheet(self.rows, self.name, self.hidden, hidden_rows=frozenset(self.hidden_rows))


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._allowances = {False: Allowance(), True: Allowance()}  # hidden sheets take nothing from visible ones
        self._grid = _Grid("", False)
        self._hidden_styles: set[str] = set()
        self._style, self._asides = "", 0
        self._row: dict[str, str] = {}
        self._cell: dict[str, str] = {}
        self._pieces: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._asides += tag in _ASIDES
        if self._asides:
            return
        if tag in _CELLS:
            self._cell, self._pieces = attributes, []
        elif tag in _SPACES:
            self._pieces.append(_SPACES[tag])
        elif tag == "table:table-row":
            self._row = attributes
        elif tag == "table:table":
            self._grid = _Grid(
                attributes.get("table:name", ""), attributes.get("table:style-name") in self._hidden_styles
            )
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, data: str) -> None:
        if not self._asides:
            self._pieces.append(data)

    def end(self, tag: str) -> None:
        allowance = self._allowances[self._grid.hidden]
        if self._asides:
            self._asides -= tag in _ASIDES
        elif tag in _CELLS:
            self._grid.add_cell(_value(self._cell, "".join(self._pieces)), self._cell, allowance)
        elif tag == "table:table-row":
            self._grid.end_row(self._row, allowance)
        elif tag == "table:table":
            self.sheets.append(self._grid.sheet(allowance))


def _times(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes[name])) if name in attributes else 1


def _value(cell: dict[str, str], shown: str) -> str:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error" or ("table:formula" in cell and shown.strip() == "#N/A"):
        return error_text(shown.strip())
    if "table:formula" in cell and not kind and not shown:
        return NOT_CALCULATED
    with suppress(KeyError, ValueError, OverflowError):
        if kind in ("float", "percentage", "currency") and not shown.strip().startswith(("#", "Err:")):
            return cell_text(float(cell["office:value"]))
        if kind == "date":
            written = cell["office:date-value"]
            moment = datetime.datetime.fromisoformat(written).replace(tzinfo=None)
            if moment.year <= 1900:
                return cell_text(moment - datetime.datetime(1899, 12, 30))
            return cell_text(moment if "T" in written else moment.date())
        if kind == "time" and (found := _LENGTH.fullmatch(cell["office:time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
            return found[1] + cell_text(datetime.timedelta(days, seconds, minutes=minutes, hours=hours))
        if kind == "boolean":
            return cell["office:boolean-value"].upper()
    return (cell.get("office:string-value") or shown).strip()
