"""`orsched dashboard`."""

import argparse
import os
from contextlib import suppress
from pathlib import Path

from orsched.cli.options import Commands
from orsched.model.fields import as_whole
from orsched.resources import APP_ROOT


def register(commands: Commands) -> None:
    parser = commands.add_parser("dashboard", help="start the dashboard", description="Start the dashboard.")
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free port from 8501")
    parser.add_argument(
        "--workspace",
        type=Path,
        metavar="PATH",
        help="keep every browser's days in this file, which is made if missing",
    )
    meaning = "the file that says how a team logs in, and who may plan or only look: see docs/serving.md"
    parser.add_argument("--team", type=Path, metavar="FILE", help=meaning)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    from orsched.workspace import WORKSPACE_VARIABLE, Workspace

    port = [] if options.port is None else [f"--server.port={as_whole(options.port, 'The port', 1, 65535)}"]
    if options.workspace:
        Workspace(options.workspace, create=True).close()  # a file that will not do is refused before serving
        os.environ[WORKSPACE_VARIABLE] = str(options.workspace.resolve())
    if options.team:
        from orsched.ui.team.config import TEAM_VARIABLE

        os.environ[TEAM_VARIABLE] = str(options.team.resolve())

    from click import Abort
    from streamlit.web.cli import main

    from orsched.ui.server import keep_private

    keep_private()  # before Streamlit prints its addresses
    with suppress(Abort):  # Ctrl-C
        # Streamlit reads the .streamlit folder beside the script, whatever the working folder is.
        main(["run", str(APP_ROOT / "dashboard.py"), *port], prog_name="streamlit", standalone_mode=False)
