"""A real server and a real Chromium. Every test in this folder is marked `browser`."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from orsched.solvers.compiler import COMPILER
from orsched.solvers.loading import LOADERS
from orsched.ui.shell import MENU, PAGES

PATIENCE_MS = 60_000
# The headless shell opens a page with a third less work, since it draws no window of its own.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
NO_GPU = ["--disable-gpu", "--disable-software-rasterizer"]  # emulating one is slower than drawing without
# The command line, with a shorter default time: a solve that runs to its limit takes both cores, and tests no more.
HURRIED = "import orsched.solvers.settings as s; s.DEFAULT_SECONDS = 1.5; from orsched.cli import main; main()"
LAPTOP = {"width": 1366, "height": 768}
expect.set_options(timeout=PATIENCE_MS)

# Follows Streamlit's socket: a run is owed from the browser's request until the server's word that it has finished.
FOLLOW_RUNS = """{
    const RERUN = 11, STARTED = 4, FINISHED = 6, CUT_SHORT = 2;  // fields of BackMsg and ForwardMsg, and a status
    const numbers = (data) => {
        const bytes = ArrayBuffer.isView(data) ? data : new Uint8Array(data), found = new Map();
        let at = 0;
        const varint = () => {
            let value = 0, scale = 1;
            do { value += (bytes[at] & 127) * scale; scale *= 128 } while (bytes[at++] & 128);
            return value;
        };
        while (at < bytes.length) {
            const tag = varint(), value = varint();
            found.set(tag >> 3, value);
            if ((tag & 7) === 2) at += value;
        }
        return found;
    };
    [window.run, window.requests] = ["asked", 0];
    window.WebSocket = class extends WebSocket {
        constructor(...given) {
            super(...given);
            this.addEventListener("message", ({ data }) => {
                const fields = numbers(data);
                if (fields.has(STARTED)) window.run = "started";
                if (window.run === "started" && (fields.get(FINISHED) ?? CUT_SHORT) !== CUT_SHORT) window.run = "";
            });
        }
        send(data) {
            if (numbers(data).has(RERUN)) [window.run, window.requests] = ["asked", window.requests + 1];
            super.send(data);
        }
    };
}"""
# Drawing spinners and fades without a GPU takes more of the two cores than the dashboard does.
STILL = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("*, ::before, ::after { animation-duration: 0s !important; transition: none !important }");
    document.adoptedStyleSheets = [sheet];
}"""
# True once no run is owed and the last is drawn, in four frames running: a click sends its request a frame late.
SETTLED = """() => {
    const busy = window.run || !document.querySelector('.stApp[data-test-script-state="notRunning"] .st-key-unseen')
        || document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]');
    window.idleFrames = busy ? 0 : (window.idleFrames ?? 0) + 1;
    return window.idleFrames > 3 && !(window.idleFrames = 0);
}"""


def new_page(browser, **options):
    context = browser.new_context(**options)
    context.add_init_script(FOLLOW_RUNS + STILL)
    return context.new_page()


