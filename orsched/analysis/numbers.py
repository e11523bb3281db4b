"""A list of numbers as someone types it."""

from orsched.model import InputError


def parse_numbers(text: str, place: str) -> list[float]:
    try:
        return [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"{place} must be numbers with commas between them, not '{text}'.") from None
