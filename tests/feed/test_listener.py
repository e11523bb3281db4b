"""The listener, through a client of its own on loopback."""

import sqlite3
import threading
from contextlib import closing, contextmanager

import pytest

from orsched import Actual, InputError
from orsched.cli import main
from orsched.intake.hl7.message import MAX_MESSAGE_BYTES
from orsched.workspace import Workspace, feed, feed_listener
from orsched.workspace.feed_listener import Listener, allowed_senders
from tests.feed.mllp import DATE, Client, listening, siu


@contextmanager
def serving(workspace, allow=()):
    """It gives the port, and the lines that the listener reports."""
    lines = []
    with Listener(workspace, "127.0.0.1", 0, allowed_senders("127.0.0.1", allow), lines.append) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.01]).start()
        try:
            yield listener.server_address[1], lines
        finally:
            listener.shutdown()


def test_a_days_messages_and_a_kill_in_mid_stream(tmp_path):
    stream = [siu(f"K{number}", date="2127-03-01") for number in range(40)]
    with listening(path := tmp_path / "days.db") as (process, port), Client(port) as client:
        for message in (
            *(siu(case) for case in "ABC"),
            siu("B", "S13", date="2127-02-19"),
            siu("A", "S14", entered="08:05"),
            siu("A", "S14", entered="08:05", left="09:10"),
            siu("C", "S15"),
        ):
            assert client.send(message)[:2] == ("AA", message.split(b"|")[9].decode())
        assert client.send(siu("Secret", minutes="x"))[0] == "AE"
        for message in stream:
            client.write(message)
        replies = [client.read() for _ in range(10)]
        process.kill()
        replies += iter(client.read, None)
        output = process.stdout.read()
    assert "Refused" in output and "Secret" not in output and "Omega" not in output
    with closing(Workspace(path)) as workspace:
        assert [(case.id, case.actual) for case in workspace.get(DATE).cases] == [("A", Actual("OR 1", 485, 550))]
        assert [case.id for case in workspace.get("2127-02-19").cases] == ["B"]
        assert {reply[0] for reply in replies} == {"AA"}
        assert {f"K{number}" for number in range(len(replies))} <= workspace.get("2127-03-01").case_by_id.keys()
        with serving(workspace) as (port, _), Client(port) as client:
            assert [client.send(message)[0] for message in stream] == ["AA"] * 40
        assert len(workspace.log("2127-03-01")) == 40


def test_replies_and_that_a_bad_message_stops_no_other(workspace):
    with serving(workspace) as (port, _), Client(port) as client:
        client.socket.sendall(b"noise\x0bMSH|half a frame")
        assert client.send(siu("A", accept="AL"))[0] == "CA"
        assert client.send(siu("B", accept="AL", minutes=None))[0] == "CR"
        assert client.send(siu("B").replace(b"SIU^S12", b"ADT^A01"))[0] == "AR"
        assert client.send(b"hello")[:2] == client.send(b"")[:2] == ("AR", "")
        code, control_id, text = client.send(siu("B") + b"NTE|" + b"x" * 2 * MAX_MESSAGE_BYTES)
        assert (code, control_id[0]) == ("AE", "M") and "256 KB" in text
        assert client.send(siu("B"))[0] == "AA"
    assert feed.refusal_count(workspace) == 5 and len(workspace.get(DATE).cases) == 2


def test_a_locked_or_full_workspace_asks_for_the_message_again(kept):
    message = siu("A", patient="x" * 50_000)
    with serving(kept) as (port, _), Client(port) as client:
        with closing(sqlite3.connect(kept.path)) as other:
            other.execute("BEGIN EXCLUSIVE")
            assert (client.send(message)[0], client.send(siu("B", accept="AL"))[0]) == ("AR", "CE")
        for pages, code in ((1, "AR"), (100_000, "AA")):
            with kept.reading() as connection:
                connection.execute(f"PRAGMA max_page_count = {pages}")
            assert client.send(message)[0] == code
    assert (len(kept.log()), feed.refusals(kept)) == (1, [])


def test_a_fault_of_orsched_is_kept_without_its_text(workspace, monkeypatch):
    monkeypatch.setattr(feed_listener, "take_message", lambda *_: {}["Omega"])
    with serving(workspace) as (port, _), Client(port) as client:
        assert client.send(siu("A"))[::2] == ("AE", "orsched failed on this message, with KeyError.")
    assert feed.refusal_count(workspace) == 1


def test_connections_are_limited_in_number_and_idle_time(workspace, monkeypatch):
    monkeypatch.setattr(feed_listener, "MOST_CONNECTIONS", 1)
    with serving(workspace) as (port, lines), Client(port) as first:
        assert first.send(siu("A"))[0] == "AA"
        with Client(port) as second:
            assert second.read() is None and "1 are open" in lines[0]
        monkeypatch.setattr(feed_listener, "IDLE_SECONDS", 0.05)
        assert first.send(siu("B"))[0] == "AA" and first.read() is None
        monkeypatch.setattr(feed_listener, "IDLE_SECONDS", 30)
        with Client(port) as third:
            assert third.send(siu("C"))[0] == "AA"


def test_only_named_senders_get_in(workspace):
    with serving(workspace, ["192.0.2.0/24"]) as (port, lines), Client(port) as client:
        assert client.read() is None and "--allow does not name" in lines[0]
    for host, allow, words in (
        ("192.0.2.1", [], "name each sender"),
        ("192.0.2.1", ["0.0.0.0/0"], "anyone"),
        ("127.0.0.1", ["theatre"], "IP address or a network"),
    ):
        with pytest.raises(InputError, match=words):
            allowed_senders(host, allow)


def test_the_command_refuses_another_host_before_it_opens_anything(tmp_path, monkeypatch, capsys):
    monkeypatch.delattr(Listener, "__init__")
    assert main(["listen", "--workspace", str(tmp_path / "days.db"), "--port", "0", "--host", "192.0.2.1"]) == 2
    assert "--allow" in capsys.readouterr().err and not any(tmp_path.iterdir())
