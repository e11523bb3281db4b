"""The JSON files that can be given in place of a list, or beside one."""

import json
from typing import Any

from orsched.intake.grids.files import Book, open_file
from orsched.model import Day, InputError, durations
from orsched.model.durations import Durations
from orsched.model.setup import KIND, Setup


def day_from_json(data: dict[str, Any]) -> Day:
    if "cases" not in data and "schedule" in data:
        raise InputError("The file is a plan without its list. To use a plan as a booking, export it as CSV or XLSX.")
    if data.get("kind") == KIND:
        raise InputError("The file is a set-up, which holds rooms and rules but no cases.")
    if data.get("kind") == durations.KIND:
        raise InputError(
            "The file holds learnt durations, and no cases. Open it on the History page, or with --durations."
        )
    return Day.from_dict(data)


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
