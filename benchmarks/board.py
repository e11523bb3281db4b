"""A drop on the board against the same move made with the Move button of another checkout, on the 24-room sample.

python -m benchmarks.board PEER

PEER is a checkout from before the board, such as one of commit 2b53531. It needs Playwright and a Chromium.
"""

import argparse
import os
import shutil
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, Playwright, sync_playwright

from orsched import solve
from orsched.cli.table import table_text
from orsched.generated.samples import load_sample
from orsched.planning import advice, moves
from orsched.planning.places import Place
from orsched.planning.work import Work
from orsched.planning.work_file import save_work

HERE = Path(__file__).parents[1]
MOVES = 7
Timing = dict[str, float]

# From the next release of the button: the first frames with new figures and a new chart, and the end of the run.
STOPWATCH = """() => { window.timing = new Promise((resolve, reject) => addEventListener("pointerup", ({timeStamp}) => {
    const chart = () => document.querySelector(".st-key-gantt")
        ?? [...document.querySelectorAll(".st-key-board *")].find(node => node.shadowRoot)
            .shadowRoot.querySelector(".chart");
    const figures = () => [...document.querySelectorAll('[data-testid="stMetricValue"]')];
    const looks = {
        Figures: () => figures().map(value => value.dataset.foreseen ?? value.textContent).join(),
        Chart: () => chart().textContent,
    };
    const before = {Figures: looks.Figures(), Chart: looks.Chart()}, times = {};
    const frame = () => {
        const seconds = (performance.now() - timeStamp) / 1000;
        for (const name in looks) if (!times[name] && looks[name]() !== before[name]) times[name] = seconds;
        const idle = document.querySelector('.stApp[data-test-script-state="notRunning"]');
        if (times.Figures && times.Chart && idle) resolve({...times, "Whole page": seconds});
        else if (seconds > 10) reject(new Error(`The move did not show: ${JSON.stringify(times)}`));
        else requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
}, {capture: true, once: true})) }"""


@contextmanager
def dashboard(checkout: Path, *options: str) -> Iterator[str]:
    settings = os.environ | {"PYTHONPATH": str(checkout), "STREAMLIT_SERVER_HEADLESS": "true"}
    subprocess.run([sys.executable, "-m", "orsched.solvers.warmup"], cwd=checkout, env=settings, check=True)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "orsched", "dashboard", "--port", str(port), *options]
    with subprocess.Popen(command, cwd=checkout, env=settings, stdout=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None and not _listening(port):
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def opened(browser: Browser, address: str, work: Work) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(address)
    page.get_by_role("tab", name="Schedule").wait_for()
    rest(page)
    page.get_by_role("button", name="Save or open").click()
    uploader = page.get_by_test_id("stPopoverBody").locator("input[type=file]")
    uploader.set_input_files({"name": "work.json", "mimeType": "application/json", "buffer": save_work(work)})
    page.get_by_text(f"of {len(work.day.rooms)}").first.wait_for()
    page.add_style_tag(content='[data-testid="stToastContainer"] { pointer-events: none }')
    return page


def rest(page: Page) -> None:
    page.wait_for_timeout(700)
    page.locator('.stApp[data-test-script-state="notRunning"]').wait_for()


def some_moves(work: Work) -> list[tuple[str, Place]]:
    """Cases whose best place in another room changes the overtime, and is the same for the button and the board."""
    assert work.result
    found = []
    for slot in work.result.plan.slots:
        for place in advice.prospects(work, slot.id).best[:1]:
            moved = moves.move(work, slot.id, place.room).work.result
            assert moved
            alike = place.room != slot.room and moved.plan.lists() == place.plan.lists()
            if alike and moved.overtime_minutes != work.result.overtime_minutes:
                found.append((slot.id, place))
    return found[:: max(1, len(found) // MOVES)][:MOVES]


def click(page: Page, case_id: str, place: Place) -> Callable[[], None]:
    for label, option in (("Adjust a case", f"Case {case_id} "), ("Move to room", place.room)):
        page.get_by_role("combobox", name=label).click()
        page.keyboard.press("Control+A")
        page.keyboard.type(option)
        page.get_by_role("option", name=option).first.click()
        rest(page)
    page.get_by_role("button", name="Move", exact=True).hover()
    page.mouse.down()
    return page.mouse.up


def _carried(page: Page, case_id: str, place: Place) -> tuple[float, float]:
    """Pick the case up, and return where its place is."""
    page.locator(f'[data-case="{case_id}"]').hover()
    page.mouse.down()
    page.mouse.move(700, 100)
    marker = page.locator(f'[data-room="{place.room}"] .best circle').bounding_box()
    assert marker
    return marker["x"] + marker["width"] / 2 + 4, marker["y"] + marker["height"] / 2


def drag(page: Page, case_id: str, place: Place) -> Callable[[], None]:
    page.mouse.move(*_carried(page, case_id, place))
    return page.mouse.up


def fling(page: Page, case_id: str, place: Place) -> Callable[[], None]:
    """Let go the instant that the case arrives, before the board has been told what the drop would do."""
    x, y = _carried(page, case_id, place)

    def release() -> None:
        page.mouse.move(x, y)
        page.mouse.up()

    return release


def chromium(playwright: Playwright) -> Browser:
    names = os.environ.get("ORSCHED_BROWSER", ""), "chromium-headless-shell", "chromium", "google-chrome"
    return playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, names)), None))


def stopwatch(page: Page) -> Callable[[], Timing]:
    """It starts at the next release of the button. The function waits for its times."""
    page.evaluate(STOPWATCH)
    return lambda: page.wait_for_function("window.timing", polling=500).json_value()


def timed(page: Page, release: Callable[[], None]) -> Timing:
    rest(page)
    finish = stopwatch(page)
    release()
    timing = finish()
    page.locator(".st-key-Undo button:visible").click()
    rest(page)
    return timing


def main(peer: Path) -> None:
    day = load_sample("large_centre")
    work = Work.of(day).with_result(solve(day, "longest-first", prove=False))
    timings: dict[str, list[Timing]] = {"Click": [], "Drop": [], "Fling": []}
    with dashboard(peer) as theirs, dashboard(HERE) as ours, sync_playwright() as playwright:
        browser = chromium(playwright)
        old, new = opened(browser, theirs, work), opened(browser, ours, work)
        for move in some_moves(work):
            for way, page, prepare in (("Click", old, click), ("Drop", new, drag), ("Fling", new, fling)):
                timings[way].append(timed(page, prepare(page, *move)))
    rows: list[dict[str, object]] = []
    for part in ("Figures", "Chart", "Whole page"):
        seconds = {way: statistics.median(timing[part] for timing in own) for way, own in timings.items()}
        texts = {way: f"{own:.2f} s ({own / seconds['Click']:.2f})" for way, own in seconds.items()}
        rows.append({"Until": part, **texts, "Click": f"{seconds['Click']:.2f} s"})
    print(f"Medians of {len(timings['Drop'])} moves, and their ratio to the click.", table_text(rows), sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", type=Path)
    main(parser.parse_args().peer.resolve())
