"""A past day is planned from what was known the evening before, and judged by what then happened."""

import pytest

import orsched
from orsched.analysis.tables import many_days_rows
from orsched.analysis.what_if.many_days import plan_days
from orsched.analysis.what_if.replay import Hours, foreseen_days, replay, replay_caveat, replay_dates, replay_rows
from orsched.cli import main
from orsched.export.table import csv_bytes
from orsched.generated.history import history_rows
from orsched.intake.past import PastCase
from orsched.solvers import Settings

HOURS = Hours(480, 960)


@pytest.fixture(scope="module")
def content():
    return csv_bytes(history_rows(days=10, rooms=4))


def test_no_actual_time_of_a_day_or_a_later_one_reaches_its_forecast(content):
    cases = orsched.learn(content).cases
    *_, eve, date, _ = replay_dates(cases)

    def foreseen(changed):
        altered = [
            case._replace(minutes=2 * case.minutes, start=1400 - case.start, end=None) if changed(case.date) else case
            for case in cases
        ]
        return dict(foreseen_days(altered, [date], HOURS))[date]

    day = foreseen(lambda _: False)
    assert foreseen(lambda other: other >= date) == day
    assert foreseen(lambda other: other == eve) != day
    assert len(day.cases) == sum(case.date == date for case in cases) and 25 < day.turnover < 40


def test_learning_before_a_date_is_learning_without_its_rows(content):
    earlier = csv_bytes(row for row in history_rows(days=10, rooms=4) if row["Date"] < "2026-10-29")
    assert orsched.learn(content, before="2026-10-29").durations == orsched.learn(earlier).durations


def test_plan_and_booking_are_both_run_with_the_actual_durations():
    """Room 1 holds two cases that are booked for 120 min and take 300. Moving one leaves only that day's surprise."""
    cases = []
    for date in range(1, 13):
        for room, name, took in (("1", "Long", 300), ("1", "Long", 300), ("2", "Short", 500 if date == 12 else 100)):
            cases.append(PastCase(took, 120, name, date=f"2026-01-{date:02}", room=room, row=len(cases)))
    dates = replay_dates(cases)
    assert dates == ["2026-01-11", "2026-01-12"]
    many = replay(cases, dates, Hours(480, 960, turnover=10), Settings(iterations=2))
    assert [(day.booked_overtime_minutes, day.overtime_minutes) for day in many.days] == [(130, 0), (150, 330)]


def with_add_on(marked):
    """Room 1 is booked for 400 min and room 2 for 240. A case of 240 min then comes, and is listed in room 1."""
    cases = []
    for date in (f"2026-01-{day:02}" for day in range(1, 9)):
        for room, took in (("1", 200), ("1", 200), ("2", 200), ("2", 40), ("1", 240)):
            add_on = marked and took == 240
            cases.append(PastCase(took, took, f"Op{took}", date=date, room=room, row=len(cases), add_on=add_on))
    return replay(cases, ["2026-01-08"], Hours(480, 960, turnover=0), Settings(iterations=2))


def test_the_plan_gets_no_credit_for_knowing_an_add_on():
    known, marked = with_add_on(False), with_add_on(True)
    assert (known.saved, known.add_ons) == (160, 0) and "overstated and may be none" in replay_caveat(known)
    assert marked.saved <= 0 and marked.booked_overtime == 0 and (marked.add_ons, marked.days[0].cases) == (1, 5)
    assert "without the 1 case marked" in replay_rows(marked)[-1]["Note"]


@pytest.mark.parametrize(("start", "overtime"), [(None, 0), (900, 60), (1320, 120)])
def test_an_add_on_comes_at_its_time_on_both_sides_and_its_room_is_not_the_plans(start, overtime):
    cases = []
    for date in (f"2026-01-{day:02}" for day in range(1, 13)):
        cases += [PastCase(300, 300, "Long", date=date, room="1", row=len(cases) + at) for at in range(2)]
        cases.append(PastCase(120, 120, "Acute", date=date, room="2", start=start, row=len(cases), add_on=True))
    (day,) = replay(cases, ["2026-01-12"], Hours(480, 960, turnover=0), Settings(iterations=2)).days
    # Late in the day the add-on stays in its own room, which can take it sooner than room 1.
    assert day.overtime_minutes == day.booked_overtime_minutes == 120 + overtime


@pytest.mark.parametrize("every", [5, 1000])
def test_the_command_reads_the_marks_and_prints_the_caveat_below_the_saving(every, tmp_path, capsys):
    rows = enumerate(history_rows(days=5, rooms=4), 1)
    (path := tmp_path / "past.csv").write_bytes(
        csv_bytes(row | {"Case class": "Elective" if at % every else "Add-on"} for at, row in rows)
    )
    assert main(["learn", str(path), "--replay", "1"]) == 0
    *_, summary, caveat, _ = capsys.readouterr().out.splitlines()
    assert summary.startswith("Over 1 booked day")
    assert caveat.startswith("The plans were made without" if every == 5 else "No case of these days is marked")


@pytest.mark.parametrize(
    ("priority", "said"), [("Emergency", "even the 1 case marked"), ("Routine", "No case is marked")]
)
def test_many_days_says_that_its_plans_know_every_case(priority, said):
    case = orsched.Case("A", 60, booked_room="1", extra=(("Priority", priority),))
    many = plan_days({"2026-01-12": orsched.Day((orsched.Room("1", 480, 960),), (case,))}, Settings("list-order"))
    assert said in many.to_dict()["hindsight"] and said in many_days_rows(many)[-1]["Note"]
