"""The practical plan takes the moves that pay and no others, and then holds still."""

import json
import random
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

from orsched import Case, Day, InputError, Prices, simulate, solve
from orsched.analysis.risk.expectation import expectation_for
from orsched.application.commands import take_moves
from orsched.generated.days import hospital_day
from orsched.model import metrics
from orsched.model.booking import booked_plan
from orsched.model.prices import FEW_MINUTES
from orsched.model.setup import alike_rooms
from orsched.planning import moves
from orsched.planning.advice import prospects
from orsched.planning.comparison import against_booking, refuse_change
from orsched.planning.renaming import rename_rooms
from orsched.planning.savings import savings
from orsched.planning.solving import find_plan
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work
from orsched.solvers import Settings
from tests.planning.works import planned

SEEDS = range(4)


def solved(day):
    work = Work.of(day, settings=Settings(iterations=2, aim="practical"))
    return work.with_result(find_plan(work))


def overbooked_day():
    """OR 1 runs 3 h 30 min late. Moving B saves 2 h, and C the rest."""
    booked = {"A": (240, 1, 480), "B": (120, 1, 720), "C": (90, 1, 840), "D": (60, 2, 480), "E": (60, 3, 480)}
    cases = [
        Case(name, minutes, booked_room=f"OR {room}", booked_start=start, cv=0, rooms=("OR 1",) * (name == "A") or None)
        for name, (minutes, room, start) in booked.items()
    ]
    return Day(alike_rooms(3, 480, 720), cases, objective="overtime")


def unweighted_day(seed, rooms=8):
    day = hospital_day(rooms, seed=seed, load=0.98)
    return replace(day, objective="overtime", cases=tuple(replace(case, weight=1) for case in day.cases))


def moved(work):
    return {move.case.id: move.after.room for move in against_booking(work).moves}


def test_the_ladder_has_the_best_plan_for_each_number_of_moves_and_is_saved():
    work = solved(overbooked_day())
    assert [(rung.moves, metrics.overtime(work.day, rung.plan)) for rung in work.result.ladder] == [
        (0, 210),
        (1, 90),
        (2, 0),
    ]
    assert work.plan == work.result.ladder[-1].plan
    one = take_moves(work, 1).work
    assert list(moved(one)) == ["B"] and open_work(save_work(one)).result.ladder == work.result.ladder
    with pytest.raises(InputError, match="none with 1 move"):
        take_moves(moves.move(work, "E", "OR 1").work, 1)


@pytest.mark.parametrize(("prices", "overtime"), [(None, 0), (Prices(moved_case=23), 20)])
def test_the_only_move_that_helps_is_taken_for_20_minutes_unless_she_has_priced_it_higher(prices, overtime):
    cases = [Case("A", 230, booked_room="OR 1", cv=0, rooms=("OR 1",)), Case("B", 30, booked_room="OR 1", cv=0)]
    day = Day(alike_rooms(2, 480, 720), cases, objective="overtime")
    assert solve(day, aim="practical", iterations=2, prices=prices).overtime_minutes == overtime


@pytest.mark.parametrize(("late", "room"), [(10, "OR 1"), (60, "OR 2")])
def test_a_general_case_goes_to_the_eye_room_only_for_a_real_gain(late, room):
    general = {"specialty": "General", "booked_room": "OR 1", "cv": 0}
    cases = [
        Case("long", 180 + late, rooms=("OR 1",), **general),
        Case("hernia", 60, **general),
        Case("cataract", 60, specialty="Eye", booked_room="OR 2", cv=0),
    ]
    plan = solve(Day(alike_rooms(2, 480, 720), cases), aim="practical", iterations=2).plan
    assert plan.slot_by_id["hernia"].room == room


def test_with_equal_weights_nothing_is_reordered_to_put_the_longest_case_last():
    cases = [Case(name, minutes, booked_room="OR 1") for name, minutes in zip("ABCD", (400, 60, 60, 60), strict=True)]
    day = Day(alike_rooms(1, 480, 840), cases)
    result = solve(day, aim="practical", iterations=2)
    assert result.plan.lists() == {"OR 1": list("ABCD")} and result.least_cost.plan.lists()["OR 1"][-1] == "A"


