from orsched.ui.weeks.desk import store_of


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def test_the_sample_is_filled_and_that_is_undone_with_nothing_kept(open_page):
    app, session = open_page("weeks")
    press(app, "Try the generated sample")
    app.number_input("weeks").set_value(1).run()
    session.visitor.state("choices", dict)["weeks iterations"] = 1
    before = app.metric[0].value
    press(app, "Fill the sessions")
    session.visitor.jobs["allocate"].wait()
    treated = app.run().metric[0].value
    assert treated != before and treated.startswith(f"{store_of(session).draft().figures.treated} of ")
    press(app, "Undo")
    assert app.metric[0].value == before and not session.visitor.workspace.dates()
