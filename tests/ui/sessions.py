"""A tab's session without a browser."""

from functools import partial

from orsched.application.hospital import day_rules
from orsched.application.undo import revise
from orsched.ui.session import Session
from orsched.ui.shell import opening_work
from orsched.ui.visitors import Visitor


def session_on(work=None):
    """With this work, or the opening one, as its sample."""
    return Session(Visitor(work or opening_work()))


def commit(session, work, label):
    """As an edit in a table does."""
    session.do(revise, label, session.work, work)


def keep_all(session, on=()):
    """Keep each rule that holds on the open day alone."""
    for rule in day_rules(session.visitor.workspace.hospital(), session.work):
        session.change_hospital(rule.text, partial(lambda rule, setup: rule.keep(setup, on), rule), but_this_day=True)
