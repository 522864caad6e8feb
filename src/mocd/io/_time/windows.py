"""Where the windows start, and which of them each time falls in."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from mocd._graph import TimeColumn
from mocd._utils import spelled
from mocd.io._time.cells import are_years, numbers_as_dates
from mocd.io._time.dates import DAY
from mocd.io._time.widths import width_of

MOST_WINDOWS = 100_000


class TooManyWindowsError(Exception):
    """Its argument is their number."""


def windows_of(
    column: TimeColumn, times: Any, window: Any
) -> tuple[list[Any], np.ndarray]:
    """Return the starts in order, and the position among them of each time."""
    try:
        return _windows(column, times, window)
    except TooManyWindowsError as error:
        raise ValueError(
            f"{spelled('window', window)} would give {error.args[0]:,} snapshots from "
            f"{times.min()} to {times.max()}, and the limit is {MOST_WINDOWS:,}: set a "
            f"longer {spelled('window')}, or mend a time that is far off."
        ) from None


def _windows(
    column: TimeColumn, times: Any, window: Any
) -> tuple[list[Any], np.ndarray]:
    import pandas as pd

    width = width_of(window)
    if width is None:
        numbers, starts = pd.factorize(times, sort=True)
        _check_count(len(starts))
        return starts.tolist(), numbers
    if isinstance(times, np.ndarray):
        is_yearly = isinstance(width, pd.offsets.YearBegin | pd.offsets.YearEnd)
        if is_yearly and are_years(times):
            width = Fraction(width.n)
        if isinstance(width, Fraction):
            return _of_numbers(times, width)
        times = numbers_as_dates(column, times, window)
    times = times.as_unit("us")
    starts = _starts(times, width).as_unit("us")
    numbers = np.searchsorted(starts.asi8, times.asi8, side="right") - 1
    return starts[: numbers.max() + 1].tolist(), numbers


def _check_count(count: int) -> None:
    if count > MOST_WINDOWS:
        raise TooManyWindowsError(count)


def _of_numbers(times: np.ndarray, width: Fraction) -> tuple[list[Any], np.ndarray]:
    """Windows start at the multiples of the width."""
    if times.dtype.kind == "f":
        # Sums such as 0.7 + 0.1 fall short of their boundary by a rounding error.
        times = times + np.minimum(2 * np.spacing(abs(times)), float(width) / 1000)
    first, last = (Fraction(end.item()) // width for end in (times.min(), times.max()))
    _check_count(last - first + 1)
    plain = int if width.denominator == 1 else float
    starts = [plain(step * width) for step in range(first, last + 1)]
    if len(set(starts)) < len(starts):
        raise ValueError(
            f"{spelled('window', float(width))} is finer than the times' precision."
        )
    return starts, np.searchsorted(np.array(starts[1:]), times, side="right")


def _starts(times: Any, width: Any) -> Any:
    """Days follow the wall clock. Shorter windows keep their length when it is set."""
    import pandas as pd

    first, last = times.min(), times.max()
    midnight, end = first.tz_localize(None).normalize(), last.tz_localize(None)
    if isinstance(width, pd.offsets.BaseOffset):
        return _localized(_anchored(midnight, end, width), times.tz)
    if isinstance(width, Fraction):
        step = math.ceil(width * 10**6)
    else:
        step = max(width.to_timedelta64().astype("m8[us]").astype(np.int64).item(), 1)
    days = pd.DatetimeIndex([midnight, end]).as_unit("us")
    if step % DAY == 0:
        low, high = days.asi8.tolist()
        return _localized(_steps(low, high, step), times.tz)
    origin = _localized(days[:1], times.tz).asi8.item()
    low, high = times.asi8.min().item(), times.asi8.max().item()
    starts = _steps(low - (low - origin) % step, high, step)
    return (
        starts if times.tz is None else starts.tz_localize("UTC").tz_convert(times.tz)
    )


def _steps(first: int, last: int, step: int) -> Any:
    import pandas as pd

    _check_count((last - first) // step + 1)
    starts = np.array(range(first, last + 1, step), np.int64)
    return pd.DatetimeIndex(starts.view("M8[us]"))


def _anchored(midnight: Any, end: Any, offset: Any) -> Any:
    """pandas names weeks, "ME" and the like by their last day: start on the next."""
    import pandas as pd

    kind = type(offset).__name__
    is_named_by_end = kind.endswith("End") or kind == "Week"
    shift = np.timedelta64(int(is_named_by_end), "D")
    anchor = offset.base.rollback(midnight - shift)
    if (step := anchor + offset - anchor) <= 0 * step:
        raise ValueError(f"{spelled('window', offset)} does not move forward in time.")
    _check_count((end - anchor) // step)
    return pd.date_range(anchor, end, freq=offset, unit="us") + shift


def _localized(wall: Any, zone: Any) -> Any:
    """Of a midnight that comes twice take the first, and of none the next moment."""
    is_first = np.ones(len(wall), bool)
    return wall.tz_localize(
        zone, ambiguous=is_first, nonexistent="shift_forward"
    ).unique()
