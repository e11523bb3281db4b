"""The account of a list, the day that it makes, and options that match nothing."""

import argparse
import csv
import io
import random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from orsched.cli.day_options import add_day_options, load_days, open_cases
from orsched.intake.choices import Choices
from orsched.intake.grids.files import open_file
from orsched.intake.surgery_list import SurgeryList

LIST = """Main theatres
Date,Case,Room,Start,Surgeon,Minutes,Status
2027-02-16,A,OR 1,07:00,Dr A,90,Booked
2027-02-16,B,OR 1,09:00,,60,Cancelled by patient
2027-02-16,C,OR 2,07:30,Dr B,45,Not cancelled
2027-02-17,D,OR 1,08:00,Dr A,30,Booked
Total,,,,,225,
"""
DAY = ("--date", "2027-02-16")


def test_the_account_is_the_last_line(convert):
    assert convert(LIST, *DAY).said.splitlines()[-1] == (
        "6 rows in the file: 3 cases planned, 3 left out (1 not on this date, 1 above the header, 1 total). "
        "2 surgeons (1 case with none), 2 rooms, 3 h 15 min of surgery."
    )


def test_the_account_of_many_days(tmp_path, capsys):
    (path := tmp_path / "list.csv").write_text(LIST.replace("Dr A,30", "Dr A,soon"))
    add_day_options(parser := argparse.ArgumentParser())
    options = parser.parse_args([str(path), "--open", "booked"])
    days = load_days(options, open_cases(options))
    said = capsys.readouterr().err
    assert days["2027-02-16"].day.rooms[0].open == 420 and "2027-02-16: Marked as cancelled" in said
    assert "6 rows in the file: 3 cases on 1 day, 3 left out (1 above the header, 1 total, 1 on days that" in said


def test_cancelled_cases_can_be_left_out(convert):
    assert "--cancelled leave-out" in convert(LIST, *DAY).said
    run = convert(LIST, *DAY, "--cancelled", "leave-out")
    assert run.each("id") == ["A", "C"]
    assert "Skipped row 4, cancelled" in run.said and "1 cancelled" in run.said


@pytest.mark.parametrize(
    ("header", "kept", "cancelled"),
    [("Cancelled", "N", "Y"), ("Cancelled?", "0", "1"), ("Cancellation reason", "", "No bed"),
     ("Statut", "Prévu", "Annulée"),
     ("Bemerkung", "nicht abgesagt", "ABGESAGT (krank)"), ("Estado", "Activa", "Cirugía suspendida"),
     ("Notes", "Cancer", "*cancelled*")],
)  # fmt: skip
def test_ways_to_mark_a_cancellation(convert, header, kept, cancelled):
    text = f"Case;Minutes;{header}\nA;60;{kept}\nB;;{cancelled}\n"
    assert convert(text, "--cancelled", "leave-out").each("id") == ["A"]


def test_the_bookings_own_opening_time_is_offered(convert):
    run = convert(LIST, *DAY)
    assert run.day.rooms[0].open == 480 and "booked from 07:00" in run.said and "--open booked" in run.said
    assert {room.open for room in convert(LIST, *DAY, "--open", "booked").day.rooms} == {420}
    assert "booked from" not in convert("Start,Minutes\n02:00,60\n08:00,60\n14:00,60\n").said


@pytest.mark.parametrize("header", ["Hospital", "Site", "Standort", "Établissement", "Centro", "Locatie", "Ospedale"])
def test_rooms_of_one_name_at_two_sites_stay_apart(convert, header):
    text = f"Case;{header};Room;Start;Minutes\nA;North;1;08:00;60\nB;South;1;08:00;60\nC;SOUTH;2;08:00;60\n"
    run = convert(text, rooms=None)
    assert run.each("booked_room") == ["North 1", "South 1", "South 2"]
    assert run.each("rooms") == [("North 1",), ("South 1", "South 2"), ("South 1", "South 2")]
    one = convert(text, "--site", "south", rooms=None)
    assert (one.each("booked_room"), one.each("rooms")) == (["1", "2"], [None, None])
    assert "1 at another site" in one.said
    assert convert(text, "--site", "East").refuses("North and South")


@pytest.mark.parametrize(
    ("header", "one", "other"), [("Site", "Left knee", "Right hip"), ("Location", "Ward 3", "Day unit")]
)
def test_a_part_of_the_body_or_a_ward_is_no_site(convert, header, one, other):
    run = convert(f"{header},Room,Start,Minutes\n{one},OR 1,08:00,60\n{other},OR 1,10:00,60\n", rooms=None)
    assert (run.each("booked_room"), run.each("rooms")) == (["OR 1"] * 2, [None] * 2)


