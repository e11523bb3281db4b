"""What one message does to a workspace."""

import datetime
import random
from dataclasses import replace

import pytest

from orsched import Actual, Case, InputError, Pin
from orsched.application.commands import take_plan
from orsched.intake.hl7.framing import split_messages
from orsched.intake.hl7.replies import Verdict, reply_to
from orsched.model import zones
from orsched.model.booking import booked_plan
from orsched.model.hl7_mapping import Hl7Mapping
from orsched.model.setup import Setup, alike_rooms
from orsched.planning import edits
from orsched.planning.adjusting import Edit
from orsched.planning.live import events
from orsched.planning.live.publication import publish
from orsched.planning.work import Work
from orsched.solvers import Result
from orsched.workspace import Actor, feed, feed_review, feed_tables
from orsched.workspace.feed_messages import take_message
from orsched.workspace.log import ForbiddenError
from tests.feed.mllp import DATE, siu

PLANNER, NEXT_DAY = Actor("Planner"), "2127-02-19"


def take(workspace, *messages):
    outcomes = [take_message(workspace, message, "THEATRE") for message in messages]
    assert all(outcome.verdict is Verdict.ACCEPTED for outcome in outcomes), outcomes
    return outcomes[-1].text


def refused(workspace, message):
    log, (verdict, text) = workspace.log(), take_message(workspace, message, "THEATRE")
    assert verdict is not Verdict.ACCEPTED and workspace.log() == log
    assert feed.refusals(workspace)[-1].reason == text
    return text


def do(workspace, command, *values):
    return workspace.apply(DATE, PLANNER, "test", lambda work: command(work, *values)).edit.work


def publish_booking(workspace):
    take(workspace, siu("A"), siu("B", start="09:00"), siu("C", room="OR 2", surgeon="Beta"))
    work = workspace.get(DATE)
    do(workspace, take_plan, "Solve", Result(work.day, booked_plan(work.day).plan), work)
    return do(workspace, publish)


def at(monkeypatch, moment):
    monkeypatch.setattr(zones, "now_in", lambda _: datetime.datetime.fromisoformat(moment).astimezone())


def test_a_booking_leaves_the_published_plan_and_the_planners_work(workspace):
    publish_booking(workspace)
    do(workspace, edits.add_case, Case("Extra", 30))
    before = do(workspace, lambda work: Edit(work.with_case(replace(work.case_by_id["B"], pin=Pin("OR 1"))), "", ""))
    before = do(workspace, lambda work: Edit(work.with_plan(work.plan), "", ""))
    assert (
        take(workspace, siu("4711", room="OR 3", start="10:15", surgeon="Gamma"))
        == "Case 4711 was booked: OR 3 at 10:15."
    )
    take(workspace, siu("B", "S14", start="09:00", minutes=75))
    after = workspace.get(DATE)
    rooms = {slot.id: slot.room for slot in before.plan.slots} | {"4711": "OR 3"}
    assert after.plan_fits and {slot.id: slot.room for slot in after.plan.slots} == rooms
    assert (after.publications, after.case_by_id["B"].pin) == (before.publications, Pin("OR 1"))
    assert workspace.log()[-1].command in feed.FEED_COMMANDS and "Omega" not in str(workspace.log())
    assert [source.name for source in feed.sources(workspace)] == ["THEATRE"]


@pytest.mark.parametrize(("event", "status"), [("S15", ""), ("S17", ""), ("S26", ""), ("S14", "Canceled")])
def test_a_cancelled_case_goes_and_may_be_booked_again(workspace, event, status):
    take(workspace, siu("A"), siu("A", event, start=None, minutes=None, status=status))
    assert workspace.get(DATE).cases == ()
    take(workspace, siu("A", "S14", start=None))
    assert workspace.get(DATE).cases == ()
    assert take(workspace, siu("A")) == "Case A was booked: OR 1 at 08:00."


