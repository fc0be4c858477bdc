import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliotwin.interfaces.tables import Grid, read_stamps
from heliotwin.twin.errors import InputError

SPELLINGS = [
    "%Y-%m-%d %H:%M",
    "%Y-%m-%dT%H:%M:%S.%fZ",
    "%Y/%m/%d %H:%M:%S",
    "%Y%m%d:%H%M",
    "%Y%m%d%H%M",
    "%d.%m.%Y %H:%M",
    "%d/%m/%y %H:%M",
    "%m/%d/%Y %I:%M %p",
    "%d-%b-%Y %H:%M",
    "%d %B %Y %H:%M",
    "%a, %b %d, %Y %H:%M",
]


def utc_seconds(cells, time_format=None):
    grid = Grid("log.csv", [[cell] for cell in cells], list(range(2, len(cells) + 2)), ".", "")
    stamps = read_stamps(grid, [0], time_format, "the.key")
    return (stamps.clock() - (0 if stamps.offset is None else stamps.offset)).tolist()


def seconds(*fields):
    return dt.datetime(*fields, tzinfo=dt.UTC).timestamp()


@pytest.mark.parametrize("spelling", SPELLINGS)
@given(time=st.datetimes(dt.datetime(1960, 1, 1), dt.datetime(2049, 1, 1)))
def test_spellings_give_the_time_that_was_written(spelling, time):
    times = [time.replace(second=0, microsecond=0, tzinfo=dt.UTC), dt.datetime(2020, 1, 13, tzinfo=dt.UTC)]
    assert utc_seconds([time.strftime(spelling) for time in times]) == [time.timestamp() for time in times]


@pytest.mark.parametrize(
    ("cell", "time_format"),
    [
        ("2024-01-31 24:00", None),
        ("2024-02-01T09:30+09:30", None),
        ("2024-01-31 16:00:00-0800", None),
        ("01/02/2024", "day-first"),
        ("02/01/2024", "month-first"),
        ("1706745600", "unix"),
        ("45323", "spreadsheet"),
        ("31|01|2024 24:00", "%d|%m|%Y %H:%M"),
    ],
)
def test_ways_to_write_the_start_of_february(cell, time_format):
    assert utc_seconds([cell], time_format) == [seconds(2024, 2, 1)]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["01/01/2024 10:00", "01/02/2024 10:00"], "line 3: '01/02/2024' is ambiguous.*Set the.key"),
        (["13/01/2024", "01/14/2024"], "line 3: the dates mix"),
        (["2023-02-28", "2023-02-29"], "line 3: there is no year 2023, month 2, day 29"),
        (["2023-02-28 10:61"], "line 2: .* is not a date and time"),
        (["2023-02-28 10:00Z", "2023-02-28 11:00"], "line 3: this time has no UTC offset"),
    ],
)
def test_doubtful_times_are_named(cells, message):
    with pytest.raises(InputError, match=message):
        utc_seconds(cells)
