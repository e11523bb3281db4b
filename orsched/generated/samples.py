"""The sample days and the template in sample_data/, all of them generated."""

from dataclasses import dataclass
from pathlib import Path

from orsched.intake.assembly import assemble
from orsched.intake.documents import day_from_json, open_setup
from orsched.intake.grids.files import Book, open_file
from orsched.intake.surgery_list import SurgeryList
from orsched.model import Day
from orsched.model.setup import Setup
from orsched.resources import SAMPLE_DATA


@dataclass(frozen=True)
class Sample:
    """A list with a set-up beside it, or a whole day in JSON."""

    title: str
    description: str
    path: Path

    @property
    def setup_path(self) -> Path:
        return self.path.with_suffix(".setup.json")

    def setup(self) -> Setup:
        return open_setup(self.setup_path.read_bytes()) if self.setup_path.exists() else Setup()


OPENING_SAMPLE = "general_hospital"
HARD_SAMPLE = "hard_day"
SAMPLES = {
    Path(file).stem: Sample(title, description, SAMPLE_DATA / file)
    for file, title, description in (
        ("general_hospital.csv", "General hospital", "12 rooms, with a booking that can be improved."),
        ("day_surgery.csv", "Day-surgery unit", "4 rooms of short cases."),
        ("large_centre.csv", "Large centre", "24 rooms, where surgeons lead teams in several rooms."),
        ("shared_resources.json", "Shared resources", "8 rooms that share anaesthetists, equipment and beds."),
        ("hard_day.json", "A hard day", "10 overfull rooms with every rule, where the solver's settings matter."),
        ("one_week.csv", "One week", "Five days of 6 rooms in one file."),
        ("paper_day.json", "A day like the paper's", "30 cases and 4 rooms, in plain units."),
    )
}
HISTORY = SAMPLE_DATA / "generated_history.csv"
TEMPLATES = {"Excel": SAMPLE_DATA / "template.xlsx", "CSV": SAMPLE_DATA / "template.csv"}


def load_sample(name: str = OPENING_SAMPLE) -> Day:
    """The sample's day; the first, where it has several."""
    sample = SAMPLES[name]
    opened = open_file(sample.path.read_bytes())
    if not isinstance(opened, Book):
        return day_from_json(opened)
    source = SurgeryList(opened, setup=sample.setup())
    reading = source.read(next(iter(source.calendar.days)))
    return assemble(reading, source.setup).day(reading.cases, reading.date)
