import csv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from orsched.generated.samples import SAMPLES, load_sample
from orsched.planning.work_file import save_work
from tests.planning.works import theatre_work

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
LIST = "id,duration,weight\nA,300,3\nB,240,1\nC,240,2\nD,270,1\n"
MARKUP = """id,procedure,surgeon,duration,room
=1+1,<b>Bold</b> **repair** $x$,[A](b) :red[C],600,OR 1
@B,Plain & simple,+Plus,30,OR 1
"""


def as_file(text, name="list.csv"):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def test_the_whole_answer_shows_without_scrolling(visit):
    page = visit().page
    expect(page.locator(".board [role=group] .name")).to_have_count(12)
    for part in (
        page.get_by_test_id("stMetric").last,
        page.get_by_text("Against the booking:"),
        page.locator(".board"),
    ):
        expect(part).to_be_in_viewport(ratio=1)


@pytest.mark.skipif(not AXE.exists(), reason="axe-core comes with `make lint-js`, which needs npm.")
def test_axe_finds_no_fault_in_the_first_screen(visit):
    page = visit().page
    page.evaluate(AXE.read_text("utf-8"))
    # The uploader's markup is Streamlit's own.
    faults, bars = page.evaluate("""async () => {
        const names = "label-content-name-mismatch", rules = { [names]: { enabled: true } };
        const found = await axe.run({ exclude: '[data-testid="stFileUploaderDropzone"]' }, { rules });
        const faults = found.violations.map((rule) => [rule.id, rule.nodes[0].html]);
        return [faults, found.passes.find((rule) => rule.id === names).nodes.length];
    }""")
    assert faults == [] and bars >= 49


def test_forty_rooms_show_without_scrolling(visit):
    cases = "".join(f"{at},{100 + at % 30},OR {1 + at % 40}\n" for at in range(160))
    page = visit().upload(as_file(f"id,duration,room\n{cases}")).finish_job().page
    rooms = page.locator(".board [role=group] .name")
    expect(rooms).to_have_count(40)
    expect(rooms.last).to_be_in_viewport(ratio=1)


def test_long_cases_keep_their_labels_beside_the_panel_on_a_tablet(visit):
    visitor = visit(viewport={"width": 820, "height": 1100}).choose("Adjust a case", "Case 115")
    expect(visitor.page.locator(".st-key-panel")).to_be_visible()
    expect(visitor.page.locator('[data-case="144"]', has_text="Breast reconstruction")).to_be_visible()


def test_upload_change_pc_solve_see_the_overtime_and_download(visit):
    visitor = visit().upload(as_file(LIST)).finish_job()
    visitor.fill("Rooms", 2).fill("Turnover", 0).fill("Pc", 0.6)
    expect(visitor.page.get_by_text("Out of date")).to_be_visible()
    visitor.click("Solve").finish_job()

    # 1,050 minutes in two rooms of 480 leave at least 90 over, and cases of weight 1 can take them all.
    expect(visitor.figure("Overtime")).to_have_text("1 h 30 min")
    expect(visitor.page.get_by_text("No plan can do better", exact=False).first).to_be_visible()
    expect(visitor.page.locator(".board .case .past").first).to_be_attached()
    expect(visitor.field("Pc")).to_have_value("0.6")
    with visitor.download("Download the schedule").open(encoding="utf-8-sig") as file:
        assert sorted(row["Case"] for row in csv.DictReader(file)) == list("ABCD")

    visitor.upload(as_file("", "empty.csv"))
    expect(visitor.page.get_by_test_id("stAlert")).to_contain_text("empty")
    expect(visitor.figure("Overtime")).to_have_text("1 h 30 min")


