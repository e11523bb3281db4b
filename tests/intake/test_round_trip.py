"""A published schedule can be uploaded again as a booking."""

from dataclasses import replace

import pytest

from orsched import Case, Day, Pin, Room, Surgeon, solve
from orsched.export.formats import FORMATS
from orsched.generated.days import hospital_day, paper_day
from orsched.intake.documents import save_setup
from orsched.intake.editing import editable_rows, edited_cases
from orsched.model import Resource
from orsched.model.setup import Setup, StandingNeed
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
RESOURCES = (Resource("C-arm", 2), Resource('Dr "X"; or Y'), Resource("none"), Resource("Laser, green"))
EQUIPPED = Day(
    (Room("OR 1", 480, 960), Room("OR 2", 480, 960)),
    (
        Case("A", 120, surgeon="Dr A / Dr B", assistants=("Smith, J", "Resident"), prep=25, wrap_up=10, latest=660),
        Case("B", 60, needs=tuple(resource.name for resource in RESOURCES), recovery=45, assistants=("C", "D")),
        Case("C", 30, needs=("C-arm",), extra=(("Equipment", "a tray"), ("Setup (min)", "10"))),
    ),
    resources=RESOURCES,
    recovery_beds=2,
)


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_the_rules_of_format_2_read_back_with_the_set_up(convert, tmp_path, ending):
    (setup := tmp_path / "setup.json").write_bytes(save_setup(Setup.of(EQUIPPED)))
    content = FORMATS[ending].render(Work.of(EQUIPPED).with_result(solve(EQUIPPED, "list-order", prove=False)))
    run = convert(content, "--setup", setup, rooms=None)
    assert run.status == 0, run.said
    assert {replace(case, booked_room=None, booked_start=None) for case in run.day.cases} == set(EQUIPPED.cases)


def test_a_need_with_no_capacity_is_still_a_need_after_publishing(convert):
    day = convert("Case,Minutes,Equipment\nA,60,C-arm; Laser\n", "--capacity", "Laser=1").day
    content = FORMATS[".csv"].render(Work.of(day).with_result(solve(day, "list-order", prove=False)))
    assert convert(content, "--capacity", "Laser=1", "--capacity", "C-arm=1").each("needs") == [("Laser", "C-arm")]


def test_a_schedule_of_format_1_keeps_as_text_what_it_carried(convert):
    carried = {"Equipment": "C-arm", "Assistants": "Dr C", "Prep (min)": "20", "Latest start": "09:00", "Site": "North"}
    run = convert(
        f"Room,Order,Start,End,Case,Surgeon,Duration (min),Weight,Minutes late,{','.join(carried)}\n"
        f"OR 1,1,01:15,02:15,A,Dr A / Dr B,60,1,0,{','.join(carried.values())}\n"
    )
    extra = tuple(carried.items())
    assert run.day.cases == (Case("A", 60, surgeon="Dr A / Dr B", booked_room="OR 1", booked_start=75, extra=extra),)
    assert "Column Equipment was not taken" in run.said


def test_editing_one_cell_keeps_every_other_field():
    setup = replace(Setup.of(EQUIPPED), resources=RESOURCES[:2], standing_needs=(StandingNeed("C-arm"),))
    rows = editable_rows(setup.day(EQUIPPED.cases), EQUIPPED.cases)
    edited = edited_cases(setup, EQUIPPED.cases, [row | {"Weight": "2"} for row in rows])
    assert edited == tuple(replace(case, weight=2) for case in EQUIPPED.cases)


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
