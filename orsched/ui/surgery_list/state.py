"""What a browser knows of its files: those that its days came from, and one that awaits answers."""

from dataclasses import dataclass, field, replace

from orsched.application.hospital import day_rules
from orsched.application.loading import CaseFile
from orsched.intake.account import Account
from orsched.intake.assembly import named_rooms
from orsched.model import Day, InputError
from orsched.ui.session import Session
from orsched.ui.surgery_list.upload import Upload

_FILES_KEPT = 3


@dataclass(frozen=True)
class Origin:
    """The file that a list came from, what was assumed about it, what became of its rows, and the note on turnover."""

    upload: Upload | None = None
    remarks: tuple[str, ...] = ()
    account: Account | None = None
    turnover: str = ""


@dataclass
class Arrival:
    """One date of a file that has been read. It waits for a date, or to be merged with the `answers` so far."""

    file: CaseFile
    date: str
    upload: Upload | None = None
    answers: dict[str, str] = field(default_factory=dict)


@dataclass
class Lists:
    """`origins` is keyed by a work's title and date, so that it follows undo.

    `untaken` has the number of cases on each date of the `latest` file that has yet to be loaded.
    """

    origins: dict[tuple[str, str | None], Origin] = field(default_factory=dict)
    pending: Upload | None = None
    arrival: Arrival | None = None
    latest: Upload | None = None
    untaken: dict[str, int] = field(default_factory=dict)
    all_days: tuple[object, dict[str, Day | InputError]] = (None, {})

    def remember(self, title: str, date: str | None, origin: Origin) -> None:
        self.origins.pop((title, date), None)
        self.origins[title, date] = origin
        held = [(key, old, old.upload) for key, old in self.origins.items() if old.upload]
        recent = list(dict.fromkeys(id(upload.content) for _, _, upload in reversed(held)))[:_FILES_KEPT]
        self.origins |= {
            key: replace(old, upload=None) for key, old, upload in held if id(upload.content) not in recent
        }


def lists_of(session: Session) -> Lists:
    return session.visitor.state("lists", Lists)


def origin_of(session: Session) -> Origin:
    """Empty for a day that this browser did not load from a list."""
    return lists_of(session).origins.get((session.work.title, session.work.date), Origin())


def file_days(session: Session) -> dict[str, Day | InputError]:
    """Every date of the open day's file, if it has several, with that day's rules but for its blocks and absences."""
    lists, upload, work = lists_of(session), origin_of(session).upload, session.work
    if upload is None or len(upload.dates) < 2:
        return {}
    setup = work.setup
    if not upload.sample:
        setup = session.visitor.workspace.hospital()
        for rule in day_rules(setup, work):
            setup = setup if rule.of_one_day else rule.keep(setup, ())
        setup = setup if setup.rooms or named_rooms(work.cases) else replace(setup, rooms=work.setup.open_rooms)
    if lists.all_days[0] != (upload.source, setup):
        days = CaseFile(upload.title, upload.under(setup).source).load_all(ask=False)
        lists.all_days = (
            (upload.source, setup),
            {date: one if isinstance(one, InputError) else one.work.day for date, one in days.items()},
        )
    return lists.all_days[1]
