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
    assert run.status == 0 and all(word in run.said for word in want.get("says", ())), run.said
    fields = want.keys() - {"file", "options", "says", "or_refused", "room_names"}
    got = {field: [case.get(field) for case in run.day.to_dict()["cases"]] for field in fields}
    assert got == {field: want[field] for field in fields}
    assert want.get("room_names") in (None, [room.name for room in run.day.rooms])
