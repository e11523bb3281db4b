"""The day itself. In `small_work`, OR 1 runs A 08:00-10:00, B 10:10-11:50 and C 12:00-13:00; OR 2 runs D to 09:30."""

import datetime
import json
import random
from contextlib import suppress

import pytest

from orsched import Actual, Case, InputError, Pin
from orsched.analysis.risk.expectation import expecting
from orsched.application.commands import apply
from orsched.cli import main
from orsched.intake.editing import editable_rows, edited_cases
from orsched.model.assumptions import Assumptions
from orsched.model.check import missed, violations
from orsched.planning import advice, edits, moves
from orsched.planning.live import clock, events
from orsched.planning.live.actuals import read_actuals
from orsched.planning.live.emergency import offers, place_emergency
from orsched.planning.live.publication import issue_of, publish, unpublished
from orsched.planning.live.replanning import repairs, take_repair
from orsched.planning.parts import Facts
from orsched.planning.renaming import rename_rooms, with_date
from orsched.planning.solving import find_plan
from orsched.planning.work_file import open_work, save_work
from orsched.solvers import Settings
from tests.planning.works import random_work, small_work, theatre_work, tiny_works

QUICK = Settings(iterations=2)
EXPECT = expecting(Assumptions(runs=1000))


def published(work):
    return publish(work).work


def morning(now=540, work=None):
    """A and D started at 08:00."""
    work = events.start_day((work or small_work()).deciding(settings=QUICK), 480).work
    for case_id in "AD":
        work = events.start_case(work, case_id).work
    return events.set_now(work, now).work


def test_starting_the_day_changes_nothing_and_keeps_the_published_plan():
    for work in (small_work(), theatre_work(), *map(random_work, range(20))):
        begun = events.start_day(work, 0).work
        assert begun.plan == work.plan == begun.published and begun.plan_fits and issue_of(begun).revision == 1
    first = published(small_work())
    begun = events.start_day(moves.move(first, "C", "OR 2").work, 480).work
    assert [change.case.id for change in unpublished(begun)] == ["C"] and issue_of(begun)[:2] == (None, 1)


def test_an_overrun_delays_what_follows_and_an_early_end_calls_nobody_early():
    late = events.more_time(morning(), "A")
    assert late.work.plan.starts == {"A": 480, "D": 480, "B": 640, "C": 750}
    assert late.report() == "Case A should now end at 10:30: 30 min more overtime, weighted cost up by 80."
    assert [(change.case.id, change.shift) for change in unpublished(late.work)] == [("B", 30), ("C", 30)]
    early = events.finish_case(late.work, "A").work
    assert early.plan.slot_by_id["A"].end == 540 and early.plan.starts["B"] == 610 and not unpublished(early)


def test_repairs_gain_more_with_more_changes_and_keep_the_notice():
    work = events.cancel(events.more_time(morning(), "D", 240).work, "B").work
    assert not repairs(events.finish_case(work, "A").work, EXPECT)  # C would start early of itself
    punctual = expecting(Assumptions(early_starts=False, runs=1000))
    (repair,) = repairs(events.finish_case(work := work.deciding(early_starts=False), "A").work, punctual)
    assert repair.result.plan.starts["C"] == 600 and repair.title == "1 start shifted"  # an hour from 09:00
    hurried = events.finish_case(work.deciding(notice=0), "A").work
    assert repairs(hurried, punctual)[0].result.cost == repair.result.cost

    work = events.more_time(morning(), "A", 60).work
    found = repairs(work, EXPECT)
    costs = [work.result.cost, *(repair.result.cost for repair in found)]
    assert 1 <= len(found) <= 3 and costs == sorted(costs, reverse=True) and costs[-1] < costs[0]
    assert found[-1].worst == "Case B starts 1 h earlier, at 10:10 in OR 2 instead of 11:10."
    taken = take_repair(events.set_now(work, 545).work, found[-1]).work
    assert taken.plan_fits and not taken.out_of_date and min(taken.plan.starts[one] for one in "BC") >= 600
    with pytest.raises(InputError, match="moved on"):
        take_repair(events.set_now(work, 615).work, found[-1])


def test_a_time_that_the_facts_put_out_of_reach_is_told_and_a_repair_keeps_it():
    work = events.more_time(morning(work=small_work(B={"pin": Pin(start=610)})), "A").work
    assert work.plan_fits and work.result.warnings == ("Case B starts at 10:40, but is pinned to 10:10.",)
    assert open_work(save_work(work)).result.warnings == work.result.warnings
    repair = repairs(work, EXPECT)[0]
    assert repair.result.plan.starts["B"] == 610 and "1 more rule kept" in repair.gain