class Visitor:
    """One tab of one browser. `page` is Playwright's."""

    def __init__(self, page, server):
        self.page = page
        self.server = server

    def open(self, path=""):
        self.page.goto(f"{self.server}/{path}")
        self.settle()
        expect(self.page).to_have_title(f"{PAGES[path or 'plan']} · orsched")
        return self

    def settle(self):
        self.page.wait_for_function(SETTLED, polling=20)
        assert self.page.get_by_test_id("stException").all_inner_texts() == []
        return self

    @contextmanager
    def editing_a_table(self):
        """A table sends its edit some time after it is made, so this waits for the request and then for the run."""
        requests = self.page.evaluate("window.requests")
        yield
        self.page.wait_for_function("before => window.requests > before", arg=requests, polling=20)
        self.settle()

    def go(self, title):
        """Switch page by the menu."""
        heading = next(heading for heading, group in MENU.items() if title in group.values())
        if heading:
            sections = self.page.locator('[data-testid="stTopNavSection"]:not([inert], [inert] *)').filter(visible=True)
            sections.filter(has_text=re.compile(f"{heading}|more")).first.click()  # "1 more", in a narrow window
        links = self.page.get_by_test_id("stTopNavDropdownLink" if heading else "stTopNavLink")
        links.filter(has_text=title, visible=True).first.click()
        return self.settle()

    def button(self, label):
        words = self.page.get_by_text(label, exact=True)
        # Streamlit shows a Stop of its own in the header whenever a run takes a while.
        return self.page.locator('button:not([data-testid="stStatusWidget"] *)').filter(has=words, visible=True)

    def stop_job(self):
        """A page that is being redrawn can hold the job's panel twice."""
        self.button("Stop").last.click()
        return self.finish_job()

    def click(self, label):
        self.button(label).click()
        return self.settle()

    def tab(self, label):
        self.page.get_by_role("tab", name=label).click()
        return self.settle()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))

    def fill(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Enter")
        return self.settle()

    def choose(self, label, option):
        """Pick the first option of a select box that holds this text."""
        self.page.get_by_role("combobox", name=label).click()
        self.page.keyboard.type(option)
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def upload(self, path, within=None, confirm=True):
        """Give a file to the first uploader in a part of the page, and `confirm` its layout if that is new."""
        # An uploader that has taken its file is replaced by an empty one.
        uploader = (within or self.page).locator("input[type=file]").first.element_handle()
        uploader.set_input_files(path)
        self.page.wait_for_function("uploader => !uploader.isConnected", arg=uploader, polling=30)
        if self.settle().page.locator(".st-key-examples").count() and confirm:
            self.page.locator(".st-key-load-list button:visible").click()
            expect(self.page.locator(".st-key-examples")).to_have_count(0)
        return self.settle()

    def download(self, label):
        """Click a download button, and return the path of the file."""
        with self.page.expect_download() as download:
            self.button(label).click()
        return Path(download.value.path())

    def finish_job(self):
        """Wait until no job is shown."""
        self.settle()
        expect(self.button("Stop")).to_have_count(0, timeout=10 * PATIENCE_MS)
        return self.settle()

    def take_plan(self, label):
        """Choose from the other plans: "Least cost", or a number of moves."""
        self.click("Other plans").page.get_by_test_id("stPopoverBody").locator("button", has_text=label).click()
        self.finish_job().page.keyboard.press("Escape")
        return self.settle()

    def choose_method(self, name):
        self.page.get_by_text("Method and limits").click()
        return self.choose("Method", name)

    def figure(self, label):
        """The value shown under a figure's label."""
        metric = self.page.get_by_test_id("stMetric").filter(has=self.page.get_by_text(label, exact=True))
        return metric.first.get_by_test_id("stMetricValue")


@pytest.fixture(scope="session")
def chromium():
    with sync_playwright() as playwright:
        candidates = [os.environ.get("ORSCHED_BROWSER"), *BROWSERS, playwright.chromium.executable_path]
        path = next(filter(None, map(shutil.which, filter(None, candidates))), None)
        if path is None:
            pytest.skip("No Chromium found: install it, or set ORSCHED_BROWSER to its path.")
        yield playwright.chromium.launch(executable_path=path, args=NO_GPU)


@contextmanager
def running_dashboard(folder, program=("-m", "orsched"), port=0, options=()):
    """Its user's data folder is in the `folder`. It ends as in a power cut."""
    COMPILER.wait(*LOADERS)  # or the first plans would be provisional
    port = port or free_port()
    command = [sys.executable, *program, "dashboard", "--port", str(port), *options]
    settings = {"STREAMLIT_SERVER_HEADLESS": "true", "PYTHONPATH": str(Path(__file__).parents[2])}
    settings["ORSCHED_DATA_DIR"] = str(folder / "data")
    log = folder / "server.log"
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=folder, env=os.environ | settings, stdout=output, stderr=output)
    try:
        while not listening(port):
            assert process.poll() is None, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    """The address of a dashboard that the tests share."""
    with running_dashboard(tmp_path_factory.mktemp("server"), ("-c", HURRIED)) as address:
        yield address


@pytest.fixture
def fresh_server(chromium, tmp_path):
    """The address of a dashboard that nobody has visited."""
    with running_dashboard(tmp_path) as address:
        yield address


@pytest.fixture(scope="session")
def spare_pages():
    """Pages of earlier tests, with their cookies gone. With Streamlit's scripts compiled, one opens twice as fast."""
    return []


@pytest.fixture
def visit(chromium, spare_pages, request):
    """`visit(path)` opens the shared server as a new visitor. Other options go to Playwright's `new_context`."""
    opened, requested = [], []

    def note(sent):
        requested.append(urlsplit(sent.url))

    def open_browser(path="", server=None, viewport=LAPTOP, **options):
        page = spare_pages.pop() if spare_pages and not options else new_page(chromium, **options)
        opened.append((page, not (options or server)))
        page.set_viewport_size(viewport)
        page.context.set_default_timeout(PATIENCE_MS)
        page.context.on("request", note)
        return Visitor(page, server or request.getfixturevalue("server")).open(path)

    yield open_browser
    for page, reusable in opened:
        if reusable and not spare_pages and page.context.pages == [page]:
            page.mouse.up()
            page.mouse.move(0, 0)
            page.goto(urljoin(page.url, "/_stcore/health"))
            page.evaluate("localStorage.clear(); sessionStorage.clear()")
            page.context.clear_cookies()
            page.context.remove_listener("request", note)
            spare_pages.append(page)
        else:
            page.context.close()
    assert {url.hostname for url in requested if url.scheme not in ("data", "blob")} <= {"127.0.0.1"}
