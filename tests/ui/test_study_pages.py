import pytest

from orsched import Case, Day, Pin, solve
from orsched.model.facilities import Resource
from orsched.model.setup import alike_rooms
from orsched.planning.work import Work
from orsched.solvers import Settings
from orsched.ui.what_if import scenarios
from tests.ui.sessions import commit


def solved(day):
    return Work.of(day).with_result(solve(day, iterations=1))


def five_cases(rooms=2, **first):
    """Two fill a room exactly."""
    cases = [Case("0", 240, **first), *(Case(str(at), 240) for at in range(1, 5))]
    return solved(Day(alike_rooms(rooms, 480, 960), cases))


def named(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def text(app):
    elements = (*app.markdown, *app.caption, *app.warning, *app.error, *app.info)
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


class Page:
    """AppTest forgets the open tab at each run, so it is set again."""

    def __init__(self, opened, tab=None):
        self.app, self.session = opened
        self.tab = tab
        self.run()

    def run(self):
        for _ in range(2):
            if self.tab:
                self.app.session_state["what-if tab"] = self.tab
            self.app.run()
            assert not self.app.exception
            for job in list(self.session.jobs.values()):
                job.wait()
        return text(self.app)

    def click(self, label):
        named(self.app.button, label).click()
        return self.run()

    def set(self, kind, label, value):
        named(getattr(self.app, kind), label).set_value(value)
        return self.run()


@pytest.fixture(autouse=True)
def brief_solves(monkeypatch):
    monkeypatch.setattr(scenarios.Basis, "settings", Settings(iterations=1))


def test_the_grid_recommends_and_its_scenario_can_be_adopted_and_undone(open_page):
    page = Page(open_page("risk", five_cases(3)))
    page.set("number_input", "Coefficient of variation", 0.0)
    page.app.switch_page("pages/what_if.py")
    page.run()
    page.set("multiselect", "Closing times", [960])
    assert "Open 2 rooms until 16:00: staffing costs 23,000 with 4 h of overtime" in page.click("Plan scenarios")
    assert "Out of date" not in page.click("Adopt")
    assert (page.session.work.setup.closed, page.session.work.result.overtime_minutes) == (("OR 3",), 240)
    assert "Keep 3 rooms until 16:00" in page.set("number_input", "Overtime multiple", 3.0)
    page.session.undo()
    assert page.session.work.setup.closed == ()


def test_a_grid_for_an_older_list_cannot_be_adopted(open_page):
    page = Page(open_page("what_if", five_cases()))
    page.set("multiselect", "Closing times", [960])
    page.click("Plan scenarios")
    commit(page.session, page.session.work.with_cases(page.session.work.cases[1:]), "Delete a case")
    assert "Out of date" in page.run()
    assert named(page.app.button, "Adopt").disabled


def test_the_bottleneck_is_named_and_can_be_adopted(open_page, monkeypatch):
    monkeypatch.setattr(scenarios.Basis, "settings", Settings("longest-first"))
    cases = [Case(name, 300, needs=("C-arm",)) for name in "AB"]
    day = Day(alike_rooms(2, 480, 960), cases, resources=[Resource("C-arm")])
    page = Page(open_page("what_if", Work.of(day, "Tuesday")), "What is the bottleneck?")
    shown = page.click("Find the bottleneck")
    assert "One more C-arm would save most: all 2 h of overtime (2 h 01 min less expected)." in shown
    assert "Tuesday" in shown
    page.click("Adopt")
    work = page.session.work
    assert (work.setup.resources, work.plan_fits, work.result.cost) == ((Resource("C-arm", 2),), True, 0)


def test_closing_a_room_that_a_pin_needs_gives_the_reason(open_page):
    page = Page(open_page("what_if", five_cases(pin=Pin("OR 2"))), "Try a change")
    assert named(page.app.button, "Try it").disabled
    page.set("selectbox", "Close a room", "OR 2")
    assert "Case 0 is pinned to OR 2, which is not an open room" in page.click("Try it")


def test_a_kept_change_is_compared_with_the_current_plan(open_page):
    page = Page(open_page("what_if", five_cases()), "Try a change")
    page.set("selectbox", "Close a room", "OR 2")
    assert "OR 2 closed: 8 h more overtime" in page.click("Try it")
    named(page.app.text_input, "Name of the scenario").set_value("*Flood*")
    page.click("Keep for comparing")
    page.tab = "Compare"
    assert "*Flood*, against Current plan: 8 h more overtime" in page.run()
    figures, moved = (table.value for table in page.app.dataframe)
    assert list(figures["Overtime"]) == ["4 h", "12 h"]
    assert len(moved) >= len(page.session.work.plan.by_room["OR 2"])
    assert "keep one first" in page.click("Remove")


def test_adopting_a_postponement_takes_the_case_off(open_page):
    day = Day(alike_rooms(1, 480, 960), [Case("short", 30), Case("long", 400), Case("middle", 150)])
    page = Page(open_page("what_if", solved(day)), "Postpone a case")
    assert "Postponing case middle would save most: 1 h 40 min less overtime" in page.click("Rank the cases")
    page.click("Adopt")
    assert [case.id for case in page.session.work.taken_off] == ["middle"]
    assert named(page.app.button, "Rank the cases").disabled


def test_risk_follows_the_assumptions(open_page):
    cases = [Case("steady", 200, 9, cv=0), Case("unsure", 200, 1, cv=1)]
    day = Day(alike_rooms(1, 480, 960), cases[::-1])
    page = Page(open_page("risk", Work.of(day).with_result(solve(day, "list-order"))))
    assert "or the list's own for 2 cases" in page.run()
    assert "No case starts before its planned time" in page.set(
        "selectbox", "If its room and surgeon are ready, a case", False
    )


def test_a_sweep_is_estimated_refused_when_too_large_and_adopted_in_one_click(open_page):
    page = Page(open_page("solver_settings", five_cases(surgeon="S", earliest=600)))
    page.set("selectbox", "Method", "ga")
    assert "20 runs: about" in page.run()
    assert "The sweep leaves those rules out" in page.run()
    assert "the limit is 1,000" in page.set(
        "text_input", "Values of Population size", ",".join(map(str, range(2, 300)))
    )
    assert "must be numbers" in page.set("text_input", "Values of Population size", "many")
    page.set("text_input", "Values of Population size", "20, 40")
    assert "Every run ended at the optimum" in page.click("Run the sweep")
    page.click("Population size 40")
    assert page.session.work.settings == Settings("ga", population=40)


def test_the_opening_sweep_shows_an_effect_and_a_hard_day_is_offered_for_memetic(open_page):
    page = Page(open_page("solver_settings"))
    page.click("Run the sweep")
    assert "Worse" in list(page.app.dataframe[0].value["Against the best"])
    page.click("Load a hard day")
    assert page.session.work.title == "A hard day" and not page.app.dataframe
    assert named(page.app.selectbox, "Method").value == "memetic"


@pytest.mark.parametrize("name", ["what_if", "risk", "solver_settings"])
def test_a_day_with_no_cases_breaks_no_page(open_page, name):
    page = Page(open_page(name, solved(Day(alike_rooms(1, 480, 960), []))))
    if name == "risk":
        page.set("segmented_control", "Plan", "practical")
    else:
        page.click({"what_if": "Plan scenarios", "solver_settings": "Run the sweep"}[name])
    assert not page.app.error
