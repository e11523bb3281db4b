"""Opening a day and making a drop in a workspace of three years, against the same in one that holds only that day.

python -m benchmarks.workspace
"""

import datetime
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from orsched import Actual, solve
from orsched.cli.table import table_text
from orsched.generated.days import hospital_day
from orsched.planning import moves
from orsched.planning.live import events
from orsched.planning.renaming import with_date
from orsched.planning.work import Work
from orsched.ui.session import Session
from orsched.ui.visitors import Visitor
from orsched.workspace import Actor, Workspace

CASES, DAYS, CHANGES_A_DAY, ROUNDS = 100, 3 * 365, 200, 60
TODAY = datetime.date(2030, 1, 1)


def planned_day() -> Work:
    day = hospital_day(30, seed=1)
    cases = (replace(case, extra=(("Patient", f"Patient {case.id}"),)) for case in day.cases[:CASES])
    day = replace(day, cases=tuple(cases), date=TODAY.isoformat())
    assert len(day.cases) == CASES
    return Work.of(day, "export.csv").with_result(solve(day, aim="practical", time_limit=2))


def fill(path: Path, work: Work) -> None:
    """Each past day has run to its end, and has a start and a finish of every case in its log."""
    assert work.plan
    actuals = {slot.id: Actual(slot.room, slot.start, slot.end) for slot in work.plan.slots}
    done = events.load_actuals(events.start_day(work, 480).work, actuals).work
    with closing(Workspace(path, create=True)) as workspace, workspace.writing() as connection:
        for date in ((TODAY - datetime.timedelta(back)).isoformat() for back in range(DAYS, 0, -1)):
            workspace.add(date, with_date(done, date), Actor("benchmark"))
            entry = [
                f"{date}T09:00:00+00:00",
                "browser 1a2b",
                date,
                "start_case",
                "Case 1234 started in OR 1 at 09:00.",
                '["case 1234"]',
            ]
            connection.executemany("INSERT INTO log VALUES (NULL, ?, ?, ?, ?, ?, ?)", [entry] * CHANGES_A_DAY)


def seconds(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def one_round(path: Path, work: Work, number: int) -> Iterator[float]:
    """On a new connection, so that no day is cached."""
    assert work.plan and work.date
    session, date = Session(Visitor(work)), work.date
    yield seconds(lambda: setattr(session.visitor, "workspace", Workspace(path)))
    with closing(session.visitor.workspace) as workspace:

        def open_day() -> None:
            workspace.dates()  # the shell and the Date box ask for them
            session.open(date)

        yield seconds(open_day)
        crowded = [slots for slots in work.plan.by_room.values() if len(slots) > 2]
        free = [slots[1] for slots in crowded if not any(work.case_by_id[slot.id].position for slot in slots)]
        slot = free[number % len(free)]
        yield seconds(lambda: session.do(moves.move, slot.id, slot.room, 0))
        session.undo()
        assert session.day.redo and not session.errors


def main() -> None:
    work = planned_day()
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: Path(folder) / f"{name}.sqlite3" for name in ("empty", "full")}
        fill(paths["full"], work)
        for path in paths.values():
            with closing(Workspace(path, create=True)) as workspace:
                workspace.add(TODAY.isoformat(), work, Actor("benchmark"))
        timings: dict[str, list[list[float]]] = {name: [] for name in paths}
        for number in range(ROUNDS):
            for name in sorted(paths, reverse=bool(number % 2)):
                timings[name].append(list(one_round(paths[name], work, number)))
        megabytes = paths["full"].stat().st_size / 1e6
    rows: list[dict[str, object]] = []
    for at, what in enumerate(("Open and check the file", "Open a day", "Make a drop")):
        empty, full = (statistics.median(times[at] for times in timings[name]) for name in paths)
        rows.append({"": what, "Empty": f"{1000 * empty:.1f} ms", "Three years": f"{1000 * full:.1f} ms"})
        rows[-1]["Ratio"] = f"{full / empty:.2f}"
    print(table_text(rows), f"Medians of {ROUNDS}. {DAYS:,} days of {CASES} cases take {megabytes:.0f} MB.", sep="\n")


if __name__ == "__main__":
    main()
