"""Exports of one date, and the work that a planner has done on the first."""

from orsched.application.loading import CaseFile
from orsched.intake.overrides import Overrides
from orsched.model.booking import booked_plan
from orsched.solvers import Result

DATE = "2127-01-07"  # a Tuesday that no test run will see pass
HEADER = "Date,Case,Patient,Procedure,Surgeon,Minutes,Room,Start"
ROWS = {
    "A": "A,Patient Alpha,Hip,S1,120,OR 1,08:00",
    "B": "B,Patient Beta,Knee,S1,90,OR 1,10:00",
    "C": "C,Patient Gamma,Hernia,S2,60,OR 1,11:30",
    "D": "D,Patient Delta,Cataract,S3,60,OR 2,08:00",
    "E": "E,Patient Epsilon,Cataract,S3,60,OR 2,09:00",
}


def export_bytes(date=DATE, header=HEADER, without=(), **changed):
    """`changed` replaces a row, adds one, or with None leaves it out. `without` names columns to leave out."""
    lines = [header, *(f"{date},{row}" for row in (ROWS | changed).values() if row)]
    kept = [at for at, name in enumerate(header.split(",")) if name not in without]
    return "".join(",".join(line.split(",")[at] for at in kept) + "\n" for line in lines).encode()


def export(earlier=None, overrides=None, **options):
    file = CaseFile.open(export_bytes(**options), "export.csv", overrides=overrides or Overrides())
    return file.load(earlier=earlier and earlier.listing.setup).work


def planned_as_booked(**options):
    work = export(**options)
    return work.with_result(Result(work.day, booked_plan(work.day).plan))


def places(work):
    return {slot.id: (slot.room, slot.start) for slot in work.plan.slots}
