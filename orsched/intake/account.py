"""The account of a list: what became of each of its rows, in one line."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from orsched.model import Day
from orsched.model.words import count

# Why a row is no case of the day.
TITLE = "above the header"
HEADING = "a heading"
FOOTER = "a footer"
TOTAL = "a total"
NO_VALUES = "no values"
REPEATED_HEADER = "a repeated header"
REPEATED_TITLE = "a repeated title"
FURTHER_LINE = "a further line of a case"
OTHER_DATE = "on another date"
UNDATED = "with no readable date"
OTHER_SITE = "at another site"
CANCELLED = "cancelled"
HIDDEN = "hidden in the sheet"
REPEATED_ROW = "a repeated row"
BY_USER = "left out by you"
ON_A_BAD_DAY = "on days that cannot be read"
_AFTER_A_COUNT = {OTHER_DATE: "not on this date", NO_VALUES: "with no values", BY_USER: "by you"}


@dataclass(frozen=True)
class Account:
    """`cases` numbers the row of each case, by its id. `others` numbers every other row, by why it is no case.

    Empty rows and the header are not counted.
    """

    cases: Mapping[str, int]
    others: Mapping[str, Sequence[int]] = field(default_factory=dict)

    @property
    def rows(self) -> int:
        return len(self.cases) + sum(map(len, self.others.values()))

    def line(self, day: Day, taken_off: Collection[str] = ()) -> str:
        """`day` is what is planned now, which may since have gained or lost cases."""
        gone = self.cases.keys() - day.case_by_id.keys()
        reasons = {reason: len(rows) for reason, rows in self.others.items()}
        reasons |= {"taken off": len(gone & set(taken_off)), "deleted": len(gone - set(taken_off))}
        added = len(day.case_by_id.keys() - self.cases.keys())
        planned = f"{count(len(day.cases), 'case')} planned" + f" ({added:,} added since)" * bool(added)
        return _line(self.rows, planned, reasons, [day])


def line_of_days(days: Sequence[Day], others: Mapping[str, Sequence[int]]) -> str:
    cases, reasons = sum(len(day.cases) for day in days), {reason: len(rows) for reason, rows in others.items()}
    return _line(cases + sum(reasons.values()), f"{count(cases, 'case')} on {count(len(days), 'day')}", reasons, days)


def line_of_day(day: Day, taken_off: Collection[str] = ()) -> str:
    """For a day that came whole, with no rows to account for."""
    gone = f", {len(taken_off):,} taken off" * bool(taken_off)
    return f"{count(len(day.cases), 'case')} planned{gone}. {_contents([day])}."


def _line(rows: int, planned: str, reasons: dict[str, int], days: Sequence[Day]) -> str:
    further = reasons.pop(FURTHER_LINE, 0)
    why = ", ".join(counted(amount, reason) for reason, amount in reasons.items() if amount)
    parts = [
        planned,
        *[f"{count(further, 'further line')} joined to cases"] * bool(further),
        f"{sum(reasons.values()):,} left out ({why})" if why else "none left out",
    ]
    return f"{count(rows, 'row')} in the file: {', '.join(parts)}. {_contents(days)}."


def counted(amount: int, reason: str) -> str:
    """So many rows with this reason, as in "2 headings" or "1 cancelled"."""
    if reason.startswith("a "):
        return count(amount, reason.removeprefix("a "))
    return f"{amount:,} {_AFTER_A_COUNT.get(reason, reason)}"


def _contents(days: Sequence[Day]) -> str:
    cases = [case for day in days for case in day.cases]
    named, without = {name for case in cases for name in case.surgeons}, sum(not case.surgeons for case in cases)
    surgeons = count(len(named), "surgeon") + f" ({count(without, 'case')} with none)" * bool(without)
    rooms = count(len({room.name for day in days for room in day.rooms}), "room")
    minutes = sum(case.duration for case in cases)
    return (
        f"{surgeons if named else 'No surgeons'}, {rooms}, {days[0].span_text(minutes) if days else '0 min'} of surgery"
    )
