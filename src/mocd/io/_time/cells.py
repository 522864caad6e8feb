"""What a column of times holds: dates, or numbers that may stand for dates."""

from __future__ import annotations

from typing import Any

import numpy as np

from mocd._graph import TimeColumn
from mocd._utils import spelled
from mocd.io._time.dates import dates_by_format, read_dates
from mocd.io._time.errors import bad_time

# Formats that count: the seconds in a unit, and the count on 1 January 1970.
COUNTS = {"%s": (1, 0), "excel": (86_400, 25_569)}
_PLAUSIBLE_SECONDS = 10**8, 10**10  # 1973 to 2286, so no two units overlap
_FIRST_SECOND, _LAST_SECOND = -62_135_596_800, 253_402_300_799  # years 1 to 9999


def read_times(column: TimeColumn, date_format: str | None) -> Any:
    """Return the cells as a DatetimeIndex, or as an array of plain numbers."""
    import pandas as pd

    cells = _natural(column.cells)
    if (is_missing := cells.isna()).any():
        raise bad_time(column, int(is_missing.argmax()), "is missing")
    if isinstance(cells, pd.DatetimeIndex):
        return cells
    if date_format not in (None, *COUNTS):
        return dates_by_format(column, _texts(cells), str(date_format))
    numbers = _numbers(column, cells, is_required=date_format is not None)
    if numbers is None:
        return read_dates(column, _texts(cells))
    if date_format:
        return _counted(column, numbers, date_format)
    for pattern, scale in ("%Y%m%d", 1), ("%Y%m%d%H%M%S", 10**6):
        if _are_packed_days(numbers, scale):
            return dates_by_format(column, _texts(cells), pattern)
    return numbers


def _counted(column: TimeColumn, numbers: np.ndarray, date_format: str) -> Any:
    unit, origin = COUNTS[date_format]
    seconds = (numbers.astype(float) - origin) * unit
    if (is_far := (seconds < _FIRST_SECOND) | (seconds > _LAST_SECOND)).any():
        cause = f"is out of range for {spelled('date_format', date_format)}"
        raise bad_time(column, int(is_far.argmax()), cause)
    # A fraction of a day is too coarse for microseconds.
    return _since_epoch(seconds if unit == 1 else seconds.round(3), 1)


def _natural(cells: Any) -> Any:
    """Return an Index of dates, of NumPy's numbers, or of objects."""
    import pandas as pd

    if isinstance(cells, list):
        return pd.Index(cells, dtype=object)
    if not isinstance(cells, pd.DatetimeIndex) and not (
        isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "iufm"
    ):
        cells = pd.Index(cells.tolist(), tupleize_cols=False)
    if isinstance(cells, pd.PeriodIndex):
        return cells.to_timestamp()
    if isinstance(cells, pd.TimedeltaIndex):
        return cells.total_seconds()
    if cells.dtype == np.float32:  # widened, its 0.7 would fall short of 0.7
        return pd.Index(cells.to_numpy().astype(str).astype(float))
    return cells


def _texts(cells: Any) -> list[str]:
    if cells.dtype.kind == "f":
        return [str(cell).removesuffix(".0") for cell in cells.tolist()]
    return list(map(str, cells.tolist()))


def _numbers(column: TimeColumn, cells: Any, *, is_required: bool) -> np.ndarray | None:
    """Return None unless most are numbers. Whole ones become integers."""
    numbers = cells.to_numpy()
    if numbers.dtype.kind not in "iuf":
        texts = _texts(cells)
        if column.decimal == ",":
            texts = [text.replace(".", "?").replace(",", ".") for text in texts]
        sample = np.array([_number(text) for text in texts[:1000]])
        if 2 * np.isnan(sample).sum() > len(sample) and not is_required:
            return None
        try:
            return np.fromiter(map(int, texts), np.int64, len(texts))
        except (ValueError, OverflowError):
            numbers = np.fromiter(map(_number, texts), float, len(texts))
    if (is_bad := ~np.isfinite(numbers)).any():
        raise bad_time(column, int(is_bad.argmax()), "is not a finite number")
    is_whole = (numbers % 1 == 0).all() and abs(numbers).max() < 2**63
    return numbers.astype(np.int64 if is_whole else float)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def _are_packed_days(numbers: np.ndarray, scale: int) -> bool:
    """Whether they look like 20200213. A day that no month has is then an error."""
    days = numbers // scale
    if numbers.dtype.kind != "i" or days.min() < 1800_00_00 or days.max() > 2100_00_00:
        return False
    month, day = days // 100 % 100, days % 100
    return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())


def are_years(numbers: np.ndarray) -> bool:
    return numbers.dtype.kind == "i" and 1000 <= numbers.min() <= numbers.max() < 3000


def numbers_as_dates(column: TimeColumn, numbers: np.ndarray, window: Any) -> Any:
    """Read epoch times, or months like 202003, where their size leaves no doubt."""
    if numbers.max() < 10**6 and _are_packed_days(100 * numbers + 1, 1):
        return dates_by_format(column, list(map(str, numbers.tolist())), "%Y%m")
    low, high = _PLAUSIBLE_SECONDS
    fits = {
        unit: (numbers >= float(low * unit)) & (numbers < float(high * unit))
        for unit in (1, 10**3, 10**6, 10**9)
    }
    unit = max(fits, key=lambda each: fits[each].sum())
    if fits[unit].all():
        return _since_epoch(numbers, unit)
    if are_years(numbers):
        cause = (
            f"is a year, which {spelled('window', window)} cannot divide: set "
            f"{spelled('window', 'year')}"
        )
        raise bad_time(column, 0, f"{cause}, or to a number of years")
    raise bad_time(
        column,
        int(fits[unit].argmin()),
        f"is a plain number, and {spelled('window', window)} needs dates: set "
        f"{spelled('window')} to a number, or set {spelled('date_format', '%s')} for "
        "seconds since 1970, or to 'excel' for a spreadsheet's count of days",
    )


def _since_epoch(numbers: np.ndarray, per_second: int) -> Any:
    import pandas as pd

    seconds, rest = np.divmod(numbers, per_second)
    micro = seconds.astype(np.int64) * 10**6
    micro += np.minimum(np.rint(rest * (10**6 / per_second)), 10**6 - 1).astype(
        np.int64
    )
    return pd.DatetimeIndex(micro.view("M8[us]"))
