"""A progress bar, for those who ask for one."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(
    title: str | None, total: int | None, unit: str
) -> Iterator[Callable[[], object]]:
    """Yield a function to call after each step. Without a title, nothing is shown."""
    if title is None or sys.stderr is None:  # pythonw has no streams
        yield lambda: None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=unit, desc=title, leave=False) as bar:
        yield bar.update
