"""Which rows a list marks as cancelled, or as void in another way: moved, deleted, entered in error or a no-show."""

from collections.abc import Callable, Collection
from functools import partial

from orsched.intake.tables.table import Table
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import VALUES, header_words, kind_of, meanings, words

_ABOUT_CANCELLING = {"cancelled", "status", "case", "date", "time", "code", "procedure", "reason"}
_FLAG_WORDS = {"is", "was", "has", "flag", "ind", "indicator", "yn", "y", "n", "case", "record", "row", "patient"}
_MOST_STATES = 30
_LONGEST_PHRASE = 4


def cancelled_rows(table: Table) -> set[int]:
    """By a status, by a column such as 'Cancelled' or 'Is deleted', or by a cell that begins with 'Cancelled'."""
    found: set[int] = set()
    for at, header in enumerate(table.headers):
        if at in table.columns_of("duration", "date", "id"):
            continue
        texts = {row.cells[at] for row in table.rows} - {""}
        if marks := set(filter(_test_for(header, texts), texts)):
            found |= {row.number for row in table.rows if row.cells[at] in marks}
    return found


def _test_for(header: str, texts: Collection[str]) -> Callable[[str], object]:
    meant, flag = meanings(header), "".join(word for word in header_words(header) if word not in _FLAG_WORDS)
    if "cancelled" in meant and meant <= _ABOUT_CANCELLING:
        return lambda text: not is_empty(text) and not kind_of(text, "no", "nothing") and not _denies(words(text))
    if kind_of(flag, "void", "cancelled"):
        return lambda text: kind_of(text, "yes")
    if flag == "active":
        return lambda text: kind_of(text, "no")
    if "status" in meant or (len(texts) <= _MOST_STATES and any(kind_of(text, "standing") for text in texts)):
        return partial(_is_void, whole="status" not in meant)
    return _begins_as_cancelled


def _is_void(text: str, whole: bool) -> bool:
    """Under a header that is no status, only a `whole` cell counts: 'Removed' may also begin a remark."""
    if whole:
        return bool(kind_of(text, "void", "moved")) or _begins_as_cancelled(text)
    said = header_words(text[:100])
    if _denies(said[:2]):
        return False
    phrases = {"".join(said[at : at + size]) for at in range(len(said)) for size in range(1, _LONGEST_PHRASE + 1)}
    moved_here = phrases & VALUES["standing"] or "from" in said
    return bool(phrases & (VALUES["cancelled"] | VALUES["void"]) or (phrases & VALUES["moved"] and not moved_here))


def _begins_as_cancelled(text: str) -> bool:
    if text[:3].lower() not in _BEGINNINGS and text[0] not in "*([":
        return False
    return bool(VALUES["cancelled"].intersection(words(text[:100])[:1]))


def _denies(said: list[str]) -> bool:
    """As in 'Not cancelled'. 'No show' denies nothing."""
    negated = len(said) < 2 or kind_of(said[1], "cancelled", "void", "moved")
    return bool(said) and said[0] in VALUES["negation"] and bool(negated)


_BEGINNINGS = {word[:3] for word in VALUES["cancelled"]}
