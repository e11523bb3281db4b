"""The day itself. In `small_work`, OR 1 runs A 08:00-10:00, B 10:10-11:50 and C 12:00-13:00; OR 2 runs D to 09:30."""

import datetime
import json
import random
from contextlib import suppress

import pytest

from orsched import Actual, Case, InputError, Pin
from orsched.cli import main
from orsched.export.formats import FORMATS
from orsched.intake.editing import editable_rows, edited_cases
from orsched.model.check import missed, violations
from orsched.planning import advice, edits, moves
from orsched.planning.live import events
from orsched.planning.live.actuals import read_actuals
from orsched.planning.live.emergency import add_emergency, offers
from orsched.planning.live.publication import publish, revision, to_tell
from orsched.planning.live.replanning import repairs, take_repair
from orsched.planning.parts import Facts
from orsched.planning.renaming import rename_rooms
from orsched.planning.solving import find_plan
from orsched.planning.work_file import open_work, save_work
from orsched.solvers import Settings
from tests.planning.works import random_work, small_work, theatre_work, tiny_works

QUICK = Settings(iterations=2)


def published(work):
    return publish(work, work).work


def morning(now=540, work=None):
    """A and D started at 08:00."""
    work = events.start_day((work or small_work()).deciding(settings=QUICK), 480).work
    for case_id in "AD":
        work = events.start_case(work, case_id).work
    return events.set_now(work, now).work


def test_starting_the_day_changes_nothing_and_keeps_the_published_plan():
    for work in (small_work(), theatre_work(), *map(random_work, range(20))):
        begun = events.start_day(work, 0).work
        assert begun.plan == work.plan == begun.published and begun.plan_fits and revision(begun) == 1
    first = published(small_work())
    begun = events.start_day(moves.move(first, "C", "OR 2").work, 480).work
    assert [change.case.id for change in to_tell(begun)] == ["C"] and revision(begun) == 2


def test_an_overrun_delays_what_follows_and_an_early_end_calls_nobody_early():
    late = events.more_time(morning(), "A")
    assert late.work.plan.starts == {"A": 480, "D": 480, "B": 640, "C": 750}
    assert late.report() == "Case A should now end at 10:30: 30 min more overtime, weighted cost up by 80."
    assert [(change.case.id, change.shift) for change in to_tell(late.work)] == [("B", 30), ("C", 30)]
    early = events.finish_case(late.work, "A").work
    assert early.plan.slot_by_id["A"].end == 540 and early.plan.starts["B"] == 610 and not to_tell(early)


def test_a_reissue_has_the_next_number_and_is_the_new_reference():
    work = events.cancel(morning(), "B").work
    assert [change.kind for change in to_tell(work)] == ["taken off"]
    again = published(work)
    assert not to_tell(again) and revision(events.more_time(events.more_time(again, "A", 130).work, "A").work) == 3
    for issued in (work, again):
        assert b"revision 2, as of 09:00" in FORMATS[".html"].render(issued)
    assert b"revision" not in FORMATS[".html"].render(published(small_work()))
    assert all(kind.render(work) for kind in FORMATS.values())


def test_repairs_gain_more_with_more_changes_and_keep_the_notice():
    work = events.cancel(events.more_time(morning(), "D", 240).work, "B").work
    (repair,) = repairs(events.finish_case(work, "A").work)
    assert repair.result.plan.starts["C"] == 600 and repair.title == "1 start shifted"  # an hour from 09:00
    hurried = events.finish_case(work.deciding(notice=0), "A").work
    assert repairs(hurried)[0].result.cost == repair.result.cost

    work = events.more_time(morning(), "A", 60).work
    found = repairs(work)
    costs = [work.result.cost, *(repair.result.cost for repair in found)]
    assert 1 <= len(found) <= 3 and costs == sorted(costs, reverse=True) and costs[-1] < costs[0]
    taken = take_repair(work, found[-1]).work
    assert taken.plan_fits and not taken.out_of_date and min(taken.plan.starts[one] for one in "BC") >= 600
    with pytest.raises(InputError, match="moved on"):
        take_repair(events.set_now(work, 545).work, found[0])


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
    added = add_emergency(work, urgent, "OR 2").work
    assert added.result.warnings == ("Case E starts at 09:40, after its latest start of 09:10.",)
    assert all(repair.result.plan.starts["E"] == 580 for repair in repairs(added))


def test_a_time_that_the_facts_put_out_of_reach_is_told_and_a_repair_keeps_it():
    work = events.more_time(morning(work=small_work(B={"pin": Pin(start=610)})), "A").work
    assert work.plan_fits and work.result.warnings == ("Case B starts at 10:40, but is pinned to 10:10.",)
    assert open_work(save_work(work)).result.warnings == work.result.warnings
    repair = repairs(work)[0]
    assert repair.result.plan.starts["B"] == 610 and "1 more rule kept" in repair.effect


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
    assert renamed.plan_fits and not any(change.changes_room for change in to_tell(renamed))
    first, *rest = editable_rows(work.day, work.cases)
    assert edited_cases(work.setup, work.cases, [first | {"Weight": "3"}, *rest])[0].actual == work.cases[0].actual
    cleared = events.clear_day(work).work
    assert cleared.plan == small_work().plan and cleared.plan_fits and not cleared.day.under_way


def test_the_clock_runs_past_midnight_and_is_then_let_go():
    live, moment = Facts(clock_date="2027-01-12"), datetime.datetime(2027, 1, 12, 23, 50)
    assert [live.clock(moment + datetime.timedelta(hours=hours)) for hours in (0, 1, 30)] == [1430, 1490, None]
    with pytest.raises(InputError, match="clock_date"):
        Facts(clock_date=5)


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
        lambda: add_emergency(work, urgent, room).work,
        lambda: moves.move(work, case, room, rng.randint(0, 2)).work,
        lambda: moves.swap(work, case, rng.choice(day.cases).id).work,
        lambda: open_work(save_work(published(work))),
    ]
    if rng.random() < 0.04:
        return take_repair(work, found[-1]).work if (found := repairs(work)) else work
    if rng.random() < 0.04:
        return work.with_result(find_plan(work, lenient=True))
    with suppress(InputError):  # such as finishing a case that has not started
        return rng.choice(choices)()
    return work


@pytest.mark.parametrize("seed", range(6))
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
