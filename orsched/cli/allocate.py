"""`orsched allocate`: give the cases of a waiting list or a horizon their sessions, and print them."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from orsched.cli import waiting
from orsched.cli.interrupt import stop_on_interrupt
from orsched.cli.options import Commands, add_solver_options, note, print_json
from orsched.intake.grids.files import Book, open_file, read_bytes
from orsched.model import InputError
from orsched.model.horizon import Horizon
from orsched.model.words import cases_named, count, date_text, listing, number, span
from orsched.planning.weeks.advice import DraftAdvice
from orsched.solvers.weeks.api import allocate
from orsched.solvers.weeks.result import AllocationResult

_LIST_ONLY = (
    "setup", "durations", "first", "weeks", "holiday", "rooms", "fill", "scheme", "days", "beds", "out", "column",
)  # fmt: skip


def register(commands: Commands) -> None:
    summary = "give waiting cases their sessions in the weeks ahead"
    parser = commands.add_parser("allocate", help=summary, description=f"{summary.capitalize()}.")
    parser.add_argument("file", type=Path, metavar="FILE", help="a waiting list, or a horizon in JSON")
    add_solver_options(parser, methods=False)
    parser.add_argument("--untimed", action="store_true", help="do not plan the starts on a horizon's dates")
    parser.add_argument("--json", action="store_true", help="print the allocation as JSON")
    waiting.add_waiting_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    data = open_file(read_bytes(options.file), options.encoding)
    settings = {name: getattr(options, name) for name in ("population", "pc", "pm", "iterations", "time_limit", "seed")}
    if isinstance(data, Book):
        _allocate_list(data, options, settings)
    else:
        _allocate_horizon(Horizon.from_dict(data), options, settings)


def _allocate_list(book: Book, options: argparse.Namespace, settings: dict[str, Any]) -> None:
    from orsched.export.text import printable

    with stop_on_interrupt() as stop:
        draft = waiting.filled(book, options, stop, **settings)
    advice = DraftAdvice(draft, by_hand=())
    try:
        if options.out:
            waiting.write_workbook(draft, advice, options.out)
    finally:
        if options.json:
            print_json(waiting.draft_dict(draft, advice))
        else:
            print("\n".join(map(printable, waiting.draft_lines(draft, advice))))


def _allocate_horizon(horizon: Horizon, options: argparse.Namespace, settings: dict[str, Any]) -> None:
    from orsched.export.text import printable

    if any(getattr(options, name) for name in _LIST_ONLY):
        raise InputError(
            f"{options.file} is a horizon, which has its own sessions and costs. Give it solver options only."
        )
    with stop_on_interrupt() as stop:
        result = allocate(horizon, **settings, timed=not options.untimed, stop=stop)
    for warning in result.warnings:
        note(f"Warning: {printable(warning)}")
    if options.json:
        print_json(result.to_dict())
    else:
        print("\n".join(_lines(result)))


def _lines(result: AllocationResult) -> Iterator[str]:
    from orsched.cli.table import table_text
    from orsched.export.text import printable

    horizon, usage = result.horizon, result.usage
    yield f"{len(horizon.cases) - len(usage.waiting):,} of {count(len(horizon.cases), 'case')} have a session."
    parts = [f"{name.replace('_', ' ')} {number(part)}" for name, part in usage.cost_parts._asdict().items() if part]
    yield f"Cost {number(result.cost)}{f' ({listing(parts)})' if parts else ''}. {result.verdict}."
    if result.overtime_minutes is not None:
        yield f"Overtime once each date is timed: {span(result.overtime_minutes)}."
    if rows := [_row(result, date) for date in usage.cases_on]:
        yield f"\n{table_text(rows)}\n"
    for places in horizon.sessions_on.values():
        for at in places:
            if cases := usage.sessions[at].cases:
                yield printable(f"{horizon.sessions[at].label}: {', '.join(case.id for case in cases)}")
    if usage.waiting:
        yield "\n" + printable(f"Left waiting: {cases_named(result.allocation.waiting)}.")


def _row(result: AllocationResult, date: str) -> dict[str, object]:
    horizon, places = result.horizon, result.horizon.sessions_on[date]
    uses = [result.usage.sessions[at] for at in places]
    return {
        "Date": date_text(date),
        "Cases": len(result.usage.cases_on[date]),
        "Sessions used": f"{sum(bool(use.cases) for use in uses)} of {len(uses)}",
        "Fill": f"{sum(use.load for use in uses) / sum(horizon.sessions[at].length for at in places):.0%}",
        "Load past closing (min)": sum(use.overtime for use in uses),
    } | ({"Timed overtime (min)": result.days[date].overtime_minutes} if result.days else {})
