"""Single cells to numbers, lengths of time and times of day. A `CellError` says why a cell is not one."""

import math
import re
import unicodedata
from collections.abc import Iterable

from orsched.intake.text.vocabulary import UNKNOWN, meanings, unit_of
from orsched.model import InputError
from orsched.model.words import MINUTES_PER_DAY

HALF_DAY = MINUTES_PER_DAY // 2
MINUTES_IN = {"minutes": 1, "units": 1, "hours": 60, "seconds": 1 / 60, "days": MINUTES_PER_DAY}

# "NA" and "Nan" are not here: they can be a surgeon's initials or name.
_EMPTY = {"", "null", "(null)", "<null>", "[null]", "none", "nil", "n/a", "#n/a", "#nv", "<na>", "\\n", "(blank)"}
_EMPTY |= {"undefined", "n.a.", "n.v.t.", "k.a.", "n/d", "-", "--", "---", "–", "—", "?", "."}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ’])\d{3}(\1\d{3})*(?:(?!\1)[.,](\d+))?")
_THOUSAND_OR_DECIMAL = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_COLONS = re.compile(
    r"(?:(\d{1,4}) days?,? )?(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|std|uur)\.?)?"
)
_NIGHT_TIME = re.compile(r"\d\d?:\d\d:\d\d am")  # how a spreadsheet may save a time cell that holds a length
_AMOUNT = re.compile(
    r"(\d{1,9}(?:[.,]\d{1,20})?|[.,]\d{1,20})[ -]?([^\W\d_]+\.?|['’′])?[ ,]*(?:(?:and|et|und|en|y|e) )?"
)
# A spreadsheet's error in any language, as in #DIV/0! or #¡REF!. A bare #N/A in text is only an empty cell.
_ERROR = re.compile(r"#[¡¿]?[A-ZÀ-Ü/0_ ]{3,14}[!?]|#{3,}|Err:\d{3}")
_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-00|1904-01-01|1970-01-01|3[01][./]12[./]1899|12/3[01]/1899)[ t]")
_CLOCK = re.compile(
    r"(\d{1,2})(?: ?[:.hu]? ?([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.? ?m?\.?|h|hrs?|uhr|uur|u)?"
    r"(?: ?(?:z|utc|gmt|[-+]\d\d:?\d\d|[-+]\d\d))?(?: ?\+(\d{1,2})d?)?"
)
_RANGE_END = r"(\d\d?[:.hu]\d\d(?: ?[ap]m)?|\d\d?(?: ?[ap]m|h)|[0-2]\d[0-5]\d|\d\d?:\d\d:00(?= - | to |$))"
_RANGE = re.compile(
    rf"{_RANGE_END}(?: ?[-–—~→] ?| (?:to|until|bis|tot|[aà]|às|alle) ){_RANGE_END}(?: ?(?:h|uhr|uur))?",
    re.IGNORECASE,
)


class CellError(ValueError):
    """The reason completes a sentence that starts with the cell's value."""


