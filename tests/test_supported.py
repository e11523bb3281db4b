"""What can be installed where, and what `make run` says elsewhere."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from scripts import supported_python
from scripts.supported_python import obstacle

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("where", "words"),
    [
        (((3, 11), "Linux", "x86_64", "2.28"), ""),
        (((3, 14), "Darwin", "arm64", "26.1"), ""),
        (((3, 13), "Darwin", "x86_64", "10.16"), ""),
        (((3, 12), "Windows", "AMD64", ""), ""),
        (((3, 9), "Darwin", "arm64", "14.2"), "Python 3.11 to 3.14, not 3.9"),
        (((3, 15), "Linux", "aarch64", "2.41"), "Python 3.11 to 3.14, not 3.15"),
        (((3, 14), "Darwin", "x86_64", "15.0"), "Python 3.11 to 3.13 on an Intel Mac, not 3.14"),
        (((3, 12), "Darwin", "x86_64", "10.15.7"), "macOS 12 or later"),
        (((3, 12), "Linux", "x86_64", "2.9"), "glibc 2.28 or later, and this one has 2.9"),
        (((3, 12), "Linux", "x86_64", ""), "has none"),
        (((3, 12), "Windows", "ARM64", ""), "not Windows on ARM64"),
    ],
)
def test_what_is_missing_is_named(where, words):
    assert words in obstacle(*where) and bool(words) == bool(obstacle(*where))


def test_another_python_is_taken_if_this_one_will_not_do(monkeypatch, capfd):
    monkeypatch.setattr(supported_python, "NEWEST", (3, 0))
    monkeypatch.setattr(supported_python, "NEWEST_ON_INTEL_MAC", (3, 0))
    supported_python.main(["no-such-python", sys.executable, sys.executable])
    assert capfd.readouterr().out.splitlines() == [sys.executable]


@pytest.mark.skipif(not shutil.which("make"), reason="No make found.")
def test_make_run_says_so_before_it_installs_anything(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import platform; platform.machine = lambda: 'riscv64'")
    command = ["make", "run", f"PYTHON={sys.executable}", f"VENV={tmp_path / 'venv'}"]
    settings = os.environ | {"PYTHONPATH": str(tmp_path), "PIP_NO_INDEX": "1"}
    done = subprocess.run(command, cwd=ROOT, env=settings, capture_output=True, text=True)
    assert done.returncode and "orsched needs Linux or macOS" in done.stderr
    assert not (tmp_path / "venv").exists()


@pytest.mark.parametrize(
    ("system", "machine", "numba"),
    [
        ("linux", "x86_64", "0.68"),
        ("darwin", "arm64", "0.68"),
        ("darwin", "x86_64", "0.62"),
        ("win32", "AMD64", "0.68"),
    ],
)
def test_each_dependency_has_one_pin_within_its_bounds(system, machine, numba):
    def applying(lines):
        parsed = [Requirement(text) for line in lines if (text := line.partition("#")[0].strip())]
        place = {"sys_platform": system, "platform_machine": machine}
        found = [one for one in parsed if not one.marker or one.marker.evaluate(place)]
        assert len({one.name for one in found}) == len(found)
        return {one.name: one.specifier for one in found}

    pins = applying((ROOT / "requirements.txt").read_text("utf-8").splitlines())
    bounds = applying(tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])
    assert [name for name in bounds if str(pins[name]).removeprefix("==") not in bounds[name]] == []
    assert str(pins["numba"]).startswith(f"=={numba}.") and "0.69" not in bounds["numba"]
