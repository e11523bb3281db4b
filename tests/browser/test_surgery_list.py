import csv
from pathlib import Path

from playwright.sync_api import expect

from orsched.ui.text import plain

LISTS = Path(__file__).parents[1] / "intake" / "lists"


def select_cell(visitor, row, column, first_x):
    """The table is a canvas, so it is driven by the keyboard from a click in its first column."""
    page = visitor.page
    page.get_by_test_id("stDataFrame").first.click(position={"x": first_x, "y": 34 * (row + 1.5)})
    selected = page.get_by_test_id("stDataFrame").first.locator("td[aria-selected=true]")
    for _ in range(column):
        before = selected.get_attribute("data-testid")
        page.keyboard.press("ArrowRight")
        expect(selected).not_to_have_attribute("data-testid", before)


def type_in_cell(visitor, row, column, text, first_x):
    select_cell(visitor, row, column, first_x)
    visitor.page.keyboard.press("Enter")
    box = visitor.page.locator("#portal textarea")
    expect(box).to_be_focused()
    box.fill(text)
    visitor.settle()  # the grid takes the text a moment after it is typed
    with visitor.editing_a_table():
        box.press("Enter")


def listed(visitor, *headers):
    with visitor.download("Download CSV").open(encoding="utf-8-sig", newline="") as file:
        return [[row[header] for header in headers] for row in csv.DictReader(file)]


def test_bad_rows_are_mended_and_cases_edited(visit):
    visitor = visit("surgery_list").upload(LISTS / "two_bad_rows.csv", confirm=False)
    page = visitor.page
    expect(page.get_by_text("2 rows cannot be used")).to_be_visible()
    type_in_cell(visitor, 0, 3, "1:15", first_x=20)
    expect(page.get_by_text("1 row cannot be used")).to_be_visible()
    select_cell(visitor, 0, 4, first_x=20)
    with visitor.editing_a_table():
        page.keyboard.press("Space")
    visitor.click("Load 3 cases").finish_job()
    expect(visitor.figure("Last finish")).to_have_text("11:00")

    visitor.open("surgery_list")
    type_in_cell(visitor, 0, 4, "soon", first_x=60)
    expect(page.get_by_role("tabpanel", name="Cases").get_by_test_id("stAlert")).to_contain_text(
        "Row 1, case A, column Duration (min): 'soon'"
    )
    type_in_cell(visitor, 0, 4, "2h", first_x=60)
    page.get_by_test_id("stDataFrame").first.click(position={"x": 60, "y": 33 * 4.5})  # the row for a new case
    visitor.settle()
    page.keyboard.press("Escape")
    select_cell(visitor, 0, 0, first_x=60)  # a click on the selected cell would open it
    visitor.settle()
    type_in_cell(visitor, 3, 4, "20", first_x=60)
    page.get_by_test_id("stDataFrame").first.click(position={"x": 15, "y": 33 * 2.5})
    with visitor.editing_a_table():
        page.get_by_role("button", name="Delete row(s)").click()
    assert listed(visitor, "Case", "Duration (min)") == [["A", "120"], ["C", "45"], ["1", "20"]]


def test_pasted_rows_a_sample_with_dates_a_generator_and_the_template(visit):
    visitor = visit("surgery_list").click("Paste rows")
    page = visitor.page
    page.get_by_role("dialog").locator("textarea").fill("Case\tMinutes\n**A**\t90\n")
    visitor.click("Read the rows").click("Load 1 case").finish_job()
    expect(visitor.figure("Last finish")).to_have_text("09:30")

    visitor.go("Surgery list").click("Pick a sample").click("One week").finish_job().go("Surgery list")
    visitor.choose("Date", "2027-01-14")
    assert {date for (date,) in listed(visitor, "Date")} == {"2027-01-14"}

    visitor.click("Generate a list")
    page.get_by_text("The paper's generator").click()
    visitor.settle().fill("Cases (N)", 5).click("Generate").finish_job().go("Surgery list")
    assert len(listed(visitor, "Duration (units)")) == 5

    visitor.upload({"name": "template.xlsx", "mimeType": "", "buffer": visitor.download("Excel").read_bytes()})
    expect(page.get_by_text("This file has none of the day's cases")).to_be_visible()
    expect(visitor.click("Replace the day").finish_job().figure("Late rooms")).to_have_text("0 of 3")


def test_a_case_waits_for_equipment_that_the_list_names(visit, tmp_path):
    (path := tmp_path / "equipment.csv").write_text(
        "Case,Pinned room,Start,Minutes,Equipment,Status\n"
        "A,OR 1,07:00,90,C-arm,\nB,OR 2,07:00,90,C-arm; Laser,\nC,OR 2,09:00,30,,Cancelled\n"
    )
    visitor = visit().upload(path, confirm=False)
    page = visitor.page
    expect(visitor.field(plain("C-arm (2 cases)"))).to_have_value("1")
    visitor.fill(plain("Laser (1 case)"), 2).click("Load 2 cases").finish_job()
    expect(visitor.figure("Last finish")).to_have_text("11:00")
    expect(page.get_by_text("waits for the C-arm until 09:30").first).to_be_attached()

    account = page.get_by_text("3 rows in the file: 2 cases planned, 1 left out (1 cancelled).")
    page.reload()
    expect(account).to_be_visible()
    visitor.settle().click("Open at 07:00, as booked").finish_job()
    expect(visitor.figure("Last finish")).to_have_text("10:00")
