"""Headers that name the time between two events, such as 'In room to out of room (minutes)'."""

_KEPT = {"planned", "booked", "actual", "typical", "minutes", "hours", "seconds", "clock", "stopwatch"}
_WHOLES = {"room": {"room"}, "operation": {"cut"}, "anaesthesia": {"anaesthesia"}, "case": set[str]()}
_STAGES = {
    (("room", "start"), ("operation", "start")): "prep",
    (("operation", "end"), ("room", "end")): "wrap_up",
    (("room", "end"), ("room", "start")): "turnover",
}


def interval_meanings(before: frozenset[str], after: frozenset[str], linked: bool) -> frozenset[str] | None:
    """The meanings of a header whose two halves have these; None if it names no interval.

    `linked` halves have a word such as 'to' between them. An interval that is no field's means `other`.
    """
    first, last, kept = _event(before), _event(after), (before | after) & _KEPT
    if first and last and first[0] == last[0] != "other" and (first[1], last[1]) == ("start", "end"):
        return frozenset({"duration", *_WHOLES[first[0]], *kept})
    if not linked:
        return None
    if first and last and (first, last) in _STAGES:
        return frozenset({"duration", _STAGES[first, last], *kept})
    if first and last and (first[1], last[1]) == ("start", "end") and {first[0], last[0]} <= {"room", "anaesthesia"}:
        return frozenset({"duration", "room", *kept})
    # Some systems split the time before the operation where the anaesthetic is ready.
    ready = [("anaesthesia" in half and not event) for half, event in ((before, first), (after, last))]
    if (first == ("room", "start") and ready[1]) or (ready[0] and last == ("operation", "start")):
        return frozenset({"duration", "prep", *kept})
    counted = kept & {"minutes", "seconds"} or "duration" in before | after
    named = all(half - _KEPT - {"duration", "time"} for half in (before, after))
    return frozenset({"other", *kept}) if (first and last) or (counted and named) else None


def _event(meant: frozenset[str]) -> tuple[str, str] | None:
    """The stage that begins or ends, and which of the two."""
    sides = [side for side, signs in (("start", {"start", "inside"}), ("end", {"end"})) if meant & signs]
    if not sides or (len(sides) > 1 and "inside" not in meant):
        return None
    if meant & {"prep", "turnover", "recovery", "other", "unknown"}:
        return "other", sides[-1]
    stages = (("room", {"entry", "room"}), ("anaesthesia", {"anaesthesia"}), ("operation", {"cut", "procedure"}))
    return next((stage for stage, signs in stages if meant & signs), "case"), sides[-1]
