"""A hospital's system, for tests: a builder of SIU messages and an MLLP client that share no code with orsched."""

import itertools
import re
import socket
import subprocess
import sys
from contextlib import contextmanager

DATE = "2127-02-18"
_numbers = itertools.count(1)


def siu(case, event="S12", date=DATE, start="08:00", minutes=60, room="OR 1", surgeon="Alpha", **more):
    """Each is sent later than the one before. A value of None leaves its field empty.

    `more` may have `entered` and `left` (times of day), `status`, `patient`, `record`, `sent`, `accept` and `charset`.
    """
    number, day = next(_numbers), date.replace("-", "")
    sent = more.get("sent") or f"20200101{number // 3600:02}{number // 60 % 60:02}{number % 60:02}"
    modes = f"|||{more.get('accept', '')}|||{more.get('charset', '')}"
    timing = f"^^^{day}{start.replace(':', '')}" if start else ""
    segments = [
        f"MSH|^~\\&|THEATRE|HOSPITAL|ORSCHED||{sent}||SIU^{event}|M{number}|P|2.5.1{modes}",
        f"SCH||{case}|||||||{minutes or ''}|MIN|{timing}{'|' * 14}{more.get('status', 'Booked')}",
        f"PID|1||{more.get('record', f'R{case}')}^^^^MR||{more.get('patient', 'Omega^Patient')}",
        "PV1|1|I|Ward 4",
    ]
    for name, key in (("In Room", "entered"), ("Out of Room", "left")):
        if key in more:
            segments.append(f"OBX|1|DTM|{name}|In|{day}{more[key].replace(':', '')}")
    segments += [
        "RGS|1",
        "AIS|1||X1^Hernia repair",
        f"AIL|1||^{room or ''}",
        f"AIP|1||S{surgeon}^{surgeon}|1.1^Primary",
    ]
    return "".join(f"{segment}\r" for segment in segments).encode()


class Client:
    def __init__(self, port):
        self.socket, self._buffer = socket.create_connection(("127.0.0.1", port), timeout=30), b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def write(self, message):
        self.socket.sendall(b"\x0b" + message + b"\x1c\r")

    def read(self):
        """The reply's MSA fields: code, control id and text. None if the connection was closed."""
        while b"\x1c\r" not in self._buffer:
            try:
                data = self.socket.recv(4096)
            except ConnectionError:
                return None
            if not data:
                return None
            self._buffer += data
        reply, _, self._buffer = self._buffer.partition(b"\x1c\r")
        assert reply.startswith(b"\x0bMSH|^~\\&|")
        return (*reply.decode().split("\r")[1].split("|"), "", "")[1:4]

    def send(self, message):
        self.write(message)
        return self.read()


@contextmanager
def listening(workspace_path):
    """`orsched listen` on a free port of loopback. It gives the process and the port."""
    command = [sys.executable, "-m", "orsched", "listen", "--workspace", str(workspace_path), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8") as process:
        try:
            yield process, int(re.search(r"port (\d+)", process.stdout.readline())[1])
        finally:
            process.kill()
