"""The stages of a case: which column holds its whole time in the room, and which minutes must be added to that."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import combinations, pairwise

from orsched.intake.choices import STAGES, Note
from orsched.intake.tables.evidence import Column, are_clock_times, are_lengths, fits
from orsched.intake.tables.table import Table
from orsched.intake.text.dates import time_of_day
from orsched.intake.text.values import HALF_DAY, CellError, as_header_says, parse_length
from orsched.intake.text.vocabulary import UNKNOWN, candidates, meanings, squash, unit_of
from orsched.model.words import listing

Minutes = list[float | None]
_TOTAL = re.compile("total|totaal|gesamt|overall|global|complessiv|slot|tros")
_OF_TIME = {"duration", "time", "minutes", "hours", "prep", "wrap_up", "turnover", "recovery", "anaesthesia"}
_MOST_COLUMNS = 8
_MOSTLY = 0.8


def settle_stages(table: Table, chosen: Collection[str], answer: str | None, usual: str | None) -> None:
    """`answer` is the user's word on whether prep and wrap-up are in the duration; `usual` only settles a doubt."""
    _check_stamps(table, chosen)
    summed = None
    if "duration" in table.columns and "duration" not in chosen:
        _take_anaesthesia_for_prep(table, chosen)
        summed = _prefer_total(table)
    parts = [at for at in table.columns_of("prep", "wrap_up") if "included" not in meanings(table.headers[at])]
    if parts and (answer or summed is None):
        how = answer or _shown(table, parts) or (usual if usual in STAGES else "added")
        table.added |= set(parts if how == "added" else ())
        done = "were added to" if how == "added" else "were taken to be part of"
        whole = table.header("duration") or f"{table.header('end')} minus {table.header('start')}"
        table.notes.append(Note(f"The minutes under {_named(table, parts)} {done} the duration ({whole}).", "stages"))
    elif parts and summed is not None:
        table.added |= set(parts) - summed
    if table.added & set(table.columns_of("prep")) and "start" in table.columns:
        table.starts_after_prep = _starts_after_prep(table)
    if not parts and "duration" not in chosen:
        _compare_with_booking(table)


def sampled_lengths(table: Table, at: int) -> Minutes:
    header = table.headers[at]

    def length(text: str) -> float | None:
        with suppress(CellError):
            return parse_length(as_header_says(header, text), unit_of(header) or "minutes")
        return None

    return [length(text) for text in table.sample(at)]


def sampled_times(table: Table, at: int | None) -> Minutes:
    return [None if at is None else time_of_day(text) for text in table.sample(at or 0)]


def _gaps(starts: Minutes, ends: Minutes) -> Minutes:
    return [None if start is None or end is None else end - start for start, end in zip(starts, ends, strict=True)]


def _booked_lengths(table: Table) -> Minutes:
    return _gaps(sampled_times(table, table.columns.get("start")), sampled_times(table, table.columns.get("end")))


def _mostly(tests: Sequence[bool]) -> bool:
    return bool(tests) and sum(tests) >= _MOSTLY * len(tests)


def _is_sum(total: Minutes, *parts: Minutes) -> bool:
    rows = [(whole, [part or 0 for part in rest]) for whole, *rest in zip(total, *parts, strict=True) if whole]
    return all(map(any, parts)) and _mostly([abs(whole - sum(rest)) < 1 for whole, rest in rows])


def _named(table: Table, columns: Collection[int]) -> str:
    return listing(table.headers[at] for at in sorted(columns))


def _is_whole(header: str) -> bool:
    return bool(_TOTAL.search(squash(header)) or meanings(header) & {"room", "inside"})


def _is_outside(header: str) -> bool:
    """Time that is not the case's own in the room. 'Pre-op' and 'Post-op' count as its own if a total has them."""
    meant = meanings(header)
    return bool(meant & {"turnover", "recovery"}) or (
        "other" in meant and not squash(header).startswith(("preop", "postop"))
    )


def _check_stamps(table: Table, chosen: Collection[str]) -> None:
    """A set-up's time of day must come before the start, and a clean-up's after it, or it gives no length."""
    starts = sampled_times(table, table.columns.get("start"))
    for name, sign in (("prep", -1), ("turnover", 1)):
        if name in table.columns and name not in chosen and are_clock_times(Column.of(table, table.columns[name])):
            table.further.pop(name, None)
            gaps = _gaps(starts, sampled_times(table, table.columns[name]))
            if not _mostly([not -HALF_DAY < sign * gap < 0 for gap in gaps if gap is not None]):
                del table.columns[name]


