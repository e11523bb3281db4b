"""Opens a file by its content, whatever its name."""

import os
import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from orsched.intake.choices import Note, UnsettledError
from orsched.intake.grids.decoding import decode, whole_characters
from orsched.intake.grids.delimited import read_text
from orsched.intake.grids.header import best_header_score
from orsched.intake.grids.json_text import parse_json
from orsched.intake.grids.markup import is_markup, read_markup
from orsched.intake.grids.sheet import MAX_BYTES, Sheet, require_bytes
from orsched.intake.grids.workbook import XLS_MARK, ZIP_MARK, read_workbook
from orsched.intake.hl7.framing import is_hl7, messages_in_file
from orsched.intake.text.vocabulary import squash
from orsched.model import InputError
from orsched.model.words import listing

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "compressed",
    b"{\\rtf": "a word-processor document",
}
_INVISIBLE = re.compile("[\x00\u200b\u2060]")
EXPORTED_SHEET = "Schedule"
OTHER_JSON = (
    "This is another tool's JSON, which orsched does not read: export the cases as CSV or XLSX. "
    "A day in orsched's JSON is an object with 'rooms' and 'cases'."
)
_FHIR = "This is FHIR, which orsched does not read. Export the appointments as a table, in CSV or XLSX."
_BEGINS_AS_FHIR = re.compile(r'[\s\[]*\{\s*"resourceType"\s*:')  # also where it is too large, or one resource a line


@dataclass(frozen=True)
class Book:
    """The sheets of a file that hold anything. A text file has one.

    A file of HL7 has its `messages` and an empty sheet, since the set-up says how they are read.
    """

    sheets: tuple[Sheet, ...]
    notes: tuple[Note, ...] = ()
    is_text: bool = False
    messages: tuple[bytes, ...] = ()

    @property
    def is_hl7(self) -> bool:
        """Its fields are known, so it has no layout to confirm."""
        return bool(self.messages)

    def sheet(self, wanted: str | None = None) -> Sheet:
        """The sheet with this name or number; by default the first that looks most like a list."""
        if wanted is None:
            return _if_read(
                (self.lists() or sorted(self.sheets, key=lambda sheet: (sheet.hidden, -len(sheet.rows))))[0]
            )
        named = [sheet for sheet in self.sheets if sheet.name == wanted]
        named += [sheet for sheet in self.sheets if sheet.name.strip().casefold() == wanted.strip().casefold()]
        named += [sheet for number, sheet in enumerate(self.sheets, 1) if str(number) == wanted]
        if not named:
            held = "is text" if self.is_text else f"has {listing((sheet.name for sheet in self.sheets), 20)}"
            raise UnsettledError(f"There is no sheet '{wanted}' with anything on it. The file {held}.", "sheet")
        return _if_read(named[0])

    def lists(self) -> list[Sheet]:
        """The visible sheets that could be the list. An exported plan repeats its schedule room by room."""
        scored = [(best_header_score(sheet.rows, timed=True), sheet) for sheet in self.sheets if not sheet.hidden]
        best = max((score for score, _ in scored), default=0)
        found = [sheet for score, sheet in sorted(scored, key=lambda pair: -pair[0]) if score and score >= best - 2]
        return [sheet for sheet in found if squash(sheet.name) == squash(EXPORTED_SHEET)] or found


def _if_read(sheet: Sheet) -> Sheet:
    if sheet.refusal:
        raise InputError(sheet.refusal)
    return sheet


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def open_file(data: bytes, encoding: str | None = None) -> Book | dict[str, Any]:
    """The file's sheets, or the object that a JSON file holds."""
    return open_with_notes(data, encoding)[0]


def open_with_notes(data: bytes, encoding: str | None = None) -> tuple[Book | dict[str, Any], list[Note]]:
    """As `open_file`, with what was assumed about the encoding of a JSON file. A `Book` holds its own notes."""
    require_bytes(len(data))
    for mark, kind in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"The file is {kind}, which cannot be read as a list. Save the list as CSV or XLSX.")
    if data.startswith((ZIP_MARK, XLS_MARK)):
        return _book(read_workbook(data)), []
    if is_hl7(data):
        return Book((Sheet([]),), is_text=True, messages=messages_in_file(data, encoding)), []
    text, notes = decode(data, encoding)
    if is_json(text):
        return _json_object(text), notes
    if is_markup(text) and 'xmlns="http://hl7.org/fhir"' in text[:2000]:
        raise InputError(_FHIR)
    text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    return _book(read_markup(text) if is_markup(text) else [read_text(text)], notes, is_text=True), []


def is_json(text: str) -> bool:
    """Also below a comment or a code fence, so that the error is about that line and not about a missing column."""
    return bool(re.match(r"\s*((//|```).*\n\s*)?(\{|\[\s*[{\]])", text[:1000]))


def _book(sheets: list[Sheet], notes: list[Note] | None = None, is_text: bool = False) -> Book:
    filled = tuple(_unpacked(sheet) for sheet in sheets if sheet.refusal or any(map(any, sheet.rows)))
    if not filled:
        raise InputError("The file is empty.")
    return Book(filled, tuple(notes or ()), is_text)


def _unpacked(sheet: Sheet) -> Sheet:
    """Split a CSV that a spreadsheet opened with the wrong separator, and saved with each line in one cell."""
    if sheet.refusal or any(any(row[1:]) for row in sheet.rows):
        return sheet
    split = read_text("\n".join(row[0] if row else "" for row in sheet.rows))
    if best_header_score(split.rows) > best_header_score(sheet.rows):
        return replace(split, name=sheet.name, hidden=sheet.hidden, hidden_rows=sheet.hidden_rows)
    return sheet


def _json_object(text: str) -> dict[str, Any]:
    if _BEGINS_AS_FHIR.match(text[:10_000]):
        raise InputError(_FHIR)
    data = parse_json(text)
    first = data[0] if isinstance(data, list) and data else data
    if isinstance(first, dict) and "resourceType" in first and "cases" not in first:
        raise InputError(_FHIR)
    if not isinstance(data, dict):
        raise InputError(f"{OTHER_JSON} This file is a list.")
    return data


def content_of(source: object, what: str) -> bytes:
    """The bytes of what a script gives as a file: a path, bytes or a pandas DataFrame."""
    if hasattr(source, "to_csv"):
        return whole_characters(source.to_csv(index=False)).encode()
    if not isinstance(source, str | os.PathLike | bytes):
        raise InputError(f"{what} is a path, bytes or a DataFrame, not {type(source).__name__}.")
    return source if isinstance(source, bytes) else read_bytes(Path(source))
