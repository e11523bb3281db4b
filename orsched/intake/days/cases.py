"""One day's rows to cases and surgeons' rules."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count as count_from
from typing import Any

from orsched.intake.choices import Note, Problem, shorten
from orsched.intake.days.cells import Cells
from orsched.intake.days.dating import Calendar
from orsched.intake.days.facts import read_actual
from orsched.intake.days.lengths import read_lengths
from orsched.intake.days.people import People
from orsched.intake.days.scales import Scales
from orsched.intake.tables.patients import MOST_CASES, patients_of
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.names import RoomSpellings, Spellings
from orsched.intake.text.priorities import weight_of
from orsched.intake.text.values import is_empty, is_error
from orsched.intake.text.vocabulary import kind_of
from orsched.model import Case, InputError, Pin
from orsched.model.limits import MAX_CASES, MAX_CV, MAX_ROOMS, MAX_WEIGHT, require_at_most
from orsched.model.patients import patient_notes
from orsched.model.periods import Absence
from orsched.model.setup import Setup
from orsched.model.words import count, listing

_MOST_PROBLEMS_LISTED = 200


@dataclass(frozen=True)
class Reading:
    """A day as the list gives it. `surgeons` holds, for each name, the fields of `Surgeon` that columns set.

    `rows` numbers the row of each case, sound or not, by its id. `now` is the time of a day under way.
    """

    date: str | None
    cases: tuple[Case, ...]
    surgeons: Mapping[str, Mapping[str, Any]]
    problems: tuple[Problem, ...]
    notes: tuple[Note, ...]
    plain_units: bool
    rows: Mapping[str, int]
    now: int | None = None

    def require_sound(self) -> None:
        if self.problems:
            rows = count(len({problem.row for problem in self.problems}), "row")
            lines = [str(problem) for problem in self.problems[:_MOST_PROBLEMS_LISTED]]
            more = [f"There are {len(self.problems) - len(lines):,} more."] * (len(self.problems) > len(lines))
            raise InputError("\n".join([f"{rows} of {self.date or 'the list'} cannot be used.", *lines, *more]))


class CaseReader:
    """Reads one day, spelling names as the set-up does. If `strict`, a booked start that is no time is a problem."""

    def __init__(self, table: Table, scales: Scales, setup: Setup, strict: bool = False) -> None:
        self._table, self._scales, self._weights, self._strict = table, scales, setup.priority_weights, strict
        self._people = People(table, setup)
        self._room = RoomSpellings(room.name for room in setup.rooms)
        self._specialty = Spellings()
        self._rules: dict[str, dict[str, Any]] = {}
        self._remarks: dict[str, list[str]] = {}

    def read(self, calendar: Calendar, date: str, most: int = MAX_CASES) -> Reading:
        rows = calendar.days[date]
        require_at_most(len(rows), most, "The day" if most == MAX_CASES else "The list", "cases")
        day = datetime.date.fromisoformat(date) if date else None
        every = [
            Cells(self._table, self._scales, self._table.columns | self._table.facts, row, case_id, day, calendar.order)
            for row, case_id in zip(rows, self._ids(rows), strict=True)
        ]
        for cells in every:
            self._room_in(cells, "room")  # booked rooms set the spelling
            if cells.row.number in calendar.misdated:
                cells.fault("date", "is not a date" if cells.raw("date") else "is empty")
        patients, doubted = patients_of(self._table, rows)
        cases = [case for cells, patient in zip(every, patients, strict=True) if (case := self._case(cells, patient))]
        for cells in (cells for cells in every if cells.row.number in doubted):
            self._remark(
                f"Not taken as one patient's, since over {MOST_CASES} cases have the same", f"case {cells.case}"
            )
        times = [cells.time("now") for cells in every]
        times += [case.actual.end or case.actual.start for case in cases if case.actual]
        now = max((time for time in times if time is not None), default=None)
        problems = tuple(problem for cells in every for problem in cells.problems)
        notes = tuple(Note(f"{remark}: {listing(items)}.") for remark, items in self._remarks.items())
        notes += tuple(map(Note, patient_notes(cases)))
        numbers = {cells.case: cells.row.number for cells in every}
        plain_units = self._scales.plain_units
        return Reading(date or None, tuple(cases), self._rules, problems, notes, plain_units, numbers, now)

    def _remark(self, remark: str, item: str) -> None:
        self._remarks.setdefault(remark, []).append(item)

    def _ids(self, rows: list[Row]) -> Iterator[str]:
        at = self._table.columns.get("id")
        if at is None:
            yield from map(str, range(1, len(rows) + 1))
            return
        given = [
            "" if is_empty(row.cells[at], names=True) or is_error(row.cells[at]) else row.cells[at] for row in rows
        ]
        taken, seen = set(given), Counter[str]()
        for row, text in zip(rows, given, strict=True):
            seen[text] += 1
            case_id = text or f"Row {row.number}"
            if not text or seen[text] > 1:
                options = (
                    f"{case_id} ({number})" if number > 1 else case_id
                    for number in count_from(seen[text] if text else 1)
                )
                case_id = next(option for option in options if option not in taken)
                taken.add(case_id)
                if text:
                    self._remark(
                        "Repeated ids were kept as separate cases",
                        f"{shorten(text)} in row {row.number} is now {shorten(case_id)}",
                    )
                else:
                    self._remark("Cases with no id are named after their row", case_id)
            yield case_id

    def _case(self, cells: Cells, patient: str | None) -> Case | None:
        if cells.row.overflows:
            last = max(at for at, text in enumerate(cells.row.cells) if text)
            cells.fault_at(last, "is beyond the header's last column; a separator in a value may have shifted the row")
            return None
        cells.report_errors()
        if "#N/A" in cells.row.cells and any(cells.raw(name) == "#N/A" for name in cells.columns):
            self._remark("#N/A was read as an empty cell", f"case {cells.case}")
        surgeon, assistants = self._people.surgeons(cells)
        room, start = self._room_in(cells, "room"), cells.time("start", self._strict)
        values = read_lengths(cells, start, self._remark)
        values |= {
            "assistants": assistants,
            "needs": self._people.needs(cells),
            "latest": cells.time("latest"),
            "weight": self._weight(cells),
            "rooms": self._room.several(text) if (text := cells.text("rooms")) else None,
            "earliest": cells.time("earliest"),
            "position": self._position(cells),
            "pin": self._pin(cells, room, values["booked_start"]),
            "procedure": cells.text("procedure"),
            "specialty": self._specialty(text) if (text := cells.text("specialty")) else None,
            "cv": cells.number("cv", 0, MAX_CV),
            "actual": read_actual(cells, self._room_in(cells, "actual_room") or room) if self._table.facts else None,
            "extra": tuple(
                (self._table.headers[at], text)
                for at in self._table.carried
                if (text := self._table.written(cells.row, at))
            ),
        }
        self._surgeon_rules(cells, surgeon)
        if cells.problems or values["duration"] is None:
            return None
        if start is None and cells.text("start"):
            self._remark(
                "Booked starts that are no times were left out",
                f"'{shorten(cells.raw('start'), 20)}' for case {cells.case}",
            )
        if surgeon and assistants and not cells.text("assistants"):
            self._remark(
                "Of several names in a surgeon's cell, the first operates and the others assist", f"case {cells.case}"
            )
        return Case(cells.case, surgeon=surgeon, booked_room=room, patient=patient, **values)

    def _weight(self, cells: Cells) -> float:
        weight = cells.number("weight", 0, MAX_WEIGHT)
        if weight is None and (priority := cells.text("priority")):
            weight = weight_of(priority, self._weights)
        return 1 if weight is None else weight

    def _room_in(self, cells: Cells, name: str) -> str | None:
        text = cells.text(name)
        return self._room(text) if text and not kind_of(text, "nobody") else None

    def _position(self, cells: Cells) -> str | None:
        marked = [name for name in ("first", "last") if cells.word(name, "yes", "no") == "yes"]
        if (word := cells.word("position", "first", "last", "any")) and word not in ("any", *marked):
            marked.append(word)
        if len(marked) > 1:
            cells.fault(marked[0], "makes the case both first and last")
        return marked[0] if marked else None

    def _pin(self, cells: Cells, booked_room: str | None, booked_start: int | None) -> Pin:
        """A pin's cell holds the room or the time, or says 'yes' to pin the case where it is booked."""
        pinned: dict[str, Any] = {}
        for part, name, booked in (("room", "pinned_room", booked_room), ("start", "pinned_start", booked_start)):
            text = cells.raw(name)
            flag = None if text.isdigit() or (part == "room" and self._room.knows(text)) else kind_of(text, "yes", "no")
            if flag == "yes" and booked is None:
                cells.fault(name, f"pins a case that has no booked {part}")
            elif flag:
                pinned[part] = booked if flag == "yes" else None
            else:
                pinned[part] = self._room_in(cells, name) if part == "room" else cells.time(name)
        return Pin(**pinned)

    def _surgeon_rules(self, cells: Cells, surgeon: str | None) -> None:
        """A surgeon's rule need stand in only one of the surgeon's rows."""
        one_room = cells.word("one_room", "yes", "no")
        at_once = cells.number("rooms_at_once", 1, MAX_ROOMS, whole=True)
        stated = {
            "arrival": cells.time("arrival"),
            "rooms_at_once": at_once,
            "departure": cells.time("departure"),
            "one_room": one_room and one_room == "yes",
        }
        for name, value in stated.items():
            if value is not None and surgeon is None:
                self._remark("A surgeon's rule was not used, as there is no surgeon", f"case {cells.case}")
            elif value is not None and surgeon:
                key, rule = ("away", (Absence(int(value)),)) if name == "departure" else (name, value)
                if self._rules.setdefault(surgeon, {}).setdefault(key, rule) != rule:
                    cells.fault(name, f"differs from an earlier row of {shorten(surgeon)}")
