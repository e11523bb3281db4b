"""Two planners on one day, each with a connection of her own to the file."""

import random
from contextlib import closing, nullcontext, suppress
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from orsched import Actual, Case, InputError, Pin, solve
from orsched.application.commands import set_room_count, set_rules, set_usual_time, take_plan
from orsched.application.merging import merge_export
from orsched.model.check import violations
from orsched.planning import edits, moves
from orsched.planning.live import events
from orsched.planning.live.publication import publish
from orsched.ui.board import messages
from orsched.workspace import Actor, Workspace, database
from orsched.workspace.log import ClashError
from tests.application.exports import DATE, ROWS, export, places, planned_as_booked
from tests.ui.sessions import session_on


@pytest.fixture
def writers(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_PRAGMAS", ("synchronous = OFF",))
    opened = []

    def two(name="days.db"):
        sessions = session_on(planned_as_booked()), session_on(planned_as_booked())
        for session, actor in zip(sessions, ("Anne", "Ben"), strict=True):
            session.visitor.actor = Actor(actor)
            session.visitor.workspace = Workspace(tmp_path / name, create=True)
            opened.append(session.visitor.workspace)
        opened[-1].add(DATE, planned_as_booked(), Actor("test"))
        for session in sessions:
            session.open(DATE)
        return sessions

    yield two
    for workspace in opened:
        workspace.close()


def test_undo_takes_back_only_her_own_step(writers):
    anne, ben = writers()
    anne.do(moves.move, "C", "OR 2", 2)
    anne.do(edits.pin, "B", "OR 1")
    ben.look()
    ben.do(events.start_day, 480)
    ben.do(events.start_case, "A")
    ben.do(merge_export, export(ben.work, B=ROWS["B"].replace("Knee", "Elbow"), F="F,Z,Toe,S4,45,OR 2,13:00"))
    anne.undo()
    anne.undo()
    assert not anne.errors and places(anne.work) == places(planned_as_booked()) | {"F": ("OR 2", 780)}
    assert anne.work.facts == ben.work.facts and anne.work.case_by_id["B"].procedure == "Elbow"
    anne.redo()
    anne.redo()
    assert places(anne.work) == places(ben.work) and anne.work.case_by_id["B"].pin == Pin("OR 1")


@pytest.mark.parametrize(
    ("hers", "his", "cause"),
    [
        ((moves.set_duration, "C", 70), (moves.set_duration, "C", 80), "The duration of case C has been changed"),
        ((moves.move, "C", "OR 2", 2), (moves.move, "C", "OR 2", 0), "Case C has been moved"),
        ((edits.add_case, Case("X", 30)), (events.record, "X", Actual("OR 2", 600)), "Case X has started"),
        ((edits.add_case, Case("X", 30)), (edits.take_off, "X"), "Case X has been changed"),
    ],
)
def test_an_undo_that_would_undo_a_colleagues_change_is_refused(writers, hers, his, cause):
    anne, ben = writers()
    anne.do(*hers)
    ben.look()
    ben.do(*his)
    anne.undo()
    assert cause in anne.errors[0] and "Ben, at " in anne.errors[0]
    assert anne.work == ben.work and not anne.day.undo


@pytest.mark.parametrize(
    ("hers", "his", "clash"),
    [
        ((moves.move, "C", "OR 2", 2), (moves.set_duration, "B", 45), None),
        ((moves.move, "B", "OR 1", 0), (moves.set_duration, "A", 45), None),
        ((set_usual_time, "close", "17:00"), (set_room_count, 3), None),
        ((moves.move, "C", "OR 2", 2), (moves.move, "C", "OR 1", 0), "Moved case C to OR 2"),
        ((moves.set_duration, "C", 70), (moves.set_duration, "C", 80), "Case C now takes 1 h 10 min"),
        ((edits.take_off, "C"), (moves.set_duration, "C", 80), "Took case C off"),
        ((set_usual_time, "close", "17:00"), (set_usual_time, "close", "15:00"), "closing time to 17:00"),
    ],
)
def test_changes_to_different_things_both_stand_and_a_clash_says_who_was_first(writers, hers, his, clash):
    anne, ben = writers()
    anne.do(*hers)
    with pytest.raises(ClashError, match=f"Anne, at .*{clash}") if clash else nullcontext():
        ben.do(*his)
    assert [change.entry.actor for change in ben.look()] == ["Anne"]
    assert ben.work == (anne.work if clash else his[0](anne.work, *his[1:]).work)


def test_a_drop_lands_beside_the_same_case_after_a_colleagues_move(writers):
    anne, ben = writers()
    drop = {"id": 1, "stamp": messages.stamp(ben), "case": "D", "target": {"kind": "place", "room": "OR 1", "place": 2}}
    anne.do(edits.take_off, "A")
    ben.look()  # the page runs again while the case is in hand
    assert not messages.drop(ben, drop)["refused"] and ben.work.plan.lists()["OR 1"] == ["B", "D", "C"]
    assert "Anne, at" in messages.drop(ben, drop | {"case": "A"})["text"]


def test_a_viewer_is_refused_wherever_a_command_is_applied(writers):
    _, ben = writers()
    workspace, viewer, log = ben.visitor.workspace, Actor("Ben", may_change=False), ben.visitor.workspace.log()
    ben.visitor.actor = viewer
    for attempt in (
        lambda: ben.do(moves.move, "C", "OR 2"),
        lambda: ben.do_for_good(publish),
        lambda: ben.change_hospital("Turnover", lambda setup: replace(setup, turnover=5)),
        lambda: workspace.add("2127-01-08", planned_as_booked(date="2127-01-08"), viewer),
        lambda: workspace.delete(DATE, viewer),
        lambda: workspace.set_keep_days(1, viewer),
    ):
        with pytest.raises(InputError, match="Ben is a viewer"):
            attempt()
    ben.note_download("Downloaded plan.csv.")()
    assert workspace.log()[:-1] == log and workspace.log()[-1][1:] == ("Ben", DATE, "download", "Downloaded plan.csv.")
    assert workspace.dates() == [DATE] and workspace.require(DATE).plan == planned_as_booked().plan


def random_step(rng, session, rows):
    work = session.work
    case_id, room = rng.choice(list(work.case_by_id)), rng.choice(list(work.day.room_by_name))
    kind = rng.choice(["edit"] * 4 + ["fact"] * 3 + ["merge", "undo", "undo", "redo", "solve", "publish"])
    if kind == "edit":
        command = rng.choice(
            [
                (moves.move, case_id, room),
                (moves.set_duration, case_id, rng.randrange(20, 150, 5)),
                (edits.pin, case_id, room),
                (edits.take_off, case_id),
                (edits.put_back, case_id),
                (edits.add_case, Case(f"X{rng.randrange(10**6)}", 30)),
                (lambda work: set_rules(work, "Turnover", turnover=rng.choice([0, 5])),),
            ]
        )
        session.do(*command)
    elif kind == "fact":
        events_ = [(events.start_case, case_id), (events.finish_case, case_id), (events.cancel, case_id)]
        session.do(*rng.choice([*events_, (events.set_now, work.day.present + 40)]))
    elif kind == "merge":
        name = rng.choice("ABCDEFGH")
        row = (
            f"{name},Patient {name},Toe,S{rng.randint(1, 3)},{rng.randrange(30, 90, 10)},{room},{rng.randint(8, 15)}:00"
        )
        rows[name] = None if rng.random() < 0.3 and name != "A" else row
        session.do(merge_export, export(work, **rows))
    elif kind == "solve":
        session.do(take_plan, "Solve", solve(work.day, "longest-first", prove=False), work)
    elif kind == "publish":
        session.do_for_good(publish, work)
    else:
        getattr(session, kind)()
    return kind


def changes_of(before, after):
    """The ids of the cases whose facts differ, and of those that only one of them has."""
    facts = [
        {*work.facts.actuals.items(), *((one, "cancelled") for one in work.facts.cancelled)} for work in (before, after)
    ]
    return {case_id for case_id, _ in facts[0] ^ facts[1]}, before.case_by_id.keys() ^ after.case_by_id.keys()


@settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=12,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.integers(0, 2**32))
def test_no_mix_of_edits_facts_merges_and_undo_loses_a_fact_or_a_case(writers, tmp_path, seed):
    rng, rows = random.Random(seed), {}
    sessions = writers(name := f"{len(list(tmp_path.iterdir()))}.db")
    sessions[0].do_for_good(events.start_day, 480)
    with closing(Workspace(tmp_path / name)) as witness:
        for _ in range(40):
            session, before, kind = rng.choice(sessions), witness.get(DATE), "refused"
            if rng.random() < 0.5:  # or else she acts on a page that is out of date
                session.look()
            own = {"undo": session.day.undo[-1:], "redo": session.day.redo[-1:]}
            with suppress(InputError):
                kind = random_step(rng, session, rows)
            after = witness.get(DATE)
            facts, cases = changes_of(before, after)
            if kind in own:  # only what her own step did may change
                step_facts, step_cases = changes_of(*own[kind][0].day) if own[kind] else (set(), set())
                assert facts <= step_facts and cases <= step_cases
            else:
                assert before.case_by_id.keys() <= after.case_by_id.keys() and len(facts) <= (kind in ("fact", "edit"))
                assert before.facts.actuals.keys() <= after.facts.actuals.keys()
                assert kind != "refused" or after == before
            assert after.publications[: len(before.publications)] == before.publications
            assert sorted(after.case_by_id) == sorted(case.id for case in (*after.day.cases, *after.taken_off))
            assert after.facts.actuals.keys() <= after.day.case_by_id.keys()
            assert not violations(after.result.day, after.plan)
            session.refresh()
            assert (session.work.day, session.work.plan, session.work.listing) == (after.day, after.plan, after.listing)
