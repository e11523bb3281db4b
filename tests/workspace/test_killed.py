"""The real server, killed at random moments while a client changes a day as fast as it can."""

import itertools
import os
import random
import signal
import socket
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress
from pathlib import Path

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from orsched.workspace import Actor, Workspace
from tests.application.exports import DATE, planned_as_booked

KILLS = 50
# For each port that it is given, it forks a server. So the seconds that imports take are spent once.
NURSERY = """
import gc, importlib, os, sys, types
import streamlit.web.cli, streamlit.web.server.starlette.starlette_app, streamlit.material_icon_names
import pyarrow, PIL.Image
import uvicorn.protocols.http.auto, uvicorn.protocols.websockets.auto, uvicorn.loops.auto, anyio._backends._asyncio
from streamlit.components.v2 import component_manager
from orsched.cli import _MODULES, main
from orsched.ui import compilation, server, shell
from orsched.ui.rules import day_rules, other_days, prices, resources, tables
compilation.start = lambda: types.SimpleNamespace(kill=lambda: None)
component_manager.BidiComponentManager.discover_and_register_components = lambda *_, **__: None
for name in _MODULES:
    importlib.import_module(f"orsched.cli.{name}")
shell.opening_work()
gc.freeze()
for port in sys.stdin:
    if not (child := os.fork()):
        os.dup2(2, 1)
        main(["dashboard", "--workspace", sys.argv[1], "--port", port.strip()])
        os._exit(1)
    print(child, flush=True)
    os.wait()
    print("ended", flush=True)
"""


def run_page(connection, widget=None, value=None):
    """The Rules page's widgets by label, once it has been drawn to its end."""
    request = BackMsg()
    request.rerun_script.page_name, request.rerun_script.query_string = "rules", f"date={DATE}"
    if widget:
        request.rerun_script.widget_states.widgets.add(id=widget.id, double_value=value)
    connection.send(request.SerializeToString())
    inputs = {}
    while (
        not (reply := ForwardMsg.FromString(connection.recv(60))).HasField("script_finished") or reply.script_finished
    ):
        element = reply.delta.new_element
        assert not element.HasField("exception") and not element.HasField("alert"), element
        if element.HasField("number_input"):
            inputs[element.number_input.label] = element.number_input
    return inputs


def connected(port):
    while True:
        with suppress(ConnectionError):
            loopback = socket.create_connection(("127.0.0.1", port))
            return connect(f"ws://127.0.0.1:{port}/_stcore/stream", sock=loopback, open_timeout=60)
        time.sleep(0.01)


def kill_later(server, journal, delay):
    """Half the kills wait for the journal, which exists only while a change is being written."""
    deadline = time.monotonic() + 2
    while delay < 0.002 and not journal.exists() and time.monotonic() < deadline:
        time.sleep(0.0001)
    time.sleep(delay)
    os.kill(server, signal.SIGKILL)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="It needs fork and SIGKILL.")
def test_every_confirmed_change_survives_and_the_file_stays_sound(tmp_path):
    path, rng, turnovers, confirmed = tmp_path / "days.db", random.Random(20), itertools.count(1), []
    with closing(Workspace(path, create=True)) as workspace:
        workspace.add(DATE, planned_as_booked(), Actor("test"))
    settings = {"STREAMLIT_SERVER_HEADLESS": "true", "PYTHONPATH": str(Path(__file__).parents[2])}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.executable, "-c", NURSERY, path], env=os.environ | settings, **pipes) as nursery:
        for kill in range(KILLS):
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", 0))
                port = probe.getsockname()[1]
            print(port, file=nursery.stdin)
            server, sent = int(nursery.stdout.readline()), None
            delay = rng.uniform(0, 0.002) if kill % 2 else rng.uniform(0.002, 0.2)
            killer = threading.Thread(target=kill_later, args=(server, Path(f"{path}-journal"), delay))
            try:
                with suppress(ConnectionClosed), connected(port) as connection:
                    box = run_page(connection)["Turnover"]
                    confirmed.append(sent := next(turnovers))
                    run_page(connection, box, sent)
                    killer.start()
                    while True:
                        run_page(connection, box, sent := next(turnovers))
                        confirmed.append(sent)
            finally:
                killer.join() if killer.ident else os.kill(server, signal.SIGKILL)
            assert nursery.stdout.readline() == "ended\n"
            with closing(Workspace(path)) as workspace:
                logged = [int(entry.text.split()[-2]) for entry in workspace.log(DATE)[1:]]
                assert set(confirmed) <= set(logged) and logged[-1] in (confirmed[-1], sent)
                assert workspace.get(DATE).setup.turnover == logged[-1]
            with closing(sqlite3.connect(path)) as connection:
                assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
