"""A past day is planned from what was known the evening before, and judged by what then happened."""

import pytest

import orsched
from orsched.analysis.what_if.replay import Hours, foreseen_days, replay, replay_dates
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
