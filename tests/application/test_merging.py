"""A later export of a date. As booked, OR 1 runs A 08:00, B 10:00 and C 11:30; OR 2 runs D 08:00 and E 09:00."""

from dataclasses import replace
from pathlib import Path

import pytest

from orsched import Actual, Case, Pin
from orsched.application.commands import apply, set_rules
from orsched.application.merging import THEIRS, merge_export, preview_merge
from orsched.intake.overrides import Overrides
from orsched.model.durations import EVERY, Durations, Effect
from orsched.planning import edits, moves
from orsched.planning.live import events
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work
from tests.application.exports import ROWS, export, places, planned_as_booked

NEW = "F,Patient Zeta,Tonsils,S4,45,OR 2,13:00"


def merged(work, answers=None, **changes):
    after = apply(work, merge_export, export(work, **changes), answers).work
    reopened = open_work(save_work(after))
    assert (reopened.listing, reopened.facts, reopened.taken_off) == (after.listing, after.facts, after.taken_off)
    assert reopened.decisions.edits == after.decisions.edits and reopened.day == after.day
    assert merge_export(after, export(after, **changes)).work == after, "a second merge changes nothing"
    return after


def off(work):
    return [case.id for case in work.taken_off]


def test_everything_of_hers_stays_and_nobody_else_moves():
    work = moves.move(planned_as_booked(), "C", "OR 2", 2).work
    work = edits.pin(moves.set_duration(work, "B", 100).work, "C", "OR 2").work
    work = edits.add_case(work, Case("Urgent", 30), "OR 1").work
    work = events.cancel(events.start_case(events.start_day(work, 480).work, "A").work, "E").work
    after = merged(work, F=NEW)
    assert places(after) == places(work) | {"F": ("OR 2", 780)} and after.plan_fits
    assert (after.facts, after.publications, off(after)) == (work.facts, work.publications, ["E"])
    assert (after.case_by_id["B"].duration, after.case_by_id["C"].pin) == (100, Pin("OR 2"))


def test_she_sees_what_is_new_changed_and_gone_and_a_case_that_comes_back_is_planned_again():
    work, changes = planned_as_booked(), {"A": ROWS["A"].replace("120", "150"), "D": None, "F": NEW}
    merge = preview_merge(work, export(work, **changes))
    assert (merge.new, merge.changed, merge.gone) == (["F"], {"A": "duration 120 min → 150 min"}, ["D"])
    after = merged(work, **changes)
    assert off(after) == ["D"] and not merge.questions
    assert [places(after)[case][1] for case in "ABCE"] == [480, 630, 720, 540]
    assert preview_merge(after, export(after)).back == ["D"] and places(merged(after))["D"] == ("OR 2", 480)


def test_a_case_that_is_gone_stays_if_it_has_started_or_she_put_it_back():
    work = events.start_case(events.start_day(planned_as_booked(), 480).work, "A").work
    after = merged(work, A=None, C=None)
    assert off(after) == ["C"] and "still on the day: case A" in merge_export(work, export(work, A=None)).done
    assert off(merged(edits.put_back(after, "C").work, A=None, C=None, F=NEW)) == []


def test_where_both_changed_a_value_hers_stands_until_she_takes_the_exports():
    work, change = (
        moves.set_duration(planned_as_booked(), "C", 75).work,
        {"C": "C,Patient Gamma,Hernia,S9,80,OR 1,11:30"},
    )
    (question,) = preview_merge(work, export(work, **change)).questions
    assert question.text == "Case C, duration: you have 75 min, and the export now has 80 min."
    assert "kept yours, 75 min, not 80 min" in merge_export(work, export(work, **change)).done
    kept, taken = (merged(work, answers, **change).case_by_id["C"] for answers in ({}, {question.key: THEIRS}))
    assert (kept.duration, kept.surgeon, taken.duration) == (75, "S9", 80)


def test_a_rebooked_case_follows_the_export_unless_she_has_moved_it():
    rebooked = {"C": "C,Patient Gamma,Hernia,S2,60,OR 2,14:00"}
    assert places(merged(planned_as_booked(), **rebooked))["C"] == ("OR 2", 840)
    work = moves.hold(planned_as_booked(), "C", "OR 1", 900).work
    (question,) = preview_merge(work, export(work, **rebooked)).questions
    assert places(merged(work, **rebooked))["C"] == ("OR 1", 900)
    assert places(merged(work, {question.key: THEIRS}, **rebooked))["C"] == ("OR 2", 840)


def test_a_new_case_gives_way_to_a_pin():
    work = edits.pin(planned_as_booked(), "E", "OR 2", 540).work
    after = merged(work, F="F,Patient Zeta,Tonsils,S4,45,OR 2,08:30")
    assert after.plan_fits and places(work).items() <= places(after).items() and places(after)["F"][0] == "OR 2"


def test_a_room_that_only_the_later_export_names_is_opened_and_her_rules_stay():
    work = set_rules(planned_as_booked(overrides=Overrides(close="15:00")), "", turnover=5).work
    after = merged(work, F="F,Patient Zeta,Tonsils,S4,45,OR 3,08:00")
    assert (after.setup.turnover, [room.close for room in after.day.rooms]) == (5, [900, 900, 960])


