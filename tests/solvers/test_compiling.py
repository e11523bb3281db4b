"""The kernel cache, on one tiny kernel, and the order in which packages are compiled."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import numba
import pytest

from orsched.kernels.common import cache
from orsched.kernels.common.jit import kernel
from orsched.solvers.compiler import Compiler
from tests.cold import stub_compiler

pytestmark = pytest.mark.skipif(sys.platform == "win32" or numba.config.DISABLE_JIT, reason="needs POSIX and compiling")
ROOT = Path(__file__).parents[2]
TINY = """
import sys, types
from orsched.kernels.common.jit import kernel
def double(number):
    return 2 * number
double.__module__ = "tiny.double"
sys.modules.setdefault("tiny.double", types.ModuleType("tiny.double"))
"""
FIRST_RUN = f"""{TINY}
from orsched.kernels.common import cache
print(flush=True)
sys.stdin.read()
assert kernel(double)(21) == 42
cache.mark_complete("tiny")
"""


@pytest.fixture
def cold(tmp_path, monkeypatch):
    monkeypatch.setenv("ORSCHED_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "_spare", {})
    return tmp_path / "cache"


def had_to_compile():
    """Use the tiny kernel as a new process would."""
    names = {"__name__": __name__}
    exec(TINY, names)
    double = kernel(names["double"])
    assert double(21) == 42
    cache.mark_complete("tiny")
    return bool(double.stats.cache_misses)


def test_a_package_is_complete_once_it_has_loaded(cold):
    assert not cache.is_complete("tiny")
    assert had_to_compile() and cache.is_complete("tiny")
    assert not had_to_compile()


@pytest.mark.parametrize("name", ["*.kernel", "manifest"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:-3], lambda old: old[:-1] + b"?", None])
def test_a_damaged_or_missing_file_is_made_again(cold, name, damage):
    had_to_compile()
    (path,) = cache.folder("tiny").glob(name)
    if damage:
        path.write_bytes(damage(path.read_bytes()))
    else:
        path.unlink()
    assert not cache.is_complete("tiny")
    assert had_to_compile() == (name != "manifest")
    assert cache.is_complete("tiny") and not had_to_compile()


def test_two_first_runs_at_once_leave_a_whole_cache(cold):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    runs = [subprocess.Popen([sys.executable, "-c", FIRST_RUN], cwd=ROOT, **pipes) for _ in range(2)]
    with runs[0], runs[1]:
        for run in runs:
            run.stdout.readline()
        for run in runs:
            run.stdin.close()
        assert [run.wait(60) for run in runs] == [0, 0]
    assert cache.is_complete("tiny") and not had_to_compile()
    assert len(list(cache.folder("tiny").iterdir())) == 2


def test_where_the_folder_cannot_be_written_a_child_compiles_into_another(cold):
    cold.write_text("a file, where the folder should be")
    assert had_to_compile() and not cache.is_complete("tiny")
    Compiler([sys.executable, "-c", FIRST_RUN.replace("sys.stdin.read()", "")]).wait("tiny")
    assert cache.is_complete("tiny") and not had_to_compile()


def test_two_compile_at_once_and_what_is_asked_for_goes_first(cold, tmp_path, monkeypatch):
    compiler = stub_compiler(monkeypatch, tmp_path)
    compiler.start("search", "risk", "proof", "paper")
    compiler.start("paper")
    assert compiler.at_work == ["search", "risk"]
    compiler.finish("risk")
    assert compiler.at_work == ["search", "paper"] and not compiler.ready("risk", "paper")
    compiler.kill()


def test_killing_ends_the_children_and_whoever_waits(cold, tmp_path, monkeypatch):
    compiler, interrupted = stub_compiler(monkeypatch, tmp_path), threading.Event()

    def wait():
        with pytest.raises(KeyboardInterrupt):
            compiler.wait("search")
        interrupted.set()

    compiler.start("search", "risk", "proof")
    threading.Thread(target=wait).start()
    compiler.kill()
    assert interrupted.wait(60) and not compiler.busy


@pytest.mark.parametrize("command", [None, ["no such program"], [sys.executable, "-S", "-c", "1 / 0"]])
def test_a_child_that_fails_leaves_the_compiling_to_the_parent(cold, command):
    compiler = Compiler(command)
    compiler.wait("tiny")
    assert compiler.ready("tiny") and not cache.is_complete("tiny")


def test_a_child_that_stays_silent_is_ended_and_leaves_the_compiling_to_the_parent(cold):
    compiler = Compiler([sys.executable, "-c", "import time; time.sleep(600)"], silent_seconds=0.1)
    compiler.wait("tiny")
    assert not compiler.busy and not cache.is_complete("tiny")


def test_each_kind_of_cpu_has_its_own_cache(monkeypatch):
    here = cache._name.__wrapped__("paper")
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    assert cache._name.__wrapped__("paper") != here


@pytest.mark.skipif(sys.platform == "win32", reason="There the child waits on its parent's process, and not on a pipe.")
def test_a_child_ends_with_its_parent(cold):
    child = "from orsched.solvers import compiler_child, loading; import time\n"
    child += (
        "loading.LOADERS['tiny'] = lambda: print(flush=True) or time.sleep(600); compiler_child.compile_for_parent()"
    )
    reading, parents_end = os.pipe()
    with subprocess.Popen(
        [sys.executable, "-c", child, "tiny"], cwd=ROOT, stdin=reading, stdout=subprocess.PIPE
    ) as process:
        assert process.stdout.readline() == b"\n"  # it is at work, and has not merely failed
        os.close(reading)
        os.close(parents_end)
        assert process.wait(60) == 1
