"""`orsched listen`, `watch` and `refused`: bookings and times from the hospital's system."""

from __future__ import annotations

import argparse
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from orsched.cli.options import Commands, note, print_json
from orsched.cli.workspace import add_command, command_line_actor, expire, opened, take_first_setup
from orsched.model import InputError
from orsched.model.fields import as_number, as_whole

if TYPE_CHECKING:
    from orsched.workspace import Workspace

_EXPIRY_SECONDS = 3600


def register(commands: Commands) -> None:
    add = add_command(commands, "listen", "take HL7 v2 SIU messages over MLLP into a workspace", _listen).add_argument
    add("--port", type=int, required=True, metavar="N", help="0 takes any free port, and prints it")
    add("--host", default="127.0.0.1", metavar="ADDRESS", help="default: 127.0.0.1, which only this computer reaches")
    meaning = "the senders' IP addresses or networks; needed with any other --host"
    add("--allow", action="extend", nargs="+", default=[], metavar="ADDRESS", help=meaning)
    meaning = "a set-up whose HL7 mapping and time zone the workspace takes; one that has no set-up takes it whole"
    add("--setup", type=Path, metavar="FILE", help=meaning)
    add = add_command(
        commands, "watch", "take exports and HL7 files from a folder into a workspace", _watch
    ).add_argument
    add("folder", type=Path, metavar="FOLDER", help="its files are only read")
    add("--every", type=float, default=10, metavar="SECONDS", help="between two looks at the folder; default: 10")
    parser = add_command(commands, "refused", "list the messages and files that a workspace refused", _refused)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--json", action="store_true", help="print them as JSON")
    add("--show", type=int, metavar="N", help="print that one's content, which holds patient details")
    add("--retry", type=int, metavar="N", help="try that one again")
    add("--dismiss", type=int, metavar="N", help="take that one off the list")


def _listen(options: argparse.Namespace) -> None:
    from orsched.workspace.feed_listener import Listener, allowed_senders

    senders, port = allowed_senders(options.host, options.allow), as_whole(options.port, "--port", 0, 65_535)
    with opened(options, create=True) as workspace:
        if options.setup and not take_first_setup(workspace, options.setup):
            _take_mapping(workspace, options.setup)
        with Listener(workspace, options.host, port, senders, note) as listener:
            threading.Thread(target=listener.serve_forever, daemon=True).start()
            try:
                print(f"Listening on {options.host}, port {listener.server_address[1]}. Ctrl-C stops.", flush=True)
                for _ in _rounds(workspace, _EXPIRY_SECONDS):
                    pass
            finally:
                listener.shutdown()


def _take_mapping(workspace: Workspace, path: Path) -> None:
    from dataclasses import replace

    from orsched.intake.documents import open_setup
    from orsched.intake.grids.files import read_bytes

    new = open_setup(read_bytes(path))
    workspace.change_hospital(
        command_line_actor(),
        f"Take the HL7 mapping of {path.name}",
        lambda old: replace(old, hl7=new.hl7, time_zone=new.time_zone or old.time_zone),
    )


def _watch(options: argparse.Namespace) -> None:
    from orsched.export.text import printable
    from orsched.intake.hl7.replies import Verdict
    from orsched.workspace.feed_folder import Watcher

    seconds, trouble = as_number(options.every, "--every", 0.05, _EXPIRY_SECONDS), ""
    with opened(options, create=True) as workspace:
        watcher = Watcher(workspace, options.folder)
        print(printable(f"Watching {options.folder}. Ctrl-C stops."), flush=True)
        for _ in _rounds(workspace, seconds):
            try:
                for verdict, text in watcher.poll():
                    refused = "Refused a file. `orsched refused` has its name and the reason."
                    print(printable(text if verdict is Verdict.ACCEPTED else refused), flush=True)
                trouble = ""
            except InputError as error:  # the folder or the workspace may be back at the next look
                if trouble != (trouble := str(error)):
                    note(f"{trouble} It will be tried again.")


def _rounds(workspace: Workspace, seconds: float) -> Iterator[None]:
    """For ever, with a pause after each. A command that runs for months must also let patient details expire."""
    expired = time.monotonic()
    while True:
        yield
        time.sleep(seconds)
        if time.monotonic() - expired >= _EXPIRY_SECONDS:
            expire(workspace)
            expired = time.monotonic()


def _refused(options: argparse.Namespace) -> None:
    from orsched.export.text import printable
    from orsched.workspace import feed
    from orsched.workspace.feed_review import require_refusal

    with opened(options) as workspace:
        if options.show is not None:
            lines = require_refusal(workspace, options.show).content.splitlines()
        elif options.retry is not None:
            lines = [feed.retry(workspace, options.retry, command_line_actor())]
        elif options.dismiss is not None:
            feed.dismiss(workspace, options.dismiss, command_line_actor())
            lines = [f"Dismissed number {options.dismiss}."]
        else:
            rows = [
                {"id": one.id, "time": one.time.isoformat(), "source": one.source, "reason": one.reason}
                for one in feed.refusals(workspace)
            ]
            if options.json:
                print_json(rows)
                return
            lines = ["  ".join(map(str, row.values())) for row in rows] or ["Nothing is waiting for review."]
    print(*map(printable, lines), sep="\n")
