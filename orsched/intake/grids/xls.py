"""XLS workbooks to sheets of text."""

import datetime
import io

import xlrd

from orsched.intake.grids.sheet import (
    Allowance,
    Sheet,
    TooLargeError,
    cell_text,
    error_text,
    fill_merged,
    passed_over,
    require_sheets,
)


def read_xls(data: bytes) -> list[Sheet]:
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
    require_sheets(book.nsheets)
    allowances, sheets = {False: Allowance(), True: Allowance()}, []  # hidden sheets take nothing from visible ones
    for at, name in enumerate(book.sheet_names()):
        sheet = book.sheet_by_index(at)
        filled = [number for number in range(sheet.nrows) if sheet.row_len(number) and any(sheet.row_values(number))]
        height = filled[-1] + 1 if filled else 0
        book.unload_sheet(at)
        try:
            allowances[bool(sheet.visibility)].take(height, sheet.ncols)
        except TooLargeError as error:
            sheets.append(passed_over(name, bool(sheet.visibility), error))
            continue
        rows = [[_text(book, cell) for cell in sheet.row(number)] for number in range(height)]
        fill_merged(rows, ((top, below - 1, left) for top, below, left, _ in sheet.merged_cells))
        hidden = frozenset(number + 1 for number, about in sheet.rowinfo_map.items() if about.hidden)
        sheets.append(Sheet(rows, name, bool(sheet.visibility), hidden_rows=hidden))
    return sheets


def _text(book: xlrd.Book, cell: xlrd.sheet.Cell) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_text(xlrd.error_text_from_code.get(cell.value, ""))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_text(bool(cell.value))
    if cell.ctype != xlrd.XL_CELL_DATE or abs(cell.value) > 2_000_000:
        return cell_text(cell.value)
    if cell.value < 60:  # a time or a length
        return cell_text(datetime.timedelta(cell.value))
    moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
    return cell_text(moment if cell.value % 1 else moment.date())
