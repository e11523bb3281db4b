"""Commands that record what happens during the day. No rule ever refuses one."""

from collections.abc import Mapping
from dataclasses import replace

from orsched.model import Actual, InputError
from orsched.model.limits import MAX_DURATION
from orsched.model.timing import retimed
from orsched.model.words import cases_named, count, listing
from orsched.planning.adjusting import Edit, find_case, listed_case, plan_to_adjust
from orsched.planning.live.forecast import forecast, told_starts
from orsched.planning.live.publication import publish
from orsched.planning.parts import USUAL_NOTICE, Facts
from orsched.planning.work import Work

MORE_MINUTES = 30


def start_day(work: Work, now: int, clock_date: str | None = None) -> Edit:
    """A plan that was never published is taken as published now."""
    plan_to_adjust(work)
    begun = work if work.published else publish(work).work
    begun = begun.knowing(now=now, clock_date=clock_date).deciding(notice=USUAL_NOTICE)
    return _event(work, begun, "Start the day", f"The day is under way at {work.day.time_text(now)}")


def set_now(work: Work, now: int, clock_date: str | None = None) -> Edit:
    """With no `clock_date` the time stands until it is set again."""
    later = work.knowing(now=now, clock_date=clock_date)
    return _event(work, later, "Set the time", f"It is now {work.day.time_text(now)}")


def start_case(work: Work, case_id: str) -> Edit:
    """Now, in its planned room."""
    find_case(work.cases, case_id)
    if work.plan is None or case_id not in work.plan.slot_by_id:
        raise InputError(f"Case {case_id} has no room yet. Re-plan first.")
    return record(work, case_id, Actual(work.plan.slot_by_id[case_id].room, work.day.present))


def finish_case(work: Work, case_id: str) -> Edit:
    actual = _running(work, case_id)
    return record(work, case_id, Actual(actual.room, actual.start, max(work.day.present, actual.start + 1)))


def record(work: Work, case_id: str, actual: Actual | None) -> Edit:
    """Note or correct what has happened to a case. None says that it has not started after all."""
    at, case = work.day.time_text, listed_case(work.cases, case_id)
    if actual is None:
        done = f"Case {case_id} has not started"
    elif work.facts.clock_date and (actual.end or actual.start) > work.day.present + 1:
        raise InputError(f"{at(actual.end or actual.start)} is still to come: it is {at(work.day.present)}.")
    elif actual.end is None:
        done = f"Case {case_id} started in {actual.room} at {at(actual.start)}"
    else:
        done = f"Case {case_id} ran in {actual.room} from {at(actual.start)} to {at(actual.end)}"
    verb = "Start" if case.actual is None else "Finish" if actual and actual.end and not case.actual.end else "Correct"
    return _event(work, with_actuals(work, {case_id: actual}), f"{verb} case {case_id}", done)


def more_time(work: Work, case_id: str, minutes: int = MORE_MINUTES) -> Edit:
    """A running case ends so much later than it is shown to, and one to come takes so much longer."""
    day, case = work.day, listed_case(work.cases, case_id)
    if case.actual:
        end = day.facts[case_id].end + minutes
        after = with_actuals(work, {case_id: replace(_running(work, case_id), expected_end=end)})
        done = f"Case {case_id} should now end at {day.time_text(end)}"
    else:
        longer = work.setup.lasting(case, min(MAX_DURATION, day.case_by_id[case_id].duration + minutes))
        after = work.with_case(longer)
        done = f"Case {case_id} now takes {day.span_text(after.day.case_by_id[case_id].duration)}"
    return _event(work, after, f"More time for case {case_id}", done)


def cancel(work: Work, case_id: str) -> Edit:
    """It joins the cases taken off. Only a re-plan calls others early to use its time."""
    without = work.knowing(cancelled=work.facts.cancelled | {find_case(work.cases, case_id).id})
    return _event(work, without, f"Cancel case {case_id}", f"Cancelled case {case_id}")


