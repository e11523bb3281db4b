import csv
import datetime
import io
import json
import re
import zipfile
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pytest

from orsched import InputError
from orsched.export.formats import FORMATS, file_name, write_atomically
from orsched.export.rows import room_rows
from orsched.export.table import csv_bytes
from orsched.export.text import plan_text
from orsched.export.workbook import sheet_names
from orsched.model.changes import calls
from orsched.planning import edits
from orsched.planning.comparison import against_booking
from orsched.planning.work import Work
from tests.planning.works import (
    MARKUP,
    hospital_work,
    markup_work,
    paper_work,
    planned,
    small_day,
    small_work,
    theatre_work,
    tiny_works,
)


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def book_of(work):
    return openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].render(work)))


class Page(HTMLParser):
    def __init__(self, work):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(FORMATS[".html"].render(work).decode())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_csv_has_the_mark_that_excel_needs_and_guards_text_but_not_numbers():
    content = csv_bytes([{"=a": "=1+1", "b": -5}, {"=a": "'@x", "c": float("nan")}, {"=a": "it's"}])
    assert content == b"\xef\xbb\xbf'=a,b,c\r\n'=1+1,-5,\r\n''@x,,\r\nit's,,\r\n"


def test_the_schedule_runs_room_by_room_with_the_lists_other_columns():
    work = small_work(C={"booked_room": "OR 2", "extra": (("Ward", "7"), ("Order", "X1"))})
    rows = csv_rows(FORMATS[".csv"].render(work))
    assert [row["Case"] for row in rows] == list("ABCD")
    assert rows[2] == {
        "Room": "OR 1", "Order": "3", "Start": "12:00", "End": "13:00", "Case": "C", "Duration (min)": "60",
        "Weight": "2", "Minutes late": "60", "Booked room": "OR 2", "Ward": "7", "Order (list)": "X1",
    }  # fmt: skip


def test_each_rooms_figures():
    first, second = room_rows(small_work().result)
    assert list(first.values()) == ["OR 1", "08:00", "12:00", 3, "08:00", "13:00", 60, 0, 92, 100]
    assert (second["Idle (min)"], second["Utilisation (%)"]) == (150, 38)


def test_the_workbook_has_a_summary_the_schedule_and_each_rooms_list():
    book = book_of(edits.take_off(small_work(A={"booked_room": "OR 2"}), "D").work)
    assert book.sheetnames == ["Summary", "Schedule", "Calls", "Taken off", "OR 1", "OR 2"]
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert (summary["Overtime"], summary["Weighted cost"]) == ("1 h", 120)
    assert "Move case A from OR 2 to OR 1, first, at 08:00." in summary
    on_time, late = book["Schedule"][3], book["Schedule"][4]
    assert [cell.value for cell in late[:5]] == ["OR 1", 3, datetime.time(12), datetime.time(13), "C"]
    assert late[0].fill.fgColor != on_time[0].fill.fgColor
    assert [row[3] for row in book["OR 1"].values][3:] == ["Case", "A", "B", "C"]
    assert book["Taken off"]["A2"].value == "D"


def test_the_workbook_keeps_text_as_text():
    work = markup_work()
    values = {cell for row in book_of(work)["Schedule"].values for cell in row}
    assert {"=1+1", "@B", "007", MARKUP, "+Plus", "=Ward", "-2+3", "<r>&</r>", "استئصال المرارة"} <= values
    with zipfile.ZipFile(io.BytesIO(FORMATS[".xlsx"].render(work))) as parts:
        assert not any(re.search(rb"<f[ >]|<hyperlink", parts.read(name)) for name in parts.namelist())


def test_any_room_name_gives_a_sheet_name_that_excel_accepts():
    rooms = ["A/B", "a:b", "Summary", "history", "'OR'", "???", "x" * 40, "x" * 41, "𠀀" * 20]
    assert sheet_names(rooms) == [
        "A B", "a b (2)", "Summary (2)", "history (2)", "OR", "Room", "x" * 31, "x" * 25 + " (2)", "𠀀" * 15
    ]  # fmt: skip


def test_the_sheet_is_self_contained_and_keeps_text_as_text():
    page = Page(markup_work())
    assert not {"script", "link", "img", "a", "i", "s", "r"} & set(page.tags)
    assert not {"src", "href"} & page.attributes
    assert {MARKUP, "<i>OR</i>/1", "<s>list</s>.csv", "<r>&</r>", "手術室 2"} <= set(page.texts)


def test_the_sheet_lists_every_case_and_those_taken_off():
    work = edits.take_off(hospital_work(60), "101").work
    page = Page(work)
    called = len(calls(against_booking(work).changes))
    assert page.tags.count("tbody") == len(work.cases) + 1 + called and page.tags.count("table") == 62
    assert "Taken off the day" in page.texts


