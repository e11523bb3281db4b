import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orsched import Case, Day, InputError, Plan, Resource, Room
from orsched.model.setup import Setup, StandingNeed

FORMAT_1 = Path(__file__).with_name("day_version_1.json")


def day_data(**case):
    return {"rooms": [{"name": "OR 1", "open": 480, "close": 960}], "cases": [{"id": "A", "duration": 60} | case]}


def away(*periods):
    return day_data() | {"resources": [{"name": "R", "away": periods}]}


def test_a_day_of_format_1_comes_back_whole():
    data = json.loads(FORMAT_1.read_text("utf-8"))
    assert Day.from_dict(data).to_dict() == data


def test_a_set_up_of_format_1_comes_back_whole():
    data = json.loads(FORMAT_1.with_name("setup_version_1.json").read_text("utf-8"))
    setup = Setup.from_dict(data)
    assert setup.to_dict() == data
    assert [room.name for room in setup.day(()).rooms] == ["OR 1"]


@pytest.mark.parametrize(("kind", "name"), [(Day, "day"), (Setup, "setup")])
def test_format_2_comes_back_whole(kind, name):
    data = json.loads(FORMAT_1.with_name(f"{name}_version_2.json").read_text("utf-8"))
    assert kind.from_dict(data).to_dict() == data


def test_in_format_1_the_names_of_later_fields_are_text():
    day = Day.from_dict(day_data(needs="a ramp", latest="noon", assistant="B") | {"format": 1, "resources": "none"})
    assert day.cases == (Case("A", 60, extra=(("needs", "a ramp"), ("latest", "noon"), ("assistant", "B"))),)
    assert day.to_dict()["format"] == 1 and Day.from_dict(day.to_dict()) == day


def test_with_no_format_stated_later_fields_are_rules_and_near_names_still_text():
    day = Day.from_dict(day_data(latest=600, assistant="B"))
    assert day.cases == (Case("A", 60, extra=(("assistant", "B"),), latest=600),)
    assert day.to_dict()["format"] == 2


def test_a_set_up_gives_standing_needs_and_carries_unlimited_ones_as_text():
    needs = StandingNeed("Robot", procedures=("hernia",)), StandingNeed("Team"), StandingNeed("Gone")
    setup = Setup((Room("X", 0, 9),), resources=(Resource("Robot"), Resource("Team")), standing_needs=needs)
    cases = Case("A", 5, procedure="Hernia"), Case("B", 5, needs=("Laser", "Team"))
    one, two = setup.day(cases).cases
    assert (one.needs, two.needs, two.extra) == (("Robot", "Team"), ("Team",), (("Other needs", "Laser"),))
    assert setup.unlimited_needs(cases) == ["Laser"]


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
        (day_data() | {"format": 4}, "newer orsched"),
        (day_data() | {"objective": "speed"}, "objective must be one of"),
        (day_data() | {"cases": [{}] * 2001}, "2,001 cases; the limit is 2,000"),
        (day_data() | {"rooms": [{}] * 201}, "201 rooms; the limit is 200"),
        (day_data(needs=["C-arm"]), "Case A needs C-arm, which is not a resource of the day. It has none"),
        (day_data(prep=40, wrap_up=20), r"Case A: prep \(40 min\) and wrap_up \(20 min\) fill its duration"),
        (day_data(surgeon="S", assistants=["S"]), "surgeon and assistant of case A must be unique"),
        (day_data(assistant="B") | {"format": 2}, "Did you mean 'assistants'"),
        (away({"from": 600, "to": 540}), "Resource R: away, period 1 must end after it begins"),
        (away({"to": 540}), "Resource R: away, period 1 has no 'from'"),
        (away({"from": 540, "until": 600}), "period 1 has an unknown field 'until'"),
        (away(*[{"from": 5}] * 51), "Resource R: away has 51 periods; the limit is 50"),
        (day_data() | {"resources": [{"name": at} for at in range(201)]}, "201 resources; the limit is 200"),
        (
            day_data() | {"surgeons": [{"name": at, "away": [{"from": 5}] * 50} for at in range(41)]},
            "2,050 blocks and absences; the limit is 2,000",
        ),
        ([], "must be an object"),
    ],
)
def test_bad_days_name_the_place_and_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        Day.from_dict(data)


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["room", "start", "name", "from"]), inner)
    ),
    max_leaves=4,
)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.data(), JUNK)
def test_any_value_in_any_field_is_read_or_refused(draw, junk):
    version = draw.draw(st.integers(1, 2))
    data = json.loads(FORMAT_1.with_name(f"day_version_{version}.json").read_text("utf-8"))
    parts = [part for key in ("rooms", "cases", "surgeons", "resources") for part in data.get(key, [])]
    periods = [period for part in parts for period in (*part.get("away", []), *part.get("blocks", []))]
    record = draw.draw(st.sampled_from([data, *parts, *periods]))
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
