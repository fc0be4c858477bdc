"""The one way of reading text tables and spreadsheets, as people save them."""

from heliotwin.interfaces.tables.grid import Grid, read_rows

__all__ = ["Grid", "read_rows"]
