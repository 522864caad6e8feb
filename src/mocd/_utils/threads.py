"""How many threads a kernel may use, and how they wait."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

import joblib

_IMPORTING_PROCESS = os.getpid()
# By default an idle thread spins for milliseconds, on a core that the thread it waits
# for may need. These end that after some microseconds, in GNU's and LLVM's runtimes.
_SHORT_WAITS = {"GOMP_SPINCOUNT": "10000", "KMP_BLOCKTIME": "0"}


def _start_openmp() -> Callable[[], int]:
    """The runtime reads its settings once; other libraries should not inherit ours."""
    is_chosen = not os.environ.keys().isdisjoint(["OMP_WAIT_POLICY", *_SHORT_WAITS])
    settings = {} if is_chosen else _SHORT_WAITS
    os.environ.update(settings)
    try:
        from mocd._utils.openmp import openmp_threads

        openmp_threads()
    finally:
        for name in settings:
            del os.environ[name]
    return openmp_threads


openmp_threads = _start_openmp()


def usable_threads(n_threads: int | None) -> int:
    """Resolve ``n_threads``; None means every core that this process may use."""
    if os.getpid() != _IMPORTING_PROCESS:
        # libgomp hangs in a forked child once the parent has used its threads.
        return 1
    if n_threads is not None:
        return int(n_threads)
    if os.environ.get("OMP_NUM_THREADS"):
        return openmp_threads()
    return min(openmp_threads(), joblib.cpu_count())


def thread_limit(n_threads: int | None) -> AbstractContextManager[object]:
    """Hold to ``n_threads`` all work that takes no such parameter."""
    if n_threads is None:
        return nullcontext()
    from threadpoolctl import threadpool_limits

    return threadpool_limits(int(n_threads))
