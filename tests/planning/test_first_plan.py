"""The plan that needs no compiled kernel."""

import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

from orsched import Case, Day, InputError
from orsched.export.formats import FORMATS
from orsched.export.rows import PROVISIONAL
from orsched.generated.days import hospital_day
from orsched.model import metrics
from orsched.model.check import violations
from orsched.model.setup import alike_rooms
from orsched.planning.solving import provisional_plan
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work
from orsched.solvers import Settings, provisional
from tests.solvers.tiny import optimum, tiny_day

ROOMS = alike_rooms(3, 480, 720)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """These days are solved to the end, however busy the machine."""
    for name in ("_CHOOSING_SECONDS", "_LOWERING_SECONDS", "_NEARING_SECONDS"):
        monkeypatch.setattr(provisional, name, 60)


def booked(*lists):
    """Each room's durations, booked back to back."""
    cases = [
        Case(f"{room.name}.{at}", minutes, booked_room=room.name, booked_start=480 + sum(own[:at]))
        for room, own in zip(ROOMS, lists, strict=True)
        for at, minutes in enumerate(own)
    ]
    return Day(ROOMS, tuple(reversed(cases)))


def moved(result):
    slots = result.plan.slot_by_id
    return [c.id for c in result.day.cases if (slots[c.id].room, slots[c.id].start) != (c.booked_room, c.booked_start)]


@pytest.mark.parametrize("seed", range(60))
def test_a_tiny_day_with_any_rules_gets_its_optimum_or_is_refused(seed):
    day = tiny_day(seed)
    if (best := optimum(day)) in (None, math.inf):
        with pytest.raises(InputError):
            provisional_plan(Work.of(day))
        return
    result = provisional_plan(Work.of(day))
    assert not violations(day, result.plan)
    assert result.cost == pytest.approx(best) and result.lower_bound <= result.cost


def test_a_booking_that_is_best_already_stays_as_it_is():
    result = provisional_plan(Work.of(booked([60, 60, 60], [60, 60], [60])))
    assert (moved(result), result.provisional) == ([], False)


@pytest.mark.parametrize("aim", ["least-cost", "practical"])
def test_only_the_case_that_must_move_does(aim):
    result = provisional_plan(Work.of(booked([60, 60], [120, 120, 100], [90, 90]), settings=Settings(aim=aim)))
    assert (result.cost, moved(result)) == (0, [f"{ROOMS[1].name}.2"])
    assert result.provisional == (aim == "practical")


def test_a_practical_plan_makes_no_move_that_does_not_pay():
    work = Work.of(booked([60], [120, 100, 25], [90]))
    assert moved(provisional_plan(work)) and not moved(
        provisional_plan(work.deciding(settings=Settings(aim="practical")))
    )


def test_without_cp_sat_gaps_in_the_booking_close_only_as_far_as_overtime_asks(monkeypatch):
    monkeypatch.setattr(provisional, "_MOST_CHOICES", 0)
    starts = {"A": 500, "B": 580, "C": 690}
    cases = tuple(Case(name, 60, booked_room=ROOMS[0].name, booked_start=start) for name, start in starts.items())
    assert provisional_plan(Work.of(Day(ROOMS, cases))).plan.starts == starts | {"C": 660}


def test_a_limit_on_changes_is_kept():
    work = Work.of(booked([], [200, 200, 200], []))
    assert len(moved(provisional_plan(work))) == 2
    result = provisional_plan(work, max_changes=1)
    assert result.provisional and len(moved(result)) <= 1


@pytest.mark.parametrize("settings", [Settings(iterations=3), Settings("paper"), Settings("list-order")], ids=repr)
def test_a_run_that_must_repeat_is_never_final_without_its_own_method(settings):
    assert provisional_plan(Work.of(booked([60], [60], [60]), settings=settings)).provisional


def test_a_day_too_large_for_cp_sat_gets_a_sound_plan():
    day = hospital_day(rooms=80, rules=False, resources=True)
    result = provisional_plan(Work.of(day))
    assert result.provisional and not violations(day, result.plan)
    assert result.lower_bound <= metrics.cost(day, result.plan)


def test_every_file_says_that_the_plan_is_provisional():
    work = Work.of(booked([60], [60], [60]), settings=Settings(iterations=1))
    work = work.with_result(provisional_plan(work))
    assert json.loads(FORMATS[".json"].render(work))["provisional"] is True
    assert FORMATS[".csv"].render(work).count(b"Provisional plan.") == 3
    assert PROVISIONAL in FORMATS[".html"].render(work).decode()
    assert open_work(save_work(work)).result.provisional


def test_on_a_cold_cache_a_small_list_gets_its_final_plan_and_nothing_is_compiled(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(booked([60, 60], [120, 120, 100], [90, 90]).to_dict()))
    done = subprocess.run(
        [sys.executable, "-m", "orsched", "solve", tmp_path / "day.json", "--json"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"ORSCHED_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        check=True,
    )
    plan = json.loads(done.stdout)
    assert (plan["cost"], plan["status"], "provisional" in plan) == (0, "optimal", False)
    assert not list(tmp_path.glob("*/manifest"))
