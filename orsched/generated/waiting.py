"""A generated waiting list, as a hospital would export it, with the set-up and the beds that go with it."""

import csv
import io
from typing import NamedTuple

from orsched.generated.horizons import hospital_horizon
from orsched.model.calendar_rules import ABSENCE, BLOCK, HOURS, CalendarRule
from orsched.model.horizon import Horizon, Session
from orsched.model.horizon.dates import day_number
from orsched.model.setup import CLOSES, OPENS, Setup, alike_rooms
from orsched.model.words import WEEKDAYS

TITLE = "Generated waiting list"


class WaitingSample(NamedTuple):
    content: bytes
    setup: Setup
    beds: dict[str, int]


def waiting_sample(monday: str, rooms: int = 6, weeks: int = 4, seed: int = 1) -> WaitingSample:
    """It has somewhat more cases than fit in the weeks from that Monday."""
    horizon = hospital_horizon(rooms, weeks, seed=seed, load=1.1, first_date=monday)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([
        "Case", "Patient", "Procedure", "Specialty", "Surgeon", "Duration (min)", "Date listed", "Priority",
        "Not before", "Ward", "Nights",
    ])  # fmt: skip
    for case in horizon.cases:
        writer.writerow([
            case.id, f"Generated {case.id}", case.procedure, case.specialty, case.surgeon, case.duration, case.listed,
            case.priority, case.ready, case.ward, case.nights,
        ])  # fmt: skip
    setup = Setup(alike_rooms(rooms, OPENS, CLOSES), objective="overtime", turnover=horizon.turnover)
    beds = {ward.name: min(dict(ward.beds).values()) + 1 for ward in horizon.wards}
    return WaitingSample(text.getvalue().encode(), setup.with_calendar(_weekly_rules(horizon)), beds)


def _weekly_rules(horizon: Horizon) -> list[CalendarRule]:
    """The first week, in which nobody is on leave, gives the pattern."""
    week, rules = horizon.dates[:5], []
    for date in week:
        on, by_room = (WEEKDAYS[(day_number(date) - 1) % 7],), dict[str, list[Session]]()
        for session in (horizon.sessions[at] for at in horizon.sessions_on[date]):
            by_room.setdefault(session.room, []).append(session)
            rules.append(CalendarRule(BLOCK, session.room, session.open, session.close, session.kept_for, on=on))
        for room, (morning, *afternoon) in by_room.items():
            rules += [CalendarRule(BLOCK, room, morning.close, one.open, on=on) for one in afternoon]
            rules += [CalendarRule(HOURS, room, morning.open, one.close, on=on) for one in afternoon]
    for surgeon in horizon.surgeons:
        off = [WEEKDAYS[(day_number(date) - 1) % 7] for date in week if not surgeon.minutes_on(date)]
        leave = [date for date in horizon.dates if not surgeon.minutes_on(date)]
        leave = [date for date in leave if WEEKDAYS[(day_number(date) - 1) % 7] not in off]
        rules.append(CalendarRule(ABSENCE, surgeon.name, 0, on=(*off, *leave)))
    return rules
