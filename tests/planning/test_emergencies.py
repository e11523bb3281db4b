"""Emergencies. In `morning` it is 09:00: OR 1 runs A to 10:00, then B and C; OR 2 runs D to 09:30."""

import random
from dataclasses import replace

import pytest

from orsched import Block, Case, InputError, Pin
from orsched.application.commands import apply, set_rules
from orsched.model.check import violations
from orsched.model.timing import Timetable, ready_after
from orsched.model.urgency import minutes_late, urgent_cases
from orsched.planning import edits, moves
from orsched.planning.live import events
from orsched.planning.live.emergency import offers, place_emergency, sooner_starts
from orsched.planning.live.replanning import repairs
from orsched.planning.solving import find_plan
from tests.planning.test_live import EXPECT, QUICK, morning, published
from tests.planning.works import hospital_work, random_work, small_work


def added(work, case, room=None):
    return apply(work, place_emergency, next(one for one in offers(work, case) if room in (None, one.room))).work


def in_or_1(case_id, latest, duration=60):
    return Case(case_id, duration, latest=latest, rooms=("OR 1",))


def test_an_emergency_is_offered_places_in_time_or_the_earliest_start():
    work = morning()
    found = offers(work, Case("E", 60, latest=615))
    assert [(offer.room, offer.start, offer.delays) for offer in found] == [
        ("OR 2", 580, {}),
        ("OR 1", 610, {"B": 70, "C": 70}),
    ]
    assert found[1].detail == "Delays case B by 1 h 10 min and case C by 1 h 10 min."
    assert [offer.room for offer in offers(work, Case("E", 60, latest=600))] == ["OR 2"]
    first = offers(work, urgent := Case("E", 60, latest=550))[0]
    assert (first.start, first.in_time) == (580, False)
    late = added(work, urgent)
    assert late.result.warnings == ("Case E starts at 09:40, after its latest start of 09:10.",)
    assert all(repair.result.plan.starts["E"] == 580 for repair in repairs(late, EXPECT))


def test_a_late_emergency_is_passed_only_by_one_that_is_due_sooner():
    work = published(added(morning(), in_or_1("E", 600)))
    assert work.plan.starts["E"] == 610
    assert added(work, in_or_1("F", 620)).plan.lists()["OR 1"] == ["A", "E", "F", "B", "C"]
    (offer,) = offers(work, in_or_1("F", 590))
    assert offer.work.plan.lists()["OR 1"] == ["A", "F", "E", "B", "C"]
    assert offer.detail.startswith("Case E starts at 11:20, after its latest start of 10:00.")
    assert edits.add_case(work, Case("G", 30), "OR 1").work.plan.starts["E"] == 610
    with pytest.raises(InputError, match="after its latest start"):
        moves.move(work, "B", "OR 1", 1)
    assert find_plan(work, lenient=True).plan.starts["E"] == 610


def test_routine_cases_give_way_when_an_overrun_would_make_an_emergency_late():
    work = added(morning(), in_or_1("E", 730))
    assert work.plan.lists()["OR 1"] == ["A", "B", "E", "C"]
    assert events.more_time(work, "A").work.plan.lists()["OR 1"] == ["A", "E", "B", "C"]
    assert added(work, in_or_1("F", 735, 200)).plan.lists()["OR 1"] == ["A", "E", "F", "B", "C"]


def test_a_late_emergency_is_offered_a_room_that_has_come_free():
    work = events.more_time(added(morning(), Case("E", 60, latest=615), "OR 1"), "A").work
    (offer,) = sooner_starts(work)
    edit = place_emergency(work, offer)
    assert edit.done == "Moved case E to OR 2, at 09:40" and edit.work.plan.starts["B"] == 640
    assert not sooner_starts(edit.work)


def kept_for_eyes():
    work = small_work()
    rooms = replace(work.setup.rooms[0], blocks=(Block(790, 900, ("Eyes",)),)), work.setup.rooms[1]
    return set_rules(work, "", rooms=rooms).work.with_plan(work.plan)


