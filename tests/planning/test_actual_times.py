"""Every row of a list of actual times is taken or named, and a published day under way reads back."""

import json
from dataclasses import replace

import pytest

from orsched import Actual, InputError
from orsched.application.loading import CaseFile
from orsched.export.rows import schedule_rows
from orsched.export.table import csv_bytes
from orsched.export.workbook import workbook
from orsched.intake.choices import Choices, UnsettledError
from orsched.planning.live import events
from orsched.planning.live.actuals import read_actuals
from orsched.planning.renaming import with_date
from orsched.planning.work_file import open_work, work_to_dict
from tests.planning.works import small_work

DATE = "2027-02-16"


def begun(now=480, clock_date=None):
    return events.start_day(with_date(small_work(), DATE), now, clock_date).work


def read(rows, work=None, header="Case,Date,Actual start,Actual end,Status"):
    actuals, notes = read_actuals(work or begun(), f"{header}\n{rows}\n".encode())
    return {key: (one.start, one.end) for key, one in actuals.items()}, " ".join(notes)


def test_each_row_is_taken_or_named():
    times, said = read(
        f"A,{DATE},08:05,10:20,\nB,{DATE},1O:30,11:00,\nC,{DATE},,12:00,\nD,{DATE},,,Cancelled\nE,{DATE},,,\n"
        "A,2027-02-17,01:00,02:00,\nF,2027-02-15,08:00,09:00,"
    )
    assert times == {"A": (485, 620)}
    assert "'1O:30' under Actual start cannot be read as a time: case B" in said
    assert "an end but no start: case C" in said and "cancelled: case D" in said
    assert "Passed over 3 rows: 1 with no times and 2 not on this date." in said
    times, said = read(f"A,{DATE},08:05,10:20,\nB,{DATE},10:30,11:7O,\nC,2027-02-17,09:00,10:00,")
    assert list(times) == ["A"] and "'11:7O' under Actual end" in said and "after the rooms open: case C" in said


@pytest.mark.parametrize(
    "row",
    [
        f"B,{DATE},00:15,01:30,",
        "B,2027-02-17,00:15,01:30,",
        f"B,{DATE},00:15+1,01:30,",
        f"B,{DATE},00:15,01:30+1,",
        f"B,{DATE},2027-02-17 00:15,2027-02-17 01:30,",
        "B,2027-02-17,2027-02-17 00:15,2027-02-17 01:30,",
    ],
)
def test_times_after_midnight_are_in_the_night_after_the_day(row):
    assert read(f"A,{DATE},22:00,00:05,\n{row}")[0] == {"A": (1320, 1445), "B": (1455, 1530)}
    assert read(row)[0] == {"B": (1455, 1530)}


def test_an_early_start_stays_on_the_day():
    assert read(f"B,{DATE},07:10,08:00,", begun(1400))[0] == {"B": (430, 480)}
    assert read(f"B,{DATE},00:15,01:30,", begun(600, DATE))[0] == {"B": (15, 90)}
    assert read(f"B,{DATE},{DATE} 00:15,{DATE} 01:30,")[0] == {"B": (15, 90)}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_published_day_under_way_reads_back(kind):
    facts = {
        "A": Actual("OR 1", 487, 620),
        "D": Actual("OR 1", 1400, 1470),
        "B": Actual("OR 2", 1455, expected_end=1600),
    }
    before = begun()
    before = before.with_case(replace(before.cases[0], extra=(("Actual start", "as listed"),)))
    work = events.set_now(events.load_actuals(before, facts).work, 1500).work
    rows = schedule_rows(work.result)
    states = {row["Case"]: row["Case state"] for row in rows}
    assert states == {"A": "finished", "D": "finished", "B": "running", "C": "to come"}
    content = csv_bytes(rows) if kind == "csv" else workbook(work, work.result)
    back = CaseFile.open(content).load().work
    assert back.facts.actuals == facts and back.day.now == 1500
    assert {header for case in back.cases for header, _ in case.extra} == {"Actual start (list)"}
    assert read_actuals(begun(), content).actuals == facts


def test_a_day_that_has_not_begun_has_no_such_columns_and_a_broken_fact_is_a_bad_cell():
    assert "Case state" not in schedule_rows(small_work().result)[0]
    rows = schedule_rows(begun().result)
    assert CaseFile.open(csv_bytes(rows)).load().work.day.now == 480
    with pytest.raises(InputError, match="Actual start: the cell is empty, though the case has started"):
        CaseFile.open(csv_bytes([rows[0] | {"Case state": "running"}, *rows[1:]])).load()


def test_times_in_utc_need_the_zone_and_odd_ones_must_be_accepted():
    content = f"Case,Actual start,Actual end\nA,{DATE}T13:05:00Z,{DATE}T14:00:00Z".encode()
    with pytest.raises(UnsettledError, match="UTC"):
        read_actuals(begun(), content)
    assert read_actuals(begun(), content, Choices(time_zone="America/New_York")).actuals["A"].start == 485
    content = b"Case,Actual start,Actual end\nA,08:00,08:01\nB,09:00,09:02\nC,10:00,10:01\nD,08:00,08:03"
    with pytest.raises(UnsettledError, match="the usual case takes 1 min"):
        read_actuals(begun(), content)
    assert len(read_actuals(begun(), content, Choices(odd_reading="accept")).actuals) == 4


def test_saved_work_with_a_case_published_twice_is_refused():
    data = work_to_dict(begun())
    data["live"]["published"]["schedule"] *= 2
    with pytest.raises(InputError, match="published plan must be unique"):
        open_work(json.dumps(data).encode())
