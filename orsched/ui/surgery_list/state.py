"""What a session knows of its lists: the file in use, a file that awaits answers, and the user's own set-up."""

from dataclasses import dataclass, field, replace

from orsched.generated.samples import OPENING_SAMPLE, SAMPLES, load_sample
from orsched.intake.account import Account
from orsched.intake.assembly import every_day, named_rooms
from orsched.intake.carry_over import carried_over
from orsched.intake.presets import Presets
from orsched.model import Day, InputError
from orsched.model.setup import Setup
from orsched.ui.session import Session
from orsched.ui.surgery_list.upload import Upload

_FILES_KEPT = 3  # so that undo finds the file of an earlier list


@dataclass(frozen=True)
class Origin:
    """How a list was loaded. What its set-up has gained since then is the user's doing."""

    setup: Setup
    sample: bool
    upload: Upload | None = None
    remarks: tuple[str, ...] = ()
    account: Account | None = None


@dataclass
class Lists:
    """`origins` is keyed by a work's title and date, so that it follows undo."""

    origins: dict[tuple[str, str | None], Origin]
    presets: Presets = field(default_factory=Presets)
    pending: Upload | None = None
    next_page: str | None = None
    all_days: tuple[object, dict[str, Day | InputError]] = (None, {})

    def remember(self, title: str, date: str | None, origin: Origin) -> None:
        self.origins.pop((title, date), None)
        self.origins[title, date] = origin
        held = [(key, old, old.upload) for key, old in self.origins.items() if old.upload]
        recent = list(dict.fromkeys(id(upload.source) for _, _, upload in reversed(held)))[:_FILES_KEPT]
        self.origins |= {key: replace(old, upload=None) for key, old, upload in held if id(upload.source) not in recent}


def lists_of(session: Session) -> Lists:
    def initial() -> Lists:
        day = load_sample(OPENING_SAMPLE)
        return Lists({(SAMPLES[OPENING_SAMPLE].title, day.date): Origin(Setup.of(day), sample=True)})

    return session.state("surgery list", initial)


def origin_of(session: Session) -> Origin | None:
    """None for work that was opened from a saved file."""
    return lists_of(session).origins.get((session.work.title, session.work.date))


def loaded_upload(session: Session) -> Upload | None:
    origin = origin_of(session)
    return origin.upload if origin else None


def own_presets(session: Session) -> Presets:
    """What the user has set, opened or answered so far, and so what the next list starts from."""
    presets, origin, setup = lists_of(session).presets, origin_of(session), session.work.setup
    if origin is None:
        if setup.durations and setup.durations.generated:
            setup = replace(setup, durations=presets.durations, use_durations=presets.use_durations)
        return presets if setup.plain_units else Presets.of(setup)
    return carried_over(presets, origin.setup, setup, origin.sample)


def keep_setup(session: Session) -> None:
    """Take the whole of the present set-up as the user's own, as when it has just been opened from a file."""
    lists, work = lists_of(session), session.work
    lists.presets = Presets.of(work.setup)
    if origin := origin_of(session):
        lists.remember(work.title, work.date, replace(origin, setup=work.setup, sample=False))


def presets_for(session: Session, upload: Upload) -> Presets:
    """For another day of the loaded file. A sample's days keep the sample's rooms."""
    return Presets.of(session.work.setup) if upload.sample else own_presets(session)


def file_days(session: Session) -> dict[str, Day | InputError]:
    """Every date of the loaded file under the present set-up; nothing unless the file has several."""
    lists, upload = lists_of(session), loaded_upload(session)
    if upload is None or len(upload.dates) < 2:
        return {}
    presets = presets_for(session, upload)
    if not presets.rooms and not named_rooms(upload.reading.cases):
        presets = Presets.of(session.work.setup)
    if lists.all_days[0] != (upload.source, presets):
        lists.all_days = ((upload.source, presets), every_day(upload.under(presets).source, presets))
    return lists.all_days[1]
