"""Any day written in any supported form reads back the same, and no bytes give a traceback."""

import csv
import io
import unicodedata
from contextlib import suppress
from pathlib import Path

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from orsched import Case, Day, InputError, Pin, Surgeon
from orsched.application.loading import CaseFile
from orsched.intake.assembly import assemble
from orsched.intake.choices import Choices
from orsched.intake.documents import day_from_json
from orsched.intake.grids.files import Book, open_file
from orsched.intake.overrides import Overrides
from orsched.intake.surgery_list import SurgeryList
from orsched.intake.text.values import is_empty
from orsched.intake.writing import case_rows
from orsched.model.setup import Setup, alike_rooms

QUICK = settings(
    derandomize=True, phases=[Phase.generate], deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
ROOMS = alike_rooms(3, 480, 960)
SEEDS = [path.read_bytes() for path in sorted((Path(__file__).parent / "lists").glob("*.*s[vx]"))]

texts = (
    st.text("abcXYZ019 éüñ,;|\"'=+-@<>*#", min_size=1, max_size=12)
    .map(lambda text: " ".join(text.split()))
    .filter(lambda text: not is_empty(text) and text[0] not in "'=")
)
rooms = st.sampled_from([room.name for room in ROOMS])
times = st.integers(0, 2000)


def maybe(strategy):
    return st.none() | strategy


cases = st.builds(
    Case,
    id=st.from_regex(r"[A-Z]?[0-9]{1,6}", fullmatch=True),
    duration=st.integers(1, 1440),
    weight=st.integers(0, 5000).map(lambda number: number / 100),
    surgeon=maybe(st.sampled_from(["Dr Noël", "NA", "Ortho 1"])),
    rooms=maybe(st.lists(rooms, min_size=1, unique=True)),
    earliest=maybe(times),
    position=maybe(st.sampled_from(["first", "last"])),
    turnover=maybe(st.integers(0, 90)),
    pin=maybe(st.builds(Pin, maybe(rooms), maybe(times))),
    procedure=maybe(texts),
    booked_room=maybe(rooms),
    booked_start=maybe(times),
    cv=maybe(st.sampled_from([0, 0.25, 1.5])),
    extra=st.just(()) | texts.map(lambda text: (("Ward", text),)),
)


@st.composite
def days(draw):
    listed = draw(st.lists(cases, min_size=1, max_size=6, unique_by=lambda case: case.id))
    surgeons = [Surgeon("NA", 2, 540, True)] if any(case.surgeon == "NA" for case in listed) else []
    return Day(ROOMS, listed, surgeons, date=draw(maybe(st.sampled_from(["2027-01-02", "2028-12-31"]))))


DURATIONS = (
    lambda minutes: minutes,
    lambda minutes: f"{minutes // 60}:{minutes % 60:02d}",
    lambda minutes: f"{minutes // 60}h{minutes % 60:02d}",
    lambda minutes: f"{minutes} min",
    lambda minutes: f"{minutes / 60:.4f} h".replace(".", ","),
)
LANGUAGES = (
    {},
    {
        "Case": "N°",
        "Procedure": "Intervention",
        "Surgeon": "Chirurgien",
        "Duration (min)": "Durée (min)",
        "Room": "Salle",
    },
    {"Case": "FALLNUMMER", "Surgeon": "Operateur", "Duration (min)": "OP-Dauer in Minuten", "Date": "OP-Datum"},
    {"Case": "codice", "Duration (min)": "durata_minuti", "Weight": "peso", "Room": "sala", "Start": "ora_inizio"},
)


@st.composite
def grids(draw, day):
    """The day's rows in some language and column order, among titles, gaps, repeated headers and a total."""
    rows, names = case_rows(day), draw(st.sampled_from(LANGUAGES))
    headers = draw(st.permutations(list(rows[0])))
    grid = [header_row := [names.get(header, header) for header in headers]]
    for row in rows:
        row["Duration (min)"] = draw(st.sampled_from(DURATIONS))(row["Duration (min)"])
        grid += [[row[header] for header in headers], *draw(st.sampled_from([[], [], [[]], [header_row]]))]
    grid = (
        draw(st.sampled_from([[], [["Elective list"], []]]))
        + grid
        + draw(st.sampled_from([[], [[], ["Printed today"]]]))
    )
    margin = draw(st.sampled_from([[], [None]]))
    return [margin + row if row else [] for row in grid]


def read(content, day, encoding=None):
    # Unless the clock is given, a start of 01:15 after one of 10:00 is taken for the afternoon.
    at_night = any(60 <= (case.booked_start or 0) < 360 for case in day.cases)
    choices = Choices(clock="24-hour" if at_night else None)
    source = SurgeryList(open_file(content, encoding), choices, Setup(ROOMS))
    reading = source.read(source.pick_date(None))
    return assemble(reading, source.setup).day(reading.cases, reading.date)


@settings(QUICK, max_examples=80)
@given(
    st.data(),
    days(),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "decomposed"]),
)
def test_a_day_reads_back_from_any_text(data, day, separator, line_end, encoding):
    file = io.StringIO()
    quoting = data.draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer = csv.writer(file, delimiter=separator, lineterminator=line_end, quoting=quoting)
    for row in data.draw(grids(day)):
        writer.writerow(
            str(cell).replace(".", ",") if isinstance(cell, float) and separator == ";" else cell for cell in row
        )
    text = file.getvalue()
    content = unicodedata.normalize("NFD", text).encode() if encoding == "decomposed" else text.encode(encoding)
    # Random letters are no language, so a code page cannot be told from them.
    assert read(content, day, encoding if encoding == "cp1252" else None) == day


