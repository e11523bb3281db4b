import threading

from orsched.analysis.experiment.trial import MethodRun, Trial
from orsched.ui.experiment import launch


def won_on_two_rooms(task, stop):
    paper, ga = MethodRun(10 if task.rooms == 2 else 12, 1, 50), MethodRun(11, 1, 100)
    return Trial(task.cases, task.rooms, task.settings.seed, paper, ga, MethodRun(20, 1, 50), 10, 10, 10, 5, 2, 30, 1)


def click(app, label):
    next(button for button in app.button if button.label == label).click().run()


def test_the_counter_example_shows_before_any_run(open_page):
    app, _ = open_page("experiment")
    assert app.table[0].value.to_numpy().tolist() == [["LB_M", 10, 1, 1], ["LB_F", 10, 1, 1]]


def test_results_stand_beside_the_papers_and_go_out_of_date(open_page, monkeypatch):
    monkeypatch.setattr(launch, "run_trial", won_on_two_rooms)
    app, session = open_page("experiment")
    click(app, "Quick run")
    session.visitor.jobs[launch.JOB].wait()
    assert [figure.value for figure in app.run().metric] == ["92.5%", "33.3%", "100.0%"]
    assert app.table[0].value.iloc[-1]["Equal time"] == "12 / 0 / 24" and not app.warning
    app.session_state["experiment settings"] = True
    app.run().number_input("paper pc").set_value(0.1).run()
    assert "Out of date" in app.warning[0].value


def test_stop_keeps_the_days_done(open_page, monkeypatch):
    def stalls_after_three(task, stop):
        if task.cases > 10:
            stop.wait()
        return won_on_two_rooms(task, stop)

    monkeypatch.setattr(launch, "run_trial", stalls_after_three)
    app, session = open_page("experiment")
    click(app, "Full run")
    job = session.visitor.jobs[launch.JOB]
    while job.running and len(job.partial or ()) < 3:
        threading.Event().wait(0.01)
    click(app, "Stop")
    job.wait()
    assert any("Stopped after" in caption.value for caption in app.run().caption)
    assert len(app.table[0].value) == 3 + 1
