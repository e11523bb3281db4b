"""Times that end in Z or in an offset from UTC."""

import datetime
import re
from zoneinfo import ZoneInfo

# 08:00-09:30 is a range and 01:00+1 the next night, so a minus needs a further sign of an offset.
_OFFSET = re.compile(
    r"(?P<time>.*?\d:\d\d(?P<seconds>:\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?) ?(?P<name>z|utc|gmt)? ?"
    r"(?:(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>00|30|45))?)?(?:\[[\w/+-]+\])?",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)T?(\d\d)(\d\d)(?=\d\d(?:Z|[-+]\d{4})$)")
_LONGEST = 70


def with_separators(text: str) -> str:
    """2027-01-13T13:00:00Z for 20270113T130000Z. Any other text stays."""
    return _COMPACT.sub(r"\1-\2-\3T\4:\5:", text)


def split_offset(text: str) -> tuple[str, int | None]:
    """The text without its offset, and the offset in minutes east of UTC, if it has one."""
    text = with_separators(text)
    found = _OFFSET.fullmatch(text) if len(text) <= _LONGEST else None
    if not found or not (found["name"] or found["sign"]):
        return text, None
    if found["sign"] and not found["name"]:
        marked = found["sign"] == "+" or found["seconds"] or re.search(r"\dT\d| -\d{4}$", text)
        if not marked or len(found["hours"]) < 2:
            return text, None
    minutes = 60 * int(found["hours"] or 0) + int(found["minutes"] or 0)
    return found["time"], -minutes if found["sign"] == "-" else minutes


def with_offset(moment: datetime.datetime, dated: bool) -> str:
    """As `split_offset` reads it."""
    text = moment.isoformat(timespec="seconds")
    return text if dated else text.partition("T")[2]


def offset_change(start: str, end: str) -> int | None:
    """The minutes by which the clocks went forward between two times. None unless both have an offset."""
    if (before := split_offset(start)[1]) is None or (after := split_offset(end)[1]) is None:
        return None
    return after - before


def zone_change(zone: str, date: datetime.date, start: float, end: float) -> int:
    """The same for two times on that zone's wall clock, in minutes after the date's midnight."""
    midnight = datetime.datetime.combine(min(date, datetime.date(9000, 1, 1)), datetime.time(), ZoneInfo(zone))
    before, after = ((midnight + datetime.timedelta(minutes=time)).utcoffset() for time in (start, end))
    return 0 if before is None or after is None else round((after - before).total_seconds() / 60)
