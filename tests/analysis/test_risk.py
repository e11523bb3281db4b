import math
import threading
from dataclasses import replace
from itertools import permutations, product
from statistics import NormalDist

import numpy as np
import pytest

from orsched import Absence, Block, Case, Day, InputError, Plan, Resource, Room, Slot, solve
from orsched.analysis.risk.search import plan_for_uncertainty
from orsched.analysis.risk.simulation import draws, simulate
from orsched.model import metrics
from orsched.model.assumptions import Assumptions
from orsched.model.check import violations
from orsched.model.setup import alike_rooms
from orsched.model.timing import earliest_plan
from orsched.solvers.memetic import search
from tests.solvers.tiny import optimum, tiny_day


def reference_run(day, plan, durations, early_starts):
    """One run in plain Python: each used room's finish, and the cost."""
    ready = {room.name: room.open for room in day.rooms}
    places = {name: [0] * day.surgeon(name).rooms_at_once for name in day.lists}
    finish, weighted = {}, 0
    for slot in plan.slots:
        case = day.case_by_id[slot.id]
        team = places.get(case.surgeon, [0])
        start = max(ready[slot.room], min(team), day.release(case), case.pinned_start or 0)
        booked = any(one.booked_start is not None for one in day.cases)
        start = max(start, slot.start - (0 if not early_starts else 60 if booked else math.inf))
        finish[slot.room] = end = start + durations[case.id]
        ready[slot.room] = end + day.turnover_after(case)
        team[team.index(max(free for free in team if free <= start))] = end
        weighted += case.weight * max(0, end - day.room_by_name[slot.room].close)
    overtime = sum(max(0, end - day.room_by_name[room].close) for room, end in finish.items())
    return finish, weighted if day.objective == "weighted" else overtime


@pytest.mark.parametrize(("duration", "cv", "own"), [(450, 0.3, False), (500, 0.3, False), (300, 0.8, True)])
def test_a_single_case_agrees_with_the_closed_form(duration, cv, own):
    day = Day([Room("A", 480, 960)], [Case("1", duration, weight=3, cv=cv if own else None)])
    risk = simulate(day, solve(day, "list-order").plan, Assumptions(runs=100_000))
    sigma, phi = math.sqrt(math.log(1 + cv**2)), NormalDist().cdf
    mu = math.log(duration) - sigma**2 / 2
    late = phi((mu - math.log(480)) / sigma)
    overtime = duration * phi((mu - math.log(480)) / sigma + sigma) - 480 * late
    assert risk.rooms[0].overrun_probability == pytest.approx(late, abs=0.005)
    assert risk.rooms[0].expected_overtime == pytest.approx(overtime, rel=0.03)
    assert risk.rooms[0].finish_90 == pytest.approx(480 + math.exp(mu + sigma * NormalDist().inv_cdf(0.9)), rel=0.01)
    assert risk.expected_cost == pytest.approx(3 * overtime, rel=0.03)


