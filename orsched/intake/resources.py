"""The capacities that turn the names in a list's equipment and anaesthetist columns into resources."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from orsched.intake.choices import Note, shorten
from orsched.intake.text.names import ThingSpellings, quoted_names
from orsched.model import Case, Resource
from orsched.model.setup import Setup
from orsched.model.words import listing

NO_LIMIT = "no_limit"  # where a set-up's answers keep the names that need no capacity
RECOVERY_BEDS = "Recovery beds"  # stands among those names if the beds need no number


def with_capacities(setup: Setup, capacities: Mapping[str, int | None], recovery_beds: int | None) -> Setup:
    """A resource that it already has keeps its other rules. None makes a name no resource."""
    resources = {resource.name: resource for resource in setup.resources}
    spelling = ThingSpellings(resources)
    for name, capacity in ((spelling(name), capacity) for name, capacity in capacities.items()):
        if capacity is None:
            resources.pop(name, None)
        else:
            resources[name] = replace(resources.get(name, Resource(name)), capacity=capacity)
    beds = setup.recovery_beds if recovery_beds is None else recovery_beds
    return replace(setup, resources=tuple(resources.values()), recovery_beds=beds)


def unlimited_names(answers: Mapping[str, str], capacities: Mapping[str, int | None]) -> list[str]:
    text = answers.get(NO_LIMIT, "")
    before = quoted_names(text) or [name.strip() for name in text.split(";") if name.strip()]
    return [name for name, capacity in (dict.fromkeys(before) | dict(capacities)).items() if capacity is None]


def capacity_notes(setup: Setup, cases: Sequence[Case]) -> Iterator[Note]:
    if names := setup.unlimited_needs(cases):
        yield Note(f"These have no capacity, and so hold no case up: {listing(map(shorten, names))}.", "capacities")
    if setup.recovery_beds is None and any(case.recovery for case in cases):
        yield Note("The list has recovery minutes, but with no number of beds they hold no case up.", "recovery_beds")
