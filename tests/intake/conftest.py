import io
import json
from typing import NamedTuple

import pytest

from orsched import Day
from orsched.cli import main


class Run(NamedTuple):
    status: int
    day: Day | None
    said: str

    def each(self, field):
        assert self.status == 0, self.said
        return [getattr(case, field) for case in self.day.cases]

    def refuses(self, *words):
        return self.status == 2 and all(word in self.said for word in words)


@pytest.fixture
def convert(tmp_path, capsys):
    """Run `orsched convert` on text, bytes or a path, with two rooms unless `rooms` says otherwise."""

    def run(content, *options, rooms=2):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "list"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["convert", str(path), *map(str, options), *(["--rooms", str(rooms)] if rooms else [])])
        printed, said = capsys.readouterr()
        return Run(status, Day.from_dict(json.loads(printed)) if status == 0 else None, said)

    return run


@pytest.fixture(scope="session")
def workbook():
    """`workbook("ods", Tuesday=rows)` gives the bytes of a workbook with those sheets."""

    def make(kind="xlsx", **sheets):
        file = io.BytesIO()
        {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](sheets).save(file)
        return file.getvalue()

    return make


def _xlsx(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if isinstance(cell.value, str)):
            cell.data_type = "s"  # not a formula
    return book


def _xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                sheet.write(down, across, cell)
    return book


def _ods(sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [None]:
                typed = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
                line.addElement(cell := table.TableCell(**{} if value is None else typed))
                if value is not None:
                    cell.addElement(text.P(text=str(value)))
    return book
