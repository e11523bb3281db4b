"""The days that the benchmarks run on. All are generated."""

import json
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from orsched import Day
from orsched.generated.days import hospital_day

NAMES = ("paper", "suite", "hospital", "surgeons")
# Rooms and load. Real lists of this kind are booked to 104-126% of regular hours.
_SURGEON_DAYS = ((6, 1.1), (12, 1.05), (12, 1.2), (24, 1.04), (24, 1.15), (24, 1.26))


class Entry(NamedTuple):
    name: str
    day: Day
    best_known: float | None


def entries(name: str) -> list[Entry]:
    """The set's days, smallest first, without those that cost nothing."""
    if name == "surgeons":
        found = _surgeon_days()
    else:
        lines = (Path(__file__).parent / "days" / f"{name}.jsonl").read_text("utf-8").splitlines()
        found = [Entry(row["name"], Day.from_dict(row["day"]), row["best"]) for row in map(json.loads, lines)]
    return sorted((entry for entry in found if entry.best_known != 0), key=lambda entry: len(entry.day.cases))


def _surgeon_days() -> list[Entry]:
    """Few surgeons lead teams in several rooms. On every third day each team is a room short, and runs very late."""
    found = []
    for number, (rooms, load) in enumerate(_SURGEON_DAYS):
        day = hospital_day(rooms, seed=100 + number, load=load, turnover=45, rules=number % 2 == 0, tight_surgeons=True)
        if number % 3 == 1:
            day = replace(
                day, surgeons=tuple(replace(one, rooms_at_once=one.rooms_at_once - 1) for one in day.surgeons)
            )
        for objective in ("weighted", "overtime"):
            found.append(
                Entry(f"surgeons-{len(day.cases)}x{rooms}-{objective}", replace(day, objective=objective), None)
            )
    return found
