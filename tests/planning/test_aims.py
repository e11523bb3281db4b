"""The practical and the least-cost plan in one piece of work."""

import json
from dataclasses import replace

import pytest

from orsched import Case, Day, InputError, Pin, Prices, Result
from orsched.analysis.risk.expectation import expectation_for
from orsched.model.setup import Setup, alike_rooms
from orsched.planning import edits, moves
from orsched.planning.comparison import against_booking, refuse_change
from orsched.planning.savings import savings
from orsched.planning.solving import find_plan
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work
from orsched.solvers import Settings
from tests.planning.works import both_plans, planned, small_work, tiny_works


def test_the_switch_trades_the_two_plans_with_their_edits():
    work = both_plans()
    least = work.aiming_at("least-cost")
    assert (work.result.cost, least.result.cost) == (10, 0) and not least.out_of_date
    edited = moves.move(least, "A", "OR 2").work
    assert edited.adjusted and not edited.aiming_at("practical").adjusted
    assert edited.aiming_at("practical").aiming_at("least-cost") == edited
    solved_again = edited.with_result(replace(work.result, least_cost=least.result))
    assert solved_again.aiming_at("least-cost").plan == edited.plan


def test_a_plan_for_other_rules_is_not_offered():
    pinned = edits.pin(both_plans(), "A", "OR 1").work
    assert pinned.result_for("least-cost") is None and pinned.aiming_at("least-cost").out_of_date


def test_the_yardstick_is_exact_only_while_a_plan_reaches_the_bound():
    work = both_plans()
    assert work.shown.verdict == "The tightest plan has 10 min less overtime"
    assert against_booking(work).sentence == "Against the booking: nothing changed."
    practical, least = (replace(result, lower_bound=5) for result in (work.result, work.decisions.aside.result))
    assert practical.verdict == "The tightest plan has at most 5 min less overtime"
    assert replace(practical, least_cost=least).verdict == "The tightest plan has 5 min less overtime"
    weighted = replace(practical, day=replace(work.day, objective="weighted"), least_cost=least)
    assert weighted.verdict == "The tightest plan's weighted cost is at most 5 lower"


@pytest.mark.parametrize("change", [{"early_starts": False}, {"cv": 0.1}])
def test_other_terms_put_only_the_practical_plan_out_of_date_also_when_saved(change):
    work = open_work(save_work(both_plans().deciding(**change)))
    assert work == both_plans().deciding(**change)
    assert work.out_of_date and not work.aiming_at("least-cost").out_of_date


def test_only_work_that_uses_an_aim_or_prices_needs_format_2():
    plain = small_work()
    priced = plain.deciding(setup=replace(plain.setup, prices=Prices(moved_case=77)))
    works = [plain, priced, plain.deciding(cv=0.1), both_plans().aiming_at("least-cost")]
    assert [json.loads(save_work(work))["format"] for work in works] == [1, 2, 2, 2]
    assert [open_work(save_work(work)) for work in works] == works
    assert priced.setup.to_dict()["prices"] == {"moved_case": 77} and "prices" not in plain.setup.to_dict()


@pytest.mark.parametrize(("prices", "cause"), [({"moved_case": -1}, "moved_case must"), ({"move": 1}, "'move'")])
def test_a_bad_price_in_a_set_up_is_named(prices, cause):
    with pytest.raises(InputError, match=cause):
        Setup.from_dict(small_work().setup.to_dict() | {"format": 2, "prices": prices})


@pytest.mark.parametrize(("balance", "moved", "waiting"), [("Fewest changes", 88, 3), ("Less overtime", 11, 1.5)])
def test_the_balance_of_format_2_opens_as_the_prices_that_it_gave(balance, moved, waiting):
    saved = json.loads(save_work(small_work())) | {"format": 2, "balance": balance}
    prices = open_work(json.dumps(saved).encode()).setup.prices
    assert (prices.moved_case, prices.surgeon_waiting) == (moved, waiting)


def booked_in_one_room():
    """Three hours of cases in a room of two."""
    cases = [Case(name, 60, booked_room="OR 1", booked_start=480 + 60 * at, cv=0) for at, name in enumerate("ABC")]
    return Day(alike_rooms(3, 480, 600), cases, objective="overtime")


def test_a_move_is_measured_against_the_plan_without_it():
    # Either move alone would do, so with the other in place neither saves anything.
    both = planned(booked_in_one_room(), {"OR 1": "A", "OR 2": "B", "OR 3": "C"})
    assert [saving[:2] for saving in savings(against_booking(both), expectation_for(both)).values()] == [(0, 0)] * 2
    one = planned(booked_in_one_room(), {"OR 1": "AB", "OR 2": "C"})
    assert savings(against_booking(one), expectation_for(one)) == {
        "C": (60, 60, "1 h less overtime (1 h less expected).")
    }


def test_a_move_that_a_rule_forces_claims_no_saving():
    work = edits.pin(planned(booked_in_one_room(), {"OR 1": "AB", "OR 2": "C"}), "C", "OR 2").work
    assert savings(against_booking(work))["C"].overtime is None


def test_refusing_keeps_the_room_of_a_move_and_the_time_of_a_shift():
    work = planned(booked_in_one_room(), {"OR 1": "BC", "OR 2": "A"}).deciding(settings=Settings(iterations=2))
    move, shift, _ = against_booking(work).changes
    assert refuse_change(work, shift).work.cases[1].pin == Pin("OR 1", 540)
    best = find_plan(refuse_change(work, move).work)
    assert best.cost == 0 and best.plan.slot_by_id["A"].room == "OR 1"


def test_a_case_taken_off_is_a_change_but_no_saving():
    comparison = against_booking(edits.take_off(planned(booked_in_one_room(), {"OR 1": "ABC"}), "C").work)
    assert comparison.sentence == "Against the booking: no change in overtime, with 1 case taken off."


def test_any_booking_under_any_rules_has_an_expectation_and_savings():
    for work in tiny_works(1, 40):
        rooms, starts = [*work.day.room_by_name, "Annex"], list(work.plan.starts.values())
        cases = [
            replace(case, booked_room=rooms[at % len(rooms)], booked_start=starts[at // 2])
            for at, case in enumerate(work.cases)
        ]
        day = replace(work.day, cases=cases, early_by=0)
        work = Work.of(day).with_result(Result(day, work.plan))
        comparison, expect = against_booking(work), expectation_for(work)
        assert (
            comparison.booking.figures.overtime / 2
            <= expect(comparison.booking.day, comparison.booking.plan).overtime
            < 10**4
        )
        assert set(savings(comparison, expect)) == {move.case.id for move in comparison.moves}
