"""The hospital's time zone. Inside orsched, every date and time is the one on the hospital's wall clock."""

import datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from orsched.model.errors import InputError, shown


def as_zone(value: object, place: str) -> str:
    try:
        return ZoneInfo(str(value)).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"{place} must name a time zone, such as Europe/London, not {shown(value)}.") from None


def wall_clock(moment: datetime.datetime, zone: str | None) -> datetime.datetime:
    """What a clock in that zone shows at a moment that has an offset. With no zone, this computer's clock."""
    return moment.astimezone(ZoneInfo(zone) if zone else None).replace(tzinfo=None)


def now_in(zone: str | None) -> datetime.datetime:
    """With its offset."""
    return datetime.datetime.now(datetime.UTC).astimezone(ZoneInfo(zone) if zone else None)