def test_edits_by_hand_leave_the_past_and_the_times_that_are_kept():
    work = morning(work=small_work(B={"latest": 620}))
    for edit, arguments in ((moves.move, ("A", "OR 2", 0)), (moves.swap, ("B", "A")), (edits.take_off, ("A",))):
        with pytest.raises(InputError, match="Case A has started"):
            edit(work, *arguments)
    with pytest.raises(InputError, match="after its latest start"):
        moves.move(work, "C", "OR 1", 1)
    with pytest.raises(InputError, match="but it is 09:00"):
        moves.hold(events.finish_case(work, "D").work, "C", "OR 2", 300)
    assert moves.move(work, "C", "OR 2", 0).work.plan.starts["C"] == 580
    assert advice.prospects(work, "C").best[0].room == "OR 2"


def test_the_day_survives_saving_renaming_and_the_lists_table():
    work = events.finish_case(events.more_time(morning(), "A").work, "D").work
    work = work.knowing(clock_date="2027-01-12")
    opened = open_work(save_work(work))
    assert (opened.facts, opened.publications, opened.day) == (work.facts, work.publications, work.day)
    assert (opened.plan, opened.decisions.notice, opened.plan_fits) == (work.plan, 60, True)
    assert json.loads(save_work(work))["format"] == 2 and json.loads(save_work(published(small_work())))["format"] == 1
    renamed = rename_rooms(work, {"OR 1": "Main"})
    assert renamed.plan_fits and not any(change.changes_room for change in unpublished(renamed))
    first, *rest = editable_rows(work.day, work.cases)
    assert edited_cases(work.setup, work.cases, [first | {"Weight": "3"}, *rest])[0].actual == work.cases[0].actual
    cleared = events.clear_day(work).work
    assert cleared.plan == small_work().plan and cleared.plan_fits and not cleared.day.under_way


def test_the_clock_counts_from_the_days_own_date_and_stops_when_the_day_is_left():
    def at(hours):
        return datetime.datetime(2027, 1, 12) + datetime.timedelta(hours=hours)

    dated = with_date(morning(), "2027-01-12")
    assert clock.follow_clock(dated, at(24.25)).work.day.now == 1455
    assert clock.follow_clock(events.set_now(morning(), 1430).work, at(24.25)).work.facts.clock_date == "2027-01-12"
    for hours in (-1, 48):
        with pytest.raises(InputError, match="This day is Tue 2027-01-12, and today is"):
            clock.follow_clock(dated, at(hours))
    work = clock.follow_clock(dated, at(9)).work
    assert [clock.as_of(work, at(hours)).day.now for hours in (8, 11, 15, 15.1, 33)] == [540, 660, 900, 540, 540]
    assert clock.is_left(work, at(33)) and not clock.is_left(clock.follow_clock(work, at(25)).work, at(27))
    with pytest.raises(InputError, match="clock_date"):
        Facts(clock_date=5)


def test_a_day_is_closed_as_it_was_planned_however_long_it_was_left():
    left = events.set_now(morning(), 2000).work
    ran = events.close_day(left, ran_as_planned=True).work
    assert ran.plan == small_work().plan and ran.plan_fits and not events.unfinished(ran) and ran.day.now == 780
    edit = events.close_day(left)
    assert edit.done == "Closed the day, took the planned times of cases A and D and cancelled cases B and C."
    assert edit.work.result.overtime_minutes == 0 and open_work(save_work(edit.work)).facts == edit.work.facts
    with pytest.raises(InputError, match="The day is closed"):
        apply(ran, events.record, "A", None)
    assert apply(apply(ran, events.reopen_day).work, events.record, "C", None).work.day.to_come


def test_no_repair_is_offered_that_only_looks_better_on_paper():
    offered = 0
    for seed in range(8):
        work = events.start_day(random_work(seed).deciding(settings=QUICK), 480).work
        work = events.more_time(
            events.ran_as_published(events.set_now(work, 530).work).work,
            max(work.plan.slots, key=lambda slot: slot.end).id,
        ).work
        for repair in repairs(work, EXPECT):
            saving = EXPECT(work.day, work.plan).overtime - EXPECT(work.day, repair.result.plan).overtime
            assert saving > 0 or len(repair.result.warnings) < len(work.result.warnings)
            early = (slot for slot in repair.result.plan.slots if slot.start < work.plan.starts[slot.id])
            assert all(slot.start >= min(590, work.published.starts[slot.id]) for slot in early)
            offered += 1
    assert offered


