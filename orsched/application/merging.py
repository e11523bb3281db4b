"""A later export of a date, merged into that day's work without losing anything that the planner did."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from orsched.application.differences import case_differences, differences, label, path_text, value_text
from orsched.application.matching import matched
from orsched.application.three_way import Path, merged
from orsched.model import Actual, Case, InputError
from orsched.model.booking import booked_plan, changes_to_booking
from orsched.model.changes import MOVED, changes, tally
from orsched.model.words import cases_named, listing
from orsched.planning.adjusting import Edit
from orsched.planning.refitting import Wanted, refitted
from orsched.planning.sentences import booked_text
from orsched.planning.work import LIST_FIELDS, Work, edits_to

HERS, THEIRS, ANOTHER = "hers", "theirs", ""
_DEFAULTS = {one.name: one.default for one in fields(Case)}


class Question(NamedTuple):
    """`options` has a label for each answer. The first stands until she answers; `outcome` says what it does."""

    key: str
    text: str
    options: dict[str, str]
    outcome: str


@dataclass
class Merge:
    """The merged work, and by case id what the export has that is new, changed, gone or back again."""

    work: Work
    new: list[str] = field(default_factory=list)
    changed: dict[str, str] = field(default_factory=dict)
    gone: list[str] = field(default_factory=list)
    back: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        kinds = {"new": self.new, "changed": self.changed, "gone": self.gone, "back": self.back}
        parts = [f"{len(ids):,} {kind} ({listing(ids, 12)})" for kind, ids in kinds.items() if ids]
        return ", ".join(parts) or "no case is new, changed or gone"


def merge_export(work: Work, export: Work, answers: Mapping[str, str] | None = None) -> Edit:
    """The command. A question that has no answer leaves what is hers, and the message says so."""
    merge = preview_merge(work, export, answers)
    unasked = [one.outcome for one in merge.questions if one.key not in (answers or {})]
    name = export.title or "the list"
    return Edit(merge.work, f"Merge {name}", " ".join([f"Merged {name}: {merge.summary}.", *unasked, *merge.notes]))


def preview_merge(work: Work, export: Work, answers: Mapping[str, str] | None = None) -> Merge:
    """What `merge_export` would do. `answers` are by the key of each question."""
    return _Merger(work, export, answers or {}).run()


class _Merger:
    def __init__(self, work: Work, export: Work, answers: Mapping[str, str]) -> None:
        self._work, self._export, self._answers = work, export, answers
        self._listed = {case.id: case for case in work.listing.cases}
        self._merge = Merge(work)

    def run(self) -> Merge:
        work, export, merge = self._work, self._export, self._merge
        rows, by_content = matched(work, export.listing, self._which_case)
        rows = self._with_known_patients(rows)
        listed = {row.id: row for row in rows}
        cases = work.case_by_id | {row.id: self._case(row) for row in rows}
        wanted = self._places(rows, cases)
        gone = self._listed.keys() - listed.keys()
        merge.gone = [case_id for case_id in self._listed if case_id in gone - work.listing.gone]
        merge.back = [case_id for case_id in listed if case_id in work.listing.gone]
        # Rows keep the export's order, on which a booking with no times depends.
        listed |= {case_id: case for case_id, case in self._listed.items() if case_id in gone}
        added = [case for case in work.decisions.added if case.id not in listed]
        added += self._add_ons_of_saved_work(listed.keys())
        setup = merged(work.listing.setup, work.setup, export.listing.setup, self._settle_setup)
        decisions = replace(
            work.decisions,
            setup=setup,
            edits=edits_to(listed.values(), cases.values()),
            added=tuple(added),
            put_back=(work.decisions.put_back & gone) | self._stay(merge.gone),
        )
        source = replace(work.listing, cases=(*listed.values(),), setup=export.listing.setup, gone=frozenset(gone))
        actuals = {} if by_content else dict(self._actuals({*listed, *(case.id for case in added)}))
        facts = replace(work.facts, actuals={**work.facts.actuals, **actuals})
        after = Work(work.date, source, decisions, facts, work.publications)
        if after != work:
            merge.work = self._with_plan(replace(after, listing=replace(source, title=export.title)), wanted)
            self._add_notes(by_content)
        return merge

    def _with_known_patients(self, rows: list[Case]) -> list[Case]:
        """A case keeps its patient when the other case leaves the export, since that one may be running or put back."""
        ids = {row.id for row in rows}
        left = {case.patient for case in self._listed.values() if case.id not in ids}
        kept = {case.id: case.patient for case in self._listed.values() if case.patient and case.patient in left}
        return [replace(row, patient=row.patient or kept[row.id]) if row.id in kept else row for row in rows]

    def _ask(self, key: str, subject: str, hers: str, theirs: str) -> bool:
        """Whether the export's value is to stand."""
        text = f"{subject}: you have {hers}, and the export now has {theirs}."
        options = {HERS: f"Keep {hers}", THEIRS: f"Take {theirs}"}
        self._merge.questions.append(Question(key, text, options, f"{subject}: kept yours, {hers}, not {theirs}."))
        return self._answers.get(key) == THEIRS

    def _which_case(self, row: Case, candidates: Sequence[Case]) -> Case | None:
        key, day = f"row {row.id}", self._work.day

        def text(case: Case) -> str:
            parts = (case.procedure, case.surgeon, day.span_text(case.duration), booked_text(day, case))
            return ", ".join(filter(None, [*parts, *(text for _, text in case.extra[:2])]))

        options = {ANOTHER: "A new case"} | {case.id: f"Case {case.id}: {text(case)}" for case in candidates}
        like = cases_named(case.id for case in candidates)
        outcome = f"The export's case {row.id} is like {like}, but not clearly, so it was taken as a new case."
        self._merge.questions.append(Question(key, f"Which case is {text(row)}?", options, outcome))
        return next((case for case in candidates if case.id == self._answers.get(key)), None)

    def _case(self, row: Case) -> Case:
        """The export's row, with each value that she has changed. An add-on that it now has keeps what she typed."""
        if (hers := self._work.case_by_id.get(row.id)) is None:
            self._merge.new.append(row.id)
            return row
        old = self._listed.get(row.id)
        if changed := listing(case_differences(old, row)) if old else "your add-on is now in the export":
            self._merge.changed[row.id] = changed
        if old == row:
            return hers
        values = {}
        for name in LIST_FIELDS:
            base, mine, theirs = getattr(old, name) if old else _DEFAULTS[name], getattr(hers, name), getattr(row, name)
            if name == "booked_duration" and mine != base:  # she overruled a learnt duration, and this is the list's
                mine = row.duration
            elif mine != base and theirs not in (base, mine):
                texts = (value_text(name, value) for value in (mine, theirs))
                if self._ask(f"{name} of {row.id}", f"Case {row.id}, {label(name)}", *texts):
                    continue
            if mine != base:
                values[name] = mine
        try:
            return replace(row, **values)
        except InputError:  # her values and the export's do not fit together, as a long prep and a short duration
            return row if self._ask(f"all of {row.id}", f"Case {row.id}", "your values", "its own") else hers

    def _places(self, rows: Sequence[Case], cases: dict[str, Case]) -> Wanted:
        """New and rebooked cases go as booked, unless the plan has moved them. `cases` loses any pin that is lifted."""
        work, day = self._work, self._work.day
        if not (work.plan and work.plan_fits):
            return {}
        found = changes_to_booking(day, work.plan, booked_plan(day, work.setup.rooms))
        moved = {change.case.id for change in found if change.kind == MOVED}
        wanted: dict[str, tuple[str, int | None]] = {}
        for case in (cases[row.id] for row in rows):
            was, slot = work.case_by_id.get(case.id), work.plan.slot_by_id.get(case.id)
            if not case.booked_room or case.actual:
                continue
            if was and slot:
                booking = case.booked_room, slot.start if case.booked_start is None else case.booked_start
                if booked_text(day, was) == booked_text(day, case) or booking == (slot.room, slot.start):
                    continue
                if case.id in moved or case.pin or case.id not in self._listed or not was.booked_room:
                    hers = f"{slot.room} at {day.time_text(slot.start)}"
                    if not self._ask(f"place of {case.id}", f"Case {case.id}, place", hers, booked_text(day, case)):
                        continue
                    cases[case.id] = replace(case, pin=None)
            wanted[case.id] = case.booked_room, case.booked_start
        return wanted

    def _stay(self, gone: Sequence[str]) -> frozenset[str]:
        """The cases that have started stay on the day, even if their times are later taken back."""
        return frozenset(case_id for case_id in gone if case_id in self._work.facts.actuals)

    def _add_ons_of_saved_work(self, listed: Iterable[str]) -> list[Case]:
        known = {*listed, *self._work.case_by_id, *self._work.decisions.deleted}
        off = {case.id for case in self._export.taken_off}
        new = [case for case in self._export.decisions.added if case.id not in known | off]
        self._merge.new += [case.id for case in new]
        return new

    def _actuals(self, ids: set[str]) -> Iterator[tuple[str, Actual]]:
        """The times that a day in JSON or saved work brings, where they add to hers or she prefers them."""
        for case_id, theirs in self._export.facts.actuals.items():
            mine = self._work.facts.actuals.get(case_id)
            if case_id not in ids or (mine and theirs in (mine, Actual(mine.room, mine.start))):
                continue
            texts = (value_text("actual", one) for one in (mine, theirs))
            adds = mine is None or (mine.end is None and (mine.room, mine.start) == (theirs.room, theirs.start))
            if adds or self._ask(f"times of {case_id}", f"Case {case_id}, actual times", *texts):
                self._merge.changed.setdefault(case_id, "actual times")
                yield case_id, theirs

    def _settle_setup(self, path: Path, hers: Any, theirs: Any) -> Any:
        texts = (value_text(path[-1] if path else "", value) for value in (hers, theirs))
        return theirs if self._ask(f"set-up {path}", f"The {path_text(path) or 'set-up'}", *texts) else hers

    def _with_plan(self, after: Work, wanted: Wanted) -> Work:
        """A plan that was out of date already stays so."""
        return refitted(after, wanted) if self._work.plan_fits else after

    def _add_notes(self, by_content: bool) -> None:
        work, after, merge = self._work, self._merge.work, self._merge
        if by_content and self._export.listing.has_ids and work.listing.has_ids:
            merge.notes.append("The ids only number the rows, so cases were matched by content.")
        if started := self._stay(merge.gone):
            merge.notes.append(
                f"Gone from the export but started, so still on the day: {cases_named(sorted(started))}."
            )
        if off := [case_id for case_id in merge.gone if case_id not in started]:
            merge.notes.append(f"Taken off the day: {cases_named(off)}.")
        if rules := listing(differences(work.setup, after.setup), 6):
            merge.notes.append(f"Rules changed: {rules}.")
        own = self._export.decisions
        if own.solved or own.edits or self._export.taken_off:
            merge.notes.append("The day's own plan, pins and cases taken off stay, and not those of the saved work.")
        if work.plan and after.plan and work.plan_fits:
            found = tally(changes(after.day, work.plan, after.plan, after.taken_off)) if after.plan_fits else ""
            merge.notes.append(f"In the plan, {found}." if found else "The plan is out of date: re-plan it.")
