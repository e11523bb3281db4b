"""A morning. As published, OR 1 runs A 08:00-10:00, B 10:10-11:50 and C 12:00-13:00; OR 2 runs D to 09:30."""

from playwright.sync_api import expect

from tests.browser.test_board import Board
from tests.planning.works import small_work


def test_a_morning_with_an_overrun_a_cancellation_and_an_emergency(visit):
    visitor = visit()
    board, page = Board(visitor, small_work()), visitor.page
    dialog = page.get_by_role("dialog")

    def sheet(publish=None):
        visitor.click("Publish")
        text = (visitor.click(publish) if publish else visitor).download("Sheet as HTML").read_text("utf-8")
        visitor.settle().page.keyboard.press("Escape")
        visitor.settle()
        return text

    def record(label, case_id):
        page.locator(f".st-key-room-{label}-{case_id} button").click()
        visitor.settle()

    assert "revision" not in sheet()
    visitor.click("Start the day").click("Start")
    record("Start", "A")
    record("Start", "D")
    visitor.fill("Time now", "9:35")
    record("Finish", "D")
    visitor.fill("Time now", "10:05")
    expect(page.locator(".board")).to_contain_text("Now 10:05")
    expect(page.locator(".st-key-room-Finish-A")).to_contain_text("until 10:36")
    expect(visitor.click("The day").field("Notice (min)")).to_have_value("60")
    page.keyboard.press("Escape")
    board.expect_at("B", "OR 1", 646)

    board.case("C").click()
    visitor.settle().page.locator(".st-key-panel").get_by_role("button", name="Cancel").click()
    expect(board.case("C").and_(page.locator("[data-start]"))).to_have_count(0)

    visitor.settle().click("Re-plan").finish_job()
    dialog.get_by_role("button", name="Use this").last.click()
    board.expect_at("B", "OR 2", 610)

    visitor.settle().click("Add an emergency").fill("Patient", "Patient Zeta").fill("Case id", "E").fill(
        "Start by", "10:00"
    )
    expect(dialog).to_contain_text("The earliest possible start is 10:05")
    visitor.fill("Start by", "10:30")
    expect(dialog).to_contain_text("Delays case B by 1 h 05 min")
    visitor.click("Add")
    board.expect_at("E", "OR 2", 605)

    visitor.open()
    for case_id, room, start in (("A", "OR 1", 480), ("D", "OR 2", 480), ("E", "OR 2", 605), ("B", "OR 2", 675)):
        board.expect_at(case_id, room, start)
    expect(page.get_by_text("3 changes since revision 1")).to_be_visible()
    assert "revision 2, as of 10:05" in sheet("Publish revision 2")
    expect(page.get_by_text("6 calls to make")).to_be_visible()
    page.locator(".st-key-tell-patient-E button").click()
    expect(page.get_by_text("5 calls to make")).to_be_visible()
    visitor.settle().choose("Adjust a case", "Zeta")
    expect(page.locator(".st-key-panel")).to_contain_text("Case E")
