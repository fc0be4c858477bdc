"""A file as rows of text cells, whatever its encoding and separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from heliotwin.interfaces.tables.numbers import decimal_mark, is_number, to_number
from heliotwin.interfaces.tables.spreadsheet import is_workbook, sheet_rows
from heliotwin.interfaces.tables.text import decode, read_bytes
from heliotwin.twin.errors import InputError

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """Rows of stripped cells. Empty rows and empty cells at the end of a row are left out."""

    path: Path
    rows: list[list[str]]
    lines: list[int]  # of each row in the file, from 1
    decimal: str | None  # None if the file's numbers do not show it
    layout: str  # how the file is saved, in words
    counted: str = "line"  # what `lines` counts

    def error(self, row: int, message: str) -> InputError:
        """An error that names the file and the line of a row, given by its index."""
        return InputError(f"{self.path}, {self.counted} {self.lines[row]}: {message}")

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def number(self, row: int, column: int) -> float:
        """The value of a cell by its indices; NaN if it is empty or marked as missing."""
        try:
            return to_number(self.cell(row, column), self.decimal)
        except ValueError as error:
            raise self.error(row, f"in column {column + 1}, {error}.") from None

    def texts(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for cells in self.rows]

    def numbers(self, column: int) -> np.ndarray:
        """`number` for a whole column."""
        cells = self.texts(column)
        joined = "\n".join(cells)
        if self.decimal and "_" not in joined and (self.decimal == "." or "." not in joined):
            plain = cells if self.decimal == "." else [cell.replace(",", ".") for cell in cells]
            try:
                values = np.array([cell or "nan" for cell in plain], dtype=float)
            except ValueError:
                pass  # an unusual spelling, which the slow way reads or names
            else:
                return np.where(np.isfinite(values), values, np.nan)
        return np.array([self.number(row, column) for row in range(len(cells))])

    def take(self, rows: Sequence[int]) -> "Grid":
        """The grid of some of the rows, with their line numbers."""
        return replace(self, rows=[self.rows[row] for row in rows], lines=[self.lines[row] for row in rows])


def read_rows(path: str | Path) -> Grid:
    """Read a text table or a workbook. Raises InputError."""
    path = Path(path)
    return parse_rows(read_bytes(path), path)


def parse_rows(content: bytes, path: Path) -> Grid:
    """`read_rows` for content that is already in memory."""
    if is_workbook(content):
        cells, sheet = sheet_rows(content, path)
        rows, lines = _filled(enumerate(cells, 1), path)
        # Numbers typed as text keep their comma; real ones are written here with a point.
        typed = decimal_mark(_sample_cells(rows), ",")
        return Grid(path, rows, lines, typed, f"workbook, sheet '{sheet}'", counted="row")
    text, encoding = decode(content, path)
    text_lines = text.split("\n")
    if hint := _EXCEL_HINT.fullmatch(text_lines[0]):
        separator, text_lines[0] = hint[1], ""
    else:
        separator = _find_separator(text_lines)
    rows, lines = _filled(_split(text_lines, separator, path), path)
    decimal = decimal_mark(_sample_cells(rows), separator)
    layout = f"{encoding}, {_SEPARATORS.get(separator, 'one column')}{', decimal commas' if decimal == ',' else ''}"
    return Grid(path, rows, lines, decimal, layout)


def _filled(numbered: Iterator[tuple[int, list[str]]], path: Path) -> tuple[list[list[str]], list[int]]:
    rows, lines = [], []
    for line, cells in numbered:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(cells)
            lines.append(line)
    if not rows:
        raise InputError(f"{path} is empty.")
    return rows, lines


def _sample_cells(rows: list[list[str]]) -> Iterator[str]:
    # An odd stride, so that the sample does not fall on one hour of the day.
    return (cell for row in rows[:30] + rows[30 :: len(rows) // 700 * 6 + 1] for cell in row)


def _split(lines: list[str], separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator or "\x1f", skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num - line > 20:
                raise csv.Error
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{path}, line {line}: a quote is not closed, or a cell is far too long.") from None


def _find_separator(lines: list[str]) -> str:
    """The first separator that cuts most lines into the same number of cells; empty for a single column."""
    filled = [line for line in lines if line.strip() and not line.startswith("#")]
    sample = [re.sub(r'"[^"]*"', "0", line[:20_000]) for line in filled[:: len(filled) // 300 + 1]]
    if not sample:
        return ","
    if len(filled) > 1 and "," not in filled[0] and all(is_number(line.strip()) for line in sample[1:]):
        return ""
    shares = {}
    for separator in _SEPARATORS:
        widths = Counter(len(line.split(separator.strip(" ") or None)) for line in sample)
        shares[separator] = sum(count for width, count in widths.items() if width > 1) / len(sample)
    # In `0,5 1,5` the commas are decimal marks.
    spaced = sum(len(cells) > 1 and all(_is_whole_number(cell) for cell in cells) for cells in map(str.split, sample))
    if spaced > 0.5 * len(sample):
        shares[","] = 0
    marked = max(share for separator, share in shares.items() if separator != " ")
    if marked < 0.3:
        return " " if spaced or (shares[" "] > 0.5 and len(sample[-1].split()) > 2) else ""
    return next(separator for separator, share in shares.items() if share >= 0.7 * marked)


def _is_whole_number(cell: str) -> bool:
    return is_number(cell) and "," not in (cell[0], cell[-1])
