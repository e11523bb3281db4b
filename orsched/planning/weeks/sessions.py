"""A date's sessions and its surgeons' minutes, from its set-up."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from orsched.model import Room, Surgeon
from orsched.model.horizon import Session
from orsched.model.setup import Setup

_SHORTEST = 30  # minutes


def sessions_of(setup: Setup, date: str) -> Iterator[Session]:
    """Each open room's hours, cut where a block begins or ends. A block that is kept for nobody is no session."""
    for room in setup.open_rooms:
        ends = (time for block in room.blocks for time in (block.start, block.end) if time is not None)
        for start, end in pairwise(sorted({*room.hours, *(time for time in ends if room.open < time < room.close)})):
            if end - start >= _SHORTEST and (kept_for := _kept_for(room, start, end)) is not None:
                yield Session(room.name, date, start, end, kept_for)


def _kept_for(room: Room, start: int, end: int) -> tuple[str, ...] | None:
    """Empty for everyone, and None for nobody."""
    blocks = [block for block in room.blocks if block.overlaps(start, end)]
    names = tuple(name for name in (blocks[0].kept_for if blocks else ()) if all(name in b.kept_for for b in blocks))
    return names or (None if blocks else ())


def surgeon_in(setup: Setup, name: str) -> Surgeon:
    return next((surgeon for surgeon in setup.surgeons if surgeon.name == name), None) or Surgeon(name)


def operating_minutes(surgeon: Surgeon, sessions: Sequence[Session]) -> int:
    """How long the surgeon is there while the date's sessions run, in each room that the team can run at once."""
    start = max(surgeon.arrival or 0, min(session.open for session in sessions))
    end = max(session.close for session in sessions)
    away = sum(
        max(0, int(min(end, period.until)) - max(start, period.start)) * (period.units or surgeon.rooms_at_once)
        for period in surgeon.away
    )
    return max(0, (end - start) * surgeon.rooms_at_once - away)
