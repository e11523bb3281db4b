import re

from playwright.sync_api import expect


def strips(visitor):
    """The large chromosomes on the page, as text."""
    rows = visitor.page.locator(".labelled .strip").all()
    return [" ".join(text or "_" for text in row.locator(".gene").all_inner_texts()) for row in rows]


def test_stepping_through_one_generation(visit):
    visitor = visit("how_it_works", viewport={"width": 1024, "height": 768})
    page = visitor.page

    def next_shows(text):
        visitor.button("Next").click()
        expect(page.get_by_text(text)).to_be_visible()

    expect(page.get_by_text("The problem: 9 cases, 3 operating rooms")).to_be_visible()
    expect(visitor.button("Next")).to_be_in_viewport(ratio=1)
    next_shows("If not: the next generation")
    next_shows("This plan: weighted cost 159")
    visitor.click("2").click("1")
    expect(page.get_by_text("This plan: weighted cost 74")).to_be_visible()

    next_shows("cost over time")
    expect(page.locator(".loop [aria-current]")).to_have_text("COVERT")
    visitor.choose("Chapter", "Roulette")
    expect(page.get_by_text("the parents are P8 and P4")).to_be_visible()
    expect(page.locator("tr.first")).to_contain_text("7.48")  # the root of 167 - 111
    page.keyboard.press("ArrowRight")
    expect(page.get_by_text("before position 5 and after position 7")).to_be_visible()
    next_shows("copy from the first parent")
    assert strips(visitor.settle()) == ["3 7 6 2 5 1 9 4 8 4 7", "_ _ _ _ 5 1 9 _ _ 4 7", "8 2 3 1 7 5 9 4 6 2 7"]
    next_shows("8, 2, 3, 7, 4 and 6")
    assert strips(visitor.settle())[1] == "8 2 3 7 5 1 9 4 6 4 7"

    next_shows("The cost falls from 198 to 103")
    visitor.click("Step through these decisions")
    expect(page.locator("tr.first")).to_contain_text("0.375")  # 6/8 x (1 - 8/16)
    next_shows("decision 2 of 6")

    visitor.choose("Chapter", "Mutation")
    expect(page.get_by_text("Cases 6 and 5 change places")).to_be_visible()
    next_shows("The symbol 7 becomes 5")
    assert strips(visitor.settle()) == ["4 7 3 8 1 6 9 2 5 3 7", "4 7 3 8 1 6 9 2 5 3 5"]
    next_shows("The cheapest, C3 at 62")
    page.keyboard.press("ArrowRight")
    expect(page.locator("table.lesson").last.locator("tbody tr")).to_have_count(8)

    page.reload()
    visitor.settle().click("Step through generation 2")
    expect(page.locator("table.lesson tbody tr").first).to_contain_text("62")


def test_playing_and_pausing_a_run_on_the_students_own_list(visit):
    visitor = visit("how_it_works").choose("Chapter", "Whole run").finish_job()
    visitor.settle().button("Play").click()
    expect(visitor.figure("Generation")).to_have_text(re.compile(r"^([2-9]|1\d) of 26"))
    visitor.click("Pause")
    expect(visitor.button("Play")).to_be_visible()

    visitor.click("Example")
    expect(visitor.field("Cases")).to_have_value("9")
    visitor.fill("Iterations", 2)
    visitor.page.keyboard.press("Escape")
    expect(visitor.page.get_by_text("the iteration limit was reached")).to_be_visible()
    visitor.settle().button("Play").click()
    expect(visitor.figure("Generation")).to_have_text(re.compile(r"^[01] of 2"))
    expect(visitor.figure("Generation")).to_have_text("2 of 2")
    expect(visitor.button("Play")).to_be_visible()
