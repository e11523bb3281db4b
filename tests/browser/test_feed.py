"""Messages from the hospital's system, seen in a browser."""

from playwright.sync_api import expect

from tests.browser.conftest import running_dashboard
from tests.feed.mllp import Client, listening, siu


def test_cases_are_booked_moved_started_finished_and_cancelled_before_her_eyes(visit, tmp_path):
    path = tmp_path / "days.db"
    with listening(path) as (_, port), Client(port) as system:
        for case_id, start in (("A", "08:00"), ("B", "09:00"), ("C", "10:00")):
            assert system.send(siu(case_id, start=start))[0] == "AA"
        with running_dashboard(tmp_path, options=("--workspace", str(path))) as server:
            planner = visit(server=server).finish_job().click("Publish").click("Publish revision 1")
            page = planner.page
            page.keyboard.press("Escape")
            expect(page.get_by_text("Heard from THEATRE")).to_be_visible()

            system.send(siu("B", "S13", start="09:00", room="OR 2", surgeon="Beta"))
            system.send(siu("C", "S15"))
            assert system.send(siu("D", minutes=None))[0] == "AE"
            expect(page.locator('[data-case="B"][data-in-room="OR 2"]')).to_be_visible()
            expect(page.locator('[data-case="C"][data-start]')).to_have_count(0)
            expect(page.get_by_text("2 changes since revision 1")).to_be_visible()
            page.get_by_text("2 changes from the hospital's system").click()
            expect(page.get_by_text("Case C was cancelled.")).to_be_visible()
            expect(planner.settle().click("Seen").page.get_by_text("since you looked")).to_have_count(0)

            system.send(siu("A", "S14", entered="08:05"))
            expect(page.locator('[data-case="A"][data-start="485"].started')).to_be_visible()
            system.send(siu("A", "S14", entered="08:05", left="08:50"))
            expect(page.locator('[data-case="A"].finished')).to_be_visible()
            planner.settle().page.get_by_text("1 refused, to review").click()
            expect(planner.settle().click("Dismiss").button("Try again")).to_have_count(0)
