"""How long a year's export takes to open, beside pandas reading the same cells as text, and how that grows.

python -m benchmarks.reading [--rows 35000] [--repeats 3]
"""

import argparse
import csv
import datetime
import io
import os
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import pandas as pd
import xlsxwriter

from orsched.cli.table import table_text
from orsched.generated.days import hospital_day
from orsched.intake.assembly import assemble
from orsched.intake.grids.files import Book, open_file
from orsched.intake.surgery_list import SurgeryList
from orsched.model import Day
from orsched.model.words import clock

HEADERS = ("Encounter ID", "Date", "OR Suite", "Service", "Procedure", "Surgeon", "Booked Time (min)", "OR Schedule")
FIRST_DATE = datetime.date(2027, 1, 13)


def export(rows: int) -> list[list[object]]:
    """Days of about a hundred cases, with month-first dates."""
    days = [hospital_day(24, seed=seed).cases for seed in range(7)]
    table: list[list[object]] = [[*HEADERS]]
    for number in range(rows):
        date = f"{FIRST_DATE + datetime.timedelta(number):%m/%d/%y}"
        for case in days[number % len(days)]:
            if len(table) > rows:
                return table
            about = [case.booked_room, case.specialty, case.procedure, case.surgeon, case.duration]
            table.append([f"{len(table):07d}", date, *about, f"{date} {clock(case.booked_start or 0)}"])
    return table


def as_csv(table: list[list[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(table)
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(table: list[list[object]]) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(table):
            sheet.write_row(at, 0, row)
    return file.getvalue()


def open_day(content: bytes) -> Day:
    """All that an upload does: find the table, sort every row by date, and build one day."""
    book = open_file(content)
    assert isinstance(book, Book)
    source = SurgeryList(book)
    reading = source.read(source.pick_date(str(FIRST_DATE)))
    return assemble(reading, source.setup).day(reading.cases, reading.date)


FORMATS: dict[str, tuple[Callable[[list[list[object]]], bytes], Callable[[bytes], object]]] = {
    "CSV": (as_csv, lambda content: pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)),
    "XLSX": (as_xlsx, lambda content: pd.read_excel(io.BytesIO(content), dtype=str, engine="calamine")),
}


def cpu_seconds() -> float:
    """With those of the child process that opens a workbook."""
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def least_seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = cpu_seconds()
        work()
        times.append(cpu_seconds() - began)
    return min(times)


def peak_megabytes(work: Callable[[], object]) -> float:
    """Of Python's own objects; the child process that opens a workbook is not seen."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def measure(kind: str, rows: int, repeats: int) -> dict[str, object]:
    write, peer = FORMATS[kind]
    content = write(export(rows))
    ours, theirs = (least_seconds(partial(read, content), repeats) for read in (open_day, peer))
    return {
        "Format": kind,
        "Rows": rows,
        "orsched (s)": round(ours, 2),
        "pandas (s)": round(theirs, 2),
        "Ratio": round(ours / theirs, 1),
        "µs a row": round(1e6 * ours / rows),
        "Peak (MB)": round(peak_megabytes(partial(open_day, content))),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the reader on a long export, beside pandas.")
    parser.add_argument("--rows", type=int, default=35_000, help="a quarter and four times as many are timed too")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    sizes = (options.rows // 4, options.rows, options.rows * 4)
    print(table_text([measure(kind, rows, options.repeats) for kind in FORMATS for rows in sizes]))


if __name__ == "__main__":
    main()
