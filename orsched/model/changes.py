"""Everything that differs between two plans, times included, and who must be told."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from orsched.model import metrics
from orsched.model.case import Case
from orsched.model.day import Day
from orsched.model.plan import Plan, Slot
from orsched.model.words import count, listing, natural_key

MOVED, SHIFTED, ADDED, TAKEN_OFF = KINDS = ("moved", "shifted", "added", "taken off")
NO_SURGEON = "No surgeon named"


@dataclass(frozen=True)
class Change:
    """A MOVED case has another room, or another place in its room's order. A SHIFTED one only starts at another time.

    `shift` is in minutes, negative for earlier, and None where either plan gives the case no time.
    """

    case: Case
    kind: str
    before: Slot | None
    after: Slot | None
    shift: int | None
    sentence: str

    @property
    def changes_room(self) -> bool:
        return bool(self.before and self.after and self.before.room != self.after.room)


def changes(
    day: Day, before: Plan, after: Plan, taken_off: Iterable[Case] = (), untimed: Collection[str] = ()
) -> list[Change]:
    """How `after`, a plan for `day`, differs from `before`: in the order of KINDS, and then of time.

    `taken_off` holds cases that `before` may have and the day has not. Nobody was told a time for the `untimed` cases.
    """
    moved, found = set(metrics.changed_cases(before, after)), []
    for case in (*day.cases, *taken_off):
        old, new = before.slot_by_id.get(case.id), after.slot_by_id.get(case.id)
        shift = new.start - old.start if old and new and case.id not in untimed else None
        name = case_text(case)
        if old and new and case.id in moved and (old.room != new.room or shift != 0):
            where = f"from {old.room} to {new.room}" if old.room != new.room else f"within {new.room}"
            sentence = f"Move {name} {where}, {place_text(day, after, case.id)}{_instead(day, old, shift)}."
            found.append(Change(case, MOVED, old, new, shift, sentence))
        elif old and new and shift:
            sentence = f"Start {name} in {new.room} at {day.time_text(new.start)}{_instead(day, old, shift)}."
            found.append(Change(case, SHIFTED, old, new, shift, sentence))
        elif new and not old:
            sentence = f"Add {name} to {new.room}, {place_text(day, after, case.id)}."
            found.append(Change(case, ADDED, old, new, shift, sentence))
        elif old and not new:
            time = "" if case.id in untimed else f" at {day.time_text(old.start)}"
            sentence = f"Take {name} off the day. It was in {old.room}{time}."
            found.append(Change(case, TAKEN_OFF, old, new, shift, sentence))
    return sorted(found, key=lambda change: (KINDS.index(change.kind), _start(change)))


def calls(found: Iterable[Change]) -> dict[str, list[Change]]:
    """The changes that each surgeon operates or assists in, in order of time. NO_SURGEON comes last."""
    by_surgeon: dict[str, list[Change]] = {}
    for change in sorted(found, key=_start):
        for name in change.case.surgeons or (NO_SURGEON,):
            by_surgeon.setdefault(name, []).append(change)
    return dict(sorted(by_surgeon.items(), key=lambda call: (call[0] == NO_SURGEON, natural_key(call[0]))))


def tally(found: Sequence[Change]) -> str:
    """'7 cases moved and 12 other starts shifted', or 'nothing changed'."""
    counts = Counter(change.kind for change in found)
    nouns = {SHIFTED: "other start" if counts[MOVED] else "start"}
    parts = [f"{count(counts[kind], nouns.get(kind, 'case'))} {kind}" for kind in KINDS if counts[kind]]
    return listing(parts) or "nothing changed"


def case_text(case: Case) -> str:
    return f"case {case.id} ({case.procedure})" if case.procedure else f"case {case.id}"


def place_text(day: Day, plan: Plan, case_id: str) -> str:
    """'first, at 08:00' or 'after case 7, at 10:15'."""
    slot = plan.slot_by_id[case_id]
    slots = plan.by_room[slot.room]
    at = slots.index(slot)
    return f"{f'after case {slots[at - 1].id}' if at else 'first'}, at {day.time_text(slot.start)}"


def shift_text(day: Day, shift: int) -> str:
    return f"{day.span_text(abs(shift))} {'later' if shift > 0 else 'earlier'}"


def _instead(day: Day, old: Slot, shift: int | None) -> str:
    return f" instead of {day.time_text(old.start)} ({shift_text(day, shift)})" if shift else ""


def _start(change: Change) -> int:
    return next(slot.start for slot in (change.after, change.before) if slot)
