"""The MLLP server: it takes each framed message into a workspace, and only then replies."""

import ipaddress
import re
import socket
import socketserver
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from orsched.intake.hl7.framing import END_BLOCK, START_BLOCK, split_messages
from orsched.intake.hl7.message import MAX_MESSAGE_BYTES
from orsched.intake.hl7.replies import Verdict, reply_to
from orsched.model import InputError
from orsched.workspace.database import WorkspaceError
from orsched.workspace.feed_messages import Receipt, dates_in, sender_of, take_message
from orsched.workspace.feed_review import keep_refusal
from orsched.workspace.store import Workspace

MOST_CONNECTIONS = 16
IDLE_SECONDS = 600.0  # within which a connection must bring a whole message
_BLOCK_MARK = re.compile(b"([%b])" % (START_BLOCK + END_BLOCK))
Network = ipaddress.IPv4Network | ipaddress.IPv6Network


def allowed_senders(host: str, allow: Sequence[str]) -> list[Network]:
    """The networks that may connect. Unless `host` is loopback, some must be named."""
    try:
        is_loopback = host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        raise InputError(f"--host must be an IP address of this computer, not '{host}'.") from None
    if not (allow or is_loopback):
        raise InputError(f"Other computers can reach {host}, so name each sender with --allow ADDRESS.")
    networks = []
    for text in allow or ("127.0.0.0/8", "::1"):
        try:
            networks.append(ipaddress.ip_network(text, strict=False))
        except ValueError:
            raise InputError(f"--allow takes an IP address or a network such as 10.1.2.0/24, not '{text}'.") from None
        if not networks[-1].prefixlen:
            raise InputError(f"--allow {text} would let anyone in. Name the senders, or their network.")
    return networks


class Listener(socketserver.ThreadingTCPServer):
    """`report` is given a line for each refusal, with no patient details and no case id."""

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there it would let two listeners share the port
    request_queue_size = MOST_CONNECTIONS

    def __init__(
        self, workspace: Workspace, host: str, port: int, senders: Sequence[Network], report: Callable[[str], None]
    ) -> None:
        self.workspace, self.report, self._senders = workspace, report, senders
        self.places = threading.BoundedSemaphore(MOST_CONNECTIONS)
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), _Connection)
        except OSError as error:
            raise InputError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None

    def verify_request(self, request: Any, client_address: Any) -> bool:
        address = ipaddress.ip_address(client_address[0])
        address = getattr(address, "ipv4_mapped", None) or address
        if not any(address in network for network in self._senders):
            self.report(f"Closed a connection from {address}, which --allow does not name.")
            return False
        if not self.places.acquire(blocking=False):
            self.report(f"Closed a connection from {address}, as {MOST_CONNECTIONS} are open.")
            return False
        return True

    def handle_error(self, request: Any, client_address: Any) -> None:
        """In place of a traceback, which might quote a message."""
        self.report(f"Closed a connection from {client_address[0]}, after {type(sys.exception()).__name__}.")

    def answer(self, content: bytes, address: str) -> bytes:
        try:
            verdict, text = self._take(content)
        except WorkspaceError as error:
            self.report(f"Asked {address} to send a message again. {error}")
            return reply_to(content, Verdict.TRY_AGAIN, "The workspace cannot be written now. Send the message again.")
        if verdict is not Verdict.ACCEPTED:
            self.report(f"Refused a message from {address}. `orsched refused` has the reason.")
        return reply_to(content, verdict, text)

    def _take(self, content: bytes) -> Receipt:
        try:
            return take_message(self.workspace, content, sender_of(content))
        except WorkspaceError:
            raise
        except Exception as error:  # a fault of orsched must stop no other message, and its text may quote this one
            reason = f"orsched failed on this message, with {type(error).__name__}."
            keep_refusal(self.workspace, sender_of(content), reason, content, dates_in(content))
            return Receipt(Verdict.UNUSABLE, reason)


class _Connection(socketserver.BaseRequestHandler):
    server: Listener

    def handle(self) -> None:
        with suppress(OSError):  # the sender has gone, or has been idle too long
            for frame in _frames(self.request):
                too_large = len(frame) > MAX_MESSAGE_BYTES
                for content in [frame] if too_large else split_messages(frame) or [frame]:
                    reply = self.server.answer(content, self.client_address[0])
                    self.request.settimeout(IDLE_SECONDS)
                    self.request.sendall(START_BLOCK + reply + END_BLOCK + b"\r")

    def finish(self) -> None:
        self.server.places.release()


def _frames(connection: socket.socket) -> Iterator[bytes]:
    """Each whole frame. One that is too large is cut just past the limit, and bytes between frames are dropped."""
    frame: bytes | None = None
    deadline = time.monotonic() + IDLE_SECONDS
    while (seconds := deadline - time.monotonic()) > 0:
        connection.settimeout(seconds)
        if not (data := connection.recv(65_536)):
            return
        for piece in _BLOCK_MARK.split(data):
            if piece == START_BLOCK:
                frame = b""
            elif piece == END_BLOCK and frame is not None:
                yield frame
                frame, deadline = None, time.monotonic() + IDLE_SECONDS
            elif frame is not None:
                frame += piece[: MAX_MESSAGE_BYTES + 1 - len(frame)]
