import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orsched import InputError, Pin, Progress, Result
from orsched.model.check import violations
from orsched.planning import edits, moves
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work, thinned
from orsched.solvers import Settings
from tests.planning.works import paper_work, random_work, small_work

VERSION_1 = (Path(__file__).parent / "work_version_1.json").read_bytes()
VERSION_2 = (Path(__file__).parent / "work_version_2.json").read_bytes()


def edited(change):
    data = json.loads(VERSION_1)
    change(data)
    return json.dumps(data).encode()


def test_a_plan_is_out_of_date_while_the_inputs_differ():
    work = small_work()
    longer = work.deciding(setup=replace(work.setup, turnover=20))
    assert longer.out_of_date and not longer.plan_fits
    assert not longer.deciding(setup=work.setup).out_of_date
    tuned = work.deciding(settings=Settings(pc=0.5))
    assert tuned.out_of_date and tuned.plan_fits
    assert not Work.of(work.day).out_of_date


def test_a_new_result_keeps_the_better_bound_of_the_same_day_only():
    work = small_work(bound=60)
    assert work.with_result(Result(work.day, work.plan, 10)).result.lower_bound == 60
    other = small_work(C={"weight": 0.5})
    assert work.with_result(other.result).result.lower_bound == 0


def test_version_1_opens():
    work = open_work(VERSION_1)
    assert (work.title, work.date, work.setup.closed) == ("Tuesday", "2027-01-12", ("OR 3",))
    assert work.day.case_by_id["C"].pin == Pin("OR 1")
    assert work.day.case_by_id["A"].extra == (("Ward", "7 West"),)
    assert [case.id for case in work.taken_off] == ["E"]
    assert work.settings == Settings(pc=0.7, seed=3)
    assert (work.result.cost, work.result.lower_bound, len(work.result.history)) == (120, 60, 2)
    assert not work.out_of_date


def test_version_1_keeps_its_proof_through_an_edit_and_another_save():
    saved = save_work(edits.pin(open_work(VERSION_1), "A", "OR 1").work)
    work = open_work(saved)
    assert json.loads(saved)["format"] == 1
    assert work.result.lower_bound == work.known_bound(work.day) == 60
    assert json.loads(save_work(open_work(VERSION_1)))["plan"]["proven_for"].encode() in VERSION_1


def test_version_2_opens():
    work = open_work(VERSION_2)
    assert (work.cases[0].needs, work.day.cases[0].needs) == (("Laser",), ("C-arm",))
    assert (work.cases[0].prep, work.cases[1].assistants, work.cases[1].latest) == (20, ("S",), 720)
    assert (work.setup.recovery_beds, work.setup.rooms[0].blocks[0].kept_for) == (2, ("Bones",))
    assert [case.recovery for case in work.taken_off] == [15]
    assert (work.result.cost, work.result.lower_bound) == (15, 15) and not work.out_of_date
    assert json.loads(save_work(work)) == json.loads(VERSION_2)


def test_a_plan_on_the_papers_model_stays_marked_when_saved_and_follows_the_rules():
    work = open_work(save_work(paper_work()))
    assert work == paper_work() and not work.plan_fits and not work.out_of_date
    assert [rule.message for rule in work.shown.broken] == ["S has 2 cases at once at 08:00: A and B."]
    assert work.result.status == "optimal" and work.shown.status == "breaks rules"
    assert len(edits.pin(work, "A", "OR 2").work.shown.broken) == 2
    assert edits.take_off(work, "A").work.out_of_date
    with pytest.raises(InputError, match="paper's model"):
        moves.move(work, "A", "OR 2")


@pytest.mark.parametrize("seed", range(10))
def test_saved_work_opens_the_same(seed):
    work = edits.take_off(random_work(seed), "B").work
    assert open_work(save_work(work)) == work
    unsolved = Work.of(work.day, "日程 <b>")
    assert open_work(save_work(unsolved)) == unsolved


@pytest.mark.parametrize(
    "change", [lambda work: work.with_cases(()), lambda work: work.deciding(settings=Settings("ga"))]
)
def test_a_plan_that_is_out_of_date_reopens_as_such(change):
    stale = change(small_work(bound=60))
    reopened = open_work(save_work(stale))
    assert reopened == stale and reopened.out_of_date


@pytest.mark.parametrize(
    "change", [lambda data: data["cases"][2].update(weight=1), lambda data: data["plan"].update(lower_bound=120)]
)
def test_a_bound_is_dropped_if_the_file_no_longer_holds_what_was_proven(change):
    result = open_work(edited(change)).result
    assert (result.lower_bound, result.status) == (0, "feasible")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (VERSION_1[:500], "damaged.*line"),
        (b"\xff\xfe\xfd", "cannot be read"),
        (b"[" * 100_000, "cannot be read"),
        (b'{"rooms": [], "cases": []}', "looks like a surgery list"),
        (edited(lambda data: data.update(format=99)), "format 99, from a newer orsched"),
        (edited(lambda data: data.pop("cases")), "damaged. The cases must be a list"),
        (edited(lambda data: data["plan"]["schedule"].pop()), "Case C is in the plan 0 times"),
        (edited(lambda data: data["cases"][0].update(duration=500)), "plan breaks a rule: Case A"),
        (edited(lambda data: data["settings"].update(pc=3)), "Pc"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_a_message_that_names_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        open_work(content)


def places_in(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places_in(value)


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(st.integers(0, 500), st.sampled_from([None, -1, 1.5, 10**400, float("nan"), "", "\ud800", True, [], [[]], {}]))
def test_no_damage_to_a_value_gives_a_traceback_or_an_unsound_plan(at, value):
    data = json.loads(VERSION_1)
    places = list(places_in(data))
    holder, key = places[at % len(places)]
    holder[key] = value
    try:
        work = open_work(json.dumps(data).encode())
    except InputError:
        return
    assert work.result is None or not violations(work.result.day, work.plan)
    assert open_work(save_work(work)).plan == work.plan


def test_a_long_history_is_thinned_but_keeps_its_ends():
    history = [Progress(at, 0, 1, 1, 0) for at in range(12_345)]
    kept = thinned(history)
    assert len(kept) <= 600 and kept[:100] == history[:100] and kept[-1] == history[-1]
