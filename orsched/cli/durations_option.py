"""`--durations FILE`, for every command that reads a list."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from orsched.cli.options import note
from orsched.intake.documents import open_durations
from orsched.intake.grids.files import read_bytes
from orsched.model import Case, Day, InputError
from orsched.model.durations import Durations, afresh
from orsched.planning.work import Work


def work_with_durations(work: Work, path: Path | None) -> Work:
    """Saved work keeps the durations that the user overruled. Any other case is forecast from its booked duration."""
    if path:
        durations = _opened(path, work.day)
        cases = work.cases if work.setup.durations else tuple(map(afresh, work.cases))
        work = replace(work, cases=cases, setup=replace(work.setup, durations=durations, use_durations=True))
    if work.setup.learnt:
        _tell(work.setup.learnt, work.day.cases)
    return work


def days_with_durations(days: Mapping[str, Day | InputError], path: Path | None) -> dict[str, Day | InputError]:
    readable = {date: day for date, day in days.items() if isinstance(day, Day)}
    if not path or not readable:
        return dict(days)
    durations = _opened(path, next(iter(readable.values())))
    learnt = {date: durations.apply(day) for date, day in readable.items()}
    _tell(durations, [case for day in learnt.values() for case in day.cases])
    return {**days, **learnt}


def _opened(path: Path, day: Day) -> Durations:
    durations = open_durations(read_bytes(path))
    if day.plain_units:
        raise InputError("--durations holds minutes, and this day's times are in plain units.")
    return durations


def _tell(durations: Durations, cases: Sequence[Case]) -> None:
    note(durations.effect_on(cases))
