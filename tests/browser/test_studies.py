import csv

from playwright.sync_api import expect

# Two cases fill a room exactly, so five in three rooms leave half a room idle. Their durations are certain.
FIVE = "id,duration,room,cv\n" + "".join(f"{at},240,OR {1 + at % 3},0\n" for at in range(5))
DAYS = """date,id,duration,room
2027-01-11,A,300,OR 1
2027-01-11,B,300,OR 1
2027-01-11,C,100,OR 2
2027-01-12,D,3000,OR 1
2027-01-13,E,500,OR 1
"""


def load(visitor, tmp_path, content):
    (path := tmp_path / "list.csv").write_text(content)
    visitor.go("Plan").upload(path).finish_job()


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def click_cell(visitor, text):
    """Plotly takes a click only where it has seen the pointer hover."""
    visitor.page.locator(".bartext", has_text=text).first.hover(force=True)
    expect(visitor.page.locator(".hovertext")).to_contain_text(text)
    visitor.page.mouse.down()
    visitor.page.mouse.up()


def test_what_if_from_a_deep_link_to_an_adopted_cell(visit, tmp_path):
    visitor = visit("what_if")
    page = visitor.page
    expect(visitor.button("Plan scenarios")).to_be_visible()
    load(visitor, tmp_path, FIVE)
    visitor.go("What if").click("Plan scenarios").finish_job()
    # Two rooms until 16:00 cost 16 staffed hours and 4 of overtime, at 1.75; no scenario in the range costs less.
    expect(page.get_by_text("Open 2 rooms until")).to_contain_text("staffing costs 23,000 with 4 h of overtime")
    scenarios = rows(visitor.download("Download CSV"))
    assert len(scenarios) == 25
    assert {"Rooms": "2", "Closing time": "16:00", "Least overtime (min)": "240"}.items() <= scenarios[7].items()

    visitor.click("Overtime")
    click_cell(visitor, "12 h 30 min")
    expect(page.get_by_role("combobox", name="Scenario")).to_have_value("1 room until 15:30")
    visitor.settle().click("Keep").click("Keep for comparing").tab("Compare")
    expect(page.get_by_text("against Current plan: 12 h 30 min more overtime")).to_be_visible()
    visitor.tab("Rooms and hours").click("Adopt").go("Plan")
    expect(visitor.figure("Overtime")).to_have_text("12 h 30 min")


def test_many_days_shows_the_total_and_the_day_that_cannot_be_read(visit, tmp_path):
    visitor = visit("what_if").tab("Many days")
    expect(visitor.page.get_by_text("This needs a file with several dates")).to_be_visible()
    load(visitor, tmp_path, DAYS)
    visitor.go("What if").tab("Many days").click("Plan all 3 days").finish_job()
    expect(visitor.page.get_by_text("has 2 h 20 min of overtime and the plans 20 min: 2 h less")).to_be_visible()
    expect(visitor.page.get_by_test_id("stText").filter(has_text="2027-01-12:")).to_contain_text("over 24 hours")
    (problem,) = rows(visitor.download("Download the reasons"))
    assert problem["Date"] == "2027-01-12"
    assert "3000" in problem["Reason"]


def test_risk_from_a_deep_link_to_the_other_plan(visit):
    visitor = visit("risk").finish_job()
    page = visitor.page
    expect(visitor.figure("Expected late rooms")).to_contain_text("of 12")
    expect(page.locator(".js-plotly-plot text", has_text="% late")).to_have_count(12)
    visitor.fill("Coefficient of variation", 0)
    expect(visitor.figure("Expected overtime")).to_have_text(visitor.figure("Planned overtime").inner_text())
    practical = visitor.figure("Planned overtime").inner_text()
    page.locator(".st-key-aim button", has_text="Least cost").click()
    expect(visitor.figure("Planned overtime")).not_to_have_text(practical)
