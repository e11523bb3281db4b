import random
from dataclasses import replace

import pytest

from orsched import Block, Case, InputError, Pin, Plan, Result, Room, Slot
from orsched.model import metrics
from orsched.model.check import violations
from orsched.planning import advice, edits, moves
from orsched.planning.rearranging import held_starts
from orsched.planning.work import Work
from tests.planning.works import lists_of, planned, random_work, small_day, small_work, theatre_work, tiny_works


def waiting_work():
    """As `small_work`, but B and D wait, though nothing makes them: until 10:30 and 09:00."""
    day, starts = small_day(), {"A": 480, "B": 630, "C": 740, "D": 540}
    rooms = {case.id: "OR 2" if case.id == "D" else "OR 1" for case in day.cases}
    slots = [Slot(case.id, rooms[case.id], starts[case.id], starts[case.id] + case.duration) for case in day.cases]
    return Work.of(day).with_result(Result(day, Plan(tuple(slots))))


def test_a_held_time_is_a_pin_that_only_a_drag_of_that_case_lifts():
    held = moves.hold(small_work(), "C", "OR 2", 650)
    assert held.report() == "Moved case C to OR 2, pinned at 10:50: 1 h less overtime, weighted cost down by 120."
    assert edits.take_off(held.work, "D").work.plan.starts["C"] == 650
    with pytest.raises(InputError, match="is pinned to 10:50"):
        moves.move(held.work, "A", "OR 2", 0)
    with pytest.raises(InputError, match="Case C is pinned to 10:50"):
        moves.swap(held.work, "A", "C")
    freed = moves.move(held.work, "C", "OR 2", 1)
    assert freed.work.plan.starts["C"] == 580 and freed.work.cases == small_work().cases
    assert "lifted its pin at 10:50" in freed.report()


def test_only_later_cases_give_way_to_a_held_time():
    work = small_work(B={"surgeon": "S"}, D={"surgeon": "S"})
    assert moves.hold(work, "D", "OR 2", 560).work.plan.starts["B"] == 650
    with pytest.raises(InputError, match=r"cannot start at 10:20 in OR 2\. S has 2 cases at once at 10:20"):
        moves.hold(work, "D", "OR 2", 620)
    with pytest.raises(InputError, match="not ready until 10:10"):
        moves.hold(small_work(), "D", "OR 1", 500)
    with pytest.raises(InputError, match="before OR 2 opens"):
        moves.hold(small_work(), "D", "OR 2", 400)


@pytest.mark.parametrize(
    "edit",
    [
        (edits.take_off, "A"),
        (moves.move, "A", "OR 2", 1),
        (edits.pin, "C", "OR 2", 700),
        (edits.add_case, Case("E", 20)),
        (moves.move, "A", "OR 2", 1),
        (moves.hold, "A", "OR 2", 700),
        (moves.swap, "C", "A"),
        (moves.set_duration, "A", 30),
        (moves.set_duration, "D", 30),
    ],
)
def test_no_edit_closes_a_gap_that_was_meant(edit):
    starts = edit[0](waiting_work(), *edit[1:]).work.plan.starts
    assert (starts["B"], starts["D"]) == (630, 540)


def test_a_waiting_case_that_is_put_in_its_own_place_stops_waiting():
    assert moves.move(waiting_work(), "B", "OR 1", 1).work.plan.starts == {"A": 480, "B": 610, "C": 720, "D": 540}
    work = small_work()
    assert moves.move(work, "B", "OR 1", 1).work is work


def test_a_swap_exchanges_places_within_a_room_or_between_two():
    assert lists_of(moves.swap(small_work(), "A", "B").work.plan) == {"OR 1": "BAC", "OR 2": "D"}
    assert moves.swap(small_work(), "A", "D").work.plan.starts == {"D": 480, "B": 580, "C": 690, "A": 480}
    with pytest.raises(InputError, match=r"case D cannot go in OR 1\. It is pinned to OR 2"):
        moves.swap(small_work(D={"pin": Pin("OR 2")}), "A", "D")


def test_a_new_duration_moves_what_follows_and_what_waits_for_the_case():
    assert moves.set_duration(small_work(), "A", 60).work.plan.starts == {"A": 480, "B": 550, "C": 660, "D": 480}
    assert moves.set_duration(theatre_work(), "A", 190).work.plan.starts["B"] == 685
    with pytest.raises(InputError, match="leave no time to operate"):
        moves.set_duration(theatre_work(), "A", 30)
    with pytest.raises(InputError, match=r"cannot take 2 h 30 min there.*is pinned to 10:10"):
        moves.set_duration(small_work(B={"pin": Pin(start=610)}), "A", 150)


def test_a_case_in_hand_is_told_its_best_other_places_and_why_rooms_are_closed():
    rooms = [*small_day().rooms, Room("Eyes", 480, 720, ("Eyes",)), Room("Shut", 480, 720, blocks=[Block(480)])]
    work = planned(replace(small_day(C={"specialty": "Hips"}), rooms=rooms), {"OR 1": "ABC", "OR 2": "D"})
    closed, best = advice.prospects(work, "C")
    assert closed == {"Eyes": "The room does not take Hips.", "Shut": "The room is not free for it in time."}
    assert [(place.room, place.place) for place in best] == [("OR 2", 1), ("OR 1", 1)]
    day = replace(small_day(A={"surgeon": "S"}, B={"surgeon": "S"}), one_room=True)
    closed, _ = advice.prospects(planned(day, {"OR 1": "ABC", "OR 2": "D"}), "A")
    assert closed == {"OR 2": "The list of S must stay in one room."}


def test_a_preview_gives_the_effect_the_landing_and_who_else_shifts():
    work = small_work()
    assert advice.preview(work, moves.move(work, "B", "OR 2", 0).work, ["B"]).lines == [
        "1 h less overtime, weighted cost down by 120",
        "Case B: OR 2, 08:00–09:40",
        "1 case later, 1 case earlier",
    ]


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_drops_is_sound_loses_no_case_and_brings_no_waiting_case_forward(seed):
    rng, done = random.Random(seed), 0
    for work in (*(random_work(9 * seed + at) for at in range(4)), *tiny_works(seed, 12)):
        ids, longest = sorted(case.id for case in work.cases), max(case.duration for case in work.cases)
        times = [time + more for slot in work.plan.slots for time in (slot.start, slot.end) for more in (0, 7)]
        for _ in range(20):
            one, other, room = rng.choice(ids), rng.choice(ids), rng.choice(work.day.rooms).name
            edit, *arguments = rng.choice(
                [
                    (moves.move, room, rng.randrange(3)),
                    (moves.hold, room, rng.choice(times)),
                    (moves.swap, other),
                    (moves.set_duration, rng.randint(1, 2 * longest)),
                    (edits.unpin,),
                    (edits.take_off,),
                ]
            )
            try:
                after = edit(work, one, *arguments).work
            except InputError:
                continue
            assert after.plan_fits and not violations(after.day, after.plan)
            assert sorted(case.id for case in (*after.cases, *after.taken_off)) == ids
            touched = {one, other} if edit is moves.swap else {one}
            assert len(metrics.changed_cases(work.plan, after.plan)) <= len(touched)
            for case_id, start in held_starts(work.day, work.plan).items():
                assert case_id in touched or after.plan.starts[case_id] >= start
            if edit is moves.hold:
                assert (after.plan.slot_by_id[one].room, after.plan.starts[one]) == tuple(arguments)
            work, done = after, done + 1
    assert done > 100
