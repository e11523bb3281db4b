"""What happens during the day. As in `edits`, each gives new work and a sentence; but no rule ever refuses one."""

from collections.abc import Mapping
from dataclasses import replace

from orsched.model import Actual, Case, InputError
from orsched.model.limits import MAX_DURATION
from orsched.model.words import cases_named, count
from orsched.planning import edits
from orsched.planning.adjusting import Edit, find_case, listed_case, plan_to_adjust
from orsched.planning.live.forecast import forecast
from orsched.planning.live.publication import published
from orsched.planning.live.state import USUAL_NOTICE, Live
from orsched.planning.work import Work

MORE_MINUTES = 30


def start_day(work: Work, now: int, clock_date: str | None = None) -> Edit:
    """A plan that was never published is taken as published now."""
    plan_to_adjust(work)
    begun = work if work.live.published else published(work)
    live = replace(begun.live, now=now, clock_date=clock_date, notice=USUAL_NOTICE)
    return _event(work, replace(work, live=live), "Start the day", f"The day is under way at {work.day.time_text(now)}")


def set_now(work: Work, now: int, clock_date: str | None = None) -> Edit:
    """With no `clock_date` the time stands until it is set again."""
    later = replace(work, live=replace(work.live, now=now, clock_date=clock_date))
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
    elif work.live.clock_date and (actual.end or actual.start) > work.day.present + 1:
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
        after = replace(work, cases=tuple(longer if one is case else one for one in work.cases))
        done = f"Case {case_id} now takes {day.span_text(after.day.case_by_id[case_id].duration)}"
    return _event(work, after, f"More time for case {case_id}", done)


def cancel(work: Work, case_id: str) -> Edit:
    """It joins the cases taken off. Only a re-plan calls others early to use its time."""
    without = edits.take_off(replace(work, result=None), case_id).work
    return _event(work, replace(without, result=work.result), f"Cancel case {case_id}", f"Cancelled case {case_id}")


def overdue(work: Work) -> dict[str, Actual]:
    """What the published plan says has happened by now, in the rooms of which nothing has been recorded."""
    day, slots = work.day, work.live.published.slots if work.live.published else ()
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
    """Back to planning. Cases that were cancelled or added stay so."""
    live = Live(published=work.live.published, revision=work.live.revision)
    cleared = replace(work, cases=tuple(replace(case, actual=None) for case in work.cases), live=live)
    if work.result and live.published:
        as_published = forecast(replace(cleared, result=replace(work.result, plan=live.published)))
        cleared = as_published if as_published.plan_fits else cleared
    return Edit(cleared, "Clear the day", "The day is no longer under way. Undo brings back what was recorded.")


def with_actuals(work: Work, actuals: Mapping[str, Actual | None]) -> Work:
    """A case that was taken off is back if it has started, and the time is no earlier than any that is given."""

    def noted(case: Case) -> Case:
        return replace(case, actual=actuals[case.id]) if case.id in actuals else case

    back = [case for case in work.taken_off if actuals.get(case.id)]
    still_off = tuple(case for case in work.taken_off if case not in back)
    now = max([work.day.present, *(actual.end or actual.start for actual in actuals.values() if actual)])
    cases = tuple(map(noted, (*work.cases, *back)))
    return replace(work, cases=cases, taken_off=still_off, live=replace(work.live, now=now))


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
