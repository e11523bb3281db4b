"""Commands that take one HL7 message's booking into a day, by merging the export that would differ in that case."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from orsched.application.merging import Merge, preview_merge
from orsched.intake.assembly import assemble
from orsched.intake.days.cases import Reading
from orsched.intake.details import HEADERS, details_of, kind_of_header
from orsched.intake.guesses import with_objective
from orsched.intake.hl7.siu import SURGEON_ID, Siu
from orsched.intake.overrides import Overrides
from orsched.intake.tables.patients import patients_of
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.names import RoomSpellings, Spellings, name_key
from orsched.model import Case, InputError
from orsched.model.setup import Setup
from orsched.model.words import date_text, natural_key
from orsched.planning.adjusting import Edit
from orsched.planning.sentences import booked_text
from orsched.planning.work import Work

TITLE = "the hospital's system"
_FREE_TEXT = ("extra of", "procedure of", "patient of")  # the merge's questions about these quote patient details


def listed_row(work: Work, case_id: str) -> Case | None:
    """The case as the hospital's system last gave it, even if it has since gone."""
    return next((case for case in work.listing.cases if case.id == case_id and work.listing.has_ids), None)


def booked_row(siu: Siu, old: Case | None, setup: Setup, others: Sequence[Case] = ()) -> Case:
    """The `old` row with what the message gives, spelt as the day's `setup` and `others` spell it."""
    values, others = dict(siu.values), [case for case in others if case.id != siu.case_id]
    spelt = Spellings([*(one.name for one in setup.surgeons), *(name for case in others for name in case.surgeons)])
    if room := values.get("booked_room"):
        values["booked_room"] = RoomSpellings(setup.room_by_name)(room)
    if surgeon := values.get("surgeon"):
        values["surgeon"] = spelt(_told_apart(surgeon, siu.extra.get(SURGEON_ID), others))
    if assistants := values.get("assistants"):
        values["assistants"] = tuple(
            name for name in dict.fromkeys(map(spelt, assistants)) if name != values["surgeon"]
        )
    if old is None:
        return Case(siu.case_id, **values, extra=_with_extra((), siu.extra))
    if old.booked_duration and "duration" in values:
        values["booked_duration"] = values.pop("duration")
    return replace(old, **values, extra=_with_extra(old.extra, siu.extra))


def first_booking(row: Case, date: str, hospital: Setup, overrides: Overrides, moved_from: str | None) -> Edit:
    """The new day that has only this case."""
    setup = assemble(_reading(row, date), hospital, overrides)
    work = Work.new([row], setup if overrides.objective else with_objective(setup, [row]), date, TITLE)
    return Edit(work.following(work.decisions), "Book", " ".join([_booked(work, row, moved_from), *_shut(work, row)]))


def take_booking(work: Work, row: Case, hospital: Setup, overrides: Overrides, moved_from: str | None = None) -> Edit:
    """Add the row to the day's listing, or put it in the place of the one with its id."""
    if not work.listing.has_ids:
        raise InputError(f"The list of {work.date} has no case ids, so case {row.id} cannot be matched to it.")
    rows, setup = _rows(work), work.listing.setup
    is_new = row.id not in rows
    if row.booked_room and row.booked_room not in setup.room_by_name | work.setup.room_by_name:
        usual = assemble(_reading(row, work.date), hospital).rooms
        rooms = [*setup.rooms, *(room for room in usual if room.name == row.booked_room)]
        if not hospital.rooms:  # messages come in any order, and a list's rooms are sorted
            rooms.sort(key=lambda room: natural_key(room.name))
        setup = overrides.applied(replace(setup, rooms=tuple(rooms)), [row])
    merge = _merged(work, _with_patient([*(rows | {row.id: row}).values()], row), setup)
    changed = f"Case {row.id} was changed: {merge.changed.get(row.id, 'its patient')}."
    done = _booked(merge.work, row, moved_from) if is_new else changed
    return _edit(work, merge, done, *_shut(merge.work, row))


def drop_booking(work: Work, case_id: str, how: str) -> Edit:
    """`how` is such as "cancelled"."""
    merge = _merged(work, [row for row in _rows(work).values() if row.id != case_id], work.listing.setup)
    stays = ", but it has started, so it stays on the day" * (case_id in work.facts.actuals)
    return _edit(work, merge, f"Case {case_id} was {how}{stays}.")


def _rows(work: Work) -> dict[str, Case]:
    return {case.id: case for case in work.listing.cases if case.id not in work.listing.gone}


def _reading(row: Case, date: str | None) -> Reading:
    return Reading(date, (row,), {}, (), (), plain_units=False, rows={})


def _merged(work: Work, rows: Sequence[Case], setup: Setup) -> Merge:
    return preview_merge(work, Work.new(rows, setup, work.date, work.title))


def _edit(before: Work, merge: Merge, *sentences: str) -> Edit:
    kept = [
        "The text that you typed was kept." if question.key.startswith(_FREE_TEXT) else question.outcome
        for question in merge.questions
    ]
    stale = ["The plan is out of date: re-plan it."] * (before.plan_fits and not merge.work.plan_fits)
    return Edit(merge.work, "Take a message", " ".join([*sentences, *kept, *stale]))


def _booked(work: Work, row: Case, moved_from: str | None) -> str:
    how = f"moved here from {date_text(moved_from)}" if moved_from else "booked"
    return ": ".join(filter(None, [f"Case {row.id} was {how}", booked_text(work.day, row)])) + "."


def _shut(work: Work, row: Case) -> list[str]:
    is_shut = row.booked_room is not None and row.booked_room not in work.day.room_by_name
    return [f"{row.booked_room} is not an open room."] * is_shut


def _told_apart(name: str, own_id: str | None, others: Sequence[Case]) -> str:
    """A surgeon who has the name of another on the day, but another id, gets that id after the name."""
    ids = {(name_key(case.surgeon), dict(case.extra).get(SURGEON_ID)) for case in others if case.surgeon}
    marked, theirs = f"{name} ({own_id})", {other for key, other in ids if key == name_key(name) and other}
    return marked if own_id and ((name_key(marked), own_id) in ids or (theirs and own_id not in theirs)) else name


def _with_extra(old: tuple[tuple[str, str], ...], new: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    """A detail that came from an export keeps that export's header."""
    headers = {HEADERS.get(kind_of_header(header) or ""): header for header, _ in reversed(old)}
    texts = dict(old) | {headers.get(header, header): text for header, text in new.items()}
    return tuple((header, text) for header, text in texts.items() if text)


def _with_patient(rows: list[Case], changed: Case) -> list[Case]:
    """The rows with the record number of the `changed` one are one patient's, as they would be in an export."""
    if not details_of(changed).record:
        return rows
    table = Table([HEADERS["record"]], 1, {"patient": 0}, [Row(0, [details_of(row).record]) for row in rows])
    patients = dict(zip((row.id for row in rows), patients_of(table, table.rows)[0], strict=True))
    own = patients[changed.id]
    return [replace(row, patient=own) if row is changed or (own and patients[row.id] == own) else row for row in rows]
