"""The cells of a file's column of times, and the lines that they stand in."""

from __future__ import annotations

from itertools import islice

import numpy as np

from mocd._graph import TimeColumn
from mocd._graph.tables import Column
from mocd.io._options import Options
from mocd.io._text.dialect import Dialect, find_decimal
from mocd.io._text.edge_rows import Scan
from mocd.io._text.header import TableHead
from mocd.io._values import at_line


def scan_times(
    dialect: Dialect, head: TableHead, time: Column, scan: Scan, options: Options
) -> tuple[TimeColumn, np.ndarray]:
    start = head.body[0][0]
    try:
        cells, numbers = scan(time)
    except ValueError:  # the scanner would blame an end of the edge
        for line, fields in dialect.scanner(start):
            if not any(fields[time.place : time.place + 1]):
                cause = f"the time is missing: column {time.name!r} is empty."
                raise at_line(line, cause) from None
        raise

    def place_of(cell: int) -> str:
        rows = islice(dialect.scanner(start), int(np.argmax(numbers == cell)), None)
        return f"line {next(rows)[0]}"

    sample = zip((line for line, _ in head.body), time.cells, strict=False)
    decimal = options.decimal or find_decimal(sample, dialect.delimiter)
    return TimeColumn(time.name, cells, place_of, decimal), numbers
