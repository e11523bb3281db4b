"""Times in UTC or with an offset are put on the hospital's clock."""

import pytest

from orsched.intake.choices import Choices
from orsched.intake.grids.files import open_file
from orsched.intake.past import read_past
from orsched.intake.surgery_list import SurgeryList
from orsched.model.setup import Setup


@pytest.mark.parametrize(
    ("header", "row", "zone"),
    [
        ("Start;End", "2027-02-16T13:00:00Z;2027-02-16T14:30:00Z", "America/New_York"),
        ("period.start;period.end", "2027-02-15T21:00:00.000Z;2027-02-15T22:30:00.000Z", "Australia/Sydney"),
        ("Start;End", "2027-02-16T02:00-05:00;2027-02-16T03:30-05:00", "Europe/Berlin"),
        ("Start;End", "2027-02-16 02:30:00+00;2027-02-16 04:00:00+00", "Asia/Kolkata"),
        ("Start;Duration", "16/02/2027 07:00 UTC;90", "Europe/Paris"),
        ("Start;Duration", "2/16/2027 1:00:00 PM +00:00;90", "America/New_York"),
        ("Date;Start (UTC);End (UTC)", "2027-02-16;07:00;08:30", "Europe/Paris"),
        ("Date;Start;Duration", "2027-02-16T00:00:00Z;2027-02-16T13:00:00Z;90", "America/New_York"),
        ("Date;Start;End", "2027-02-16;08:00;09:30", "America/New_York"),
        ("Start;End", "2027-02-16T08:00:00-05:00;2027-02-16T09:30:00-05:00", None),
        ("Start;End", "2027-02-16T08:00-05:00;2027-02-16T09:30-05:00", None),
    ],
)
def test_times_are_on_the_hospitals_clock(convert, header, row, zone):
    run = convert(f"Case;{header}\nA;{row}", *(["--time-zone", zone] if zone else []))
    assert (run.each("booked_start"), run.each("duration"), run.day.date) == ([480], [90], "2027-02-16")


@pytest.mark.parametrize(
    ("row", "zone", "minutes"),
    [
        ("2027-03-28T01:30:00+01:00;2027-03-28T04:00:00+02:00", None, 90),
        ("2027-03-28T00:30:00Z;2027-03-28T02:00:00Z", "Europe/Berlin", 90),
        ("2027-03-28 01:30;2027-03-28 04:00", "Europe/Berlin", 90),
        ("2027-10-31T00:40:00Z;2027-10-31T01:10:00Z", "Europe/Berlin", 30),
    ],
)
def test_a_length_is_right_across_a_clock_change(row, zone, minutes):
    book = open_file(f"Case;Wheels in;Wheels out\nA;{row}".encode())
    source = SurgeryList(book, setup=Setup(time_zone=zone))
    assert source.read(source.pick_date(None)).cases[0].duration == minutes
    assert read_past(book, Choices(time_zone=zone)).cases[0].minutes == minutes


def test_with_no_zone_utc_is_pointed_out_or_asked_about(convert):
    text = "Case;Start;Duration;Wheels out\nA;2027-02-16T{}:00:00Z;90;2027-02-16T20:00:00Z"
    assert "are in UTC" in convert(text.format("08")).said
    assert convert(text.format(13)).refuses("UTC", "--time-zone")
    assert convert(text.format(13), "--time-zone", "UTC").each("booked_start") == [780]
    assert convert(text.format(13), "--time-zone", "Mars").refuses("must name a time zone")
    carried = convert(text.format(13), "--time-zone", "America/Chicago").each("extra")
    assert carried == [(("Wheels out", "2027-02-16T20:00:00Z"),)]
