"""`orsched import`, `days`, `export`, `log` and `backup`: a workspace from the command line."""

from __future__ import annotations

import argparse
import getpass
import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from orsched.cli.day_options import add_day_options, date_option, day_overrides, load_days, naming_options, open_cases
from orsched.cli.list_options import capacities
from orsched.cli.options import Commands, note, print_json
from orsched.intake.documents import open_setup
from orsched.intake.grids.files import read_bytes
from orsched.intake.grids.sheet import require_bytes
from orsched.intake.hl7.bookings import about_date
from orsched.intake.hl7.framing import is_hl7, messages_in_file
from orsched.intake.resources import with_capacities
from orsched.intake.surgery_list import SurgeryList
from orsched.model import InputError
from orsched.model.setup import Setup
from orsched.model.words import date_text, listing, span
from orsched.model.zones import as_zone

if TYPE_CHECKING:
    from orsched.planning.work import Work
    from orsched.workspace import Actor, Workspace

_NOT_REMEMBERED = ("--sheet", "--header-row", "--site", "--hidden", "--repeated", "--encoding")
_NOT_FOR_MESSAGES = ("--column", "--site", "--leave-out", "--duration-unit", "--priority")


def add_command(
    commands: Commands, name: str, summary: str, run: Callable[[argparse.Namespace], None]
) -> argparse.ArgumentParser:
    """A subcommand that takes --workspace."""
    parser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    meaning = "the workspace's file; default: the one in which the dashboard keeps your days"
    parser.add_argument("--workspace", type=Path, metavar="PATH", help=meaning)
    parser.set_defaults(run=run)
    return parser


def register(commands: Commands) -> None:
    command = partial(add_command, commands)
    add_day_options(parser := command("import", "merge every date of a file into a workspace", _import))
    meaning = "keep this layout and these column choices in the set-up, so that `orsched watch` takes such exports"
    parser.add_argument("--confirm-layout", action="store_true", help=meaning)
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
def opened(options: argparse.Namespace, create: bool = False) -> Iterator[Workspace]:
    """Only a workspace that is named is ever made."""
    from orsched.workspace import WORKSPACE_VARIABLE, Workspace, own_workspace_path

    named = options.workspace or os.environ.get(WORKSPACE_VARIABLE)
    if not named and not own_workspace_path().exists():
        raise InputError("No days are kept on this computer. Name a workspace with --workspace PATH.")
    path = Path(named or own_workspace_path())
    if (out := getattr(options, "out", None)) and out.resolve() == path.resolve():
        raise InputError(f"Cannot write {out}: it is the workspace itself. Choose another name.")
    with closing(Workspace(path, create)) as workspace:
        expire(workspace)
        yield workspace


def expire(workspace: Workspace) -> None:
    from orsched.workspace import WorkspaceError

    try:
        workspace.expire()
    except WorkspaceError as error:
        note(f"Patient details that are past keeping could not be removed. {error}")


def command_line_actor() -> Actor:
    from orsched.workspace import Actor

    with suppress(OSError, KeyError):  # as in a container whose user has no name
        return Actor(f"{getpass.getuser()} on the command line")
    return Actor("the command line")


def take_first_setup(workspace: Workspace, path: Path, but: Collection[str] = ()) -> bool:
    """Whether the set-up in that file became the hospital's, as it does in a workspace that has none."""
    if workspace.hospital() != Setup():
        return False
    setup = open_setup(read_bytes(path))
    workspace.change_hospital(command_line_actor(), f"Take {path.name} as the set-up", lambda _: setup, but)
    note(f"The workspace had no set-up, so it now has {path.name}.")
    return True


def _import(options: argparse.Namespace) -> None:
    with opened(options, create=True) as workspace, naming_options():
        content = read_bytes(options.file)
        problems = (_import_messages if is_hl7(content) else _import_days)(workspace, options, content)
    if problems:
        raise InputError("\n".join(problems))


