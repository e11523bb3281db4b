"""A list whose text looks like HTML, Markdown and formulas, on each page that shows it."""

from pathlib import Path

from playwright.sync_api import expect

LIST = Path(__file__).parents[1] / "intake" / "lists" / "markup_in_text.csv"
PROCEDURE, SURGEON = "<b>Bold</b> **repair** $x$", "[A](b) :red[C]"
LABEL = "<b>Bold</b>"  # a bar cuts the rest to its width


def shows(visitor, text=None, within="body"):
    """The text is there literally, and nothing on the page was made from the list's markup."""
    page = visitor.page
    if text:
        expect(page.locator(within).first).to_contain_text(text)
    expect(page.locator("a[href=b], .katex, .MathJax_SVG")).to_have_count(0)
    for made in ("Bold", "repair", "C"):
        expect(page.get_by_text(made, exact=True)).to_have_count(0)


def test_markup_stays_text_on_every_page(visit):
    visitor = visit().upload(LIST).finish_job()
    chart = ".js-plotly-plot"
    shows(visitor, LABEL, ".board")
    shows(visitor.fill("Closing time", "08:40").click("Solve").finish_job().click("By surgeon"), SURGEON, ".board")
    shows(visitor.choose("Adjust a case", "=1+1"), f"{PROCEDURE} · {SURGEON}", ".st-key-panel")
    shows(visitor.go("Surgery list"), PROCEDURE)
    shows(visitor.tab("How the file was read"), PROCEDURE)
    shows(visitor.go("Rules").tab("Surgeons"), SURGEON)
    shows(visitor.tab("Cases"), PROCEDURE)
    shows(visitor.go("Risk").finish_job(), LABEL, chart)
    shows(visitor.go("Solver settings").click("Your list").finish_job())

    visitor.go("What if").tab("Try a change").fill("Cases longer by (%)", 10).click("Try it").finish_job()
    shows(visitor, LABEL, chart)
    visitor.tab("Postpone a case").click("Rank the cases").finish_job()
    expect(visitor.page.get_by_text("would save most")).to_contain_text(PROCEDURE)
    shows(visitor.click("Adopt"), "Adopted: Without case =1+1")
    shows(visitor.go("Plan"), f"Case =1+1 · {PROCEDURE} · {SURGEON}")
