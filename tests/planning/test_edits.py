import random
from dataclasses import replace

import pytest

from orsched import Case, InputError, Pin
from orsched.model.check import violations
from orsched.model.metrics import changed_cases
from orsched.planning import edits
from orsched.planning.rooms import rename_rooms
from orsched.planning.work import Work
from tests.planning.works import lists_of, planned, random_work, small_day, small_work


def test_a_move_retimes_both_rooms_and_says_what_it_saved():
    edit = edits.move(small_work(), "B", "OR 2", 0)
    assert lists_of(edit.work.plan) == {"OR 1": "AC", "OR 2": "BD"}
    assert [edit.work.plan.slot_by_id[case_id].start for case_id in "CD"] == [610, 590]
    assert edit.message == "Moved case B to OR 2, first, at 08:00: 1 h less overtime, weighted cost down by 120."
    assert edit.work.adjusted and not edit.work.out_of_date


def test_with_no_place_given_a_move_takes_the_cheapest():
    # The 60 late minutes cost less on A or B, of weight 1, than on C.
    assert edits.move(small_work(), "C", "OR 1").work.result.cost == 60


def test_place_names_leave_out_the_case_itself():
    assert edits.place_names(small_work(), "B", "OR 1") == ["First", "After case A", "After case C"]


def test_a_moved_case_waits_for_its_surgeon():
    work = small_work(A={"surgeon": "S"}, C={"surgeon": "S"})
    assert edits.move(work, "C", "OR 2", 1).work.plan.slot_by_id["C"].start == 600


@pytest.mark.parametrize(
    ("changes", "room", "place", "reason"),
    [
        ({"C": {"rooms": ("OR 1",)}}, "OR 2", 0, "can only go in OR 1"),
        ({"D": {"position": "first"}}, "OR 2", 0, "case D must be first"),
        ({"D": {"pin": Pin(start=480)}}, "OR 2", 0, "is pinned to 08:00"),
        ({"C": {"pin": Pin("OR 1")}}, "OR 2", 1, "Unpin it first"),
        ({}, "OR 9", 0, "OR 9 is not an open room"),
        ({}, "OR 2", 5, "no such place"),
    ],
)
def test_a_move_that_breaks_a_rule_is_explained(changes, room, place, reason):
    with pytest.raises(InputError, match=f"Case C cannot go there.*{reason}"):
        edits.move(small_work(**changes), "C", room, place)


def test_a_pin_where_the_case_stands_changes_no_time():
    work = small_work()
    pinned = edits.pin(work, "B", "OR 1", 610).work
    assert pinned.plan == work.plan and not pinned.adjusted and not pinned.out_of_date
    assert pinned.day.case_by_id["B"].pin == Pin("OR 1", 610)


def test_a_pin_elsewhere_takes_the_case_there():
    plan = edits.pin(small_work(), "C", "OR 2", 500).work.plan
    assert [(slot.id, slot.start) for slot in plan.by_room["OR 2"]] == [("C", 500), ("D", 570)]


def test_pins_that_clash_are_refused_with_both_cases_named():
    with pytest.raises(InputError, match=r"Cases C .* and D .* cannot both be in OR 2"):
        edits.pin(small_work(D={"pin": Pin("OR 2", 480)}), "C", "OR 2", 500)


def test_a_pin_that_needs_a_whole_list_to_move_is_kept_for_a_re_plan():
    day = replace(small_day(A={"surgeon": "S"}, B={"surgeon": "S"}), one_room=True)
    edit = edits.pin(planned(day, {"OR 1": "ABC", "OR 2": "D"}), "A", "OR 2")
    assert edit.work.out_of_date and "Re-plan" in edit.message
    assert edits.unpin(edit.work, "A").work.plan_fits


def test_a_bound_survives_moves_and_more_pins_but_not_a_pin_that_it_relied_on():
    work = small_work(bound=60, C={"pin": Pin("OR 1")})
    assert edits.move(work, "C", "OR 1").work.result.status == "optimal"
    pinned = edits.pin(work, "D", "OR 2").work
    assert pinned.result.lower_bound == edits.unpin(pinned, "D").work.result.lower_bound == 60
    assert edits.unpin(work, "C").work.result.lower_bound == 0
    assert edits.pin(work, "C", "OR 2").work.result.lower_bound == 0
    assert edits.take_off(work, "D").work.result.lower_bound == 0


