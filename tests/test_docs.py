"""The manual's examples run, it covers the public API, and its links lead somewhere."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import orsched
from orsched.analysis.risk.simulation import Risk, RoomRisk
from orsched.durations.checking import Check
from orsched.durations.study import Learning

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_the_python_examples_print_what_they_say(page, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    code = "".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*  # (.*)", code, re.MULTILINE)


def test_every_public_field_and_argument_is_documented_and_no_other():
    documented, owner = {}, None
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    for first, names in re.findall(r"^\| (?:(\w+) )?\| (`.*?`) \|", text, re.MULTILINE):
        owner = first or owner
        documented.setdefault(owner, set()).update(re.findall(r"`(\w+)", names))
    public = [getattr(orsched, name) for name in orsched.__all__ if name != "InputError"]
    for thing in (*public, Risk, RoomRisk, Learning, Check):
        wanted, found = set(inspect.signature(thing).parameters), documented.pop(thing.__name__)
        assert wanted <= found, thing
        assert found <= wanted.union(dir(thing) if dataclasses.is_dataclass(thing) else ()), thing
    assert not documented


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]
