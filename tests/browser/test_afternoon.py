"""The planner's whole afternoon, in one sitting."""

import json

import openpyxl
from playwright.sync_api import expect

# Booked so that OR 1 runs three hours late while OR 3 stands nearly empty.
BOOKED = """case,procedure,surgeon,duration,room
1,Hip replacement,Ortho 1,240,OR 1
2,Knee replacement,Ortho 1,180,OR 1
3,Colectomy,General 1,240,OR 1
4,Nephrectomy,Urology 1,300,OR 2
5,Cystoscopy,Urology 1,60,OR 2
6,Septoplasty,ENT 1,120,OR 3
"""


def click_bar(visitor, case_id):
    visitor.page.locator(f'[data-case="{case_id}"]').click()
    expect(visitor.page.locator(".st-key-panel")).to_contain_text(f"Case {case_id}")
    visitor.settle()


def published(visitor, label="Plan as JSON"):
    path = visitor.click("Publish").download(label)
    visitor.page.keyboard.press("Escape")
    return path


def rooms(visitor):
    return {row["id"]: row["room"] for row in json.loads(published(visitor).read_bytes())["schedule"]}


def test_the_whole_afternoon(visit):
    planner = visit().upload({"name": "tomorrow.csv", "mimeType": "text/csv", "buffer": BOOKED.encode()}).finish_job()
    overtime = planner.figure("Overtime")
    expect(overtime).to_have_text("0 min")
    expect(planner.page.get_by_text("Against the booking: 3 h less overtime")).to_contain_text("less expected), with")
    planner.take_plan("Least cost")

    click_bar(planner, "6")
    planner.choose("Move to room", "OR 1").click("Move")
    expect(overtime).to_have_text("1 h")
    planner.page.get_by_text("Pin to OR 1").click()
    planner.settle().click("Add a case").fill("Duration", 45).click("Add")
    by_hand = rooms(planner)
    assert by_hand["6"] == "OR 1" and "Add-on 1" in by_hand

    planner.click("Re-plan").click("Re-plan now").finish_job()
    expect(overtime).to_have_text("0 min")
    assert rooms(planner)["6"] == "OR 1"
    planner.click("Undo")
    expect(overtime).to_have_text("1 h")

    planner.page.reload()
    assert rooms(planner.settle()) == by_hand
    planner.click("Redo")
    expect(overtime).to_have_text("0 min")

    with published(planner, "Excel workbook").open("rb") as file:
        assert {"OR 1", "OR 2", "OR 3"} < set(openpyxl.load_workbook(file).sheetnames)
    assert "Hip replacement" in published(planner, "Sheet as HTML").read_text(encoding="utf-8")
    plan = published(planner).read_bytes()
    saved = planner.click("Save or open").download("Save work").read_bytes()

    colleague = visit().click("Save or open")
    expect(colleague.figure("Late rooms")).to_contain_text("of 12")
    file = {"name": "work.json", "mimeType": "application/json", "buffer": saved}
    colleague.upload(file, within=colleague.page.get_by_test_id("stPopoverBody"))
    expect(colleague.figure("Late rooms")).to_have_text("0 of 3")
    assert published(colleague).read_bytes() == plan
