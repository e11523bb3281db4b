"""The wheel, built offline and run away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = {
    "orsched": "orsched",
    "pages": "orsched/app/pages",
    "sample_data": "orsched/app/sample_data",
    ".streamlit": "orsched/app/.streamlit",
}
FIRST_PAGE = """
from pathlib import Path
from streamlit.testing.v1 import AppTest
from orsched.generated.samples import SAMPLES, load_sample
from orsched.resources import APP_ROOT
from orsched.ui import compilation

assert APP_ROOT.is_relative_to(Path.cwd().parent), APP_ROOT
assert all(load_sample(name).cases for name in SAMPLES)
compilation.start = lambda: None
app = AppTest.from_file(str(APP_ROOT / "dashboard.py"), default_timeout=120).run()
assert not app.exception, app.exception
assert app.metric and any("board" in part.proto.component_name for part in app.get("bidi_component"))
"""


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built straight from the checkout, as `pip install .` does, with bytecode lying about as it does after use."""
    python("-m", "compileall", "-q", ROOT / "pages", ROOT / "sample_data")
    folder = tmp_path_factory.mktemp("dist")
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        yield archive


def test_the_wheel_holds_every_source_and_data_file_and_nothing_else(wheel):
    wanted = {"orsched/app/dashboard.py"} | {
        f"{place}/{path.relative_to(ROOT / folder).as_posix()}"
        for folder, place in FOLDERS.items()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert {name for name in wheel.namelist() if ".dist-info/" not in name} == wanted
    assert {"config.toml", "vocabulary.toml", "sheet.html", "template.xlsx", "opening_work.json", "py.typed"} <= {
        Path(name).name for name in wanted
    }


def test_the_wheel_names_the_command(wheel):
    (name,) = (name for name in wheel.namelist() if name.endswith("entry_points.txt"))
    assert "orsched = orsched.cli:main" in wheel.read(name).decode()


def test_the_unpacked_wheel_shows_the_first_page_from_another_folder(wheel, tmp_path):
    wheel.extractall(tmp_path / "site")
    (tmp_path / "elsewhere").mkdir()
    python("-c", FIRST_PAGE, cwd=tmp_path / "elsewhere", env=os.environ | {"PYTHONPATH": str(tmp_path / "site")})
