"""The rules as rows of a table, and back."""

from collections.abc import Mapping
from dataclasses import replace

from orsched.intake.values import typed_time
from orsched.model import Case, Day, InputError, Pin, Room, Surgeon
from orsched.model.words import natural_key
from orsched.planning.rooms import rename_rooms
from orsched.planning.work import Work
from orsched.ui.editor import Row

ONE_ROOM = {"As the day": None, "Yes": True, "No": False}
POSITIONS = {"Any": None, "First": "first", "Last": "last"}


def room_rows(work: Work) -> list[Row]:
    return [
        {
            "Room": room.name,
            "Open": room.name not in work.setup.closed,
            "Opening time": _time_text(work.day, room.open),
            "Closing time": _time_text(work.day, room.close),
            "Takes only": list(room.specialties or ()),
        }
        for room in work.setup.rooms
    ]


def with_room_rows(work: Work, rows: list[Row]) -> Work:
    rooms = tuple(_room(work.day, old, row) for old, row in zip(work.setup.rooms, rows, strict=True))
    names = {old.name: new.name for old, new in zip(work.setup.rooms, rooms, strict=True) if old.name != new.name}
    renamed = rename_rooms(work, names) if names else work
    closed = tuple(room.name for room, row in zip(rooms, rows, strict=True) if not row["Open"])
    return replace(renamed, setup=replace(renamed.setup, rooms=rooms, closed=closed))


def surgeon_rows(work: Work) -> list[Row]:
    day = work.day
    return [
        {
            "Surgeon": name,
            "Cases": len(day.lists[name]),
            "Operating": day.span_text(sum(case.duration for case in day.lists[name])),
            "Arrival": _time_text(day, day.surgeon(name).arrival),
            "Rooms at once": day.surgeon(name).rooms_at_once,
            "List in one room": _label(ONE_ROOM, day.surgeon(name).one_room),
        }
        for name in sorted(day.lists, key=natural_key)
    ]


def with_surgeon_rows(work: Work, rows: list[Row]) -> Work:
    """Surgeons who have no case today keep their rules."""
    surgeons = {surgeon.name: surgeon for surgeon in work.setup.surgeons}
    for row in rows:
        name = row["Surgeon"]
        arrival = _time(work.day, row, "Arrival", name)
        surgeon = Surgeon(name, row["Rooms at once"] or 1, arrival, ONE_ROOM.get(row["List in one room"]))
        if surgeon != Surgeon(name):
            surgeons[name] = surgeon
        elif surgeons.get(name) != surgeon:
            surgeons.pop(name, None)
    return replace(work, setup=replace(work.setup, surgeons=tuple(surgeons.values())))


def case_rows(work: Work) -> list[Row]:
    return [
        {
            "Case": case.id,
            "Details": " · ".join(filter(None, [case.procedure, case.surgeon, work.day.span_text(case.duration)])),
            "Position": _label(POSITIONS, case.position),
            "Not before": _time_text(work.day, case.earliest),
            "Only in": list(case.rooms or ()),
            "Pinned room": case.pinned_room or "",
            "Pinned start": _time_text(work.day, case.pinned_start),
        }
        for case in work.cases
    ]


def with_case_rows(work: Work, rows: list[Row]) -> Work:
    return replace(work, cases=tuple(_case(work.day, old, row) for old, row in zip(work.cases, rows, strict=True)))


def _room(day: Day, old: Room, row: Row) -> Room:
    name = (row["Room"] or "").strip()
    opens, closes = (_time(day, row, column, old.name) for column in ("Opening time", "Closing time"))
    if not name or opens is None or closes is None:
        raise InputError(f"{old.name} needs a name, an opening time and a closing time.")
    return Room(name, opens, closes, _names(row["Takes only"], old.specialties))


def _case(day: Day, old: Case, row: Row) -> Case:
    owner = f"Case {old.id}"
    return replace(
        old,
        position=POSITIONS.get(row["Position"]),
        earliest=_time(day, row, "Not before", owner),
        rooms=_names(row["Only in"], old.rooms),
        pin=Pin(row["Pinned room"] or None, _time(day, row, "Pinned start", owner)),
    )


def _names(cell: list[str] | None, old: tuple[str, ...] | None) -> tuple[str, ...] | None:
    """An empty cell means no limit, unless the rule was already an empty list, which only a file can state."""
    return tuple(cell) if cell else () if old == () else None


def _label(choices: Mapping[str, object], value: object) -> str:
    return next(label for label, meaning in choices.items() if meaning == value)


def _time_text(day: Day, time: int | None) -> str:
    return "" if time is None else day.time_text(time)


def _time(day: Day, row: Row, column: str, owner: str) -> int | None:
    try:
        return typed_time(row[column], day.plain_units) if (row[column] or "").strip() else None
    except InputError as error:
        raise InputError(f"{owner}, {column.lower()}: {error}") from None
