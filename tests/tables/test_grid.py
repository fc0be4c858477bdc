import codecs
import datetime as dt
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliotwin.interfaces.tables import find_table, read_rows, read_stamps, text
from heliotwin.interfaces.tables.grid import parse_rows
from heliotwin.twin.errors import InputError

HEADER = "Time,Flow (kg/s),Outlet (°C)\n"
BODY = "2024-03-13 10:00,0.125,1012.5\n2024-03-13 10:01,0.25,-3.5\n2024-03-13 10:02,,4\n"
CLEAN = HEADER + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "plain": CLEAN.encode(),
    "mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "dos": CLEAN.encode("cp850") + b"\x1a",
    "old mac": CLEAN.replace("\n", "\r").encode("mac-roman"),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "decimal commas": EUROPEAN.encode(),
    "thousands": EUROPEAN.replace("1012,5", "1.012,5").encode(),
    "quoted thousands": CLEAN.replace("1012.5", '"1,012.5"').encode(),
    "excel's hint": ("sep=;\n" + EUROPEAN).encode(),
    "title": ("Rig 2, second campaign\n\n" + CLEAN).encode(),
    "units row": ("Time,Flow,Outlet\n,kg/s,°C\n" + BODY).encode(),
    "row of dashes": (HEADER + "-,-,-\n" + BODY).encode(),
    "empty rows": CLEAN.replace("\n", "\n,,\n\n").encode(),
    "trailing separators": CLEAN.replace("\n", ",,,\n").encode(),
    "spaces and minus": CLEAN.replace(",", " , ").replace("-3.5", "−3.5").encode(),
    "comments": ("# made by the rig\n" + CLEAN.replace("-3.5\n", "-3.5\n# valve opened\n")).encode(),
    "joined files": CLEAN.replace("-3.5\n", "-3.5\n" + HEADER).encode(),
    "totals": (CLEAN + "Total,0.375,1013\n").encode(),
    "error cell": CLEAN.replace(",,4", ",#N/A,4").encode(),
}


def assert_is_the_clean_table(path):
    table = find_table(read_rows(path))
    assert table.names == ("Time", "Flow", "Outlet")
    assert table.units == (None, "kg/s", "°C")
    np.testing.assert_array_equal(table.data.numbers(table.column("FLOW")), [0.125, 0.25, math.nan])
    np.testing.assert_array_equal(table.data.numbers(table.column(3)), [1012.5, -3.5, 4])
    start = dt.datetime(2024, 3, 13, 10, tzinfo=dt.UTC).timestamp()
    np.testing.assert_array_equal(read_stamps(table.data, [0], None, "key").clock() - start, [0, 60, 120])


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, way):
    (tmp_path / "log.csv").write_bytes(SAVED[way])
    assert_is_the_clean_table(tmp_path / "log.csv")


def test_a_workbook_reads_like_its_text(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("Data")
    for row in (["Rig 2"], [], HEADER.strip().split(",")):
        sheet.append(row)
    for minute, values in enumerate([(0.125, 1012.5), (0.25, -3.5), (None, 4)]):
        sheet.append([dt.datetime(2024, 3, 13, 10, minute), *values])
    book.save(tmp_path / "log.xlsx")
    assert_is_the_clean_table(tmp_path / "log.xlsx")
    assert read_rows(tmp_path / "log.xlsx").lines == [1, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("content", "last_column"),
    [
        ("  1   2.5\n 10  12.5\n", [2.5, 12.5]),
        ("0,5 2,5\n1,5 12,5\n", [2.5, 12.5]),
        ("1, 25\n2, 125\n", [25, 125]),
        ("price\n2,5\n12,5\n", [2.5, 12.5]),
        ("a;b\n0,5;1.234\n0,7;1,234\n", [1234, 1.234]),
        ("a,b\n1,1.234\n2,2.345\n", [1.234, 2.345]),
    ],
)
def test_separator_and_decimal_mark_are_told_apart(tmp_path, content, last_column):
    table = find_table(parse_rows(content.encode(), tmp_path))
    assert table.data.numbers(table.width - 1).tolist() == last_column


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a;b\n1;1,234\n2;2,345\n", "line 2: in column 2, '1,234' is ambiguous"),
        (b"a,b\n1,2\n\n2,3\n3,1O\n4,5\n", "line 5: in column 2, '1O' is not a number"),
        (b'a,b\n1,"2\n' + b"3,4\n" * 50, "line 2: a quote is not closed"),
        (b"\n,,\n", "is empty"),
        (b"a,b\n", "holds no rows of numbers"),
        (bytes(range(256)), "not a text table"),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, content, message):
    (tmp_path / "bad.csv").write_bytes(content)
    with pytest.raises(InputError, match=rf"bad\.csv.*{message}"):
        find_table(read_rows(tmp_path / "bad.csv")).data.numbers(1)


def test_missing_and_oversized_files_are_named(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="does not exist"):
        read_rows(tmp_path / "log.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_rows(tmp_path)
    (tmp_path / "log.csv").write_bytes(CLEAN.encode())
    monkeypatch.setattr(text, "MAX_BYTES", 50)
    with pytest.raises(InputError, match="over the limit"):
        read_rows(tmp_path / "log.csv")


def test_a_wrong_column_is_named_with_the_nearest(tmp_path):
    table = find_table(parse_rows(b"flow,temp,temp\n1,2,3\n", tmp_path))
    for chosen, message in (("flwo", "Did you mean 'flow'"), ("temp", "columns 2 and 3"), (0, "numbered 1 to 3")):
        with pytest.raises(InputError, match=message):
            table.column(chosen)


@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 3), min_size=1, max_size=8),
    st.sampled_from([",.", ";,", ";.", "\t,", "\t.", " .", " ,", "|."]),
)
def test_numbers_survive_any_separator_and_mark(rows, marks):
    separator, decimal = marks
    rows = [(0.5, 0.25, 0.75), *rows]
    lines = [["a", "b", "c"], *([repr(value).replace(".", decimal) for value in row] for row in rows)]
    data = find_table(parse_rows("\n".join(map(separator.join, lines)).encode(), "x")).data
    assert list(zip(*(data.numbers(column) for column in range(3)), strict=True)) == rows


@given(st.binary(max_size=60) | st.text('01.,;:-/e"#\t \n(a)', max_size=80).map(str.encode))
def test_any_content_is_read_or_refused_clearly(content):
    try:
        data = find_table(parse_rows(content, "x")).data
        outcome = len(data.numbers(0)) == len(data.lines) > 0
    except InputError as error:
        outcome = str(error).startswith("x")
    assert outcome


@pytest.mark.parametrize(
    ("name", "rows", "column", "unit", "first"),
    [
        ("campbell-toa5.dat", 3, "BattV", "Volts", 13.23),
        ("plant-export-semicolon.csv", 91, 2, None, 0.5818),
        ("receiver-rig-raw.csv", 4396, "MFC H2", "lpm", 2.964),
    ],
)
def test_real_logger_files(shared_data, name, rows, column, unit, first):
    table = find_table(read_rows(shared_data / "loggers" / name))
    at = table.column(column)
    assert (len(table.data.rows), table.unit(at), table.data.numbers(at)[0]) == (rows, unit, first)
