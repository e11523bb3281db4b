"""The JSON files that can be given in place of a list, or beside one."""

import dataclasses
import json
from typing import Any

from orsched.intake.choices import shorten
from orsched.intake.grids.files import OTHER_JSON, Book, open_file
from orsched.model import Day, InputError, durations
from orsched.model.durations import Durations
from orsched.model.setup import KIND, Setup
from orsched.model.words import listing


def day_from_json(data: dict[str, Any]) -> Day:
    if "cases" not in data and "schedule" in data:
        raise InputError("The file is a plan without its list. To use a plan as a booking, export it as CSV or XLSX.")
    if data.get("kind") == KIND:
        raise InputError("The file is a set-up, which holds rooms and rules but no cases.")
    if data.get("kind") == durations.KIND:
        raise InputError(
            "The file holds learnt durations, and no cases. Open it on the History page, or with --durations."
        )
    if _is_foreign(data):
        keys = listing(f"'{shorten(key, 30)}'" for key in data)
        raise InputError(f"{OTHER_JSON} This file has {keys}.")
    return Day.from_dict(data)


def _is_foreign(data: dict[str, Any]) -> bool:
    """A day with one slip in it gets the error about that slip."""
    first = {key: part[0] for key, part in data.items() if isinstance(part, list) and part}
    own = {"cases": {"id", "duration"}, "rooms": {"name", "open", "close"}}
    alike = any(isinstance(first.get(key), dict) and fields <= first[key].keys() for key, fields in own.items())
    known = {"format", *(one.name for one in dataclasses.fields(Day))}
    return not (alike or data.keys() <= known or (own.keys() <= data.keys() and "format" in data))


def json_bytes(data: object) -> bytes:
    """JSON as every file and command writes it."""
    return json.dumps(data, ensure_ascii=False, indent=1).encode(errors="replace")


def save_setup(setup: Setup) -> bytes:
    return json_bytes(setup.to_dict())


def open_durations(content: bytes) -> Durations:
    """Learnt durations: a file of their own, or those in a set-up or in saved work."""
    data = open_file(content)
    if isinstance(data, Book):
        raise InputError("The learnt durations are not a JSON file. To learn from a history, use orsched learn.")
    holder = data.get("setup", data)
    return Durations.from_dict(holder.get("durations", data) if isinstance(holder, dict) else data)


def open_setup(content: bytes) -> Setup:
    """A saved set-up, or the set-up inside saved work."""
    data = open_file(content)
    if isinstance(data, Book):
        raise InputError("The set-up is not a JSON file. Save one from the dashboard's Rules page.")
    return Setup.from_dict(data.get("setup", data))
