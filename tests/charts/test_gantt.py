import json
from dataclasses import replace
from itertools import combinations

import pytest
from plotly.graph_objects import Figure

from orsched import Block, Case, Day, Pin, Plan, Resource, Room, Slot
from orsched.charts import style
from orsched.charts.colours import colour_choices, colours_for
from orsched.charts.gantt import Whisker, clicked_case, gantt
from orsched.charts.labels import fitted, text_width
from orsched.charts.resource_use import resource_chart
from orsched.charts.timeline import rows_by_room, rows_by_surgeon
from orsched.model.metrics import resource_use
from orsched.planning import edits
from tests.planning.works import (
    MARKUP,
    hospital_work,
    markup_work,
    planned,
    small_day,
    small_work,
    theatre_work,
    tiny_works,
)


def layer(figure, name):
    return next(trace for trace in figure.to_dict()["data"] if trace["name"] == name)


def spans(trace):
    return [(start, start + length) for start, length in zip(trace["base"], trace["x"], strict=True)]


def test_plotly_accepts_every_layer():
    work = edits.pin(hospital_work(12, tight_surgeons=True), "101", "OR 1").work
    marks = {"selected": "102", "changed": ["103"], "whiskers": {"OR 1": Whisker(1200, 1000, "40% late", "a\nb")}}
    figure = gantt(work.day, work.plan, beside=(work.day, work.plan), **marks)
    assert {"Cases", "Overtime", "Pinned", "Moved", "Selected"} <= {
        trace.name for trace in Figure(figure.to_dict()).data
    }


def test_exactly_the_part_past_each_rooms_own_closing_is_hatched():
    day = replace(small_day(), rooms=(Room("OR 1", 480, 700), Room("OR 2", 480, 570)))
    figure = gantt(day, planned(day, {"OR 1": "ABC", "OR 2": "D"}).plan)
    assert spans(layer(figure, "Overtime")) == [(700, 710), (720, 780)]
    assert layer(figure, "Overtime")["marker"]["pattern"]["shape"] == "/"
    assert spans(layer(figure, "Turnover")) == [(600, 610), (710, 720)]
    assert layer(figure, "Closing time")["x"] == [700, 700, None, 570, 570, None]
    assert [text.split(";")[-1] for text in layer(figure, "Overtime of each row")["text"]] == ["<b>+1 h 20 min</b>"]


def test_times_are_clock_times_unless_the_day_has_plain_units():
    work = small_work()
    assert "08:00" in gantt(work.day, work.plan).layout.xaxis.ticktext
    plain = gantt(replace(work.day, plain_units=True), work.plan).layout
    assert "500" in plain.xaxis.ticktext and plain.annotations[0].text == "d = 720"


def test_a_click_names_the_case_and_hover_gives_its_details():
    work = small_work(C={"pin": Pin("OR 1"), "procedure": "Hip"})
    cases = layer(gantt(work.day, work.plan), "Cases")
    assert clicked_case([{"x": 1}, {"customdata": cases["customdata"][2]}]) == "C"
    assert clicked_case([]) is None
    for detail in ("Hip", "12:00–13:00", "1 h past closing, costing 120", "Pinned to OR 1"):
        assert detail in cases["hovertext"][2]


def test_no_users_text_reaches_plotly_as_markup():
    work = markup_work()
    data = json.dumps(gantt(work.day, work.plan, colour_by="surgeon").to_dict())
    assert "&lt;b&gt;Bold" in data
    assert not any(markup in data for markup in ("<b>Bold", "<i>", "$x$", "%{y}"))


def test_the_number_of_traces_does_not_grow_with_the_cases():
    work = hospital_work(40)
    assert len(gantt(work.day, work.plan).data) < 25


def test_plans_side_by_side_share_the_axis_the_rows_and_the_colours():
    work = hospital_work(4)
    fewer = [case for case in work.cases if case.booked_room == "OR 4"]
    other = replace(work.day, rooms=work.day.rooms[3:], cases=fewer), Plan(tuple(work.plan.by_room["OR 4"]))
    one, two = gantt(work.day, work.plan, beside=other), gantt(*other, beside=(work.day, work.plan))
    assert one.layout.xaxis == two.layout.xaxis and one.layout.yaxis == two.layout.yaxis
    assert layer(one, "Cases")["marker"]["color"][-1] == layer(two, "Cases")["marker"]["color"][-1]


def test_the_axis_reaches_a_whisker():
    work = small_work()
    figure = gantt(work.day, work.plan, whiskers={"OR 2": Whisker(900, name="Finish")})
    assert figure.layout.xaxis.range[1] > 900 and layer(figure, "Finish")["x"][:2] == [570, 900]


def test_a_whiskers_label_is_clear_of_the_closing_line():
    work = small_work()
    figure = gantt(work.day, work.plan, whiskers={"OR 2": Whisker(700, label="5% late")})
    assert layer(figure, "Risk")["x"] == [720]


def test_a_case_with_only_a_duration_is_labelled_with_it():
    work = small_work()
    assert any(text.endswith("1 h 40 min") for text in layer(gantt(work.day, work.plan), "Details")["text"])


