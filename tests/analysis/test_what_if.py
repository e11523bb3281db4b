import threading
from dataclasses import replace
from itertools import pairwise

import pytest

from orsched import Case, Day, InputError, Pin, Result, solve
from orsched.analysis.tables import difference_rows, many_days_rows
from orsched.analysis.what_if import staffing
from orsched.analysis.what_if.adoption import scenario_work
from orsched.analysis.what_if.changes import Variation, plan_change
from orsched.analysis.what_if.grid import Cell, empty_grid, plan_grid
from orsched.analysis.what_if.many_days import plan_days
from orsched.analysis.what_if.postponement import rank_postponements
from orsched.generated.days import paper_day
from orsched.model.assumptions import Assumptions
from orsched.model.check import violations
from orsched.model.facilities import Resource
from orsched.model.setup import Setup, StandingNeed, alike_rooms
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work
from orsched.solvers import Settings

BRIEF = Settings(iterations=2)
CERTAIN = Assumptions(cv=0)


def four_hour_cases(cases, rooms, **more):
    """Two fill a room exactly, and a third runs four hours late."""
    return Day(alike_rooms(rooms, 480, 960), [Case(str(at), 240) for at in range(cases)], **more)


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


@pytest.mark.parametrize("seed", range(2))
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
    grid = plan_grid(empty_grid(four_hour_cases(5, 3), [2, 3], [960], assumptions=CERTAIN), BRIEF)
    # Two rooms: 16 staffed hours and 4 of overtime. Three: 24 staffed hours.
    assert staffing.recommendation(grid, staffing.Rates(100)) == (
        "Open 2 rooms until 16:00: staffing costs 2,300 with 4 h of overtime expected, "
        "100 less than with 3 rooms until 16:00."
    )
    assert "fewer rooms may cost less" in staffing.untried(grid, staffing.Rates(100))
    assert staffing.recommendation(grid, staffing.Rates(100, 2.5)).startswith("Keep 3 rooms until 16:00")
    assert staffing.untried(grid, staffing.Rates(100, 2.5)) is None


def test_rooms_packed_to_the_minute_are_not_recommended_when_durations_vary():
    # Two rooms hold the six cases exactly. Each then runs late by about 0.4 x 0.5 x 160 x root 3 = 55 min on average,
    # which at eight times the rate is worth 14 room-hours. A third room costs 8, and leaves little overtime.
    day, rates = Day(alike_rooms(2, 480, 960), [Case(str(at), 160) for at in range(6)]), staffing.Rates(100, 8)
    for cv, rooms in ((0, 2), (0.5, 3)):
        grid = plan_grid(empty_grid(day, [2, 3], [960], assumptions=Assumptions(cv)), BRIEF)
        assert staffing.cheapest(grid, rates) == Cell(rooms, 960)
    assert grid.expectations[Cell(2, 960)].overtime == pytest.approx(108, abs=8)
    assert [len(slots) for slots in grid.expectations[Cell(3, 960)].result.plan.by_room.values()] == [2, 2, 2]


def test_the_range_widens_until_the_cheapest_scenario_is_inside_it():
    grid, rates = empty_grid(four_hour_cases(6, 5), [5, 6], [960], assumptions=CERTAIN), staffing.Rates(100)
    wide = staffing.plan_widening(grid, rates, BRIEF)
    assert (wide.room_counts, wide.closes, wide.done) == ((2, 3, 4, 5, 6), (960,), 5)
    assert (staffing.cheapest(wide, rates), staffing.untried(wide, rates)) == (Cell(3, 960), None)
    assert staffing.plan_widening(grid, rates, BRIEF, axes=()).room_counts == (5, 6)


def test_cells_that_were_done_before_the_range_widened_are_no_worse_than_the_new_smaller_ones():
    day, weak = paper_day(30, 4, 3), Settings("ga", population=2, iterations=1)
    close = day.rooms[0].close
    grid = plan_grid(replace(plan_grid(empty_grid(day, [4], [close + 1]), weak), closes=(close, close + 1)), BRIEF)
    early, late = grid.cells
    assert grid.results("weighted")[late].cost < grid.results("weighted")[early].cost
    assert grid.expectations[late].overtime < grid.expectations[early].overtime


@pytest.mark.parametrize(
    ("change", "overtime", "name"),
    [
        (Variation(shorter_turnover=20), 20, "Turnover 20 min shorter"),
        (Variation(shorter_turnover=99), 0, "Turnover 1 h 39 min shorter"),
        (Variation(longer_percent=10), 156, "Cases 10% longer"),
        (Variation(closed=("OR 1",)), 570, "OR 1 closed"),
    ],
)
def test_a_change_gives_the_overtime_worked_out_by_hand(change, overtime, name):
    day = four_hour_cases(4, 2, turnover=30)
    assert plan_change(day, change, BRIEF, solve(day, iterations=1).plan).overtime_minutes == overtime
    assert change.name(day) == name


