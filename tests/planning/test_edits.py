import random
from dataclasses import replace

import pytest

from orsched import Case, InputError, Pin, Resource, Slot
from orsched.model.check import violations
from orsched.model.metrics import changed_cases
from orsched.model.setup import StandingNeed
from orsched.planning import edits, moves
from orsched.planning.renaming import rename_rooms
from orsched.planning.work import Work
from tests.planning.works import lists_of, planned, random_work, small_day, small_work, theatre_work, tiny_works


def test_a_move_retimes_both_rooms_and_says_what_it_saved():
    edit = moves.move(small_work(), "B", "OR 2", 0)
    assert lists_of(edit.work.plan) == {"OR 1": "AC", "OR 2": "BD"}
    assert [edit.work.plan.slot_by_id[case_id].start for case_id in "CD"] == [610, 590]
    assert edit.report() == "Moved case B to OR 2, first, at 08:00: 1 h less overtime, weighted cost down by 120."
    assert edit.work.adjusted and not edit.work.out_of_date


def test_with_no_place_given_a_move_takes_the_cheapest():
    # The 60 late minutes cost less on A or B, of weight 1, than on C.
    assert moves.move(small_work(), "C", "OR 1").work.result.cost == 60


def test_place_names_leave_out_the_case_itself():
    assert moves.place_names(small_work(), "B", "OR 1") == ["First", "After case A", "After case C"]


def test_a_moved_case_waits_for_its_surgeon():
    work = small_work(A={"surgeon": "S"}, C={"surgeon": "S"})
    assert moves.move(work, "C", "OR 2", 1).work.plan.slot_by_id["C"].start == 600


@pytest.mark.parametrize(
    ("changes", "room", "place", "reason"),
    [
        ({"C": {"rooms": ("OR 1",)}}, "OR 2", 0, "can only go in OR 1"),
        ({"D": {"position": "first"}}, "OR 2", 0, "case D must be first"),
        ({"D": {"pin": Pin(start=480)}}, "OR 2", 0, "is pinned to 08:00"),
        ({"C": {"pin": Pin("OR 1")}}, "OR 2", 1, "It is pinned to OR 1"),
        ({}, "OR 9", 0, "OR 9 is not an open room"),
        ({}, "OR 2", 5, "The place in OR 2 must be a whole number from 0 to 1"),
    ],
)
def test_a_move_that_breaks_a_rule_is_explained(changes, room, place, reason):
    with pytest.raises(InputError, match=reason):
        moves.move(small_work(**changes), "C", room, place)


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
    assert edit.work.out_of_date and "Re-plan" in edit.report()
    assert edits.unpin(edit.work, "A").work.plan_fits


def test_a_bound_survives_moves_and_more_pins_but_not_a_pin_that_it_relied_on():
    work = small_work(bound=60, C={"pin": Pin("OR 1")})
    assert moves.move(work, "C", "OR 1").work.result.status == "optimal"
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
    assert list(places.values()) == [
        "OR 2, after case D, at 09:40: no change in overtime.",
        "OR 1, after case C, at 13:10: 55 min more overtime, weighted cost up by 115.",
    ]
    assert edits.add_case(work, case).work.plan.slot_by_id[case.id] == Slot(case.id, "OR 2", 580, 625)
    added = edits.add_case(work, case, "OR 1").work
    assert added.plan.starts[case.id] == 790 and edits.new_case_id(added) == "Add-on 2"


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
    stale = work.deciding(setup=replace(work.setup, closed=("OR 2",)))
    with pytest.raises(InputError, match="have changed"):
        moves.move(stale, "A", "OR 1", 1)
    freed = edits.unpin(stale, "D").work
    assert freed.out_of_date and freed.day.case_by_id["D"].pin is None
    with pytest.raises(InputError, match="no plan"):
        moves.move(Work.of(work.day), "A", "OR 1")


