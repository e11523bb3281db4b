"""In an export of past cases: which columns say what happened, and which what was booked."""

from collections.abc import Mapping
from statistics import median

from orsched.intake.tables.columns import chosen_column
from orsched.intake.tables.evidence import Column, are_clock_times, fits
from orsched.intake.tables.stages import Minutes, sampled_lengths, sampled_times
from orsched.intake.tables.table import Table
from orsched.intake.text.dates import is_date
from orsched.intake.text.vocabulary import UNKNOWN, candidates, meanings
from orsched.model.words import MINUTES_PER_DAY

ACTUAL_FIELDS = {
    "actual": "Actual minutes",
    "actual_start": "Time in",
    "actual_end": "Time out",
    "actual_room": "Actual room",
}
_PLANNED = {"planned", "booked", "typical"}
_STAGES = {"planned", "booked", "actual", "entry", "cut", "anaesthesia", "procedure"}
_BOOKING_STEP = 5


def past_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    """The table's columns with the `ACTUAL_FIELDS`. `duration`, `start` and `end` are left only where they are booked.

    A list's reader takes an actual time where it finds no other, and a forecast must never be given one.
    """
    fixed: dict[str, int | None] = {"actual": None, **table.facts} if table.facts else {}
    fixed |= {name: chosen_column(table.headers, name, text) for name, text in chosen.items()}
    free = [at for at in range(len(table.headers)) if at not in fixed.values()]
    found = {name: at for name, at in table.columns.items() if name not in ("duration", "start", "end") and at in free}

    def settle(name: str, guess: int | None) -> None:
        if (at := fixed.get(name, guess)) is not None:
            found[name] = at

    for name in fixed:
        settle(name, None)
    named = {at for name, at in found.items() if name in ("id", "procedure", "surgeon", "specialty", "room")}
    free = [at for at in free if at not in named]
    starts, ends, lengths = (_columns_for(table, name, free) for name in ("start", "end", "duration"))
    start, end = _actual_times(table, starts, ends)
    settle("actual_start", start)
    settle("actual_end", end)
    timed = _between(table, found.get("actual_start"), found.get("actual_end"))
    lengths = [at for at in lengths if at not in (*starts, *ends)]
    settle("actual", _actual_length(table, lengths, timed, found.get("actual_start")))
    took = sampled_lengths(table, found["actual"]) if "actual" in found else timed
    if start is not None and "actual_start" not in fixed and _is_booked_time(table, start) and not _agree(took, timed):
        found = {name: at for name, at in found.items() if name not in ("actual_start", "actual_end")}
    others = [at for at in lengths if at != found.get("actual")]
    settle("duration", next((at for at in others if _is_booked_length(table, at, took)), None))
    for name, options in (("start", starts), ("end", ends)):
        booked = (at for at in options if at != found.get(f"actual_{name}") and _is_booked_time(table, at))
        settle(name, next(booked, None))
    rooms = _columns_for(table, "room", table.unused())
    settle("actual_room", next((at for at in rooms if "actual" in meanings(table.headers[at])), None))
    if "date" not in found and "actual_start" in found and Column.of(table, found["actual_start"]).most(is_date):
        settle("date", found["actual_start"])
    return found


def _columns_for(table: Table, name: str, among: list[int]) -> list[int]:
    """The best first, and before all the one that the reader took."""

    def could_be(at: int) -> bool:
        column = Column.of(table, at)
        if name == "start" and not column.meant & {"start", "inside"} and not are_clock_times(column):
            return False
        of_a_stage = name != "room" and column.meant & {"prep", "turnover"}
        return name in candidates(column.header) and not of_a_stage and fits(name, column)

    ranked = sorted(filter(could_be, among), key=lambda at: -candidates(table.headers[at])[name])
    own = [at for at in table.columns_of(name) if at in among]
    return list(dict.fromkeys(own + ranked))