def test_markup_in_a_list_is_shown_literally(visit):
    visitor = visit().upload(as_file(MARKUP, "*list*.csv")).finish_job()
    page = visitor.page
    expect(page.get_by_test_id("stSidebar")).to_contain_text("*list*.csv")
    expect(page.locator(".board")).to_contain_text("<b>Bold</b> **repair** $x$")
    page.get_by_text("1 surgeon cannot finish").click()
    expect(page.get_by_text("[A](b) :red[C] has 10 h of cases")).to_be_visible()
    visitor.click("By surgeon").choose("Adjust a case", "=1+1")
    expect(page.locator(".board [role=group] .name")).to_have_text(["+Plus", "[A](b) :red[C]"])
    expect(page.locator(".st-key-panel")).to_contain_text("<b>Bold</b> **repair** $x$ · [A](b) :red[C]")
    assert "'=1+1" in visitor.download("Download the schedule").read_text(encoding="utf-8-sig")
    visitor.click("Take off the day")
    expect(page.get_by_test_id("stToast").filter(has_text="Took case =1+1 off the day")).to_be_visible()
    expect(page.get_by_text("Case =1+1 · <b>Bold</b> **repair** $x$ · [A](b) :red[C] · 10 h")).to_be_visible()


def test_a_gap_says_what_it_waits_for_and_resources_have_their_own_view(visit):
    visitor = visit().click("Save or open")
    page = visitor.page
    visitor.upload(as_file(save_work(theatre_work()).decode(), "work.json"), page.get_by_test_id("stPopoverBody"))
    for words in ("waits for the C-arm until 11:15", "kept for Bones"):
        expect(page.locator(".board .reason", has_text=words)).to_be_in_viewport()
    assert visitor.button("Redo").bounding_box()["y"] == visitor.button("Add a case").bounding_box()["y"]
    visitor.click("By resource")
    expect(page.locator(".st-key-resources .ytick")).to_contain_text(["C-arm", "Recovery beds"])


def test_a_move_is_refused_and_another_is_taken_with_a_click(visit):
    booked = "id,duration,room\nA,400,OR 1\nB,200,OR 1\nC,60,OR 2\n"
    visitor = visit().upload(as_file(booked)).finish_job()
    case = visitor.page.locator('[data-case="B"]')
    expect(case).to_have_attribute("data-in-room", "OR 2")
    visitor.tab("Changes").click("Refuse").finish_job()
    expect(case).to_have_attribute("data-in-room", "OR 1")
    expect(visitor.figure("Overtime")).to_have_text("2 h")
    for moves, overtime in (("1 move:", "0 min"), ("0 moves:", "2 h")):
        visitor.take_plan(moves)
        expect(visitor.figure("Overtime")).to_have_text(overtime)
    visitor.take_plan("Least cost")
    expect(visitor.figure("Overtime")).to_have_text("0 min")


def test_an_error_from_a_control_far_down_the_page_is_in_view(visit):
    cases = "".join(f"{at},100,OR {1 + at % 12}\n" for at in range(24))
    visitor = visit().upload(as_file(f"id,duration,room\n{cases}")).finish_job().fill("Rooms", 8).click("Solve")
    visitor.finish_job().tab("Changes").button("Refuse").last.click()
    expect(visitor.figure("Overtime")).not_to_be_in_viewport()
    expect(visitor.page.get_by_test_id("stAlert").filter(has_text="cannot stay as booked")).to_be_in_viewport()


def test_a_new_browser_gets_from_its_files_to_a_printed_sheet_in_six_clicks(visit):
    visitor, sample = visit(), SAMPLES["day_surgery"]
    page = visitor.page
    page.evaluate("""() => {
        window.clicks = 0;
        window.printed = [];
        addEventListener("click", (event) => { window.clicks += event.isTrusted }, true);
        document.addEventListener("load", ({ target }) => {
            const frame = target.contentWindow;
            if (frame) frame.print = () => printed.push(frame.document.body.textContent);
        }, true);
    }""")
    dropped = [sample.setup_path, sample.path]
    for path in dropped:
        visitor.upload(path).finish_job()
    visitor.click("Publish").click("Print the sheet")
    page.wait_for_function("printed.length")
    assert len(dropped) + page.evaluate("clicks") + 1 <= 6  # one confirms the layout, and one is in the print dialog

    visitor.go("Rules")  # which must not print again
    (sheet,) = page.evaluate("printed")
    day = load_sample("day_surgery")
    assert all(case.id in sheet for case in day.cases)
    assert f"open {day.time_text(day.rooms[0].open)} to {day.time_text(day.rooms[0].close)}" in sheet
