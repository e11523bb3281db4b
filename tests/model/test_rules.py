"""The rule check, the contradictions and the figures, on days small enough to work out by hand."""

import re
from dataclasses import replace

import pytest

from orsched import Absence, Block, Case, Day, InputError, Pin, Plan, Resource, Room, Slot, Surgeon
from orsched.model import metrics, words
from orsched.model.check import violations
from orsched.model.conflicts import overloads, require_consistent
from orsched.model.timing import earliest_plan

ROOMS = (Room("X", 480, 600), Room("Y", 480, 960, specialties=("Eyes",)))


def day_of(a=(), b=(), blocks=(), **rules):
    rooms = replace(ROOMS[0], blocks=blocks), ROOMS[1]
    return Day(rooms, (Case("A", 60, **dict(a)), Case("B", 90, **dict(b))), **rules)


def plan_of(a=("X", 480), b=("X", 540)):
    return Plan((Slot("A", a[0], a[1], a[1] + 60), Slot("B", b[0], b[1], b[1] + 90)))


S, APART = {"surgeon": "S"}, plan_of(b=("Y", 500))
R, BED = {"needs": ["R"]}, {"recovery": 60}


@pytest.mark.parametrize(
    ("day", "plan", "message"),
    [
        (day_of(), Plan(plan_of().slots[:1]), "Case B is in the plan 0 times"),
        (day_of(), plan_of(b=("Z", 540)), "Z, which is not open"),
        (day_of(), Plan((Slot("A", "X", 480, 500), Slot("B", "Y", 480, 570))), "is given 20 min but takes 1 h"),
        (day_of(), plan_of(a=("X", 470)), "before X opens"),
        (day_of({"earliest": 490}), plan_of(), "earliest start of 08:10"),
        (day_of(S, surgeons=[Surgeon("S", arrival=490)]), plan_of(), "before S arrives"),
        (day_of({"rooms": ["Y"]}), plan_of(), "can only go in Y"),
        (day_of(b={"specialty": "Heart"}), APART, "does not take Heart"),
        (day_of({"pin": Pin("Y")}), plan_of(), "pinned to Y"),
        (day_of({"pin": Pin(start=500)}), plan_of(), "pinned to 08:20"),
        (day_of(turnover=1), plan_of(), "not ready until 09:01"),
        (day_of({"turnover": 5}), plan_of(), "not ready until 09:05"),
        (day_of({"position": "last"}), plan_of(), "case A must be last"),
        (day_of(b={"position": "first"}), plan_of(), "case B must be first"),
        (day_of(S, S), APART, "S has 2 cases at once at 08:20"),
        (day_of(S, S, one_room=True), plan_of(b=("Y", 540)), "must stay in one room"),
        (day_of(b={"latest": 539}), plan_of(), "Case B starts at 09:00, after its latest start of 08:59"),
        (day_of(blocks=[Block(620, 700)]), plan_of(), "in X, which is blocked from 10:20 to 11:40"),
        (day_of(S, blocks=[Block(0, None, ("S",))]), plan_of(), "Case B .* kept for S from 00:00 on"),
        (day_of(S, {"assistants": ["S"]}), APART, "S has 2 cases at once at 08:20"),
        (day_of(b={"assistants": ["S"]}, surgeons=[Surgeon("S", arrival=600)]), plan_of(), "before S arrives"),
        (day_of(S, surgeons=[Surgeon("S", away=[Absence(530)])]), plan_of(), "S is away at 08:50, but has case A"),
        (day_of(R, R, resources=[Resource("R", turnover=1)]), plan_of(), "R is needed by cases A and B at 09:00"),
        (day_of(R, R, resources=[Resource("R", 2, away=[Absence(510, 515, 1)])]), APART, "08:30, but there is only 1"),
        (day_of(BED, BED, recovery_beds=1), APART, "Recovery beds are needed by cases A and B at 09:50"),
    ],
)
def test_each_broken_rule_is_explained(day, plan, message):
    (violation,) = violations(day, plan)
    assert re.search(message, violation.message)


@pytest.mark.parametrize(
    ("day", "plan"),
    [
        (day_of({"turnover": 0}, turnover=30), plan_of()),
        (day_of(S, S, turnover=30), plan_of(b=("Y", 540))),
        (day_of(S, S, surgeons=[Surgeon("S", 2, one_room=False)], one_room=True), APART),
        (day_of(b={"specialty": "EYES"}), APART),
        (day_of(S | {"wrap_up": 15}, S | {"prep": 25}), APART),
        (day_of(blocks=[Block(540, 600)], turnover=30), APART),
        (day_of(R, R, resources=[Resource("R", away=[Absence(630)])]), plan_of()),
        (day_of({"recovery": 50}, BED, recovery_beds=1), APART),
        (day_of(BED, BED), APART),
    ],
)
def test_sound_plans_pass(day, plan):
    assert violations(day, plan) == []


