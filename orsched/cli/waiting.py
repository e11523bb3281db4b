"""`orsched allocate` on a waiting list: its options, and its weeks as the Weeks page would fill them."""

import argparse
import threading
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from orsched.application.waiting import empty_draft
from orsched.cli.day_options import date_option, naming_options
from orsched.cli.list_options import add_list_options, list_choices, named_numbers
from orsched.cli.options import note
from orsched.intake.documents import open_durations, open_setup
from orsched.intake.grids.files import Book, read_bytes
from orsched.intake.waiting import read_waiting
from orsched.model import InputError
from orsched.model.setup import Setup
from orsched.model.words import count, date_text, span
from orsched.planning.weeks.advice import DraftAdvice
from orsched.planning.weeks.commands import places_of, solved
from orsched.planning.weeks.draft import Draft
from orsched.planning.weeks.posing import AllocationProblem
from orsched.planning.weeks.urgency import SCHEMES


def add_waiting_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the weeks of a waiting list").add_argument
    add("--setup", type=Path, metavar="FILE", help="a saved set-up: rooms, hours, weekly blocks and leave")
    add("--durations", type=Path, metavar="FILE", help="plan with the durations that `orsched learn` saved")
    add("--from", dest="first", metavar="YYYY-MM-DD", help="default: next Monday")
    add("--weeks", type=int, metavar="N", help="default: 4")
    add("--holiday", action="append", default=[], metavar="YYYY-MM-DD", help="a date with no sessions; repeatable")
    add("--rooms", type=int, metavar="N", help="where no set-up has rooms; default: 4")
    add("--fill", type=int, metavar="PERCENT", help="how full to pack a session; default: 90")
    add("--scheme", choices=SCHEMES, help="from classes to due dates; default: the one that knows most of them")
    add("--days", action="append", default=[], metavar="CLASS=N", help="days from listing until due; repeatable")
    add("--beds", action="append", default=[], metavar="WARD=N", help="a ward's beds each night; repeatable")
    add("--out", type=Path, metavar="PATH", help="write the offers and each surgeon's lists to a .xlsx file")
    add_list_options(parser)
    parser.set_defaults(capacity=[], recovery_beds=None)


def filled(book: Book, options: argparse.Namespace, stop: threading.Event, **settings: Any) -> Draft:
    """Read the waiting list and fill its weeks' sessions. Notes on how it was read go to standard error."""
    from orsched.export.text import printable

    if options.out and (options.out.suffix.lower() != ".xlsx" or options.out.resolve() == options.file.resolve()):
        raise InputError(f"Cannot write {options.out}: it must be a .xlsx file other than the list.")
    setup = open_setup(read_bytes(options.setup)) if options.setup else Setup()
    if options.durations:
        setup = replace(setup, durations=open_durations(read_bytes(options.durations)))
    with naming_options():
        reading = read_waiting(book, list_choices(options), setup)
    note("Columns: " + ", ".join(f"{name} = {header}" for name, header in reading.columns.items()) + ".")
    reading.require_sound()
    draft, assumed = empty_draft(
        reading.cases,
        setup,
        options.scheme,
        dict[str, Any](named_numbers(options.days, "--days takes CLASS=N, such as P2=28")),
        first=options.first and date_option("--from", options.first),
        holidays=tuple(date_option("--holiday", date) for date in options.holiday),
        beds=dict(named_numbers(options.beds, "--beds takes WARD=N, such as 4B=12")),
        **{name: getattr(options, name) for name in ("weeks", "rooms", "fill")},
    )
    unused = {"--priority, as --days says how urgent a class is": options.priority, "--untimed": options.untimed}
    unused["--rooms, as the set-up has rooms"] = options.rooms and setup.rooms
    for text in (*reading.notes, *assumed, *(f"Not used: {flag}." for flag, given in unused.items() if given)):
        note(printable(text))
    result = solved(AllocationProblem(draft), draft.allocation, stop=stop, **settings)
    for warning in result.warnings:
        note(f"Warning: {printable(warning)}")
    return Draft(draft.outlook, places_of(result))


def write_workbook(draft: Draft, advice: DraftAdvice, path: Path) -> None:
    from orsched.export.formats import write_atomically
    from orsched.export.weeks import weeks_workbook

    write_atomically(path, weeks_workbook(draft, draft.offers, advice.why_waiting))
    note(f"Wrote {path}.")


def draft_dict(draft: Draft, advice: DraftAdvice) -> dict[str, object]:
    return draft.figures._asdict() | {
        "placed": [{"id": key, **place._asdict()} for key, place in draft.places.items() if place],
        "left_waiting": [{"id": case.id, "why": advice.why_waiting(case.id)} for case in draft.waiting],
    }


def draft_lines(draft: Draft, advice: DraftAdvice) -> Iterator[str]:
    figures = draft.figures
    yield f"{figures.treated:,} of {count(len(draft.places), 'case')} have a session."
    yield f"Past their due date: {figures.overdue:,}. Overtime: {span(figures.overtime)}."
    yield ""
    for at, session in enumerate(draft.outlook.sessions):
        full = f"{draft.load(at) / session.length:.0%} full"
        yield f"{date_text(session.date)}, {session.room}, {full}: {', '.join(draft.lists[at]) or 'no case'}"
    yield from ["", "Left waiting:"] * bool(draft.waiting)
    for case in draft.waiting:
        yield f"{case.id}: {advice.why_waiting(case.id)}"
