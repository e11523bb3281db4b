import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orsched import Case, Day, InputError, Plan
from orsched.model.setup import Setup

FORMAT_1 = Path(__file__).with_name("day_version_1.json")


def day_data(**case):
    return {"rooms": [{"name": "OR 1", "open": 480, "close": 960}], "cases": [{"id": "A", "duration": 60} | case]}


def test_a_day_of_format_1_comes_back_whole():
    data = json.loads(FORMAT_1.read_text("utf-8"))
    assert Day.from_dict(data).to_dict() == data


def test_a_set_up_of_format_1_comes_back_whole():
    data = json.loads(FORMAT_1.with_name("setup_version_1.json").read_text("utf-8"))
    setup = Setup.from_dict(data)
    assert setup.to_dict() == data
    assert [room.name for room in setup.day(()).rooms] == ["OR 1"]


def test_defaults_and_tidy_values():
    day = Day.from_dict(day_data(id=7, duration=60.0, surgeon="", pin={}, earliest=None, ward="B2"))
    assert (day.objective, day.turnover) == ("weighted", 0)
    assert day.cases == (Case("7", 60, extra=(("ward", "B2"),)),)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (day_data(duration=0), "Case A: duration must be a whole number from 1 to 1,440, not 0"),
        (day_data(duration="long"), "Case A: duration .* not 'long'"),
        (day_data(duration=1.5), "Case A: duration"),
        (day_data(duration=True), "Case A: duration"),
        (day_data(weight=float("nan")), "Case A: weight"),
        (day_data(weight=-1), "Case A: weight"),
        (day_data(position="middle"), "Case A: position must be one of first, last"),
        (day_data(rooms="OR 1"), "Case A: rooms must be a list"),
        (day_data(pin={"time": 480}), "Case A: pin has an unknown field 'time'"),
        (day_data(surgon="S"), "Did you mean 'surgeon'"),
        (day_data() | {"cases": [{"id": "A"}]}, "Case A has no 'duration'"),
        (day_data() | {"cases": [{"id": "A", "duration": 5}] * 2}, "repeated: A"),
        (day_data() | {"rooms": [{"name": "X", "open": 600, "close": 540}]}, r"closing time \(09:00\) must be after"),
        (day_data() | {"rooms": []}, "no open room"),
        (day_data() | {"format": 2}, "newer orsched"),
        (day_data() | {"objective": "speed"}, "objective must be one of"),
        (day_data() | {"cases": [{}] * 2001}, "2,001 cases; the limit is 2,000"),
        (day_data() | {"rooms": [{}] * 201}, "201 rooms; the limit is 200"),
        ([], "must be an object"),
    ],
)
def test_bad_days_name_the_place_and_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        Day.from_dict(data)


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["room", "start", "name"]), inner),
    max_leaves=4,
)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.data(), JUNK)
def test_any_value_in_any_field_is_read_or_refused(draw, junk):
    data = json.loads(FORMAT_1.read_text("utf-8"))
    record = draw.draw(st.sampled_from([data, *data["rooms"], *data["cases"], *data["surgeons"]]))
    record[draw.draw(st.sampled_from(sorted(record)))] = junk
    try:
        day = Day.from_dict(data)
    except InputError:
        return
    assert Day.from_dict(json.loads(json.dumps(day.to_dict()))) == day


def test_a_plan_reads_back():
    data = {"schedule": [{"id": "A", "room": "OR 1", "start": 480, "end": 540}]}
    assert Plan.from_dict(data | {"cost": 0}).to_dict() == data
    with pytest.raises(InputError, match="case A: start"):
        Plan.from_dict({"schedule": [data["schedule"][0] | {"start": "8:00"}]})