def is_empty(text: str, names: bool = False) -> bool:
    """NULL and its kin. Among `names`, 'NA' is somebody's initials."""
    return text.casefold() in _EMPTY or text in ("NaN", "nan", "NaT") or (not names and text.upper() == "NA")


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def plain(text: str) -> str:
    """Lower case, with ordinary digits, signs and single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub(r"(\d?)([¼½¾])", _decimal_fraction, text)).replace("−", "-")
    return " ".join(text.lower().split()).removeprefix("'")


def _decimal_fraction(found: re.Match[str]) -> str:
    return f"{int(found[1] or 0) + unicodedata.numeric(found[2]):g}"


def round_minutes(minutes: float) -> int:
    return math.floor(round(minutes, 6) + 0.5)


def decimal_marks(column: Iterable[str], presumed: str, unit: str | None = None) -> dict[str, bool]:
    """Whether the mark in values such as 1,200 or 1.200 is a decimal one. A mark that cannot be told is left out."""
    marked = [text for text in column if _NUMBER.fullmatch(text.replace(",", "."))]
    shown = {mark for text in marked if not _THOUSAND_OR_DECIMAL.fullmatch(text) for mark in ".," if mark in text}
    if len(shown) == 1:
        return {mark: mark in shown for mark in ".,"}
    if unit == "seconds":
        return dict.fromkeys(".,", False)
    if unit == "hours" or all(map(_THOUSAND_OR_DECIMAL.fullmatch, marked)):
        return dict.fromkeys(".,", True)
    return {presumed: True}


def bare_number(text: str, marks: dict[str, bool] | None = None) -> float | None:
    """The number that the text is, with a decimal point or comma; None if it is anything else."""
    text = plain(text)
    if len(text) > 40:
        return None
    if grouped := _GROUPED.fullmatch(text):
        doubtful = _THOUSAND_OR_DECIMAL.fullmatch(text)
        if doubtful and marks is not None and grouped[1] not in marks:
            raise CellError("could have a decimal mark or a thousands mark; write it with fewer decimals or no mark")
        if not doubtful or (marks is not None and not marks[grouped[1]]):
            text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else None


def parse_length(text: str, unit: str = "minutes", marks: dict[str, bool] | None = None) -> float:
    """Minutes for 90, 1:30, 1h30, 1 h 30 min, 1,5 h or PT1H30M. A bare number is in `unit`."""
    text = re.sub(r"^(?:pt|~ ?|(?:ca|approx)\.? ?)(?=\d)", "", _DAY_ZERO.sub("", plain(text)))
    if (number := bare_number(text, marks)) is not None:
        return min(number, 1e12) * MINUTES_IN[unit] if number > 0 else max(number, -1)
    if _NIGHT_TIME.fullmatch(text):
        return parse_time(text)
    if found := _COLONS.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.groups())
        return days * MINUTES_PER_DAY + hours * 60 + minutes + seconds / 60
    total, last_unit, at = 0.0, None, 0
    while found := _AMOUNT.match(text, at):
        named = _spelt_unit(found[2]) if found[2] else "minutes" if last_unit == "hours" else None
        if named is None or (last_unit and MINUTES_IN[named] >= MINUTES_IN[last_unit]):
            break
        total, last_unit, at = total + (bare_number(found[1], marks) or 0) * MINUTES_IN[named], named, found.end()
    if not text or at < len(text):
        raise CellError("is not a length of time; write it as 90 min or 1:30")
    return total


def as_header_says(header: str, text: str) -> str:
    """Spell out a length whose form the header gives: 1.30 under hh:mm, 0130 under HHMM, 90:00 under mm:ss."""
    meant = meanings(header)
    if "stopwatch" in meant:
        return re.sub(r"^(\d+):(\d\d)$", r"\1 min \2 s", text)
    if "clock" in meant and not unit_of(header):
        mark = "[.,]?" if "hhmm" in header.lower() else "[.,]"
        return re.sub(rf"^(\d\d?){mark}([0-5]\d)$", r"\1:\2", text)
    return text


def _spelt_unit(word: str) -> str | None:
    if word in "'’′" or word in ("分", "分钟", "分鐘", "분"):
        return "minutes"
    if word in ("heure", "hora", "ora"):  # in a header these mean the time of day
        return "hours"
    if word in ("小时", "小時", "時間", "时", "시간"):
        return "hours"
    return None if UNKNOWN in meanings(word) else unit_of(word)


def split_range(text: str) -> list[str]:
    """Both ends of 08:00-09:30, or else the text alone. The -05:00 of 08:00:00-05:00 is a time zone."""
    found = _RANGE.fullmatch(text)
    return list(found.groups()) if found else [text]


def is_range(text: str) -> bool:
    return bool(_RANGE.fullmatch(text))


def parse_time(text: str) -> float:
    """Minutes after midnight for 8:30, 8.30, 8h30, 0830, 8:30 PM, 25:00, 01:00+1 or a spreadsheet's 0.354."""
    text = _DAY_ZERO.sub("", plain(text))
    if re.fullmatch(r"0?[.,](\d|\d{3,}|[27]5)|1[.,]\d{3,}", text):
        return float(text.replace(",", ".")) * MINUTES_PER_DAY
    found = _CLOCK.fullmatch(text)
    if not found or int(found[1]) > (12 if found[4] else 47 if ":" in text else 24):
        raise CellError("is not a time of day; write it as 08:30")
    hours = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    return int(found[5] or 0) * MINUTES_PER_DAY + hours * 60 + int(found[2] or 0) + int(found[3] or 0) / 60


def typed_time(text: str, plain_units: bool = False) -> int:
    """A time that the user typed in a box or an option: the reverse of `Day.time_text`."""
    if plain_units and (digits := text.strip().replace(",", "")).isdecimal() and len(digits) <= 9:
        return int(digits)
    if plain_units:
        raise InputError(f"'{text}' is not a whole number. This day's times are in plain units.")
    try:
        return round_minutes(parse_time(text))
    except CellError:
        raise InputError(f"'{text}' is not a time of day. Write it as 08:30.") from None
