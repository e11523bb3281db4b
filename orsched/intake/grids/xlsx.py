"""XLSX workbooks to sheets of text.

Calamine reads the values. It lays a sheet out in full, gives errors as empty cells and knows nothing of hidden rows,
so each sheet's XML is surveyed first.
"""

import io
import posixpath
import re
import string
from dataclasses import dataclass, field
from functools import cache, lru_cache
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from orsched.intake.grids.sheet import (
    DAMAGED,
    MAX_CELLS,
    NOT_CALCULATED,
    Allowance,
    Sheet,
    TooLargeError,
    cell_text,
    error_text,
    fill_merged,
    passed_over,
    require_grid,
    require_sheets,
)
from orsched.model import InputError

_MOST_EMPTY_CELLS = 2_000_000  # of those that must be counted, since they do not say where they are
_EMPTY_ROWS_TO_A_ROW = 6  # all of a sheet's million rows may be there for their format alone
_DIGITS, _LETTERS = string.digits.encode(), string.ascii_uppercase.encode()
_PREFIX = re.compile(rb"(</?)\w+:(?=(?:c|row|f|v|is)[\s/>])")
_NOT_PLAIN = re.compile(rb"""<c(?! r="[A-Z]{1,3}[0-9]{1,7}")[\s/>]|<f[\s/>]|t=["']e["']|<row(?! r=")[\s/>]""")
_FILLED = re.compile(rb'<c r="([A-Z]+[0-9]+)"[^<>]*(?<!/)>(?!</c>)')
_HIDDEN_ROW = re.compile(rb"""<row r="([0-9]+)"[^<>]* (?:hidden=["'](?:1|true)|ht=["']0(?:\.0*)?["'])""")
_TAG = re.compile(rb"<(row|c)(?=[\s/>])([^<>]*)>\s*(<f(?:[^<>]*/>|[^<>]*>[^<]*</f>))?\s*(?:<(v|is)[^<>]*>([^<]*))?")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)([0-9]+)""")
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)""")
_HIDDEN = re.compile(rb"""\s(?:hidden=["'](?:1|true)|ht=["']0(?:\.0*)?["'])""")


@dataclass
class _Survey:
    """Rows and columns count from 1. `faults` has the text for each error, and for each formula with no value."""

    rows: int = 0
    columns: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)


def read_xlsx(archive: ZipFile, data: bytes) -> list[Sheet]:
    parts, recalculated = _sheet_parts(archive)
    allowance, sheets, surveys = Allowance(), {}, {}
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        about = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        hidden = {sheet.name: sheet.visible != SheetVisibleEnum.Visible for sheet in about}
        for name in sorted(hidden, key=hidden.__getitem__):
            try:
                survey = _survey(archive.read(parts[name]), allowance, recalculated)
                allowance.take(survey.rows, survey.columns)
                surveys[name] = survey
            except TooLargeError as error:
                sheets[name] = passed_over(name, hidden[name], error)
        for name, survey in surveys.items():
            rows = _rows(book.get_sheet_by_name(name), survey)
            sheets[name] = Sheet(rows, name, hidden[name], hidden_rows=frozenset(survey.hidden_rows))
    return [sheets[name] for name in hidden]


