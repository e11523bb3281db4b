"""One date of a horizon as a `Day`, for the day's solver to time."""

from collections.abc import Iterable, Iterator, Sequence

from orsched.model import records
from orsched.model.case import Case
from orsched.model.day import Day
from orsched.model.facilities import Room, Surgeon
from orsched.model.horizon.capacity import Session
from orsched.model.horizon.horizon import Horizon
from orsched.model.periods import Block


def rooms_of(sessions: Iterable[Session]) -> tuple[Room, ...]:
    """A room for the sessions that each has on one date, open from the first until the end of the last.

    Blocks keep each session for those whom it is for, and shut the room between two sessions once the earlier has
    used its `max_overtime`.
    """
    by_room: dict[str, list[Session]] = {}
    for session in sessions:
        by_room.setdefault(session.room, []).append(session)
    ordered = (sorted(own, key=lambda session: session.open) for own in by_room.values())
    return tuple(Room(own[0].room, own[0].open, own[-1].close, blocks=tuple(_blocks(own))) for own in ordered)


def _blocks(sessions: Sequence[Session]) -> Iterator[Block]:
    for session, following in zip(sessions, [*sessions[1:], None], strict=True):
        end = None
        if following:
            end = min(following.open, session.open + (session.most_load or following.open))
        if session.kept_for:
            yield Block(session.open, end, session.kept_for)
        if following and end is not None and end < following.open:
            yield Block(end, following.open)


def day_of(horizon: Horizon, date: str, cases: Sequence[Case], sessions: Iterable[Session] | None = None) -> Day:
    """The day of these cases in these sessions, by default all of the date's. Its objective is overtime."""
    if sessions is None:
        sessions = (horizon.sessions[at] for at in horizon.sessions_on[date])
    present = {name for case in cases for name in case.surgeons}
    return Day(
        rooms_of(sessions),
        tuple(cases),
        tuple(records.narrowed(surgeon, Surgeon) for surgeon in horizon.surgeons if surgeon.name in present),
        "overtime",
        horizon.turnover,
        date=date,
        resources=horizon.resources,
        recovery_beds=horizon.recovery_beds,
    )
