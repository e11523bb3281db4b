from dataclasses import replace

import pytest

from orsched import Case, Day, InputError, Pin, solve
from orsched.generated.days import paper_day
from orsched.model.setup import alike_rooms
from orsched.planning.solving import find_plan
from orsched.planning.work import Work
from orsched.planning.work_file import save_work
from orsched.solvers import Settings
from orsched.ui import solving
from tests.planning.works import paper_work, theatre_work

ROOMS = alike_rooms(2, 480, 600)
CASES = (Case("A", 60, 2), Case("B", 60), Case("C", 120, rooms=("OR 1",)))


def solved(cases=CASES, method="longest-first"):
    work = Work.of(Day(ROOMS, cases))
    return work.with_result(solve(work.day, method))


def labelled(elements, label):
    (found,) = (element for element in elements if element.label == label)
    return found


def click(app, label):
    assert not labelled(app.button, label).click().run().exception


def finish(app, session, name=solving.JOB):
    if job := session.jobs.get(name):
        job.wait()
    assert not app.run().exception


def figure(app, label):
    return labelled(app.metric, label).value


def words(app):
    return " ".join(item.value for kind in (app.markdown, app.error, app.warning) for item in kind).replace("\\", "")


def texts(app):
    return "\n".join(item.value for item in app.text)


def test_it_opens_on_the_solved_sample_without_solving(open_page):
    app, session = open_page()
    assert figure(app, "Late rooms").endswith("of 12")
    assert session.work.shown.verdict in words(app)
    assert len(app.dataframe[0].value) == len(session.work.cases)
    assert not session.jobs


def test_a_list_of_durations_is_solved_unasked_on_a_simple_page(open_page):
    app, session = open_page(work=Work.of(Day(ROOMS, (Case("A", 60), Case("B", 90), Case("C", 120)))))
    finish(app, session)
    assert figure(app, "Overtime") == "30 min"
    assert [tab.label for tab in app.tabs] == ["Schedule", "Rooms", "Runs", "Convergence"]
    assert not app.segmented_control and "Colour by" not in [box.label for box in app.selectbox]


def test_a_changed_input_marks_the_plan_until_it_is_solved_again(open_page):
    app, session = open_page(work=solved())
    app.text_input("close").set_value("9:30").run()
    assert "Out of date" in words(app) and figure(app, "Overtime") == "0 min"
    click(app, "Solve")
    finish(app, session)
    assert "Out of date" not in words(app) and figure(app, "Overtime") == "1 h"


@pytest.mark.parametrize(
    ("kind", "key", "value", "cause"),
    [
        ("number_input", "pc", 1.5, "Pc, the crossover rate, must be a number from 0 to 1"),
        ("number_input", "population", 1, "The population size must be"),
        ("text_input", "close", "07:00", "must be after the opening time"),
        ("text_input", "open", "dawn", "'dawn' is not a time of day"),
    ],
)
def test_a_bad_setting_is_named_and_changes_nothing(open_page, kind, key, value, cause):
    app, session = open_page(work=solved())
    before = app.session_state[key]
    getattr(app, kind)(key).set_value(value).run()
    assert cause in words(app)
    assert session.visitor.changes == 0 and app.session_state[key] == before


def test_each_method_shows_its_own_defaults(open_page):
    app, session = open_page(work=solved())
    app.selectbox("method").set_value("paper").run()
    assert app.number_input("population").value == Settings("paper").resolved().population
    app.number_input("pc").set_value(0.35).run()
    assert session.work.settings == Settings("paper", pc=0.35)


@pytest.mark.parametrize("method", ["paper", "ga"])
def test_the_papers_methods_leave_the_rules_alone_and_list_those_that_they_break(open_page, method):
    cases = (Case("A", 120, surgeon="S"), Case("B", 120, surgeon="S"))
    app, session = open_page(work=solved(cases))
    day = session.work.day
    app.selectbox("method").set_value(method).run()
    assert "ignores surgeons with several cases" in words(app)
    assert "Remove these rules" not in [button.label for button in app.button]
    click(app, "Solve")
    finish(app, session)
    assert session.work.day == day and session.work.result.method == method
    assert "breaks your rules in 1 place" in words(app) and "green-badge" not in words(app)
    assert "Out of date" not in words(app) and "S has 2 cases at once at 08:00: A and B." in texts(app)
    assert not any("No plan can do better" in toast.value for toast in app.toast)
    app.selectbox("method").set_value("longest-first").run()
    assert "Out of date" in words(app) and "breaks your rules" in words(app)
    click(app, "Solve")
    finish(app, session)
    assert figure(app, "Overtime") == "2 h" and "paper" not in words(app)
    with pytest.raises(InputError, match="cannot honour"):
        find_plan(Work.of(day, settings=Settings(method)))


def test_a_study_does_not_build_on_a_plan_for_the_papers_model(open_page):
    app, _ = open_page("risk", paper_work())
    assert "paper's model" in app.info[0].value and [button.label for button in app.button] == ["Re-plan"]


def test_waits_resources_and_a_cases_needs_are_on_the_page(open_page):
    app, _ = open_page(work=theatre_work())
    assert "In OR 2, case B waits for the C-arm until 11:15 (3 h 15 min)." in texts(app)
    app.selectbox("case").set_value("B").run()
    assert "Assisted by S · Needs C-arm · Recovery 30 min\nWaits for the C-arm until 11:15" in texts(app)
    assert not app.segmented_control("view").set_value("resource").run().exception
    assert "Recovery beds" in app.get("plotly_chart")[0].proto.spec


