"""A layout's key, and the examples that the user confirms."""

from orsched.intake.choices import Choices
from orsched.intake.grids.files import open_file
from orsched.intake.layouts import FieldRead, examples
from orsched.intake.surgery_list import SurgeryList


def source(text, **choices):
    return SurgeryList(open_file(text.encode()), Choices(**choices))


def key(text):
    return source(text).table.layout


def test_the_key_changes_only_with_the_headers():
    usual = key("Case,Room,Duration (min)\nA,1,60")
    assert usual == key("List for today\n CASE ;room;Duration(min)\nDate: 2027-02-16\nB;2;90\nC;2;30;stray")
    assert len({usual, key("Case,Room,Duration (h)\nA,1,1"), key("Room,Case,Duration (min)\n1,A,60")}) == 3
    assert key("1,60,5\n2,90,3") == key("7,45,1") != key("1,60\n2,90")


def test_examples_show_each_cell_beside_what_was_read():
    rows = [f"F{at};2027-02-16T0{at + 5}:00:00Z;1,5;x" for at in range(2, 5)] + ["F9;2027-02-16T12:00:00Z;2;y"]
    found = examples(source("\n".join(["Fall;Beginn;Dauer (h);Notiz", *rows]), time_zone="Europe/Berlin"), "2027-02-16")
    assert [(case.case, case.row) for case in found.cases] == [("F2", 2), ("F3", 3), ("F9", 5)]
    assert found.cases[0].fields == (
        FieldRead("Case", "Fall", "F2", "F2"),
        FieldRead("Duration", "Dauer (h)", "1,5", "1 h 30 min"),
        FieldRead("Date", "Beginn", "2027-02-16T07:00:00Z", "Tuesday 16 February 2027"),
        FieldRead("Booked start", "Beginn", "2027-02-16T07:00:00Z", "08:00"),
    )
    assert found.unused == ("Notiz",)
    [case] = examples(source("Start,End\n08:00,09:30"), "").cases
    assert FieldRead("Duration", "Start; End", "08:00; 09:30", "1 h 30 min") in case.fields
