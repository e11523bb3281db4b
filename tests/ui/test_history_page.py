import json
from pathlib import Path

import pytest

from orsched import Case, Day, solve
from orsched.model.setup import alike_rooms
from orsched.planning.work import Work
from orsched.solvers import Settings
from orsched.ui.history import cases, source
from tests.ui.sessions import receive

SAVED = (Path(__file__).parents[1] / "durations" / "durations_version_1.json").read_bytes()
LIST = b"Case,Procedure,Duration,Room\nA,Hip replacement,100,OR 1\n"


def past(header="Procedure,Booked minutes,Actual minutes", lead=lambda at: ""):
    return "\n".join([header, *(f"{lead(at)}Hip replacement,100,{141 + at % 19}" for at in range(57))]).encode()


class Page:
    def __init__(self, opened):
        self.app, self.session = opened

    def run(self, tab=None):
        for job in [*self.session.visitor.jobs.values(), *self.session.jobs.values()]:
            job.wait()
        if tab:
            self.app.session_state["history tab"] = tab
        app = self.app.run()
        assert not app.exception
        elements = (*app.markdown, *app.caption, *app.success, *app.warning, *app.error, *app.info)
        return " ".join(element.value for element in elements).replace("\\", "")

    def drop(self, content):
        self.app.file_uploader[0].set_value(("past.csv", content, "text/csv")).run()
        return self.run()

    def click(self, label):
        next(button for button in self.app.button if button.label.replace("\\", "").startswith(label)).click().run()
        return self.run()


@pytest.fixture
def page(open_page):
    day = Day(alike_rooms(1, 480, 600), [Case("A", 100, procedure="Hip replacement")], date="2026-01-13")
    work = Work.of(day, settings=Settings("list-order"))
    return Page(open_page("history", work.with_result(solve(day, "list-order", prove=False))))


def test_learning_changes_nothing_until_it_is_taken_and_then_holds_for_the_next_list(page):
    assert "closer" in page.drop(past()) and page.session.work.setup.durations is None
    page.click("Plan with learnt durations")
    assert page.session.work.plan_fits and page.session.work.result.overtime_minutes == 30
    receive(page.session, "list.csv", LIST)
    assert page.session.work.day.cases[0].duration == 150


def test_the_sample_says_that_it_is_generated_and_does_not_reach_her_list(page):
    assert "The sample is generated" in page.click("Try the generated sample")
    page.click("Set the turnover to 33 min")
    page.click("Start the rooms at 08:08")
    page.click("Plan with learnt durations")
    day = page.session.work.day
    assert (day.turnover, day.rooms[0].open, day.cases[0].booked_duration) == (33, 488, 100)
    receive(page.session, "list.csv", LIST)
    assert page.session.work.day.cases[0].booked_duration is None


def test_a_doubt_is_asked_and_the_day_being_planned_is_left_out(page):
    header = "Date,Procedure,Booked minutes,Actual minutes"
    assert "ambiguous" in page.drop(past(header, lambda at: f"0{1 + at % 3}/01/2026,"))
    assert "Learnt from 57 cases" in page.click("Day first")
    assert "19 on the day being planned" in page.drop(past(header, lambda at: f"2026-01-{11 + at % 3},"))
    assert "needs the date and the room" in page.run("Replay past days")


def test_a_column_can_be_chosen(page):
    assert "No actual minutes were found" in page.drop(past("Procedure,Booked minutes,Xyz"))
    next(box for box in page.app.selectbox if box.label == "Actual minutes").set_value("Xyz").run()
    assert "closer" in page.run()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SAVED[:200], "was not loaded"),
        (json.dumps(json.loads(SAVED) | {"format": 2}).encode(), "newer orsched"),
        (b"%PDF", "Nothing was learnt"),
        (b"Procedure,Actual minutes\nHip,90\n", "too few to learn from"),
    ],
)
def test_a_bad_file_gets_a_message_and_changes_nothing(page, content, message):
    before = page.session.work
    page.app.file_uploader[0].set_value(("past.csv", content, "text/csv")).run()
    assert message in " ".join(error.value for error in page.app.error) + page.run() and page.session.work is before


def test_saved_durations_are_used_and_can_be_overruled_in_the_table(page):
    source._receive(page.session, source.HistoryFile("durations.json", SAVED))
    (row,) = cases._rows(work := page.session.work)
    assert (row["Booked (min)"], row["Learnt (min)"], row["Evidence"]) == (100, 135, "34 like it took 118")
    overruled = cases._with_rows(work, [row | {"Yours (min)": 110}])
    assert overruled.day.cases[0].duration == 110 and cases._with_rows(overruled, [row]).day == work.day


def test_it_says_how_many_cases_the_history_knows_and_leaves_an_unlike_list_alone(page):
    assert "The history knows 1 of 1 case." in page.drop(past())
    assert "knows 0 of 1 case. The list is unlike it" in page.drop(past().replace(b"Hip replacement", b"Lobectomy"))
    page.click("Plan with learnt durations")
    assert page.session.work.setup.learnt and page.session.work.day.cases[0].duration == 100


def test_the_replay_has_its_caveat_beside_the_saving(page):
    page.drop(past("Date,Room,Procedure,Booked minutes,Actual minutes", lambda at: f"2025-12-{13 + at // 15},OR 1,"))
    page.run("Replay past days")
    page.app.session_state["history tab"] = "Replay past days"
    page.click("Replay")
    page.run("Replay past days")
    (line,) = [one.value.replace("\\", "") for one in page.app.markdown if "the booking has" in one.value]
    assert "the saving is overstated" in line