def overdue(work: Work) -> dict[str, Actual]:
    """What the published plan says has happened by now, in the rooms of which nothing has been recorded."""
    day, slots = work.day, work.published.slots if work.published else ()
    silent, waiting = day.room_by_name.keys() - day.facts_by_room.keys(), {case.id for case in day.to_come}
    return {
        slot.id: Actual(slot.room, slot.start, slot.end if slot.end <= day.present else None)
        for slot in slots
        if slot.start < day.present and slot.room in silent and slot.id in waiting
    }


def ran_as_published(work: Work) -> Edit:
    actuals = overdue(work)
    done = f"Marked {count(len(actuals), 'case')} as having run to plan"
    return _event(work, with_actuals(work, actuals), "Mark as run to plan", done)


def load_actuals(work: Work, actuals: Mapping[str, Actual]) -> Edit:
    return _event(work, with_actuals(work, actuals), "Load actual times", f"Took the times of {cases_named(actuals)}")


def clear_day(work: Work) -> Edit:
    """Back to planning. Cases that were cancelled or added stay so, and so do the calls that were made."""
    cleared = replace(work, facts=Facts(cancelled=work.facts.cancelled, told=work.facts.told))
    if (solved := work.decisions.solved) and work.published:
        as_published = replace(solved, result=replace(solved.result, plan=work.published, ladder=()))
        timed = forecast(cleared.deciding(solved=as_published))
        cleared = timed if timed.plan_fits else cleared
    return Edit(cleared, "Clear the day", "The day is no longer under way. Undo brings back what was recorded.")


def unfinished(work: Work) -> list[str]:
    return [case.id for case in work.cases if not (case.actual and case.actual.end)]


def close_day(work: Work, ran_as_planned: bool = False) -> Edit:
    """Running cases end when they were expected to. The rest are cancelled, unless they `ran_as_planned`."""
    day, left = work.day, unfinished(work)
    # As of the last record, since the clock has been putting off whatever nobody recorded.
    recorded = work.knowing(now=None if day.facts else 0, clock_date=None).day
    slots = dict(recorded.facts)
    if ran_as_planned and day.to_come:
        slots |= retimed(recorded, plan_to_adjust(work), told_starts(work)).slot_by_id
    ended = {key: Actual(slots[key].room, slots[key].start, slots[key].end) for key in left if key in slots}
    cancelled = [case_id for case_id in left if case_id not in ended]
    last = max((slot.end for slot in slots.values()), default=day.present)
    after = with_actuals(work, ended).knowing(cancelled=work.facts.cancelled.union(cancelled))
    notes = [f"took the planned times of {cases_named(ended)}"] * bool(ended)
    notes += [f"cancelled {cases_named(cancelled)}"] * bool(cancelled)
    after = forecast(after.knowing(now=last, clock_date=None, closed=True))
    return Edit(after, "Close the day", f"{listing(['Closed the day', *notes])}.")


def reopen_day(work: Work) -> Edit:
    return Edit(work.knowing(closed=False), "Reopen the day", "Reopened the day.")


def with_actuals(work: Work, actuals: Mapping[str, Actual | None]) -> Work:
    """A case that was taken off is back if it has started, and the time is no earlier than any that is given."""
    started = {case_id: actual for case_id, actual in actuals.items() if actual}
    now = max([work.day.present, *(actual.end or actual.start for actual in started.values())])
    for case in work.taken_off:
        work = work.with_case(case) if case.id in started else work
    known = {case_id: actual for case_id, actual in work.facts.actuals.items() if case_id not in actuals}
    return work.knowing(actuals=known | started, now=now)


def _running(work: Work, case_id: str) -> Actual:
    actual = listed_case(work.cases, case_id).actual
    if actual is None or actual.end is not None:
        raise InputError(f"Case {case_id} has {'already finished' if actual else 'not started'}.")
    return actual


def _event(before: Work, after: Work, label: str, done: str) -> Edit:
    after = forecast(after)
    if not (before.result and after.result and after.plan_fits):
        return Edit(after, label, f"{done}. Re-plan to bring the plan up to date.")
    return Edit(after, label, done, before.result)
