import json
import subprocess
import sys
from dataclasses import replace

import pytest

from orsched import Room, Surgeon
from orsched.generated.days import hospital_day, paper_day
from orsched.generated.samples import TEMPLATES
from orsched.intake.documents import save_setup
from orsched.model.setup import Setup
from orsched.planning.work import Work
from orsched.planning.work_file import save_work

BOOKED = "Case,Room,Minutes\nA,T10,60\nB,T2,30\nC,T1,90\n"
DAY = replace(hospital_day(8), objective="overtime", one_room=True)


def names(run):
    return [room.name for room in run.day.rooms]


def test_rooms_are_the_lists_own_the_busiest_of_them_or_more(convert):
    assert names(convert(BOOKED, rooms=None)) == ["T1", "T2", "T10"]
    assert names(convert(BOOKED, rooms=4)) == ["T1", "T2", "T10", "OR 4"]
    fewer = convert(BOOKED, rooms=2)
    assert names(fewer) == ["T1", "T10"]
    assert "not open: T2" in fewer.said
    assert fewer.each("pin") == fewer.each("rooms") == [None] * 3


def test_a_list_with_no_rooms_needs_their_number(convert):
    assert convert("Minutes\n60\n", rooms=None).refuses("--rooms N")


def test_day_options(convert):
    options = ["--open", "7:30", "--close", "18:00", "--turnover", 15, "--objective", "overtime", "--one-room"]
    day = convert("Minutes\n60\n", *options, "--date", "2027-01-12").day
    assert day.rooms == (Room("OR 1", 450, 1080), Room("OR 2", 450, 1080))
    assert (day.turnover, day.objective, day.one_room, day.date) == (15, "overtime", True, "2027-01-12")
    assert convert(BOOKED, "--open", "17:00", "--close", "23:00").day.rooms[0].open == 1020


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--close", "07:00"], "must be after the opening time"),
        (["--open", "early"], "--open: 'early' is not a time"),
        (["--rooms", "0"], "at least 1"),
        (["--rooms", "201"], "the limit is 200"),
        (["--turnover", "-5"], "turnover"),
        (["--column", "duration"], "FIELD=HEADER"),
        (["--priority", "urgent"], "VALUE=WEIGHT"),
    ],
)
def test_bad_options_name_the_cause(convert, options, cause):
    assert convert(BOOKED, *options, rooms=None).refuses(cause)


@pytest.mark.parametrize("content", [json.dumps(DAY.to_dict()).encode("utf-16"), save_work(Work.of(DAY))])
def test_only_the_options_given_override_a_day_or_saved_work(convert, content):
    assert convert(content, rooms=None).day == DAY
    assert convert(content, "--turnover", 0, "--no-one-room", rooms=None).day == replace(
        DAY, turnover=0, one_room=False
    )
    earlier = convert(content, "--open", "07:00", rooms=None).day
    assert earlier == replace(DAY, rooms=[replace(room, open=420) for room in DAY.rooms])
    assert convert(content, rooms=9).day.rooms == (*DAY.rooms, Room("OR 9", 480, 960))


def test_times_on_a_day_in_plain_units_are_numbers(convert):
    assert convert(json.dumps(paper_day().to_dict()), "--close", 35).day.rooms[0].close == 35


def test_a_setup_gives_rooms_rules_columns_and_weights(convert, tmp_path):
    rooms = (Room("Theatre 1", 480, 780, ("ENT",)), Room("Theatre 2", 480, 960))
    columns = {"duration": "Slot", "weight": "Absent today", "duration_unit": "hours"}
    setup = Setup(rooms, surgeons=(Surgeon("Dr A", 2),), turnover=20, columns=columns, priority_weights={"P1": 4})
    (path := tmp_path / "setup.json").write_bytes(save_setup(setup))
    text = "Surgeon,OR,Slot,Priority\nDR A,2,1.5,p1\n"
    run = convert(text, "--setup", path, rooms=None)
    assert (run.day.rooms, run.day.turnover, run.day.surgeon("Dr A").rooms_at_once) == (rooms, 20, 2)
    assert [run.each(field) for field in ("surgeon", "booked_room", "duration", "weight")] == [
        ["Dr A"],
        ["Theatre 2"],
        [90],
        [4],
    ]
    assert convert(text, "--setup", path, "--turnover", 5).day.turnover == 5
    assert convert(text, "--setup", TEMPLATES["CSV"]).refuses("set-up is not a JSON file")


def test_convert_loads_no_heavy_library():
    script = (
        f"import sys; from orsched.cli import main; main(['convert', {str(TEMPLATES['Excel'])!r}]);"
        "sys.exit(', '.join({'pandas', 'numba', 'plotly', 'streamlit'} & sys.modules.keys()) or None)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr


def test_a_missing_column_is_reported_once(convert):
    assert convert("id,minutes\nA,30\n", "--column", "duration=9").said.count("There is no column") == 1


def test_list_options_given_with_a_json_day_are_pointed_out(convert):
    day = '{"rooms": [{"name": "A", "open": 0, "close": 9}], "cases": [{"id": "x", "duration": 5}]}'
    run = convert(day, "--priority", "urgent=3", "--header-row", 0)
    assert run.each("weight") == [1] and "not a list: --header-row and --priority." in run.said
