"""Other libraries' threads: none of them, so that rounding and ties never vary.

BLAS adds up in another order on more threads, and OpenMP hangs in a forked child. So
each call of NumPy, scikit-learn or Faiss runs on one thread, and ours share the calls.
"""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeVar

from mocd._utils.threads import openmp_cores

Task = TypeVar("Task")
Answer = TypeVar("Answer")


class _SharedLimit:
    """A limit on the whole process, which only the last fit to end may lift."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock, self._n_holders = threading.Lock(), 0
        self._limits: list[Any] = []

    @contextmanager
    def on(self, libraries: Any) -> Iterator[None]:
        with self._lock:
            # Each holder sets it anew, since a library may have been loaded meanwhile.
            self._limits.append(libraries.limit(limits=1))
            self._n_holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._n_holders -= 1
                while self._limits and not self._n_holders:
                    self._limits.pop().restore_original_limits()


_SHARED_LIMIT = _SharedLimit()
if hasattr(os, "register_at_fork"):  # the parent's other threads do not live on
    os.register_at_fork(after_in_child=_SHARED_LIMIT.reset)


@lru_cache(maxsize=1)
def _loaded_libraries(n_modules: int) -> Any:
    """Finding them takes longer than a small fit, and only an import loads more."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def libraries_on_one_thread() -> Iterator[Any]:
    """Limit those that are loaded. Yield OpenMP's, which each thread limits itself."""
    loaded = _loaded_libraries(len(sys.modules))
    shared, of_thread = [], []
    for library in loaded.info():
        if library["prefix"] == "vcomp":  # Microsoft's OpenMP has one limit for all
            shared.append(library["filepath"])
        elif library["user_api"] == "openmp":
            of_thread.append(library["filepath"])
        elif library.get("threading_layer") != "openmp":
            shared.append(library["filepath"])
    openmp = loaded.select(filepath=of_thread)
    with openmp.limit(limits=1), _SHARED_LIMIT.on(loaded.select(filepath=shared)):
        yield openmp


def map_on_threads(
    work: Callable[[Task], Answer],
    tasks: Iterable[Task],
    n_threads: int,
    advance: Callable[[], object],
) -> list[Answer]:
    """Give each task to one thread, and call ``advance`` as they end."""
    answers = []
    with libraries_on_one_thread() as openmp:
        pool = ThreadPoolExecutor(
            min(n_threads, openmp_cores()),
            initializer=lambda: openmp.limit(limits=1),
        )
        try:
            for answer in (map if n_threads == 1 else pool.map)(work, tasks):
                answers.append(answer)
                advance()
        finally:
            pool.shutdown(cancel_futures=True)
    return answers