ACTUALS = b"Case,Room,Actual start,Actual end\nA,OR 1,08:05,10:20\nD,OR 2,08:10,\nB,OR 9,10:30,\nC,,,\nZ,OR 1,08:00,\n"


def test_a_list_of_actual_times_is_matched_by_id():
    work = events.start_day(small_work(), 480).work
    actuals, notes = read_actuals(work, ACTUALS)
    assert actuals == {"A": Actual("OR 1", 485, 620), "D": Actual("OR 2", 490)}
    assert notes[:2] == [
        "Not taken, as OR 9 is not an open room: case B.",
        "Not taken, as not on the day's list: case Z.",
    ]
    loaded = events.load_actuals(work, actuals).work
    assert loaded.day.now == 620 and loaded.plan.starts["B"] == 630 and loaded.plan.slot_by_id["D"].end > 620
    with pytest.raises(InputError, match="no time at which a case of this day started"):
        read_actuals(work, b"Case,Actual start,Actual end\nY,08:00,09:00\n")


def test_the_command_line_plans_saved_work_and_a_list_under_way(tmp_path, capsys):
    def starts(*arguments):
        assert main(["solve", *map(str, arguments), "--json", "--iterations", "2"]) == 0
        return {row["id"]: row["start"] for row in json.loads(capsys.readouterr().out)["schedule"]}

    (saved := tmp_path / "work.json").write_bytes(save_work(events.finish_case(morning(), "D").work))
    assert starts(saved)["A"] == 480 and min(starts(saved)[one] for one in "BC") >= 600
    assert main(["what-if", str(saved)]) == 2 and "this one is under way" in capsys.readouterr().err
    (day := tmp_path / "day.json").write_text(json.dumps(small_work().day.to_dict()))
    (actual := tmp_path / "actual.csv").write_bytes(ACTUALS)
    found = starts(day, "--actual", actual, "--now", "11:00")
    assert (found["A"], found["D"], min(found["B"], found["C"])) == (485, 490, 660)


def _something_happens(rng, work):
    day = work.day
    case, room = rng.choice(day.cases).id, rng.choice(day.rooms).name
    step = max(1, max(case.duration for case in day.cases) // 3)
    urgent = Case(
        edits.new_case_id(work), step, surgeon=day.cases[0].surgeon, latest=day.present + rng.randint(0, step)
    )
    anywhere = Actual(room, rng.randint(max(0, day.present - step), day.present))
    choices = [
        *[lambda: events.set_now(work, day.present + rng.randint(1, 2 * step)).work] * 3,
        *[lambda: events.start_case(work, case).work] * 2,
        *[lambda: events.finish_case(work, case).work] * 2,
        lambda: work if case in day.facts else events.record(work, case, anywhere).work,
        lambda: events.more_time(work, case, step).work,
        lambda: events.cancel(work, case).work if len(day.cases) > 1 else work,
        lambda: place_emergency(work, rng.choice(found)).work if (found := offers(work, urgent)) else work,
        lambda: moves.move(work, case, room, rng.randint(0, 2)).work,
        lambda: moves.swap(work, case, rng.choice(day.cases).id).work,
        lambda: open_work(save_work(published(work))),
    ]
    if rng.random() < 0.04:
        return take_repair(work, found[-1]).work if (found := repairs(work, EXPECT)) else work
    if rng.random() < 0.04:
        return work.with_result(find_plan(work, lenient=True))
    with suppress(InputError):  # such as finishing a case that has not started
        return rng.choice(choices)()
    return work


@pytest.mark.parametrize("seed", range(3))
def test_no_events_or_replans_change_the_past_or_lose_a_case(seed):
    rng = random.Random(seed)
    for work in (random_work(seed), *tiny_works(seed, 2)):
        work = events.start_day(work.deciding(settings=QUICK), min(work.plan.starts.values())).work
        for _ in range(30):
            before, work = work, _something_happens(rng, work)
            day, plan = work.day, work.plan
            assert work.plan_fits and not violations(day, plan)
            assert work.result.warnings == tuple(rule.message for rule in missed(day, plan))
            ids = [{case.id for case in (*one.cases, *one.taken_off)} for one in (before, work)]
            assert ids[0] <= ids[1] == plan.starts.keys() | {case.id for case in work.taken_off}
            for old in before.day.facts.values():
                new, ended = plan.slot_by_id[old.id], before.day.case_by_id[old.id].actual.end
                assert (new.room, new.start) == (old.room, old.start) and (not ended or new.end == ended)
            assert all(plan.starts[case.id] >= day.now for case in day.to_come)
        assert day.facts or len(day.cases) < 3
