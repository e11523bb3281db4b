"""A generated history of past cases. How its bookings err is made up, so it shows the method and no accuracy."""

import datetime
import random
from collections.abc import Iterator

from orsched.generated.catalogue import SPECIALTIES
from orsched.generated.days import hospital_day
from orsched.model import Case
from orsched.model.words import clock

FIRST_DAY = datetime.date(2026, 10, 19)
_MEDIANS = {procedure.name: procedure.median for specialty in SPECIALTIES for procedure in specialty.procedures}
_CANCELLED = 0.03
_TRUST_IN_BOOKING = 0.6  # how much of a booking's departure from the procedure's median is real


def history_rows(days: int = 40, rooms: int = 12, seed: int = 0) -> Iterator[dict[str, object]]:
    """Working days of the hospital of `hospital_day`, with each case's booking and its times in and out."""
    rng, number = random.Random(seed), 0
    for at in range(days):
        date = FIRST_DAY + datetime.timedelta(7 * (at // 5) + at % 5)
        day = hospital_day(rooms, seed=1000 * (seed + 1) + at, load=0.9, rules=False)
        ready = {room.name: room.open + round(rng.expovariate(1 / 12)) for room in day.rooms}
        for case in day.cases:
            number, room, done = number + 1, str(case.booked_room), rng.random() >= _CANCELLED
            start, took = ready[room], _actual_minutes(rng, case)
            ready[room] += (took + round(rng.triangular(18, 55, 26))) * done
            yield {
                "Case": f"G{number:04}",
                "Date": str(date),
                "Room": room,
                "Specialty": case.specialty,
                "Procedure": case.procedure,
                "Surgeon": case.surgeon,
                "Booked start": clock(case.booked_start or 0),
                "Booked minutes": case.duration,
                "Wheels in": clock(start) if done else None,
                "Wheels out": clock(start + took) if done else None,
                "Status": "Done" if done else "Cancelled",
            }


def _actual_minutes(rng: random.Random, case: Case) -> int:
    """Each procedure is misjudged, and varies, in its own way; each surgeon has a pace."""
    procedure, surgeon = random.Random(case.procedure), random.Random(case.surgeon)
    typical = case.duration**_TRUST_IN_BOOKING * _MEDIANS[str(case.procedure)] ** (1 - _TRUST_IN_BOOKING)
    usual = typical * procedure.lognormvariate(0.05, 0.15) * surgeon.lognormvariate(0, 0.08)
    return max(5, round(usual * rng.lognormvariate(0, procedure.uniform(0.12, 0.3))))
