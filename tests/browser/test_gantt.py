import pytest

from orsched.charts import style
from orsched.charts.gantt import gantt
from tests.planning.works import MARKUP, hospital_work, markup_work

# The left, right and vertical middle of each bar that is filled, and of each label that is shown.
DRAWN = """() => {
    const place = node => (box => [box.left, box.right, box.y + box.height / 2])(node.getBoundingClientRect());
    const all = selector => [...document.querySelectorAll(selector)];
    const cases = all('.barlayer .trace').find(trace => trace.__data__[0].trace.name == 'Cases');
    const labels = all('.bartext').filter(label => label.getBoundingClientRect().width > 0);
    return [[...cases.querySelectorAll('path')].map(place), labels.map(place)];
}"""


@pytest.fixture
def draw(chromium):
    page = chromium.new_page()

    def draw_(work, width):
        page.set_viewport_size({"width": width, "height": 800})
        page.set_content(gantt(work.day, work.plan, width=1300).to_html(config=style.CONFIG))
        page.locator(".bartext").first.wait_for(state="attached")
        return page

    yield draw_
    page.close()


@pytest.mark.parametrize(("rooms", "width"), [(6, 1366), (40, 820)])
def test_no_label_spills_even_on_a_narrower_screen_than_it_was_cut_for(draw, rooms, width):
    bars, labels = draw(hospital_work(rooms), width).evaluate(DRAWN)
    assert len(labels) > len(bars) / 2
    for left, right, middle in labels:
        assert any(start <= left and right <= end and abs(middle - row) < 4 for start, end, row in bars)


def test_markup_shows_literally(draw):
    assert MARKUP in draw(markup_work(), 1366).locator(".barlayer").text_content()
