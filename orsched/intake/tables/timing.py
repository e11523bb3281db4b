"""Which columns time a case: its length, start and end, as booked and as it went.

Lists, histories and actual times all choose through `find_timing`.
"""

import math
from collections.abc import Collection, Mapping
from statistics import median

from orsched.intake.choices import Note
from orsched.intake.tables.evidence import Column, are_clock_times, are_elapsed, fits
from orsched.intake.tables.stages import Minutes, sampled_lengths, sampled_times
from orsched.intake.tables.table import Table
from orsched.intake.text.values import HALF_DAY, is_range
from orsched.intake.text.vocabulary import UNKNOWN, candidates, meanings
from orsched.model.words import MINUTES_PER_DAY

_PLANNED = frozenset({"planned", "booked", "typical"})
_RECORDED = frozenset({"actual", "entry", "cut", "anaesthesia"})  # these happened, unless they are called planned
_OPERATION = frozenset({"cut", "procedure"})
_NAMES = ("id", "procedure", "surgeon", "specialty", "room")
_BOOKING_STEP = 5
_ROUNDINGS = [(step, way) for step in (5, 6, 10, 15) for way in (math.ceil, math.floor, round)] + [(30, math.ceil)]


def find_timing(table: Table, fixed: Mapping[str, int | None]) -> dict[str, int]:
    """The booked `duration`, `start` and `end`, and the `actual`, `actual_start` and `actual_end`, where there are any.

    `fixed` has the columns that the user chose for these and other fields, or None for no column.
    """
    starts, ends, lengths = _options(table, fixed.values())
    recorded = [at for at in starts if not _meant(table, at) & _PLANNED]
    entry = fixed.get("actual_start", max(recorded, key=lambda at: _merit(table, at), default=None))
    start = fixed.get("start", _booked_start(table, [at for at in starts if at != entry], entry))
    end = fixed.get("end", _booked_end(table, start, ends, starts))
    out = fixed.get("actual_end", _actual_end(table, entry, [at for at in ends if at != end]))
    timed = _between(table, entry, out)
    actual = fixed.get("actual", _actual_length(table, lengths, timed, entry))
    took = timed if actual is None else sampled_lengths(table, actual)
    if entry is not None and "actual_start" not in fixed and _is_booked_time(table, entry) and not _agree(took, timed):
        if start is None:
            start, end = fixed.get("start", entry), fixed.get("end", _booked_end(table, entry, ends, starts))
        entry = out = None
    booked = (at for at in lengths if at != actual and _is_booked_length(table, at, took))
    found = {"duration": fixed.get("duration", next(booked, None)), "start": start, "end": end}
    found |= {"actual": actual, "actual_start": entry, "actual_end": out}
    return {name: at for name, at in found.items() if at is not None}


def settle_timing(table: Table, chosen: Collection[str]) -> None:
    """Give a list the booked length, start and end, and else the actual ones.

    Where its length is that between two other columns than its start and end, those become `table.timed_by`.
    """
    columns = table.columns
    if "duration" in columns and "start" not in chosen and _are_slots(Column.of(table, columns["duration"])):
        columns |= dict.fromkeys(("start", "end"), columns.pop("duration"))
        return
    if "start" not in columns or "end" in chosen:
        return
    found = {} if "start" in chosen else find_timing(table, {})
    start, entry, out = found.get("start"), found.get("actual_start"), found.get("actual_end")
    starts, ends, _ = _options(table, ())
    if start is None:
        start = entry if entry is not None and _follows(table, columns["start"], entry) else columns["start"]
    booked = _is_booked_time(table, start) or entry not in (None, start)
    end = _booked_end(table, start, ends, starts) if booked else _actual_end(table, start, ends)
    if "duration" in columns and "duration" not in chosen:
        _drop_lesser_length(table, found)
    if "duration" not in columns and end is None:
        if entry is not None and out is not None and entry != start:
            table.timed_by, end = (entry, out), out
        elif (end := columns.get("end")) is not None and _stage(table, end) & _RECORDED:
            text = f"Durations run from {table.headers[start]} to {table.headers[end]}, which may not belong together."
            table.notes.append(Note(text, "columns"))
    columns.pop("end", None)
    columns |= {"start": start} | ({} if end is None else {"end": end})
    if "start" not in chosen and are_elapsed(*(Column.of(table, at) for at in table.columns_of("start", "end"))):
        del columns["start"]
        if end is not None and "duration" not in columns:
            table.timed_by = table.timed_by or (start, end)
        else:
            columns.pop("end", None)


