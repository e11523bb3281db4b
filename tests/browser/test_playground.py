from playwright.sync_api import expect


def test_dragging_pm_reruns_the_seeds_and_keeps_the_previous_setting_in_view(visit):
    visitor = visit()
    page = visitor.page
    page.get_by_role("link", name="See what each setting does").click()
    rows = page.locator(".st-key-playground tbody tr")
    expect(rows).to_have_count(1)
    usual_cost = visitor.finish_job() and rows.first.locator("td").nth(1).inner_text()
    track = page.locator(".st-key-playground-pm").bounding_box()
    page.locator(".st-key-playground-pm [data-testid=stSliderThumbValue]").hover()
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