def test_a_team_gets_a_lane_for_each_room_that_it_runs():
    work = hospital_work(12, tight_surgeons=True)
    rows = rows_by_surgeon(work.day, work.plan)
    assert max(row.lanes for row in rows) > 1
    assert all(row.lanes <= work.day.surgeon(row.name).rooms_at_once for row in rows)
    for one, two in combinations([bar for row in rows for bar in row.bars], 2):
        assert one.lane != two.lane or one.slot.end <= two.slot.start


def test_a_double_booking_hides_neither_case():
    plan = Plan((Slot("A", "OR 1", 480, 600), Slot("B", "OR 1", 500, 600)))
    assert [(row.top, row.lanes) for row in rows_by_room(small_day(), plan)] == [(0, 2), (2, 1)]


def test_a_day_with_no_cases_is_drawn():
    assert layer(gantt(Day([Room("OR 1", 480, 960)], []), Plan(())), "Cases")["x"] == []


def test_colours_follow_the_first_field_that_tells_cases_apart():
    cases = [Case(str(at), 5, weight=at, specialty="Eye", surgeon=f"S{at}") for at in range(1, 21)]
    assert colour_choices(cases) == ["surgeon", "weight"]
    assert list(colours_for(cases[:2]).legend) == ["S1", "S2"]
    crowded = colours_for(cases)
    assert not crowded.legend and crowded.detail(cases[-1]) == "S20"
    by_weight = colours_for(cases, "weight")
    assert next(iter(by_weight.legend)) == "Weight 1–4" and by_weight.fill["20"] == style.RAMP[-1]


@pytest.mark.parametrize("text", ["Laparoscopic cholecystectomy", "腹腔鏡下胆嚢摘出術", "WWWWWWWW", "استئصال المرارة"])
def test_a_label_is_cut_to_its_room(text):
    assert all(text_width(fitted(text, room, 11), 11) <= room for room in range(200))
    assert fitted(text, 400, 11) == text and "…" in fitted(text, 60, 11)


def test_rooms_show_their_blocks_and_each_gap_says_what_it_waits_for():
    work = theatre_work()
    figure = Figure(gantt(work.day, work.plan).to_dict())
    assert spans(layer(figure, "Block")) == [(480, 780)] and spans(layer(figure, "Unavailable")) == [(750, 780)]
    assert spans(layer(figure, "Waiting")) == [(480, 675), (745, 750)]
    assert {"waits for the C-arm until 11:15", "kept for Bones from 08:00 to 13:00"} <= set(
        layer(figure, "Reasons")["text"]
    )
    assert spans(layer(figure, "Prep and wrap-up")) == [(480, 500), (650, 660)]
    for detail in ("Assisted by S", "Needs C-arm", "Recovery 30 min", "Must start by 12:00", "until 11:15"):
        assert detail in layer(figure, "Cases")["hovertext"][1]


def test_a_day_of_rooms_and_surgeons_alone_has_no_further_marks():
    work = small_work(A={"surgeon": "S"}, D={"surgeon": "S"})
    assert not any(row.stretches for row in rows_by_room(work.day, work.plan))


def test_a_surgeons_row_shows_when_she_operates_assists_and_is_away():
    work = theatre_work()
    row = rows_by_surgeon(work.day, work.plan)[0]
    assert [(bar.start, bar.end, bar.assisting) for bar in row.bars] == [(500, 650, False), (675, 735, True)]
    assert [(one.start, one.end, one.texts[0]) for one in row.stretches] == [(840, 960, "away from 14:00 on")]


def test_the_view_by_resource_sets_use_against_capacity():
    work = theatre_work()
    figure = Figure(resource_chart(work.day, work.plan).to_dict())
    assert figure.layout.yaxis.ticktext == ("<b>C-arm</b><br>peak 1 of 1", "<b>Recovery beds</b><br>peak 2 of 2")
    assert list(layer(figure, "All in use")["hovertext"]) == [
        "08:00–11:15: 1 of 1<br>case A",
        "11:15–12:30: 1 of 1<br>case B",
        "12:15–12:45: 2 of 2<br>cases A and B",
    ]
    short = resource_chart(replace(work.day, recovery_beds=1), work.plan)
    assert layer(short, "Over capacity")["hovertext"] == ["12:15–12:45: 2 of 1<br>cases A and B"]


def test_the_names_in_blocks_and_resources_stay_text():
    rooms = [Room("X", 480, 960), Room("Y", 480, 960, blocks=[Block(800, None, (MARKUP,))])]
    day = Day(rooms, [Case(name, 150, needs=[MARKUP]) for name in "AB"], resources=[Resource(MARKUP)])
    plan = planned(day, {"X": "A", "Y": "B"}).plan
    for figure in (gantt(day, plan), resource_chart(day, plan)):
        data = json.dumps(figure.to_dict())
        assert "&lt;b&gt;Bold" in data and not any(markup in data for markup in ("<b>Bold", "$x$", "%{y}"))


def test_under_any_rules_words_cover_no_case_and_use_stays_within_capacity():
    for work in tiny_works(0, 60):
        for row in (*rows_by_room(work.day, work.plan), *rows_by_surgeon(work.day, work.plan)):
            for start, end in (one.free for one in row.stretches):
                assert not any(start < bar.end and bar.start < end for bar in row.bars)
        for pool, uses in resource_use(work.day, work.plan).items():
            held = sum(end - begin for _, (_, begin, end) in work.day.constraints.users[pool])
            assert sum(len(use.cases) * (use.end - use.start) for use in uses) == held
            assert all(len(use.cases) <= use.capacity for use in uses)
