"""The rules as rows of a table, and back."""

from collections.abc import Mapping
from dataclasses import replace

from orsched.model import Case, Day, InputError, Pin, Room, Surgeon
from orsched.model.constraints import SURGEON
from orsched.model.periods import Block
from orsched.planning.renaming import rename_rooms
from orsched.planning.work import Work
from orsched.ui.editor import Row
from orsched.ui.rules.cells import away_text, read_away, read_time, sorted_names, time_text

ONE_ROOM = {"Same as for everyone": None, "Yes": True, "No": False}
POSITIONS = {"Any": None, "First": "first", "Last": "last"}


def room_rows(work: Work) -> list[Row]:
    return [
        {
            "Room": room.name,
            "Open": room.name not in work.setup.closed,
            "Opening time": time_text(work.day, room.open),
            "Closing time": time_text(work.day, room.close),
            "Takes only": list(room.specialties or ()),
        }
        for room in work.setup.rooms
    ]


def with_room_rows(work: Work, rows: list[Row]) -> Work:
    rooms = tuple(_room(work.day, old, row) for old, row in zip(work.setup.rooms, rows, strict=True))
    names = {old.name: new.name for old, new in zip(work.setup.rooms, rooms, strict=True) if old.name != new.name}
    renamed = rename_rooms(work, names) if names else work
    closed = tuple(room.name for room, row in zip(rooms, rows, strict=True) if not row["Open"])
    return renamed.deciding(setup=replace(renamed.setup, rooms=rooms, closed=closed))


def block_rows(work: Work) -> list[Row]:
    return [
        {
            "Room": room.name,
            "From": time_text(work.day, block.start),
            "Until": time_text(work.day, block.end),
            "Kept for": list(block.kept_for),
        }
        for room in work.setup.rooms
        for block in room.blocks
    ]


def with_block_rows(work: Work, rows: list[Row]) -> Work:
    blocks: dict[str, list[Block]] = {room.name: [] for room in work.setup.rooms}
    for row in rows:
        name = row.get("Room") or ""
        start, end = (read_time(work.day, row, column, f"The block of {name}") for column in ("From", "Until"))
        if name not in blocks or start is None:
            raise InputError("A block needs a room and a time from which it lasts.")
        blocks[name].append(Block(start, end, tuple(row.get("Kept for") or ())))
    rooms = tuple(replace(room, blocks=tuple(blocks[room.name])) for room in work.setup.rooms)
    return work.deciding(setup=replace(work.setup, rooms=rooms))


def surgeon_rows(work: Work) -> list[Row]:
    """A row for each surgeon who operates or assists on the day."""
    day = work.day
    holds = {pool.name: users for pool, users in day.constraints.users.items() if pool.kind == SURGEON}
    return [
        {
            "Surgeon": name,
            "Cases": len(holds[name]),
            "Operating": day.span_text(sum(demand.end - demand.begin for _, demand in holds[name])),
            "Arrival": time_text(day, day.surgeon(name).arrival),
            "Away": away_text(day, day.surgeon(name).away),
            "Rooms at once": day.surgeon(name).rooms_at_once,
            "List in one room": _label(ONE_ROOM, day.surgeon(name).one_room),
        }
        for name in sorted_names(holds)
    ]


def with_surgeon_rows(work: Work, rows: list[Row]) -> Work:
    """Surgeons who have no case today keep their rules."""
    surgeons = {surgeon.name: surgeon for surgeon in work.setup.surgeons}
    for row in rows:
        name = row["Surgeon"]
        surgeon = replace(
            work.day.surgeon(name),
            rooms_at_once=row["Rooms at once"] or 1,
            arrival=read_time(work.day, row, "Arrival", name),
            one_room=ONE_ROOM.get(row["List in one room"]),
            away=read_away(work.day, row, name),
        )
        if surgeon != Surgeon(name):
            surgeons[name] = surgeon
        elif surgeons.get(name) != surgeon:
            surgeons.pop(name, None)
    return work.deciding(setup=replace(work.setup, surgeons=tuple(surgeons.values())))


def case_rows(work: Work) -> list[Row]:
    return [
        {
            "Case": case.id,
            "Details": " · ".join(filter(None, [case.procedure, case.surgeon, work.day.span_text(case.duration)])),
            "Position": _label(POSITIONS, case.position),
            "Not before": time_text(work.day, case.earliest),
            "Start by": time_text(work.day, case.latest),
            "Only in": list(case.rooms or ()),
            "Pinned room": case.pinned_room or "",
            "Pinned start": time_text(work.day, case.pinned_start),
            "Needs": list(case.needs),
            "Assistants": list(case.assistants),
            "Prep": case.prep,
            "Wrap-up": case.wrap_up,
            "Recovery": case.recovery,
        }
        for case in work.cases
    ]


def with_case_rows(work: Work, rows: list[Row]) -> Work:
    return work.with_cases(tuple(_case(work.day, old, row) for old, row in zip(work.cases, rows, strict=True)))


def _room(day: Day, old: Room, row: Row) -> Room:
    name = (row["Room"] or "").strip()
    opens, closes = (read_time(day, row, column, old.name) for column in ("Opening time", "Closing time"))
    if not name or opens is None or closes is None:
        raise InputError(f"{old.name} needs a name, an opening time and a closing time.")
    return replace(old, name=name, open=opens, close=closes, specialties=_names(row["Takes only"], old.specialties))


def _case(day: Day, old: Case, row: Row) -> Case:
    owner = f"Case {old.id}"
    return replace(
        old,
        position=POSITIONS.get(row["Position"]),
        earliest=read_time(day, row, "Not before", owner),
        rooms=_names(row["Only in"], old.rooms),
        pin=Pin(row["Pinned room"] or None, read_time(day, row, "Pinned start", owner)),
        latest=read_time(day, row, "Start by", owner),
        needs=tuple(row["Needs"] or ()),
        assistants=tuple(row["Assistants"] or ()),
        prep=row["Prep"] or 0,
        wrap_up=row["Wrap-up"] or 0,
        recovery=row["Recovery"] or 0,
    )


def _names(cell: list[str] | None, old: tuple[str, ...] | None) -> tuple[str, ...] | None:
    """An empty cell means no limit, unless the rule was already an empty list, which only a file can state."""
    return tuple(cell) if cell else () if old == () else None


def _label(choices: Mapping[str, object], value: object) -> str:
    return next(label for label, meaning in choices.items() if meaning == value)
