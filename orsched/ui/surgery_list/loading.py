"""Taking a file, a sample or a generated day: as a new day, as a later export of one, or as the sample."""

from collections.abc import Sequence
from dataclasses import replace

from orsched.application.commands import replace_work, set_setup
from orsched.application.hospital import usual_setup
from orsched.application.loading import CaseFile, Loaded, work_in
from orsched.application.merging import merge_export, preview_merge
from orsched.application.three_way import merged
from orsched.generated.samples import SAMPLES
from orsched.intake.assembly import named_rooms, rooms_to_fit
from orsched.intake.choices import UnsettledError
from orsched.intake.grids.files import Book, open_file, open_with_notes
from orsched.intake.guesses import TURNOVER
from orsched.intake.hl7.replies import Verdict
from orsched.intake.overrides import Overrides
from orsched.intake.surgery_list import SurgeryList
from orsched.model import Day, InputError
from orsched.model import setup as setups
from orsched.model.setup import Setup
from orsched.model.words import count, date_text, listing
from orsched.planning.work import Work
from orsched.planning.work_file import open_work
from orsched.ui.session import Session
from orsched.ui.surgery_list.state import Arrival, Origin, lists_of
from orsched.ui.surgery_list.upload import Upload
from orsched.ui.visitors import SAMPLE
from orsched.workspace import UNDATED
from orsched.workspace.feed_messages import take_message
from orsched.workspace.importing import earlier_setups, import_day

PLAN_PAGE, LIST_PAGE = "pages/plan.py", "pages/surgery_list.py"
_REMARKS_ANNOUNCED = 2


def receive(session: Session, name: str, content: bytes) -> None:
    """Load the file if it is clean, and otherwise hold it for review. A file that is no list changes nothing."""
    try:
        _receive(session, name, content)
    except InputError as error:
        raise InputError(f"{name} was not loaded. {error}") from None


def receive_saved_work(session: Session, name: str, content: bytes) -> None:
    _arrive_whole(session, name, open_work(content))


def _receive(session: Session, name: str, content: bytes) -> None:
    opened: Book | dict[str, object]
    try:
        (opened, notes), encoding = open_with_notes(content), None
    except UnsettledError:
        # Any bytes are Latin-1, and the review shows the result beside the choice of encoding.
        (opened, notes), encoding = open_with_notes(content, "latin-1"), "latin-1"
    if isinstance(opened, Book) and opened.is_hl7:
        take_messages(session, name, opened.messages)
    elif isinstance(opened, Book):
        upload = Upload.of(name, content, opened, session.visitor.workspace.hospital())
        table = upload.source.table
        if len(table.headers) < 2 and not table.header_row and len(table.rows) < 2:
            raise InputError("It holds no table of cases.")
        offer(session, upload.choosing(encoding=encoding) if encoding else upload, review=bool(encoding))
    elif opened.get("kind") == setups.KIND:
        take_setup(session, Setup.from_dict(opened))
    else:
        _arrive_whole(session, name, work_in(opened, name))
        session.errors += [note.text for note in notes]  # which, unlike news, stay in view


def take_messages(session: Session, name: str, messages: Sequence[bytes]) -> None:
    """One by one, as the listener would: a few messages are no export, and take no other case off."""
    workspace, actor = session.visitor.workspace, session.visitor.actor
    before = {date: workspace.versions(date).day for date in workspace.dates()}
    outcomes = [take_message(workspace, message, "an uploaded file", actor) for message in messages]
    changed = [date for date in workspace.dates() if workspace.versions(date).day != before.get(date)]
    refusals = [text for verdict, text in outcomes if verdict is not Verdict.ACCEPTED]
    session.visitor.changes += 1
    if changed:
        session.open(next((date for date in changed if date >= session.now().date().isoformat()), changed[-1]))
        session.tab.next_page = PLAN_PAGE
    taken = count(len(outcomes) - len(refusals), "message")
    session.news.append(f"Took {taken} of {name}, which changed {count(len(changed), 'day')}.")
    if refusals:
        session.errors.append(f"Refused {count(len(refusals), 'message')}, which the Days page lists. {refusals[0]}")


