"""What all tests share: the dashboard without a browser, and the rule that browser tests may be required."""

import gc
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
_browser_tests = {"passed": 0, "skipped": 0, "failed": 0}


@pytest.fixture(scope="session", autouse=True)
def no_kept_days(tmp_path_factory):
    """No test, and no server that one starts, finds the days that the developer keeps."""
    os.environ["ORSCHED_DATA_DIR"] = str(tmp_path_factory.mktemp("data"))
    os.environ.pop("ORSCHED_WORKSPACE", None)


@pytest.fixture
def open_page(monkeypatch):
    """`app, session = open_page("rules", work)` runs pages/rules.py under AppTest, on the sample by default."""
    from streamlit.testing.v1 import AppTest

    from orsched.ui import compilation, shell
    from tests.ui.sessions import session_on

    monkeypatch.setattr(compilation, "start", lambda: None)  # kernels compile on first use
    monkeypatch.setattr(compilation, "finished", lambda *_: True)
    sessions = []

    def open_(name="plan", work=None):
        session = session_on(work)
        sessions.append(session)
        monkeypatch.setattr(shell, "current_session", lambda: session)
        app = AppTest.from_file(str(ROOT / "dashboard.py"), default_timeout=120)
        if name != "plan":
            app.switch_page(f"pages/{name}.py")
        app.run()
        assert not app.exception
        return app, session

    yield open_
    for session in sessions:
        session.visitor.stop_jobs()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(ROOT / "tests" / "browser"):
            item.add_marker(pytest.mark.browser)


def pytest_collection_finish():
    """Each full collection of garbage would otherwise walk all that Numba, pandas and Streamlit have imported."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_runtest_logreport(report):
    if report.nodeid.startswith("tests/browser/") and (report.when == "call" or not report.passed):
        _browser_tests[report.outcome] += 1


def pytest_sessionfinish(session):
    if _required_browser_tests_did_not_run() and not hasattr(session.config, "workerinput"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter):
    if _required_browser_tests_did_not_run():
        terminalreporter.write_line("ORSCHED_REQUIRE_BROWSER is set, but the browser tests did not all run.", red=True)


def _required_browser_tests_did_not_run():
    required = os.environ.get("ORSCHED_REQUIRE_BROWSER") == "1"
    return required and (_browser_tests["skipped"] > 0 or not any(_browser_tests.values()))