def test_the_workbook_and_the_sheet_have_the_calls_to_make_and_say_when_they_were_issued():
    work = small_work(D={"surgeon": "S", "booked_room": "OR 1"}, B={"booked_room": "OR 1", "booked_start": 600})
    book, texts = book_of(work), Page(work).texts
    header, move, *others = book["Calls"].values
    assert header[:3] == ("Call", "About case", "Change") and header[4] == "Expected overtime saved (min)"
    assert move[:3] == ("S", "D", "Move case D from OR 1 to OR 2, first, at 08:00.") and move[3] == 100
    assert "Start case B in OR 1 at 10:10 instead of 10:00 (10 min later)." in [row[2] for row in others]
    assert {"Calls to make", "Expected overtime", *(row[2] for row in (move, *others))} <= set(texts)
    for lines in (texts, [row[0] for row in book["Summary"].values]):
        assert any(re.fullmatch(r"Issued \d{4}-\d\d-\d\d at \d\d:\d\d", str(line)) for line in lines)


def test_the_sheet_says_once_what_all_cases_share():
    work = small_work(**{name: {"extra": (("Site", "North"), ("Ward", name * 3)), "recovery": 20} for name in "ABCD"})
    text = " ".join(Page(work).texts)
    assert (text.count("North"), text.count("Recovery 20 min"), text.count("Ward")) == (1, 1, 4)


def test_a_plan_that_is_out_of_date_says_so():
    work = small_work().with_cases(())
    assert any(text.startswith("Out of date") for text in Page(work).texts)
    assert book_of(work)["Summary"]["A2"].value.startswith("Out of date")


@pytest.mark.parametrize("ending", FORMATS)
def test_every_format_takes_an_empty_day_and_plain_units_but_needs_a_plan(ending):
    assert FORMATS[ending].render(planned(replace(small_day(), cases=()), {}))
    assert FORMATS[ending].render(planned(replace(small_day(), plain_units=True), {"OR 1": "ABCD"}))
    with pytest.raises(InputError, match="Solve first"):
        FORMATS[ending].render(Work.of(small_day()))


def test_json_is_the_plan():
    assert json.loads(FORMATS[".json"].render(small_work())) == small_work().result.to_dict()


def test_the_terminal_gets_no_control_characters():
    text = plan_text(small_work(A={"procedure": "Hip\x1b[2J\nKnee"}).result)
    assert "Hip [2J Knee" in text and "12:00-13:00  C" in text and "1 h late" in text


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"date": "2027-01-12", "title": "x"}, "plan-2027-01-12.csv"),
        ({"title": "../a:b*<c>.XLSX"}, "plan-a-b-c.csv"),
        ({"title": "???"}, "plan.csv"),
    ],
)
def test_file_names_are_safe(changes, name):
    assert file_name(Work.new([], small_work().setup, **changes), ".csv") == name


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    path = tmp_path / "plan.csv"
    write_atomically(path, b"old")

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"new")
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


def test_the_sheet_shows_blocks_waits_and_what_each_case_needs():
    texts = Page(theatre_work()).texts
    assert {"waits for the C-arm until 11:15", "Assisted by S", "Needs C-arm", "Must start by 12:00"} <= set(texts)
    assert {"Prep 20 min", "Wrap-up 10 min", "Recovery 2 h", "Block", "Waiting", "Unavailable"} <= set(texts)
    assert any("blocked from 12:30 to 13:00" in text for text in texts)
    assert not {"Block", "Waiting", "Unavailable"} & set(Page(small_work()).texts)


def test_the_schedule_says_what_cases_wait_for_and_the_summary_how_resources_are_used():
    rows = csv_rows(FORMATS[".csv"].render(theatre_work()))
    assert [row["Waits for"] for row in rows] == ["", "the C-arm", "the room's block"]
    assert "waits for the C-arm until 11:15" in plan_text(theatre_work().result)
    summary = [row[:6] for row in book_of(theatre_work())["Summary"].values]
    assert ("C-arm", 1, 2, 1, 270, 1) in summary and ("Recovery beds", 2, 2, 2, 30, 0) in summary


@pytest.mark.parametrize("ending", FORMATS)
def test_a_plan_on_the_papers_model_is_published_as_such_with_the_rules_that_it_breaks(ending):
    work = paper_work()
    if ending == ".xlsx":
        text = str(list(book_of(work)["Summary"].values))
    else:
        text = " ".join(Page(work).texts) if ending == ".html" else FORMATS[ending].render(work).decode()
    assert "Planned on the paper's model" in text and "S has 2 cases at once at 08:00: A and B." in text
    assert not any(words in text for words in ("No plan can do better", "optimal", "Out of date", "Rooms at once"))


def test_a_day_with_any_mix_of_rules_is_published_with_every_case():
    for work in tiny_works(0, 20):
        assert set(work.day.case_by_id) <= set(Page(work).texts)
        assert book_of(work)["Schedule"].max_row - 1 == len(csv_rows(FORMATS[".csv"].render(work))) == len(work.cases)