def take_setup(session: Session, setup: Setup) -> None:
    """For the open day and those to come. What it lacks of durations, weekly rules and reading stays."""

    def taken(hospital: Setup) -> Setup:
        own = setup.with_calendar(setup.calendar or hospital.calendar)
        generated = setup.durations and setup.durations.generated
        learnt = hospital if generated or not setup.durations else setup
        own = replace(own, time_zone=own.time_zone or hospital.time_zone, layouts={**hospital.layouts, **own.layouts})
        own = replace(own, hl7=hospital.hl7) if own.hl7 == Setup().hl7 else own
        return replace(own, durations=learnt.durations, use_durations=learnt.use_durations)

    own = setup if session.on_sample or setup.plain_units else taken(session.visitor.workspace.hospital())
    edit = session.do(set_setup, "Open a set-up", usual_setup(own, session.work))
    if not setup.plain_units:
        session.extend_to_hospital(edit, taken)
    session.news.append(
        "Opened the set-up. It holds for this day" + " and the days to come" * (not setup.plain_units) + "."
    )


def offer(session: Session, upload: Upload, review: bool = False) -> None:
    if review or upload.needs_review():
        lists_of(session).pending, lists_of(session).arrival, session.tab.next_page = upload, None, LIST_PAGE
    else:
        load(session, upload)


def load(session: Session, upload: Upload) -> None:
    """A list that has been read. The hospital's set-up keeps the answers that were given about it."""
    lists, source = lists_of(session), upload.source
    answered = source.confirmed_setup()
    file = _file_of(upload, answered)
    if not upload.sample and not upload.reading.plain_units:
        workspace = session.visitor.workspace
        workspace.change_hospital(
            session.visitor.actor,
            f"Remember how {upload.title} was read",
            lambda hospital: merged(upload.setup, hospital, answered, lambda path, ours, theirs: theirs),
            but=workspace.dates(),
        )
        if lists.latest is None or lists.latest.content is not upload.content:
            lists.untaken = dict(upload.dates) if len(upload.dates) > 1 else {}
    # Capacities now belong to the set-up, where the Rules page changes them.
    settled = replace(source.choices, capacities={}, recovery_beds=None)
    upload = replace(
        upload, setup=answered, source=SurgeryList(source.book, settled, answered), wanted_date=upload.date
    )
    lists.pending = None
    if upload.sample or upload.reading.plain_units:
        _show_as_sample(session, Arrival(file, upload.date, upload))
    else:
        lists.latest = upload
        arrive(session, Arrival(file, upload.date, upload))


def _file_of(upload: Upload, setup: Setup) -> CaseFile:
    """A list that names no rooms gets as many as it about fills. One in plain units gets no hospital's hours."""
    reading, source = upload.reading, upload.source
    rooms = len(setup.open_rooms) or rooms_to_fit(reading.cases, setup.turnover)
    if reading.plain_units and not upload.sample:
        setup = replace(Setup(), columns=setup.columns, priority_weights=setup.priority_weights)
    overrides = Overrides(rooms_if_none=rooms, guess_turnover=not upload.sample, guess_objective=not upload.sample)
    return CaseFile(upload.title, SurgeryList(source.book, source.choices, setup), overrides)


def load_other_dates(session: Session) -> None:
    """Every date of the latest file that needs no answer. The others stay in the Date box, to be opened one by one."""
    lists, workspace, taken = lists_of(session), session.visitor.workspace, 0
    with session.attempt():
        assert lists.latest is not None
        latest = lists.latest.under(workspace.hospital())
        for date in list(lists.untaken):
            if (upload := replace(latest, wanted_date=date)).needs_review():
                continue
            export = loaded(session, Arrival(_file_of(upload, upload.source.setup), date)).work
            if not ((present := workspace.get(date)) and preview_merge(present, export).questions):
                import_day(workspace, export, session.visitor.actor)
                del lists.untaken[date]
                taken += 1
    session.visitor.changes += 1
    session.news.append(f"Loaded or merged {count(taken, 'day')}. The log of each says what changed.")
    if lists.untaken:
        session.errors.append(
            f"These need your answers, so pick them under Date on the Plan page: {listing(lists.untaken)}."
        )


def load_sample_named(session: Session, name: str) -> None:
    sample = SAMPLES[name]
    content = sample.path.read_bytes()
    if isinstance(opened := open_file(content), Book):
        load(session, Upload.of(sample.title, content, opened, sample.setup(), sample=True))
    else:
        load_generated(session, work_in(opened, sample.title).day, sample.title)