def test_an_add_on_takes_needs_recovery_and_a_latest_start(open_page):
    app, session = open_page(work=theatre_work())
    click(app, "Add a case")
    labelled(app.multiselect, "Needs").select("C-arm")
    labelled(app.number_input, "Recovery").set_value(45)
    labelled(app.text_input, "Start by").set_value("14:00").run()
    click(app, "Add")
    assert session.work.cases[-1] == Case("Add-on 1", 60, needs=("C-arm",), recovery=45, latest=840)
    assert session.work.plan.starts["Add-on 1"] == 780


def test_with_every_case_deleted_the_old_plan_goes(open_page):
    app, session = open_page(work=solved().with_cases(()))
    assert not app.get("plotly_chart") and not app.metric and not session.jobs
    assert app.subheader[0].value == "The list has no cases"


def test_very_short_cases_and_needs_with_no_capacity_draw_a_warning(open_page):
    work = solved().with_cases((Case("A", 1), Case("B", 2), Case("C", 5, needs=("Laser",))))
    app, _ = open_page(work=work)
    assert "Check the duration of cases A and B: under 5 min" in words(app) and "No case waits for Laser" in words(app)
    assert not open_page(work=solved())[0].warning


def test_contradictory_rules_are_shown_and_can_be_undone(open_page):
    app, session = open_page(work=Work.of(Day(ROOMS, (Case("A", 60, pin=Pin("OR 9")),))))
    finish(app, session)
    assert "Case A is pinned to OR 9" in words(app)
    assert labelled(app.button, "Undo")


def test_closing_a_room_keeps_it_for_later(open_page):
    app, session = open_page(work=solved())
    app.number_input("rooms").set_value(1).run()
    assert list(session.work.day.room_by_name) == ["OR 1"]
    app.number_input("rooms").set_value(3).run()
    assert list(session.work.day.room_by_name) == ["OR 1", "OR 2", "OR 3"]


def test_the_papers_days_are_set_in_plain_units(open_page):
    work = Work.of(paper_day(10, 2, 1))
    app, session = open_page(work=work.with_result(solve(work.day, "list-order")))
    app.text_input("close").set_value("70").run()
    assert {room.close for room in session.work.day.rooms} == {70}


def test_a_case_is_moved_pinned_and_taken_off_without_a_mouse(open_page):
    app, session = open_page(work=solved())
    app.selectbox("case").set_value("B").run()
    labelled(app.selectbox, "Move to room").set_value("OR 1").run()
    labelled(app.selectbox, "Place").set_value("After case C").run()
    click(app, "Move")
    assert figure(app, "Overtime") == "1 h"
    app.checkbox("pin room").check().run()
    assert session.work.day.case_by_id["B"].pin == Pin("OR 1")
    click(app, "Take off the day")
    assert figure(app, "Overtime") == "0 min" and "1 taken off" in words(app)
    click(app, "Put back")
    assert figure(app, "Overtime") == "1 h"
    for _ in range(4):
        click(app, "Undo")
    assert session.work.deciding(solved=None) == solved().deciding(solved=None) and figure(app, "Overtime") == "0 min"
    click(app, "Redo")
    assert figure(app, "Overtime") == "1 h"


def test_a_move_that_breaks_a_rule_is_explained(open_page):
    app, session = open_page(work=solved())
    app.selectbox("case").set_value("C").run()
    labelled(app.selectbox, "Move to room").set_value("OR 2").run()
    click(app, "Move")
    assert "can only go in OR 1" in words(app) and session.visitor.changes == 0


def test_an_add_on_goes_where_it_costs_least(open_page):
    app, session = open_page(work=solved(CASES[1:]))
    click(app, "Add a case")
    assert labelled(app.radio, "Where it costs least").value.startswith("OR 2")
    click(app, "Add")
    assert session.work.plan.slot_by_id["Add-on 1"].room == "OR 2"


@pytest.mark.parametrize(
    ("damage", "cause"),
    [(lambda text: text[:200], "damaged"), (lambda text: text.replace(b'"format": 1', b'"format": 99', 1), "newer")],
)
def test_a_damaged_or_newer_file_changes_nothing(open_page, damage, cause):
    app, session = open_page()
    labelled(app.file_uploader, "Open saved work").upload("work.json", damage(save_work(solved()))).run()
    assert cause in words(app) and session.visitor.changes == 0


def test_a_day_with_every_case_taken_off_is_no_dead_end(open_page):
    app, session = open_page(work=solved(CASES[:1]))
    app.selectbox("case").set_value("A").run()
    click(app, "Take off the day")
    click(app, "Put back")
    assert session.work.plan_fits and len(session.work.cases) == 1


def test_a_value_that_was_entered_for_one_day_never_reaches_another(open_page):
    app, session = open_page()
    other = replace(session.work, date="2127-03-04")
    session.visitor.workspace.add(other.date, other, session.visitor.actor)
    session.open(other.date)  # as an upload does, whose callback runs before the field's
    app.number_input("turnover").set_value(5).run()
    assert session.work.setup.turnover == app.number_input("turnover").value == 30
