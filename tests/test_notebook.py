import inspect
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import orsched
from orsched import InputError, Plan, Slot
from orsched.cli import main
from orsched.cli.list_options import OPTION_FOR
from orsched.generated.samples import SAMPLES
from orsched.notebook.reading import _argument

LIST = b"Case,Minutes,Room,Surgeon\nA,300,OR 1,S1\nB,240,OR 1,S2\nC,60,OR 2,S1\n"
SOUND = Plan((Slot("A", "OR 1", 480, 780), Slot("B", "OR 1", 780, 1020), Slot("C", "OR 2", 780, 840)))
CLASHING = Plan((*SOUND.slots[:2], Slot("C", "OR 2", 480, 540)))


@pytest.fixture
def day():
    return orsched.read_list(LIST)


def test_importing_orsched_loads_nothing_heavy():
    code = "import sys, orsched; print(*{'pandas', 'plotly', 'numba', 'scipy', 'streamlit'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[1]).split() == []


@pytest.mark.parametrize("name", ["general_hospital", "one_week", "shared_resources"])
def test_a_file_is_read_as_the_command_line_reads_it(name, capsys):
    sample = SAMPLES[name]
    given = {"turnover": 10, "close": "15:30", "date": "2027-01-12"}
    given |= {"setup": sample.setup_path} if sample.setup_path.exists() else {}
    main(["convert", str(sample.path), *(f"--{option}={value}" for option, value in given.items())])
    day = orsched.read_list(sample.path, **given)
    assert day == orsched.Day.from_dict(json.loads(capsys.readouterr().out))
    assert (day.turnover, day.rooms[0].close) == (10, 930)


def test_a_data_frame_is_read_and_a_doubt_names_its_argument():
    frame = pd.DataFrame({"Case": ["007", "8"], "Minutes": [90, 45], "Equipment": ["Laser", None]})
    with pytest.raises(InputError, match="Settle this with the argument rooms"):
        orsched.read_list(frame)
    with pytest.warns(UserWarning, match="no capacity.*Laser.*argument capacities"):
        orsched.read_list(frame, rooms=2)
    day = orsched.read_list(frame, rooms=2, open=420, capacities={"Laser": 1})
    assert [(case.id, case.duration, case.needs) for case in day.cases] == [("007", 90, ("Laser",)), ("8", 45, ())]
    assert [room.open for room in day.rooms] == [420, 420]


def test_every_doubt_has_an_argument():
    assert {_argument(topic).split()[-1] for topic in OPTION_FOR} <= set(
        inspect.signature(orsched.read_list).parameters
    )


def test_rows_that_are_left_out_are_told():
    told = []
    assert len(orsched.read_list(LIST, leave_out=[3], notes=told.append).cases) == 2
    assert "2 cases planned, 1 left out" in told[-1]


@pytest.mark.parametrize(
    "bad",
    [{"rooms": 0}, {"open": "soon"}, {"date": "Monday"}, {"clock": "12"}, {"turnover": -1}, {"setup": 3}],
    ids=str,
)
def test_a_bad_argument_is_refused(bad):
    with pytest.raises(InputError):
        orsched.read_list(LIST, **bad)


def test_a_plan_is_checked_and_only_a_sound_one_simulated(day):
    assert orsched.check_plan(day, SOUND) == []
    assert [set(fault.cases) for fault in orsched.check_plan(day, CLASHING)] == [{"A", "C"}]
    assert orsched.simulate(day, SOUND, cv=0, runs=100).expected_overtime == 60
    assert orsched.simulate(day, SOUND, cv=0.5).expected_overtime > 60
    with pytest.raises(InputError, match="breaks a rule"):
        orsched.simulate(day, CLASHING)


def test_the_frame_and_the_chart_hold_every_case(day):
    frame = orsched.to_frame(day, orsched.Result(day, SOUND))
    assert frame[["id", "start", "minutes_late"]].values.tolist() == [["A", 480, 0], ["B", 780, 60], ["C", 780, 0]]
    chart = json.loads(orsched.gantt(day, CLASHING, colour_by="surgeon").to_json())
    assert {case for trace in chart["data"] for case in trace.get("customdata", ())} >= set("ABC")


@pytest.mark.parametrize("function", [orsched.gantt, orsched.to_frame, orsched.simulate])
def test_a_plan_of_another_day_is_refused(day, function):
    with pytest.raises(InputError, match="Case A is in the plan but not on the list"):
        function(replace(day, cases=day.cases[1:]), SOUND)
    with pytest.raises(InputError, match="a Plan or a Result"):
        function(day, SOUND.to_dict())