@settings(QUICK, max_examples=15)
@given(st.data(), days(), st.sampled_from(["xlsx", "xls", "ods"]))
def test_a_day_reads_back_from_any_workbook(workbook, data, day, kind):
    assert read(workbook(kind, Notes=[["Ring the desk"]], List=data.draw(grids(day))), day) == day


def read_all_or_refuse(content):
    with suppress(InputError):
        opened = open_file(content)
        if not isinstance(opened, Book):
            return day_from_json(opened)
        source = SurgeryList(opened)
        days = CaseFile("", source, Overrides(rooms=2)).load_all(ask=False)
        assert all(note.text for note in source.notes())
        for date, day in days.items():
            assert isinstance(day, InputError) or len(day.work.cases) == len(source.calendar.days[date])
    return None


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        content = content[:at] + draw(st.binary(max_size=4)) + content[at + draw(st.integers(0, 8)) :]
    return content


awkward = st.sampled_from(
    ["", "1e400", "²", "٣", "½", "-", "0", "99:99", "1899-12-30", "31/02/27", "0000-00-00", "9" * 5000, "12 May 99999",
     '"', "\x00", "yes", "Total", "OR 1", "1,200", "60", "08:00", "2027-01-12", "30 March 0", "1:15", "11:15", "#REF!",
     "A / B", "Surgeon: A", "cancelled", "['']", '""x"', "idem"]
)  # fmt: skip
field_names = st.sampled_from(
    [
        *case_rows(Day(ROOMS, [Case("A", 1, rooms=["OR 1"], earliest=1, cv=1, pin=Pin("OR 1", 1))], date="2027-01-12"))[
            0
        ],
        "Start",
        "End",
        "Time",
        "Hours",
        "Priority",
        "Turnover",
        "Day",
        *["Surgeon", "Assistant", "Equipment", "Robot", "Setup", "Setup start", "Cleanup end", "Emergence", "Recovery"],
        *["Latest start", "Total time", "Hospital", "Room", "Status", "Expected date", "Other needs"],
        "",
    ]
)


@st.composite
def awkward_tables(draw):
    headers = draw(st.lists(field_names, min_size=1, max_size=6))
    cells = st.lists(awkward | st.text(max_size=4), min_size=len(headers) - 1, max_size=len(headers))
    return "\n".join(";".join(row) for row in [headers, *draw(st.lists(cells, max_size=4))]).encode()


@settings(QUICK, max_examples=400)
@given(st.binary(max_size=200) | damaged() | awkward_tables())
def test_any_bytes_give_days_with_every_case_or_a_message(content):
    read_all_or_refuse(content)