def _are_slots(column: Column) -> bool:
    """As in 08:00-09:30."""
    return column.most(is_range) and are_clock_times(column)


def _drop_lesser_length(table: Table, found: Mapping[str, int]) -> None:
    """An actual length yields to booked times, and the operation's own to the times in and out of the room."""
    own, meant = table.columns["duration"], meanings(table.header("duration"))
    if meant & _PLANNED or own == found.get("duration") or table.columns_of("prep", "wrap_up"):
        return
    if "actual" in meant and {"start", "end"} <= found.keys() and _meant(table, found["start"]) & _PLANNED:
        pair, why = (found["start"], found["end"]), "is not what was booked"
    elif meant & _OPERATION and "actual" not in found and {"actual_start", "actual_end"} <= found.keys():
        pair, why = (found["actual_start"], found["actual_end"]), "times the operation alone"
    else:
        return
    if sum(map(bool, _between(table, *pair))) >= 0.9 * sum(map(bool, sampled_lengths(table, own))):
        start, end = (table.headers[at] for at in pair)
        text = f"Durations run from {start} to {end}, as column {table.headers[table.columns.pop('duration')]} {why}."
        table.notes.append(Note(text, "columns"))


def _meant(table: Table, at: int) -> frozenset[str]:
    return meanings(table.headers[at])


def _stage(table: Table, at: int) -> frozenset[str]:
    return _meant(table, at) & (_PLANNED | _RECORDED | _OPERATION)


def _options(table: Table, taken: Collection[int | None]) -> tuple[list[int], list[int], list[int]]:
    """The columns that could be a start, an end and a length."""
    others = {*taken, *table.columns_of(*_NAMES), *table.superseded}
    free = [at for at in range(len(table.headers)) if at not in others]
    starts, ends, lengths = (columns_for(table, name, free) for name in ("start", "end", "duration"))
    return starts, ends, [at for at in lengths if at not in (*starts, *ends)]


def columns_for(table: Table, name: str, among: list[int]) -> list[int]:
    """The columns that could hold the field: its present one, and then the others by their headers' rank."""

    def could_be(at: int) -> bool:
        if name not in candidates(table.headers[at]):
            return False
        column = Column.of(table, at)
        if name == "start" and not column.meant & {"start", "inside"} and not are_clock_times(column):
            return False
        return not (name != "room" and column.meant & {"prep", "turnover"}) and fits(name, column)

    ranked = sorted(filter(could_be, among), key=lambda at: -candidates(table.headers[at])[name])
    return list(dict.fromkeys([at for at in table.columns_of(name) if at in among] + ranked))


def _extent(table: Table, at: int) -> tuple[bool, bool, bool]:
    """Entering and leaving the room rank above the anaesthetic's times, and those above the operation's."""
    meant = _meant(table, at)
    of_room = bool(meant & {"entry", "room"}) and not meant & {UNKNOWN, "anaesthesia"}
    return of_room, "anaesthesia" in meant, not meant & _OPERATION


def _merit(table: Table, at: int) -> tuple[bool, ...]:
    """How well a time says when the case really had its room."""
    return not _is_booked_time(table, at), *_extent(table, at), "actual" in _meant(table, at)


def _booked_start(table: Table, starts: list[int], entry: int | None) -> int | None:
    def is_booked(at: int) -> bool:
        if not _is_booked_time(table, at) or all(time is None for time in sampled_times(table, at)):
            return False
        if entry is None or _meant(table, at) & _PLANNED or not _are_round(sampled_times(table, entry)):
            return True
        # Where the actual times are round too, round figures are no sign of a booking.
        inner = _extent(table, entry) > _extent(table, at) and _follows(table, at, entry)
        return not (inner or _meant(table, at) & {"procedure", UNKNOWN})

    booked = list(filter(is_booked, starts))
    alike = [at for at in booked if _stage(table, at) & _PLANNED == _stage(table, booked[0]) & _PLANNED]
    return max(alike, key=lambda at: _extent(table, at)[::2], default=None)


