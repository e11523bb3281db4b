"""One planner's drops on the 24-room sample: alone, and with 4 more planners and 20 walls on the day.

python -m benchmarks.team

It needs Playwright and a Chromium. The others are light clients that ask what their browsers would, as often: real
browsers on the server's own cores would measure the machine.
"""

import http.client
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import psutil
from playwright.sync_api import Page, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.board import HERE, chromium, dashboard, drag, some_moves, stopwatch
from orsched import solve
from orsched.cli.table import table_text
from orsched.generated.samples import load_sample
from orsched.planning import moves
from orsched.planning.places import Place
from orsched.planning.work import Work
from orsched.workspace import Actor, Workspace

DATE, PLANNERS, WALLS = "2127-01-07", 5, 20
PAGE_ASKS, WALL_ASKS = 0.4, 0.7  # seconds, as in browser.js and wall.js
SETTLE_SECONDS, QUARTERS, CHANGES_A_QUARTER = 2.5, 4, 20


class Watcher(threading.Thread):
    """Asks for a path again and again, and notes each time that it has shown a new answer."""

    def __init__(self, address: str, path: str, pause: float, show: Callable[[], None] | None = None) -> None:
        super().__init__(daemon=True)
        self._connection = http.client.HTTPConnection(address.removeprefix("http://"))
        self._path, self._pause, self._show = path, pause, show
        self.shown: list[float] = []
        self.leave = threading.Event()

    def run(self) -> None:
        last, tag = b"", ""
        while not self.leave.wait(self._pause):
            self._connection.request("GET", self._path, headers={"If-None-Match": tag})
            reply = self._connection.getresponse()
            content, tag = reply.read().split(b',"minute"')[0], reply.headers.get("ETag", "")
            if content and content != last:
                last = content
                if self._show:
                    self._show()
                self.shown.append(time.perf_counter())


def planner(address: str) -> Watcher:
    connection, request = connect(f"ws{address[4:]}/_stcore/stream", max_size=None, proxy=None), BackMsg()
    request.rerun_script.query_string = f"date={DATE}"

    def run_the_page() -> None:
        connection.send(request.SerializeToString())
        while not ForwardMsg.FromString(bytes(connection.recv(decode=False))).HasField("script_finished"):
            pass

    return Watcher(address, f"/versions?date={DATE}", PAGE_ASKS, run_the_page)


@contextmanager
def team(address: str) -> Iterator[dict[str, list[Watcher]]]:
    walls = [Watcher(address, f"/wall/board?date={DATE}", WALL_ASKS) for _ in range(WALLS)]
    others = {"planner": [planner(address) for _ in range(PLANNERS - 1)], "wall": walls}
    everyone = [*others["planner"], *walls]
    for watcher in everyone:
        watcher.start()
        time.sleep(WALL_ASKS / len(everyone))
    while not all(watcher.shown for watcher in everyone):
        time.sleep(0.1)
    yield others
    for watcher in everyone:
        watcher.leave.set()


def drops(page: Page, chosen: list[tuple[str, Place]]) -> list[tuple[float, float]]:
    """When each drop was let go, and the seconds until its own page was drawn."""
    found = []
    for move in chosen:
        release = drag(page, *move)
        page.wait_for_timeout(700)
        finish, began = stopwatch(page), time.perf_counter()
        release()
        found.append((began, finish()["Whole page"]))
        page.wait_for_timeout(1000 * SETTLE_SECONDS)
        page.locator(".st-key-Undo button:visible").click()
        page.wait_for_timeout(1000 * SETTLE_SECONDS)
    return found


def megabytes(path: Path, case_id: str) -> Iterator[float]:
    """The server's memory after each quarter of a run of changes, all of which everyone draws."""
    server = next(child for child in psutil.Process().children() if "dashboard" in child.cmdline())
    with closing(Workspace(path)) as workspace:
        for minutes in range(1, QUARTERS * CHANGES_A_QUARTER + 1):
            shorter = 30 + minutes % 25
            workspace.apply(DATE, Actor("benchmark"), "", lambda work: moves.set_duration(work, case_id, shorter))  # noqa: B023
            time.sleep(1)
            if minutes % CHANGES_A_QUARTER == 0:
                yield server.memory_info().rss / 1e6


def main() -> None:
    day = replace(load_sample("large_centre"), date=DATE)
    work = Work.of(day).with_result(solve(day, "longest-first", prove=False))
    chosen = some_moves(work)
    with tempfile.TemporaryDirectory() as folder:
        with closing(Workspace(path := Path(folder) / "days.sqlite3", create=True)) as workspace:
            workspace.add(DATE, work, Actor("benchmark"))
        with dashboard(HERE, "--workspace", str(path)) as address, sync_playwright() as playwright:
            page = chromium(playwright).new_page(viewport={"width": 1366, "height": 768})
            page.goto(f"{address}/?date={DATE}")
            page.get_by_text("Expected overtime").wait_for()
            page.add_style_tag(content='[data-testid="stToastContainer"] { pointer-events: none }')
            drops(page, chosen[:1])  # which loads what later ones find in memory
            alone = drops(page, chosen)
            with team(address) as others:
                together = drops(page, chosen)
                memory = list(megabytes(path, chosen[0][0]))
    one, five = (statistics.median(seconds for _, seconds in timings) for timings in (alone, together))
    print(f"A drop, median of {len(alone)}: {one:.2f} s alone, {five:.2f} s in the team. Ratio {five / one:.2f}.")
    rows: list[dict[str, object]] = []
    for kind, watchers in others.items():
        delays = [min(at - began for at in one.shown if at > began) for began, _ in together for one in watchers]
        rows.append({"Until it shows for a": kind, "Median": f"{statistics.median(delays):.2f} s"})
        rows[-1]["Longest"] = f"{max(delays):.2f} s"
    print(table_text(rows))
    print("Memory by quarter:", ", ".join(f"{size:.0f} MB ({size / memory[0]:.2f})" for size in memory))


if __name__ == "__main__":
    main()
