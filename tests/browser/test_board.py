"""Dragging on the board. OR 1 runs A, B and C, which is an hour late; OR 2 runs D."""

import re

import pytest
from playwright.sync_api import expect

from orsched.planning.work_file import save_work
from tests.planning.works import hospital_work, markup_work, small_work

KEEP_FORESEEN = """value => {
    window.foreseen = [];
    new MutationObserver(() => foreseen.push(value.dataset.foreseen)).observe(value, {attributes: true});
}"""


def box_of(locator):
    """A redraw can replace the element just as it is being measured."""
    return next(filter(None, (locator.bounding_box() for _ in range(20))))


class Board:
    def __init__(self, visitor, work):
        self.visitor, self.page = visitor, visitor.page
        file = {"name": "work.json", "mimeType": "application/json", "buffer": save_work(work)}
        visitor.click("Save or open").upload(file, self.page.get_by_test_id("stPopoverBody"))
        expect(self.page.locator(".board [data-room]")).to_have_count(len(work.day.rooms))
        visitor.settle()
        self.note = self.page.locator(".board").get_by_role("status")
        self.overtime = visitor.figure("Overtime")

    def case(self, case_id):
        return self.page.locator(f'[data-case="{case_id}"]')

    def on(self, case_id, share=0.5):
        """The point so far along the case."""
        box = box_of(self.case(case_id).locator(".fill"))
        return box["x"] + share * box["width"], box["y"] + box["height"] / 2

    def at(self, room, time):
        box, chart = box_of(self.page.locator(f'[data-room="{room}"] .track')), self.page.locator(".chart")
        first, last = (int(chart.get_attribute(name)) for name in ("data-from", "data-to"))
        return box["x"] + box["width"] * (time - first) / (last - first), box["y"] + box["height"] / 2

    def middle_of(self, selector):
        box = box_of(self.page.locator(selector))
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def carry(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)

    def drag(self, start, end):
        self.carry(start, end)
        self.page.mouse.up()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def expect_at(self, case_id, room, start):
        expect(self.case(case_id)).to_have_attribute("data-in-room", room)
        expect(self.case(case_id)).to_have_attribute("data-start", str(start))


@pytest.fixture
def board(visit):
    return lambda work=None, **options: Board(visit(**options), work or small_work())


def test_the_mouse_moves_swaps_holds_resizes_and_takes_off_and_each_drop_is_one_undo(board):
    board = board()
    expect(board.case("B")).to_contain_text("10:10–11:50")
    board.carry(board.on("C"), board.at("OR 2", 590))
    expect(board.note).to_contain_text(re.compile(r"1 h less overtime \(.* less expected\)"))
    expect(board.note).to_contain_text("OR 2, 09:40–10:40")
    expect(board.page.locator('[data-room="OR 2"] .best')).to_have_text("1")
    expect(board.overtime).to_have_text("1 h")
    board.overtime.evaluate(KEEP_FORESEEN)
    board.page.mouse.up()
    board.expect_at("C", "OR 2", 580)
    expect(board.overtime).to_have_text("0 min")
    assert board.page.evaluate("window.foreseen") == ["0 min", None]

    board.drag(board.on("A"), board.on("D"))
    board.expect_at("A", "OR 2", 480)
    board.expect_at("D", "OR 1", 480)
    board.drag(board.on("C"), board.at("OR 2", 680))
    board.expect_at("C", "OR 2", 650)
    board.drag(board.on("A"), board.middle_of(".tray"))
    expect(board.page.locator(".tray [data-case]")).to_have_text("A")
    board.expect_at("C", "OR 2", 650)
    board.drag(board.middle_of(".chip"), board.at("OR 2", 482))
    board.expect_at("A", "OR 2", 480)
    board.drag(board.on("D", 0.99), board.at("OR 1", 600))
    board.expect_at("B", "OR 1", 610)

    for _ in range(5):
        board.visitor.settle().click("Undo")
    board.expect_at("C", "OR 2", 580)
    board.visitor.click("Undo")
    board.expect_at("C", "OR 1", 720)


