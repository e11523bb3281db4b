import random

import pytest

import orsched

TRUE_MINUTES = {"Hip replacement": 150, "Knee arthroscopy": 45, "Hernia repair": 60}
BOOKED_MINUTES = {"Hip replacement": 100, "Knee arthroscopy": 45, "Hernia repair": 70}
SIGMA = {"Hip replacement": 0.1, "Knee arthroscopy": 0.4, "Hernia repair": 0.2}


def past_rows(size, seed=0):
    """Procedure, surgeon, booked and actual minutes. Surgeon B takes a fifth longer than A."""
    rng = random.Random(seed)
    for _ in range(size):
        name, surgeon = rng.choice(list(SIGMA)), rng.choice("AB")
        mean = TRUE_MINUTES[name] * (1.2 if surgeon == "B" else 1)
        yield (
            name,
            surgeon,
            BOOKED_MINUTES[name],
            round(mean * rng.lognormvariate(-(SIGMA[name] ** 2) / 2, SIGMA[name])),
        )


def as_csv(rows, header="Procedure,Surgeon,Planned minutes,Actual minutes"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


@pytest.fixture(scope="session")
def rows():
    return list(past_rows(3000))


@pytest.fixture(scope="session")
def csv():
    return as_csv


@pytest.fixture(scope="session")
def learning(rows):
    return orsched.learn(as_csv(rows))
