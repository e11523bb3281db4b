"""Which case of a later export is which of the day: by id, or where ids say nothing, by content."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from orsched.model import Case
from orsched.planning.parts import Listing
from orsched.planning.work import Work, row_key

# Given a new row and the day's cases that it may be, likeliest first, it returns the one that it is, or None.
Ask = Callable[[Case, Sequence[Case]], Case | None]
_MADE_UP_ID = re.compile(r"Row \d+")  # the reader's id for a row whose own is blank
_WHO, _HOW = ("procedure", "surgeon"), ("specialty", "duration", "booked_room", "booked_start")
_MOST_CANDIDATES = 3


class Matched(NamedTuple):
    """The export's cases under the day's ids, without those that the planner deleted."""

    cases: list[Case]
    by_content: bool


def matched(work: Work, export: Listing, ask: Ask) -> Matched:
    rows = [case for case in export.cases if case.id not in export.gone]
    by_content = not (work.listing.has_ids and export.has_ids) or _renumbered(work.listing.cases, rows)
    ids = {} if by_content else {row.id: row.id for row in rows if not _MADE_UP_ID.fullmatch(row.id)}
    known = [*work.listing.cases, *work.decisions.added]
    free = [case for case in known if by_content or _MADE_UP_ID.fullmatch(case.id)]
    # Of rows that are alike in every way, the one to go is not one that has started or is planned.
    free.sort(key=lambda case: (case.id not in work.facts.actuals, case.id not in work.day.case_by_id))
    ids |= _identical(free, [row for row in rows if row.id not in ids])
    deleted = Counter(work.decisions.deleted)
    for row in list(rows):
        key = row_key(row, work.listing.has_ids)
        if deleted[key] and ids.get(row.id) not in work.case_by_id:
            deleted[key] -= 1
            rows.remove(row)
    taken = set(ids.values())
    ids |= _alike(known, [case for case in free if case.id not in taken], rows, ids, ask)
    unused = (
        text for text in map(str, count(len(known) + 1)) if text not in {*work.case_by_id, *(row.id for row in rows)}
    )
    for row in rows:
        if row.id not in ids:
            ids[row.id] = row.id if export.has_ids and row.id not in work.case_by_id else next(unused)
    return Matched([replace(row, id=ids[row.id]) for row in rows], by_content)


def _content(case: Case) -> str:
    return row_key(replace(case, patient=None), has_ids=False)  # which depends on the other rows


def _renumbered(old: Sequence[Case], new: Sequence[Case]) -> bool:
    """Whether the ids only count the rows, and a row that can be told by its text now has another number."""
    if any(case.id != str(number) for number, case in enumerate(new, 1)):
        return False
    before, contents = {case.id: case for case in old}, {_content(case) for case in old}
    moved = (row for row in new if row.id in before and row != before[row.id] and _content(row) in contents)
    return any(row.extra != before[row.id].extra or row.procedure != before[row.id].procedure for row in moved)


def _identical(free: Sequence[Case], rows: Sequence[Case]) -> dict[str, str]:
    waiting = defaultdict[str, list[str]](list)
    for case in free:
        waiting[_content(case)].append(case.id)
    return {row.id: same.pop(0) for row in rows if (same := waiting[_content(row)])}


def _alike(
    known: Sequence[Case], free: list[Case], rows: Sequence[Case], ids: dict[str, str], ask: Ask
) -> dict[str, str]:
    """A row is a case if each is the other's only clear match. Where there is any other likeness, the user is asked."""
    left, naming = [row for row in rows if row.id not in ids], _naming_columns(known) & _naming_columns(rows)
    likeness = {(row.id, case.id): _likeness(row, case, naming) for row in left for case in free}
    clear = [pair for pair, (sure, _) in likeness.items() if sure]
    of_row, of_case = (Counter(pair[side] for pair in clear) for side in (0, 1))
    found = {row: case for row, case in clear if of_row[row] == of_case[case] == 1}
    for row in (row for row in left if row.id not in found):
        candidates = [
            case for case in free if case.id not in found.values() and likeness[row.id, case.id] >= (False, 0.5)
        ]
        candidates.sort(key=lambda case: likeness[row.id, case.id], reverse=True)
        if candidates and (case := ask(row, candidates[:_MOST_CANDIDATES])):
            found[row.id] = case.id
    return found


def _naming_columns(cases: Sequence[Case]) -> set[str]:
    """The list's other columns in which no two cases have the same text, such as a patient's name."""
    texts = defaultdict[str, list[str]](list)
    for header, text in (pair for case in cases for pair in case.extra):
        texts[header].append(text)
    return {header for header, own in texts.items() if len(set(own)) == len(own) and 2 * len(own) > len(cases)}


def _likeness(row: Case, case: Case, naming: set[str]) -> tuple[bool, float]:
    """Whether they are clearly one case, and the share of their values that agree."""

    def agreeing(one: dict[str, object], other: dict[str, object], names: Sequence[str] | set[str]) -> Iterator[bool]:
        return (one.get(name) == other.get(name) for name in names if one.get(name) or other.get(name))

    extras: list[dict[str, object]] = [dict(row.extra), dict(case.extra)]
    names = list(agreeing(extras[0], extras[1], naming))
    who, how = (list(agreeing(vars(row), vars(case), kind)) for kind in (_WHO, _HOW))
    every = [*who, *how, *agreeing(extras[0], extras[1], extras[0].keys() | extras[1].keys())]
    if len(every) == 1:  # nothing but a duration, so only its place in the list hints at the case
        return False, 0.5 * (row.id == case.id)
    share = sum(every) / len(every)
    sure = all(names) and (any(who) or share >= 0.5) if names else bool(row.procedure) and all(who) and share >= 0.5
    return sure, max(share, 0.5 * (any(names) or (bool(row.procedure) and all(who) and not names)))
