"""Learning on generated histories of several shapes, and its time beside pandas: `python benchmarks/history.py`."""

import argparse
import io
import resource
import sys
import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

import orsched
from orsched.cli.table import table_text
from orsched.durations.checking import Score

COMING = 2000
SHAPES = ("names", "free text", "exact booking", "no booking", "wild")


def table(shape: str, rows: int, seed: int = 0) -> pd.DataFrame:
    """Past cases, and after them those to forecast. Procedures are as unevenly common as a hospital's."""
    random, size, kinds = np.random.default_rng(seed), rows + COMING, max(8, round(rows**0.5))
    share = 1 / np.arange(1, kinds + 1)
    procedure, surgeon = random.choice(kinds, size, p=share / share.sum()), random.integers(0, 25, size)
    mean = (random.lognormal(4.3, 0.55, kinds)[procedure] * random.lognormal(0, 0.1, 25)[surgeon]).clip(10, 500)
    own, sigma = random.lognormal(0, 0.15, size), random.uniform(0.15, 0.4, kinds)[procedure]
    took = mean * own * random.lognormal(-(sigma**2) / 2, sigma)
    took *= np.where(random.random(size) < 0.02 * (shape == "wild"), random.choice([0.2, 3], size), 1)
    error = random.lognormal(-0.12, 0.2, kinds)[procedure] * random.lognormal(0, 0.2, size)
    booked = (mean * own * (1 if shape == "exact booking" else error) / 5).round().clip(1) * 5
    remarks = random.integers(0, size, size)
    names = [
        f"Op{kind} note{remark}" if shape == "free text" else f"Op{kind}"
        for kind, remark in zip(procedure, remarks, strict=True)
    ]
    minutes = {"Planned minutes": booked.astype(int), "Actual minutes": took.round().clip(1, 1440).astype(int)}
    return pd.DataFrame({"Procedure": names, "Surgeon": [f"S{number}" for number in surgeon]} | minutes)


def accuracy(sizes: list[int]) -> Iterator[dict[str, object]]:
    for shape, rows in ((shape, rows) for shape in SHAPES for rows in sizes):
        cases = table(shape, rows)
        past, coming = cases[:rows], cases[rows:]
        durations = orsched.learn(past.drop(columns=["Planned minutes"] * (shape == "no booking"))).durations
        found = [
            durations.estimate(orsched.Case("1", booked, procedure=procedure, surgeon=surgeon))
            for procedure, surgeon, booked, _ in coming.itertuples(index=False)
        ]
        booked, took = (coming[name].to_numpy(float) for name in ("Planned minutes", "Actual minutes"))
        score = Score.of(np.array([one.minutes for one in found]), np.array([one.cv for one in found]), took)
        yield {
            "History": shape,
            "Cases": rows,
            "Error / booking's": f"{score.error / np.abs(booked - took).mean():.2f}",
            "Total": f"{score.bias:+.1%}",
            "Within 90%": f"{score.within_90:.0%}",
            "Used": "learnt" if durations.better else "booked",
        }


def speed(rows: int) -> str:
    """On the hardest shape: free text, and a date and time in and out for each case."""
    cases = table("free text", rows)[:rows]
    starts = pd.Timestamp("2020-01-01 08:00") + pd.to_timedelta(np.arange(rows) * 7, "min")
    ends = starts + pd.to_timedelta(cases.pop("Actual minutes").to_numpy(), "min")
    cases["Room"], cases["Wheels in"], cases["Wheels out"] = np.arange(rows) % 20, starts, ends
    content = cases.to_csv().encode()
    began = time.process_time()
    pd.read_csv(io.BytesIO(content), parse_dates=["Wheels in", "Wheels out"])
    read = time.process_time()
    orsched.learn(content)
    ours, peer = time.process_time() - read, read - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return f"{rows:,} rows: {ours:.1f} s, {ours / peer:.0f} times what pandas takes to read them; peak {peak:.0f} MB."


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="*", default=[50, 500, 10_000])
    parser.add_argument("--rows", type=int, default=200_000, help="for the timing; 0 for none")
    options = parser.parse_args()
    if options.sizes:
        print(table_text(list(accuracy(options.sizes))))
    if options.rows:
        print(speed(options.rows))
