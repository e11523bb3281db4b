from playwright.sync_api import expect


def test_dragging_pm_reruns_the_seeds_and_keeps_the_previous_setting_in_view_and_a_sweep_follows(visit):
    visitor = visit()
    page = visitor.page
    page.get_by_role("link", name="See what each setting does").click()
    rows = page.locator(".st-key-playground tbody tr")
    expect(rows).to_have_count(1)
    visitor.finish_job()
    usual_cost = rows.first.locator("td").nth(1).inner_text()
    track = page.locator(".st-key-playground-pm").bounding_box()
    handle = page.locator(".st-key-playground-pm [data-testid=stSliderThumbValue]").locator("..").bounding_box()
    page.mouse.move(handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2)
    page.mouse.down()
    page.mouse.move(track["x"] - 10, track["y"] + track["height"] / 2, steps=4)
    page.mouse.up()
    expect(rows).to_contain_text(["Now: Population 30, Pc 0.5, Pm 0,", "Before: Population 30, Pc 0.5, Pm 0.5,"])
    now, before = (rows.nth(at).locator("td").nth(1).inner_text() for at in range(2))
    assert before == usual_cost != now
    expect(page.locator(".st-key-playground-costs .legendtext")).to_have_text(
        ["Before", "Now", "Proven optimum"], use_inner_text=False
    )
    expect(page.locator(".st-key-playground-plan")).to_contain_text("Overtime")

    visitor.settle().fill("Values of Population size", "4, 100").click("Run the sweep").finish_job()
    visitor.page.get_by_role("button", name="Population size 100").click()
    expect(page.get_by_text("Adopted: The paper's algorithm, Population size 100")).to_be_visible()
