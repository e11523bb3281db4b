from dataclasses import replace

from orsched import Case
from orsched.model.changes import NO_SURGEON, calls, changes, tally
from tests.planning.works import planned, small_day

DAY = small_day(A={"surgeon": "S10"}, B={"surgeon": "S2", "assistants": ("S10",), "procedure": "Hip"})
BEFORE = planned(DAY, {"OR 1": "ABC", "OR 2": "D"}).plan  # A 08:00, B 10:10, C 12:00; D 08:00
AFTER = planned(DAY, {"OR 1": "AC", "OR 2": "DB"}).plan  # C 10:10; B 10:00, when its assistant has finished A


def test_a_move_and_the_start_that_it_shifts_are_both_listed():
    found = changes(DAY, BEFORE, AFTER)
    assert [change.sentence for change in found] == [
        "Move case B (Hip) from OR 1 to OR 2, after case D, at 10:00 instead of 10:10 (10 min earlier).",
        "Start case C in OR 1 at 10:10 instead of 12:00 (1 h 50 min earlier).",
    ]
    assert tally(found) == "1 case moved and 1 other start shifted"
    assert tally(found[1:]) == "1 start shifted" and tally(changes(DAY, AFTER, AFTER)) == "nothing changed"


def test_a_time_that_nobody_was_told_cannot_shift():
    (move,) = changes(DAY, BEFORE, AFTER, untimed={"B", "C"})
    assert move.shift is None and move.sentence.endswith("after case D, at 10:00.")


def test_cases_that_come_and_go_are_changes():
    day = replace(DAY, cases=(*DAY.cases[:3], Case("E", 30)))
    found = changes(day, BEFORE, planned(day, {"OR 1": "ABC", "OR 2": "E"}).plan, taken_off=DAY.cases[3:])
    assert [change.sentence for change in found] == [
        "Add case E to OR 2, first, at 08:00.",
        "Take case D off the day. It was in OR 2 at 08:00.",
    ]


def test_assistants_are_called_too():
    called = calls(changes(DAY, BEFORE, AFTER))
    assert [(name, [change.case.id for change in own]) for name, own in called.items()] == [
        ("S2", ["B"]),
        ("S10", ["B"]),
        (NO_SURGEON, ["C"]),
    ]
