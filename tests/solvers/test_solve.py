"""`solve` as a caller sees it."""

import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from orsched import Case, Day, InputError, Pin, Plan, Result, Slot, Surgeon, solve
from orsched.generated.days import hospital_day, paper_day
from orsched.model import metrics
from orsched.model.setup import alike_rooms
from orsched.solvers import METHODS

HARD = hospital_day(10, seed=3, load=1.25, turnover=45, tight_surgeons=True)


def day_of(rooms, *cases, **rules):
    return Day(alike_rooms(rooms, 480, 960), cases, **rules)


def rooms_of(result):
    return {slot.id: slot.room for slot in result.plan.slots}


@pytest.mark.parametrize("day", [HARD, paper_day(50, 4, 2)], ids=["hospital", "paper"])
def test_the_plan_does_not_depend_on_the_number_of_cores(day):
    plans = [solve(day, iterations=2, seed=7, threads=threads).to_dict() for threads in (1, 2, 5)]
    assert plans[0] == plans[1] == plans[2]


@pytest.mark.parametrize("change", [{"seed": 1}, {"population": 5}, {"pc": 0}, {"pm": 1}])
def test_each_setting_drives_the_search(change):
    usual, changed = (solve(paper_day(60, 4), iterations=2, prove=False, **settings) for settings in ({}, change))
    assert len({(result.plan, *(step.mean for step in result.history)) for result in (usual, changed)}) == 2


def test_every_iteration_is_recorded_and_reported():
    seen = []
    result = solve(HARD, iterations=4, prove=False, progress=seen.append)
    assert [step.iteration for step in seen] == [0, 1, 2, 3, 4]
    assert tuple(seen) == result.history
    assert [step.best for step in seen] == sorted((step.best for step in seen), reverse=True)
    assert all(step.mean >= step.best >= result.cost and 0 < step.convergence <= 1 for step in seen)
    assert result.stop_reason == "iterations"


def test_stop_keeps_the_best_plan_so_far():
    stop = threading.Event()
    result = solve(HARD, iterations=10**6, prove=False, stop=stop, progress=lambda step: step.iteration and stop.set())
    assert (result.stop_reason, len(result.history)) == ("stopped", 2)
    assert result.cost <= result.history[-1].best


def test_a_proof_ends_the_run():
    result = solve(paper_day(30, 4, 1), iterations=10**6)
    assert (result.stop_reason, result.status, result.verdict) == ("proven", "optimal", "No plan can do better")


def test_a_given_plan_is_never_made_worse():
    good = solve(HARD, iterations=5, prove=False)
    assert solve(HARD, time_limit=0, start=good.plan).cost <= good.cost < solve(HARD, time_limit=0).cost


def test_a_given_plan_may_be_of_another_day():
    start = Plan((Slot("A", "Gone", 0, 60), Slot("Z", "OR 1", 480, 540)))
    assert rooms_of(solve(day_of(1, Case("A", 60), Case("B", 60)), start=start)) == {"A": "OR 1", "B": "OR 1"}


@pytest.mark.parametrize("most", [0, 1, 3])
def test_a_limit_on_changes_is_kept_and_used(most):
    day = paper_day(30, 4)
    near = solve(day, "list-order").plan
    result = solve(day, iterations=5, near=near, max_changes=most)
    assert len(metrics.changed_cases(near, result.plan)) <= most
    assert (result.cost < metrics.cost(day, near)) == (most > 0)


def test_too_few_changes_name_the_cases_that_must_move():
    near = Plan((Slot("A", "OR 1", 480, 540),))
    with pytest.raises(InputError, match="1 case must move: A"):
        solve(day_of(2, Case("A", 60, rooms=("OR 2",))), near=near, max_changes=0)


def test_ties_share_the_work_evenly():
    result = solve(day_of(3, *(Case(str(at), 60) for at in range(6))))
    assert [room.finish for room in metrics.figures(result.day, result.plan).rooms] == [600, 600, 600]


def test_ties_keep_each_surgeon_in_one_room_without_waiting():
    cases = [Case(f"{name}{at}", 40 + 10 * at, surgeon=name) for name in "ABCDEF" for at in range(3)]
    result = solve(day_of(3, *cases, turnover=20))
    for name in "ABCDEF":
        slots = [slot for slot in result.plan.slots if slot.id[0] == name]
        assert len({slot.room for slot in slots}) == 1
        assert slots[-1].end - slots[0].start == 40 + 50 + 60 + 2 * 20


def test_ties_leave_a_booking_that_cannot_be_beaten():
    day = hospital_day(12, seed=2, load=0.55, rules=False)
    assert rooms_of(solve(day)) == {case.id: case.booked_room for case in day.cases}


def test_ties_never_cost_anything():
    # In one room the two cases and their turnover end a minute late; in two rooms they fit.
    cases = [Case(name, 230, 0.01, surgeon="S", booked_room="OR 1") for name in "AB"]
    result = solve(day_of(2, *cases, turnover=21))
    assert (result.cost, len(set(rooms_of(result).values()))) == (0, 2)


def test_pins_that_only_a_search_shows_to_clash_are_named():
    # Each first case fits before the pin, but both do not.
    cases = Case("A", 50, position="first"), Case("B", 50, position="first"), Case("P", 30, pin=Pin(start=540))
    with pytest.raises(InputError, match=r"Case P starts at 09:40, but is pinned to 09:00\..*A and B"):
        solve(day_of(1, *cases))


def test_an_overloaded_surgeon_is_named_with_the_remedy():
    day = day_of(3, *(Case(str(at), 300, surgeon="Lead") for at in range(3)))
    assert "Lead has 15 h of cases" in solve(day).to_dict()["warnings"][0]
    assert solve(replace(day, surgeons=(Surgeon("Lead", 3),))).warnings == ()


@pytest.mark.parametrize("method", METHODS)
def test_the_smallest_days(method):
    assert solve(day_of(2), method).to_dict()["schedule"] == []
    result = solve(day_of(1, Case("A", 500, 2)), method)
    assert (result.cost, result.lower_bound, result.overtime_minutes) == (40, 40, 20)
    assert solve(day_of(1, Case("A", 500, 0), Case("B", 5, 0)), method).status == "optimal"


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"pc": 1.5}, "Pc"), ({"pm": -1}, "Pm"), ({"population": 1}, "population"), ({"iterations": 0}, "iterations"),
        ({"time_limit": float("nan")}, "time limit"), ({"method": "magic"}, "magic"), ({"threads": 0}, "threads"),
        ({"max_changes": 2}, "near"),
    ],
)  # fmt: skip
def test_bad_settings_are_named(settings, named):
    with pytest.raises(InputError, match=named):
        solve(day_of(1, Case("A", 60)), **settings)


def test_the_verdict_rounds_up():
    day, plan = day_of(1, Case("A", 1440)), Plan((Slot("A", "OR 1", 480, 1920),))
    assert Result(day, plan, 957).verdict == "At most 0.4% above the best possible"
    assert Result(day, plan, 0).verdict.startswith("Not proven")


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, orsched; print({'streamlit', 'plotly', 'numba', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
