"""Today under way, tomorrow in a second tab, a later export, and a restart."""

import datetime
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.application.exports import ROWS, export_bytes
from tests.browser.conftest import HURRIED, Visitor, running_dashboard

TODAY, TOMORROW = ((datetime.date.today() + datetime.timedelta(days)).isoformat() for days in (0, 1))


def file(date, **changes):
    return {"name": f"{date}.csv", "mimeType": "text/csv", "buffer": export_bytes(date, **changes)}


def case(visitor, case_id):
    return visitor.page.locator(f'.chart [data-case="{case_id}"]')


def test_all_that_was_done_is_there_after_a_restart(visit, tmp_path):
    with running_dashboard(tmp_path, ("-c", HURRIED)) as server:
        today = visit(server=server).upload(file(TODAY))
        expect(case(today, "E")).to_be_visible()
        expect(today.finish_job().page.get_by_text("Nothing is kept")).to_be_visible()
        today.click("Keep my days on this computer").click("Start the day")
        today.page.get_by_text("Follow the clock").click()
        today.settle().click("Start")
        today.choose("Adjust a case", "Case A").page.locator(".st-key-panel").get_by_role(
            "button", name="Started"
        ).click()
        today.settle().click("Add an emergency").fill("Case id", "Urgent").click("Add")
        today.choose("Adjust a case", "Case E").page.locator(".st-key-panel").get_by_role(
            "button", name="Cancel"
        ).click()
        expect(today.page.locator(".tray [data-case]")).to_have_attribute("data-case", "E")

        tomorrow = Visitor(today.page.context.new_page(), server).open().upload(file(TOMORROW, E=None))
        expect(tomorrow.page).to_have_url(f"{server}/?date={TOMORROW}")
        tomorrow.finish_job().choose("Adjust a case", "Case C").choose("Move to room", "OR 2").click("Move")
        expect(case(tomorrow, "C")).to_have_attribute("data-in-room", "OR 2")

        today.settle().upload(file(TODAY, B=ROWS["B"].replace("90", "100"), F="F,Z,Toe,S4,45,OR 2,14:00"))
        expect(today.figure("New")).to_have_text("1")
        today.settle().click("Merge")
        expect(case(today, "F")).to_be_visible()
        tomorrow.page.close()
        today.page.goto("about:blank")
    today.page.context.clear_cookies()

    with running_dashboard(tmp_path, ("-c", HURRIED), urlsplit(server).port):
        today.open()
        expect(today.page.get_by_text("0 finished, 1 running, 5 to come")).to_be_visible()
        expect(case(today, "Urgent")).to_be_visible()
        expect(case(today, "F")).to_have_attribute("data-start", "840")
        expect(today.page.locator(".tray [data-case]")).to_have_attribute("data-case", "E")
        expect(today.page.get_by_text("Nothing is kept")).to_have_count(0)
        calendar = today.go("Days").page.locator(".st-key-calendar")
        expect(calendar.get_by_role("link", name="Under way")).to_be_visible()
        if TOMORROW[:7] != TODAY[:7]:
            today.click("Later")
        calendar.get_by_role("link", name="Draft").click()
        expect(case(today, "C")).to_have_attribute("data-in-room", "OR 2")
        assert "Hernia" in today.settle().click("Publish").download("Sheet as HTML").read_text("utf-8")
