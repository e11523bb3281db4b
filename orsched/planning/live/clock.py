"""A day that follows the hospital's clock. Each `moment` is a time on that clock, with no zone."""

import datetime

from orsched.model import InputError
from orsched.model.words import MINUTES_PER_DAY, date_text
from orsched.planning.adjusting import Edit
from orsched.planning.live.events import set_now, start_day
from orsched.planning.work import Work

QUIET_MINUTES = 3 * 60  # after closing time and the last record, from when a day is taken to have been left
_FOLLOWED_DAYS = 2


def follow_clock(work: Work, moment: datetime.datetime) -> Edit:
    """The command that starts the day by the clock, or lets its time follow the clock from now on."""
    if reason := why_no_clock(work, moment):
        raise InputError(reason)
    date = work.date or work.facts.clock_date or _date_of_undated(work, moment)
    return (set_now if work.day.under_way else start_day)(work, minutes_since(date, moment), date)


def why_no_clock(work: Work, moment: datetime.datetime) -> str | None:
    if work.day.plain_units:
        return "This day's times are not clock times."
    date = work.date or work.facts.clock_date
    if date and not 0 <= minutes_since(date, moment) < _FOLLOWED_DAYS * MINUTES_PER_DAY:
        return f"This day is {date_text(date)}, and today is {date_text(moment.date().isoformat())}."
    return None


def clock_time(work: Work, moment: datetime.datetime) -> int | None:
    """The day's time at that moment, if it follows the clock and has not been left."""
    if work.facts.clock_date is None or is_left(work, moment):
        return None
    return max(minutes_since(work.facts.clock_date, moment), work.day.present)


def is_left(work: Work, moment: datetime.datetime) -> bool:
    """Whether a day that follows the clock has long been quiet. Running on, it would only pile up overtime."""
    if work.facts.clock_date is None:
        return False
    day = work.day
    last = max([day.present, *(room.close for room in day.rooms), *(fact.end for fact in day.facts.values())])
    return minutes_since(work.facts.clock_date, moment) > last + QUIET_MINUTES


def as_of(work: Work, moment: datetime.datetime | None) -> Work:
    """The work at that moment, if its time follows the clock. That is no change, and is never saved by itself."""
    now = moment and clock_time(work, moment)
    return set_now(work, now, work.facts.clock_date).work if now and now > work.day.present else work


def minutes_since(date: str, moment: datetime.datetime) -> int:
    """From that date's midnight."""
    return (moment - datetime.datetime.fromisoformat(date)) // datetime.timedelta(minutes=1)


def _date_of_undated(work: Work, moment: datetime.datetime) -> str:
    """Today, unless today's time is so far before the day's own that midnight must have passed."""
    today = moment.date()
    behind = work.day.present - minutes_since(today.isoformat(), moment)
    return (today - datetime.timedelta(days=int(behind > MINUTES_PER_DAY // 2))).isoformat()
