"""Which rows a list marks as cancelled."""

from collections.abc import Callable
from functools import partial

from orsched.intake.tables.table import Table
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import VALUES, kind_of, meanings, words


def cancelled_rows(table: Table) -> set[int]:
    """By a status, by a column such as 'Cancelled' or 'Cancellation reason', or by a cell that begins with the word."""
    found: set[int] = set()
    for at, header in enumerate(table.headers):
        if at in table.columns_of("duration", "date", "id"):
            continue
        test = _test_for(meanings(header))
        if marks := {text for text in {row.cells[at] for row in table.rows} if text and test(text)}:
            found |= {row.number for row in table.rows if row.cells[at] in marks}
    return found


def _test_for(meant: frozenset[str]) -> Callable[[str], bool]:
    if "cancelled" in meant and meant <= {"cancelled", "status", "case", "date", "time", "code", "procedure", "reason"}:
        return lambda text: not is_empty(text) and not kind_of(text, "no", "nothing") and not _denies(words(text))
    return partial(_says_so, anywhere="status" in meant)


def _says_so(text: str, anywhere: bool) -> bool:
    if not anywhere and text[:3].lower() not in _BEGINNINGS and text[0] not in "*([":
        return False
    said = words(text[:100])
    return bool(VALUES["cancelled"] & set(said if anywhere else said[:1])) and not _denies(said[:2])


def _denies(said: list[str]) -> bool:
    return bool(said) and said[0] in VALUES["negation"] and (len(said) < 2 or said[1] in VALUES["cancelled"])


_BEGINNINGS = {word[:3] for word in VALUES["cancelled"]}
