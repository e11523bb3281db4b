from orsched import Case, Day, Pin, Prices
from orsched.model.setup import alike_rooms
from orsched.planning import moves
from orsched.planning.work import Work
from orsched.solvers import Settings
from orsched.ui.rules.prices import GROUPS
from orsched.ui.surgery_list import loading
from tests.planning.test_publishable import overbooked_day, solved
from tests.planning.works import both_plans, planned
from tests.ui.sessions import receive
from tests.ui.test_plan_page import figure, finish, labelled, words

QUICK = Settings(iterations=2)


def switch(app):
    return labelled(app.segmented_control, "Plan")


def on_tab(app, name="Changes"):
    app.session_state["details"] = name  # AppTest forgets the open tab at each run
    return app.run()


def test_the_sample_opens_on_the_practical_plan_with_the_other_at_hand(open_page):
    app, session = open_page()
    assert switch(app).value == "practical" and "The tightest plan" in words(app)
    assert all("expected" in label and "changes" in label for label in switch(app).options)
    practical = figure(app, "Expected overtime")
    assert practical in switch(app).options[0]
    switch(app).set_value("least-cost").run()
    assert figure(app, "Expected overtime") != practical and not session.jobs and "Out of date" not in words(app)
    assert session.work.result.cost < session.work.decisions.aside.result.cost


def test_only_a_list_with_a_booking_opens_on_the_practical_plan(open_page):
    _, session = open_page()
    for room, aim in ((None, "least-cost"), ("OR 1", "practical")):
        loading.load_generated(session, Day(alike_rooms(1, 480, 600), [Case("A", 60, booked_room=room)]), "List")
        assert session.work.settings.aim == aim


def test_a_click_takes_more_or_fewer_moves_without_solving(open_page):
    work = solved(overbooked_day())
    app, session = open_page(work=work)
    ladder = labelled(app.pills, "Moves")
    assert ladder.options == ["**0 moves:** 0 min", "**1 move:** 2 h", "**2 moves:** 3 h 30 min"] and ladder.value == 2
    ladder.set_value(1).run()
    assert figure(app, "Overtime") == "1 h 30 min" and not session.jobs and not session.work.out_of_date
    session.undo()
    assert session.work == work


def test_solve_keeps_a_move_by_hand_and_solve_afresh_does_not(open_page):
    app, session = open_page(work=moves.move(solved(overbooked_day()), "E", "OR 1").work)
    labelled(app.button, "Solve").click().run()
    finish(app, session)
    assert session.work.plan.slot_by_id["E"].room == "OR 1"
    labelled(app.button, "Solve afresh").click().run()
    finish(app, session)
    assert session.work.plan.slot_by_id["E"].room == "OR 3" and not session.work.by_hand


def test_a_list_that_does_not_show_its_turnover_is_asked_for_it(open_page):
    app, session = open_page()
    receive(session, "list.csv", b"Room,Minutes\nA,100\nA,120\n")
    session.tab.next_page = None
    finish(app.run(), session)
    assert "How long is turnover" in words(app) and session.work.day.objective == "overtime"
    labelled(app.button, "20 min").click().run()
    finish(app, session)
    assert session.work.result.day.turnover == 20 and "How long is turnover" not in words(app)


def test_a_refused_move_gives_the_best_plan_without_it(open_page):
    cases = [Case(name, 60, surgeon=f"S{name}", booked_room="OR 1", cv=0) for name in "ABC"]
    work = planned(Day(alike_rooms(2, 480, 600), cases), {"OR 1": "AB", "OR 2": "C"})
    app, session = open_page(work=work.deciding(settings=QUICK))
    assert "Move case C from OR 1 to OR 2, first, at 08:00.  \n:gray[1 h less overtime" in words(on_tab(app))
    app.toggle("calls").set_value(True)
    assert "**SC**" in words(on_tab(app))
    labelled(app.button, "Refuse").click().run()
    finish(app, session)
    assert session.work.cases[2].pin == Pin("OR 1") and session.work.plan.slot_by_id["C"].room == "OR 1"
    assert figure(app, "Overtime") == "0 min" and len(session.day.undo) == 1


def test_a_move_that_the_rules_force_cannot_be_refused(open_page):
    day = Day(alike_rooms(2, 480, 600), [Case("A", 60, booked_room="OR 1", rooms=("OR 2",))])
    app, session = open_page(work=planned(day, {"OR 2": "A"}))
    labelled(on_tab(app).button, "Refuse").click().run()
    assert "Case A cannot stay as booked" in words(app) and session.visitor.changes == 0


def test_the_risk_page_plans_for_uncertainty_by_the_same_switch(open_page):
    # Both orders end on time as listed. When durations vary, the heavy case should not wait for the unsure one.
    day = Day(alike_rooms(1, 480, 960), [Case("unsure", 200, 1, cv=1), Case("steady", 200, 9, cv=0)])
    app, session = open_page("risk", planned(day, {"OR 1": ["unsure", "steady"]}).deciding(settings=QUICK))
    switch(app).set_value("practical").run()
    finish(app, session)
    assert [slot.id for slot in session.work.plan.slots] == ["steady", "unsure"]
    app.number_input("risk cv").set_value(0.5).run()
    assert session.work.decisions.cv == 0.5 and "other settings, prices or variation" in words(app)


def test_every_price_can_be_set_on_the_rules_page(open_page):
    assert {name for own in GROUPS.values() for name, *_ in own} == set(vars(Prices()))
    app, session = open_page("rules", Work.of(both_plans().day))
    app.session_state["rules"] = "Prices"
    app.run().number_input("price further_room").set_value(77).run()
    assert session.work.setup.prices == Prices(further_room=77)
