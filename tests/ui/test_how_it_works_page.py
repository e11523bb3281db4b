from dataclasses import replace

import pytest

from orsched import Case, Day
from orsched.analysis.teaching.example import EXAMPLE, FIGURE_1, Chromosome, small_day
from orsched.model.setup import alike_rooms
from orsched.planning.work import Work
from orsched.ui import compilation
from orsched.ui.teaching.lesson import CHAPTERS, LESSON_SETTINGS, Lesson


@pytest.fixture
def open_lesson(open_page):
    def open_(chapter="Chromosome", work=None):
        app, session = open_page("how_it_works", work)
        lesson = session.visitor.state("lesson", Lesson)
        lesson.open(chapter)
        return app.run(), session, lesson

    return open_


def click(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def words(app):
    return " ".join(element.value for element in (*app.subheader, *app.markdown))


def finish(app, session):
    for job in session.visitor.jobs.values():
        job.wait()
    assert not app.run().exception


def test_editing_the_chromosome_changes_the_cost(open_lesson):
    app, _, lesson = open_lesson()
    assert "weighted cost 159" in words(app)
    click(app, "2")
    click(app, "1")
    assert "weighted cost 74" in words(app)  # cases 8, 2, 4 and 9 cost 12 + 33 + 27 + 2
    click(app, "5")
    click(app, "OR 3")
    assert app.text_input("typed chromosome").value == "1 8 2 3 4 6 7 9 5 | 3 5"
    app.text_input("typed chromosome").set_value("1 2 3").run()
    assert "11 numbers" in app.error[0].value and str(lesson.own.chromosome) == "1 8 2 3 4 6 7 9 5 | 3 5"


@pytest.mark.parametrize(
    ("day", "changes"),
    [
        (small_day([(1, 0), (1, 0)], rooms=1, closing=9), {"population": 2, "pc": 0, "pm": 0, "iterations": 1}),
        (small_day([(3, 1.5), (4, 2), (5, 1)], rooms=5, closing=2), {"population": 20, "pc": 1, "pm": 0.1}),
    ],
)
def test_every_frame_shows_on_odd_lists_and_back_retraces_them(open_lesson, day, changes):
    app, session, lesson = open_lesson(CHAPTERS[0])
    lesson.restart(day, replace(LESSON_SETTINGS, **changes))
    seen = []
    while lesson.chapter != CHAPTERS[-1] or lesson.frame + 1 < lesson.frames:
        assert not app.run().exception and app.subheader
        seen.append((lesson.chapter, lesson.frame))
        lesson.forward()
    assert tuple(dict(seen)) == CHAPTERS and not any(job.error for job in session.visitor.jobs.values())
    for place in reversed(seen):
        lesson.back()
        assert (lesson.chapter, lesson.frame) == place


def test_covert_is_explained_on_the_students_chromosome_before_a_child_needs_it(open_lesson):
    app, _, lesson = open_lesson("COVERT")
    assert "cost over time" in words(app) and CHAPTERS.index("COVERT") < CHAPTERS.index("Roulette")
    lesson.frame = 7
    assert "The cost falls from 159 to **54**" in words(app.run())
    app.selectbox("child").set_value("C1").run()
    assert "Before COVERT: weighted cost 198" in words(app)


def test_scrubbing_a_run(open_lesson):
    app, session, lesson = open_lesson("Whole run")
    finish(app, session)
    assert "a cost of **48**. The proven optimum is **37**, so it stopped **11 (30%) above**" in words(app)
    assert "over 95% of the population" in words(app)
    app.slider("scrub").set_value(1).run()
    assert "The best plan: weighted cost 62" in words(app) and app.metric[-1].value == "25%"
    app.slider("scrub").set_value(3).run()
    click(app, "Step through this generation")
    assert (lesson.chapter, lesson.generation_number) == ("Roulette", 3)


def test_the_list_on_the_plan_page_can_be_taught(open_lesson):
    day = Day(alike_rooms(1, 480, 600), [Case("A", 90, 2), Case("B", 60, 3)], turnover=10)
    app, _, lesson = open_lesson(work=Work.of(day))
    app.session_state["example"] = True
    app.run()
    app.session_state["example"] = True
    click(app, "Use the list on the Plan page")
    assert "weighted cost 120" in words(app)  # B ends 40 minutes late
    app.session_state["example"] = True
    click(app, "Back to the paper's example")
    assert (lesson.day, lesson.own.chromosome) == (EXAMPLE, FIGURE_1)


def test_beating_the_solver(open_lesson):
    app, session, lesson = open_lesson("Beat the solver")
    lesson.restart(small_day([(2, 1), (2, 5)], rooms=1, closing=1), LESSON_SETTINGS)
    finish(app.run(), session)
    assert "Your plan costs **16**. The proven optimum is **8**: 8 to go." in words(app)
    lesson.attempt.set(Chromosome((2, 1), ()))
    app.toggle("reveal").set_value(True).run()
    assert "That is the proven optimum" in words(app) and "The solver's plan: weighted cost 8" in words(app)


def test_a_chapter_waits_only_for_its_own_kernels(open_lesson, monkeypatch):
    app, session, lesson = open_lesson("The problem")
    compiled = set()
    monkeypatch.setattr(compilation, "finished", lambda *packages: bool(packages) and compiled >= set(packages))
    assert "In list order: weighted cost 73" in words(app.run())  # cases 3 and 6 cost 9 x 5 + 7 x 4
    lesson.open("Crossover")
    assert app.run().button[-1].label == "Stop"
    click(app, "Next")
    assert lesson.chapter == "Mutation" and "trace" not in vars(lesson)
    compiled.add("paper")
    finish(app, session)
    assert "Mutation 1 of 2" in words(app)
    lesson.open("Whole run")
    assert "It ended at a cost of **48**." in words(app.run()) and "optimum is" not in words(app)
    lesson.open("The tuned method")
    assert not app.run().subheader
