"""A generated year of HL7 messages through `orsched listen`: its rate and memory in each quarter.

python -m benchmarks.feed [--cases N] [--days N]
"""

import argparse
import datetime
import itertools
import random
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from orsched.cli.table import table_text

FIRST_DAY, DAYS_AHEAD, CASES_A_ROOM = datetime.datetime(2021, 1, 4), 14, 4
_numbers = itertools.count(1)


def message(
    event: str, case: str, start: datetime.datetime, minutes: int, room: int, *times: datetime.datetime
) -> bytes:
    number = next(_numbers)
    sent = FIRST_DAY + datetime.timedelta(seconds=number)
    segments = [
        f"MSH|^~\\&|THEATRE|HOSPITAL|ORSCHED||{sent:%Y%m%d%H%M%S}||SIU^{event}|M{number}|P|2.5.1",
        f"SCH||{case}|||||||{minutes}|MIN|^^^{start:%Y%m%d%H%M}",
        f"PID|1||R{case}^^^^MR||{case}^Patient",
        *(f"OBX|1|DTM|{name}|In|{at:%Y%m%d%H%M}" for name, at in zip(("In Room", "Out of Room"), times, strict=False)),
        f"AIS|1||X1^Procedure {minutes}\rAIL|1||^OR {room}\rAIP|1||{room}^Surgeon {room}|1.1^Primary",
    ]
    return b"\x0b" + "\r".join(segments).encode() + b"\r\x1c\r"


def days_of_messages(cases: int) -> Iterator[list[bytes]]:
    """Each day books the cases of a later one, changes, moves or cancels some, and starts and finishes its own."""
    rng, booked = random.Random(1), dict[int, list[tuple[str, datetime.datetime, int, int]]]()
    for today in itertools.count():
        messages, day = [], today + DAYS_AHEAD
        for at in range(cases):
            room, turn = divmod(at, CASES_A_ROOM)
            case, fate = f"C{day}-{at}", rng.choice(["S13", "S14", "S14", "S15", *[""] * 8])
            start = FIRST_DAY + datetime.timedelta(day, hours=8 + 2 * turn)
            messages.append(message("S12", case, start, 90, room + 1))
            booking = case, start + datetime.timedelta(fate == "S13"), 100 if fate == "S14" else 90, room + 1
            messages += [message(fate, *booking)] if fate else []
            if fate != "S15":
                booked.setdefault(day + (fate == "S13"), []).append(booking)
        for case, start, minutes, room in booked.pop(today, ()):
            times = start, start + datetime.timedelta(minutes=rng.randint(60, 115))
            messages += [message("S14", case, start, minutes, room, *times[:known]) for known in (1, 2)]
        yield messages


def send(connection: socket.socket, messages: list[bytes]) -> None:
    for framed in messages:
        connection.sendall(framed)
        reply = b""
        while not reply.endswith(b"\x1c\r"):
            data = connection.recv(4096)
            assert data, "The listener has stopped."
            reply += data
        assert b"\rMSA|AA|" in reply, reply


def megabytes(process_id: int) -> float:
    """Resident memory."""
    if sys.platform == "win32":
        command = ["tasklist", "/nh", "/fo", "csv", "/fi", f"pid eq {process_id}"]
    elif (status := Path(f"/proc/{process_id}/status")).exists():
        return int(status.read_text().split("VmRSS:")[1].split()[0]) / 1024
    else:
        command = ["ps", "-o", "rss=", "-p", str(process_id)]
    return int(re.sub(r"\D", "", subprocess.check_output(command, text=True).split('","')[-1])) / 1024


def quarters(path: Path, cases: int, days: int) -> Iterator[tuple[int, float, float, float]]:
    """For each: the messages, their rate, the listener's memory and the file's size."""
    command = [sys.executable, "-m", "orsched", "listen", "--workspace", str(path), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as listener:
        try:
            assert listener.stdout
            port, stream = int(re.findall(r"port (\d+)", listener.stdout.readline())[0]), days_of_messages(cases)
            with socket.create_connection(("127.0.0.1", port)) as connection:
                for messages in itertools.islice(stream, DAYS_AHEAD):  # until the first booked day comes
                    send(connection, messages)
                for _ in range(4):
                    messages = [one for day in itertools.islice(stream, days // 4) for one in day]
                    began = time.perf_counter()
                    send(connection, messages)
                    rate = len(messages) / (time.perf_counter() - began)
                    yield len(messages), rate, megabytes(listener.pid), path.stat().st_size / 2**20
        finally:
            listener.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=12, help="booked for each day; default: 12")
    parser.add_argument("--days", type=int, default=364, help="default: 364")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        found = list(quarters(Path(folder) / "days.sqlite3", options.cases, options.days))
    _, first_rate, first_memory, _ = found[0]
    rows: list[dict[str, object]] = [
        {"Quarter": number, "Messages": f"{messages:,}", "A second": f"{rate:.0f}"}
        | {"Rate ratio": f"{rate / first_rate:.2f}", "Memory (MB)": f"{memory:.0f}"}
        | {"Memory ratio": f"{memory / first_memory:.2f}", "File (MB)": f"{size:.1f}"}
        for number, (messages, rate, memory, size) in enumerate(found, 1)
    ]
    print(table_text(rows))


if __name__ == "__main__":
    main()