def test_a_drop_that_breaks_a_rule_springs_back_with_the_reason(board):
    board = board(small_work(C={"rooms": ("OR 1",)}, D={"position": "first"}))
    board.carry(board.on("C"), board.at("OR 2", 590))
    expect(board.page.locator('[data-room="OR 2"].closed')).to_contain_text("It can only go in OR 1.")
    board.page.mouse.up()
    expect(board.note).to_have_text("Case C cannot go in OR 2. It can only go in OR 1.")
    board.drag(board.on("B"), board.on("D", 0.1))
    expect(board.note).to_contain_text("case D must be first")
    expect(board.page.locator(".ghost, .closed, .landing")).to_have_count(0)
    board.expect_at("B", "OR 1", 610)


def test_a_finger_drags_and_taps_on_a_tablet(board):
    board = board(viewport={"width": 820, "height": 1100}, has_touch=True)
    screen = board.page.context.new_cdp_session(board.page)
    (x, y), (to_x, to_y) = board.on("C"), board.at("OR 2", 590)
    for step in range(5):
        finger = {"x": x + (to_x - x) * step / 4, "y": y + (to_y - y) * step / 4}
        screen.send(
            "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [finger]}
        )
    expect(board.note).to_contain_text("1 h less overtime")
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    board.expect_at("C", "OR 2", 580)
    board.page.touchscreen.tap(*board.on("B"))
    expect(board.page.locator(".st-key-panel")).to_contain_text("Case B")


def test_the_keyboard_alone_does_all_that_the_mouse_does(board):
    board = board()
    board.visitor.button("Start the day").focus()
    board.press("Tab")
    expect(board.page.get_by_role("button", name="Case A OR 1, 08:00–10:00")).to_be_focused()
    board.press("ArrowRight", "ArrowRight", "Space", "ArrowDown", "Escape", "Space", "ArrowDown")
    expect(board.note).to_contain_text("1 h less overtime")
    board.press("Space")
    board.expect_at("C", "OR 2", 580)
    for keys, room, start in (
        (["Space", "ArrowLeft"], "OR 2", 480),
        (["Space", "Shift+ArrowRight", "Shift+ArrowRight"], "OR 2", 490),
    ):
        expect(board.case("C")).to_be_focused()
        board.press(*keys, "Enter")
        board.expect_at("C", room, start)
    board.press("+", "Enter")
    board.expect_at("D", "OR 2", 565)
    board.press("Delete", "Enter")
    expect(board.page.locator(".tray [data-case]")).to_be_focused()
    board.press("Space")
    expect(board.page.locator(".best")).to_have_count(2)
    board.press("b", "Enter")
    board.expect_at("C", "OR 2", 580)
    board.press("Enter")
    expect(board.page.locator(".st-key-panel")).to_contain_text("Case C")


def test_pointing_lights_the_surgeons_cases_and_the_axis_zooms_and_stays_in_view(board):
    work = hospital_work(44)
    board, case = board(work), work.day.case_by_id[work.plan.by_room["OR 2"][0].id]
    board.page.mouse.move(*board.on(case.id))
    expect(board.page.locator(".tip")).to_contain_text(case.procedure)
    lit = board.page.locator(".lit").evaluate_all("cases => cases.map(one => one.dataset.case)")
    assert sorted(lit) == sorted(one.id for one in work.day.lists[case.surgeon]) and len(lit) > 1

    width = box_of(board.case(case.id))["width"]
    board.page.get_by_role("button", name="Zoom in").click()
    board.visitor.settle()
    assert box_of(board.case(case.id))["width"] > 1.4 * width
    board.page.locator(".scroller").evaluate("scroller => scroller.scrollTo(9999, 9999)")
    expect(board.page.locator('[data-room="OR 44"] .name')).to_be_in_viewport()
    assert box_of(board.page.locator(".axis"))["y"] == box_of(board.page.locator(".scroller"))["y"]


def test_markup_stays_text_in_hand_and_in_the_tray(board):
    board = board(markup_work())
    board.page.mouse.move(*board.on("=1+1"))
    expect(board.page.locator(".tip")).to_contain_text("<b>Bold</b> **repair** $x$ &amp;")
    board.drag(board.on("007"), board.on("=1+1", 0.1))
    expect(board.note).to_contain_text("Moved case 007 to <i>OR</i>/1")
    board.drag(board.on("=1+1"), board.middle_of(".tray"))
    expect(board.page.locator(".chip")).to_contain_text("<b>Bold</b>")
    expect(board.page.locator(".board i")).to_have_count(0)
