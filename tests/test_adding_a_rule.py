"""The porter of docs/adding-a-rule.md, built as the page says in a child process."""

import json
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
# The changed modules are found before the real ones. The kernels stay where they are, and so stay compiled.
TRIAL = """
import importlib.util, json, sys
from pathlib import Path

class Changed:
    def find_spec(name, path, target=None):
        return importlib.util.spec_from_file_location(name, f"{name}.py") if Path(f"{name}.py").exists() else None

sys.meta_path.insert(0, Changed)
from orsched.cli import main

for arguments in json.loads(sys.argv[1]):
    assert main(arguments.split()) == 0, arguments
    print("=====")
"""
ROOMS = [{"name": name, "open": 480, "close": 540} for name in "AB"]
CASES = [{"id": name, "duration": 60, "transfer": 25} for name in "12"]


def test_a_new_field_reaches_the_command_line_set_ups_the_workspace_and_the_day_under_way(tmp_path):
    (diff,) = re.findall(r"```diff\n(.*?)```", (ROOT / "docs" / "adding-a-rule.md").read_text("utf-8"), re.DOTALL)
    for hunk in diff.split("--- ")[1:]:
        path, *lines = hunk.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
        changed = tmp_path / path.strip().replace("/", ".")
        text = (changed if changed.exists() else ROOT / path.strip()).read_text("utf-8")
        assert text.count(old) == 1, old
        changed.write_text(text.replace(old, new), "utf-8")
    day = {"rooms": ROOMS, "cases": CASES, "date": "2027-01-12"}
    # Case 1 has just finished and has the porter until 09:25, so case 2 cannot end before then.
    cases = [CASES[0] | {"actual": {"room": "A", "start": 480, "end": 540}}, CASES[1] | {"duration": 10}]
    running = [CASES[0] | {"actual": {"room": "A", "start": 480}}, CASES[1] | {"duration": 30}]
    files = {
        "free": day,
        "day": day | {"porters": 1},
        "setup": {"rooms": ROOMS, "porters": 1},
        "late": day | {"porters": 1, "cases": cases},
        "running": day | {"porters": 1, "cases": running, "now": 520},
    }
    for name, data in files.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(data))
    solved = ["free.json", "day.json", "free.json --setup setup.json", "late.json", "work.json"]
    commands = ["import day.json --workspace w.db", "export 2027-01-12 --workspace w.db --out work.json"]
    commands += [f"solve {file} --iterations 1 --json" for file in solved]
    commands += ["risk running.json --iterations 1 --cv 0 --runs 100 --json"]
    done = subprocess.run(
        [sys.executable, "-c", TRIAL, json.dumps(commands)], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    *plans, risk = map(json.loads, done.stdout.split("=====")[2:-1])
    assert [plan["cost"] for plan in plans] == [0, 25, 25, 25, 25]
    assert (risk["cost"], risk["risk"]["expected_overtime"]) == (25, 25)
