import json

from playwright.sync_api import expect

ROW_HEIGHT = 33


def type_in_table(visitor, row, column, text):
    """The table is a canvas, so it is driven by the keyboard."""
    page = visitor.page
    page.get_by_test_id("stDataFrame").click(position={"x": 30, "y": ROW_HEIGHT * (row + 1.5)})
    for at in range(column + 1):
        if at:
            page.keyboard.press("ArrowRight")
        expect(page.get_by_test_id(f"glide-cell-{at}-{row}")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Enter")
    page.locator("#portal textarea").fill(text)
    visitor.settle()  # the grid takes the text a moment after it is typed
    with visitor.editing_a_table():
        page.keyboard.press("Enter")


def test_rooms_are_edited_in_the_table_and_saved_as_a_set_up(visit):
    visitor = visit("rules")
    type_in_table(visitor, 5, 0, "Main")
    type_in_table(visitor, 1, 3, "06:00")
    expect(visitor.page.get_by_test_id("stAlert")).to_contain_text("must be after the opening time")
    type_in_table(visitor, 1, 3, "19:00")
    type_in_table(visitor, 3, 2, "09:00")
    visitor.click("Undo").click("Save or open the set-up")
    saved = visitor.download("Save the set-up")
    rooms = json.loads(saved.read_bytes())["rooms"]
    assert (rooms[5]["name"], rooms[1]["close"], rooms[3]["open"]) == ("Main", 1140, 480)

    other = visit("rules").click("Save or open the set-up")
    other.upload({"name": "set-up.json", "mimeType": "application/json", "buffer": saved.read_bytes()})
    other.click("Solve").finish_job()
    expect(other.page.locator("[data-room] .name").nth(5)).to_have_text("Main")


def test_a_resource_is_added_in_the_last_row_and_given_to_a_specialty(visit):
    visitor = visit("rules").tab("Resources")
    page, table = visitor.page, visitor.page.get_by_test_id("stDataFrame")
    table.click(position={"x": 90, "y": ROW_HEIGHT * 1.5})
    page.locator("#portal textarea").fill("C-arm")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Needed today")).to_contain_text("C-arm, 0 cases")
    visitor.settle()
    table.click(position={"x": 700, "y": ROW_HEIGHT * 1.5})
    expect(page.get_by_test_id("glide-cell-1-0")).to_have_text("C-arm")
    expect(page.get_by_test_id("glide-cell-6-0")).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Enter")
    page.get_by_role("option", name="Urology").click()
    visitor.tab("Resources")  # a click elsewhere ends the edit
    expect(page.get_by_text("Needed today")).to_contain_text("C-arm, 9 cases")
    saved = json.loads(visitor.click("Save or open the set-up").download("Save the set-up").read_bytes())
    assert saved["standing_needs"] == [{"resource": "C-arm", "specialties": ["Urology"]}]
