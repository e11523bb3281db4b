import csv
import re

from playwright.sync_api import expect

# Hips are booked for 100 minutes, and take 150 on average.
PAST = "Procedure,Booked minutes,Actual minutes\n" + "".join(
    f"Hip,100,{141 + at % 19}\nKnee,60,{56 + at % 9}\n" for at in range(57)
)
LIST = "id,procedure,duration,room\n" + "".join(f"H{at},Hip,100,OR 1\n" for at in range(4))


def test_from_a_history_to_a_plan_with_learnt_durations(visit, tmp_path):
    (past := tmp_path / "past.csv").write_text(PAST)
    (coming := tmp_path / "list.csv").write_text(LIST)
    visitor = visit("history").upload(past).finish_job()
    page = visitor.page
    expect(page.get_by_text(re.compile(r"Learnt durations are \d+% closer"))).to_be_visible()
    expect(page.locator(".scatterlayer .point")).to_have_count(2 * 114)
    visitor.click("Plan with learnt durations").finish_job()

    visitor.upload(coming).finish_job()
    expect(visitor.figure("Overtime")).to_have_text("2 h")
    page.locator('[data-case="H0"]').click()
    expect(page.get_by_text("Booked 100 min; 57 like it took 150.")).to_be_visible()
    visitor.fill("Duration (min)", 120)
    expect(visitor.figure("Overtime")).to_have_text("1 h 30 min")
    rows = csv.DictReader(visitor.click("Publish").download("Schedule as CSV").read_text("utf-8-sig").splitlines())
    minutes = {row["Case"]: (row["Duration (min)"], row["Duration as booked (min)"]) for row in rows}
    assert (minutes["H0"], minutes["H1"]) == (("120", "100"), ("150", "100"))

    page.keyboard.press("Escape")
    page.get_by_text("Learnt durations", exact=True).click()
    expect(visitor.finish_job().figure("Overtime")).to_have_text("0 min")
