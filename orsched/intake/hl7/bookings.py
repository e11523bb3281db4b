"""A file's messages as a table for the reader: a row for each case, as its latest message leaves it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from orsched.intake.choices import Choices, Note
from orsched.intake.grids.sheet import Sheet
from orsched.intake.hl7.message import UnsupportedError
from orsched.intake.hl7.siu import CARRIED, Seen, Siu, read_siu, require_booking
from orsched.intake.tables.names import tell_namesakes_apart
from orsched.intake.tables.patients import find_patient
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.names import joined_names
from orsched.intake.writing import HEADERS
from orsched.model import InputError
from orsched.model.setup import Setup
from orsched.model.words import cases_named, clock, count, listing

_FIELDS = ("id", "date", "start", "duration", "room", "procedure", "specialty", "surgeon", "assistants")
_HEADERS = [*((HEADERS | {"date": "Date"})[name] for name in _FIELDS), *CARRIED]
_MOST_FAULTS_LISTED = 10


class Bookings(NamedTuple):
    """`faults` name the SIU messages that cannot be used."""

    sheet: Sheet
    notes: list[Note]
    faults: list[str]

    def table(self, choices: Choices) -> Table:
        """Its columns are known, so nothing is guessed."""
        if not self.sheet.rows[1:]:
            said = [*self.faults, *(note.text for note in self.notes if not note.topic)]
            raise InputError(" ".join(["The HL7 file leaves no case booked.", *said]))
        rows = [
            Row(number, [choices.mends.get((number, at), text) for at, text in enumerate(cells)])
            for number, cells in enumerate(self.sheet.rows[1:], 2)
        ]
        columns = {name: at for at, name in enumerate(_FIELDS) if any(row.cells[at] for row in rows)}
        table = Table(list(_HEADERS), 1, columns, rows, notes=list(self.notes), file_headers=list(_HEADERS))
        if choices.columns or choices.header_row is not None:
            table.notes.append(Note("No column can be chosen in HL7. Map its fields in the set-up."))
        table.notes += map(Note, self.faults)
        tell_namesakes_apart(table)
        find_patient(table, {})
        return table


def read_bookings(messages: Sequence[bytes], setup: Setup) -> Bookings:
    latest: dict[str, Siu] = {}
    seen: dict[str, Seen] = {}
    passed_over, faults, remarks = Counter[str](), [], dict[str, dict[str, None]]()
    for number, content in enumerate(messages, 1):
        try:
            siu = read_siu(content, setup)
            if why := seen.get(siu.case_id, Seen()).why_stale(siu):
                passed_over[f"as {why}."] += 1
                continue
            latest[siu.case_id] = _updated(latest.get(siu.case_id), siu)
        except UnsupportedError as error:
            passed_over[f"of another kind. {error}"] += 1
        except InputError as error:
            faults.append(f"Message {number} cannot be used. {error}")
        else:
            seen[siu.case_id] = seen.get(siu.case_id, Seen()).after(siu)
            for remark in (*siu.notes, *["Only `orsched import` takes actual times from HL7."] * bool(siu.tracking)):
                remarks.setdefault(remark, {})[siu.case_id] = None
    notes = [f"Passed over {count(amount, 'message')} {why}" for why, amount in passed_over.items()]
    notes += [f"{remark[:-1]} ({cases_named(ids)})." for remark, ids in remarks.items()]
    if off := [f"case {siu.case_id} was {siu.cancelled}" for siu in latest.values() if siu.cancelled]:
        notes.append(f"Left out: {listing(off, 50)}.")
    if more := faults[_MOST_FAULTS_LISTED:]:
        faults[_MOST_FAULTS_LISTED:] = [f"Nor can {count(len(more), 'more message')}."]
    rows = [_cells(siu) for siu in latest.values() if not siu.cancelled]
    return Bookings(Sheet([_HEADERS, *rows]), list(map(Note, notes)), faults)


def about_date(messages: Sequence[bytes], setup: Setup, date: str) -> set[bytes]:
    """The messages of each case that any of them books on that date, and those that cannot be read and so may be."""
    read: dict[bytes, Siu] = {}
    for content in messages:
        with suppress(InputError):
            read[content] = read_siu(content, setup)
    if not (cases := {siu.case_id for siu in read.values() if siu.date == date}):
        raise InputError(f"No case has the date {date}.")
    return {content for content in messages if content not in read or read[content].case_id in cases}


def _updated(old: Siu | None, new: Siu) -> Siu:
    """What a message leaves out stays as it was. Only one with a start brings a cancelled case back."""
    if old:
        values, extra = {**old.values, **new.values}, {**old.extra, **new.extra}
        cancelled = new.cancelled or ("" if new.date else old.cancelled)
        new = replace(new, date=new.date or old.date, cancelled=cancelled, values=values, extra=extra)
    if not new.cancelled:
        require_booking(new.case_id, new.date, new.values)
    return new


def _cells(siu: Siu) -> list[str]:
    values, start = siu.values, siu.values.get("booked_start")
    return [
        siu.case_id,
        siu.date or "",
        "" if start is None else clock(start),
        str(values["duration"]),
        *(values.get(name) or "" for name in ("booked_room", "procedure", "specialty", "surgeon")),
        joined_names(values.get("assistants", ())),
        *(siu.extra.get(header, "") for header in CARRIED),
    ]
