"""Times, amounts and lists as a planner writes them."""

import datetime
import re
from collections.abc import Iterable

MINUTES_PER_DAY = 1440
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def clock(minutes: float) -> str:
    """08:30 for 510, and 01:00+1 for one o'clock the next night."""
    days, rest = divmod(round(minutes), MINUTES_PER_DAY)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f"+{days}" if days else "")


def date_text(date: str | None) -> str:
    """'Tue 2027-02-16'."""
    return f"{WEEKDAYS[datetime.date.fromisoformat(date).weekday()][:3]} {date}" if date else "No date"


def span(minutes: float) -> str:
    """45 min, 2 h or 2 h 05 min."""
    hours, rest = divmod(round(minutes), 60)
    if not hours:
        return f"{rest} min"
    return f"{hours} h {rest:02d} min" if rest else f"{hours} h"


def number(value: float) -> str:
    """1,250 or 228.8: at most two decimals, and none that are not needed."""
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def count(amount: int, noun: str) -> str:
    """1 case, 2 cases."""
    return f"{amount:,} {noun}" + ("" if amount == 1 else "s")


def listing(names: Iterable[str], most: int = 8) -> str:
    """A, B and C; a long list ends in 'and 4 more'."""
    shown = list(names)
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def cases_named(ids: Iterable[str]) -> str:
    """case 4, or cases 4 and 7."""
    shown = list(ids)
    return f"{'case' if len(shown) == 1 else 'cases'} {listing(shown)}"


def loosely(name: str) -> str:
    """The same for names that differ only in case and spacing."""
    return "".join(name.casefold().split())


def natural_key(name: str) -> list[tuple[int, str]]:
    """Sorts OR 2 before OR 10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part.lstrip("0")), part.lstrip("0")) if at % 2 else (0, part) for at, part in enumerate(parts)]
