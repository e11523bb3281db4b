"""Making a file, a sample or a generated day the session's list."""

from dataclasses import replace

from orsched.generated.samples import SAMPLES
from orsched.intake.assembly import assemble, named_rooms, room_notes, rooms_to_fit
from orsched.intake.choices import UnsettledError
from orsched.intake.documents import day_from_json
from orsched.intake.grids.files import Book, open_file
from orsched.intake.presets import Presets
from orsched.intake.resources import capacity_notes
from orsched.intake.surgery_list import SurgeryList
from orsched.model import Day, InputError
from orsched.model import setup as setups
from orsched.model.words import count
from orsched.planning import work_file
from orsched.planning.work import Work
from orsched.ui.session import Session
from orsched.ui.surgery_list.state import Origin, keep_setup, lists_of, origin_of, own_presets, presets_for
from orsched.ui.surgery_list.upload import Upload

PLAN_PAGE, LIST_PAGE = "pages/plan.py", "pages/surgery_list.py"
_REMARKS_ANNOUNCED = 2


def receive(session: Session, name: str, content: bytes) -> None:
    """Load the file if it is clean, and otherwise hold it for review. A file that is no list changes nothing."""
    try:
        _receive(session, name, content)
    except InputError as error:
        raise InputError(f"{name} was not loaded. {error}") from None


def _receive(session: Session, name: str, content: bytes) -> None:
    opened: Book | dict[str, object]
    try:
        opened, encoding = open_file(content), None
    except UnsettledError:
        # Any bytes are Latin-1, and the review shows the result beside the choice of encoding.
        opened, encoding = open_file(content, "latin-1"), "latin-1"
    if isinstance(opened, Book):
        upload = Upload.of(name, content, opened, own_presets(session))
        if (
            len(upload.source.table.headers) < 2
            and not upload.source.table.header_row
            and len(upload.source.table.rows) < 2
        ):
            raise InputError("It holds no table of cases.")
        offer(session, upload.choosing(encoding=encoding) if encoding else upload, review=bool(encoding))
    elif opened.get("kind") == work_file.KIND:
        _commit(session, work_file.open_work(content), None)
    elif opened.get("kind") == setups.KIND:
        session.commit(replace(session.work, setup=setups.Setup.from_dict(opened)), "Open a set-up")
        keep_setup(session)
        session.news.append("That was a set-up. It applies to this list and to the next that you load.")
    else:
        load_day(session, day_from_json(opened), name)


def offer(session: Session, upload: Upload, review: bool = False) -> None:
    if review or upload.needs_review():
        lists = lists_of(session)
        lists.pending, lists.next_page = upload, LIST_PAGE
    else:
        load(session, upload)


def change_date(session: Session, upload: Upload, date: str) -> None:
    """A date that was open before comes back as it was left, with its edits and its plan."""
    if date not in upload.shelf:
        offer(session, replace(upload.under(presets_for(session, upload)), wanted_date=date))
    elif date != session.work.date:
        work, origin = upload.shelf[date]
        _commit(session, work, origin, f"Back to {date}, as you left it.")


def load(session: Session, upload: Upload) -> None:
    source, reading, remarks = upload.source, upload.reading, [note.text for note in upload.notes()]
    presets = replace(source.presets, columns=source.column_choices())
    fitted = presets
    if not (presets.rooms or presets.overrides.rooms or named_rooms(reading.cases)):
        rooms = rooms_to_fit(reading.cases, presets.turnover)
        fitted = presets.overriding(rooms=rooms)
        remarks.append(f"The list names no rooms, so it was given the {count(rooms, 'room')} that it about fills.")
    if reading.plain_units:
        fitted = Presets().overriding(
            rooms=None if named_rooms(reading.cases) else fitted.overrides.rooms or len(presets.rooms)
        )
    work = Work(reading.cases, assemble(reading, fitted), reading.date, upload.title).following(session.work)
    remarks += [note.text for note in room_notes(work.day)]
    remarks += [note.text for note in capacity_notes(work.setup, work.cases)]
    account = source.account(reading)
    # Capacities now belong to the set-up, where the Rules page changes them.
    if source.choices.capacities or source.choices.recovery_beds is not None:
        settled = replace(source.choices, capacities={}, recovery_beds=None)
        upload = replace(upload, presets=presets, source=SurgeryList(source.book, settled, presets))
    _commit(session, work, Origin(work.setup, upload.sample, upload, tuple(remarks), account))
    if not upload.sample:
        lists_of(session).presets = presets


def load_sample_named(session: Session, name: str) -> None:
    sample = SAMPLES[name]
    content = sample.path.read_bytes()
    opened = open_file(content)
    if isinstance(opened, Book):
        load(session, Upload.of(sample.title, content, opened, sample.presets(), sample=True))
    else:
        load_day(session, day_from_json(opened), sample.title)


def load_day(session: Session, day: Day, title: str) -> None:
    """A day that brings its own rooms and rules, which the next list does not inherit."""
    work = Work.of(day, title).following(session.work)
    _commit(session, work, Origin(work.setup, sample=True))


def _commit(session: Session, work: Work, origin: Origin | None, news: str = "") -> None:
    lists = lists_of(session)
    lists.presets = own_presets(session)
    if (left := origin_of(session)) and left.upload and session.work.date:
        # The presets have now learnt from this set-up, and must not learn the same again on coming back.
        left.upload.shelf[session.work.date] = (session.work, replace(left, setup=session.work.setup))
    session.commit(work, f"Load {work.title or 'the list'}")
    if origin:
        lists.remember(work.title, work.date, origin)
    else:
        lists.origins.pop((work.title, work.date), None)
    lists.pending, lists.next_page = None, PLAN_PAGE
    session.news.append(news or f"Loaded {count(len(work.cases), 'case')}.")
    session.news += origin.remarks[-_REMARKS_ANNOUNCED:] if origin and not news else ()
