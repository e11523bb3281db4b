"""A list that covers several hospitals, whose rooms may have the same names."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from orsched.intake.choices import Note
from orsched.intake.tables.table import Table
from orsched.intake.text.names import RoomSpellings, Spellings, name_key
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import meanings
from orsched.model import Case, Pin
from orsched.model.words import listing


def check_site(table: Table, chosen: Collection[str]) -> None:
    """'Location' may be the patient's ward. It is a site where it parts cases booked in one room at one time."""
    if "site" in chosen or "site" not in table.columns or "site" in meanings(table.header("site")):
        return
    if all("site" in meanings(name) for name in site_names(table)):  # 'North campus'
        return
    if not {"room", "start"} <= table.columns.keys() or not _shared(table, "date", "room", "start"):
        if "room" in table.columns and "start" not in table.columns and _shared(table, "room"):
            header, names = table.header("site"), listing(site_names(table))
            text = f"Column {header} ({names}) was not taken for the site, so rooms of one name are one room."
            table.notes.append(Note(text, "columns"))
        del table.columns["site"]


def site_names(table: Table) -> list[str]:
    spelling = Spellings()
    return list(dict.fromkeys(spelling(text) for text in dict.fromkeys(table.column("site")) if not is_empty(text)))


def share_room_names(table: Table) -> bool:
    return {"site", "room"} <= table.columns.keys() and _shared(table, "room")


def _shared(table: Table, *names: str) -> bool:
    """Whether rows of two sites are alike in these fields."""
    sites: dict[tuple[str, ...], str] = {}
    rows = {(table.cell(row, "site"), *(table.cell(row, name) for name in names)) for row in table.rows}
    return any(
        sites.setdefault(tuple(map(name_key, place)), name_key(site)) != name_key(site)
        for site, *place in rows
        if not is_empty(site) and place[-1]
    )


def kept_apart(
    cases: Sequence[Case], table: Table, rename: bool, known_rooms: Sequence[str]
) -> tuple[Sequence[Case], list[Note]]:
    """The cases, each kept to the rooms that are booked at its site. `rename` puts the site before a room's name."""
    spelling, header = Spellings(site_names(table)), table.header("site")
    sites = [None if is_empty(text := dict(case.extra).get(header, "")) else spelling(text) for case in cases]
    if rename:
        room = RoomSpellings(known_rooms)
        cases = [_renamed(case, site, room) if site else case for case, site in zip(cases, sites, strict=True)]
    rooms: dict[str | None, dict[str, None]] = {site: {} for site in sites if site}
    for case, site in zip(cases, sites, strict=True):
        if site and case.booked_room and (not known_rooms or case.booked_room in known_rooms):
            rooms[site][case.booked_room] = None
    if len(rooms) < 2:
        return cases, []
    told = f"Column {header} names several sites: {listing(map(str, rooms))}."
    if not all(rooms.values()):
        return cases, [Note(f"{told} Their rooms are not known, so any case may go to any room.", "site")]
    kept = [
        replace(case, rooms=tuple(rooms[site])) if site and case.rooms is None else case
        for case, site in zip(cases, sites, strict=True)
    ]
    return kept, [
        Note(
            f"{told} {'Rooms are named after their site, and each' if rename else 'Each'} case stays at its own.",
            "site",
        )
    ]


def _renamed(case: Case, site: str, spelling: RoomSpellings) -> Case:
    site = f"Site {site}" if site.isdigit() else site

    def named(room: str | None) -> str | None:
        return room and spelling(f"{site} {room}")

    return replace(
        case,
        booked_room=named(case.booked_room),
        rooms=case.rooms and tuple(spelling(f"{site} {room}") for room in case.rooms),
        pin=Pin(named(case.pinned_room), case.pinned_start),
    )
