import random
from dataclasses import replace

import pytest

from orsched import Pin, Room
from orsched.model.booking import booked_plan
from orsched.model.check import violations
from orsched.model.metrics import changed_cases
from orsched.planning.comparison import against_booking
from orsched.planning.repair import must_move, repaired
from tests.planning.works import lists_of, planned, random_work, small_day, theatre_work, tiny_works


def booked(rooms, starts=(None,) * 4, **changes):
    """The small day with a booked room, or None, and a booked start for each of A, B, C and D."""
    bookings = zip("ABCD", rooms, starts, strict=True)
    return small_day(**{
        case_id: {"booked_room": room, "booked_start": start} | changes.get(case_id, {})
        for case_id, room, start in bookings
    })  # fmt: skip


THREE_AND_ONE = ["OR 1", "OR 1", "OR 1", "OR 2"]


def test_a_list_with_no_booked_room_has_no_booking():
    assert booked_plan(small_day()) is None


def test_without_times_each_room_runs_in_list_order_within_the_rules():
    booking = booked_plan(booked(THREE_AND_ONE, C={"position": "first", "surgeon": "S"}, D={"surgeon": "S"}))
    assert booking.plan.starts == {"C": 480, "A": 550, "B": 680, "D": 540}
    assert booking.broken == [] and "no times" in booking.notes[0]


def test_booked_times_stand_and_a_clash_is_reported_with_its_true_overtime():
    booking = booked_plan(booked(THREE_AND_ONE, [480, 600, 660, 500]))
    assert booking.plan.starts == {"A": 480, "B": 600, "C": 660, "D": 500}
    assert len(booking.broken) == 2 and "not ready until 10:10" in booking.broken[0]
    assert booking.figures.overtime == 0
    assert "would have 1 h of overtime, not 0 min" in booking.notes[-1]


def test_a_partly_booked_list_still_holds_every_case():
    booking = booked_plan(booked(["OR 1", "OR 1", None, "OR 2"], [490, None, None, 480]))
    assert lists_of(booking.plan) == {"OR 1": "AB", "OR 2": "DC"}
    assert booking.unbooked == ("C",) and "C" not in booking.as_booked.slot_by_id
    assert [note.split(": ")[-1] for note in booking.notes] == ["case B.", "case C."]


def test_closed_and_unknown_rooms_are_shown_and_reported():
    day = booked(["or1", "Annex", "OR 3", "annex"])
    booking = booked_plan(day, [Room("OR 3", 600, 630)])
    assert lists_of(booking.plan) == {"OR 1": "A", "Annex": "BD", "OR 3": "C"}
    assert booking.figures.overtime == 30
    assert booking.broken[0] == "Annex is not open, but is booked for cases B and D."
    assert "not like for like" in booking.notes[-1]
    assert sorted(must_move(day, booking)) == ["B", "C", "D"]


def test_a_pin_does_not_change_the_booking():
    pinned = booked_plan(booked(THREE_AND_ONE, B={"pin": Pin("OR 2", 700)}))
    assert pinned == booked_plan(booked(THREE_AND_ONE))


def test_the_comparison_lists_only_the_cases_to_pick_up():
    day = booked(THREE_AND_ONE, B={"procedure": "Hip"})
    comparison = against_booking(planned(day, {"OR 1": "AC", "OR 2": "DB"}))
    assert (comparison.overtime_saved, comparison.cost_saved) == (60, 120)
    assert [move.sentence for move in comparison.moves] == [
        "Move case B (Hip) from OR 1 to OR 2, after case D, at 09:40."
    ]
    assert comparison.sentence.endswith("1 h less overtime, weighted cost down by 120, with 1 case moved.")


@pytest.mark.parametrize(
    ("day", "caveat"),
    [
        (booked(["OR 1", "OR 2", "Annex", "OR 2"]), "which has 3 rooms to the plan's 2"),
        (booked(THREE_AND_ONE, [480, 600, 660, 500]), "which breaks the rules in 2 places"),
    ],
)
def test_an_unfair_comparison_says_so_in_the_same_breath(day, caveat):
    assert caveat in against_booking(planned(day, {"OR 1": "AC", "OR 2": "DB"})).sentence


def test_repair_moves_only_the_case_at_fault():
    day = booked(THREE_AND_ONE, [480, 610, 720, 480], B={"rooms": ("OR 2",)})
    booking = booked_plan(day)
    assert changed_cases(booking.plan, repaired(day, booking.plan)) == ["B"]


@pytest.mark.parametrize("seed", range(80))
def test_any_booking_holds_every_case_once_and_its_repair_is_sound(seed):
    day, rng = random_work(seed).day, random.Random(seed)
    rooms, starts = [*day.room_by_name, None, "Annex"], [None, 400, 480, 600]
    cases = [replace(case, booked_room=rng.choice(rooms), booked_start=rng.choice(starts)) for case in day.cases]
    day = replace(day, cases=[replace(cases[0], booked_room="R0"), *cases[1:]])
    booking = booked_plan(day)
    assert sorted(slot.id for slot in booking.plan.slots) == sorted(day.case_by_id)
    assert booking.notes or booking.broken
    plan = repaired(day, booking.plan)
    assert plan is None or not violations(day, plan)


def theatre_booked(**places):
    day = theatre_work().day
    booked = {case_id: {"booked_room": room, "booked_start": start} for case_id, (room, start) in places.items()}
    return replace(day, cases=[replace(case, **booked.get(case.id, {})) for case in day.cases])


def test_a_booking_that_overuses_a_resource_or_enters_a_block_is_reported_and_repaired():
    day = theatre_booked(A=("OR 1", 480), B=("OR 2", 660), C=("OR 2", 740))
    booking = booked_plan(day)
    assert "C-arm is needed by cases A and B at 11:00" in booking.broken[1]
    assert "blocked from 12:30 to 13:00" in booking.broken[0]
    assert repaired(day, booking.plan) == theatre_work().plan


def test_unbooked_cases_keep_out_of_blocks_and_wait_for_resources():
    booking = booked_plan(theatre_booked(A=("OR 1", 480)))
    assert booking.plan.slot_by_id["B"] == theatre_work().plan.slot_by_id["B"] and not booking.broken


@pytest.mark.parametrize("seed", range(4))
def test_under_any_rules_a_sound_booking_is_not_rearranged_and_a_repair_is_sound(seed):
    rng, mended = random.Random(seed), 0
    for work in tiny_works(seed, 40):
        slots = [work.plan.slot_by_id[case.id] for case in work.cases]
        cases = [replace(c, booked_room=s.room, booked_start=s.start) for c, s in zip(work.cases, slots, strict=True)]
        day = replace(work.day, cases=cases)
        assert not booked_plan(day).broken and repaired(day, booked_plan(day).plan).lists() == work.plan.lists()
        rooms, starts = [*day.room_by_name, None], [None, *work.plan.starts.values()]
        shuffled = [replace(case, booked_room=rng.choice(rooms), booked_start=rng.choice(starts)) for case in cases[1:]]
        day = replace(day, cases=[cases[0], *shuffled])
        booking = booked_plan(day)
        assert sorted(booking.plan.slot_by_id) == sorted(day.case_by_id)
        if plan := repaired(day, booking.plan):
            assert not violations(day, plan)
            mended += 1
    assert mended > 30
