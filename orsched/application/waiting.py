"""A waiting list's weeks with no workspace around them, for the command line and notebooks."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

from orsched.model.fields import as_choice
from orsched.model.horizon import WaitingCase
from orsched.model.setup import Setup
from orsched.model.words import listing
from orsched.planning.weeks.draft import Draft
from orsched.planning.weeks.outlook import Outlook
from orsched.planning.weeks.state import WaitingList, WeeksSettings
from orsched.planning.weeks.urgency import SCHEMES, days_by_scheme, likeliest_days


def empty_draft(
    cases: Sequence[WaitingCase], setup: Setup, scheme: str | None, days_allowed: Mapping[str, int], **given: Any
) -> tuple[Draft, list[str]]:
    """A draft in which every case still waits, and notes on what was assumed.

    `given` has fields of `WeeksSettings`, where None stands for the default.
    """
    classes = dict.fromkeys(case.priority for case in cases if case.priority)
    by_scheme = (
        days_by_scheme(classes, as_choice(scheme, "The scheme", list(SCHEMES))) if scheme else likeliest_days(classes)
    )
    chosen = {name: value for name, value in given.items() if value is not None}
    terms = WeeksSettings(days_allowed={**by_scheme, **days_allowed}, **chosen)
    # An outlook plans no date before tomorrow, but a script may look at past weeks.
    today = datetime.date.fromisoformat(terms.first) - datetime.timedelta(1) if terms.first else datetime.date.today()
    outlook = Outlook(WaitingList(tuple(cases)), terms, setup, {}, today)
    allowed = [f"{name} {days}" for name, days in terms.days_allowed.items() if name in classes]
    wards = {case.ward for case in cases}
    lists = {
        "Days from listing until due": allowed,
        "Classes with no due date": outlook.classes_never_due,
        "Not in the list": [*(name for name in days_allowed if name not in classes), *(terms.beds.keys() - wards)],
        "Left out, for a date given outside these weeks": [case.id for case in cases if case.id not in outlook.entries],
        "Assumed, as no set-up says": outlook.guesses,
    }
    return Draft(outlook, {}), [f"{title}: {listing(names)}." for title, names in lists.items() if names]