def _prefer_total(table: Table) -> set[int] | None:
    """Take the total over one stage. Gives the columns that the duration then covers, where the sums show them."""
    own = table.columns["duration"]
    actual = "actual" in meanings(table.headers[own])
    lengths = {at: sampled_lengths(table, at) for at in _length_columns(table, actual)[:_MOST_COLUMNS]}
    lengths.setdefault(own, sampled_lengths(table, own))
    if 2 * sum(map(bool, lengths[own])) < len(lengths[own]):
        return None  # beside a column that is mostly empty, any two equal ones would be a sum
    outside = {at for at in lengths if _is_outside(table.headers[at])}
    for total in sorted(lengths.keys() - outside, key=lambda at: -sum(filter(None, lengths[at]))):
        others = [at for at in lengths if at != total]
        for stages in (set(group) for size in range(2, 6) for group in combinations(others, size)):
            convincing = len(table.rows) > 1 or _is_whole(table.headers[total])
            if own in (total, *stages) and convincing and _is_sum(lengths[total], *(lengths[at] for at in stages)):
                return _take_sum(table, total, stages - outside, stages & outside)
    for at in (at for at in table.unused() if at in lengths and at not in outside):
        longer = [gap >= 0 for gap in _gaps(lengths[own], lengths[at]) if gap is not None]
        named = _is_whole(table.headers[at]) and "duration" in candidates(table.headers[at])
        if named and not _is_whole(table.headers[own]) and _mostly(longer) and _may_replace(table, at):
            _take_duration(table, at, f"the whole, of which {table.headers[own]} is a part")
            break
    return None


def _length_columns(table: Table, actual: bool) -> list[int]:
    found = []
    for at in [*table.columns_of("duration", "prep", "wrap_up", "turnover", "recovery"), *table.unused()]:
        meant = meanings(table.headers[at])
        timely = meant & _OF_TIME or _TOTAL.search(squash(table.headers[at]))
        of_a_kind = (
            ("actual" in meant) == actual and not meant & {"days", "start", "end"} and at not in table.superseded
        )
        if timely and of_a_kind and are_lengths(Column.of(table, at)):
            found.append(at)
    return found


def _may_replace(table: Table, at: int) -> bool:
    """Beside a planned time, one that is not called planned may be an actual one."""
    own, other = meanings(table.header("duration")), meanings(table.headers[at])
    plans = {"planned", "booked"}
    return UNKNOWN not in other and (bool(other & plans) or not own & plans)


def _take_sum(table: Table, total: int, inside: set[int], outside: set[int]) -> set[int] | None:
    own = table.columns["duration"]
    if not outside:
        if total != own:
            _take_duration(table, total, f"the sum of {_named(table, inside)}")
        return inside
    # The total counts time outside the room, or a turnover that would then count twice.
    cores = [at for at in inside if at not in table.columns_of("prep", "wrap_up")]
    if not cores or (own == total and not outside <= set(table.columns_of("turnover", "recovery"))):
        return None
    table.columns["duration"] = core = own if own in cores else cores[0]
    table.added |= inside - {core}
    why = f"as {table.headers[total]} also counts {_named(table, outside)}"
    table.notes.append(Note(f"The duration is made of {_named(table, inside)}, {why}.", "columns"))
    return set()


def _take_duration(table: Table, at: int, what: str) -> None:
    table.columns["duration"] = at
    table.notes.append(Note(f"Column {table.headers[at]} was taken for the duration, as it is {what}.", "columns"))


def _take_anaesthesia_for_prep(table: Table, chosen: Collection[str]) -> None:
    """An anaesthesia time far shorter than the surgery is the induction."""
    if "prep" in chosen or "prep" in table.columns or not _is_stage(table.header("duration")):
        return
    for at in table.unused():
        header = table.headers[at]
        if "anaesthesia" in meanings(header) and "duration" in candidates(header) and are_lengths(Column.of(table, at)):
            pairs = zip(sampled_lengths(table, at), sampled_lengths(table, table.columns["duration"]), strict=True)
            if _mostly([part < 0.7 * whole for part, whole in pairs if part and whole]):
                table.columns["prep"] = at
                return