def _import_days(workspace: Workspace, options: argparse.Namespace, content: bytes) -> list[str]:
    """It returns why any date was not imported."""
    from orsched.export.text import printable
    from orsched.workspace import WorkspaceError
    from orsched.workspace.feed_exports import confirm_layout
    from orsched.workspace.feed_tables import note_export
    from orsched.workspace.importing import UNCHANGED, earlier_setups, import_day

    if options.confirm_layout and (flags := _given(options, _NOT_REMEMBERED)):
        raise InputError(f"--confirm-layout cannot keep {listing(flags)}, so later exports would be read otherwise.")
    file, problems = open_cases(options, workspace.hospital(), content=content), []
    if "" in file.dates:
        raise InputError(f"{options.file.name} has no date. Give it one with --date YYYY-MM-DD.")
    days = load_days(options, file, {} if options.setup else earlier_setups(workspace, file.dates))
    if options.setup:
        take_first_setup(workspace, options.setup, but=days)
    for date, work in days.items():
        try:
            if isinstance(work, InputError):
                raise work
            fresh = work if work.result else work.following(work.decisions)
            with workspace.writing() as connection:
                if (done := import_day(workspace, fresh, command_line_actor())) != UNCHANGED:
                    note_export(connection, date, options.file.stat().st_mtime)
            print(printable(f"{date}: {done}"))
        except WorkspaceError:
            raise
        except InputError as error:
            problems.append(f"{date} was not imported. {error}")
    if options.confirm_layout and isinstance(file.source, SurgeryList) and not problems:
        confirm_layout(workspace, file.source, content, command_line_actor())
        note("The layout is confirmed, so `orsched watch` takes exports like this one.")
    elif options.confirm_layout:
        note("No layout was confirmed: that takes a list whose every date can be imported.")
    return problems


def _import_messages(workspace: Workspace, options: argparse.Namespace, content: bytes) -> list[str]:
    """One by one, as the listener takes them. It returns why any was refused."""
    from orsched.export.text import printable
    from orsched.intake.hl7.replies import Verdict
    from orsched.workspace.feed_messages import Importing, take_message

    if flags := _given(options, _NOT_FOR_MESSAGES):
        raise InputError(f"HL7 messages are taken as they stand, so leave out {listing(flags)}.")
    require_bytes(len(content))
    messages, problems = messages_in_file(content, options.encoding), []
    if options.setup:
        take_first_setup(workspace, options.setup)
    setup = open_setup(read_bytes(options.setup)) if options.setup else workspace.hospital()
    setup = replace(setup, time_zone=as_zone(options.time_zone, "--time-zone")) if options.time_zone else setup
    importing = Importing(with_capacities(setup, capacities(options), options.recovery_beds), day_overrides(options))
    wanted = about_date(messages, setup, date_option("--date", options.date)) if options.date else messages
    for number, message in enumerate(messages, 1):
        if options.date and message not in wanted:
            continue
        verdict, text = take_message(workspace, message, "an imported file", command_line_actor(), importing)
        if verdict is Verdict.ACCEPTED:
            print(printable(f"Message {number}: {text}"))
        else:
            problems.append(printable(f"Message {number} was refused, and is kept for review. {text}"))
    return problems


def _given(options: argparse.Namespace, flags: Iterable[str]) -> list[str]:
    return [flag for flag in flags if getattr(options, flag[2:].replace("-", "_")) not in (None, [])]


def _days(options: argparse.Namespace) -> None:
    from orsched.cli.table import table_text

    with opened(options) as workspace:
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
    with opened(options) as workspace:
        work = workspace.require(date)
        as_work = options.out.suffix.lower() == ".json"
        if not (as_work or work.publishable):
            work = _planned(workspace, date, work)
        write_atomically(options.out, save_work(work) if as_work else kind.render(work))
        with suppress(WorkspaceError):  # a workspace that is read-only can still be read
            workspace.note_download(date, command_line_actor(), f"Exported {options.out.name}.")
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
            date, command_line_actor(), "take_plan", lambda work: take_plan(work, "Solve", result, asked)
        ).edit.work


def _log(options: argparse.Namespace) -> None:
    from orsched.export.text import printable

    with opened(options) as workspace:
        entries = workspace.log(options.date and date_option("--date", options.date))
    if options.json:
        print_json([entry._asdict() for entry in entries])
        return
    for entry in entries:
        about = "All days" if entry.date is None else entry.date or "No date"
        print(printable(f"{entry.time}  {entry.actor}  {about}  {entry.text or entry.command}"))


def _backup(options: argparse.Namespace) -> None:
    with opened(options) as workspace:
        workspace.backup(options.out)
    note(f"Wrote {options.out}.")