def test_cases_taken_off_stay_listed_and_return_to_their_place_in_the_list():
    work = small_work()
    off = edits.take_off(edits.take_off(work, "A").work, "B").work
    assert [case.id for case in off.taken_off] == ["A", "B"]
    assert off.plan.slot_by_id["C"].start == 480
    for order in ("AB", "BA"):
        back = edits.put_back(edits.put_back(off, order[0]).work, order[1]).work
        assert back.cases == work.cases and not back.taken_off and back.plan_fits


def test_every_case_can_be_taken_off():
    work = small_work()
    for case_id in "ABCD":
        work = edits.take_off(work, case_id).work
    assert work.plan.slots == () and work.result.cost == 0


def test_an_add_on_goes_where_it_costs_least_or_in_the_chosen_room():
    work = small_work()
    case = Case(edits.new_case_id(work), 45)
    places = edits.places_for(work, case)
    assert [place.sentence for place in places] == [
        "OR 2, after case D, at 09:40: no change in overtime.",
        "OR 1, after case C, at 13:10: 55 min more overtime, weighted cost up by 115.",
    ]
    assert edits.add_case(work, case).work.plan == places[0].plan
    added = edits.add_case(work, case, "OR 1").work
    assert added.plan == places[1].plan and edits.new_case_id(added) == "Add-on 2"


def test_an_add_on_needs_its_own_id_and_a_room_that_takes_it():
    work = edits.take_off(small_work(), "A").work
    with pytest.raises(InputError, match="already a case B"):
        edits.add_case(work, Case("B", 5))
    with pytest.raises(InputError, match="among the cases taken off"):
        edits.add_case(work, Case("A", 5))
    with pytest.raises(InputError, match="No place in OR 2"):
        edits.add_case(work, Case("E", 5, rooms=("OR 1",)), "OR 2")


def test_an_out_of_date_plan_cannot_be_moved_in_but_its_pins_can_be_lifted():
    work = small_work(D={"pin": Pin("OR 2")})
    stale = replace(work, setup=replace(work.setup, closed=("OR 2",)))
    with pytest.raises(InputError, match="have changed"):
        edits.move(stale, "A", "OR 1", 1)
    freed = edits.unpin(stale, "D").work
    assert freed.out_of_date and freed.day.case_by_id["D"].pin is None
    with pytest.raises(InputError, match="no plan"):
        edits.move(Work.of(work.day), "A", "OR 1")


def test_renaming_rooms_carries_the_rules_the_booking_and_the_plan():
    work = small_work(bound=60, C={"pin": Pin("OR 1"), "rooms": ("OR 1",), "booked_room": "OR 2"})
    swapped = rename_rooms(work, {"OR 1": "OR 2", "OR 2": "OR 1"})
    assert swapped.day.case_by_id["C"] == Case("C", 60, 2, rooms=("OR 2",), pin=Pin("OR 2"), booked_room="OR 1")
    assert swapped.plan_fits and not violations(swapped.day, swapped.plan)
    assert swapped.known_bound(swapped.day) == 60


@pytest.mark.parametrize("seed", range(60))
def test_any_run_of_edits_keeps_the_plan_sound_and_loses_no_case(seed):
    work, rng, done = random_work(seed), random.Random(seed), 0
    ids = sorted(case.id for case in work.cases)
    for _ in range(25):
        case_id, room = rng.choice(ids), rng.choice(work.day.rooms).name
        edit, *arguments = rng.choice(
            [
                (edits.move, room, rng.choice([None, 0, 1, 2])),
                (edits.pin, rng.choice([room, None]), rng.choice([None, 540, 600, 700])),
                (edits.unpin,),
                (edits.take_off,),
                (edits.put_back,),
            ]
        )
        try:
            after = edit(work, case_id, *arguments).work
        except InputError:
            continue
        assert not violations(after.result.day, after.plan)
        assert len(changed_cases(work.plan, after.plan)) <= 1
        assert sorted(case.id for case in (*after.cases, *after.taken_off)) == ids
        work, done = after if after.plan_fits else work, done + 1
    assert done
