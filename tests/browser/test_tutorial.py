"""Follows docs/tutorial.md step by step. `make pictures` runs this to take the manual's pictures again."""

import os
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]


def test_from_a_list_to_a_printed_sheet_and_through_a_morning(visit):
    visitor = visit()
    page = visitor.page

    def picture(name):
        if folder := os.environ.get("ORSCHED_PICTURES"):
            page.mouse.move(0, 0)
            page.add_style_tag(content='[data-testid="stToastContainer"] { display: none }')
            page.wait_for_timeout(1000)  # for fades to end
            page.screenshot(path=Path(folder) / f"{name}.png")

    def tap(label):
        page.locator(f'[class*="st-key-room-{label}"] button').first.click()
        visitor.settle()

    picture("first-screen")
    visitor.upload(ROOT / "sample_data" / "day_surgery.csv", confirm=False)
    picture("reading")
    page.locator(".st-key-load-list button:visible").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("day_surgery.csv")
    expect(page.locator(".st-key-verdict")).to_contain_text("Against the booking")
    visitor.finish_job().click("Other plans")
    expect(page.locator(".st-key-ladder")).to_contain_text("0 moves")
    picture("plan")
    page.keyboard.press("Escape")
    visitor.settle().click("Publish").click("Publish revision 1")
    picture("publish")
    assert "revision 1" in visitor.download("Sheet as HTML").read_text("utf-8")
    page.keyboard.press("Escape")

    visitor.settle().click("Start the day").click("Start")
    visitor.fill("Time now", "10:00").click("So far as planned")
    tap("Finish")
    picture("morning")
    visitor.click("Add an emergency").fill("Start by", "11:00")
    picture("emergency")
    visitor.click("Add")
    told = page.locator('[class*="st-key-tell-"] button')
    expect(told.first).to_be_visible()
    visitor.settle()
    calls = told.count()
    told.last.scroll_into_view_if_needed()
    picture("calls")
    told.first.click()
    expect(told).to_have_count(calls - 1)
