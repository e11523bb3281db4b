from dataclasses import replace

import pytest

from orsched import InputError
from orsched.generated.days import hospital_day
from orsched.model.check import violations
from orsched.model.metrics import changed_cases
from orsched.planning import edits
from orsched.planning.comparison import against_booking
from orsched.planning.solving import find_plan
from orsched.planning.work import Work
from orsched.solvers import Settings
from tests.planning.works import small_day, small_work

QUICK = Settings(iterations=5)
ALL_IN_ONE = {case_id: {"booked_room": "OR 1"} for case_id in "ABCD"}


@pytest.fixture(scope="module")
def solved():
    work = Work.of(hospital_day(6, seed=1, load=1.04), settings=QUICK)
    return work.with_result(find_plan(work))


def test_the_works_own_method_is_used():
    assert find_plan(Work.of(small_day(), settings=Settings("longest-first"))).method == "longest-first"


@pytest.mark.parametrize("second", ["OR 2", "or2"])
def test_a_booking_that_is_already_best_is_left_alone(second):
    rooms = {"A": second, "B": second, "C": "OR 1", "D": "OR 1"}
    work = Work.of(small_day(**{case_id: {"booked_room": room} for case_id, room in rooms.items()}), settings=QUICK)
    assert against_booking(work.with_result(find_plan(work))).moves == ()


@pytest.mark.parametrize(("limit", "cost"), [(0, 280), (1, 30), (2, 0)])
def test_a_limit_on_changes_gives_the_best_plan_within_it(limit, cost):
    # Booked, C is 60 minutes late at weight 2 and D 160. Moving A leaves D 30 late; a second move ends all overtime.
    work = Work.of(small_day(**ALL_IN_ONE), settings=QUICK)
    comparison = against_booking(work.with_result(find_plan(work, max_changes=limit)))
    assert (len(comparison.moves), comparison.result.cost) == (limit, cost)


@pytest.mark.parametrize(
    ("day", "settings", "limit", "message"),
    [
        (small_day(), QUICK, 1, "needs a booking"),
        (small_day(**ALL_IN_ONE), QUICK, -1, "whole number"),
        (small_day(**ALL_IN_ONE), Settings("paper"), 1, "Use memetic"),
        (small_day(A={"booked_room": "Annex"}), QUICK, 0, "at least 1 change.*of A"),
    ],
)
def test_a_limit_that_cannot_be_kept_is_explained(day, settings, limit, message):
    with pytest.raises(InputError, match=message):
        find_plan(Work.of(day, settings=settings), max_changes=limit)


def test_a_re_plan_keeps_the_pins_and_changes_no_more_than_it_must():
    work = edits.pin(small_work().deciding(settings=QUICK), "C", "OR 1").work
    result = find_plan(work, replan=True)
    assert result.cost == 0 and result.plan.slot_by_id["C"].room == "OR 1"
    assert len(changed_cases(work.plan, result.plan)) == 1


def test_a_re_plan_brings_a_plan_up_to_date(solved):
    stale = solved.with_cases(solved.cases[1:]).deciding(setup=replace(solved.setup, turnover=45))
    fresh = stale.with_result(find_plan(stale, replan=True))
    assert not fresh.out_of_date and not violations(fresh.day, fresh.plan)
