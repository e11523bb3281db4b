from dataclasses import replace

import pytest

from orsched import Day, Pin, Plan, Room
from orsched.charts.colours import colours_for
from orsched.charts.labels import text_width, timed_label
from orsched.charts.timeline import rows_by_room, rows_by_surgeon
from orsched.export import svg
from orsched.export.drawing import Marks, Scale, draw
from orsched.model import Case
from orsched.model.timing import timed
from tests.planning.works import markup_work, planned, small_day, small_work, theatre_work


def drawn(day, plan, rows=rows_by_room, marks=None):
    return draw(day, plan, rows(day, plan), colours_for(day.cases), Scale(1000, 40, 12), marks)


def spans(drawing, kind):
    first, last = drawing.span
    parts = [part for track in drawing.tracks for shape in track.shapes for part in shape.parts]
    boxes = [box for box in (*parts, *(box for track in drawing.tracks for box in track.boxes)) if box.kind == kind]
    return [tuple(round(first + x * (last - first) / 100) for x in (box.x, box.x + box.width)) for box in boxes]


def test_exactly_the_part_past_each_rooms_own_closing_is_hatched():
    day = replace(small_day(), rooms=(Room("OR 1", 480, 700), Room("OR 2", 480, 570)))
    drawing = drawn(day, planned(day, {"OR 1": "ABC", "OR 2": "D"}).plan)
    assert spans(drawing, "past") == [(700, 710), (720, 780)] and spans(drawing, "turnover") == [(600, 610), (710, 720)]
    assert [[words.text for words in track.words] for track in drawing.tracks] == [["+1 h 20 min"], []]


def test_blocks_waits_prep_and_absences_are_drawn():
    work = theatre_work()
    drawing = drawn(work.day, work.plan)
    assert spans(drawing, "kept") == [(480, 780)] and spans(drawing, "blocked") == [(750, 780)]
    assert (480, 675) in spans(drawing, "wait") and spans(drawing, "prep") == [(480, 500), (650, 660)]
    by_surgeon = drawn(work.day, work.plan, rows_by_surgeon)
    assert spans(by_surgeon, "blocked") == [(840, 960)]
    assert svg.chart(by_surgeon, interactive=True).count('data-case="B"') == 1


def test_the_now_line_and_each_cases_state_are_drawn_and_in_the_legend():
    work = small_work(C={"pin": Pin("OR 1")})
    drawing = drawn(work.day, work.plan, marks=Marks("D", {"C"}, now=630, started={"A", "B"}, finished={"A"}))
    states = [shape.states for track in drawing.tracks for shape in track.shapes]
    assert states == [["finished"], ["started"], ["pinned", "moved"], ["selected"]]
    assert drawing.now.x == 50 and "Now 10:30" in svg.chart(drawing)
    assert all(name in svg.legend([drawing]) for name in ("Pinned", "Moved", "Started", "Finished", "Closing 12:00"))


def test_a_short_finished_case_keeps_its_id_rather_than_its_tick():
    day = Day([Room("OR 1", 480, 960)], [Case("101", 15), Case("102", 200)])
    (track,) = drawn(
        day, timed(day, {"OR 1": ["101", "102"]}, {"101": 0, "102": 1}), marks=Marks(finished={"101", "102"})
    ).tracks
    assert [(shape.label.head, shape.badges) for shape in track.shapes] == [("101", []), ("102", ["finished"])]


@pytest.mark.parametrize("rows", [rows_by_room, rows_by_surgeon])
def test_users_text_stays_text_and_a_day_with_no_cases_is_drawn(rows):
    work = markup_work()
    drawing = drawn(work.day, work.plan, rows)
    markup = svg.chart(drawing, interactive=True) + svg.legend([drawing])
    assert "&lt;b&gt;Bold" in markup and not any(raw in markup for raw in ("<b>", "<i>", ', "'))
    assert "08:00" in svg.chart(drawn(Day([Room("OR 1", 480, 960)], []), Plan(()), rows))


@pytest.mark.parametrize("most_lines", [1, 2, 3])
def test_a_label_keeps_to_its_room_and_gives_the_time_before_the_detail(most_lines):
    for room in range(300):
        head, lines = timed_label("12", ("08:00–09:30", "08:00"), "Hip replacement", room, 10, most_lines)
        assert len(lines) <= most_lines
        assert all(text_width(line, 10) <= room for line in (head + lines[0], *lines[1:]))
        assert "08:00" in " ".join(lines) or "Hip" not in " ".join(lines)
    assert " ".join(lines).strip() == "08:00–09:30 Hip replacement"