def test_a_case_from_an_export_moves_with_what_only_the_export_knew(workspace):
    case = Case("A", 60, weight=3, booked_room="OR 1", extra=(("MRN", "R0"),))
    workspace.add(DATE, Work.new([case, Case("B", 30)], Setup(alike_rooms(1, 480, 960)), DATE), PLANNER)
    take(workspace, siu("A", "S13", date=NEXT_DAY))
    (moved,) = workspace.get(NEXT_DAY).cases
    assert (moved.weight, moved.extra[0], list(workspace.get(DATE).day.case_by_id)) == (3, ("MRN", "RA"), ["B"])


def test_repeated_and_overtaken_messages_change_nothing(workspace):
    booking, change = siu("A", sent="202001020800"), siu("A", "S14", minutes=90, sent="202001020800")
    take(workspace, booking, change, siu("B", "S15", sent="202001020900"))
    log = workspace.log()
    assert "repeated" in take(workspace, booking.replace(b"202001020800", b"202001030800"))
    assert "overtaken" in take(workspace, siu("A", "S14", minutes=30, sent="202001020759"))
    assert "overtaken" in take(workspace, siu("B", sent="202001020800"))
    assert workspace.log() == log and [case.duration for case in workspace.get(DATE).cases] == [90]


def test_rooms_and_namesakes(workspace):
    take(workspace, siu("A", room="OR 10"), siu("B", room="OR 2"), siu("C", room="or2").replace(b"SAlpha", b"S2"))
    work = workspace.get(DATE)
    assert list(work.day.room_by_name) == ["OR 2", "OR 10"]
    assert [case.surgeon for case in work.cases] == ["Alpha", "Alpha", "Alpha (S2)"]
    workspace.change_hospital(PLANNER, "Rooms", lambda _: Setup(alike_rooms(2, 480, 960)), but=[DATE])
    assert "OR 7 is not an open room" in take(workspace, siu("D", date=NEXT_DAY, room="OR 7"))


def test_tracking_starts_todays_day_by_the_clock(workspace, monkeypatch):
    at(monkeypatch, f"{DATE} 08:10")
    publish_booking(workspace)
    assert take(workspace, siu("A", "S14", entered="08:05")) == "Case A started in OR 1 at 08:05."
    assert (workspace.get(DATE).facts.clock_date, workspace.get(DATE).facts.now) == (DATE, 490)
    assert "still to come" in refused(workspace, siu("A", "S14", entered="08:05", left="09:20"))
    assert "has started" in refused(workspace, siu("A", "S13", date=NEXT_DAY)) and workspace.dates() == [DATE]
    assert "has not started" in refused(workspace, siu("B", "S14", start="09:00", left="08:09"))
    at(monkeypatch, f"{DATE} 09:21")
    assert feed.retry(workspace, feed.refusals(workspace)[0].id, PLANNER) == "Case A finished in OR 1 at 09:20."
    assert workspace.get(DATE).plan.starts["B"] == 9 * 60 + 21 and feed.refusal_count(workspace) == 2


def test_the_sender_corrects_its_own_times_but_not_the_planners(workspace):
    take(workspace, siu("A"), siu("A", "S14", entered="08:05"), siu("A", "S14", entered="08:07"))
    assert workspace.get(DATE).facts.actuals == {"A": Actual("OR 1", 487)}
    do(workspace, events.record, "A", Actual("OR 1", 490))
    take(workspace, siu("A", "S14", entered="08:08", left="09:00"))
    assert "stays on the day" in take(workspace, siu("A", "S15"))
    assert workspace.get(DATE).cases[0].actual == Actual("OR 1", 490, 540)