@pytest.mark.parametrize("seed", SEEDS)
def test_every_move_saves_something_and_no_start_is_nudged(seed):
    work = solved(unweighted_day(seed))
    comparison = against_booking(work)
    assert comparison.moves
    assert all(one.expected is None or one.expected > 0 for one in savings(comparison, expectation_for(work)).values())
    assert all(abs(change.shift) >= FEW_MINUTES for change in comparison.changes if change.kind == "shifted")
    expected = [simulate(work.day, rung.plan).expected_overtime for rung in work.result.ladder]
    assert expected == sorted(expected, reverse=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_refusing_a_move_makes_no_new_one(seed):
    work = solved(unweighted_day(seed))
    for move in against_booking(work).moves[:2]:
        pinned = refuse_change(work, move).work
        after = pinned.with_result(find_plan(pinned, refused=move.case.id))
        assert after.plan.slot_by_id[move.case.id].room == move.before.room
        assert moved(after).items() <= moved(work).items() and len(moved(after)) < len(moved(work))


@pytest.mark.parametrize("seed", SEEDS)
def test_one_short_case_more_leaves_the_others_in_their_places(seed):
    work = solved(unweighted_day(seed))
    longer = work.with_case(Case("extra", 30))
    assert metrics.changed_cases(work.plan, find_plan(longer).plan) == []


@pytest.mark.parametrize("aim", ["practical", "least-cost"])
def test_a_move_by_hand_outlasts_solving_and_saving_but_claims_no_proof(aim):
    work = moves.move(solved(overbooked_day()).aiming_at(aim), "E", "OR 1").work
    slot = work.plan.slot_by_id["E"]
    for _ in range(2):
        work = open_work(save_work(work.with_result(find_plan(work))))
        assert work.plan.slot_by_id["E"] == slot and work.result.status == "feasible"
    assert not work.day.case_by_id["E"].pin and find_plan(work, afresh=True).overtime_minutes == 0


def test_a_move_by_hand_gives_way_when_its_room_is_closed():
    work = moves.move(solved(overbooked_day()), "D", "OR 3").work
    work = work.deciding(setup=replace(work.setup, closed=("OR 3",)))
    assert not work.with_result(find_plan(work)).by_hand


@pytest.mark.parametrize("seed", SEEDS)
def test_the_first_best_place_is_the_best_of_all_drops(seed):
    day = hospital_day(4, seed=seed, load=1.05)
    work = planned(day, booked_plan(day).plan.lists())
    for case in random.Random(seed).sample(day.cases, 5):
        costs = {}
        for room in day.room_by_name:
            for place in range(len(moves.place_names(work, case.id, room))):
                with suppress(InputError):
                    after = moves.move(work, case.id, room, place).work
                    if after.plan.lists() != work.plan.lists():
                        costs[room, place] = after.result.cost
        best = prospects(work, case.id).best
        assert [costs[one.room, one.place] for one in best[:1]] == sorted(costs.values())[:1]


@pytest.mark.parametrize(("close", "last_start"), [(900, 660), (660, 600)])
def test_cases_are_brought_forward_only_where_that_saves_overtime(close, last_start):
    cases = [Case(str(at), 60, booked_room="OR 1", booked_start=480 + 90 * at, cv=0.1) for at in range(3)]
    day = Day(alike_rooms(1, 480, close), cases, early_by=0)
    assert solve(day, aim="practical", iterations=2).plan.starts["2"] == last_start


def test_the_ladder_follows_a_new_name_and_never_keeps_saved_work_from_opening():
    work = rename_rooms(solved(overbooked_day()), {"OR 2": "East", "OR 3": "West"})
    assert take_moves(open_work(save_work(work)), 1).work.plan.slot_by_id["D"].room == "East"
    saved = json.loads(save_work(work))
    saved["plan"]["ladder"][0]["schedule"][0]["room"] = "Nowhere"
    assert [rung.moves for rung in open_work(json.dumps(saved).encode()).result.ladder] == [1, 2]


def test_format_3_opens_with_its_ladder_and_its_patients():
    work = open_work(Path(__file__).with_name("work_version_3_ladder.json").read_bytes())
    assert [rung.moves for rung in work.result.ladder] == [0, 2, 3] and work.day.leaders == {"C": "B"}
    assert take_moves(work, 0).work.result.overtime_minutes == 210 and not work.out_of_date
