"""One patient's cases through edits by hand, later exports and the removal of patient details."""

import pytest

from orsched import InputError
from orsched.application.anonymous import without_patient_details
from orsched.application.commands import apply
from orsched.application.merging import merge_export
from orsched.intake.editing import editable_rows, edited_cases
from orsched.planning import edits, moves
from orsched.planning.live import events
from orsched.planning.work_file import open_work, save_work
from tests.application.exports import export, places, planned_as_booked

SECOND = "B,Patient Alpha,Knee,S1,90,OR 1,10:00"


def test_no_case_can_be_put_between_two_that_are_back_to_back():
    with pytest.raises(InputError, match=r"Cases A and B are one patient's.*case E between them"):
        moves.move(planned_as_booked(B=SECOND), "E", "OR 1", 1)


def test_moving_one_of_two_that_are_back_to_back_moves_both():
    moved = moves.move(planned_as_booked(B=SECOND), "B", "OR 2", 1).work
    assert moved.plan.lists() == {"OR 1": ["C"], "OR 2": ["D", "A", "B", "E"]}


def test_taking_off_the_case_booked_between_two_brings_them_together():
    work = planned_as_booked(C="C,Patient Alpha,Hernia,S2,60,OR 1,11:30", without=["Start"])
    work = edits.take_off(moves.move(work, "C", "OR 2").work, "B").work
    assert work.plan_fits and places(work)["A"][0] == places(work)["C"][0]


def test_emptying_the_cell_frees_a_case():
    work = export(B=SECOND)
    first, *rest = editable_rows(work.day, work.cases)
    freed = work.with_cases(edited_cases(work.setup, work.cases, [first | {"Same patient": ""}, *rest]))
    assert work.day.patients and not open_work(save_work(freed)).day.patients


def test_a_later_export_adds_a_second_case_after_the_first_and_the_log_names_no_patient():
    work = planned_as_booked()
    edit = apply(work, merge_export, export(work, F="F,Patient Alpha,Graft,S4,45,OR 2,09:30", E=None))
    assert edit.work.plan_fits and places(edit.work)["F"] == ("OR 2", 600)
    assert "alpha" not in edit.done.casefold()


def test_a_running_case_that_leaves_the_export_still_holds_its_patient():
    work = events.start_case(events.start_day(planned_as_booked(B=SECOND), 480).work, "A").work
    after = apply(work, merge_export, export(work, A=None, B=SECOND)).work
    assert after.day.leaders == {"B": "A"}


def test_without_patient_details_the_rule_stays_and_the_name_goes():
    bare = without_patient_details(planned_as_booked(B=SECOND))
    assert bare.plan_fits and bare.day.leaders == {"2": "1"}
    assert "alpha" not in str(save_work(bare)).casefold()
