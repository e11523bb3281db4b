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
    page.keyboard.press("Enter")
    visitor.settle()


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
    expect(other.page.locator(".st-key-gantt .ytick").nth(5)).to_have_text("Main")
