"""Generate the samples and the template: `python sample_data/make_samples.py [FOLDER]`."""

import datetime
import json
import sys
from dataclasses import replace
from pathlib import Path

import xlsxwriter

from orsched.export.table import csv_bytes
from orsched.generated.days import hospital_day, paper_day
from orsched.generated.history import history_rows
from orsched.intake.documents import save_setup
from orsched.intake.writing import HEADERS, case_rows
from orsched.model import Day
from orsched.model.setup import Setup

MONDAY = datetime.date(2027, 1, 11)
TUESDAY = "2027-01-12"


def week() -> list[Day]:
    days = []
    for at, load in enumerate((0.97, 1.03, 0.93, 1.06, 1.0)):
        day = hospital_day(6, seed=10 + at, load=load, turnover=25, rules=False)
        cases = tuple(replace(case, id=f"{at + 1}{case.id}") for case in day.cases)
        days.append(replace(day, cases=cases, date=str(MONDAY + datetime.timedelta(at))))
    return days


def lists() -> dict[str, list[Day]]:
    days = {
        "general_hospital": hospital_day(12, seed=33, load=1.01),
        "day_surgery": hospital_day(4, seed=5, load=1.01, turnover=15, rules=False, day_surgery=True),
        "large_centre": hospital_day(24, seed=1, load=1.04, tight_surgeons=True),
    }
    return {name: [replace(day, date=TUESDAY)] for name, day in days.items()} | {"one_week": week()}


def whole_days() -> dict[str, Day]:
    shared = hospital_day(8, seed=7, load=0.95, resources=True)
    hard = hospital_day(10, seed=1, load=1.1, resources=True)
    return {
        "paper_day": paper_day(30, 4, seed=1),
        "shared_resources": replace(shared, date=TUESDAY),
        "hard_day": replace(hard, date=TUESDAY),
    }


def template() -> list[dict[str, object]]:
    """A few cases that show each of the commoner columns in use."""
    fields = ("id", "procedure", "specialty", "surgeon", "duration", "weight", "room", "start")
    rules = ("turnover", "rooms", "earliest", "position")
    rows = (
        ("1", "Hernia repair", "General", "Surgeon A", 75, 1, "OR 1", "08:00", None, None, None, "first"),
        ("2", "Colectomy", "General", "Surgeon A", 180, 4, "OR 1", "09:45", 45, None, None, None),
        ("3", "Hip replacement", "Orthopaedics", "Surgeon B", 120, 3, "OR 2", "08:00", None, "OR 2; OR 3", None, None),
        ("4", "Tonsillectomy", "ENT", "Surgeon C", 45, 2, "OR 3", "10:00", None, None, "10:00", None),
    )
    return [{HEADERS[name]: cell for name, cell in zip(fields + rules, row, strict=True)} for row in rows]


def write_workbook(path: Path, rows: list[dict[str, object]]) -> None:
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": datetime.datetime(2027, 1, 1)})  # so that every run gives the same file
        sheet = book.add_worksheet("Surgery list")
        sheet.set_column(0, 0, 10, book.add_format({"num_format": "@"}))  # ids keep their leading zeros
        sheet.set_column(1, len(rows[0]) - 1, 16)
        sheet.write_row(0, 0, rows[0], book.add_format({"bold": True, "bottom": 1}))
        for at, row in enumerate(rows, 1):
            sheet.write_row(at, 0, row.values())
        sheet.freeze_panes(1, 0)


def write_all(folder: Path) -> None:
    for name, days in lists().items():
        (folder / f"{name}.csv").write_bytes(csv_bytes(row for day in days for row in case_rows(day)))
        (folder / f"{name}.setup.json").write_bytes(save_setup(replace(Setup.of(days[0]), surgeons=())) + b"\n")
    for name, day in whole_days().items():
        (folder / f"{name}.json").write_bytes(json.dumps(day.to_dict(), indent=1).encode() + b"\n")
    (folder / "generated_history.csv").write_bytes(csv_bytes(history_rows()))
    (folder / "template.csv").write_bytes(csv_bytes(template()))
    write_workbook(folder / "template.xlsx", template())


if __name__ == "__main__":
    write_all(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