@pytest.mark.parametrize(
    "option",
    ["--priority Urgent=3", "--capacity Laser=1", "--recovery-beds 2", "--cancelled leave-out", "--hidden leave-out",
     "--leave-out 9", "--open booked", "--date-order day-first", "--clock 12-hour", "--stages added", "--one-room"],
)  # fmt: skip
def test_an_option_that_matched_nothing_is_reported(convert, option):
    text = "Case,Minutes,Priority,Equipment\nA,60,Routine,C-arm\n"
    (line,) = (line for line in convert(text, *option.split()).said.splitlines() if "matched nothing" in line)
    assert line.startswith(option.split()[0])


HEADERS = (
    ("Case", "Procedure", "Surgeon", "Room", "Date", "Duration", "Status", "Total", "Cancelled"),
    ("Fall", "Eingriff", "Operateur", "Saal", "Datum", "Dauer", "Status", "Summe", "abgesagt"),
    ("Dossier", "Intervention", "Chirurgien", "Salle", "Date", "Durée", "Statut", "Total", "annulé"),
    ("Caso", "Procedimiento", "Cirujano", "Sala", "Fecha", "Duración", "Estado", "Total", "cancelada"),
)


def generated_list(rng):
    """A list in some language and layout. Gives its rows, its header's number, and the rows that are cases."""
    *names, total, cancelled = rng.choice(HEADERS)
    order = rng.sample(range(len(names)), len(names))
    headed = {at for at in (2, 3, 4) if rng.random() < 0.3}  # given in headings, not in each row
    two_lines, prefix = rng.random() < 0.3, rng.choice(["", "C", "OP-"])
    rows, cases = [*rng.choice([[], [["Main theatres"]], [["Main theatres"], []]])], {}

    def add(cells):
        rows.append([cells.get(at, "") for at in order])

    add(dict(enumerate(names)))
    header = len(rows)
    for date in ("2027-02-16", "2027-02-17", "2027-02-18")[: rng.randint(1, 3)]:
        for room in range(1, rng.randint(2, 4)):
            shared = {2: f"Dr {'ABCD'[room]}", 3: f"{names[3]} {room}", 4: date}
            for at in sorted(headed, reverse=True):
                add({rng.choice([at, order[0]]): shared[at]})
            for _ in range(rng.randint(1, 3)):
                case = {0: f"{prefix}{100 + len(rows)}", 1: rng.choice(["Total hip", "Hernia", "End stoma"])}
                case |= {at: text for at, text in shared.items() if at not in headed}
                if cases and rng.random() < 0.1:
                    case[0] = f"ADD-{len(rows)}"  # an add-on that has no duration yet
                else:
                    case |= {5: str(rng.randint(20, 200)), 6: rng.choice(["", "", "", cancelled])}
                further = {1: case.pop(1)} if two_lines and 5 in case else None
                add(case)
                cases[len(rows)] = (date, case[0], shared[2], case.get(6) == cancelled)
                if further:
                    add(further)
            rows += rng.choice([[], [], [[]], [rows[header - 1]], [["Page 1"]]])
    if rng.random() < 0.5:
        add({min(order[:2], key=lambda at: (at == 5, order.index(at))): total, 5: "999"})
    return rows, header, cases


@settings(derandomize=True, phases=[Phase.generate], deadline=None, database=None, max_examples=150)
@given(st.integers(0, 2**32), st.sampled_from(",;\t"), st.sampled_from(["keep", "leave-out"]))
def test_every_row_is_a_case_or_named_in_the_account(seed, separator, cancelled):
    rows, header, cases = generated_list(random.Random(seed))
    csv.writer(file := io.StringIO(), delimiter=separator).writerows(rows)
    source = SurgeryList(open_file(file.getvalue().encode()), Choices(cancelled=cancelled))
    assert list(source.calendar.days) == sorted({date for date, *_ in cases.values()})
    for date in source.calendar.days:
        reading = source.read(date)
        account = source.account(reading, date)
        named = [*account.cases.values(), *(number for numbers in account.others.values() for number in numbers)]
        assert sorted(named) == [number for number, row in enumerate(rows, 1) if any(row) and number != header]
        wanted = {
            case: (number, surgeon)
            for number, (day, case, surgeon, gone) in cases.items()
            if day == date and not (gone and cancelled == "leave-out")
        }
        assert account.cases == {case: number for case, (number, _) in wanted.items()}
        assert all(case.surgeon == wanted[case.id][1] for case in reading.cases)
        assert {case.id for case in reading.cases} | {problem.case for problem in reading.problems} == wanted.keys()