def test_a_closed_day_refuses_but_lets_a_case_be_booked_anew(workspace):
    publish_booking(workspace)
    take(workspace, siu("A", "S14", entered="08:00"))
    closed = do(workspace, events.close_day)
    assert "closed" in refused(workspace, siu("B", "S14", start="09:00", entered="09:10"))
    take(workspace, siu("C", "S13", date=NEXT_DAY), siu("C", "S14", date=NEXT_DAY, minutes=45))
    assert (workspace.get(DATE), workspace.get(NEXT_DAY).cases[0].duration) == (closed, 45)


def test_event_names_are_mapped_in_the_set_up(workspace):
    message = siu("A", entered="08:05").replace(b"In Room", b"Saal")
    assert "does not map" in take(workspace, message) and not workspace.get(DATE).facts.actuals
    workspace.change_hospital(PLANNER, "Map", lambda setup: replace(setup, hl7=Hl7Mapping(events={"Saal": "start"})))
    assert "started" in take(workspace, siu("A", "S14", entered="08:05").replace(b"In Room", b"Saal"))


def test_review_is_for_planners_and_is_bounded(workspace, monkeypatch):
    monkeypatch.setattr(feed_review, "MOST_REFUSALS", 2)
    monkeypatch.setattr(feed_tables, "MOST_UNKNOWN_CASES", 2)
    for case in "ABC":
        refused(workspace, message := siu(case, minutes=None))
        take(workspace, siu(f"X{case}", "S15"))
    refused(workspace, message)
    second, third = feed.refusals(workspace)
    assert "SCH||B|" in second.content
    with workspace.reading() as connection:
        assert connection.execute("SELECT id FROM feed_cases ORDER BY id").fetchall() == [("XB",), ("XC",)]
    for action in (feed.dismiss, feed.retry):
        with pytest.raises(ForbiddenError):
            action(workspace, second.id, Actor("Viewer", may_change=False))
    with pytest.raises(InputError, match="no duration"):
        feed.retry(workspace, third.id, PLANNER)
    feed.dismiss(workspace, second.id, PLANNER)
    assert feed.refusals(workspace) == [third]


@pytest.mark.parametrize("how", ["delete", "expire"])
def test_what_is_kept_of_messages_goes_with_the_day(kept, monkeypatch, how):
    take(kept, siu("Secret-1"), siu("Secret-2", "S15"))
    refused(kept, siu("Secret-3", minutes=None))
    refused(kept, siu("Secret-1", "S14", start=None, date=NEXT_DAY, left="09:00"))
    assert b"Omega" in kept.path.read_bytes()
    at(monkeypatch, "2127-06-01")
    kept.delete(DATE, PLANNER) if how == "delete" else kept.set_keep_days(30, PLANNER)
    assert b"Secret" not in kept.path.read_bytes() and b"Omega" not in kept.path.read_bytes()


def test_mutated_messages_are_taken_or_refused_with_no_traceback(workspace, capfd):
    rng, verdicts = random.Random(1), set()
    pieces = [
        *(bytes([byte]) for byte in b"|^~\\&\r\n\x00\xff 9-.+"),
        b'""',
        b"",
        b"MSH|",
        b"\\X",
        b"99999999",
        b"+2359",
    ]
    for number in range(600):
        event, date = rng.choice(["S12", "S13", "S14", "S15"]), f"2127-02-{number // 30 + 1:02}"
        times = rng.choice([{}, {"entered": "08:05"}, {"entered": "08:05", "left": "09:00"}])
        data = bytearray(siu(f"C{number // 5}", event, date, **times))
        for _ in range(rng.randint(1, 4)):
            place = rng.randrange(len(data))
            data[place : place + rng.choice([0, 1, 1, 8])] = rng.choice(pieces)
        for content in split_messages(bytes(data)):
            verdict, text = take_message(workspace, content, "THEATRE")
            assert reply_to(content, verdict, text).count(b"\r") in (2, 3) and "Omega" not in text
            verdicts.add(verdict)
    assert verdicts == {Verdict.ACCEPTED, Verdict.UNUSABLE, Verdict.UNSUPPORTED} and capfd.readouterr() == ("", "")
