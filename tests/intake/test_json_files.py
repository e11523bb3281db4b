"""Files that are no day in JSON are named for what they are, and none gives a traceback."""

import json
import tracemalloc

import pandas as pd
import pytest

from orsched import InputError, read_list
from orsched.intake.grids.files import open_file
from orsched.intake.grids.workbook import _in_child

DAY = {"rooms": [{"name": "OR 1", "open": 480, "close": 960}], "cases": [{"id": "A", "duration": 60}]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"resourceType": "Bundle", "entry": []}', "This is FHIR"),
        ('{"id": "1", "resourceType": "Appointment"}', "This is FHIR"),
        ('{"resourceType": "Appointment"}\n{"resourceType": "Appointment"}', "This is FHIR"),
        ('<?xml version="1.0"?><Bundle xmlns="http://hl7.org/fhir"></Bundle>', "This is FHIR"),
        ('{"days": 14, "patients": [], "operating_theaters": []}', "another tool's JSON"),
        ('{"rooms": ["A"], "surgeries": [{"name": "x"}]}', "another tool's JSON"),
        ('[{"id": 1, "minutes": 60}]', "another tool's JSON"),
        ('{"cases": [{"id": "A", "duration": 60}]}', "has no 'rooms'"),
    ],
)
def test_other_json_is_named(convert, text, words):
    assert convert(text).refuses(words)


def test_a_huge_file_is_refused_before_it_is_parsed():
    content = b'{"cases": [' + b"{}," * 1_000_000 + b"{}]}"
    tracemalloc.start()
    with pytest.raises(InputError, match="too large"):
        open_file(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * len(content)


def test_a_day_in_a_code_page_gets_a_note(convert):
    day = DAY | {"cases": [{"id": "A", "duration": 60, "surgeon": "Dr Noël"}]}
    run = convert(json.dumps(day, ensure_ascii=False).encode("cp1252"))
    assert run.each("surgeon") == ["Dr Noël"] and "read as cp1252" in run.said


@pytest.mark.parametrize("text", [{"note": "a\ud800"}, {"extra": {"\udc00": "x"}}, {"tags": ["\ud83d"]}])
def test_half_a_character_is_refused_with_its_place(convert, text):
    assert convert(json.dumps(DAY | {"cases": [DAY["cases"][0] | text]})).refuses("broken character at cases, 1")


def test_half_a_character_in_a_frame_is_replaced():
    frame = pd.DataFrame({"Duration": [60], "Procedure": pd.Series(["a\ud800"], dtype=object)})
    assert read_list(frame, rooms=1).cases[0].procedure == "a\ufffd"


def test_a_workbook_opens_though_python_prints_as_it_starts(workbook, tmp_path, monkeypatch):
    code = (
        "import atexit, io, sys\nprint('Hello', flush=True)\natexit.register(print, 'Bye')\nsys.stdout = io.StringIO()"
    )
    (tmp_path / "sitecustomize.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    assert _in_child(workbook(List=[["Duration"], [60]]))[0].rows == [["Duration"], ["60"]]
