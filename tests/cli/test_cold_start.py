"""`orsched solve` while the kernels compile."""

import json
import signal
import sys

import pytest

from orsched.cli import first_plan, interrupt, main
from orsched.export.rows import PROVISIONAL
from tests.cold import stub_compiler
from tests.planning.works import small_day

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stub needs POSIX")


@pytest.fixture
def run(tmp_path, capsys):
    def run_(*arguments):
        (tmp_path / "day.json").write_text(json.dumps(small_day().to_dict()))
        return main(
            ["solve", str(tmp_path / "day.json"), "--iterations", "2", *map(str, arguments)]
        ), *capsys.readouterr()

    return run_


@pytest.fixture
def cold(tmp_path, monkeypatch):
    """`cold(action)` makes the cache cold, and does the action when the command begins to wait."""
    compilers = []

    def cold_(action=lambda: None):
        compilers.append(compiler := stub_compiler(monkeypatch, tmp_path, first_plan, interrupt))
        wait = compiler.wait

        def waiting(*packages):
            action()
            (tmp_path / "all").touch()
            wait(*packages)

        monkeypatch.setattr(compiler, "wait", waiting)
        return compiler

    yield cold_
    for compiler in compilers:
        compiler.kill()


def test_the_provisional_plan_is_shown_and_the_final_one_is_as_on_a_warm_cache(run, cold):
    warm = run("--json")[1]
    cold()
    code, out, err = run("--json")
    assert (code, out) == (0, warm)
    assert PROVISIONAL in err and "Compiling" in err


def test_the_provisional_file_is_written_first_and_then_replaced(run, cold, tmp_path):
    path, seen = tmp_path / "plan.json", []
    cold(lambda: seen.append(json.loads(path.read_text())))
    assert run("--out", path)[0] == 0
    assert seen[0]["provisional"] and "provisional" not in json.loads(path.read_text())


def test_ctrl_c_while_compiling_keeps_the_provisional_plan(run, cold, tmp_path):
    cold(lambda: signal.raise_signal(signal.SIGINT))
    code, out, _ = run("--json", "--out", tmp_path / "plan.json")
    assert code == 0 and json.loads(out)["provisional"]
    assert json.loads((tmp_path / "plan.json").read_text()) == json.loads(out)


@pytest.mark.parametrize(
    ("asked", "reason"), [("--max-changes 1", "needs a booking"), ("--method ga --aim practical", "Use memetic")]
)
def test_a_bad_request_is_refused_before_the_wait(run, cold, asked, reason):
    cold(lambda: pytest.fail("It waited."))
    code, _, err = run(*asked.split())
    assert code == 2 and reason in err


def test_one_ctrl_c_ends_any_command_that_is_compiling(cold):
    compiler = cold()
    compiler.start("search")
    with pytest.raises(KeyboardInterrupt), interrupt.stop_on_interrupt():
        signal.raise_signal(signal.SIGINT)
    assert not compiler.busy
