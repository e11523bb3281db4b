"""A message's booked start and duration, and its tracking events, on the hospital's clock."""

import datetime
import re
from collections.abc import Iterator
from zoneinfo import ZoneInfo

from orsched.intake.hl7.message import NULL, Message, Stamp
from orsched.intake.text.names import name_key
from orsched.intake.text.vocabulary import squash, unit_of
from orsched.model import InputError
from orsched.model.hl7_mapping import END, IGNORE, START, Hl7Mapping
from orsched.model.limits import MAX_DURATION
from orsched.model.zones import wall_clock

_MINUTES_IN = {"seconds": 1 / 60, "minutes": 1, "hours": 60, "days": 1440}
_SHORT_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days"}
_SHORTEST, _LONGEST_WITHOUT_UNIT = 5, 12 * 60
_EVENTS = {
    START: "inroom patientinroom roomin wheelsin inor orin intheatre intotheatre theatrein",
    END: "outofroom outroom patientoutofroom patientoutroom roomout wheelsout outofor orout outoftheatre theatreout",
}
_USUAL_EVENTS = {name: event for event, names in _EVENTS.items() for name in names.split()}


class Times:
    """`notes` gathers what was assumed, as the values are read."""

    def __init__(self, message: Message, mapping: Hl7Mapping, zone: str | None) -> None:
        self._message, self._mapping, self._zone = message, mapping, zone
        self.notes: list[str] = []

    def start(self) -> Stamp | None:
        """TQ1 replaced SCH-11 in version 2.5, so it goes first. AIS may time only the procedure, so it goes last."""
        if path := self._mapping.fields.get("start"):
            return self._local(path)
        newer, older = self._local("TQ1-7"), self._local("SCH-11.4")
        if newer and older and newer != older:
            self.notes.append("SCH-11.4 and TQ1-7 give different starts, and TQ1-7 was taken.")
        return newer or older or self._local("AIS-4")

    def duration(self) -> int | None:
        """In minutes. One of a few minutes, or with no unit, yields to any other that the message gives."""
        doubtful = []
        for place, minutes, doubt in self._durations():
            if doubt or minutes < _SHORTEST:
                doubtful.append((place, minutes, doubt))
                continue
            self.notes += [f"The duration in {other} is doubtful, so {place} was taken." for other, _, _ in doubtful]
            return _whole_minutes(place, minutes)
        for place, minutes, doubt in doubtful:
            self.notes += [doubt] * bool(doubt)
            return _whole_minutes(place, minutes)
        return None

    def tracking(self) -> dict[str, datetime.datetime]:
        """When the patient entered and left the room, under START and END."""
        message, found = self._message, {}
        for at in range(message.count("OBX")):
            event = self._event(at)
            if event in (START, END) and (stamp := self._local("OBX-5", at) or self._local("OBX-14", at)):
                if not stamp.timed:
                    raise InputError(f"OBX number {at + 1} has a date but no time.")
                found[event] = stamp.moment
            elif event is None and message.get("OBX-2", at) in ("DTM", "TS"):
                self.notes.append("Tracking events that the set-up does not map were passed over.")
        return found

    def _event(self, at: int) -> str | None:
        names, phase = [self._message.get(path, at) for path in ("OBX-3.1", "OBX-3.2")], self._message.get("OBX-4", at)
        mapped = {name_key(name): event for name, event in self._mapping.events.items()}
        for known, key in ((mapped, name_key), (_USUAL_EVENTS, squash)):
            for name in filter(None, names):
                if event := known.get(key(name + phase)):
                    return event
                if event := known.get(key(name)):
                    return {START: END, END: IGNORE}.get(event, event) if phase.lower() == "out" else event
        return None

    def _durations(self) -> Iterator[tuple[str, float, str]]:
        """Each place that gives one, in order of trust, with its minutes and any doubt about them."""
        fields = self._mapping.fields
        if "end" in fields and "duration" not in fields:
            starts = [fields["start"]] if "start" in fields else ["TQ1-7", "SCH-11.4", "AIS-4"]
            for start in starts:
                yield from self._between(start, fields["end"])
            return
        usual_unit = "" if "duration" in fields else "SCH-10"
        yield from self._amount(fields.get("duration", "SCH-9"), fields.get("duration_unit", usual_unit))
        if "duration" not in fields:
            yield from self._between("TQ1-7", "TQ1-8")
            yield from self._amount("TQ1-6.1", "TQ1-6.2")
            yield from self._between("SCH-11.4", "SCH-11.5")
            yield from self._amount("AIS-7", "AIS-8")

    def _amount(self, path: str, unit_path: str) -> Iterator[tuple[str, float, str]]:
        if (text := self._message.get(path)) in ("", NULL):
            return
        if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", text):
            raise InputError(f"{path} is not a duration. The fields may be shifted.")
        if not (amount := float(text)):
            return
        if not (named := unit_path and self._message.get(unit_path)):
            unit = "minutes" if amount <= _LONGEST_WITHOUT_UNIT else "seconds"
            yield path, amount * _MINUTES_IN[unit], f"{path} has no unit, and was read as {unit}."
        elif (unit := _SHORT_UNITS.get(named.lower()) or unit_of(named) or "") in _MINUTES_IN:
            yield path, amount * _MINUTES_IN[unit], ""
        else:
            raise InputError(f"{unit_path} is not a unit of time, such as MIN or S. The fields may be shifted.")

    def _between(self, start_path: str, end_path: str) -> Iterator[tuple[str, float, str]]:
        start, end = self._message.stamp(start_path), self._message.stamp(end_path)
        if start and end and start.timed and end.timed and start != end:
            seconds = instant(end.moment, self._zone) - instant(start.moment, self._zone)
            yield f"{end_path} less {start_path}", seconds / 60, ""

    def _local(self, path: str, at: int = 0) -> Stamp | None:
        """With no zone in the set-up a time stands as it is written, as in a list."""
        stamp = self._message.stamp(path, at)
        if stamp is None or stamp.moment.tzinfo is None:
            return stamp
        written = stamp.moment.replace(tzinfo=None)
        if self._zone and stamp.timed:
            return Stamp(wall_clock(stamp.moment, self._zone), True)
        if stamp.timed and wall_clock(stamp.moment, None) != written:
            if not stamp.moment.utcoffset():
                raise InputError(f"{path} is in UTC, and the hospital's time zone is not known. Give it in the set-up.")
            self.notes.append("The hospital's time zone is not known, so times were read as they are written.")
        return Stamp(written, stamp.timed)


def instant(moment: datetime.datetime, zone: str | None) -> float:
    """Seconds since 1970. A time with no offset is on the hospital's clock."""
    if moment.tzinfo is None and zone:
        moment = moment.replace(tzinfo=ZoneInfo(zone))
    return moment.timestamp()


def _whole_minutes(place: str, minutes: float) -> int:
    if not 1 <= round(minutes) <= MAX_DURATION:
        raise InputError(f"{place} gives a duration of {minutes:,.0f} min. It must be from 1 to {MAX_DURATION:,}.")
    return round(minutes)