def test_a_change_that_breaks_a_pin_gives_the_reason():
    day = Day(alike_rooms(1, 0, 99), [Case("A", 50, pin=Pin(start=0)), Case("B", 50, pin=Pin(start=50))])
    reason = plan_change(day, Variation(longer_percent=10), BRIEF, solve(day, iterations=1).plan)
    assert isinstance(reason, InputError)
    assert "cannot both be in OR 1" in str(reason)


def test_longer_cases_have_longer_prep_and_wrap_up_and_the_same_recovery():
    cases = [Case("A", 100, prep=20, wrap_up=10, recovery=60), Case("B", 3, prep=1, wrap_up=1)]
    longer = Variation(longer_percent=50).applied_to(Day(alike_rooms(1, 0, 99), cases)).cases
    assert longer == (Case("A", 150, prep=30, wrap_up=15, recovery=60), Case("B", 4, prep=1, wrap_up=1))


def test_among_postponements_that_tie_the_least_urgent_comes_first():
    cases = [Case("urgent", 40, latest=90), Case("heavy", 41, weight=5), Case("routine", 42)]
    day = Day(alike_rooms(1, 0, 100), cases, objective="overtime")
    ranking = rank_postponements(solve(day, "list-order", prove=False), BRIEF)
    assert [(one.case.id, one.cost_saved) for one in ranking] == [("routine", 23), ("heavy", 23), ("urgent", 23)]


def test_adopting_keeps_standing_needs_in_the_set_up_and_unlimited_needs_on_the_case():
    setup = Setup(alike_rooms(1, 480, 960), resources=(Resource("Robot"),), standing_needs=(StandingNeed("Robot"),))
    base = Work.new((Case("A", 100, needs=("Laser",)),), setup)
    work = scenario_work(base, solve(Variation(longer_percent=10).applied_to(base.day), "list-order", prove=False))
    assert (work.cases, work.setup, work.plan_fits) == ((Case("A", 110, needs=("Laser",)),), setup, True)


def test_postponements_are_ranked_by_what_they_save():
    day = Day(alike_rooms(1, 0, 100), [Case("short", 10), Case("long", 70), Case("middle", 50)], objective="overtime")
    ranking = rank_postponements(solve(day, iterations=1), BRIEF)
    assert [(one.case.id, one.cost_saved) for one in ranking] == [("middle", 30), ("long", 30), ("short", 10)]
    # Without the long case, 60 of 100 minutes are taken; without the middle one, 80, which may well overrun.
    assert ranking[1].expected_saved > ranking[0].expected_saved > ranking[2].expected_saved > 0
    assert rank_postponements(ranking[0].result, BRIEF) == []


def test_adopting_closes_rooms_takes_cases_off_and_keeps_the_objective():
    base = Work.of(four_hour_cases(5, 3))
    smaller = replace(base.day, rooms=base.day.rooms[:2], cases=base.cases[1:], objective="overtime")
    result = solve(smaller, iterations=1)
    work = open_work(save_work(scenario_work(base, result)))
    assert (work.setup.closed, work.taken_off, work.day.objective) == (("OR 3",), base.cases[:1], "weighted")
    assert work.plan == result.plan
    assert not work.out_of_date
    assert {"Case": "0", "To": "Not on the day"}.items() <= difference_rows(solve(base.day), result)[-1].items()


def test_many_days_are_totalled_and_the_bad_ones_listed():
    free = four_hour_cases(4, 2)
    booked = replace(free, cases=[replace(case, booked_room="OR 1") for case in free.cases])
    impossible = replace(free, cases=[Case("X", 5, rooms=("Nowhere",))])
    days = {"1": booked, "2": InputError("Row 7 is bad."), "3": four_hour_cases(5, 2), "4": impossible, "5": booked}
    many = plan_days(days, BRIEF, assumptions=CERTAIN)
    planned = {"overtime_minutes": 240, "booked_overtime_minutes": 960, "saved_minutes": 960}
    assert many.to_dict()["total"] == planned | {"expected_overtime_minutes": 240, "expected_saved_minutes": 960}
    assert many.summary.endswith("has 16 h of overtime and the plans 0 min: 16 h less (16 h less expected).")
    # Rooms that are planned full to the minute run late on half of the days, so less is saved than is planned.
    assert 700 < plan_days(days, BRIEF).expected_saved < 900
    assert list(many.problems) == ["2", "4"]
    assert "No open room can take case X" in many.problems["4"]
    assert [row["Saved (min)"] for row in many_days_rows(many)] == [480, None, 480, 960]
