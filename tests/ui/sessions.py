"""A tab's session without a browser."""

from dataclasses import replace
from functools import partial

from orsched.application.hospital import day_rules
from orsched.application.undo import revise
from orsched.ui.session import Session
from orsched.ui.shell import opening_work
from orsched.ui.surgery_list import loading
from orsched.ui.surgery_list.state import lists_of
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


def awaits_only_confirmation(session):
    """Whether a file is held for review for no other reason than that its layout is new."""
    if (upload := lists_of(session).pending) is None or upload.questions or not upload.has_new_layout:
        return False
    return not upload.under(replace(upload.setup, layouts=upload.source.confirmed_setup().layouts)).needs_review()


def receive(session, name, content):
    """Drop a file, and confirm its layout."""
    loading.receive(session, name, content)
    if awaits_only_confirmation(session):
        loading.load(session, lists_of(session).pending)
