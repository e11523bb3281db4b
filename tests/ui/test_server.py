"""A real server on loopback, started in each way that the README gives, with no browser.

Before it starts, mocks take the place of whatever could reach another machine or the disk, and note each call.
"""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

ROOT = Path(__file__).parents[2]
WITH_MOCKS = """
import runpy, sys, tempfile, types
from streamlit import cli_util, net_util
from orsched.ui import compilation

def mock(name):
    return lambda *_, **__: print("CALLED", name, flush=True)

net_util.get_external_ip = net_util.get_internal_ip = net_util._make_blocking_http_get = mock("look-up")
tempfile.SpooledTemporaryFile.rollover = mock("spool")
cli_util.open_browser = lambda url: print("OPENED", url, flush=True)
compilation.start = lambda: types.SimpleNamespace(poll=lambda: 0, kill=mock("end of compiling"))
sys.argv.pop(0)
runpy.run_module(sys.argv[0], run_name="__main__")
"""
COMMANDS = {
    "orsched": ["orsched", "dashboard", "--port"],
    "streamlit": ["streamlit", "run", str(ROOT / "dashboard.py"), "--server.port"],
}


@contextmanager
def started(command, folder, *options):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log = folder / "server.log"
    settings = {"PYTHONPATH": str(ROOT), "STREAMLIT_SERVER_HEADLESS": "false", "HOME": str(folder)}
    with log.open("w") as output:
        arguments = [sys.executable, "-c", WITH_MOCKS, *COMMANDS[command], str(port), *options]
        process = subprocess.Popen(arguments, cwd=folder, env=os.environ | settings, stdout=output, stderr=output)
    try:
        while "OPENED" not in log.read_text():
            assert process.poll() is None, log.read_text()
            time.sleep(0.05)
        yield SimpleNamespace(port=port, url=f"http://127.0.0.1:{port}", log=log.read_text, process=process)
    finally:
        process.kill()
        process.wait()


def stream(server, origin, host="127.0.0.1"):
    """The connection is to loopback, whatever the headers say."""
    loopback = socket.create_connection(("127.0.0.1", server.port))
    return connect(f"ws://{host}:{server.port}/_stcore/stream", sock=loopback, origin=origin, open_timeout=60)


def open_deep_link(connection, page):
    """Returns the session's id."""
    request = BackMsg()
    request.rerun_script.page_name = page
    connection.send(request.SerializeToString())
    while not (reply := ForwardMsg.FromString(connection.recv(60))).HasField("new_session"):
        pass
    return reply.new_session.initialize.session_id


def upload(server, session_id, content):
    with requests.Session() as browser:
        browser.trust_env = False
        token = browser.get(f"{server.url}/_stcore/health").cookies["_streamlit_xsrf"]
        address = f"{server.url}/_stcore/upload_file/{session_id}/1"
        return browser.put(address, files={"file": ("list.csv", content)}, headers={"X-Xsrftoken": token}).status_code


@pytest.mark.parametrize("command", COMMANDS)
def test_from_the_first_request_nothing_is_looked_up_and_no_upload_reaches_the_disk(command, tmp_path):
    with started(command, tmp_path) as server:
        with pytest.raises(InvalidStatus, match="403"):
            stream(server, "http://elsewhere.invalid")
        with stream(server, server.url) as connection:
            assert upload(server, open_deep_link(connection, "surgery_list"), b"A,60\n" * 600_000) == 204
        assert "CALLED" not in server.log()


def test_a_proxy_must_forward_a_host_that_is_allowed(tmp_path):
    with started("streamlit", tmp_path, "--server.allowedHosts=127.0.0.1", "--server.allowedHosts=a.invalid") as server:
        with stream(server, f"https://a.invalid:{server.port}", host="a.invalid") as connection:
            assert open_deep_link(connection, "rules")
        for name, host in ("a.invalid", "127.0.0.1"), ("b.invalid", "b.invalid"):
            with pytest.raises(InvalidStatus, match="403"):
                stream(server, f"https://{name}:{server.port}", host)


@pytest.mark.skipif(sys.platform == "win32", reason="A child cannot be sent Ctrl-C alone.")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM], ids=lambda ending: ending.name)
def test_it_opens_a_browser_and_ends_quietly_with_its_compiler(ending, tmp_path):
    with started("orsched", tmp_path) as server, stream(server, server.url):
        server.process.send_signal(ending)
        server.process.wait(60)
        assert f"OPENED {server.url}\n" in server.log()
        assert server.log().rstrip().endswith("CALLED end of compiling")
