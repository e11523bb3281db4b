"""`orsched import`, `days`, `export`, `log` and `backup`: a workspace from the command line."""

from __future__ import annotations

import argparse
import getpass
import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from orsched.cli.day_options import add_day_options, date_option, load_days, naming_options, open_cases
from orsched.cli.options import Commands, note, print_json
from orsched.model import InputError
from orsched.model.words import date_text, span

if TYPE_CHECKING:
    from orsched.planning.work import Work
    from orsched.workspace import Actor, Workspace


def register(commands: Commands) -> None:
    def command(name: str, summary: str, run: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        parser = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        meaning = "the workspace's file; default: the one in which the dashboard keeps your days"
        parser.add_argument("--workspace", type=Path, metavar="PATH", help=meaning)
        parser.set_defaults(run=run)
        return parser

    add_day_options(command("import", "merge every date of a file into a workspace", _import))
    add = command("days", "list a workspace's dates, with their cases, state and overtime", _days).add_argument
    add("--json", action="store_true", help="print them as JSON")
    add = command("export", "write a day of a workspace as saved work, or its plan", _export).add_argument
    add("date", metavar="DATE", help="such as 2027-02-16")
    add(
        "--out",
        type=Path,
        metavar="FILE",
        required=True,
        help=".json for saved work; .xlsx, .csv or .html for the plan",
    )
    add = command("log", "list who changed what in a workspace, and when", _log).add_argument
    add("--date", metavar="YYYY-MM-DD", help="only the changes to that day")
    add("--json", action="store_true", help="print them as JSON")
    add = command("backup", "copy a workspace whole, even while it is in use", _backup).add_argument
    add("--out", type=Path, metavar="FILE", required=True, help="the copy, which is itself a workspace")


@contextmanager
def _opened(options: argparse.Namespace, create: bool = False) -> Iterator[Workspace]:
    """Only a workspace that is named is ever made."""
    from orsched.workspace import WORKSPACE_VARIABLE, Workspace, WorkspaceError, own_workspace_path

    named = options.workspace or os.environ.get(WORKSPACE_VARIABLE)
    if not named and not own_workspace_path().exists():
        raise InputError("No days are kept on this computer. Name a workspace with --workspace PATH.")
    path = Path(named or own_workspace_path())
    if (out := getattr(options, "out", None)) and out.resolve() == path.resolve():
        raise InputError(f"Cannot write {out}: it is the workspace itself. Choose another name.")
    with closing(Workspace(path, create)) as workspace:
        try:
            workspace.expire()
        except WorkspaceError as error:
            note(f"Patient details that are past keeping could not be removed. {error}")
        yield workspace


def _actor() -> Actor:
    from orsched.workspace import Actor

    with suppress(OSError, KeyError):  # as in a container whose user has no name
        return Actor(f"{getpass.getuser()} on the command line")
    return Actor("the command line")


def _import(options: argparse.Namespace) -> None:
    from orsched.export.text import printable
    from orsched.intake.documents import open_setup
    from orsched.intake.grids.files import read_bytes
    from orsched.model.setup import Setup
    from orsched.workspace import WorkspaceError
    from orsched.workspace.importing import earlier_setups, import_day

    with _opened(options, create=True) as workspace, naming_options():
        file, problems = open_cases(options, workspace.hospital()), []
        if "" in file.dates:
            raise InputError(f"{options.file.name} has no date. Give it one with --date YYYY-MM-DD.")
        days = load_days(options, file, {} if options.setup else earlier_setups(workspace, file.dates))
        if options.setup and workspace.hospital() == Setup():
            setup = open_setup(read_bytes(options.setup))
            workspace.change_hospital(_actor(), f"Take {options.setup.name} as the set-up", lambda _: setup, but=days)
            note(f"The workspace had no set-up, so it now has {options.setup.name}.")
        for date, work in days.items():
            try:
                if isinstance(work, InputError):
                    raise work
                fresh = work if work.result else work.following(work.decisions)
                print(printable(f"{date}: {import_day(workspace, fresh, _actor())}"))
            except WorkspaceError:
                raise
            except InputError as error:
                problems.append(f"{date} was not imported. {error}")
    if problems:
        raise InputError("\n".join(problems))


def _days(options: argparse.Namespace) -> None:
    from orsched.cli.table import table_text

    with _opened(options) as workspace:
        days = workspace.days()
    if options.json:
        print_json([day._asdict() | {"date": day.date or None} for day in days])
        return
    rows: list[dict[str, object]] = [
        {"Date": date_text(day.date), "Cases": day.cases, "State": day.state}
        | {"Overtime": None if day.overtime is None else span(day.overtime) + ", as booked" * (not day.planned)}
        for day in days
    ]
    print(table_text(rows) if rows else "The workspace has no days.")


def _export(options: argparse.Namespace) -> None:
    from orsched.export.formats import format_for, write_atomically
    from orsched.planning.work_file import save_work
    from orsched.workspace import WorkspaceError

    date, kind = date_option("DATE", options.date), format_for(options.out)
    with _opened(options) as workspace:
        work = workspace.require(date)
        as_work = options.out.suffix.lower() == ".json"
        if not (as_work or work.publishable):
            work = _planned(workspace, date, work)
        write_atomically(options.out, save_work(work) if as_work else kind.render(work))
        with suppress(WorkspaceError):  # a workspace that is read-only can still be read
            workspace.note_download(date, _actor(), f"Exported {options.out.name}.")
    note(f"Wrote {options.out}.")


def _planned(workspace: Workspace, date: str, asked: Work) -> Work:
    """The plan is kept, so that the dashboard shows what was written."""
    from orsched.application.commands import take_plan
    from orsched.planning.solving import find_plan

    if asked.published:
        raise InputError(f"The published plan of {date} is out of date. Re-plan it in the dashboard first.")
    note(f"{date} has no plan for its present cases and rules, so it is solved now.")
    result = find_plan(asked, replan=True, lenient=True)
    with workspace.writing():
        if workspace.require(date) != asked:
            raise InputError(f"{date} was changed while it was being solved. Export it again.")
        return workspace.apply(
            date, _actor(), "take_plan", lambda work: take_plan(work, "Solve", result, asked)
        ).edit.work


def _log(options: argparse.Namespace) -> None:
    from orsched.export.text import printable

    with _opened(options) as workspace:
        entries = workspace.log(options.date and date_option("--date", options.date))
    if options.json:
        print_json([entry._asdict() for entry in entries])
        return
    for entry in entries:
        about = "Set-up" if entry.date is None else entry.date or "No date"
        print(printable(f"{entry.time}  {entry.actor}  {about}  {entry.text or entry.command}"))


def _backup(options: argparse.Namespace) -> None:
    with _opened(options) as workspace:
        workspace.backup(options.out)
    note(f"Wrote {options.out}.")
