"""Nothing that a day or a set-up says is lost on the way through the product."""

import json
from dataclasses import MISSING, fields, is_dataclass, replace
from pathlib import Path

from orsched import Actual, Case, Day, Prices, Room, solve
from orsched.intake.documents import day_from_json, open_setup, save_setup
from orsched.intake.editing import editable_rows, edited_cases
from orsched.intake.grids.files import open_file
from orsched.model.calendar_rules import CalendarRule
from orsched.model.durations import EVERY, Durations, Effect, Group
from orsched.model.hl7_mapping import Hl7Mapping
from orsched.model.setup import Setup, StandingNeed
from orsched.planning import edits, moves
from orsched.planning.renaming import rename_rooms
from orsched.planning.work import Work
from orsched.planning.work_file import open_work, save_work

DATA = json.loads((Path(__file__).parents[1] / "model" / "day_version_2.json").read_bytes())
DAY = Day.from_dict(DATA)
SETUP = replace(
    Setup.of(DAY),
    rooms=(*DAY.rooms, Room("OR 3", 480, 960)),
    closed=("OR 3",),
    columns={"duration": "Minutes"},
    priority_weights={"Urgent": 5},
    durations=Durations(
        40, {EVERY: Effect(0, -2)}, {"0f": Group(9, 70, 60)}, 0.2, 80, False, 25, 490, 10, generated=True
    ),
    use_durations=True,
    standing_needs=(StandingNeed("C-arm", ("Hip",), ("Bones",)),),
    prices=Prices().scaled(2),
    calendar=(CalendarRule("block", "OR 1", 720, 780, ("Bones",), 1, ("Tuesday",)),),
    time_zone="Europe/London",
    layouts={"0a": {"duration": "Length"}},
    hl7=Hl7Mapping({"id": "SCH-1"}, {"1.1": "surgeon"}, {"Enter": "start"}),
)


UNDER_WAY = replace(
    DAY,
    now=700,
    early_by=30,
    cases=(
        replace(DAY.cases[0], actual=Actual("OR 2", 505, 640, 650), patient="P-1"),
        *(replace(case, patient="P-1") for case in DAY.cases[1:]),
    ),
)


def parts(value):
    """Every dataclass instance in a value, however deep."""
    if is_dataclass(value):
        yield value
        value = tuple(getattr(value, field.name) for field in fields(value))
    for item in value if isinstance(value, tuple) else ():
        yield from parts(item)


def test_the_example_sets_every_field():
    def default(field):
        return field.default if field.default_factory is MISSING else field.default_factory()

    every = [
        (type(part).__name__, field, getattr(part, field.name))
        for part in parts((DAY, replace(SETUP, early_by=30), UNDER_WAY))
        for field in fields(part)
        if field.init
    ]
    used = {(kind, field.name) for kind, field, value in every if value != default(field)}
    assert {(kind, field.name) for kind, field, _ in every} == used


def test_every_field_survives_load_edit_save_and_open():
    loaded = day_from_json(open_file(json.dumps(DATA).encode()))
    work = Work.new(loaded.cases, open_setup(save_setup(SETUP)), loaded.date)
    for weight in ("9", "2.5"):
        first, *rest = editable_rows(work.day, work.cases)
        work = work.with_cases(edited_cases(work.setup, work.cases, [first | {"Weight": weight}, *rest]))
    work = work.with_result(solve(work.day, "list-order", prove=False))
    work = edits.add_case(work, Case("C", 30, procedure="Hip")).work
    work = moves.move(work, "B", "OR 1").work
    work = edits.pin(edits.unpin(work, "A").work, "A", "OR 1", 500).work
    work = open_work(save_work(edits.take_off(work, "A").work))
    work = rename_rooms(work, {"OR 1": "Main"})
    work = rename_rooms(edits.put_back(work, "A").work, {"Main": "OR 1"})
    work = open_work(save_work(edits.take_off(work, "C").work))
    assert work.plan_fits and work.setup == SETUP and work.taken_off == (Case("C", 30, procedure="Hip"),)
    assert work.day == DAY and work.day.to_dict() == DATA


def test_every_field_of_a_day_under_way_survives_too():
    work = Work.of(day_from_json(open_file(json.dumps(UNDER_WAY.to_dict()).encode())))
    for weight in ("9", "2.5"):
        first, *rest = editable_rows(work.day, work.cases)
        work = work.with_cases(edited_cases(work.setup, work.cases, [first | {"Weight": weight}, *rest]))
    work = work.with_result(solve(work.day, "list-order", prove=False))
    work = rename_rooms(open_work(save_work(rename_rooms(work, {"OR 2": "Main"}))), {"Main": "OR 2"})
    assert work.plan_fits and work.day == UNDER_WAY