def test_a_duration_that_overrules_a_learnt_one_stays_beside_the_new_booked_one():
    learnt = Durations(40, {EVERY: Effect(0.5, -2)}, {}, 0.2, 80)
    work = export(overrides=Overrides(durations=learnt))
    case = merged(moves.set_duration(work, "C", 70).work, C=ROWS["C"].replace("60", "65")).day.case_by_id["C"]
    assert (case.duration, case.booked_duration) == (70, 65)


def test_her_values_stand_whole_where_they_do_not_fit_the_exports():
    work = planned_as_booked()
    work = work.with_case(replace(work.case_by_id["C"], prep=50))
    assert merged(work, C=ROWS["C"].replace("60", "40")).case_by_id["C"] == work.case_by_id["C"]


def test_an_add_on_that_the_export_now_has_is_one_case():
    work = edits.add_case(planned_as_booked(), Case("F", 45, latest=900), "OR 1").work
    after = merged(work, F=NEW)
    assert (after.case_by_id["F"].procedure, after.case_by_id["F"].latest, after.decisions.added) == (
        "Tonsils",
        900,
        (),
    )
    assert places(after) == places(work)


@pytest.mark.parametrize("without", [(), ("Case",)])
def test_a_row_that_she_deleted_stays_deleted_and_leaves_no_text(without):
    work = export(without=without)
    after = merged(work.with_cases(work.cases[1:]), without=without, F=NEW)
    assert [case.procedure for case in after.case_by_id.values()] == [
        "Knee",
        "Hernia",
        "Cataract",
        "Cataract",
        "Tonsils",
    ]
    assert b"Alpha" not in save_work(after)


def test_with_no_ids_cases_are_matched_by_content_whatever_their_order():
    work = events.record(events.start_day(planned_as_booked(without=["Case"]), 500).work, "4", Actual("OR 2", 485)).work
    changes = {"A": NEW, "B": ROWS["D"].replace("60", "70"), "D": ROWS["A"], "C": None, "X": ROWS["B"]}
    merge = preview_merge(work, export(work, without=["Case"], **changes))
    assert (len(merge.new), list(merge.changed), merge.gone, merge.questions) == (1, ["4"], ["3"], [])
    after = merged(work, without=["Case"], **changes)
    assert [dict(case.extra)["Patient"] for case in after.cases if case.actual] == ["Patient Delta"]


def test_an_unclear_match_is_asked_and_never_guessed():
    bare = {"without": ["Case", "Patient"]}
    work = edits.pin(planned_as_booked(**bare), "5", "OR 2").work
    change = {"D": "D,,Cataract,S3,50,OR 2,08:10", "E": "E,,Cataract,S3,50,OR 2,09:10"}
    first, second = preview_merge(work, export(work, **bare, **change)).questions
    assert list(first.options) == ["", "4", "5"] and off(merged(work, **bare, **change)) == ["4", "5"]
    after = merged(work, {first.key: "4", second.key: "5"}, **bare, **change)
    assert (off(after), after.case_by_id["5"].booked_start, after.case_by_id["5"].pin) == ([], 550, Pin("OR 2"))


def test_another_patient_in_the_same_slot_is_not_taken_for_the_first():
    work = planned_as_booked(without=["Case"])
    merge = preview_merge(work, export(work, without=["Case"], E=ROWS["E"].replace("Epsilon", "Omega")))
    assert (merge.gone, len(merge.new), len(merge.questions)) == (["5"], 1, 1)


def test_ids_that_only_number_the_rows_do_not_pass_a_pin_to_another_patient():
    def numbered(rows):
        return dict.fromkeys(ROWS) | {f"n{at}": f"{at}{row[1:]}" for at, row in enumerate(rows, 1)}

    work = edits.pin(planned_as_booked(**numbered(ROWS.values())), "3", "OR 1").work
    after = merged(work, **numbered(list(ROWS.values())[1:]))
    assert [case.procedure for case in after.cases if case.pin] == ["Hernia"] and off(after) == ["1"]


def test_saved_work_adds_its_actual_times_and_add_ons_but_not_over_hers():
    begun = events.start_day(planned_as_booked(), 600).work
    hers = events.load_actuals(begun, {"A": Actual("OR 1", 485), "D": Actual("OR 2", 490)}).work
    theirs = events.load_actuals(begun, {"A": Actual("OR 1", 485, 590), "D": Actual("OR 2", 480, 550)}).work
    merge = preview_merge(hers, edits.add_case(theirs, Case("Urgent", 30)).work)
    assert merge.work.facts.actuals == {"A": Actual("OR 1", 485, 590), "D": Actual("OR 2", 490)}
    assert (merge.new, [question.key for question in merge.questions]) == (["Urgent"], ["times of D"])


@pytest.mark.parametrize("version", [1, 2])
def test_the_pins_and_cases_taken_off_of_older_saved_work_are_hers(version):
    work = open_work((Path(__file__).parents[1] / "planning" / f"work_version_{version}.json").read_bytes())
    later = Work.new([replace(case, pin=None) for case in work.case_by_id.values()], work.setup, work.date)
    assert merge_export(work, later).work == work and work.taken_off