def load_generated(session: Session, day: Day, title: str) -> None:
    _show_as_sample(session, Arrival(CaseFile(title, Work.of(day, title)), day.date or UNDATED))


def _arrive_whole(session: Session, name: str, work: Work) -> None:
    """Saved work, or a day in JSON, which brings its own rooms and rules."""
    arrival = Arrival(CaseFile(name, work), work.date or UNDATED)
    generated = work.setup.durations and work.setup.durations.generated
    if work.setup.plain_units or generated or any(work.title == sample.title for sample in SAMPLES.values()):
        _show_as_sample(session, arrival)
    else:
        arrive(session, arrival)


def arrive(session: Session, arrival: Arrival) -> None:
    """A new date is loaded at once. She is asked about one that has work, and for a date if days are kept."""
    workspace, lists = session.visitor.workspace, lists_of(session)
    workspace.require_recent(arrival.date)
    present, export = workspace.get(arrival.date), loaded(session, arrival).work
    if present and preview_merge(present, export).work == present and not export.result:
        merge(session, arrival)
    elif present or (arrival.date == UNDATED and workspace.path):
        lists.arrival, lists.pending, session.tab.next_page = arrival, None, LIST_PAGE
    else:
        add(session, arrival)


def loaded(session: Session, arrival: Arrival, afresh: bool = False) -> Loaded:
    """Unless `afresh`, a later export keeps the set-up that its date was loaded with."""
    earlier = {} if afresh else earlier_setups(session.visitor.workspace, [arrival.date])
    work, notes, account = arrival.file.load(arrival.date, earlier.get(arrival.date))
    return Loaded(work if work.result else work.following(session.work.decisions), notes, account)


def add(session: Session, arrival: Arrival) -> None:
    new, workspace = loaded(session, arrival), session.visitor.workspace
    workspace.require_recent(arrival.date)
    workspace.add(arrival.date, new.work, session.visitor.actor)
    session.visitor.changes += 1
    session.visitor.forget_day(arrival.date)  # of a day that was deleted
    session.open(arrival.date)
    _finish(session, arrival, new)


def merge(session: Session, arrival: Arrival) -> None:
    new = loaded(session, arrival)
    session.open(arrival.date)
    before, edit = session.work, session.do(merge_export, new.work, arrival.answers)
    unchanged = f"{arrival.file.title} has nothing new for {date_text(arrival.date)}."
    _finish(session, arrival, new, unchanged if edit.work == before else edit.report())


def start_afresh(session: Session, arrival: Arrival) -> None:
    new = loaded(session, arrival, afresh=True)
    session.open(arrival.date)
    session.do(replace_work, new.work)
    _finish(session, arrival, new)


def _show_as_sample(session: Session, arrival: Arrival) -> None:
    new = loaded(session, arrival, afresh=True)
    session.open(SAMPLE)
    session.do(replace_work, new.work)
    _finish(session, arrival, new)


def _finish(session: Session, arrival: Arrival, new: Loaded, news: str = "") -> None:
    lists, work, upload = lists_of(session), session.work, arrival.upload
    notes = [*(upload.source.notes() if upload else ()), *new.notes]
    remarks = [note.text for note in notes if note.topic not in ("opening", TURNOVER)]  # the Plan page has those
    turnover = next((note.text for note in notes if note.topic == TURNOVER), "")
    if upload and not (news or upload.source.setup.rooms or named_rooms(work.cases)):
        remarks.append(
            f"The list names no rooms, so it was given the {count(len(work.day.rooms), 'room')} that it about fills."
        )
    lists.remember(work.title, work.date, Origin(upload, tuple(remarks), new.account, turnover))
    first_of_file = upload and not session.on_sample and len(lists.untaken) == len(upload.dates)
    if upload and not session.on_sample:
        lists.untaken.pop(arrival.date, None)
    lists.pending, lists.arrival, session.tab.next_page = None, None, PLAN_PAGE
    if first_of_file and lists.untaken:
        session.news.append(
            f"The file has {count(len(lists.untaken), 'other day')}. Pick one, or load all on the Days page."
        )
    session.news += [news] if news else [f"Loaded {count(len(work.cases), 'case')}.", *remarks[-_REMARKS_ANNOUNCED:]]
