import re

import pytest

from orsched.export.formats import FORMATS
from tests.planning.works import hospital_work, markup_work

# Inside the page's margins, in CSS pixels.
PRINTABLE = {"A4": (703, 1024), "Letter": (725, 957)}


@pytest.mark.parametrize("paper", PRINTABLE)
def test_the_chart_of_forty_rooms_prints_on_the_first_page_and_a_small_day_on_one(chromium, paper):
    width, height = PRINTABLE[paper]
    page = chromium.new_page(viewport={"width": width, "height": height})
    page.emulate_media(media="print")
    page.set_content(FORMATS[".html"].render(hospital_work(40)).decode())
    chart = page.locator(".chart").bounding_box()
    assert chart["y"] + chart["height"] <= height
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.set_content(FORMATS[".html"].render(markup_work()).decode())
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
    page.close()