def _shown(table: Table, parts: list[int]) -> str | None:
    """Whether the headers or the values show that the duration already covers these stages."""
    if "duration" not in table.columns:
        stamps = any(are_clock_times(Column.of(table, at)) for at in parts)
        return "added" if stamps or _is_stage(table.header("start")) else "included"
    whole = sampled_lengths(table, table.columns["duration"])
    stages = [sampled_lengths(table, at) for at in parts if not are_clock_times(Column.of(table, at))]
    spent = [sum(filter(None, row)) for row in zip(*stages, strict=True)] or [0] * len(whole)
    if any(length and part >= length for part, length in zip(spent, whole, strict=True)):
        return "added"
    if _is_whole(table.header("duration")):
        return "included"
    if _is_stage(table.header("duration")) or _is_sum(_booked_lengths(table), whole, *stages):
        return "added"
    own_words = {squash(table.header(name)).removesuffix("min") for name in ("duration", "prep", "wrap_up")}
    return "included" if own_words == {"duration", "prep", "wrapup"} or _leaves_no_time(table, whole, spent) else None


def _is_stage(header: str) -> bool:
    return bool(meanings(header) & {"procedure", "cut"}) and not _is_whole(header)


def _leaves_no_time(table: Table, lengths: Minutes, stages: Sequence[float]) -> bool:
    """Whether each room's booked starts follow too closely for the stages to come on top."""
    if "start" not in table.columns or len(lengths) < len(table.rows):
        return False
    places = [(table.cell(row, "date"), table.cell(row, "room")) for row in table.rows]
    rows = zip(places, sampled_times(table, table.columns["start"]), lengths, stages, strict=True)
    booked = sorted((place, start, length, stage) for place, start, length, stage in rows if start and length)
    gaps = [(two[1] - one[1] - one[2], min(one[3], two[3])) for one, two in pairwise(booked) if one[0] == two[0]]
    return 2 * sum(0 <= gap < stage for gap, stage in gaps) > len(gaps)


def _starts_after_prep(table: Table) -> bool:
    """Whether the booked start is that of the operation itself, so that the room is taken earlier."""
    start = table.columns["start"]
    if are_clock_times(Column.of(table, table.columns["prep"])) or _is_stage(table.headers[start]):
        return True
    if "entry" in meanings(table.headers[start]):
        return False
    if "duration" not in table.columns or _is_sum(
        _booked_lengths(table), sampled_lengths(table, table.columns["duration"])
    ):
        return True
    preps = [sampled_lengths(table, at) for at in table.columns_of("prep")]
    entries = [at for at in table.unused() if "start" in candidates(table.headers[at])]
    return any(
        fits("start", Column.of(table, at))
        and _is_sum(_gaps(sampled_times(table, at), sampled_times(table, start)), *preps)
        for at in entries
    )


def _compare_with_booking(table: Table) -> None:
    """Say so if the booked slots are much longer than the durations, which may then be one stage."""
    if not {"duration", "start", "end"} <= table.columns.keys() or "turnover" in table.columns:
        return
    lengths = sampled_lengths(table, table.columns["duration"])
    if "actual" in meanings(table.header("end")) or max(filter(None, lengths), default=0) <= 24:  # these may be hours
        return
    spare = [gap for gap in _gaps(lengths, _booked_lengths(table)) if gap is not None]
    if _mostly([gap >= 5 for gap in spare]):
        table.notes.append(
            Note(
                f"Column {table.header('duration')} is {sum(spare) / len(spare):.0f} minutes shorter on average than "
                f"{table.header('end')} minus {table.header('start')}. With no duration column, those are used.",
                "columns",
            )
        )


def drop_parts_of_stages(table: Table) -> None:
    """Where one column of a stage is the sum of its others, it alone counts."""
    for name in ("prep", "wrap_up"):
        lengths = {at: sampled_lengths(table, at) for at in table.columns_of(name)} if name in table.further else {}
        totals = [sum(filter(None, row)) for row in zip(*lengths.values(), strict=True)]
        for at, own in lengths.items():
            if len(lengths) > 2 and any(own) and [2 * (minutes or 0) for minutes in own] == totals:
                table.columns[name], table.further[name] = at, []
