"""A published schedule can be uploaded again as a booking."""

from dataclasses import replace

import pytest

from orsched import Case, Day, Pin, Room, Surgeon, solve
from orsched.export.formats import FORMATS
from orsched.generated.days import hospital_day, paper_day
from orsched.planning.work import Work

AWKWARD = Day(
    (Room("=Night", 1200, 1430), Room("007", 1200, 1440)),
    (
        Case("=1+1", 300, 0.125, "+Plus", procedure="<b>Bold</b> **repair**", extra=(("Estimated duration", "5"),)),
        Case("@B", 400, 2, "+Plus", procedure='Total, "hip"\nleft', turnover=0, extra=(("Room", "-ward"),)),
        Case("0042", 5, surgeon="NA", procedure="'=already guarded", earliest=1500, pin=Pin("007"), cv=0.2),
        Case("Total", 1440, surgeon="外科甲", procedure="-30", rooms=("007", "=Night"), position="last"),
    ),
    (Surgeon("+Plus", 2, 1230, False),),
    turnover=10,
    date="2027-01-02",
)


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "day", [AWKWARD, hospital_day(4, rules=False), paper_day(12, 3)], ids=["awkward", "hospital", "paper"]
)
def test_an_export_reads_back_as_the_booking(convert, day, ending):
    result = solve(day, "list-order")
    run = convert(FORMATS[ending].render(Work.of(day).with_result(result)), rooms=None)
    assert run.status == 0, run.said
    for slot in result.plan.slots:
        case = day.case_by_id[slot.id]
        extra = tuple((header.replace("Room", "Room (list)"), text) for header, text in case.extra)
        assert run.day.case_by_id[slot.id] == replace(case, booked_room=slot.room, booked_start=slot.start, extra=extra)
    assert (len(run.day.cases), run.day.surgeons, run.day.date) == (len(day.cases), day.surgeons, day.date)
    assert run.day.plain_units == day.plain_units
    assert "--sheet" not in run.said


def test_the_awkward_plan_runs_past_midnight():
    assert max(slot.start for slot in solve(AWKWARD, "list-order").plan.slots) > 1440
