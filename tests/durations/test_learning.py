"""Learning finds what a generated history was made from, and says when it has found nothing."""

import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import orsched
from orsched import Case, Durations, InputError
from orsched.durations import checking
from orsched.durations.fitting import fit
from orsched.durations.habits import Habits, habits
from orsched.intake.documents import json_bytes, open_durations
from orsched.intake.past import PastCase
from orsched.model.terms import digest, terms_of


def estimate(durations, procedure, booked, surgeon="A", **more):
    return durations.estimate(Case("1", booked, procedure=procedure, surgeon=surgeon, **more))


@pytest.mark.parametrize(
    ("procedure", "booked", "surgeon", "mean", "cv"),
    [
        ("Hip replacement", 100, "A", 150, 0.1),
        ("HIP  Replacement.", 100, "b", 180, 0.1),
        ("Knee arthroscopy", 45, "A", 45, 0.42),
        ("Hernia repair", 70, "B", 72, 0.2),
    ],
)
def test_it_finds_each_mean_and_variation(learning, procedure, booked, surgeon, mean, cv):
    found = estimate(learning.durations, procedure, booked, surgeon)
    assert found.minutes == pytest.approx(mean, rel=0.04) and found.cv == pytest.approx(cv, rel=0.2)
    assert 400 < found.alike < 600 and found.alike_took == pytest.approx(mean, rel=0.04)


def test_the_check_shows_the_gain_and_what_is_under_booked(learning):
    check = learning.check
    assert len(check.took) == 600 and check.better and check.learnt.error < 0.5 * check.booked.error
    assert abs(check.learnt.bias) < 0.02 and check.booked.bias < -0.2 and 0.86 < check.learnt.within_90 < 0.94
    assert next(one.procedure for one in learning.under_booked) == "Hip replacement"
    assert "Hernia repair" not in [one.procedure for one in learning.under_booked]


def test_thin_groups_lean_on_wider_ones_and_at_last_on_the_booking(csv):
    rng = random.Random(1)
    booked = [(f"Op{at % 30}", 30 + 10 * (at % 30)) for at in range(900)]
    rows = [(name, "A", minutes, round(1.2 * minutes * rng.gauss(1, 0.1))) for name, minutes in booked]
    durations = orsched.learn(csv([*rows, ("Op3", "Slow", 60, 400)])).durations
    assert estimate(durations, "Op3", 60, "Slow").minutes == pytest.approx(72, rel=0.15)
    for minutes in (20, 100, 700):
        unseen = estimate(durations, "Never seen", minutes)
        assert unseen.minutes == pytest.approx(1.2 * minutes, rel=0.06) and not unseen.alike


def test_with_no_booked_minutes_it_learns_procedures_and_leaves_others_as_booked(rows, csv):
    learning = orsched.learn(csv((row[:2] + row[3:] for row in rows), "Procedure,Surgeon,Actual minutes"))
    assert learning.check.booked is None and "no booked ones" in learning.check.verdict
    assert estimate(learning.durations, "Hip replacement", 30).minutes == pytest.approx(150, rel=0.04)
    assert estimate(learning.durations, "Liver transplant", 400).minutes == 400


def test_a_booking_that_is_right_is_kept(csv):
    rng = random.Random(2)
    booked = [rng.randrange(30, 200, 5) for _ in range(1200)]
    learning = orsched.learn(csv(("Hip", "A", one, round(one * rng.lognormvariate(-0.02, 0.2))) for one in booked))
    assert "no better" in learning.check.verdict and "booked ones are kept" in learning.check.verdict
    found = estimate(learning.durations, "Hip", 85)
    assert found.minutes == 85 and found.cv == pytest.approx(0.2, abs=0.03)


def test_prep_and_wrap_up_still_fit(learning):
    case = learning.durations.learnt(Case("1", 70, procedure="Hernia repair", surgeon="A", prep=50, wrap_up=19))
    assert (case.duration, case.booked_duration) == (70, 70)


@pytest.mark.parametrize("size", [60, 1500])
@pytest.mark.parametrize("dated", [False, True])
def test_the_check_never_forecasts_a_case_that_it_was_fitted_on(size, dated):
    cases = [PastCase(100 + at, 100, date=f"2026-01-{1 + at % 20:02}" if dated else None, row=at) for at in range(size)]
    fitted = []

    def spy(known, progress):
        fitted.append(known)
        return fit(known)

    found = checking.check(cases, spy, lambda share: None)
    tested = [cases[int(took) - 100] for took in found.took]
    assert len(set(tested)) == len(tested) >= size // 5
    share = len(tested) // len(fitted)
    for at, known in enumerate(fitted):
        unseen = tested[at * share : (at + 1) * share]
        assert not set(known) & set(unseen)
        assert not dated or max(case.date for case in known) < min(case.date for case in unseen)
    assert bool(found.since) == dated


def test_what_is_left_out_is_counted(rows, csv):
    odd = [
        ("Hip", "A", 100, ""),
        ("Hip", "A", 100, 0),
        ("Hip", "A", 100, 2000),
        ("Hip", "A", 30, 900),
        ("Hip", "A", "", 90),
    ]
    every = [(*row, "Done") for row in rows[:40] + odd] + [("Hip", "A", 100, 5, "Cancelled")]
    learning = orsched.learn(csv(every, "Procedure,Surgeon,Planned minutes,Actual minutes,Status"))
    assert learning.account == (
        "Learnt from 40 cases. Left out: 1 cancelled, 1 with no actual duration, 3 with an impossible duration "
        "and 1 with no booked minutes."
    )


