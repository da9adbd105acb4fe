"""People's CSV and Excel files to clean tables, and results back to CSV. This is the only table reader."""

from riversim.tables.options import TableOptions
from riversim.tables.reading import read_table
from riversim.tables.table import Table
from riversim.tables.writing import csv_text, write_csv

__all__ = ["Table", "TableOptions", "csv_text", "read_table", "write_csv"]
