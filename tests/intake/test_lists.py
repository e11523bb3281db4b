"""Small lists in the shapes that hospitals export, each with its right reading."""

import json
from pathlib import Path

import pytest

LISTS = Path(__file__).parent / "lists"
EXPECTED = [json.loads(line) for line in (LISTS / "expected.jsonl").read_text("utf-8").splitlines()]


@pytest.mark.parametrize("want", EXPECTED, ids=lambda want: want["file"])
def test_list_reads_as_expected(convert, want):
    run = convert(LISTS / want["file"], *want["options"], rooms=None)
    if "refused" in want:
        assert run.refuses(*want["refused"])
        return
    got = {field: run.each(field) for field in ("id", "duration", "weight", "surgeon", "turnover")}
    got["room_names"] = [room.name for room in run.day.rooms]
    assert want == {"file": want["file"], "options": want["options"]} | {key: got[key] for key in got if key in want}