def test_renaming_rooms_carries_the_rules_the_booking_and_the_plan():
    work = small_work(bound=60, C={"pin": Pin("OR 1"), "rooms": ("OR 1",), "booked_room": "OR 2"})
    swapped = rename_rooms(work, {"OR 1": "OR 2", "OR 2": "OR 1"})
    assert swapped.day.case_by_id["C"] == Case("C", 60, 2, rooms=("OR 2",), pin=Pin("OR 2"), booked_room="OR 1")
    assert swapped.plan_fits and not violations(swapped.day, swapped.plan)
    assert swapped.known_bound(swapped.day) == 60


def test_an_add_on_gets_its_standing_needs_but_is_listed_without_them():
    work = theatre_work()
    work = work.deciding(setup=replace(work.setup, standing_needs=(StandingNeed("C-arm", ("Hip",)),)))
    added = edits.add_case(work, Case("E", 60, procedure="Hip"), "OR 2").work
    # OR 2 is empty until 11:15, but A has the C-arm.
    assert added.plan.starts["E"] >= 780 and added.cases[-1].needs == ()


def test_an_urgent_add_on_makes_another_room_wait_for_the_resource():
    day = replace(small_day(), cases=[Case("A", 120, needs=["Robot"], rooms=["OR 1"])], resources=[Resource("Robot")])
    urgent = Case("E", 60, needs=["Robot"], rooms=["OR 2"], latest=500)
    assert edits.add_case(planned(day, {"OR 1": "A"}), urgent).work.plan.starts == {"E": 480, "A": 540}


@pytest.mark.parametrize(
    ("case_id", "room", "place", "reason"),
    [("B", "OR 1", 1, "after its latest start of 12:00"), ("A", "OR 2", 2, "S is away at")],
)
def test_a_move_past_a_deadline_or_the_end_of_a_shift_is_explained(case_id, room, place, reason):
    with pytest.raises(InputError, match=reason):
        moves.move(theatre_work(), case_id, room, place)


@pytest.mark.parametrize("seed", range(6))
def test_a_case_can_always_be_taken_off_or_moved_to_where_it_is(seed):
    for work in tiny_works(seed, 25):
        for slot in work.plan.slots:
            assert edits.take_off(work, slot.id).work.result.cost <= work.result.cost
            moved = moves.move(work, slot.id, slot.room, work.plan.by_room[slot.room].index(slot)).work
            assert moved.plan.lists() == work.plan.lists()


@pytest.mark.parametrize("seed", range(6))
def test_any_run_of_edits_keeps_the_plan_sound_and_loses_no_case(seed):
    rng = random.Random(seed)
    works = [*(random_work(5 * seed + at) for at in range(3)), *tiny_works(seed, 15)]
    assert sum(sound_edits(work, rng) for work in works) > 100


def sound_edits(work, rng):
    """Try 20 edits in a row, and count those that gave a plan."""
    done, times = 0, sorted({time for slot in work.plan.slots for time in (slot.start, slot.end)})
    for _ in range(20):
        listed = [*work.cases, *work.taken_off]
        case, room = rng.choice(listed), rng.choice(work.day.rooms).name
        add_on = replace(case, id=edits.new_case_id(work), pin=None, latest=rng.choice([None, *times]))
        edit, *arguments = rng.choice(
            [
                (moves.move, case.id, room, rng.choice([None, 0, 1, 2])),
                (edits.pin, case.id, rng.choice([room, None]), rng.choice([None, *times])),
                (edits.unpin, case.id),
                (edits.take_off, case.id),
                (edits.put_back, case.id),
                (edits.add_case, add_on, rng.choice([room, None])),
            ]
        )
        try:
            after = edit(work, *arguments).work
        except InputError:
            continue
        assert not violations(after.result.day, after.plan)
        assert len(changed_cases(work.plan, after.plan)) <= 1
        kept = [*listed, add_on] if edit is edits.add_case else listed
        assert sorted(one.id for one in (*after.cases, *after.taken_off)) == sorted(one.id for one in kept)
        work, done = after if after.plan_fits else work, done + after.plan_fits
    return done
