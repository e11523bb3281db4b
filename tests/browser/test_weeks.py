"""From a waiting list to the printed sheet of one of its days."""

import io

import openpyxl
from playwright.sync_api import expect

from tests.browser.test_board import box_of

LIST = "Case,Patient,Procedure,Minutes,Priority\n" + "".join(
    f"{100 + at},Patient {at},<b>Repair</b>,200,{'P1' if at < 2 else 'P4'}\n" for at in range(12)
)


def test_a_waiting_list_is_allocated_adjusted_accepted_and_printed(visit):
    planner = visit("weeks").upload({"name": "waiting.csv", "mimeType": "text/csv", "buffer": LIST.encode()})
    page = planner.click("Load 12 cases").fill("Weeks", 1).click("Fill the sessions").finish_job().page
    expect(planner.figure("Patients treated")).to_have_text("12 of 12")
    first, last = (page.locator('.cell[data-room="OR 1"]').nth(at) for at in (0, -1))
    expect(page.locator(f'.cell[data-date="{first.get_attribute("data-date")}"] [data-case="100"]')).to_be_visible()

    for box, release in ((box_of(page.locator('[data-case="100"]')), page.mouse.down), (box_of(last), None)):
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=2)
        if release:
            release()
    expect(page.locator(".hint")).to_contain_text("from 0% to 42% full")
    page.mouse.up()
    expect(last.locator('[data-case="100"]')).to_be_visible()

    offers = openpyxl.load_workbook(
        io.BytesIO(planner.settle().click("More").download("Offers and surgeons' lists").read_bytes())
    )
    assert offers["Offers"].max_row == 13
    page.keyboard.press("Escape")
    planner.settle().click("Accept")
    last.locator("small").click()
    sheet = planner.settle().click("Open the day").click("Publish").download("Sheet as HTML").read_text("utf-8")
    assert "Patient 0" in sheet and "Patient 1<" not in sheet and "&lt;b&gt;Repair" in sheet
