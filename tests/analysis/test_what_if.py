import threading
from dataclasses import replace
from itertools import pairwise

import pytest

from orsched import Case, Day, InputError, Pin, Result, Room, solve
from orsched.analysis.tables import difference_rows, many_days_rows
from orsched.analysis.what_if import staffing
from orsched.analysis.what_if.adoption import scenario_work
from orsched.analysis.what_if.capacity import room_ladder, with_capacity
from orsched.analysis.what_if.changes import Change, plan_change
from orsched.analysis.what_if.grid import Cell, empty_grid, plan_grid
from orsched.analysis.what_if.many_days import plan_days
from orsched.analysis.what_if.postponement import rank_postponements
from orsched.generated.days import paper_day
from orsched.model.check import violations
from orsched.model.setup import alike_rooms
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work
from orsched.solvers import Settings

BRIEF = Settings(iterations=2)


def four_hour_cases(cases, rooms, **more):
    """Two fill a room exactly, and a third runs four hours late."""
    return Day(alike_rooms(rooms, 480, 960), [Case(str(at), 240) for at in range(cases)], **more)


def names(rooms):
    return [room.name for room in rooms]


def test_alike_rooms_close_from_the_last_and_extra_ones_follow():
    assert names(room_ladder(four_hour_cases(4, 3), 5)) == ["OR 1", "OR 2", "OR 3", "Extra 1", "Extra 2"]


def test_the_least_needed_room_closes_first_and_an_indispensable_one_last():
    rooms = Room("Half day", 480, 720), Room("Main", 480, 960), Room("Spare", 480, 960), Room("Pinned", 480, 500)
    day = Day(rooms, [Case("1", 900), Case("2", 5, pin=Pin("Pinned")), Case("3", 90, rooms=("Main", "Pinned"))])
    ladder = room_ladder(day, 5)
    assert names(ladder) == ["Pinned", "Main", "Spare", "Half day", "Extra 1"]
    assert (ladder[-1].open, ladder[-1].close) == (480, 960)
    assert [room.close for room in with_capacity(day, ladder, 1020).rooms] == [780, 1020, 1020, 560, 1020]


def test_a_grid_has_the_costs_worked_out_by_hand():
    grid = plan_grid(empty_grid(four_hour_cases(4, 2), [3, 1, 2], [900, 960]), BRIEF)
    # One room until 16:00 ends cases 4 h and 8 h late. Until 15:00, each room with two cases is an hour late.
    assert [result.cost for result in grid.results("weighted").values()] == [900, 720, 120, 0, 60, 0]
    assert [result.cost for result in grid.results("overtime").values()] == [540, 480, 120, 0, 60, 0]


@pytest.mark.parametrize("weak", [Settings("ga", population=2, iterations=1), Settings(population=2, iterations=1)])
def test_more_rooms_or_later_closing_is_never_worse_however_weak_the_search(weak):
    day = paper_day(30, 4, 3)
    closes = [day.rooms[0].close + step for step in range(4)]
    grid = plan_grid(empty_grid(day, [3, 4, 5], closes), weak)
    for objective in ("weighted", "overtime"):
        results = grid.results(objective)
        assert len(results) == 12
        for cell, result in results.items():
            assert not violations(result.day, result.plan)
            smaller = [other for other in results if other.rooms <= cell.rooms and other.close <= cell.close]
            assert result.cost == min(results[other].cost for other in smaller)


@pytest.mark.parametrize("seed", range(3))
def test_a_grid_keeps_every_rule_and_never_loses_to_the_current_plan(ruled_day, seed):
    day, plan = ruled_day(seed)
    grid = empty_grid(day, [3, 4], [1])
    grid = plan_grid(empty_grid(day, [3, 4, 5], [grid.today.close]), BRIEF, plan)
    results = list(grid.results(day.objective).values())
    assert len(results) == 3
    assert not any(violations(result.day, result.plan) for result in results)
    assert all(before.cost >= after.cost for before, after in pairwise([Result(day, plan), *results]))


def test_a_scenario_that_cannot_be_planned_has_its_reason():
    day = Day(alike_rooms(2, 480, 960), [Case("A", 60, pin=Pin("OR 1")), Case("B", 60, pin=Pin("OR 2"))])
    grid = plan_grid(empty_grid(day, [1, 2], [400, 960]), BRIEF)
    assert "Case B is pinned to OR 2" in grid.figures(Cell(1, 960))["problem"]
    assert "must be after the opening time" in grid.figures(Cell(2, 400))["problem"]
    assert list(grid.results("weighted")) == [Cell(2, 960)]


