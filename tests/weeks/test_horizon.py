"""A horizon's format, its rule check and its cost."""

import json
import subprocess
import sys

import pytest

from orsched import Allocation, Block, Horizon, InputError
from orsched.generated.horizons import hospital_horizon
from orsched.model.horizon.check import violations
from orsched.model.horizon.days import day_of
from orsched.model.horizon.shortage import shortage
from orsched.model.horizon.usage import Usage, cost

SOUND = Allocation((("A", 0), ("B", 0), ("C", 1), ("D", 3), ("E", None)))


def test_format_1_is_read_and_written(horizon):
    assert [session.max_overtime for session in horizon.sessions] == [30, 0, None, 0]
    assert (horizon.cases[0].listed, horizon.cases[0].priority) == ("2026-12-01", "Soon")
    assert horizon.cases[4].extra == (("Notes", "Interpreter"),)
    for one in (horizon, hospital_horizon(3, 2, seed=1)):
        again = Horizon.from_dict(json.loads(json.dumps(one.to_dict())))
        assert again == one and hash(again) == hash(one)
    assert Allocation.from_dict(SOUND.to_dict()) == SOUND


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        (None, {"format": 2}, "newer orsched"),
        (None, {"kind": "orsched work"}, "not a horizon"),
        (None, {"sessions": []}, "no session"),
        (None, {"cases": [{}] * 10_001}, "10,001 cases; the limit is 10,000"),
        (None, {"prices": {"moved": 1}}, "unknown field 'moved'"),
        ("sessions", {"date": "2028-01-11"}, "366 days; the limit is 182"),
        ("sessions", {"close": 800}, "Two sessions of OR 1 overlap on 2027-01-11"),
        ("sessions", {"close": 400}, "must close after it opens"),
        ("sessions", {"for": "Eyes"}, "for must be a list"),
        ("surgeons", {"minutes": {"Monday": 5}}, "Surgeon S1: minutes: a date must be written as"),
        ("wards", {"beds": 4}, "Ward Ward 4: beds must be an object"),
        ("cases", {"id": "B"}, "case id must be unique"),
        ("cases", {"left_cost": -1}, "Case A: left_cost must be a number"),
        ("cases", {"require": True}, "Did you mean 'required'"),
    ],
)
def test_bad_input_names_its_place(data, part, change, message):
    (data[part][0] if part else data).update(change)
    with pytest.raises(InputError, match=message):
        Horizon.from_dict(data)


def test_the_cost_has_its_parts(horizon):
    usage = Usage(horizon, SOUND)
    assert not violations(horizon, SOUND)
    assert usage.sessions[0][1:] == (260, 20) and usage.beds["Ward 4", "2027-01-12"] == 1
    assert usage.cost_parts == (6, 0, 70, 25, 40, 0, 60) and cost(horizon, SOUND) == 201
    assert Usage(horizon, SOUND.moved("A", 3)).cost_parts[:2] == (10, 20)
    assert Usage(horizon, SOUND.moved("A", 2)).cost_parts.further_rooms == 10


@pytest.mark.parametrize(
    ("case", "session", "message"),
    [
        ("B", None, "Case B is required, but has no session."),
        ("B", 3, "it is required by 2027-01-11"),
        ("B", 1, "the session is kept for S2"),
        ("C", 3, "it is pinned to 2027-01-11"),
        ("C", 2, "it is limited to OR 1"),
        ("E", 2, "it is not ready before 2027-01-12"),
        ("E", 3, "S1 has 3 h 20 min of cases on 2027-01-13, but may operate for 2 h."),
        ("D", 1, "OR 1 on 2027-01-11 at 13:00 is too full"),
        ("D", 2, "Ward 4 has 1 free bed on the night of 2027-01-11, for 2 patients."),
    ],
)
def test_a_broken_rule_is_named(horizon, case, session, message):
    assert any(message in v.message and case in v.cases for v in violations(horizon, SOUND.moved(case, session)))


def test_an_allocation_of_another_horizon_is_refused(horizon):
    for wrong in (Allocation(SOUND.rows[1:]), SOUND.moved("Z", 0), SOUND.moved("A", 4)):
        with pytest.raises(InputError, match=r"case [AZ]|Case A"):
            cost(horizon, wrong)


def test_a_waiting_case_says_what_it_lacks(horizon):
    short = shortage(Usage(horizon, SOUND), horizon.case_by_id["E"])
    assert "S1 is 1 h 20 min short on 2027-01-13" in short.reason and [case.id for case in short.rivals] == ["D"]
    assert shortage(Usage(horizon, SOUND.moved("D", None)), horizon.case_by_id["D"]) is None


def test_a_rooms_sessions_become_its_blocks(horizon):
    room = day_of(horizon, "2027-01-11", []).rooms[0]
    assert room.hours == (480, 960)
    assert room.blocks == (Block(480, 750, ("Orthopaedics",)), Block(750, 780), Block(780, None, ("S2",)))


def test_reading_a_horizon_does_not_import_numba(horizon_file):
    code = (
        "import json, sys, orsched; orsched.Horizon.from_dict(json.load(sys.stdin)); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], input=horizon_file.read_bytes()).returncode == 0
