import json
import runpy

import pytest

from orsched import Day, InputError, Plan, Slot, solve
from orsched.cli import main
from orsched.generated.days import hospital_day, paper_day
from orsched.generated.samples import OPENING_SAMPLE, SAMPLES, TEMPLATES, load_sample
from orsched.model import metrics
from orsched.model.booking import booked_plan
from orsched.model.check import violations
from orsched.model.conflicts import overloads, require_consistent
from orsched.resources import SAMPLE_DATA


@pytest.mark.parametrize(("cases", "beta"), [(10, 0.25), (25, 0.25), (26, 0.05), (600, 0.05)])
def test_the_papers_closing_time(cases, beta):
    day = paper_day(cases, 4, seed=3)
    total = sum(case.duration for case in day.cases)
    assert {(room.open, room.close) for room in day.rooms} == {(0, int(total / cases + beta * total + 1e-9))}
    assert (len(day.cases), len(day.rooms), day.plain_units) == (cases, 4, True)


def test_the_papers_ranges():
    cases = paper_day(600).cases
    assert {case.duration for case in cases} == set(range(1, 21))
    assert {case.weight for case in cases} == set(range(1, 11))


@pytest.mark.parametrize("generate", [paper_day, hospital_day])
def test_the_seed_decides_the_day(generate):
    assert generate(seed=1) == generate(seed=1) != generate(seed=2)


@pytest.mark.parametrize("options", [{}, {"rules": False}, {"tight_surgeons": True}, {"day_surgery": True}])
@pytest.mark.parametrize(("rooms", "cases", "load"), [(1, None, 1), (5, 3, 0.3), (12, None, 1.2), (24, 110, 0.9)])
def test_a_hospital_day_has_consistent_rules_and_a_sound_booking(rooms, cases, load, options):
    day = hospital_day(rooms, cases, seed=rooms, load=load, **options)
    require_consistent(day)
    assert booked_plan(day).broken == []
    assert (len(day.rooms), len(day.cases)) == (rooms, cases or len(day.cases))


@pytest.mark.parametrize(("cases", "load"), [(None, 0.8), (900, 1.15)])
def test_the_largest_hospital_is_as_full_as_asked(cases, load):
    day = hospital_day(200, cases, load=load)
    booked = sum(case.duration + day.turnover for case in day.cases) - 200 * day.turnover
    assert booked / sum(room.close - room.open for room in day.rooms) == pytest.approx(load, abs=0.01)


def test_rules_can_be_off_and_surgeons_tight():
    plain, tight = hospital_day(24, rules=False), hospital_day(24, tight_surgeons=True)
    assert {(room.close, room.specialties) for room in plain.rooms} == {(960, None)}
    assert {(case.position, case.earliest) for case in plain.cases} == {(None, None)}
    assert max(sum(case.duration for case in cases) for cases in tight.lists.values()) > 12 * 60
    assert max(surgeon.rooms_at_once for surgeon in tight.surgeons) > 1


@pytest.mark.parametrize("options", [{}, {"rules": False, "day_surgery": True}, {"tight_surgeons": True}])
@pytest.mark.parametrize(("rooms", "cases", "load"), [(1, 1, 0.1), (2, None, 3), (5, 3, 0.3), (12, None, 1.2)])
def test_the_booking_of_a_day_with_resources_keeps_every_rule(rooms, cases, load, options):
    for seed in range(5):
        day = hospital_day(rooms, cases, seed, load=load, resources=True, **options)
        require_consistent(day)
        slots = (Slot(c.id, c.booked_room, c.booked_start, c.booked_start + c.duration) for c in day.cases)
        assert violations(day, Plan(tuple(slots))) == []


def test_one_sample_has_every_rule_of_format_2():
    day = load_sample("shared_resources")
    for rule in ("needs", "recovery", "prep", "wrap_up", "assistants", "latest"):
        assert any(getattr(case, rule) for case in day.cases), rule
    assert {bool(block.kept_for) for room in day.rooms for block in room.blocks} == {True, False}
    for owners in (day.surgeons, day.resources):
        assert {period.end is None for owner in owners for period in owner.away} == {True, False}
    assert day.recovery_beds
    assert any(resource.turnover for resource in day.resources)


def test_a_day_past_the_limits_is_refused():
    with pytest.raises(InputError, match="200"):
        hospital_day(201)
    with pytest.raises(InputError, match="2,000"):
        hospital_day(200, load=3, day_surgery=True)


def test_the_samples_are_what_their_command_makes(tmp_path):
    runpy.run_path(str(SAMPLE_DATA / "make_samples.py"))["write_all"](tmp_path)
    made = {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.suffix != ".xlsx"}
    assert made == {name: (SAMPLE_DATA / name).read_bytes() for name in made}
    assert {sample.path.name for sample in SAMPLES.values()} <= made.keys()


@pytest.mark.parametrize("name", SAMPLES)
def test_samples_load_without_a_warning(name):
    day = load_sample(name)
    require_consistent(day)
    assert overloads(day) == []


def test_the_opening_samples_booking_can_be_improved():
    day = load_sample(OPENING_SAMPLE)
    assert 0 < solve(day, iterations=2, prove=False).cost < metrics.cost(day, booked_plan(day).plan)


def test_both_templates_hold_the_same_day(capsys):
    def converted(path):
        main(["convert", str(path)])
        return Day.from_dict(json.loads(capsys.readouterr().out))

    excel, text = map(converted, TEMPLATES.values())
    assert excel == text
    assert [case.extra for case in excel.cases] == [()] * 4
