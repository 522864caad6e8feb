"""How many threads a kernel may use."""

import os

import joblib

from mocd._utils.openmp import openmp_threads

_IMPORTING_PROCESS = os.getpid()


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