@pytest.mark.parametrize(
    ("work", "due", "held", "lifted", "rule"),
    [
        (small_work(B={"pin": Pin(start=610)}), 615, 720, 610, "the pin of case B at 10:10"),
        (kept_for_eyes(), 800, 900, 790, "the rule that OR 1 is kept for Eyes from 13:10 to 15:00"),
    ],
)
def test_a_routine_rule_in_the_way_is_named_and_can_be_lifted(work, due, held, lifted, rule):
    work, case = morning(work=work), replace(in_or_1("E", due), earliest=lifted)
    keeping, lifting = offers(work, case)
    assert (keeping.start, keeping.lifts, lifting.start, lifting.lifts) == (held, (), lifted, (rule,))
    assert [place_emergency(work, one).work.plan.starts["E"] for one in (keeping, lifting)] == [held, lifted]
    assert not place_emergency(work, lifting).work.result.warnings
    assert [offer.lifts for offer in sooner_starts(place_emergency(work, keeping).work)] == [(rule,)]


def test_an_offer_that_no_longer_holds_is_refused():
    work = morning()
    offer = offers(work, Case("E", 60, latest=615))[0]
    assert place_emergency(events.set_now(work, 545).work, offer).work.plan.starts["E"] == offer.start
    with pytest.raises(InputError, match="moved on"):
        place_emergency(events.more_time(work, "D").work, offer)


def test_a_patient_who_comes_back_is_never_in_two_rooms_and_the_emergency_goes_first():
    record = (("MRN", "12345"),)
    work = morning(work=small_work(A={"extra": record}, C={"extra": record}))
    starts = added(work, Case("E", 200, latest=590, extra=record)).plan.starts
    assert starts["E"] == 600 and starts["C"] >= 800


def could_start_sooner(work, case):
    """With no routine case in the way: only the facts, the cases that must be first and the urgent ones due sooner."""
    day, plan, urgent = work.day, work.plan, urgent_cases(work.day)
    if any(other.pinned_start == plan.starts[other.id] for other in day.to_come):
        return False  # giving way could push a pinned case, which only the planner may allow
    ahead = [*urgent[: urgent.index(case)], *(other for other in day.to_come if other.position == "first")]
    stay = [plan.slot_by_id[other.id] for other in ahead]
    room = plan.slot_by_id[case.id].room
    ready = max((ready_after(day, slot) for slot in stay if slot.room == room), default=0)
    return Timetable(day, stay).first_fit(case, room, ready) < plan.starts[case.id]


@pytest.mark.parametrize("seed", range(4))
def test_on_simulated_days_offers_are_kept_and_no_emergency_waits_for_a_routine_case(seed):
    rng, late = random.Random(seed), 0
    for work in (random_work(seed), random_work(seed + 100), hospital_work(3 + seed % 3)):
        work = events.start_day(work.deciding(settings=QUICK), 480).work
        for now in range(480, 900, 20):
            work = events.set_now(work, now).work
            for slot in work.plan.slots:
                actual = work.case_by_id[slot.id].actual
                if actual and not actual.end and rng.random() < 0.15:
                    work = rng.choice([events.finish_case, events.more_time, events.more_time])(work, slot.id).work
                elif not actual and work.plan.starts[slot.id] <= now and rng.random() < 0.8:
                    work = events.start_case(work, slot.id).work
            if rng.random() < 0.25:
                surgeon = rng.choice([None, *(case.surgeon for case in work.cases)])
                case = Case(
                    f"E{now}", rng.randrange(30, 150, 10), surgeon=surgeon, latest=now + rng.randrange(0, 120, 15)
                )
                offer, before = rng.choice(offers(work, case)), work
                work = apply(work, place_emergency, offer).work
                slot, lost = work.plan.slot_by_id[case.id], before.plan.starts.items()
                assert (slot.room, slot.start, slot.start <= case.latest) == (offer.room, offer.start, offer.in_time)
                assert offer.delays == {
                    key: work.plan.starts[key] - was for key, was in lost if work.plan.starts[key] > was
                }
                for sooner in (one for one in urgent_cases(before.day) if one.latest <= case.latest):
                    assert minutes_late(sooner, work.plan) <= minutes_late(sooner, before.plan)
            assert work.plan_fits and not violations(work.day, work.plan)
            for case in (case for case in urgent_cases(work.day) if minutes_late(case, work.plan)):
                assert not could_start_sooner(work, case)
                late += 1
    assert late
