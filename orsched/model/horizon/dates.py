"""Arithmetic on dates that are written as 2027-01-12."""

import datetime
from functools import lru_cache


@lru_cache(maxsize=4096)
def day_number(date: str) -> int:
    return datetime.date.fromisoformat(date).toordinal()


@lru_cache(maxsize=4096)
def date_of(number: int) -> str:
    """The inverse of `day_number`. It stops at the calendar's last day."""
    return datetime.date.fromordinal(min(number, datetime.date.max.toordinal())).isoformat()


def days_after(date: str, days: int) -> str:
    return date_of(day_number(date) + days)
