from playwright.sync_api import expect

from orsched.ui.shell import PAGES

AWKWARD = "**b** _i_ $x$ `c` <b>d</b> &amp; [a](b) :red[C] :smile: :material/home: www.example.com a -> b -- c ~~s~~ #1"


def test_a_deep_link_works_on_a_fresh_server_and_no_page_scrolls_sideways(visit, fresh_server):
    # All pages take a deep link by the same first call, which tests/ui/test_pages.py checks.
    visitor = visit("rules", server=fresh_server, viewport={"width": 1024, "height": 768})
    page = visitor.page
    expect(page.get_by_test_id("stTopNavLink").filter(visible=True)).to_have_text(
        ["Plan", "Surgery list", "Rules", "Days", "Weeks"]
    )
    for name, title in PAGES.items():
        visitor.go(title).finish_job()
        assert page.url == f"{fresh_server}/{'' if name == 'plan' else name}"
        parts = page.locator('html, [data-testid="stMain"], [aria-expanded="true"] > [data-testid="stSidebarContent"]')
        overflows = parts.evaluate_all("parts => parts.map(part => part.scrollWidth - part.clientWidth)")
        assert len(overflows) >= 2 and not any(overflows), (title, overflows)
        if name == "plan":
            expect(page.locator(".board")).to_be_in_viewport(ratio=0.7)


def test_two_browsers_keep_separate_work_and_do_not_block_each_other(visit):
    one, other = visit(), visit()
    one.choose_method("Genetic")
    one.fill("Pm", 1).fill("Iterations", 10_000_000).click("Solve")
    expect(one.page.locator(".st-key-live-curve .scatterlayer .trace").first).to_be_attached(timeout=600_000)
    one.go("Rules")

    other.fill("Turnover", 5).click("Solve").finish_job()
    expect(other.page.get_by_text("Out of date")).to_have_count(0)

    one.go("Plan").stop_job().tab("Convergence")
    expect(one.page.get_by_text("as it was asked to stop")).to_be_visible()
    expect(one.field("Turnover")).to_have_value("30")
    assert "?" not in one.page.url


def test_two_tabs_show_the_same_work(visit):
    one = visit()
    other = type(one)(one.page.context.new_page(), one.server).open("rules")
    one.fill("Turnover", 5)
    expect(other.field("Turnover")).to_have_value("5")
    other.click("Undo")
    expect(one.field("Turnover")).to_have_value("30")


def test_a_tablet_gets_the_whole_width_and_no_setting_changes_by_itself(visit):
    # Its size makes the page run again while the widgets are still loading.
    visitor = visit(viewport={"width": 820, "height": 1180})
    visitor.page.get_by_test_id("stExpandSidebarButton").click()
    visitor.click("By surgeon")
    expect(visitor.field("Rooms")).to_have_value("12")
    expect(visitor.button("Undo")).to_be_disabled()


def test_a_message_shows_markup_literally(visit):
    visitor = visit().fill("Opening time", AWKWARD)
    message = visitor.page.get_by_test_id("stAlert")
    assert message.inner_text().replace("\u2060", "").startswith(f"'{AWKWARD}' is not a time")
    expect(message.locator("a, img, strong, em, code")).to_have_count(0)
