import threading
from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given

import orsched
from orsched import Case, Day, InputError, Pin, Room, Surgeon
from orsched.generated.days import hospital_day, paper_day
from orsched.model.check import violations
from orsched.solvers import Settings, paper
from orsched.solvers.paper.evolution import Evolution
from tests.paper import naive

solve = partial(orsched.solve, prove=False)
both = pytest.mark.parametrize("method", ["paper", "ga"])
ROOMS = (Room("OR 1", 480, 600), Room("OR 2", 480, 600))


def ruled(first=None, others=None, rooms=ROOMS, **more):
    cases = [Case(name, 70, **((others or {}) | ((first or {}) if name == "A" else {}))) for name in "ABC"]
    return Day(rooms, cases, turnover=10, **more)


@naive.quick
@given(naive.days(most_cases=4))
def test_tiny_days_are_solved(day):
    optimum = naive.optimum(day)
    for method in ("paper", "ga"):
        result = solve(day, method, population=200, pc=0.5, pm=1, iterations=30)
        assert violations(day, result.plan) == []
        assert result.lower_bound <= optimum == result.cost


@both
def test_the_history_has_every_iteration_and_ends_at_the_plan(method):
    result = solve(paper_day(30, 4), method, iterations=40, seed=3)
    assert [row.iteration for row in result.history] == list(range(41))
    best = [row.best for row in result.history]
    assert best == sorted(best, reverse=True) and best[0] > best[-1] == result.cost
    assert all(row.mean >= row.best and 0 < row.convergence <= 0.95 for row in result.history)
    assert result.stop_reason == "iterations"


@both
def test_the_seed_decides_the_plan(method):
    one, same, other = (solve(paper_day(30, 4), method, iterations=40, seed=seed).plan for seed in (1, 1, 2))
    assert one == same != other


def test_pauses_do_not_change_the_run():
    whole, paused = (Evolution(paper_day(20, 2), Settings("paper", iterations=12)) for _ in range(2))
    rows, pieces = whole.advance(10**5).tolist(), []
    while not paused.stop_reason:
        pieces += paused.advance(7).tolist()
    assert pieces == rows and paused.pool.genes.tolist() == whole.pool.genes.tolist()


def test_a_run_ends_when_it_first_converges():
    result = solve(paper_day(30, 4), "paper", population=40, pc=0.2, pm=0, iterations=5000)
    *earlier, last = (row.convergence for row in result.history)
    assert result.stop_reason == "converged" and max(earlier) <= 0.95 < last


@both
def test_stop_and_the_time_limit_keep_the_best_so_far(method):
    day, stop = paper_day(60, 4), threading.Event()
    stopped = solve(day, method, population=100, iterations=10**7, stop=stop, progress=lambda row: stop.set())
    assert stopped.stop_reason == "stopped" and stopped.cost <= stopped.history[-1].best
    timed_out = solve(day, method, time_limit=0)
    assert timed_out.stop_reason == "time" and violations(day, timed_out.plan) == []


@both
@pytest.mark.parametrize(
    ("day", "named"),
    [
        (ruled(rooms=(ROOMS[0], Room("OR 2", 480, 700))), "rooms with different hours (OR 1)"),
        (ruled(others={"surgeon": "S"}), "surgeons with several cases (S)"),
        (ruled(others={"surgeon": "S"}, surgeons=[Surgeon("S", 2)], one_room=True), "lists kept in one room (S)"),
        (ruled({"surgeon": "S"}, surgeons=[Surgeon("S", arrival=500)]), "surgeons' arrival times (S)"),
        (ruled({"rooms": ["OR 1"]}), "room eligibility (case A)"),
        (ruled({"specialty": "Eyes"}, rooms=(ROOMS[0], Room("OR 2", 480, 600, ["ENT"]))), "room eligibility (case A)"),
        (ruled(others={"earliest": 481}), "earliest starts (cases A, B and C)"),
        (ruled({"position": "last"}), "first and last positions (case A)"),
        (ruled({"pin": Pin("OR 2")}), "pins (case A)"),
        (ruled({"pin": Pin(start=480)}), "pins (case A)"),
    ],
)
def test_a_rule_that_could_bind_is_named(method, day, named):
    assert paper.obstacles(day) == [named]
    with pytest.raises(InputError, match="memetic") as error:
        solve(day, method)
    assert named in str(error.value)
    assert paper.obstacles(paper.stripped(day)) == []


@pytest.mark.parametrize(
    "day",
    [
        ruled({"surgeon": "S"}, one_room=True),
        ruled(others={"surgeon": "S"}, surgeons=[Surgeon("S", 2, arrival=480)]),
        ruled({"pin": Pin("OR 1")}, {"surgeon": "S"}, rooms=ROOMS[:1]),
        ruled({"rooms": ["OR 1", "OR 2"], "earliest": 480}),
        ruled(others={"position": "first"}),
        ruled(rooms=(ROOMS[0], Room("OR 2", 540, 660))),
    ],
)
def test_a_rule_that_cannot_bind_is_no_obstacle(day):
    assert paper.stripped(day) is day
    result = solve(day, "paper", iterations=20)
    assert violations(day, result.plan) == [] and result.cost == naive.optimum(day)


def test_a_stripped_hospital_day_keeps_its_cases_and_labels():
    day = hospital_day(8, seed=2)
    plain = paper.stripped(day)
    assert len(paper.obstacles(day)) > 2
    unruled = [replace(case, earliest=None, position=None) for case in day.cases]
    assert list(plain.cases) == unruled and plain.turnover == day.turnover
    result = solve(plain, "paper", iterations=20)
    assert violations(plain, result.plan) == [] and result.cost == pytest.approx(result.history[-1].best)
