"""A case's or a set-up's changed values in a planner's words, for the log and for questions."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass

from orsched.application.three_way import Path
from orsched.model import Actual, Case, Pin
from orsched.model.durations import Durations
from orsched.model.periods import Period
from orsched.model.words import clock, listing
from orsched.planning.work import LIST_FIELDS

_TIMES = ("booked_start", "earliest", "latest", "open", "close", "arrival")
_MINUTES = ("duration", "booked_duration", "turnover", "prep", "wrap_up", "recovery", "early_by", "notice")
_LABELS = {
    "booked_start": "booked time",
    "earliest": "earliest start",
    "latest": "latest start",
    "open": "opening time",
    "close": "closing time",
    "extra": "other columns",
    "actual": "actual times",
    "early_by": "limit on early starts",
}


def label(name: object) -> str:
    return _LABELS.get(str(name), str(name).replace("_", " "))


def path_text(path: Path) -> str:
    """'closing time of OR 2' for ('rooms', 'OR 2', 'close')."""
    return f"{label(path[-1])} of {path[-2]}" if len(path) > 2 else " ".join(map(label, path))


def value_text(name: object, value: object) -> str:
    """The value of the field of that name."""
    match value:
        case None | ():
            return "none"
        case bool():
            return "yes" if value else "no"
        case int() if name in _TIMES:
            return clock(value)
        case int() if name in _MINUTES:
            return f"{value} min"
        case Pin(room, start):
            return " at ".join(filter(None, [room, None if start is None else clock(start)]))
        case Actual(room, start, end):
            return f"{room} from {clock(start)}" + ("" if end is None else f" to {clock(end)}")
        case Period(start, end):
            return f"from {clock(start)}" + ("" if end is None else f" to {clock(end)}")
        case Durations():
            return f"learnt from {value.cases:,} cases"
        case tuple() if name == "extra":
            return "; ".join(f"{header}: {text}" for header, text in value)
        case tuple():
            return listing(value_text(name, item) for item in value)
    return getattr(value, "name", "other values") if is_dataclass(value) else str(value)


def case_differences(old: Case, new: Case) -> Iterator[str]:
    """'duration 60 min → 90 min'. Free text is named but not quoted, so that it stays out of the log."""
    for name in LIST_FIELDS:
        if (was := getattr(old, name)) == (now := getattr(new, name)):
            continue
        if name == "extra":
            yield from dict.fromkeys(header for header, _ in sorted(set(was) ^ set(now)))
        else:
            yield label(name) + (
                "" if name in ("procedure", "patient") else f" {value_text(name, was)} → {value_text(name, now)}"
            )


def differences(old: object, new: object, path: Path = ()) -> Iterator[str]:
    """'closing time of OR 2: 17:00', for each value of a set-up or of settings that differs."""
    if old == new:
        return
    if path[-1:] == ("hl7",):
        yield "HL7 mapping"
    elif is_dataclass(old) and is_dataclass(new) and not isinstance(new, Durations):
        for one in fields(new):
            yield from differences(getattr(old, one.name), getattr(new, one.name), (*path, one.name))
    elif path[-1] in ("rooms", "surgeons", "resources") and isinstance(old, tuple) and isinstance(new, tuple):
        before, after = ({item.name: item for item in side} for side in (old, new))
        for name, item in after.items():
            plain = before.get(name) or (type(item)(name) if path[-1] == "surgeons" else None)
            yield from differences(plain, item, (*path, name)) if plain else [f"{name} added"]
        yield from (f"{name} removed" for name in before if name not in after)
    elif path[-1] in ("columns", "priority_weights", "standing_needs", "calendar", "layouts"):
        yield label(path[-1])
    else:
        yield f"{path_text(path)}: {value_text(path[-1], new)}"
