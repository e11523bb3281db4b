"""The one loader: a surgery list, a day in JSON or saved work, to the work of each of its dates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from orsched.intake.account import Account
from orsched.intake.assembly import assemble, named_rooms, opening_notes, room_notes
from orsched.intake.choices import Choices, Note, UnsettledError
from orsched.intake.days.dating import NO_DATE
from orsched.intake.documents import day_from_json
from orsched.intake.grids.files import Book, open_with_notes
from orsched.intake.guesses import with_objective, with_turnover
from orsched.intake.overrides import Overrides
from orsched.intake.resources import capacity_notes, with_capacities
from orsched.intake.surgery_list import SurgeryList
from orsched.model import InputError
from orsched.model.durations import afresh
from orsched.model.patients import patient_notes
from orsched.model.setup import Setup
from orsched.planning import work_file
from orsched.planning.renaming import with_date
from orsched.planning.work import Work


class Loaded(NamedTuple):
    """One date's work, what was assumed about it, and for a list what became of each row."""

    work: Work
    notes: list[Note]
    account: Account | None = None


@dataclass(frozen=True, eq=False)
class CaseFile:
    """A file of cases, with all that the user has said about it. `date` picks one of a list's, or gives it one.

    `notes` say how a JSON file was decoded.
    """

    title: str
    source: SurgeryList | Work
    overrides: Overrides = field(default_factory=Overrides)
    date: str | None = None
    notes: tuple[Note, ...] = ()

    @classmethod
    def open(
        cls,
        content: bytes,
        title: str = "",
        setup: Setup | None = None,
        choices: Choices | None = None,
        overrides: Overrides | None = None,
        date: str | None = None,
    ) -> CaseFile:
        """A `setup` gives a list its rooms and rules, and replaces those of a JSON file."""
        choices = choices or Choices()
        opened, notes = open_with_notes(content, choices.encoding)
        source: SurgeryList | Work
        if isinstance(opened, Book):
            source = SurgeryList(opened, choices, setup, date)
        else:
            source = _with_setup(work_in(opened, title), setup, choices, date)
        return cls(title, source, overrides or Overrides(), date, tuple(notes))

    @property
    def dates(self) -> list[str]:
        """The dates to load, in order. A list with no dates has the wanted one, or else NO_DATE."""
        if isinstance(self.source, Work):
            return [self.source.date or NO_DATE]
        if questions := self.source.questions(self.overrides):
            raise questions[0]
        if self.date is None:
            return list(self.source.calendar.days)
        self.source.pick_date(self.date)
        return [self.date]

    def load(self, date: str | None = None, earlier: Setup | None = None) -> Loaded:
        """The work of one of its `dates`; by default the wanted or the only one.

        `earlier` is the set-up that an earlier export of that date was loaded with, which this one then keeps.
        """
        if isinstance(self.source, Work):
            work, notes, account = self.source, list(self.notes), None
            work = with_date(work, date) if date and not work.date else work
            work = _relisted(work, self.overrides.applied(work.setup, work.cases))
            notes += map(Note, patient_notes(work.cases))
        else:
            work, notes, account = self._from_list(self.source, date or self.date, earlier)
        notes += capacity_notes(work.setup, work.cases)
        notes += opening_notes(work.day) if self.overrides.open is None else ()
        return Loaded(work, notes, account)

    def load_all(self, earlier: Mapping[str, Setup] | None = None, ask: bool = True) -> dict[str, Loaded | InputError]:
        """Each of its `dates`, with its work or the reason that it has none.

        A question that the user could answer, such as the number of rooms, is raised if it is to `ask`.
        """
        days: dict[str, Loaded | InputError] = {}
        for date in self.dates:
            try:
                days[date] = self.load(date, (earlier or {}).get(date))
            except InputError as error:
                if ask and isinstance(error, UnsettledError):
                    raise
                days[date] = error
        return days

    def _from_list(self, source: SurgeryList, date: str | None, earlier: Setup | None) -> Loaded:
        if questions := source.questions(self.overrides):
            raise questions[0]
        reading = source.read(key := source.pick_date(date or None))
        reading, setup = replace(reading, date=reading.date or date or None), source.setup
        if earlier:
            unknown = set(named_rooms(reading.cases)) - earlier.room_by_name.keys()
            new = [room for room in assemble(reading, setup).rooms if room.name in unknown] if unknown else []
            setup = replace(earlier, rooms=(*earlier.rooms, *new))
            setup = with_capacities(setup, source.choices.capacities, source.choices.recovery_beds)
        cases = reading.cases if setup.durations or not self.overrides.durations else map(afresh, reading.cases)
        has_ids = "id" in source.table.columns
        own, notes = assemble(reading, setup, self.overrides), list(reading.notes)
        if not (earlier or setup.turnover or self.overrides.turnover is not None):
            own, remarks = with_turnover(own, reading.cases, self.overrides.guess_turnover, ask=not setup.rooms)
            notes += remarks
        if self.overrides.guess_objective and not (earlier or self.overrides.objective):
            own = with_objective(own, reading.cases)
        work = Work.new(cases, own, reading.date, self.title, has_ids)
        if has_ids and source.table.columns["id"] in source.table.columns_of("patient"):
            work = replace(work, listing=replace(work.listing, private_ids=True))
        work = work if reading.now is None else work.knowing(now=reading.now)
        account = source.account(reading, key)
        return Loaded(work, [*notes, *room_notes(work.day)], account)


def work_in(data: dict[str, Any], title: str) -> Work:
    """Saved work, whole, or a day in JSON."""
    if data.get("kind") == work_file.KIND:
        return work_file.work_from_dict(data)
    return Work.of(day_from_json(data), title)


def _with_setup(work: Work, setup: Setup | None, choices: Choices, date: str | None) -> Work:
    """A set-up replaces the file's own, but for the surgeons, resources and beds that it lacks."""
    if date and work.date not in (None, date):
        raise InputError(f"No case has the date {date}. The file is the day {work.date}.")
    work, own = with_date(work, date) if date else work, work.setup
    if setup:
        setup = setup.on(work.date, own.rooms)
        surgeons = {surgeon.name: surgeon for surgeon in (*own.surgeons, *setup.surgeons)}
        resources = {resource.name: resource for resource in (*own.resources, *setup.resources)}
        beds = own.recovery_beds if setup.recovery_beds is None else setup.recovery_beds
        own = replace(setup, surgeons=(*surgeons.values(),), resources=(*resources.values(),), recovery_beds=beds)
    return _relisted(work, with_capacities(own, choices.capacities, choices.recovery_beds))


def _relisted(work: Work, setup: Setup) -> Work:
    """As if it had been loaded with this set-up. Learnt durations replace any that only the cases bring."""
    if setup == work.setup:
        return work
    cases = work.listing.cases
    if setup.durations and not work.setup.durations:
        cases = tuple(map(afresh, cases))
    listing, decisions = replace(work.listing, cases=cases, setup=setup), replace(work.decisions, setup=setup)
    return replace(work, listing=listing, decisions=decisions)
