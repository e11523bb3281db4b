import csv
import json

from playwright.sync_api import expect

from orsched.generated.days import paper_day


def test_two_settings_are_compared_and_the_first_is_brought_back(visit):
    visitor = visit()
    page = visitor.page
    for setting in ("Population size", "Iterations", "Pc", "Pm"):
        expect(visitor.field(setting)).to_be_in_viewport(ratio=1)

    day = json.dumps(paper_day(30, 4, 1).to_dict()).encode()
    visitor.choose_method("Genetic").fill("Iterations", 1)
    visitor.upload({"name": "day.json", "mimeType": "application/json", "buffer": day}).finish_job()
    first = visitor.figure("Weighted cost").inner_text()
    visitor.fill("Iterations", 300).click("Solve").finish_job()
    second = visitor.figure("Weighted cost").inner_text()

    runs = visitor.tab("Runs").download("Download the runs").read_text("utf-8-sig")
    assert [(row["Run"], row["Settings"], float(row["Cost"])) for row in csv.DictReader(runs.splitlines())] == [
        ("2", "Population 30, Pc 0.5, Pm 0.5, 300 iterations", float(second.replace(",", ""))),
        ("1", "Population 30, Pc 0.5, Pm 0.5, 1 iteration", float(first.replace(",", ""))),
    ]
    legend = page.locator(".st-key-run-curves .legendtext")
    expect(legend).to_have_text(["Run 1: Genetic algorithm", "Run 2: Genetic algorithm", "Lower bound"])

    page.locator(".st-key-run-plan").get_by_role("button", name="Run 1").click()
    expect(visitor.figure("Weighted cost")).to_have_text(first)
    expect(visitor.field("Iterations")).to_have_value("1")
    visitor.settle().page.locator(".st-key-run-settings").get_by_role("button", name="Run 2").click()
    expect(visitor.field("Iterations")).to_have_value("300")
    expect(page.get_by_text("Out of date")).to_be_visible()
    expect(visitor.figure("Weighted cost")).to_have_text(first)