@pytest.mark.parametrize("early_starts", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_every_run_agrees_with_plain_python(ruled_day, seed, early_starts):
    day, plan = ruled_day(seed, cases=24, rooms=3 + seed % 3)
    assumptions = Assumptions(0.5, early_starts, runs=150, seed=seed)
    runs = [
        reference_run(day, plan, dict(zip(day.case_by_id, drawn, strict=True)), early_starts)
        for drawn in np.hstack(list(draws(day, assumptions))).T.tolist()
    ]
    risk = simulate(day, plan, assumptions)
    assert risk.costs.tolist() == pytest.approx([cost for _, cost in runs], abs=0.02)
    for room, found in zip(day.rooms, risk.rooms, strict=True):
        finish = np.array([finishes[room.name] for finishes, _ in runs])
        assert found.overrun_probability == (finish > room.close).mean()
        assert found.expected_overtime == pytest.approx(np.maximum(finish - room.close, 0).mean(), abs=0.01)
        assert found.finish_90 == pytest.approx(np.quantile(finish, 0.9), abs=0.06)


def test_a_delay_passes_to_another_room_through_the_surgeon():
    cases = Case("1", 100, surgeon="S"), Case("2", 100, surgeon="S", cv=0)
    day = Day([Room("A", 0, 999), Room("B", 0, 200), Room("Unused", 0, 1)], cases)
    plan = Plan((Slot("1", "A", 0, 100), Slot("2", "B", 100, 200)))
    assert [room.overrun_probability for room in simulate(day, plan, Assumptions()).rooms] == pytest.approx(
        [0, 0.44, 0], abs=0.02
    )


@pytest.mark.parametrize("seed", range(5))
def test_certain_durations_give_the_plans_own_figures(ruled_day, seed):
    day, plan = ruled_day(seed)
    day = replace(day, cases=[replace(case, cv=None) for case in day.cases])
    risk = simulate(day, plan, Assumptions(cv=0, early_starts=False, runs=100))
    assert (risk.expected_cost, risk.expected_overtime) == (metrics.cost(day, plan), metrics.overtime(day, plan))


def test_a_day_without_cases_has_no_risk():
    judged = plan_for_uncertainty(Day(alike_rooms(2, 0, 10), []), Plan(()), Assumptions(), rounds=1)
    assert (judged.robust.expected_cost, judged.robust.any_late_probability, judged.gain) == (0, 0, 0)


@pytest.mark.parametrize("early_starts", [True, False])
def test_certain_durations_give_back_any_plan_under_any_rules(early_starts):
    for day in (day for day in map(tiny_day, range(20)) if optimum(day) < math.inf):
        plan = solve(day, iterations=3).plan
        risk = simulate(day, plan, Assumptions(cv=0, early_starts=early_starts, runs=100))
        assert [room.finish_90 for room in risk.rooms] == [room.planned_finish for room in risk.rooms], day
        assert risk.expected_cost == pytest.approx(metrics.cost(day, plan), abs=0.01)


def two_rooms(first, second, start, **rules):
    """The chance that room B overruns. Its case is certain, and ends at closing; the other's median is 96 minutes."""
    rooms = Room("A", 0, 999), Room("B", 0, start + 100)
    day = Day(rooms, (Case("1", 100, **first), Case("2", 100, cv=0, **second)), **rules)
    plan = Plan((Slot("1", "A", 0, 100), Slot("2", "B", start, start + 100)))
    assert not violations(day, plan)
    return simulate(day, plan, Assumptions()).rooms[1].overrun_probability


def test_a_delay_passes_on_through_a_resource_unless_a_second_unit_is_free():
    arm = {"needs": ["Arm"]}
    assert two_rooms(arm, arm, 115, resources=[Resource("Arm", turnover=15)]) == pytest.approx(0.44, abs=0.02)
    assert two_rooms(arm, arm, 115, resources=[Resource("Arm", 2, turnover=15)]) == 0


def test_a_patient_with_no_recovery_bed_holds_the_room():
    # Case 2 starts and ends on time whatever happens, but case 1 has the bed until 30 minutes after it ends.
    assert two_rooms({"recovery": 30}, {"recovery": 30, "earliest": 30}, 30, recovery_beds=1) == pytest.approx(
        0.44, abs=0.02
    )


def test_no_case_comes_forward_into_an_absence_or_a_block_that_it_was_planned_after():
    cases = Case("1", 50), Case("2", 50, cv=0, needs=["Arm"])
    plan = Plan((Slot("1", "A", 0, 50), Slot("2", "A", 900, 950)))
    for blocks, away in (([Block(60, 900)], []), ([], [Absence(60, 900)])):
        day = Day([Room("A", 0, 940, blocks=blocks)], cases, resources=[Resource("Arm", away=away)])
        assert simulate(day, plan, Assumptions()).expected_overtime == 10


@pytest.mark.parametrize(("booked", "early_by", "overtime"), [(100, 60, 30), (100, 15, 75), (100, 0, 90), (None, 0, 0)])
def test_only_a_list_with_booked_times_limits_early_starts(booked, early_by, overtime):
    day = Day([Room("A", 0, 60)], [Case("1", 50, cv=0, booked_room="A", booked_start=booked)], early_by=early_by)
    assert simulate(day, Plan((Slot("1", "A", 100, 150),)), Assumptions()).expected_overtime == overtime


def test_the_search_finds_the_enumerated_least_expected_cost():
    cases = [Case(str(at), 40 + 17 * at, 1 + at % 3, "S" if at < 2 else None, cv=0.15 * at) for at in range(5)]
    day, assumptions = Day(alike_rooms(2, 0, 200), cases, turnover=10), Assumptions(runs=4000)
    plans = {
        earliest_plan(day, zip(order, ("OR 1", *rooms), strict=True))
        for order in permutations(day.case_by_id)
        for rooms in product(day.room_by_name, repeat=4)
    }
    least = min(simulate(day, plan, assumptions).expected_cost for plan in plans)
    judged = plan_for_uncertainty(day, solve(day, "list-order").plan, assumptions, rounds=4)
    assert judged.robust.expected_cost == pytest.approx(least, rel=0.01)
    assert judged.saving > judged.margin > 0


def test_rounds_and_seed_settle_the_plan_on_any_number_of_cores(ruled_day, monkeypatch):
    day, plan = ruled_day(1, cases=30, rooms=5)
    found = []
    for cores in (1, 3):
        monkeypatch.setattr(search, "cores", lambda cores=cores: cores)
        found.append(plan_for_uncertainty(day, plan, Assumptions(runs=100), rounds=3).robust.plan)
    assert found[0] == found[1] != plan


def test_stop_keeps_the_best_plan_so_far(ruled_day):
    day, plan = ruled_day(2)
    stop = threading.Event()
    judged = plan_for_uncertainty(day, plan, Assumptions(), time_limit=3600, stop=stop, progress=lambda _: stop.set())
    assert judged.gain > 0


def test_the_search_refuses_a_plan_that_breaks_a_rule():
    day = Day(alike_rooms(1, 0, 10), [Case("1", 5, earliest=3)])
    with pytest.raises(InputError, match="before its earliest start"):
        plan_for_uncertainty(day, Plan((Slot("1", "OR 1", 0, 5),)), Assumptions(), rounds=1)


@pytest.mark.parametrize("bad", [{"cv": -0.1}, {"cv": math.nan}, {"cv": 30}, {"runs": 0}, {"runs": 10**9}])
def test_bad_assumptions_are_refused(bad):
    with pytest.raises(InputError, match="must be a"):
        Assumptions(**bad)