def _actual_times(table: Table, starts: list[int], ends: list[int]) -> tuple[int | None, int | None]:
    """Entering and leaving the room come before the anaesthetic's times, and those before the operation's."""

    def stage(at: int) -> frozenset[str]:
        return meanings(table.headers[at]) & _STAGES

    def merit(at: int) -> tuple[bool, ...]:
        meant = meanings(table.headers[at])
        of_room = bool(meant & {"entry", "room"}) and UNKNOWN not in meant
        stated = bool(meant & {"actual", "entry", "cut", "anaesthesia"}) or not _is_booked_time(table, at)
        return stated, of_room, "anaesthesia" in meant, not meant & {"cut", "procedure"}, "actual" in meant

    starts, ends = ([at for at in options if not stage(at) & _PLANNED] for options in (starts, ends))
    if (start := max(starts, key=merit, default=None)) is None:
        return None, None
    alike = [at for at in ends if merit(at)[0] or not merit(start)[0]]
    return start, max(alike, key=lambda at: (stage(at) == stage(start), merit(at)), default=None)


def _actual_length(table: Table, lengths: list[int], timed: Minutes, start: int | None) -> int | None:
    """None where the times say it better. A column that is not called actual may be a booked one."""

    def merit(at: int) -> tuple[bool, bool, bool, float]:
        meant, minutes = meanings(table.headers[at]), [length for length in sampled_lengths(table, at) if length]
        typical = median(minutes) if minutes else 0
        return "actual" in meant, not _are_round(minutes), not meant & {"anaesthesia", UNKNOWN}, typical

    options = [at for at in lengths if not meanings(table.headers[at]) & _PLANNED]
    best = max(options, key=merit, default=None)
    if best is None or start is None or not any(timed):
        return best
    if _agree(minutes := sampled_lengths(table, best), timed):
        return best
    gaps = _gaps(minutes, timed)
    of_room = "entry" in meanings(table.headers[start])
    if of_room and _share([gap >= 0 for gap in gaps]) >= 0.9:
        return None
    stated, uneven, *_ = merit(best)
    whole = uneven and _share([gap <= 0 for gap in gaps]) >= 0.9 and not of_room
    return best if stated or whole or (uneven and _is_booked_time(table, start)) else None


def _is_booked_length(table: Table, at: int, took: Minutes) -> bool:
    """A stage of the case is never longer than the case, and a whole never shorter. A booking errs both ways."""
    meant, minutes = meanings(table.headers[at]), sampled_lengths(table, at)
    if meant & (_PLANNED | {"actual", "anaesthesia"}):
        return bool(meant & _PLANNED) and "actual" not in meant and any(minutes)
    gaps = _gaps(minutes, took)
    shorter, longer = _share([gap > 1 for gap in gaps]), _share([gap < -1 for gap in gaps])
    only_booked = _are_round(minutes) and not _are_round(took)
    return UNKNOWN not in meant and (only_booked or min(shorter, longer) >= 0.05)


def _is_booked_time(table: Table, at: int) -> bool:
    meant = meanings(table.headers[at])
    if meant & (_PLANNED | {"actual", "entry", "cut", "anaesthesia"}):
        return bool(meant & _PLANNED)
    return _are_round(sampled_times(table, at))


def _between(table: Table, start: int | None, end: int | None) -> Minutes:
    pairs = zip(sampled_times(table, start), sampled_times(table, end), strict=True)
    return [None if one is None or two is None else (two - one) % MINUTES_PER_DAY for one, two in pairs]


def _gaps(these: Minutes, those: Minutes) -> list[float]:
    return [that - this for this, that in zip(these, those, strict=True) if this and that]


def _agree(these: Minutes, those: Minutes) -> bool:
    return _share([abs(gap) <= 1 for gap in _gaps(these, those)]) >= 0.8


def _are_round(minutes: Minutes | list[float]) -> bool:
    return _share([value % _BOOKING_STEP == 0 for value in minutes if value]) >= 0.8


def _share(tests: list[bool]) -> float:
    return sum(tests) / len(tests) if tests else 0
