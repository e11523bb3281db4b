"""XLSX, XLS and ODS workbooks to sheets of text."""

import datetime
import io
import re
import zipfile
import zlib

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from orsched.intake.sheet import MAX_UNPACKED_BYTES, Sheet, require_grid
from orsched.model import InputError

DAMAGED = "The file is damaged, or is not a workbook. Open it in a spreadsheet and save it again as XLSX or CSV."
PROTECTED = "The workbook is protected by a password. Save a copy without one."
_FAR_CELL = re.compile(rb""" r=["']([A-Z]{2,}[0-9]+|[A-Z][0-9]{6,})["'][^>]*(?<!/)>""")
_FILLED_CELL = re.compile(rb""" r=["']([A-Z]+)([0-9]{1,9})["'][^>]*(?<!/)>""")
_ODS_REPEAT = re.compile(rb"""number-(rows|columns)-repeated=["']([0-9]{1,12})""")


def read_workbook(data: bytes) -> list[Sheet]:
    if data.startswith(b"PK"):
        _require_modest(data)
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheets = [
                Sheet(_rows(book.get_sheet_by_name(about.name)), about.name, about.visible != SheetVisibleEnum.Visible)
                for about in book.sheets_metadata
                if about.typ == SheetTypeEnum.WorkSheet
            ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust library is no Exception
        raise InputError(PROTECTED if isinstance(error, PasswordError) else DAMAGED) from None
    return sheets


def _require_modest(data: bytes) -> None:
    """The library lays a sheet out in full, so one cell far away could take all memory. Measure it first."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB. "
                    "Export fewer days, or save the list as CSV."
                )
            for name in archive.namelist():
                if name == "xl/workbook.bin":
                    raise InputError("The file is a binary workbook (XLSB). Save it as XLSX or CSV.")
                if name == "content.xml":
                    _require_ods_grid(archive.read(name))
                elif name.lower().endswith(".xml") and "sheets/" in name.lower():
                    _require_xlsx_grid(archive.read(name))
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError):
        raise InputError(DAMAGED) from None


def _require_xlsx_grid(xml: bytes) -> None:
    if not _FAR_CELL.search(xml):
        return
    rows, columns = 0, set()
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        if (row := int(cell[2])) > rows:
            rows = row
            require_grid(rows, 1)
    last = max(columns, key=lambda letters: (len(letters), letters), default=b"")
    require_grid(rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last[:4]))))


def _require_ods_grid(xml: bytes) -> None:
    """Runs of empty rows and cells count only where a value follows them."""
    for table in xml.split(b"</table:table>"):
        rows = table[: max(0, table.rfind(b"office:value-type"))].split(b"<table:table-row")[1:]
        height, width = len(rows), 0
        for row in rows:
            if b"-repeated" in row:
                used = row.rfind(b"office:value-type") if row is not rows[-1] else len(row)
                repeats = list(_ODS_REPEAT.finditer(row))
                height += sum(int(found[2]) - 1 for found in repeats if found[1] == b"rows")
                width = max(width, sum(int(at[2]) for at in repeats if at[1] == b"columns" and at.start() < used))
        require_grid(height, width)


def _rows(sheet: CalamineSheet) -> list[list[str]]:
    if sheet.end is None:
        return []
    require_grid(sheet.end[0] + 1, sheet.end[1] + 1)
    rows = [
        [cell.strip() if isinstance(cell, str) else _text(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    _fill_merged(rows, sheet.merged_cell_ranges or [])
    return rows


def _fill_merged(rows: list[list[str]], ranges: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A room or surgeon merged down several rows belongs to each of them that has a figure of its own."""
    copies = [
        (row, left, rows[top][left])
        for (top, left), (bottom, _) in ranges
        for row in rows[top + 1 : bottom + 1]
        if left < len(row) and any(cell[:1].isdigit() for cell in row)
    ]
    for row, column, text in copies:
        row[column] = row[column] or text


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    if isinstance(cell, datetime.date) and cell.year <= 1900:
        # A time of 24 hours or more is stored as a date just after the spreadsheet's day zero.
        cell = datetime.datetime.fromisoformat(cell.isoformat()) - datetime.datetime(1899, 12, 31)
    if isinstance(cell, datetime.datetime):
        return f"{cell.date()} {_text(cell.time())}"
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        sign = "-" if cell.total_seconds() < 0 else ""
        return f"{sign}{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
    return str(cell).upper()
