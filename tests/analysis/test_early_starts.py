"""Under the one rule for early starts, expected overtime answers to small changes as it should."""

from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from orsched import Plan, Slot, simulate
from orsched.generated.days import hospital_day
from orsched.model.booking import booked_plan

seeded = settings(max_examples=25, derandomize=True, deadline=None)
days = st.builds(hospital_day, st.integers(2, 5), seed=st.integers(0, 999), load=st.just(1.0))
ROUNDING = 0.01  # the simulation's times have 32 bits


def expected(day, plan):
    return simulate(day, plan, runs=500).expected_overtime


def with_slot(plan, slot):
    return Plan(tuple((plan.slot_by_id | {slot.id: slot}).values()))


@seeded
@given(days, st.integers(1, 15))
def test_a_shorter_turnover_never_raises_it(day, minutes):
    plan = booked_plan(day).plan
    assert expected(replace(day, turnover=day.turnover - minutes), plan) <= expected(day, plan) + ROUNDING


@seeded
@given(days, st.data())
def test_a_shorter_case_never_raises_it(day, data):
    plan, case = booked_plan(day).plan, data.draw(st.sampled_from(day.cases))
    minutes, slot = data.draw(st.integers(1, case.duration // 2)), plan.slot_by_id[case.id]
    cases = tuple(replace(one, duration=one.duration - minutes) if one is case else one for one in day.cases)
    shorter = with_slot(plan, replace(slot, end=slot.end - minutes))
    assert expected(replace(day, cases=cases), shorter) <= expected(day, plan) + ROUNDING


@seeded
@given(days, st.data())
def test_a_start_that_is_a_minute_later_adds_at_most_that_minute(day, data):
    plan, day = booked_plan(day).plan, replace(day, turnover=day.turnover - 1)
    slot = data.draw(st.sampled_from(plan.slots))
    later = with_slot(plan, Slot(slot.id, slot.room, slot.start + 1, slot.end + 1))
    assert abs(expected(day, later) - expected(day, plan)) <= 1 + ROUNDING
