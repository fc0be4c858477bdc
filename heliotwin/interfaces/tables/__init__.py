"""The one way of reading text tables and spreadsheets, as people save them.

`read_rows` gives cells, `find_table` finds the header and the data among them, and `read_stamps` reads a time column.
"""

from heliotwin.interfaces.tables.grid import Grid, read_rows
from heliotwin.interfaces.tables.stamps import Stamps, read_stamps
from heliotwin.interfaces.tables.table import Table, find_table

__all__ = ["Grid", "Stamps", "Table", "find_table", "read_rows", "read_stamps"]
