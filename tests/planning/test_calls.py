"""Publishing and calls. In `morning` it is 09:00, and B (10:10) and C (12:00) are to come in OR 1."""

import io

import openpyxl

from orsched.application.anonymous import for_display
from orsched.export.formats import FORMATS
from orsched.intake.details import Details, as_columns, details_of
from orsched.model import Case
from orsched.planning import moves
from orsched.planning.live import events
from orsched.planning.live.calls import calls_due, item_text, person_text, tick_off
from orsched.planning.live.publication import issue_of
from orsched.planning.renaming import rename_rooms
from orsched.planning.work_file import open_work, save_work
from tests.planning.test_live import morning, published
from tests.planning.works import paper_work, planned, small_day, small_work

DETAILS = (("Patient Name", "Patient Beta"), ("MRN", "770011"), ("Ward", "4B"), ("Anaesthetist", "Team N"))


def named_work():
    return small_work(B={"surgeon": "S1", "procedure": "Knee", "extra": DETAILS})


def due(work):
    return [(call.role, call.whom, [item.case.id for item in call.items]) for call in calls_due(work)]


def told(work, *roles):
    for call in (call for call in calls_due(work) if call.role in roles or not roles):
        work = tick_off(work, call, "planner 1", "2027-01-12 09:05").work
    return work


def sheet(work):
    return FORMATS[".html"].render(work).decode()


def test_a_call_stays_through_publishing_and_saving_until_it_is_ticked():
    work = events.cancel(morning(work=named_work()), "B").work
    everyone = [("surgeon", "S1"), ("anaesthetist", "Team N"), ("ward", "4B"), ("patient", "B")]
    assert due(work) == due(open_work(save_work(published(work)))) == [(*one, ["B"]) for one in everyone]
    assert [person_text(work, *one) for one in everyone] == ["S1", "Team N", "ward 4B", "Patient Beta"]
    assert item_text(work.day, calls_due(work)[0].items[0]) == "Case B (Knee): cancelled. It was in OR 1 at 10:10."
    some = open_work(save_work(told(work, "surgeon", "ward")))
    assert [role for role, *_ in due(some)] == ["anaesthetist", "patient"] and not due(published(told(some)))
    assert [(one.by, one.whom, one.at) for one in some.facts.told] == [
        ("planner 1", whom, "2027-01-12 09:05") for whom in ("S1", "4B")
    ]


def test_whoever_was_told_of_a_change_hears_when_it_is_taken_back():
    work = morning()
    late = events.more_time(work, "A").work
    assert due(late)[0] == ("surgeon", "", ["B", "C"]) and not due(events.more_time(work, "A", 9).work)
    assert not due(events.finish_case(late, "A").work) and not due(rename_rooms(told(late), {"OR 1": "Main"}))
    assert due(events.finish_case(told(late, "ward"), "A").work) == [("ward", "", ["B", "C"])]
    assert len(due(moves.hold(events.finish_case(published(late), "A").work, "B", "OR 1", 610).work)) >= 4


def test_a_patient_is_not_called_about_the_room_and_a_tick_covers_only_what_was_shown():
    work = moves.hold(published(small_work()), "C", "OR 2", 720).work
    assert [role for role, *_ in due(work)] == ["surgeon", "anaesthetist", "ward"]
    call, later = calls_due(work)[0], moves.hold(work, "C", "OR 2", 600).work
    again = calls_due(tick_off(later, call, "planner 1", "now").work)[0]
    assert item_text(work.day, again.items[0]) == "Case C: now OR 2 at 10:00, not OR 2 at 12:00 (2 h earlier)."


def test_a_reissued_sheet_marks_and_lists_what_changed():
    first = published(small_work())
    assert "revision" not in sheet(small_work()) and "revision 1<" in sheet(first) and published(first) == first
    draft = moves.move(first, "C", "OR 2").work
    assert "Not published: this plan has changed since revision 1" in sheet(draft) and "revision 2" not in sheet(draft)
    text = sheet(second := published(draft))
    assert issue_of(second)[:2] == (2, 1) and "revision 2<" in text and "Not published" not in text
    assert "What has changed since revision 1" in text and text.count("Changed: was OR 1, 12:00") == 1
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].render(second)))
    assert [row[0] for row in book["Changes"].values] == ["Case", "C"]


def test_the_sheet_carries_no_advice_and_can_leave_out_patient_details():
    work = planned(small_day(**{key: {"surgeon": "S1"} for key in "ABC"}), {"OR 1": "ABC", "OR 2": "D"})
    work = work.with_plan(work.plan)
    assert "rooms at once" in work.result.warnings[0] and "rooms at once" not in sheet(work)
    assert work.result.verdict not in sheet(work)
    work = published(events.more_time(morning(work=named_work()), "A").work)
    for kind in (FORMATS[ending] for ending in (".html", ".csv")):
        text = kind.render(for_display(work, procedures=True)).decode()
        assert "Knee" in text and not any(value in text for _, value in DETAILS[:2]) and b"Beta" in kind.render(work)
    assert "Changed: was OR 1, 10:10" in sheet(for_display(work, procedures=True))
    assert "paper&#39;s model" in sheet(for_display(paper_work(), procedures=True))
    private = small_work(B={"id": "B", "extra": DETAILS}).with_case(Case("770011-2", 30, extra=DETAILS))
    assert list(for_display(private, procedures=False).case_by_id) == list("12345")


def test_details_come_from_the_lists_own_columns():
    case = Case("A", 10, extra=(("Surname", "Beta"), ("First name", "Pat"), ("Hospital No", "7"), ("Note", "x")))
    assert details_of(case).patient == "Pat Beta" and details_of(Case("B", 10, extra=DETAILS)).ward == "4B"
    columns = as_columns(Details("Patient Gamma", "5"), [Case("B", 10, extra=DETAILS)])
    assert columns == (("Patient Name", "Patient Gamma"), ("MRN", "5"))