def test_too_little_gets_a_plain_message(rows, csv):
    with pytest.raises(InputError, match="29 cases with an actual duration, which is too few"):
        orsched.learn(csv(rows[:29]))
    with pytest.raises(InputError, match="looks like a booking"):
        orsched.learn(csv((*row[:3], row[2]) for row in rows[:50]))
    with pytest.raises(InputError, match="neither booked minutes nor procedures"):
        orsched.learn(csv((row[1::2] for row in rows[:50]), "Surgeon,Actual minutes"))


def test_turnover_and_late_starts_come_from_the_times():
    day = [(490, 60, 480), (575, 50, 560), (660, 60, 640), (900, 30, 900)]  # gaps of 25 and 35, then an idle room
    cases = [
        PastCase(took, date=f"2026-01-{date:02}", room="1", start=start, end=start + took, booked_start=booked)
        for date in range(1, 13)
        for start, took, booked in day
    ]
    assert habits(cases) == Habits(turnover=30, first_start=490, late_start=10)
    assert habits([case._replace(room=None) for case in cases]) == Habits(None, None, None)


def test_the_file_holds_no_case_patient_or_date(rows, csv):
    noted = [
        (f"{name} for Patient{at} on 2026-03-04", *rest, "2026-03-04") for at, (name, *rest) in enumerate(rows[:300])
    ]
    rare = [("Heart transplant", "Lone surgeon", 300, 437, "2026-03-04")] * 4
    saved = orsched.learn(
        csv(noted + rare, "Procedure,Surgeon,Planned minutes,Actual minutes,Date")
    ).durations.to_dict()
    shared = Counter(term for row in noted + rare for term in terms_of(*row[:2], None).each())
    keys = {key for key in (*saved["effects"], *saved["groups"]) if " " not in key}
    assert keys == {digest(term) for term, cases in shared.items() if cases >= 5} and saved["groups"] == {}
    assert not {digest(f"word {word}") for word in ("patient7", "heart", "2026", "03")} & keys
    assert not any(text in json.dumps(saved).lower() for text in ("hip", "patient", "2026-"))


def test_the_file_gives_the_same_durations_and_version_1_opens(learning):
    assert open_durations(json_bytes(learning.durations.to_dict())) == learning.durations
    saved = open_durations(Path(__file__).with_name("durations_version_1.json").read_bytes())
    # 120 exp(0.1 + 0.2 - 0.5 log(120 / 100)), and a sigma of exp(-1.5 - 0.1).
    assert estimate(saved, "Hip replacement", 120) == orsched.Estimate(148, 0.204, 34, 118)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "from a newer orsched"),
        ({"kind": "orsched work"}, "holds no learnt durations"),
        ({"effects": None}, "damaged. It has no 'effects'"),
        ({"effects": {}}, "no effect for 'every case'"),
        ({"effects": {"every case": [1e9, 0]}}, "must be a number from -100 to 100"),
        ({"groups": {"0f": [5, float("nan"), 3]}}, "must be a number"),
        ({"groups": {"0f": [5]}}, "must hold 3 numbers"),
        ({"usual_booked": 0}, "usual_booked must be a number"),
        ({"better": "yes"}, "must be true or false"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(learning, change, message):
    with pytest.raises(InputError, match=message):
        Durations.from_dict(learning.durations.to_dict() | change)


def test_a_data_frame_with_any_headers_is_a_history(rows):
    frame = pd.DataFrame(rows[:200], columns=["術式", "執刀医", "予定", "実績"])
    shares = []
    columns = dict(zip(("procedure", "surgeon", "duration", "actual"), frame.columns, strict=True))
    assert orsched.learn(frame, columns=columns, progress=shares.append).check.better
    assert np.all(np.diff(shares) >= 0) and 0.8 < shares[-1] <= 1


def test_applying_durations_imports_neither_scipy_nor_the_reader():
    saved = str(Path(__file__).with_name("durations_version_1.json"))
    code = (
        f"import json, sys, orsched; durations = orsched.Durations.from_dict(json.load(open({saved!r})));"
        "durations.estimate(orsched.Case('1', 60)); assert not {'scipy', 'pandas', 'orsched.intake'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])


def small_history(seed, size, pace):
    """Cases take their booked minutes times `pace` on average, and nothing else tells how long."""
    rng = random.Random(seed)
    for at in range(size):
        kind, date = rng.randrange(6), f"2026-01-{1 + at * 20 // size:02}" if seed % 2 else None
        took = round(pace * (40 + 30 * kind) * rng.lognormvariate(-0.045, 0.3))
        yield PastCase(took, 40 + 30 * kind, f"Op{kind}", rng.choice("ABC"), date=date)


def test_chance_does_not_beat_a_perfect_booking_and_a_real_gain_is_still_found():
    def checks(seeds, size, pace):
        return [checking.check(list(small_history(seed, size, pace)), fit, lambda _: None) for seed in range(seeds)]

    perfect = checks(40, 40, 1)
    lucky = [one for one in perfect if one.learnt.error < 0.98 * one.booked.error]
    assert lucky and all("no better than chance" in one.verdict for one in lucky)
    assert not any(one.better for one in perfect) and all(one.better for one in checks(6, 100, 1.4))
