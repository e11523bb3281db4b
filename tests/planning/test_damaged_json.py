"""Each kind of JSON file, with each of its values in turn made very deep or very long."""

import json
from functools import reduce
from pathlib import Path

import pytest

from orsched.intake.documents import day_from_json, open_setup
from orsched.intake.grids.files import open_file
from orsched.intake.grids.json_text import MAX_DEPTH, parse_json
from orsched.model import Case, InputError
from orsched.planning.work_file import open_work

TESTS = Path(__file__).parents[1]
OPENERS = {"day": lambda content: day_from_json(open_file(content)), "setup": open_setup, "work": open_work}
FILES = [*TESTS.glob("model/*_version_*.json"), *TESTS.glob("planning/work_version_*.json")]
each_file = pytest.mark.parametrize("path", sorted(FILES), ids=lambda path: path.stem)


def places(data, route=()):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield (*route, key if isinstance(data, dict) else "item"), data, key
        if isinstance(value, dict | list):
            yield from places(value, (*route, key if isinstance(data, dict) else "item"))


def refusals(path, replacement):
    """The message, or None, with one value of each field replaced by this JSON text."""
    data = json.loads(path.read_bytes())
    for holder, key in {route: place for route, *place in places(data)}.values():
        value, holder[key] = holder[key], "HERE"
        content = json.dumps(data).replace('"HERE"', replacement).encode()
        holder[key] = value
        try:
            OPENERS[path.name.split("_")[0]](content)
        except InputError as error:
            yield str(error)
        else:
            yield None


def nested(depth):
    return "[" * depth + "]" * depth


@each_file
@pytest.mark.parametrize("depth", [MAX_DEPTH, 900, 985, 5000])
def test_deep_nesting_is_refused_wherever_it_is(path, depth):
    assert all(message.endswith("nested more than 100 levels deep.") for message in refusals(path, nested(depth)))


@each_file
@pytest.mark.parametrize(
    "value",
    [json.dumps("x" * 5000), json.dumps("x y" * 1000), json.dumps([0] * 1000), "9" * 4000, nested(MAX_DEPTH - 10)],
    ids=["word", "words", "list", "number", "nest"],
)
def test_a_message_stays_short_whatever_it_quotes(path, value):
    assert max(map(len, filter(None, refusals(path, value)))) <= 1000


def test_the_limit_itself_is_allowed():
    assert parse_json(nested(MAX_DEPTH))


def test_a_cut_message_keeps_the_place_and_the_cause():
    with pytest.raises(InputError) as refusal:
        Case("a" + "x" * 100_000 + "z", "b" * 100_000)
    assert len(str(refusal.value)) < 300
    assert refusal.match(r"^Case ax+…x+z: duration must be a whole number from .*, not 'b+\.\.\.b+'\.$")
    assert len(str(InputError("line\n" * 100_000))) <= 8000


def test_a_program_may_pass_a_value_too_deep_to_print():
    with pytest.raises(InputError, match=r"duration must be .*, not \[\[\[\.\.\.\]\]\]"):
        Case("A", reduce(lambda inner, _: [inner], range(5000), []))


def test_a_number_with_too_many_digits_is_named():
    with pytest.raises(InputError, match="too many digits"):
        parse_json("9" * 5000)
