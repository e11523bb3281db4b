"""The specialties, procedures and equipment that generated days draw on. The figures are plausible, not measured."""

from typing import NamedTuple


class Procedure(NamedTuple):
    name: str
    median: int
    weight: int


class Specialty(NamedTuple):
    """Surgeons are called after `team`. Specialties of one `suite` can use each other's rooms."""

    name: str
    team: str
    suite: str
    procedures: tuple[Procedure, ...]


class Equipment(NamedTuple):
    name: str
    turnover: int
    procedures: tuple[str, ...]


def _specialty(name: str, team: str, suite: str, *procedures: tuple[str, int, int]) -> Specialty:
    return Specialty(name, team, suite, tuple(Procedure(*procedure) for procedure in procedures))


# Rooms are given out in this order, so a small hospital has the commoner specialties.
# fmt: off
SPECIALTIES = (
    _specialty(
        "General", "General", "abdominal",
        ("Hernia repair", 65, 1), ("Cholecystectomy", 85, 2), ("Colectomy", 180, 4), ("Mastectomy", 110, 4),
        ("Thyroidectomy", 120, 3), ("Lipoma excision", 35, 1),
    ),
    _specialty(
        "Orthopaedics", "Ortho", "clean air",
        ("Hip replacement", 115, 3), ("Knee replacement", 105, 3), ("Knee arthroscopy", 50, 1),
        ("Ankle fixation", 90, 4), ("Rotator cuff repair", 95, 2), ("Carpal tunnel release", 30, 1),
    ),
    _specialty(
        "Urology", "Urology", "abdominal",
        ("Cystoscopy", 30, 1), ("Prostate resection", 75, 2), ("Ureteroscopy", 60, 2), ("Nephrectomy", 170, 4),
    ),
    _specialty(
        "ENT", "ENT", "head",
        ("Tonsillectomy", 45, 2), ("Septoplasty", 65, 1), ("Sinus surgery", 90, 1), ("Parotidectomy", 150, 3),
    ),
    _specialty(
        "Gynaecology", "Gynae", "abdominal",
        ("Hysteroscopy", 35, 1), ("Hysterectomy", 130, 3), ("Ovarian cystectomy", 80, 2), ("Myomectomy", 115, 2),
    ),
    _specialty(
        "Plastics", "Plastics", "head",
        ("Skin graft", 70, 2), ("Tendon repair", 80, 3), ("Breast reconstruction", 190, 3), ("Scar revision", 45, 1),
    ),
    _specialty(
        "Vascular", "Vascular", "clean air",
        ("Varicose veins", 60, 1), ("Dialysis fistula", 75, 3), ("Carotid endarterectomy", 135, 5),
        ("Femoral bypass", 200, 5),
    ),
    _specialty(
        "Neurosurgery", "Neuro", "clean air",
        ("Discectomy", 100, 3), ("Shunt insertion", 75, 4), ("Spinal fusion", 200, 4), ("Craniotomy", 230, 5),
    ),
)
EQUIPMENT = (
    Equipment(
        "C-arm", 15,
        ("Ankle fixation", "Hip replacement", "Ureteroscopy", "Femoral bypass", "Discectomy", "Spinal fusion"),
    ),
    Equipment("Robot", 30, ("Colectomy", "Nephrectomy", "Myomectomy")),
    Equipment("Microscope", 10, ("Parotidectomy", "Tendon repair", "Breast reconstruction", "Craniotomy")),
)
# fmt: on
