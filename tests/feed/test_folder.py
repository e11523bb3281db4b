"""The watched folder."""

import itertools
import os

import pytest

from orsched.cli import main
from orsched.workspace import Actor, feed
from orsched.workspace.feed_folder import Watcher
from tests.feed.mllp import DATE, siu

NEXT_DAY = "2127-02-19"
_times = itertools.count(1_600_000_000, 60)


def export(ids="ABCD", minutes=60, next_day="45"):
    rows = [f"{case},{DATE},OR 1,{8 + at}:00,{minutes}" for at, case in enumerate(ids)]
    return "\n".join(["Case,Date,Room,Start,Slot", *rows, f"N,{NEXT_DAY},OR 1,8:00,{next_day}", ""]).encode()


def put(path, content, written=None):
    path.write_bytes(content)
    os.utime(path, (written := written or next(_times), written))
    return path


def settled(watcher):
    return [outcome.text for _ in range(2) for outcome in watcher.poll()]


@pytest.fixture
def folder(tmp_path, kept):
    first = put(tmp_path / "first.csv", export())
    options = ["--workspace", str(kept.path), "--column", "duration=Slot", "--confirm-layout"]
    assert main(["import", str(first), *options]) == 0 and kept.hospital().columns == {"duration": "Slot"}
    (tmp_path / "drop").mkdir()
    return tmp_path / "drop"


def test_a_file_is_taken_once_when_it_has_stopped_growing(kept, folder):
    watcher, content = Watcher(kept, folder), export("ABCDE")
    put(folder / "next.csv.part", content)
    for part in (content[:70], content):
        put(folder / "next.csv", part)
        assert list(watcher.poll()) == []
    assert settled(watcher) == ["Took 2 dates from next.csv."] and len(kept.get(DATE).cases) == 5
    assert kept.log()[-1].command in feed.FEED_COMMANDS and feed.sources(kept)[0].name == "the folder drop"
    put(folder / "next.csv", content)
    assert settled(watcher) == settled(Watcher(kept, folder)) == []
    assert (folder / "next.csv").read_bytes() == content


@pytest.mark.parametrize(
    ("content", "written", "words"),
    [
        (export(minutes=50)[:-2], None, "middle of a line"),
        (export("A"), None, "3 of the 4 cases"),
        (export(minutes=50, next_day="soon"), None, "'soon'"),
        (export(minutes=50).replace(b"Slot", b"Minutes"), None, "not confirmed"),
        (export(minutes=50), 1_500_000_000, "written before"),
        (b"PK\x03\x04 half a workbook", None, "damaged"),
        (b"BHS|^~\\&|X\r" + siu("E"), None, "cut short"),
        (siu("E") + siu("F", minutes=None), None, "Message 2"),
    ],
    ids=range(8),
)
def test_a_doubtful_file_changes_nothing_and_is_listed(kept, folder, content, written, words):
    log = kept.log()
    put(folder / "next.csv", content, written)
    assert len(settled(Watcher(kept, folder))) == 1 and settled(Watcher(kept, folder)) == []
    (refusal,) = feed.refusals(kept)
    assert words in refusal.reason and kept.log() == log
    put(folder / "next.csv", export(minutes=50))
    assert feed.retry(kept, refusal.id, Actor("Planner")) == "Took 2 dates from next.csv."
    assert feed.refusals(kept) == [] and kept.get(DATE).cases[0].duration == 50


def test_a_date_that_is_refused_takes_the_earlier_ones_back(kept, folder):
    watcher = Watcher(kept, folder)
    put(folder / "messages.hl7", siu("M", date=NEXT_DAY) + siu("X").replace(b"SIU^S12", b"ADT^A01"))
    assert settled(watcher) == ["Took 2 messages from messages.hl7."]
    put(folder / "next.csv", export(minutes=50))
    assert f"written before the list that {NEXT_DAY} has" in settled(watcher)[0]
    assert (kept.get(DATE).cases[0].duration, len(kept.get(NEXT_DAY).cases)) == (60, 2)
