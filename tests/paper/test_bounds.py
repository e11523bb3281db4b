import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given

from orsched import Room
from orsched.analysis.experiment.design import MISPRINT_DAY
from orsched.solvers.paper import lower_bound
from orsched.solvers.paper.bounds import lb_f, lb_m
from tests.paper import naive


def test_a_worked_example():
    day = naive.day_of([2, 4, 6, 8], [1, 2, 3, 4], rooms=2, closing=3)
    # Split over two rooms the cases end at 1, 3, 6 and 10; the weights go 4, 3, 2, 1.
    assert lb_m(day) == 2 * 3 + 1 * 7
    # Room 1 ends cases at 2, 6, 12, 20 and room 2 at 4, 10, 18; the earliest four are 2, 4, 6 and 10.
    assert lb_f(day) == 3 * 1 + 2 * 3 + 1 * 7 == lower_bound(day)


@pytest.mark.parametrize("bound", [lb_m, lb_f])
def test_as_printed_they_are_not_bounds(bound):
    assert naive.optimum(MISPRINT_DAY) == bound(MISPRINT_DAY) == 1
    assert bound(MISPRINT_DAY, as_printed=True) == 10


@naive.quick
@given(naive.days(most_cases=5, weights=(0, 0.1, 1, 1.7, 9), objectives=("weighted",)))
def test_no_plan_beats_either_bound(day):
    day = replace(day, rooms=[replace(room, close=room.open + 1 + room.close % 6) for room in day.rooms])
    assert max(lb_m(day), lb_f(day)) <= naive.optimum(day) + 1e-9


def test_turnover_counts_between_cases_only():
    day = naive.day_of([5, 5, 5], [0.1] * 3, rooms=1, closing=5, turnover=2)
    assert lower_bound(day) == 2.1  # 7 and 14 minutes late


def test_unequal_hours_and_the_overtime_objective():
    day = naive.day_of([6, 6, 6], [5, 5, 5], rooms=2, closing=2)
    unequal = replace(day, rooms=[Room("Short", 0, 2), Room("Long", 0, 7)])
    assert 0 < lower_bound(unequal) <= naive.optimum(unequal)
    assert lower_bound(replace(day, objective="overtime")) == 0


def test_the_bounds_import_without_numba():
    code = "import sys, orsched.solvers.paper.bounds; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