@pytest.mark.parametrize(
    ("day", "message"),
    [
        (day_of({"rooms": ["Z"]}), "No open room can take case A"),
        (day_of({"pin": Pin("Z")}), "Case A is pinned to Z, which is not an open room"),
        (day_of({"pin": Pin("Y"), "rooms": ["X"]}), "Case A is pinned to Y, but can only go in X"),
        (day_of({"pin": Pin(start=500), "earliest": 510}), "Case A is pinned to 08:20, but cannot start before 08:30"),
        (day_of({"pin": Pin(start=400)}), "Case A is pinned to 06:40, before any room"),
        (day_of({"pin": Pin("X", 480)}, {"pin": Pin("X", 500)}), "Cases A .* and B .* cannot both be in X"),
        (day_of({"pin": Pin("X", 480)}, {"rooms": ["X"], "position": "first"}), r"A .* and B \(first\)"),
        (day_of(S | {"pin": Pin(start=480)}, S | {"pin": Pin(start=500)}), "Cases A and B are pinned to overlap"),
        (day_of(S | {"rooms": ["X"]}, S | {"rooms": ["Y"]}, one_room=True), "no room can take all of cases A and B"),
        (Day(ROOMS, [Case(name, 30, pin=Pin(start=500)) for name in "ABC"]), "A, B and C are pinned to need 3 rooms"),
        (day_of({"latest": 500, "earliest": 510}), "Case A must start by 08:20, but cannot start before 08:30"),
        (day_of({"latest": 500, "pin": Pin(start=510)}), "Case A is pinned to 08:30, but must start by 08:20"),
        (day_of({"latest": 500, "rooms": ["X"]}, blocks=[Block(530, 600)]), "08:20, but X is blocked from 08:50 to"),
        (day_of({"rooms": ["X"]}, blocks=[Block(530)]), "Case A takes 1 h, but X is blocked from 08:50 on"),
        (day_of(S, surgeons=[Surgeon("S", away=[Absence(530)])]), "need S until 09:00, who is away from 08:50 on"),
        (day_of(R | {"latest": 500}, resources=[Resource("R", away=[Absence(0, 501)])]), "the R is away from 00:00"),
        (day_of(BED, recovery_beds=0), "Case A takes 1 h, but it needs a recovery bed and there is none"),
        (day_of(*[{"rooms": ["X"], "latest": 500}] * 2), r"A \(to start by 08:20\) and B .* cannot both be in X"),
        (day_of(*[R | {"pin": Pin(start=480)}] * 2, resources=[Resource("R")]), "A and B are pinned .* one more R"),
    ],
)
def test_contradictions_name_the_cases(day, message):
    with pytest.raises(InputError, match=message):
        require_consistent(day)


def test_a_surgeon_is_overloaded_only_past_closing():
    def warnings(minutes):
        return overloads(Day(ROOMS, [Case("A", 240, surgeon="S"), Case("B", minutes, surgeon="S")]))

    assert warnings(240) == []
    assert "Let the team run 2 rooms at once" in warnings(241)[0]


def test_figures():
    # X closes at 10:00. A runs 09:10-10:10, and B 10:20-11:50 after 10 minutes of turnover.
    day = day_of({"weight": 3}, {"weight": 0.1}, turnover=10)
    figures = metrics.figures(day, plan_of(("X", 550), ("X", 620)))
    assert (figures.cost, figures.overtime, figures.late_rooms, figures.last_finish) == (41, 110, 1, 710)
    used, unused = figures.rooms
    assert (used.operating, used.turnover, used.idle, used.utilisation) == (50, 0, 70, 50 / 120)
    assert (unused.start, unused.idle) == (None, 480)
    assert metrics.figures(day, plan_of(b=("X", 550))).utilisation_with_turnover == 120 / 600


def test_changes_are_the_fewest_cases_to_move():
    day = Day(ROOMS, [Case(name, 10) for name in "ABCD"])

    def plan(x, y=""):
        return earliest_plan(day, [(name, "X") for name in x] + [(name, "Y") for name in y])

    assert metrics.changed_cases(plan("ABCD"), plan("BCDA")) == ["A"]
    assert metrics.changed_cases(plan("ABCD"), plan("BCD", "A")) == ["A"]
    assert metrics.changed_cases(plan("ABC"), plan("DAC")) == []


def test_words():
    assert [words.clock(510), words.clock(1500), words.span(125)] == ["08:30", "01:00+1", "2 h 05 min"]
    assert [words.number(1250), words.number(228.80001), words.number(0)] == ["1,250", "228.8", "0"]
    assert words.listing("ABCD", most=2) == "A, B and 2 more"
    assert sorted(["OR 10", "or 2", "Day"], key=words.natural_key) == ["Day", "or 2", "OR 10"]


def test_time_blocked_for_nobody_is_neither_idle_nor_regular_hours():
    blocks = [Block(540, 600), Block(570, 630), Block(630, 700, ("Eyes",)), Block(900)]
    rooms = [Room("X", 480, 960, blocks=blocks), Room("Shut", 480, 960, blocks=[Block(0)])]
    day = Day(rooms, [Case("A", 60), Case("B", 105)], turnover=30)
    figures = metrics.figures(day, Plan((Slot("A", "X", 480, 540), Slot("B", "X", 700, 805))))
    # 480 minutes less 90 and 60 blocked leave 330, of which 165 are spent operating. The turnover falls in a block.
    assert [(room.hours, room.idle, room.utilisation) for room in figures.rooms] == [(330, 165, 0.5), (0, 0, 0)]
    assert figures.utilisation == 0.5