def test_stop_keeps_the_cells_that_are_done():
    stop = threading.Event()
    grid = empty_grid(four_hour_cases(4, 2, objective="overtime"), [1, 2, 3], [900, 960])
    assert plan_grid(grid, BRIEF, stop=stop, progress=lambda _: stop.set()).answered == [Cell(1, 900)]


@pytest.mark.parametrize(("counts", "closes"), [([0], [960]), ([201], [960]), ([], [960]), (range(1, 200), [1, 2, 3])])
def test_a_grid_past_the_limits_is_refused(counts, closes):
    with pytest.raises(InputError, match="from 1 to"):
        empty_grid(four_hour_cases(1, 1), counts, closes)


def test_the_recommendation_weighs_staffed_hours_against_overtime():
    grid = plan_grid(empty_grid(four_hour_cases(5, 3), [2, 3], [960]), BRIEF)
    # Two rooms: 16 staffed hours and 4 of overtime. Three: 24 staffed hours.
    assert staffing.recommendation(grid, staffing.Rates(100)) == (
        "Open 2 rooms until 16:00: staffing costs 2,300 with 4 h of overtime, 100 less than with 3 rooms until 16:00."
    )
    assert "fewer rooms may cost less" in staffing.untried(grid, staffing.Rates(100))
    assert staffing.recommendation(grid, staffing.Rates(100, 2.5)).startswith("Keep 3 rooms until 16:00")
    assert staffing.untried(grid, staffing.Rates(100, 2.5)) is None


@pytest.mark.parametrize(
    ("change", "overtime", "name"),
    [
        (Change(shorter_turnover=20), 20, "Turnover 20 min shorter"),
        (Change(shorter_turnover=99), 0, "Turnover 1 h 39 min shorter"),
        (Change(longer_percent=10), 156, "Cases 10% longer"),
        (Change(closed=("OR 1",)), 570, "OR 1 closed"),
    ],
)
def test_a_change_gives_the_overtime_worked_out_by_hand(change, overtime, name):
    day = four_hour_cases(4, 2, turnover=30)
    assert plan_change(day, change, BRIEF, solve(day, iterations=1).plan).overtime_minutes == overtime
    assert change.name(day) == name


def test_a_change_that_breaks_a_pin_gives_the_reason():
    day = Day(alike_rooms(1, 0, 99), [Case("A", 50, pin=Pin(start=0)), Case("B", 50, pin=Pin(start=50))])
    reason = plan_change(day, Change(longer_percent=10), BRIEF, solve(day, iterations=1).plan)
    assert isinstance(reason, InputError)
    assert "cannot both be in OR 1" in str(reason)


def test_postponements_are_ranked_by_what_they_save():
    day = Day(alike_rooms(1, 0, 100), [Case("short", 10), Case("long", 70), Case("middle", 50)], objective="overtime")
    ranking = rank_postponements(solve(day, iterations=1), BRIEF)
    assert [(one.case.id, one.cost_saved) for one in ranking] == [("middle", 30), ("long", 30), ("short", 10)]
    assert rank_postponements(ranking[0].result, BRIEF) == []


def test_adopting_closes_rooms_takes_cases_off_and_keeps_the_objective():
    base = Work.of(four_hour_cases(5, 3))
    smaller = replace(base.day, rooms=base.day.rooms[:2], cases=base.cases[1:], objective="overtime")
    result = solve(smaller, iterations=1)
    work = open_work(save_work(scenario_work(base, result)))
    assert (work.setup.closed, work.taken_off, work.day.objective) == (("OR 3",), base.cases[:1], "weighted")
    assert work.plan == result.plan
    assert not work.out_of_date
    assert {"Case": "0", "To": "Not on the day"}.items() <= difference_rows(solve(base.day), result)[0].items()


def test_many_days_are_totalled_and_the_bad_ones_listed():
    free = four_hour_cases(4, 2)
    booked = replace(free, cases=[replace(case, booked_room="OR 1") for case in free.cases])
    impossible = replace(free, cases=[Case("X", 5, rooms=("Nowhere",))])
    days = {"1": booked, "2": InputError("Row 7 is bad."), "3": four_hour_cases(5, 2), "4": impossible, "5": booked}
    many = plan_days(days, BRIEF)
    assert many.to_dict()["total"] == {"overtime_minutes": 240, "booked_overtime_minutes": 960, "saved_minutes": 960}
    assert many.summary == "Over 2 booked days the booking has 16 h of overtime and the plans 0 min: 16 h less."
    assert list(many.problems) == ["2", "4"]
    assert "No open room can take case X" in many.problems["4"]
    assert [row["Saved (min)"] for row in many_days_rows(many)] == [480, None, 480, 960]
