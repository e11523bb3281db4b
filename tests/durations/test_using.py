"""Learnt durations in a piece of work, in its exports, and on the command line."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from orsched import Case, Day, learn, solve
from orsched.cli import main
from orsched.export.formats import format_for
from orsched.intake.documents import open_durations, open_setup, save_setup
from orsched.intake.editing import editable_rows, edited_cases
from orsched.model.assumptions import Assumptions
from orsched.model.booking import booked_plan
from orsched.model.setup import alike_rooms
from orsched.planning import edits, moves
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work

SAVED = Path(__file__).with_name("durations_version_1.json")
# The hip takes 100 exp(0.3) = 135 min, and the other case 60 exp(0.15) = 70.
CASES = (
    Case("hip", 100, procedure="Hip replacement", booked_room="OR 1", booked_start=480),
    Case("other", 60, procedure="Other", booked_room="OR 1", booked_start=580, cv=0.5),
)


def switched(work, on):
    return work.deciding(setup=replace(work.setup, use_durations=on))


def minutes(work):
    return [(case.duration, case.booked_duration) for case in work.day.cases]


@pytest.fixture
def work():
    work = Work.of(Day(alike_rooms(1, 480, 660), CASES))
    work = work.deciding(setup=replace(work.setup, durations=open_durations(SAVED.read_bytes()), use_durations=True))
    return work.with_result(solve(work.day, "list-order", prove=False))


def test_the_switch_gives_learnt_or_booked_durations(work):
    assert minutes(work) == [(135, 100), (70, 60)] and work.cases == CASES
    assert [Assumptions().cv_of(case) for case in work.day.cases] == [0.204, 0.5]
    assert switched(work, False).day.cases == CASES and switched(work, False).out_of_date


def test_overruling_keeps_the_booked_duration_through_edits_and_saving(work):
    overruled = moves.set_duration(moves.set_duration(work, "hip", 110).work, "hip", 120).work
    assert minutes(overruled) == [(120, 100), (70, 60)] and overruled.plan_fits
    assert minutes(switched(overruled, False)) == [(100, None), (60, None)]
    first, second = editable_rows(overruled.day, overruled.cases)
    edited = edited_cases(overruled.setup, overruled.cases, [first | {"Weight": "3"}, second])
    assert (edited[0].weight, edited[0].duration, edited[0].booked_duration) == (3, 120, 100)
    opened = open_work(save_work(overruled))
    assert opened.day == overruled.day and opened.plan_fits and open_setup(save_setup(work.setup)) == work.setup
    assert moves.set_duration(opened, "hip", None).work.day == work.day


def test_the_booking_is_run_with_the_learnt_durations_too(work):
    booking = booked_plan(work.day)
    assert booking.plan.starts == {"hip": 480, "other": 615} and booking.figures.overtime == 25 and not booking.broken
    assert booking.as_booked.starts == {"hip": 480, "other": 580}


def test_exports_carry_both_and_are_not_corrected_twice(work, tmp_path, capsys):
    assert "booked 1 h 40 min" in format_for(Path("plan.html")).render(work).decode()
    for name in ("plan.csv", "plan.xlsx"):
        (path := tmp_path / name).write_bytes(format_for(path).render(work))
        for more in ([], ["--durations", str(SAVED)]):
            assert main(["convert", str(path), *more]) == 0
            cases = json.loads(capsys.readouterr().out)["cases"]
            assert [(case["duration"], case["booked_duration"], "extra" in case) for case in cases] == [
                (135, 100, False),
                (70, 60, False),
            ]


def test_the_command_learns_and_a_list_is_read_with_it(rows, csv, tmp_path, capsys):
    past, coming, saved = (tmp_path / name for name in ("past.csv", "coming.csv", "durations.json"))
    past.write_bytes(csv(rows[:300]))
    coming.write_text("Date,Procedure,Surgeon,Duration\n2027-01-13,Hip replacement,A,100\n")
    assert main(["learn", str(past), "--out", str(saved)]) == 0
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("Learnt from 300 cases", "closer", "90% time", "Hip replacement"))
    assert main(["convert", str(coming), "--rooms", "1", "--durations", str(saved)]) == 0
    (case,) = json.loads(capsys.readouterr().out)["cases"]
    assert 140 < case["duration"] < 160 and 0.05 < case["cv"] < 0.25 and case["booked_duration"] == 100
    days = ["many-days", str(coming), "--rooms", "1", "--close", "10:00", "--method", "list-order", "--json"]
    assert main([*days, "--durations", str(saved)]) == 0
    assert json.loads(capsys.readouterr().out)["total"]["overtime_minutes"] == case["duration"] - 120


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["learn", "LIST"], "Settle this with --column actual=HEADER"),
        (["learn", "PAST", "--out", "PAST"], "it is the history that is being read"),
        (["learn", "PAST", "--before", "soon"], "must be written as 2027-01-12"),
        (["learn", "PAST", "--replay", "3"], "needs the date and the room"),
        (["learn", "SAVED"], "A history is a table"),
        (["convert", "LIST", "--rooms", "1", "--durations", "PAST"], "not a JSON file"),
        (["convert", "SAVED"], "holds learnt durations"),
    ],
)
def test_bad_input_gets_a_message(rows, csv, tmp_path, capsys, words, message):
    paths = {"LIST": tmp_path / "list.csv", "PAST": tmp_path / "past.csv", "SAVED": SAVED}
    paths["LIST"].write_text("Case,Planned minutes\nA,60\n")
    paths["PAST"].write_bytes(csv(rows[:40]))
    assert main([str(paths.get(word, word)) for word in words]) == 2 and message in capsys.readouterr().err


def test_a_list_that_is_unlike_the_history_is_not_corrected(learning, tmp_path, capsys):
    saved, coming = tmp_path / "durations.json", tmp_path / "coming.csv"
    saved.write_text(json.dumps(learning.durations.to_dict()))

    def read(*days):
        rows = [f"2027-01-{13 + at},{name},A,100" for at, names in enumerate(days) for name in names]
        coming.write_text("\n".join(["Date,Procedure,Surgeon,Duration", *rows]))
        command = ["many-days", "--method", "list-order", "--json"] if days[1:] else ["convert"]
        assert main([*command, str(coming), "--rooms", "1", "--durations", str(saved)]) == 0
        printed = capsys.readouterr()
        return json.loads(printed.out), printed.err

    unlike, like = ["Hip replacement", "Cataract", "Squint"], ["Hip replacement", "Hip replacement", "Cataract"]
    day, said = read(unlike)
    assert [(case["duration"], case.get("cv")) for case in day["cases"]] == [(100, None)] * 3
    assert "knows 1 of 3 cases. The list is unlike it, so the booked durations are kept." in said
    assert learning.durations.apply(Day.from_dict(day)) == Day.from_dict(day)
    day, said = read(like)
    assert day["cases"][0]["duration"] > 140 and "knows 2 of 3 cases." in said and "unlike" not in said
    assert "knows 3 of 6 cases. The booked durations are kept on 1 day" in read(like, unlike)[1]


def test_where_procedures_say_nothing_the_surgeon_tells_whether_a_list_is_like_the_history(learning, rows, csv):
    assert learning.durations.suits([Case("1", 60, surgeon="A")])
    assert not learning.durations.suits([Case("1", 60, surgeon="Z")]) and not learning.durations.suits([Case("1", 60)])
    bare = learn(csv((row[2:] for row in rows[:100]), "Planned minutes,Actual minutes")).durations
    assert bare.suits(CASES) and "cannot tell" in bare.coverage(CASES)


def test_adding_or_taking_off_a_case_changes_no_other_duration(work):
    assert minutes(edits.take_off(work, "hip").work) == [(70, 60)]
    assert minutes(edits.add_case(work, Case("new", 30, procedure="Other")).work)[:2] == minutes(work)
