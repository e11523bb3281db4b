"""The rules of people and equipment, on days small enough to work out by hand."""

import pytest

from orsched import Absence, Block, Case, Day, InputError, Resource, Room, Surgeon, solve
from orsched.model.setup import alike_rooms

ARM = {"needs": ["C-arm"]}


def day_of(rooms, *cases, **rules):
    return Day(alike_rooms(rooms, 480, 600), cases, **rules)


@pytest.mark.parametrize(
    ("day", "cost"),
    [
        # The second case has the C-arm from 09:15, and ends at 10:15.
        (day_of(2, Case("A", 60, **ARM), Case("B", 60, **ARM), resources=[Resource("C-arm", turnover=15)]), 15),
        # B must end when A's hour in the one bed is over, at 10:30.
        (day_of(2, *(Case(name, 90, recovery=60) for name in "AB"), recovery_beds=1), 30),
        # S operates on A until 09:20, so B starts 20 minutes before that and ends at 10:30.
        (day_of(2, *(Case(name, 90, surgeon="S", prep=20, wrap_up=10) for name in "AB")), 30),
        # The assistant is away until 09:30.
        (day_of(1, Case("A", 60, assistants=["T"]), surgeons=[Surgeon("T", away=[Absence(500, 570)])]), 30),
        # Only the eye case may run before 09:30, and the other then ends at 10:30.
        (
            Day(
                [Room("X", 480, 600, blocks=[Block(480, 570, ("Eyes",))])],
                [Case("A", 60), Case("B", 60, specialty="Eyes")],
            ),
            30,
        ),
        # The light, urgent case goes first, so the heavy one ends 30 minutes late.
        (day_of(1, Case("A", 90, latest=480), Case("B", 60, weight=5)), 150),
    ],
)
def test_each_rule_has_its_cost(day, cost):
    result = solve(day, iterations=5)
    assert (result.cost, result.status) == (cost, "optimal")


@pytest.mark.parametrize(
    ("day", "message"),
    [
        (
            day_of(
                3,
                Case("A", 60, latest=500, **ARM),
                Case("B", 60, latest=510, **ARM),
                Case("C", 60, latest=490),
                resources=[Resource("C-arm")],
            ),
            r"No plan keeps.*Cases A \(to start by 08:20\) and B \(.*\) cannot all have the C-arm.*one more C-arm",
        ),
        (
            day_of(2, *(Case(name, 60, surgeon="S") for name in "ABC"), surgeons=[Surgeon("S", away=[Absence(620)])]),
            "Cases A, B and C cannot all have S in time.*having S there for longer, letting S run 2 rooms",
        ),
        (
            day_of(2, *(Case(name, 30, recovery=90, latest=500) for name in "AB"), recovery_beds=1),
            "cannot all have a recovery bed in time. What would free them: one more recovery bed",
        ),
        (day_of(2, *(Case(name, 60, latest=500) for name in "ABC")), "and C .* cannot all have OR 1 and OR 2 in time"),
    ],
)
def test_a_refusal_names_the_cases_what_they_lack_and_the_remedy(day, message):
    with pytest.raises(InputError, match=message):
        solve(day, iterations=2)


@pytest.mark.parametrize("method", ["paper", "ga"])
def test_the_papers_methods_name_the_rules_that_they_cannot_honour(method):
    cases = Case("A", 9, surgeon="S", recovery=5, latest=500, **ARM), Case("B", 9, assistants=["S"], recovery=5, **ARM)
    rooms = Room("X", 480, 600, blocks=[Block(500, 510)]), Room("Y", 480, 600)
    day = Day(rooms, cases, [Surgeon("S", away=[Absence(590)])], resources=[Resource("C-arm")], recovery_beds=1)
    with pytest.raises(InputError, match=r"absences.*resources \(C-arm\).*assistants.*beds.*blocks.*latest starts"):
        solve(day, method)


@pytest.mark.parametrize(
    "weights", [(1, 1e-307, 1), (5e-324, 1e6, 0), (1e-300, 3e-300, 1e-310), (1e6, 1e-6, 0.1234567)]
)
@pytest.mark.parametrize("settings", [{}, {"aim": "practical"}, {"method": "paper"}, {"method": "weight-duration"}])
def test_weights_of_any_size(weights, settings):
    # Any case that comes last ends an hour late, so the lightest should.
    day = day_of(1, *(Case(str(at), 60, weight) for at, weight in enumerate(weights)))
    result = solve(day, iterations=2, **settings)
    assert result.lower_bound <= result.cost == pytest.approx(60 * min(weights), abs=1e-3)