def _booked_end(table: Table, start: int | None, ends: list[int], starts: list[int]) -> int | None:
    """One that is called planned, or that is named as the start is. A plain 'End' goes with a plain 'Start'."""
    own = None if start is None else _stage(table, start)
    others = {_stage(table, at) for at in starts if at != start}
    alone = start is not None and all(stage & _PLANNED for stage in others)

    def belongs(at: int) -> bool:
        stage = _stage(table, at)
        if stage & _PLANNED or stage == own:
            return any(table.sample(at))
        return stage not in others and not stage & _RECORDED and (alone or _is_booked_time(table, at))

    options = filter(belongs, ends)
    return max(options, key=lambda at: (_stage(table, at) == own, _extent(table, at)), default=None)


def _actual_end(table: Table, start: int | None, ends: list[int]) -> int | None:
    if start is None:
        return None

    def merit(at: int) -> tuple[bool, ...]:
        return _extent(table, at)[0], _stage(table, at) == _stage(table, start), *_merit(table, at)

    return max((at for at in ends if not _meant(table, at) & _PLANNED), key=merit, default=None)


def _actual_length(table: Table, lengths: list[int], timed: Minutes, start: int | None) -> int | None:
    """None where the times say it better. A column that is not called actual may be a booked one."""

    def merit(at: int) -> tuple[bool, bool, bool, bool, float]:
        meant, minutes = _meant(table, at), [length for length in sampled_lengths(table, at) if length]
        clear, typical = not meant & {"anaesthesia", UNKNOWN}, median(minutes) if minutes else 0
        return "actual" in meant, not _are_round(minutes), clear, bool(meant & {"room", "inside"}), typical

    best = max((at for at in lengths if not _meant(table, at) & _PLANNED), key=merit, default=None)
    if best is None or start is None or not any(timed):
        return best
    if _agree(minutes := sampled_lengths(table, best), timed):
        return best
    gaps = _gaps(minutes, timed)
    of_room = "entry" in _meant(table, start)
    wider = of_room or ("anaesthesia" in _meant(table, start) and _meant(table, best) & _OPERATION)
    if wider and _share([gap >= 0 for gap in gaps]) >= 0.9:
        return None
    stated, uneven, *_ = merit(best)
    whole = uneven and _share([gap <= 0 for gap in gaps]) >= 0.9 and not of_room
    return best if stated or whole or (uneven and _is_booked_time(table, start)) else None


def _is_booked_length(table: Table, at: int, took: Minutes) -> bool:
    """A stage of the case is never longer than the case, and a whole never shorter. A booking errs both ways."""
    meant, minutes = _meant(table, at), sampled_lengths(table, at)
    if meant & (_PLANNED | {"actual", "anaesthesia"}):
        return bool(meant & _PLANNED) and "actual" not in meant and any(minutes)
    gaps = _gaps(minutes, took)
    shorter, longer = _share([gap > 1 for gap in gaps]), _share([gap < -1 for gap in gaps])
    only_booked = _are_round(minutes) and not _are_round(took)
    return UNKNOWN not in meant and (only_booked or min(shorter, longer) >= 0.05) and not _is_rounded(minutes, took)


def _is_rounded(minutes: Minutes, took: Minutes) -> bool:
    """Whether these are the actual minutes, rounded as for a bill."""
    pairs = [(length, actual) for length, actual in zip(minutes, took, strict=True) if length and actual]
    return len(pairs) > 5 and any(
        _share([any(length == step * way((actual + off) / step) for off in (-0.5, 0, 0.5)) for length, actual in pairs])
        >= 0.9
        for step, way in _ROUNDINGS
    )


def _is_booked_time(table: Table, at: int) -> bool:
    meant = _meant(table, at)
    return bool(meant & _PLANNED) if meant & (_PLANNED | _RECORDED) else _are_round(sampled_times(table, at))


def _follows(table: Table, at: int, earlier: int) -> bool:
    """Whether nearly every time in the column comes after that in the `earlier` one."""
    if are_elapsed(Column.of(table, at)):
        return True
    pairs = zip(_between(table, earlier, at), sampled_times(table, at), strict=True)
    return _share([gap is not None and 0 < gap < HALF_DAY for gap, time in pairs if time is not None]) >= 0.9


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
