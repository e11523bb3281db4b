"""`allocate` and `orsched allocate`, from end to end."""

import json
import math
import threading
from dataclasses import replace

import pytest

from orsched import (
    Absence,
    Allocation,
    Horizon,
    InputError,
    Pin,
    Session,
    SurgeonDays,
    WaitingCase,
    allocate,
    check_plan,
)
from orsched.cli import main
from orsched.generated.horizons import hospital_horizon
from orsched.model.horizon.check import violations
from orsched.model.horizon.days import day_of
from orsched.solvers.weeks.timing import time_dates
from tests.weeks.tiny import solved

MONDAY, TUESDAY = "2027-01-11", "2027-01-12"


def two_days(*cases, rooms=("OR 1",), **fields):
    sessions = [Session(room, date, 480, 720) for date in (MONDAY, TUESDAY) for room in rooms]
    return Horizon(sessions, cases, **fields)


def dates(result):
    return {case.id: date for date, cases in result.usage.cases_on.items() for case in cases}


@pytest.mark.parametrize("seed", range(50))
def test_the_cost_is_the_enumerated_optimum(seed):
    horizon, best = solved(seed)
    if best == math.inf:
        with pytest.raises(InputError, match="every required case"):
            allocate(horizon, iterations=1, timed=False)
    else:
        result = allocate(horizon, iterations=3, pm=0.5, timed=False)
        assert result.lower_bound - 1e-6 <= best == pytest.approx(result.cost)


def test_each_date_is_timed_under_its_rules(horizon):
    result = allocate(horizon, iterations=2)
    assert {slot.id: date for date, day in result.days.items() for slot in day.plan.slots} == dates(result)
    assert not any(check_plan(day.day, day) for day in result.days.values())
    assert result.days[MONDAY].plan.slot_by_id["C"].start >= 780  # in the session that is kept for its surgeon
    assert result.to_dict().keys() >= {"cost", "lower_bound", "status", "allocation", "days"}
    assert list(time_dates(horizon, result.allocation, [MONDAY, TUESDAY])) == [MONDAY]


def test_a_seed_repeats_on_any_number_of_threads():
    horizon, seen = hospital_horizon(2, 1, seed=3), []
    one = allocate(horizon, iterations=2, seed=5, threads=1, progress=seen.append)
    assert one.to_dict() == allocate(horizon, iterations=2, seed=5, threads=3).to_dict()
    assert [step.iteration for step in seen] == [0, 1, 2] and seen[-1].best == one.cost
    assert 0.8 * one.cost < one.lower_bound


def test_a_stopped_run_is_sound_and_no_worse_than_its_start():
    horizon, stop = hospital_horizon(3, 2, seed=1), threading.Event()
    start = allocate(horizon, iterations=1, timed=False)
    stop.set()
    stopped, resumed = allocate(horizon, stop=stop), allocate(horizon, stop=stop, start=start.allocation, timed=False)
    assert stopped.stop_reason == "stopped" and stopped.days and not violations(horizon, stopped.allocation)
    assert resumed.cost <= start.cost < stopped.cost


@pytest.mark.parametrize("rule", [{"latest": 500}, {"pin": Pin(start=480)}])
@pytest.mark.parametrize("rooms", [("OR 1",), ("OR 1", "OR 2")])
def test_a_date_that_cannot_be_timed_changes_the_allocation(rule, rooms):
    cases = [
        WaitingCase(name, 60, surgeon="S", wait_cost=cost, left_cost=99, **rule) for cost, name in enumerate("AB", 1)
    ]
    horizon = two_days(*cases, rooms=rooms)
    untimed, result = allocate(horizon, iterations=1, timed=False), allocate(horizon, iterations=1)
    assert untimed.cost == 0 and dates(result) == {"A": TUESDAY, "B": MONDAY}
    assert "Case A: It could not be timed on 2027-01-11" in result.warnings[0]
    with pytest.raises(InputError, match="2027-01-11 cannot be timed"):
        time_dates(horizon, untimed.allocation)


def test_an_optional_case_makes_way_for_one_that_cannot_move():
    kept = WaitingCase("A", 60, latest=500, pinned_date=MONDAY)
    horizon = two_days(kept, WaitingCase("B", 60, position="first", wait_cost=1, left_cost=99))
    assert dates(allocate(horizon, iterations=1)) == {"A": MONDAY, "B": TUESDAY}


def test_the_caller_can_give_each_date_its_rules():
    horizon = two_days(WaitingCase("A", 60, surgeon="S", wait_cost=1, required=True))

    def day_for(date, cases):
        away = (Absence(0),) if date == MONDAY else ()
        return day_of(replace(horizon, surgeons=(SurgeonDays("S", away=away),)), date, cases)

    assert dates(allocate(horizon, iterations=1, day_for=day_for)) == {"A": TUESDAY}


def test_a_pinned_room_is_kept():
    horizon = two_days(WaitingCase("A", 60, required=True, pin=Pin("OR 2")), rooms=("OR 1", "OR 2"))
    assert horizon.sessions[allocate(horizon, iterations=1).allocation.session_of["A"]].room == "OR 2"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"duration": 150}, r"leaves out case \w\.\n.*lacks session time.* 1 h short\. It competes with cases"),
        ({"duration": 300}, "leaves out cases A, B and C"),
        ({"duration": 60, "due": "2027-01-01"}, "no session on a date that it may have: it is required by 2027-01-01"),
        ({"duration": 60, "latest": 400}, "could not be timed on .* must start by 06:40"),
        ({"duration": 60, "needs": ("Laser",)}, "needs Laser, which is not among the horizon's resources"),
    ],
)
def test_required_cases_that_do_not_fit_are_named(fields, message):
    with pytest.raises(InputError, match=message):
        allocate(two_days(*(WaitingCase(name, required=True, **fields) for name in "ABC")), iterations=1)


def test_horizons_with_nothing_to_place():
    assert allocate(two_days()).to_dict()["allocation"] == []
    result = allocate(two_days(WaitingCase("A", 300, left_cost=7)), start=Allocation((("A", 9), ("Z", 0))))
    assert (result.cost, result.status, result.days) == (7, "optimal", {})


def test_the_command_prints_json_or_text(horizon_file, horizon, capsys):
    assert main(["allocate", str(horizon_file), "--iterations", "2", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == allocate(horizon, iterations=2).to_dict()
    assert main(["allocate", str(horizon_file), "--iterations", "2", "--untimed"]) == 0
    text = capsys.readouterr().out
    assert "4 of 5 cases have a session." in text and "Left waiting: case E." in text and "Timed" not in text
    assert main(["allocate", str(horizon_file), "--weeks", "2"]) == 2
    assert "has its own sessions" in capsys.readouterr().err
