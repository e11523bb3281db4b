"""A day's cases as rows that the reader takes back unchanged."""

from collections.abc import Callable, Iterable

from orsched.intake.choices import NO_COLUMN
from orsched.intake.text.names import joined_names
from orsched.intake.text.vocabulary import FIELDS
from orsched.model import Case, Day, Surgeon
from orsched.model.day_data import DayData
from orsched.model.words import clock

HEADERS = {
    "date": "Date",
    "id": "Case",
    "procedure": "Procedure",
    "specialty": "Specialty",
    "surgeon": "Surgeon",
    "duration": "Duration (min)",
    "booked_duration": "Duration as booked (min)",
    "weight": "Weight",
    "room": "Room",
    "start": "Start",
    "end": "End",
    "turnover": "Turnover (min)",
    "rooms": "Eligible rooms",
    "earliest": "Earliest start",
    "position": "Position",
    "pinned_room": "Pinned room",
    "pinned_start": "Pinned start",
    "arrival": "Surgeon arrival",
    "rooms_at_once": "Rooms at once",
    "one_room": "One room",
    "cv": "CV",
    # Schedules of format 1 carry columns such as "Equipment" and "Latest start" along as text, so these differ.
    "assistants": "Assisting surgeons",
    "equipment": "Resources needed",
    "prep": "Of which prep (min)",
    "wrap_up": "Of which wrap-up (min)",
    "recovery": "Recovery bed (min)",
    "latest": "Start at the latest",
    "patient": "Same patient",
    "departure": "Surgeon away from",
}
TIME_FIELDS = ("start", "end", "earliest", "latest", "pinned_start", "arrival", "departure")
LENGTH_FIELDS = ("duration", "turnover", "prep", "wrap_up", "recovery")
TIME_HEADERS = frozenset(HEADERS[name] for name in TIME_FIELDS)
# What an exported schedule adds. These describe the plan that was exported, so they are not carried along.
PLAN_HEADERS = ("Order", "Minutes late", "Booked room", "Booked start", "Waits for", "Caution about the plan")
# What the schedule of a day under way adds. A list's own "Actual start" is not taken for one: all must be there.
_FACT_HEADERS = {
    "state": "Case state",
    "actual_room": "Actual room",
    "actual_start": "Actual start",
    "actual_end": "Actual end",
    "expected_end": "Expected end",
    "now": "State as of",
}
FACT_TIMES = ("actual_start", "actual_end", "expected_end", "now")
FINISHED, RUNNING, TO_COME = "finished", "running", "to come"


def headers(plain_units: bool = False) -> dict[str, str]:
    """Each field's header."""
    in_units = {name: HEADERS[name].removesuffix(" (min)") + " (units)" for name in (*TIME_FIELDS, *LENGTH_FIELDS)}
    return HEADERS | in_units if plain_units else HEADERS


def fact_headers(plain_units: bool = False) -> dict[str, str]:
    """The header of each column that says what has happened."""
    return _FACT_HEADERS | {name: f"{_FACT_HEADERS[name]} (units)" for name in FACT_TIMES if plain_units}


def fact_columns(names: list[str]) -> dict[str, int]:
    """The index of each of those columns among a published schedule's headers; none if its day had not begun."""
    own = fact_headers(plain_units=headers(True)["duration"] in names)
    return {name: names.index(header) for name, header in own.items()} if {*own.values()} <= {*names} else {}


def fact_values(day: Day, case: Case) -> dict[str, object]:
    """The case's cells in those columns, by header."""
    actual, own = case.actual, fact_headers(day.plain_units)
    state = TO_COME if actual is None else RUNNING if actual.end is None else FINISHED
    times = (*((actual.start, actual.end, actual.expected_end) if actual else (None, None, None)), day.present)
    written = (time if time is None or day.plain_units else clock(time) for time in times)
    return dict(zip(own.values(), (state, actual and actual.room, *written), strict=True))


def published_columns(names: list[str]) -> dict[str, str] | None:
    """The header of each field, or `NO_COLUMN`, if these are the headers of a schedule that orsched exported."""
    own = headers(plain_units=headers(True)["duration"] in names)
    if not {own["id"], own["duration"], *PLAN_HEADERS[:2]} <= set(names):
        return None
    return {name: own[name] if own.get(name) in names else NO_COLUMN for name in FIELDS}


def case_rows(day: Day) -> list[dict[str, object]]:
    """A row for each case, in list order. Every row has the same headers: those of the columns in use."""
    values = [case_values(day, case) for case in day.cases]
    own = headers(day.plain_units)
    used = [name for name in own if any(row.get(name) is not None for row in values)]
    extras = extra_headers(day.cases, fact_headers(day.plain_units).values() if day.under_way else ())
    return [
        {own[name]: row[name] for name in used}
        | {shown: dict(case.extra).get(header) for header, shown in extras.items()}
        for case, row in zip(day.cases, values, strict=True)
    ]


def extra_headers(cases: Iterable[Case], taken: Iterable[str] = ()) -> dict[str, str]:
    """The header of each of the list's other columns, and how it is written so that it cannot be taken for a field."""
    reserved = {*HEADERS.values(), *headers(plain_units=True).values(), *PLAN_HEADERS, *taken}
    carried = (header for case in cases for header, _ in case.extra)
    return {header: f"{header} (list)" if header in reserved else header for header in carried}


def case_values(day: DayData, case: Case) -> dict[str, object]:
    """The case's value for each field, as it is written; None where it has none."""
    written: Callable[[int], object] = int if day.plain_units else clock

    def time(minutes: int | None) -> object:
        return None if minutes is None else written(minutes)

    surgeon = day.surgeon(case.surgeon) if case.surgeon else Surgeon("Nobody")
    leaves = (away.start for away in surgeon.away if away.end is None and away.units is None)
    return {
        "date": day.date,
        "id": case.id,
        "procedure": case.procedure,
        "specialty": case.specialty,
        "surgeon": case.surgeon,
        "duration": case.duration,
        "booked_duration": case.booked_duration,
        "weight": case.weight,
        "room": case.booked_room,
        "start": time(case.booked_start),
        "turnover": case.turnover,
        "rooms": "; ".join(case.rooms) if case.rooms else None,
        "earliest": time(case.earliest),
        "position": case.position,
        "pinned_room": case.pinned_room,
        "pinned_start": time(case.pinned_start),
        "arrival": time(surgeon.arrival),
        "rooms_at_once": surgeon.rooms_at_once if surgeon.rooms_at_once > 1 else None,
        "one_room": {True: "yes", False: "no", None: None}[surgeon.one_room],
        "cv": case.cv,
        "assistants": joined_names(case.assistants) or None,
        "equipment": joined_names(case.needs) or None,
        "prep": case.prep or None,
        "wrap_up": case.wrap_up or None,
        "recovery": case.recovery or None,
        "latest": time(case.latest),
        "patient": case.patient,
        "departure": time(min(leaves, default=None)),
    }