def _sheet_parts(archive: ZipFile) -> tuple[dict[str, str], bool]:
    """The part that holds each sheet, and whether the workbook leaves its formulas to be worked out on opening."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    path = next(name for name in ("xl/workbook.xml", *names) if name in names and name.endswith("workbook.xml"))
    folder, file = posixpath.split(path)
    book, links = (
        ElementTree.fromstring(archive.read(names[part]))
        for part in (path, posixpath.join(folder, f"_rels/{file}.rels"))
    )
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    parts = {}
    for sheet in book.iterfind(".//{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        options = (posixpath.normpath(posixpath.join(folder, target)).lstrip("/"), target)
        parts[sheet.get("name", "")] = next((names[option] for option in options if option in names), "")
    require_sheets(len(parts))
    if len(set(filter(None, parts.values()))) < len(list(filter(None, parts.values()))):
        raise InputError(DAMAGED)
    return parts, any(part.get("fullCalcOnLoad") in ("1", "true") for part in book.iterfind("{*}calcPr"))


def _survey(xml: bytes, allowance: Allowance, recalculated: bool) -> _Survey:
    if re.search(rb"<\w+:(?:c|row)[\s/>]", xml):
        xml = _PREFIX.sub(rb"\1", xml)
    if max(xml.count(b"</c>"), xml.count(b"<c") // 2) > MAX_CELLS:
        raise TooLargeError(f"It has more than the limit of {MAX_CELLS:,} cells.")
    require_grid(xml.count(b"<row") // _EMPTY_ROWS_TO_A_ROW, 0)
    if _NOT_PLAIN.search(xml):
        return _walk(xml, allowance, recalculated)
    survey = _Survey(hidden_rows=set(map(int, _HIDDEN_ROW.findall(xml))))
    for start in range(0, len(xml), 2**22):
        if places := b" ".join(_FILLED.findall(xml, start, start + 2**22 + 1000)):
            letters, numbers = (set(places.translate(None, other).split()) for other in (_DIGITS, _LETTERS))
            survey.rows = max(survey.rows, *map(int, numbers))
            survey.columns = max(survey.columns, *map(_column_number, letters))
            allowance.check(survey.rows, survey.columns)
    return survey


def _walk(xml: bytes, allowance: Allowance, recalculated: bool) -> _Survey:
    """Cell by cell, for a sheet that has formulas or errors, or whose cells do not say where they are."""
    survey, row, column, unplaced = _Survey(), 0, 0, 0
    zeros, worked_out = [], False
    for tag in _TAG.finditer(xml):
        name, attributes, formula, holder, value = tag.groups()
        place = _PLACE.search(attributes)
        if name == b"row":
            row, column = int(place[2]) if place else row + 1, 0
            survey.hidden_rows |= {row} if _HIDDEN.search(attributes) else set()
            continue
        row, column = (int(place[2]), _column_number(place[1].upper())) if place else (row, column + 1)
        if not (formula or holder):
            unplaced += not place
            if unplaced > _MOST_EMPTY_CELLS:
                raise TooLargeError(f"It has more than the limit of {_MOST_EMPTY_CELLS:,} empty cells between values.")
            continue
        if row > survey.rows or column > survey.columns:
            survey.rows, survey.columns = max(row, survey.rows), max(column, survey.columns)
            allowance.check(survey.rows, survey.columns)
        kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
        if kind == b"e":
            survey.faults[row, column] = error_text((value or b"").decode(errors="replace"))
        elif formula and not value and (holder is None or kind not in (b"str", b"inlineStr")):
            survey.faults[row, column] = NOT_CALCULATED
        elif formula and value == b"0":
            zeros.append((row, column))
        elif formula:
            worked_out = True
    if recalculated and not worked_out:  # some programs write 0 for every result
        survey.faults |= dict.fromkeys(zeros, NOT_CALCULATED)
    return survey


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:4])))


def _rows(sheet: CalamineSheet, survey: _Survey) -> list[list[str]]:
    rows: list[list[str]] = []
    if sheet.end is not None:
        require_grid(sheet.end[0] + 1, sheet.end[1] + 1)
        text_of = lru_cache(maxsize=2**16, typed=True)(cell_text)  # a long list repeats most of its values
        rows = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
        for row in rows:
            row[:] = map(text_of, row)
    for (number, column), text in survey.faults.items():
        rows += [[] for _ in range(number - len(rows))]
        rows[number - 1] += [""] * (column - len(rows[number - 1]))
        rows[number - 1][column - 1] = text
    fill_merged(rows, ((top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or []))
    return rows
