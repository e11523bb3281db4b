"""What a list gets where nobody has given a turnover or an objective."""

import json
from dataclasses import replace
from itertools import pairwise

import pytest

from orsched import Case
from orsched.application.loading import CaseFile
from orsched.cli import main
from orsched.intake.guesses import booked_turnover
from orsched.intake.overrides import Overrides
from orsched.model.setup import Setup

LIST = (
    b"Case,Room,Start,Minutes\nA,OR 1,08:00,105\nB,OR 1,10:00,100\nC,OR 1,12:00,60\nD,OR 2,08:00,45\nE,OR 2,09:00,60\n"
)
GUESSING = Overrides(guess_turnover=True, guess_objective=True)


@pytest.mark.parametrize(
    ("gaps", "turnover"),
    [([15, 20, 29], 15), ([30] * 11 + [0], 30), ([0, 0, 10], 0), ([-5, -5], 0), ([15], None), ([120, 200], None)],
)
def test_turnover_is_what_nine_gaps_in_ten_leave(gaps, turnover):
    starts = [480 + 30 * at + sum(gaps[:at]) for at in range(len(gaps) + 1)]
    cases = [Case(str(at), 30, booked_room="OR 1", booked_start=start) for at, start in enumerate(starts)]
    assert booked_turnover(cases[::-1]) == turnover


def test_what_is_given_goes_before_a_guess():
    def day(setup=None, content=LIST, **given):
        return CaseFile.open(content, setup=setup, overrides=replace(GUESSING, **given)).load().work.day

    assert (day().turnover, day().objective) == (15, "overtime")
    assert (day(turnover=0).turnover, day(Setup(turnover=10)).turnover) == (0, 10)
    assert day(objective="weighted").objective == "weighted"
    assert day(content=b"Room,Minutes,Weight\nOR 1,60,1\nOR 1,60,2\n").objective == "weighted"


@pytest.mark.parametrize(
    ("aim", "gap", "note"),
    [("practical", 15, "Turnover is 15 min"), ("least-cost", 0, "leaves 15 min between cases, but no turnover")],
)
def test_the_command_line_says_what_it_does_about_turnover(tmp_path, capsys, aim, gap, note):
    (path := tmp_path / "list.csv").write_bytes(LIST)
    main(["solve", str(path), "--aim", aim, "--iterations", "2", "--json", "--close", "09:00"])
    out, err = capsys.readouterr()
    slots = sorted(json.loads(out)["schedule"], key=lambda slot: (slot["room"], slot["start"]))
    gaps = [two["start"] - one["end"] for one, two in pairwise(slots) if one["room"] == two["room"]]
    assert min(gaps) == gap and note in err and "--turnover" in err
