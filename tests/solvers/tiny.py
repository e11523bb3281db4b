"""Seeded tiny days with any mix of rules, and their optimum by plain enumeration."""

import math
import random
from functools import cache

from orsched import Absence, Block, Case, Day, Pin, Resource, Room, Surgeon

OLD_RULES = (
    "hours", "turnover", "own turnover", "surgeons", "teams", "one room", "eligibility", "earliest", "arrival",
    "positions", "pinned rooms", "pinned starts", "decimal weights", "odd weights", "overtime",
)  # fmt: skip
RULES = (*OLD_RULES, "resources", "breaks", "shifts", "beds", "absences", "assistants", "prep", "blocks", "latest")


def tiny_day(seed, rules=None, most_cases=6, grid=None, least_cases=2):
    rng = random.Random(seed)
    density = rng.choice((0.2, 0.5, 0.8))
    rules = {rule for rule in RULES if rng.random() < density} if rules is None else set(rules)
    grid = grid or rng.choice((1, 1, 5))

    longer = max(1, least_cases // 3)  # a larger day has longer hours, and as few fixed times

    def maybe(rule, value, chance=0.35):
        rarer = longer if rule in ("pinned starts", "latest", "shifts") else 1
        return value if rule in rules and rng.random() < chance / rarer else None

    def time(least, most):
        return grid * rng.randint(least, most)

    def moment(least, most):
        return time(longer * least, longer * most)

    def periods(rule, kind, detail):
        start = moment(0, 12)
        lasting = maybe("shifts", kind(moment(14, 30), None, detail), 0.3)
        return [period for period in (maybe(rule, kind(start, start + time(1, 4), detail), 0.5), lasting) if period]

    def case(number):
        steps, surgeon = rng.randint(1, 8), maybe("surgeons", rng.choice("AABCD"[: 2 + longer]), 0.85)
        prep = maybe("prep", rng.randint(0, steps - 1), 0.7) or 0
        return Case(
            f"C{number}",
            grid * steps,
            maybe("odd weights", rng.random() * math.pi)
            or rng.randint(0, 6) / (5 if "decimal weights" in rules else 1),
            surgeon=surgeon,
            rooms=maybe("eligibility", tuple(rng.sample(names, rng.randint(1, len(names))))),
            earliest=maybe("earliest", moment(0, 13)),
            position=maybe("positions", rng.choice(("first", "last"))),
            turnover=maybe("own turnover", time(0, 5), 0.5),
            pin=Pin(maybe("pinned rooms", rng.choice(names), 0.2), maybe("pinned starts", moment(2, 14), 0.2)),
            specialty=maybe("blocks", "Eyes"),
            needs=[resource.name for resource in resources if rng.random() < 0.5],
            recovery=maybe("beds", time(1, 6), 0.7) or 0,
            prep=grid * prep,
            wrap_up=maybe("prep", time(0, steps - 1 - prep), 0.5) or 0,
            assistants=maybe("assistants", ["B" if surgeon == "A" else "A"]) or (),
            latest=maybe("latest", moment(2, 16), 0.25),
        )

    rooms = [
        Room(
            f"R{at}",
            maybe("hours", time(0, 3), 1) or 0,
            maybe("hours", moment(5, 14)) or grid * 9 * longer,
            blocks=periods("blocks", Block, rng.choice(((), ("Eyes",), ("A",)))) if "blocks" in rules else (),
        )
        for at in range(rng.randint(1, 3) + longer // 2)
    ]
    names = [room.name for room in rooms]
    resources = [
        Resource(name, capacity, time(0, 2), periods("breaks", Absence, rng.choice((None, 1))))
        for name, capacity in (("Arm", 1), ("Team", 2))
        if "resources" in rules
    ]
    cases = [
        case(number) for number in range(rng.randint(least_cases, max(2, most_cases - len(rules & {"beds", "prep"}))))
    ]
    surgeons = [
        Surgeon(
            name,
            maybe("teams", 2, 0.6) or 1,
            maybe("arrival", time(0, 5)),
            maybe("one room", True, 0.6),
            periods("absences", Absence, None),
        )
        for name in "AB"
    ]
    return Day(
        rooms,
        cases,
        surgeons,
        "overtime" if "overtime" in rules else "weighted",
        maybe("turnover", time(1, 3), 1) or 0,
        resources=resources,
        recovery_beds=maybe("beds", rng.randint(1, 2), 1),
    )


@cache
def optimum(day):
    """The least cost over every order of starts and every choice of rooms; infinite if the rules cannot be kept.

    It reads the day's own fields, and shares nothing with the pools that the solvers use.
    """
    best, step, last_event = math.inf, math.gcd(*_times(day.to_dict())), max(_times(day.to_dict()))
    holds = {case.id: list(_holds(day, case)) for case in day.cases}
    longest = max(end for case in day.cases for end in (_length(day, case), *(end for *_, end in holds[case.id])))
    capacity = {name: (units, away) for own in holds.values() for (name, units, away), _, _ in own}
    free = {}

    def units(name, at):
        if (name, at) not in free:
            whole, away = capacity[name]
            free[name, at] = whole - sum(gone.units or whole for gone in away if gone.start <= at < gone.until)
        return free[name, at]

    @cache
    def moments(case_id, start):
        return [(what[0], at) for what, begin, end in holds[case_id] for at in range(start + begin, start + end, step)]

    def cost(placed):
        late = [(case, room, max(0, start + case.duration - room.close)) for case, room, start in placed]
        if day.objective == "weighted":
            return sum(case.weight * minutes for case, _, minutes in late)
        return sum(max((minutes for _, at, minutes in late if at is room), default=0) for room in day.rooms)

    def may_wait(case, rest):
        """Starting at the first chance can take a unit that a case which starts later needs sooner."""
        rivals = [hold for other in rest for hold in holds[other.id]]
        return any(
            what[0] == other[0] and (other_end <= begin if what[1] == 1 else other_begin < begin)
            for what, begin, _ in holds[case.id]
            for other, other_begin, other_end in rivals
        )

    def extend(placed, waiting, excuses, patient):
        """Each excuse lists moments, one of which must come to be full: else a case waited for nothing."""
        nonlocal best
        since = placed[-1][2] if placed else 0
        excuses = [own for own in excuses if all(units(*moment) > 0 for moment in own)]
        if any(all(at < since for _, at in own) for own in excuses):
            return
        times, options, least = range(0, max(since, last_event) + longest + 1, step), [], cost(placed)
        for case in waiting:
            rest, soonest = [other for other in waiting if other is not case], math.inf
            for room in day.eligible_rooms(case):
                fits = (
                    at
                    for at in _starts(day, placed, case, room, times)
                    if all(units(*m) > 0 for m in moments(case.id, at))
                )
                starts = []
                for start in fits:
                    starts.append(start)
                    if start >= since and not (patient and may_wait(case, rest)):
                        break
                if starts and starts[-1] >= since:
                    soonest = min(soonest, cost([*placed, (case, room, next(at for at in starts if at >= since))]))
                    options += [(at, case, room, rest, at - step in starts) for at in starts if at >= since]
            least = max(least, soonest)
        if not waiting:
            best = min(best, least)
        for start, case, room, rest, waited in sorted(options, key=lambda option: option[0]):
            if placed and start == since and case.id < placed[-1][0].id:
                continue  # cases that start together are tried in one order
            if max(least, cost([*placed, (case, room, start)])) < best and (
                not waited or (patient and may_wait(case, rest))
            ):
                excuse = [[(what[0], start + begin - step) for what, begin, _ in holds[case.id] if begin]] * waited
                for moment in moments(case.id, start):
                    free[moment] -= 1
                extend([*placed, (case, room, start)], rest, excuses + excuse, patient)
                for moment in moments(case.id, start):
                    free[moment] += 1

    extend([], list(day.cases), [], patient=False)
    if any(may_wait(case, [other for other in day.cases if other is not case]) for case in day.cases):
        extend([], list(day.cases), [], patient=True)
    return best


def _times(data):
    """Every time and length of time in a day's JSON."""
    if isinstance(data, list):
        return [time for part in data for time in _times(part)]
    counts = {"format", "weight", "capacity", "units", "rooms_at_once", "recovery_beds", "one_room"}
    if isinstance(data, dict):
        return [time for key, part in data.items() if key not in counts for time in _times(part)]
    return [data] if isinstance(data, int) else []


def _length(day, case):
    return case.duration + day.turnover_after(case)


def _holds(day, case):
    """((name, capacity, absences), from, to) for each thing that the case holds."""
    for surgeon in map(day.surgeon, case.surgeons):
        yield (surgeon.name, surgeon.rooms_at_once, surgeon.away), case.prep, case.duration - case.wrap_up
    for resource in day.resources:
        if resource.name in case.needs:
            yield (resource.name, resource.capacity, resource.away), 0, case.duration + resource.turnover
    if case.recovery and day.recovery_beds is not None:
        yield ("bed", day.recovery_beds, ()), case.duration, case.duration + case.recovery


def _starts(day, placed, case, room, times):
    """Each of the times at which the case can follow those placed in the room, if what it needs is free."""
    here = [(other, start) for other, at, start in placed if at is room]
    mates = [at for other, at, _ in placed if case.surgeon and other.surgeon == case.surgeon]
    if case.pinned_room not in (None, room.name) or any(other.rank > case.rank for other, _ in here):
        return
    if mates and day.keeps_one_room(case.surgeon) and mates[0] != room:
        return
    ready = max(room.open, day.release(case), *(start + _length(day, other) for other, start in here))
    blocks = [block for block in room.blocks if not {case.surgeon, case.specialty} & set(block.kept_for)]
    for start in times[ready // times.step :]:
        timely = start >= ready and case.pinned_start in (None, start) and (case.latest is None or start <= case.latest)
        if timely and not any(block.overlaps(start, start + case.duration) for block in blocks):
            yield start
